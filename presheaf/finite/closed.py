"""The subsets of a presheaf that its action keeps closed. This is the fast path of Nat(X, Ω)."""

from collections.abc import Callable, Iterator
from itertools import compress
from typing import TypeVar

from cat.finset.lazy import LazySet
from cat.limits.joins.plan import Link, plan
from cat.limits.joins.search import number_of_solutions
from presheaf.finite.numbering import Element, Numbering

T = TypeVar("T")


def closed_sets(
    X: Numbering, what: str, make: Callable[[Iterator[Element]], T], has: Callable[[object], bool]
) -> LazySet[T]:
    size, moves = len(X.elements), X.moves()

    def formula() -> int | None:
        """Each element is in or out, and each move is one of out-out, out-in and in-in."""
        before, after, links = (0, 0, 1), (0, 1, 1), list[Link]()
        for k, (n, m) in enumerate(moves, start=size):
            links += [(k, before, n), (k, after, m)]
        return number_of_solutions(plan([range(2)] * size + [range(3)] * len(moves), links))

    def elements() -> Iterator[T]:
        return (make(compress(X.elements, marks)) for marks in _markings(size, moves))

    free = size - len({m for n, m in moves if n != m})  # What no move reaches may be left out.
    return LazySet(what, elements, has, formula, lambda: _markings(size, moves), at_least=2**free)


def _markings(size: int, moves: list[tuple[int, int]]) -> Iterator[list[bool | None]]:
    """Leave the first open element out, or else put it in. Neither choice is ever a dead end."""
    forces: dict[bool, list[list[int]]] = {
        mark: [[] for _ in range(size)] for mark in (False, True)
    }
    for n, m in moves:
        forces[True][n].append(m)
        forces[False][m].append(n)
    marks: list[bool | None] = [None] * size

    def decide(n: int, mark: bool) -> list[int]:
        marks[n], decided = mark, [n]
        for k in decided:
            for m in forces[mark][k]:
                if marks[m] is None:
                    marks[m] = mark
                    decided.append(m)
        return decided

    choices: list[list[int]] = []
    start = 0
    while True:
        choices += [decide(n, False) for n in range(start, size) if marks[n] is None]
        yield marks
        was_in: bool | None = True
        while was_in:
            if not choices:
                return
            start, was_in = choices[-1][0], marks[choices[-1][0]]
            for n in choices.pop():
                marks[n] = None
        choices.append(decide(start, True))
