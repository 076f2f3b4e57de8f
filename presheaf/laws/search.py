"""Going through a law's picks: all of them if they are few, or else the most telling."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, is_dataclass
from fractions import Fraction
from functools import lru_cache, partial
from itertools import count, islice
from math import prod
from random import Random
from typing import Generic, TypeAlias, TypeVar

from cat.world import Node, World
from presheaf.laws.given import A, Given, NoCase

G = TypeVar("G", bound=Given)
Source: TypeAlias = Callable[[Sequence[int]], G]
"""A new `Given`, from its script."""
Order: TypeAlias = Callable[[Sequence[object]], Sequence[int]]
"""Which of a pick's options to try, by index."""

MAX_RUNS = 20_000
"""Sequences of picks tried in one case before exhaustion is given up."""
FIRST_RUNS = 32
"""Taken in order, before asking how many there are."""
PROBES = 12
"""Random runs, from which their number is estimated."""
SPREAD_RUNS = 900
"""Small and random runs, where there are many."""
SHRINKING_RUNS = 600


def every_run(source: Source[G], run: Callable[[G], A]) -> Iterator[tuple[G, A]]:
    """Run once for every sequence of picks, depth first. Runs with no case are left out."""
    return _with_a_case(_depth_first(source), run)


@dataclass
class Search(Generic[G, A]):
    """The runs of a law, up to a limit. Afterwards, `exhausted` says if that was all of them."""

    source: Source[G]
    run: Callable[[G], A]
    limit: int
    seed: str = ""
    exhausted: bool = False

    def __iter__(self) -> Iterator[tuple[G, A]]:
        return _with_a_case(self._givens(), self.run)

    def _givens(self) -> Iterator[G]:
        in_order = self._noting_the_end(_depth_first(self.source))
        first = min(FIRST_RUNS, self.limit // 3) + 1
        yield from islice(in_order, first)
        if self.exhausted:
            return
        estimates = []  # Knuth's: the product of the numbers of options along a random path.
        for given in islice(self._random(lambda n: None), min(PROBES, self.limit // 3)):
            yield given
            estimates.append(prod(len(options) for _, options in given.picks))
        estimate = sum(estimates) // max(1, len(estimates))
        if estimate > min(self.limit, 4 * SPREAD_RUNS):
            yield from self._spread(min(SPREAD_RUNS, self.limit * 2 // 3))
        if estimate <= (10 if self.limit > SPREAD_RUNS else 1) * self.limit:
            yield from islice(in_order, self.limit - first + 1)

    def _spread(self, runs: int) -> Iterator[G]:
        """All picks among the two smallest options, then random ones among ever more."""
        yield from islice(_depth_first(self.source, lambda xs: ranked(xs)[:2]), runs // 6)
        radii = (4, 8, 8, 16, 8, None)
        yield from islice(self._random(lambda n: radii[n % len(radii)]), runs - runs // 6)

    def _random(self, radius: Callable[[int], int | None]) -> Iterator[G]:
        return (at_random(self.source, f"{self.seed} {n} {radius(n)}", radius(n)) for n in count())

    def _noting_the_end(self, givens: Iterator[G]) -> Iterator[G]:
        yield from givens
        self.exhausted = True


def at_random(source: Source[G], seed: str, radius: int | None = None) -> G:
    """A `Given` that picks at random: among so many of the smallest options, or among all."""
    given, random = source(()), Random(seed)
    given.seed = seed
    given.choose = lambda xs: random.choice(ranked(xs)[:radius] if radius else range(len(xs)))
    return given


def shrunk(source: Source[G], run: Callable[[G], A | None], given: G, failure: A) -> tuple[G, A]:
    """A run that still fails, with picks as small as a greedy search can make them."""
    budget, position = SHRINKING_RUNS, 0
    while position < len(given.picks) and budget > 0:
        for script in islice(_smaller_scripts(given, position), budget):
            budget -= 1
            other = source(script)
            other.seed, other.choose = given.seed, lambda options: ranked(options)[0]
            with suppress(NoCase, ZeroDivisionError):
                if (result := run(other)) and _cost(other) < _cost(given):
                    given, failure, position = other, result, -1
                    break
        position += 1
    return given, failure


def _smaller_scripts(given: Given, position: int) -> Iterator[list[int]]:
    """One pick made smaller. That may spare a later pick, so each may be left out in turn."""
    script, (index, options) = [index for index, _ in given.picks], given.picks[position]
    order, rest = ranked(options), script[position + 1 :]
    for smaller in order[: min(order.index(index), 12)]:
        for tail in (rest, *(rest[:n] + rest[n + 1 :] for n in range(min(len(rest), 3)))):
            yield [*script[:position], smaller, *tail]


def _cost(given: Given) -> tuple[int, int]:
    ranks = (ranked(options).index(index) for index, options in given.picks)
    return sum(size(options[index]) for index, options in given.picks), sum(ranks)


def ranked(options: Sequence[object]) -> list[int]:
    """The indices of the options, from the smallest option to the largest."""
    try:
        return _ranked(tuple(options))
    except TypeError:  # They cannot be hashed.
        return _ranked.__wrapped__(tuple(options))


@lru_cache(maxsize=256)
def _ranked(options: tuple[object, ...]) -> list[int]:
    return sorted(range(len(options)), key=lambda n: size(options[n]))


def size(value: object) -> int:
    """About how much of a line a value takes."""
    match value:
        case Fraction():
            return value.denominator
        case str() | Node() | World():
            return 1
        case Mapping():
            return size(tuple(value.items()))
        case Collection():
            return 1 + sum(map(size, value))
    if is_dataclass(value) and not isinstance(value, type):
        return size([getattr(value, field.name) for field in fields(value)])
    return 1


def _depth_first(source: Source[G], order: Order = lambda xs: range(len(xs))) -> Iterator[G]:
    """Each `Given` must be run before the next is asked for, as its picks decide the next."""
    script: list[int] = []
    while True:
        given = source(script)
        given.choose = partial(_first, order)
        yield given
        picks = list(given.picks)
        while picks and picks[-1][0] == order(picks[-1][1])[-1]:
            picks.pop()
        if not picks:
            return
        index, options = picks.pop()
        script = [*(index for index, _ in picks), order(options)[order(options).index(index) + 1]]


def _first(order: Order, options: Sequence[object]) -> int:
    return order(options)[0]


def _with_a_case(givens: Iterator[G], run: Callable[[G], A]) -> Iterator[tuple[G, A]]:
    for given in givens:
        try:
            result = run(given)
        except NoCase:
            continue
        yield given, result
