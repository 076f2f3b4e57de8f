"""Maps of presheaves: natural transformations.

Y.act(f, α(g, x)) = α(h, X.act(f, x))    for f: g → h
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic

from cat.category import Category, O
from cat.errors import IllFormed
from cat.finset import E, F
from cat.verdict import Check, Checks, exhaust
from presheaf.presheaf import Presheaf


@dataclass(frozen=True)
class Map(Generic[E, F, O]):
    """A function `component(g, -)`: X(g) → Y(g) for each object g."""

    dom: Presheaf[E, O]
    cod: Presheaf[F, O]
    component: Callable[[O, E], F]

    @staticmethod
    def identity(X: Presheaf) -> Map:
        return Map(X, X, lambda g, x: x)

    def __call__(self, g: O, x: E) -> F:
        return self.component(g, x)

    def __rshift__(self, other: Map) -> Map:
        if self.cod != other.dom:
            raise IllFormed(f"a map into {self.cod} does not compose with one out of {other.dom}")
        return Map(self.dom, other.cod, lambda g, x: other(g, self(g, x)))

    def check(self, C: Category) -> Check:
        """Naturality, at every arrow of a finite category and every element."""
        X, Y = self.dom, self.cod

        def commutes(f: object, x: E) -> bool:
            y = self(C.dom(f), x)
            return Y.contains(C.dom(f), y) and Y.act(f, y) == self(C.cod(f), X.act(f, x))

        cases = (((f, x), commutes(f, x)) for f in C.arrows() for x in X.at(C.dom(f)))
        return exhaust("naturality", cases)

    def agrees(self, other: Map, C: Category) -> Check:
        """Equality with a parallel map, at every object of a finite category."""

        def cases() -> Iterator[tuple[object, bool]]:
            for g in C.objects():
                for X, Y in (self.dom, other.dom), (self.cod, other.cod):
                    if X != Y and set(X.at(g)) != set(Y.at(g)):
                        yield f"maps that are not parallel at {g}", False
                yield from (((g, x), self(g, x) == other(g, x)) for x in self.dom.at(g))

        return exhaust("equality", cases())


@dataclass(frozen=True)
class Isomorphism:
    """A map with its inverse."""

    forward: Map
    backward: Map

    def check(self, C: Category) -> Checks:
        """Naturality of both maps, and both round trips."""
        there, back = self.forward, self.backward
        naturality = there.check(C)
        if not naturality.refuted and (backward := back.check(C)).refuted:
            naturality = backward
        trips = (_round_trip(there, back, C), _round_trip(back, there, C))
        return Checks([naturality, *trips])


def _round_trip(α: Map, β: Map, C: Category) -> Check:
    if α.cod != β.dom:
        return exhaust("equality", [("maps whose ends do not meet", False)])

    def returns(g: object, x: object) -> bool:
        y = α(g, x)
        return β.dom.contains(g, y) and β(g, y) == x

    return exhaust("equality", (((g, x), returns(g, x)) for g in C.objects() for x in α.dom.at(g)))
