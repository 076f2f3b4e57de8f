"""Where the values come from in a search for a counterexample: numbers, and certain outcomes."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, cast

from cat.worlds.world import World
from presheaf.monads.choices import A, H, Likelihood, Mass, NoCase, Note
from presheaf.monads.computation import Outcome, State
from presheaf.monads.generic import Free, Generic, Grid, Listed, Seeded
from presheaf.monads.monad import Monad
from presheaf.monads.operations import after_an_operation
from presheaf.presheaf import Presheaf
from presheaf.weights import ONE, ZERO, Range, Weight, exact
from presheaf.weights.distribution import Dist
from presheaf.weights.polynomials import private_name
from presheaf.weights.semiring import Semiring, W
from presheaf.weights.sums import Sum

HALF = Fraction(1, 2)
LADDER = (ONE, ZERO, 2, HALF, 3, 10, Fraction(1, 10), 10**4, 10**9)
"""The values that are tried for a parameter with no upper limit."""


class Valued(Seeded):
    """Generic elements whose unknowns can be given values."""

    point: dict[str, Fraction] | None = None
    """If set, unknowns take these values. One that is missing is given a value, and added."""
    scale = 1
    """What a parameter with no upper limit is then multiplied by."""

    @property
    def formal(self) -> bool:
        return self.point is None

    @property
    def is_numeric(self) -> bool:
        return self.point is not None

    def _scalar(self, name: str, known: Sequence[Any]) -> Weight:
        if not self.is_numeric:
            return super()._scalar(name, known)
        element = self._random.choice(known if self.seed else known[2:] or known)
        self.has_weights = self.stands_in = True
        self.notes.append(Note(lambda: name, element))
        return cast(Weight, element)

    def _unknown(self, name: str, among: int = 1) -> Weight:
        return super()._unknown(name) if self.point is None else self._value(name, 1, among)

    def _weight(self, name: str, named: bool) -> Weight:
        if self.point is None:
            return super()._weight(name, named)
        return self._value(name, 1, 1)

    def _unbounded(self, name: str, within: Range) -> Weight:
        if self.point is not None:
            return self._value(name, self.scale, 1)
        if self.is_numeric:
            return self.pick(exact(x) for x in LADDER if x in within)
        return super()._unbounded(name, within)

    def _value(self, name: str, times: int, among: int) -> Fraction:
        point = cast(dict[str, Fraction], self.point)
        if self.seed:
            value = Fraction(self._random.randrange(1, 1009), 1009)
        else:
            value = Fraction(1, len(point) + 2)
        return point.setdefault(private_name(name), value * times / among)

    def _simplex(self, letter: str, count: int, positive: bool) -> Sequence[Weight]:
        weights = super()._simplex(letter, count, positive)
        if self.point is not None and (weights[-1] < 0 or (positive and 0 in weights)):
            raise NoCase
        return weights

    def _sum(self, S: Semiring[W], options: list[H], mass: Mass) -> Sum[H, W]:
        if self.formal:
            return super()._sum(S, options, mass)
        return _of_mass(mass, Sum(S, [(x, self._random.choice(S.known)) for x in options]))


class _ValuedFree(Free, Valued):
    pass


class _ValuedListed(Listed, Valued):
    pass


VALUED: dict[type[Generic], type[Valued]] = {
    Generic: Valued,
    Free: _ValuedFree,
    Listed: _ValuedListed,
}
"""For each source of the kernel's, one that makes the same picks."""


class Points(Valued):
    """Computations with one certain outcome, or none, each in turn. Biases stay unknown."""

    formal = False

    def _mixture(self, options: list[H], mass: Mass, likelihood: Likelihood[H]) -> Dist[H]:
        return Dist((option, ONE) for option in self._one_of(options, mass))

    def _sum(self, S: Semiring[W], options: list[H], mass: Mass) -> Sum[H, W]:
        return Sum(S, [(option, S.one) for option in self._one_of(options, mass)])

    def _one_of(self, options: list[H], mass: Mass) -> list[H]:
        index = self.pick(range(len(options) + mass.may_vanish))
        return options[index : index + 1]


class Scalars(Valued):
    """Each weight is each known element of its semiring in turn. Biases stay unknown."""

    formal = False

    def _sum(self, S: Semiring[W], options: list[H], mass: Mass) -> Sum[H, W]:
        terms = Sum(S, [(x, S.known[self.pick(range(len(S.known)))]) for x in options])
        if mass is Mass.ONE and terms.mass != S.one:
            raise NoCase
        return terms


class GridPoints(Grid, Points):
    """Like `Points`, with every bias 0 or 1."""

    is_numeric = True


