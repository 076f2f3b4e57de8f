"""Going through a law's picks: all of them if they are few, or else the most telling."""

from __future__ import annotations

from collections.abc import Callable, Collection, Generator, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import fields, is_dataclass
from fractions import Fraction
from functools import lru_cache, partial
from itertools import cycle, islice
from math import prod
from random import Random
from typing import TypeAlias

from cat.errors import LimitExceeded
from cat.worlds.world import Node, World
from memocat.checker.kernel.identity import evaluate
from presheaf.monads.choices import A, NoCase, Source
from presheaf.monads.computation import Undecided
from presheaf.monads.given import Given, every_choice
from presheaf.monads.law import Case
from presheaf.monads.monad import Monad
from presheaf.weights.sums import NotLinear

Start: TypeAlias = Callable[[Sequence[int]], Given]
"""A new `Given`, from its script."""

MAX_RUNS = 20_000
"""Sequences of picks tried in one case before exhaustion is given up."""
FIRST_RUNS = 32
"""Taken in order, before asking how many there are."""
PROBES = 12
"""Random runs, from which their number is estimated."""
SPREAD_RUNS = 900
"""Small and random runs, where there are many."""
SHRINKING_RUNS = 600


def search(start: Start, limit: int) -> Iterator[Given]:
    """The runs of a law, up to a limit. Each must be run before the next is asked for."""
    in_order, first = every_choice(start), min(FIRST_RUNS, limit // 3) + 1
    for _ in range(first):
        if (given := next(in_order, None)) is None:
            return
        yield given
    probes, spread = min(PROBES, limit // 3), min(SPREAD_RUNS, limit * 2 // 3)
    if (yield from telling(start, limit, probes, spread)) <= limit:
        yield from islice(in_order, limit - first + 1)


def telling(start: Start, limit: int, probes: int, spread: int) -> Generator[Given, None, int]:
    """Random runs, which give Knuth's estimate of how many there are in all. It returns that.

    If they are many, it spreads more: among the two smallest options, and then among ever more.
    """
    products = []
    for n in range(probes):
        yield (given := at_random(start, f" {n} None"))
        products.append(prod(len(options) for _, options in given.picks))
    if (estimate := sum(products) // max(1, probes)) > min(limit, 4 * SPREAD_RUNS):
        yield from islice(_among_the_smallest(start), spread // 6)
        for n, radius in enumerate(islice(cycle((4, 8, 8, 16, 8, None)), spread - spread // 6)):
            yield at_random(start, f" {n} {radius}", radius)
    return estimate


def at_random(start: Start, seed: str, radius: int | None = None) -> Given:
    """A `Given` that picks at random: among so many of the smallest options, or among all."""
    given, random = start(()), Random(seed)
    given.seed = seed
    given.choose = lambda xs: random.choice(ranked(xs)[:radius] if radius else range(len(xs)))
    return given


def fails_plainly(T: Monad, case: Case, source: Source, runs: int) -> bool:
    """Whether some sample fails. It serves the checks that back up a `Trial`, and so uses none."""
    for n in range(runs):
        given = at_random(partial(Given, T, source=source), f"{case} {n}")
        with suppress(NoCase, NotLinear, Undecided, ZeroDivisionError):
            if not all(sides.agree for sides in evaluate(T, case, given)):
                return True
    return False


def shrunk(
    start: Start, run: Callable[[Given], A | None], given: Given, failure: A
) -> tuple[Given, A]:
    """A run that still fails, with picks as small as a greedy search can make them."""
    budget, position = SHRINKING_RUNS, 0
    while position < len(given.picks) and budget > 0:
        for script in islice(_smaller_scripts(given, position), budget):
            budget -= 1
            other = start(script)
            other.seed, other.choose = given.seed, lambda options: ranked(options)[0]
            with suppress(NoCase, ZeroDivisionError, LimitExceeded):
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


def _among_the_smallest(start: Start) -> Iterator[Given]:
    """Depth first, where each pick is the smallest option or the next."""
    script: list[int] = []
    while True:
        given = start(script)
        given.choose = lambda options: ranked(options)[0]
        yield given
        picks = list(given.picks)
        while picks and picks[-1][0] == ranked(picks[-1][1])[:2][-1]:
            picks.pop()
        if not picks:
            return
        script = [*(index for index, _ in picks[:-1]), ranked(picks[-1][1])[1]]
