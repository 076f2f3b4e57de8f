"""Generic elements: finitely many runs that stand for all the values that a law can be given."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial
from random import Random
from typing import TypeVar

from cat.worlds.opaque import is_opaque, opaque
from cat.worlds.world import World
from presheaf.monads.choices import A, H, Likelihood, Mass, NoCase, Unproved
from presheaf.monads.given import Given, Subject
from presheaf.weights import ONE, Range, Weight, exact, private_unknown, total
from presheaf.weights.distribution import Dist
from presheaf.weights.polynomials import MARK, private_name
from presheaf.weights.semiring import Semiring, W
from presheaf.weights.sums import Scalar, Sum, polynomials

G = TypeVar("G", bound=Given)


def every_choice(source: Callable[[Sequence[int]], G]) -> Iterator[G]:
    """One `Given` for each sequence of picks. Each must be run before the next is asked for."""
    script: list[int] = []
    while True:
        yield (given := source(script))
        picks = list(given.picks)
        while picks and picks[-1][0] == len(picks[-1][1]) - 1:
            picks.pop()
        if not picks:
            return
        script = [index for index, _ in picks]
        script[-1] += 1


class Generic(Given):
    """A formal sum has every option at once, with unknown weights that have the right mass."""

    opaque = False
    """If set, cells and the edges of new nodes are opaque: one shape stands for all."""
    has_opaque = False
    mixes = False
    """Whether one formal sum stood for all sums of its options."""

    @property
    def formal(self) -> bool:
        return True

    def cells(self, values: Sequence[A], count: int) -> Iterable[tuple[A, ...]]:
        if not (self.opaque and count):
            return super().cells(values, count)
        self.has_records = self.has_opaque = True
        return [opaque(count)]

    def extensions(self, g: World, sort: str) -> Iterable[World]:
        one = self.monad.base.opaque_extension(g, sort) if self.opaque else None
        if one is None or not is_opaque(one):
            return super().extensions(g, sort)
        self.has_records = self.has_opaque = True
        return [one]

    def _unknown(self, name: str, among: int = 1) -> Weight:
        """One of so many unknowns, whose sum is at most 1."""
        return private_unknown(name)

    def _weight(self, name: str, named: bool) -> Weight:
        self.simplices.append((private_name(name),))
        return self._unknown(name)

    def _unbounded(self, name: str, within: Range) -> Weight:
        self.unbounded.add(private_name(name))
        return self._unknown(name)

    def _simplex(self, letter: str, count: int, positive: bool) -> Sequence[Weight]:
        names = [self._numbered(letter) for _ in range(count - 1)]
        self.simplices.append(tuple(map(private_name, names)))
        weights = [self._unknown(name, count - 1) for name in names]
        return [*weights, ONE - total(weights)]

    def _mixture(self, options: list[H], mass: Mass, likelihood: Likelihood[H]) -> Dist[H]:
        self.mixes = True
        if mass is not Mass.ANY:
            count = len(options) + (mass is Mass.AT_MOST_ONE)
            return Dist(zip(options, self._simplex("w", count, False), strict=False))
        # Each weight is a multiple of its option's likelihood, so it is 0 wherever that is.
        names = [self._numbered("w") for _ in options]
        self.unbounded.update(map(private_name, names))
        terms = zip(options, map(self._unknown, names), strict=True)
        return Dist((x, w * likelihood(x) if likelihood else w) for x, w in terms)

    def _sum(self, S: Semiring[W], options: list[H], mass: Mass) -> Sum[H, W]:
        ring = polynomials(S)
        self.mixes = self.stands_in = True
        weights: list[Scalar[W]] = [ring.unknown(self._numbered("w") + MARK) for _ in options]
        if mass is Mass.ONE and "selective" in ring.laws:  # Then some weight is itself one.
            if self.has_records:
                self.within("sums with many terms that differ only in their records were not tried")
            weights[self.pick(range(len(options)))] = S.one
        return Sum(S, zip(options, weights, strict=True))


class Free(Generic):
    """The weights may have any mass. That proves more, and the polynomials are shorter."""

    def _mixture(self, options: list[H], mass: Mass, likelihood: Likelihood[H]) -> Dist[H]:
        return super()._mixture(options, Mass.ANY, likelihood)

    def _sum(self, S: Semiring[W], options: list[H], mass: Mass) -> Sum[H, W]:
        return super()._sum(S, options, Mass.ANY)


class Listed(Generic):
    """Each formal sum in turn, where there are finitely many. Biases stay unknown."""

    formal = False

    def _mixture(self, options: list[H], mass: Mass, likelihood: Likelihood[H]) -> Dist[H]:
        if mass is not Mass.DIRAC:
            return super()._mixture(options, mass, likelihood)
        return Dist.dirac(options[self.pick(range(len(options)))])

    def _sum(self, S: Semiring[W], options: list[H], mass: Mass) -> Sum[H, W]:
        if S.elements is None or self.has_records:
            raise Unproved("there are infinitely many formal sums")
        terms = Sum(S, [(x, S.known[self.pick(range(len(S.known)))]) for x in options])
        if mass is Mass.ONE and terms.mass != S.one:
            raise NoCase
        return terms


class Seeded(Generic):
    """Generic elements, but for a sample, which is drawn from `seed`. They prove nothing."""

    def sample(self, draw: Callable[[Random], A]) -> A:
        self.sampled = True
        return draw(self._random)

    @cached_property
    def _random(self) -> Random:
        return Random(self.seed)


class Grid(Seeded):
    """Every bias is each number of a finite grid in turn."""

    formal = False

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


def every_value(T: Subject, arbitrary: Callable[[Given], A]) -> list[A]:
    """All that `arbitrary` can give, with unknowns for its weights."""
    values = []
    for given in every_choice(partial(Seeded, T)):
        with suppress(NoCase):
            values.append(arbitrary(given))
    return values