class Vertices(GridPoints):
    """Each computation is certain or empty. Every bias has one value: 0, 1 or 1/2."""

    def _weight(self, name: str, named: bool) -> Weight:
        return self._shared

    @cached_property
    def _shared(self) -> Weight:
        return self.pick([ZERO, ONE, HALF])

    def _simplex(self, letter: str, count: int, positive: bool) -> Sequence[Weight]:
        if positive or self._shared == HALF:
            return [Fraction(1, count)] * count
        certain = self.pick(range(count)) if self._in_state else (count - 1) * self._shared
        return [Fraction(n == certain) for n in range(count)]


class Corners(Vertices):
    """Each of a law's parameters is 0, 1 or 1/2 in turn. A computation has all its outcomes."""

    def _weight(self, name: str, named: bool) -> Weight:
        return self.pick([ZERO, ONE, HALF]) if named else self._shared

    def _mixture(self, options: list[H], mass: Mass, likelihood: Likelihood[H]) -> Dist[H]:
        if mass is Mass.DIRAC:
            return Dist.dirac(self._random.choice(options))
        parts = [self._random.randint(1, 5) for _ in options]
        whole = 2 if mass is Mass.ANY else sum(parts) + (mass is Mass.AT_MOST_ONE)
        return Dist((x, Fraction(part, whole)) for x, part in zip(options, parts, strict=True))

    def _sum(self, S: Semiring[W], options: list[H], mass: Mass) -> Sum[H, W]:
        return _of_mass(mass, Sum(S, [(x, self._random.choice(S.known[1:])) for x in options]))


class MixedCorners(Corners):
    """The same for each weight apart: a state's and a record's too."""

    def _weight(self, name: str, named: bool) -> Weight:
        return self.pick([ZERO, ONE, HALF])

    def _simplex(self, letter: str, count: int, positive: bool) -> Sequence[Weight]:
        parts = [1 if positive else self.pick([0, 1]) for _ in range(count)]
        parts = parts if any(parts) else [1] * count
        return [Fraction(part, sum(parts)) for part in parts]


class Samples(Valued):
    """Small rational values. They favour what unknowns hide: zeros, ones and repeated shapes."""

    formal, is_numeric = False, True
    _copies = 2
    _BIASES = (ZERO, ONE) * 2 + tuple(Fraction(n, 12) for n in (3, 4, 6, 6, 8, 5, 11))

    def _weight(self, name: str, named: bool) -> Weight:
        return self.pick(self._BIASES)

    def _simplex(self, letter: str, count: int, positive: bool) -> Sequence[Weight]:
        parts = [self.pick([1, 2, 3] if positive else [0, 0, 1, 2]) for _ in range(count)]
        parts[self.pick(range(count))] += 1
        return [Fraction(part, sum(parts)) for part in parts]

    def _mixture(self, options: list[H], mass: Mass, likelihood: Likelihood[H]) -> Dist[H]:
        count = 1 if mass is Mass.DIRAC else self.pick([1, 2, 3, 3])
        chosen = [options[self.pick(range(len(options)))] for _ in range(count)]
        weights = self._simplex("w", count + mass.may_vanish, False)
        scale = self.pick([1, 2, 6]) if mass is Mass.ANY else 1
        return Dist((x, scale * w) for x, w in zip(chosen, weights, strict=False))

    def _sum(self, S: Semiring[W], options: list[H], mass: Mass) -> Sum[H, W]:
        chosen = [options[self.pick(range(len(options)))] for _ in range(self.pick([1, 2, 3, 3]))]
        terms = [(x, S.known[self.pick(range(len(S.known)))]) for x in chosen]
        return _of_mass(mass, Sum(S, terms))


class Extremes(Samples):
    """The same, where all cells hold one value, and a new node has no edge or has them all."""

    def cells(self, values: Sequence[A], count: int) -> Iterable[tuple[A, ...]]:
        return dict.fromkeys((x,) * count for x in values)

    def extensions(self, g: World, sort: str) -> Iterable[World]:
        every = list(g.extensions(sort))
        return dict.fromkeys(every[:1] + every[-1:])


class Operations(Samples):
    """Each outcome starts with one of the monad's own operations, whether or not it is offered."""

    _is_inside = False

    def _outcome(self, X: Presheaf, g: World, state: State) -> Outcome:
        if self._is_inside:
            return super()._outcome(X, g, state)
        self._is_inside = True
        try:
            made = [m for _, m in after_an_operation(cast(Monad, self.monad), self, g, X)]
            return self.pick(m for m in made if m.world == g)(state)
        finally:
            self._is_inside = False


def _of_mass(mass: Mass, terms: Sum[H, W]) -> Sum[H, W]:
    """The sum itself, if its mass will do. Otherwise one that is near it."""
    S = terms.semiring
    if mass is Mass.ANY or terms.mass == S.one:
        return terms
    if not terms:
        raise NoCase
    certain = Sum.dirac(S, next(iter(terms)))
    return terms + certain if (terms + certain).mass == S.one else certain
