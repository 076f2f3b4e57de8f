"""Clauses on numbered truth values, and their solutions in lexicographic order.

>>> exactly_one = Clauses([((0, True), (1, True)), ((0, False), (1, False))])
>>> list(exactly_one.solutions({}, [0, 1]))
[(False, True), (True, False)]
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

Literal = tuple[int, bool]
Clause = tuple[Literal, ...]
"""It holds if one of its places has the value beside it."""


class Clauses:
    def __init__(self, clauses: Iterable[Clause]) -> None:
        self.all = tuple(dict.fromkeys(clauses))
        self._hurt_by = defaultdict[Literal, list[Clause]](list)
        for clause in self.all:
            for place, value in clause:
                self._hurt_by[place, not value].append(clause)

    def closure(self, known: Mapping[int, bool]) -> dict[int, bool] | None:
        """The known values and those that unit propagation adds; None at a contradiction."""
        return self._propagate(dict(known), list(self.all))

    def assuming(
        self, closed: Mapping[int, bool], place: int, value: bool
    ) -> dict[int, bool] | None:
        """The closure, after one more value."""
        return self._propagate({**closed, place: value}, list(self._hurt_by[place, value]))

    def solutions(
        self, known: Mapping[int, bool], order: Sequence[int]
    ) -> Iterator[tuple[bool, ...]]:
        """Every completion, trying false first. `order` lists all the places not known."""
        stack = [(self.closure(known), 0)]
        while stack:
            values, n = stack.pop()
            if values is None:
                continue
            while n < len(order) and order[n] in values:
                n += 1
            if n == len(order):
                yield tuple([values[place] for place in range(len(values))])
            else:
                stack += [(self.assuming(values, order[n], value), n) for value in (True, False)]

    def _propagate(self, values: dict[int, bool], pending: list[Clause]) -> dict[int, bool] | None:
        while pending:
            possible = [(n, value) for n, value in pending.pop() if values.get(n, value) == value]
            if not possible:
                return None
            if len(possible) == 1 and (place := possible[0][0]) not in values:
                values[place] = possible[0][1]
                pending += self._hurt_by[possible[0]]
        return values
