"""Structures up to renumbering. Colour refinement tells them apart, and Burnside counts them.

The two ends of a path, and then the points next to them, come to have colours of their own:

>>> path = [pair for n in range(4) for pair in [(n, n + 1), (n + 1, n)]]
>>> list(refinements([0] * 5, [path]))
[[1, 0, 0, 0, 1], [2, 1, 0, 1, 2], [2, 1, 0, 1, 2]]

A renumbering of three things fixes those subsets that are unions of its cycles:

>>> burnside([3], lambda cycles: 2 ** len(cycles))
4
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import product, repeat
from math import factorial, prod

Rows = Iterable[Sequence[int]]
"""The tuples of points that stand in a relation."""
CycleType = tuple[int, ...]
"""The lengths of a permutation's cycles, longest first."""


def refinements(colours: Sequence[int], relations: Iterable[Rows]) -> Iterator[Sequence[int]]:
    """Ever finer colourings of the points 0, 1, …, until the colours split no further.

    Two points keep one colour if they stand alike among points of like colours. No step reads
    the numbering, so an isomorphism keeps each of these colourings.
    """
    tables = [list(zip(*rows, strict=True)) for rows in relations]
    while True:
        # A colouring of a row, at one place of one relation, is a number: those are quick to sort.
        seen: list[list[int]] = [[] for _ in colours]
        base, start = 1 + max(colours, default=0), 0
        for columns in tables:
            codes: Iterable[int] = repeat(0)
            for column in columns:
                codes = [code * base + colours[n] for code, n in zip(codes, column, strict=False)]
            for column in columns:
                for code, n in zip(codes, column, strict=True):
                    seen[n].append(start + code)
                start += base ** len(columns)
        views = [(colour, *sorted(view)) for colour, view in zip(colours, seen, strict=True)]
        rank = {view: n for n, view in enumerate(sorted(set(views)))}
        is_stable, colours = len(rank) == len(set(colours)), [rank[view] for view in views]
        yield colours
        if is_stable:
            return


def burnside(sizes: Iterable[int], fixed: Callable[..., int]) -> int:
    """The number of orbits, which is the mean number of things that a renumbering fixes.

    Sets of these sizes are each renumbered, and `fixed` takes a `CycleType` for each.
    """
    return int(
        sum(
            prod(share for _, share in types) * fixed(*(cycles for cycles, _ in types))
            for types in product(*map(_cycle_types, sizes))
        )
    )


def _cycle_types(n: int) -> Iterator[tuple[CycleType, Fraction]]:
    """Each cycle type of the permutations of n things, with its share of them."""

    def partitions(rest: int, most: int) -> Iterator[CycleType]:
        if not rest:
            yield ()
        for part in range(min(rest, most), 0, -1):
            yield from ((part, *tail) for tail in partitions(rest - part, part))

    for cycles in partitions(n, n):
        symmetries = prod(cycles) * prod(factorial(cycles.count(m)) for m in set(cycles))
        yield cycles, Fraction(1, symmetries)
