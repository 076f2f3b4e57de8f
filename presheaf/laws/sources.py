"""Where a law's values come from: unknowns, which can prove, or numbers, which can refute."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

from presheaf.distribution import Dist
from presheaf.laws.given import Given, H, Mass, NoCase, Subject
from presheaf.weight import ONE, ZERO, Weight, exact, private_unknown, total, unknowns_in

Likelihood: TypeAlias = Callable[[H], Weight] | None
HALF = Fraction(1, 2)


class Generic(Given):
    """Generic elements: every option at once, with unknown weights that sum to 1."""

    point: dict[str, Fraction] | None = None
    """If set, unknowns take these values. One that is missing is given a value, and added."""

    def _unknown(self, name: str, among: int = 1) -> Weight:
        x = private_unknown(name)
        if self.point is None:
            return x
        if self.seed:
            value = Fraction(self._random.randrange(1, 1009), 1009)
        else:
            value = Fraction(1, len(self.point) + 2)
        return self.point.setdefault(unknowns_in(x).pop(), value / among)

    def _weight(self, name: str, named: bool) -> Weight:
        return self._unknown(name)

    def _simplex(self, letter: str, count: int, positive: bool) -> Sequence[Weight]:
        weights = [self._unknown(self._numbered(letter), count - 1) for _ in range(count - 1)]
        weights.append(ONE - total(weights))
        if self.point is not None and (weights[-1] < 0 or (positive and 0 in weights)):
            raise NoCase
        return weights

    def _mixture(self, options: list[H], mass: Mass, likelihood: Likelihood[H]) -> Dist[H]:
        count = len(options) + (mass is Mass.AT_MOST_ONE)
        return Dist(zip(options, self._simplex("w", count, False), strict=False))


class Free(Generic):
    """Generic elements whose weights are unconstrained. What holds here holds for `Generic`.

    Each weight is a multiple of its option's likelihood, so it is 0 wherever that is.
    """

    def _mixture(self, options: list[H], mass: Mass, likelihood: Likelihood[H]) -> Dist[H]:
        terms = ((x, self._unknown(self._numbered("w"))) for x in options)
        return Dist((x, w * likelihood(x) if likelihood else w) for x, w in terms)


class Points(Generic):
    """Computations with one certain outcome, or none, each in turn. Biases stay unknown."""

    def _mixture(self, options: list[H], mass: Mass, likelihood: Likelihood[H]) -> Dist[H]:
        index = self.pick(range(len(options) + (mass is Mass.AT_MOST_ONE)))
        return Dist((option, ONE) for option in options[index : index + 1])


class Grid(Points):
    """Like `Points`, with every bias taken from a finite grid."""

    def __init__(
        self, monad: Subject, script: Sequence[int], grid: Sequence[Weight] = (0, 1)
    ) -> None:
        super().__init__(monad, script)
        self.grid = list(map(exact, grid))

    def _weight(self, name: str, named: bool) -> Weight:
        return self.pick(self.grid)

    def _simplex(self, letter: str, count: int, positive: bool) -> Sequence[Weight]:
        weights: list[Weight] = []
        for _ in range(count - 1):
            weights.append((1 - total(weights)) * self._weight(letter, False))
        weights.append(1 - total(weights))
        if positive and 0 in weights:
            raise NoCase
        return weights


class Vertices(Grid):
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
        whole = sum(parts) + (mass is Mass.AT_MOST_ONE)
        return Dist((x, Fraction(part, whole)) for x, part in zip(options, parts, strict=True))


class Samples(Given):
    """Small rational values. They favour what unknowns hide: zeros, ones and repeated shapes."""

    copies = 2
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
        weights = self._simplex("w", count + (mass is Mass.AT_MOST_ONE), False)
        return Dist(zip(chosen, weights, strict=False))
