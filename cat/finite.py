"""Small categories given by a composition table.

>>> walking_iso = FiniteCategory(
...     identities={"A": "1A", "B": "1B"},
...     arrows={"f": ("A", "B"), "g": ("B", "A")},
...     table={("f", "g"): "1A", ("g", "f"): "1B"},
... )
>>> all(walking_iso.check())
True
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from more_itertools import map_reduce

from cat.category import A, Category, O
from cat.errors import IllFormed


class FiniteCategory(Category[O, A]):
    """Each object with its identity, each other arrow with its ends, and a table.

    `table[f, g]` is "f, then g". Entries with an identity may be left out. The constructor
    sees that the table is complete, and `check` that it obeys the axioms.
    """

    def __init__(
        self,
        identities: Mapping[O, A],
        arrows: Mapping[A, tuple[O, O]],
        table: Mapping[tuple[A, A], A],
    ) -> None:
        self._identities = dict(identities)
        self._ends = {**arrows, **{unit: (a, a) for a, unit in identities.items()}}
        for a, unit in identities.items():
            if self._ends[unit] != (a, a) or arrows.get(unit, (a, a)) != (a, a):
                raise IllFormed(f"{unit!r} is the identity of {a!r}, and has other ends too")
        self._homs = dict(map_reduce(self._ends, self._ends.__getitem__))
        self._table: dict[tuple[A, A], A] = {}
        for f, (a, b) in self._ends.items():
            if a not in identities or b not in identities:
                raise IllFormed(f"the arrow {f!r}: {a!r} → {b!r} has an end that is no object")
            self._table[identities[a], f] = self._table[f, identities[b]] = f
        for (f, g), h in table.items():
            if strangers := [x for x in (f, g, h) if x not in self._ends]:
                raise IllFormed(f"the table mentions {strangers[0]!r}, which is no arrow")
            if self.cod(f) != self.dom(g):
                raise IllFormed(f"the table composes {f!r} with {g!r}, but their ends do not meet")
            self._table[f, g] = h
        for f, g in self.composable():
            if (f, g) not in self._table:
                raise IllFormed(f"the table has no entry for {f!r}, then {g!r}")

    @staticmethod
    def monoid(
        elements: Iterable[A], unit: A, multiply: Callable[[A, A], A]
    ) -> FiniteCategory[str, A]:
        """A monoid or group, as a category with the one object "*"."""
        ends = dict.fromkeys(elements, ("*", "*"))
        return FiniteCategory(
            {"*": unit}, ends, {(f, g): multiply(f, g) for f in ends for g in ends}
        )

    def objects(self) -> Iterable[O]:
        return self._identities.keys()

    def hom(self, a: O, b: O) -> list[A]:
        return list(self._homs.get((a, b), ()))

    def dom(self, f: A) -> O:
        return self._ends[f][0]

    def cod(self, f: A) -> O:
        return self._ends[f][1]

    def identity(self, a: O) -> A:
        return self._identities[a]

    def then(self, f: A, g: A) -> A:
        if (f, g) not in self._table:
            raise IllFormed(f"{f!r} and {g!r} do not compose")
        return self._table[f, g]

    def has_arrow(self, f: A) -> bool:
        return f in self._ends

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FiniteCategory) and (
            (self._identities, self._ends, self._table)
            == (other._identities, other._ends, other._table)
        )

    def __hash__(self) -> int:
        return hash(frozenset(self._ends))
