"""What `arbitrary` offers, as patterns, and whether a value is an instance of one.

An unknown fits any weight, and a mixture fits any formal sum of its options with its mass.

>>> from fractions import Fraction
>>> from presheaf import unknown
>>> a = unknown("a")
>>> offers = Offers([(a, 1 - a)], mass_of=lambda part: None)
>>> offers.missed((Fraction(1, 3), Fraction(2, 3))), offers.missed((0, 0))
(None, Miss(part=(0, 0)))
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass, field, fields, is_dataclass
from enum import Enum
from fractions import Fraction
from functools import partial
from itertools import chain

from more_itertools import map_reduce

from cat.inspection import attributes
from cat.watch import unwatched
from cat.worlds.world import Node, World
from memocat.checker.refuting.search import MAX_RUNS
from presheaf.monads.choices import H, Mass, NoCase, Source
from presheaf.monads.given import Given, Subject, every_choice
from presheaf.weights import (
    Symbolic,
    Weight,
    holds_an_unknown,
    identical,
    ratio,
    substitute,
    unknown,
    unknowns_in,
)
from presheaf.weights.distribution import Dist
from presheaf.weights.divisors import seems_a_bias
from presheaf.weights.polynomials import terms
from presheaf.weights.semiring import Semiring, W
from presheaf.weights.sums import Polynomial, Sum, polynomials


class Patterns:
    """Generic elements in which each weight is an unknown of its own, whatever their sum."""

    def __init__(self) -> None:
        self._masses: dict[str, Mass] = {}
        self.source = Source(
            unknown=lambda given, name, among: unknown(f"(any {name})"),
            simplex=self._simplex,
            mixture=self._mixture,
            sum=self._sum,
            formal=False,
            degree=0,
        )

    def mass_of(self, pattern: object) -> Mass | None:
        """The mass of a free sum, or None if this is no sum whose weights are free."""
        match next(iter(terms_of(pattern).values()), None):
            case Symbolic() as weight:
                names = unknowns_in(weight)
            case Polynomial(_, summands):
                names = {name for monomial, _ in summands for name, _ in monomial}
            case _:
                return None
        return next((m for m in Mass if m in map(self._masses.get, names)), None)

    def _name(self, given: Given, letter: str, mass: Mass) -> str:
        self._masses[name := f"({mass.name} {given.numbered(letter)})"] = mass
        return name

    def _simplex(self, given: Given, letter: str, count: int, positive: bool) -> Sequence[Weight]:
        return [unknown(self._name(given, letter, Mass.ONE)) for _ in range(count)]

    def _mixture(self, given: Given, options: list[H], mass: Mass, _: object) -> Dist[H]:
        return Dist((x, unknown(self._name(given, "w", mass))) for x in options)

    def _sum(self, given: Given, S: Semiring[W], options: list[H], mass: Mass) -> Sum[H, W]:
        return Sum(S, dict.fromkeys(options, polynomials(S).unknown(self._name(given, "w", mass))))


def terms_of(value: object) -> Mapping[Hashable, object]:
    return value.formal() if isinstance(value, Sum) else value if isinstance(value, Dist) else {}


def is_weight(value: object) -> bool:
    return isinstance(value, Symbolic | Fraction | int) and not isinstance(value, bool)


def parts(value: object, *, opened: bool = False) -> Mapping[object, object] | None:
    """What a value is made of, by position or name. None if it is compared as a whole.

    An object of a class of its own is so compared, unless it holds an unknown or is `opened`.
    """
    match value:
        case Node() | World() | Enum() | type():
            return None
        case tuple() | list():
            return dict(enumerate(value))
        case Mapping():
            return value
    if is_dataclass(value):
        return {f.name: getattr(value, f.name) for f in fields(value) if f.compare}
    held: dict[object, object] = dict([*attributes(value).items()])
    return held if opened or holds_an_unknown(held) else None


def _has_weights(table: Mapping[object, object]) -> bool:
    return all(map(is_weight, table.values()))


def as_sum(value: object) -> object:
    """A plain table of weights, as the distribution that it stands for."""
    if isinstance(value, Dist | Sum) or not isinstance(value, Mapping):
        return value
    return Dist(value) if _has_weights(value) else value


def skeleton(value: object) -> Hashable:
    """A value without its weights. A value and a pattern that it fits have one skeleton."""
    if isinstance(value, bool | str | Node | World):
        return value
    if isinstance(value, tuple | list):
        return tuple(map(skeleton, value))
    if is_dataclass(value):
        kind: type = type(value)
        return kind, *map(skeleton, (parts(value) or {}).values())
    if isinstance(value, Mapping) and not (isinstance(value, Sum) or _has_weights(value)):
        return frozenset((skeleton(x), skeleton(y)) for x, y in value.items())
    return None


def solvable(pairs: Sequence[tuple[Weight, Symbolic]]) -> bool | None:
    """Whether values of the patterns' unknowns give these weights; None if that is not plain.

    An identity in b² holds of every weight, as one in b does. So a pattern with an unknown
    that no other has fits anything.
    """
    names = [unknowns_in(pattern) for _, pattern in pairs]
    uses = Counter(chain.from_iterable(names))
    tied = [pair for pair, own in zip(pairs, names, strict=True) if all(uses[x] > 1 for x in own)]
    if len(tied) < len(pairs):
        return solvable(tied)
    values: dict[str, Weight] = {}
    with suppress(ZeroDivisionError):
        for weight, pattern in sorted(pairs, key=lambda pair: len(str(pair[1]))):
            if free := sorted(unknowns_in(pattern) - values.keys()):
                values |= dict.fromkeys(free, 0)
                at_zero, at_one = (substitute(pattern, values | {free[0]: n}) for n in (0, 1))
                if not identical(at_zero, at_one):
                    values[free[0]] = ratio(weight - at_zero, at_one - at_zero)
            if not identical(substitute(pattern, values), weight):
                break
        else:
            return True
    return False if all(_is_affine(pattern) for _, pattern in pairs) else None


def _is_affine(weight: Symbolic) -> bool:
    """In one unknown."""
    degrees = (sum(n for _, n in monomial) for monomial in terms(weight.top))
    return weight.bottom is None and max(degrees) == len(unknowns_in(weight)) == 1


Index = Mapping[Hashable, list[object]]


@dataclass(frozen=True)
class Miss:
    """The part of a value that no pattern has: a term of a sum, its `Mass`, or all of it."""

    part: object


@dataclass
class Offers:
    """Patterns. `count` is how many elements they list, taking a mixture as its options."""

    patterns: Sequence[object]
    mass_of: Callable[[object], Mass | None]
    bounded: bool = False
    """If so, they are known to leave values out, and no proof rests on them."""
    chance: Callable[[Hashable, Weight], Weight] | None = None
    """What a term adds to the mass of a sum, if that is not its weight."""
    stretched: bool = False
    """Whether an unknown has had to fit a weight outside [0, 1]."""
    unsure: bool = False
    """Whether a value was let pass for a pattern that could not be solved for its unknowns."""
    _as_sums: dict[int, object] = field(default_factory=dict)
    _indices: dict[int, tuple[Index, Index]] = field(default_factory=dict)

    @staticmethod
    def of(T: Subject, arbitrary: Callable[[Given], object]) -> Offers | None:
        """All that a method offers, or None if that cannot be listed."""
        patterns, bounded, chance = [], False, None
        free = Patterns()
        with unwatched():
            for n, given in enumerate(every_choice(partial(Given, T, source=free.source))):
                with suppress(NoCase):
                    patterns.append(arbitrary(given))
                if given.sampled or n > MAX_RUNS:
                    return None
                bounded |= given.bounded
                chance = given.chance or chance
        return Offers(patterns, free.mass_of, bounded, chance)

    @property
    def count(self) -> int:
        return sum(len(terms_of(p)) if self.mass_of(p) else 1 for p in self.patterns)

    def missed(self, value: object, *, mixed: bool = False) -> Miss | None:
        """None if the value is offered. If `mixed`, it stands for a mixture of values."""
        if self.bounded or self._among(value, self.patterns, mixed):
            return None
        match value, self.patterns:
            case Sum(), [Sum() as pattern] if not pattern.formal():
                return Miss(next(iter(value.formal()), value))
            case Dist() | Sum(), [pattern] if mass := self.mass_of(pattern):
                others = (
                    x for x in terms_of(value) if not self._among(x, terms_of(pattern), mixed)
                )
                return Miss(next(others, mass))
        return Miss(value)

    def _among(self, value: object, patterns: Iterable[object], mixed: bool) -> bool:
        """The terms of a sum may share one skeleton, so an equal one is tried first."""
        if id(patterns) not in self._indices:
            own = {x: [x] for x in patterns} if isinstance(patterns, Mapping) else {}
            self._indices[id(patterns)] = own, map_reduce(patterns, skeleton)
        terms, index = self._indices[id(patterns)]
        candidates = chain(terms.get(value, ()) if terms else (), index.get(skeleton(value), ()))
        return any(self._instance(value, pattern, mixed) for pattern in candidates)

    def _instance(self, value: object, pattern: object, mixed: bool) -> bool:
        pairs: list[tuple[Weight, Symbolic]] = []
        if not self._fits(value, pattern, mixed, pairs) or (solved := solvable(pairs)) is False:
            return False
        self.stretched |= not all(seems_a_bias(weight) for weight, _ in pairs)
        self.unsure |= solved is None
        return True

    def _fits(
        self, value: object, pattern: object, mixed: bool, pairs: list[tuple[Weight, Symbolic]]
    ) -> bool:
        """Whether the shapes agree. Each weight that meets an unknown goes on the list."""
        if is_weight(pattern) and isinstance(value, Symbolic | Fraction | int):
            if isinstance(pattern, Symbolic):
                pairs.append((value, pattern))
            return isinstance(pattern, Symbolic) or (
                not isinstance(value, Symbolic) and value == pattern
            )
        if isinstance(pattern, dict):
            if id(pattern) not in self._as_sums:
                self._as_sums[id(pattern)] = as_sum(pattern)
            if self.mass_of(self._as_sums[id(pattern)]):
                value, pattern = as_sum(value), self._as_sums[id(pattern)]
        if (
            isinstance(pattern, Dist)
            and isinstance(value, Dist)
            and (mass := self.mass_of(pattern))
        ):
            terms = all(self._among(x, pattern, mixed) for x in value)
            if chance := self.chance:
                value = Dist((x, chance(x, w)) for x, w in value.items())
            return terms and _has_mass(value, Mass.ONE if mixed and mass is Mass.DIRAC else mass)
        if isinstance(pattern, Sum) or isinstance(value, Sum):
            return self._sum_fits(value, pattern, mixed)
        if isinstance(pattern, Set) and isinstance(value, Set):
            return all(self._among(x, pattern, mixed) for x in value) and all(
                any(self._instance(x, p, mixed) for x in value) for p in pattern
            )
        if isinstance(pattern, Dist) and isinstance(value, Dist):
            keys = [*pattern, *value]
            value, pattern = ([d.probability(x) for x in keys] for d in (value, pattern))
        theirs = parts(pattern)
        ours = parts(value, opened=type(value) is type(pattern))
        if ours is None or theirs is None:
            return is_weight(value) == is_weight(pattern) and value == pattern
        return ours.keys() == theirs.keys() and all(
            self._fits(ours[key], theirs[key], mixed, pairs) for key in ours
        )

    def _sum_fits(self, value: object, pattern: object, mixed: bool) -> bool:
        if not (isinstance(value, Sum) and isinstance(pattern, Sum)):
            return False
        S, terms, mass = value.semiring, value.formal(), self.mass_of(pattern)
        if not (mass and pattern.semiring == S):
            return (S, terms) == (pattern.semiring, pattern.formal())
        offered = all(self._among(x, pattern.formal(), mixed) for x in terms)
        return offered and (mass is Mass.ANY or polynomials(S).sum(terms.values()) == S.one)


def _has_mass(value: Dist[Hashable], mass: Mass) -> bool:
    if any(not isinstance(w, Symbolic) and w < 0 for w in value.values()):
        return False
    if mass.may_vanish:
        return mass is Mass.ANY or isinstance(value.mass, Symbolic) or value.mass <= 1
    return identical(value.mass, 1) and (mass is Mass.ONE or len(value) == 1)
