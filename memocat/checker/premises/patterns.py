"""Patterns: elements in which each free weight is an unknown. And how to take a value apart."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import fields, is_dataclass
from enum import Enum
from fractions import Fraction
from itertools import chain

from cat.inspection import attributes
from cat.worlds.world import Node, World
from presheaf.monads.choices import H, Mass, Source
from presheaf.monads.given import Given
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
