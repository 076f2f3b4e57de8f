"""Where a law's values come from: unknowns, certain outcomes, a grid, or samples."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from random import Random
from typing import TypeVar

from presheaf.distribution import Dist
from presheaf.laws.given import A, Given, H, Mass, NoCase
from presheaf.monad import Monad
from presheaf.weight import Weight, private_unknown, total

G = TypeVar("G", bound=Given)


class Generic(Given):
    """Generic elements: every option at once, with unknown weights that sum to 1."""

    def _weight(self, name: str) -> Weight:
        return private_unknown(name)

    def _simplex(self, letter: str, count: int, positive: bool) -> Sequence[Weight]:
        weights = [private_unknown(self._numbered(letter)) for _ in range(count - 1)]
        return [*weights, 1 - total(weights)]

    def _mixture(self, options: list[H], mass: Mass) -> Dist[H]:
        count = len(options) + (mass is Mass.AT_MOST_ONE)
        return Dist(zip(options, self._simplex("w", count, False), strict=False))


class Free(Generic):
    """Generic elements whose weights are unconstrained. What holds here holds for `Generic`."""

    def _mixture(self, options: list[H], mass: Mass) -> Dist[H]:
        return Dist((option, private_unknown(self._numbered("w"))) for option in options)


class Points(Generic):
    """Computations with one certain outcome, or none, each in turn. Biases stay unknown."""

    def _mixture(self, options: list[H], mass: Mass) -> Dist[H]:
        index = self.pick(range(len(options) + (mass is Mass.AT_MOST_ONE)))
        return Dist((option, 1) for option in options[index : index + 1])


class Grid(Points):
    """Like `Points`, with every bias taken from a finite grid."""

    def __init__(
        self, monad: Monad, script: Sequence[int], grid: Sequence[Weight] = (0, 1)
    ) -> None:
        super().__init__(monad, script)
        self.grid = grid

    def _weight(self, name: str) -> Weight:
        return self.pick(self.grid)

    def _simplex(self, letter: str, count: int, positive: bool) -> Sequence[Weight]:
        weights: list[Weight] = []
        for _ in range(count - 1):
            weights.append((1 - total(weights)) * self.pick(self.grid))
        weights.append(1 - total(weights))
        if positive and 0 in weights:
            raise NoCase
        return weights


class Samples(Given):
    """Random rational values. They favour what unknowns hide: zeros, ones and repeats."""

    copies = 2

    def __init__(self, monad: Monad, seed: str) -> None:
        super().__init__(monad)
        self._random = Random(seed)
        self.sampled = True

    def _index(self, count: int) -> int:
        return self._random.randrange(count)

    def _weight(self, name: str) -> Weight:
        denominator = self._random.choice([1, 2, 3, 7])
        return Fraction(self._random.randint(0, denominator), denominator)

    def _simplex(self, letter: str, count: int, positive: bool) -> Sequence[Weight]:
        parts = [self._random.choice([1, 2, 3] if positive else [0, 0, 1, 2]) for _ in range(count)]
        parts[self._index(count)] += 1
        return [Fraction(part, sum(parts)) for part in parts]

    def _mixture(self, options: list[H], mass: Mass) -> Dist[H]:
        chosen = self._random.choices(options, k=1 if mass is Mass.DIRAC else 3)
        weights = self._simplex("w", len(chosen) + (mass is Mass.AT_MOST_ONE), False)
        return Dist(zip(chosen, weights, strict=False))


def every_run(source: Callable[[list[int]], G], run: Callable[[G], A]) -> Iterator[tuple[G, A]]:
    """Run once for every sequence of picks, depth first. Runs with no case are left out."""
    script: list[int] = []
    while True:
        given = source(script)
        try:
            result = run(given)
        except NoCase:
            pass
        else:
            yield given, result
        picks = list(given.picks)
        while picks and picks[-1][0] + 1 == picks[-1][1]:
            picks.pop()
        if not picks:
            return
        script = [index for index, _ in picks]
        script[-1] += 1
