"""Maps of presheaves: natural transformations.

Y.act(f, α(g, x)) = α(h, X.act(f, x))    for f: g → h
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from cat.category import Category
from cat.errors import IllFormed
from cat.verdict import Check, exhaust
from presheaf.presheaf import Presheaf


@dataclass(frozen=True)
class Map:
    """A function `component(g, -)`: X(g) → Y(g) for each object g."""

    dom: Presheaf
    cod: Presheaf
    component: Callable[[Any, Any], Any]

    @staticmethod
    def identity(X: Presheaf) -> Map:
        return Map(X, X, lambda g, x: x)

    def __call__(self, g: Any, x: Any) -> Any:
        return self.component(g, x)

    def __rshift__(self, other: Map) -> Map:
        if self.cod != other.dom:
            raise IllFormed(f"a map into {self.cod} does not compose with one out of {other.dom}")
        return Map(self.dom, other.cod, lambda g, x: other(g, self(g, x)))

    def check(self, C: Category[Any, Any]) -> Check:
        """Naturality, at every arrow of a finite category and every element."""
        X, Y = self.dom, self.cod

        def commutes(f: Any, x: Any) -> bool:
            y = self(C.dom(f), x)
            return Y.contains(C.dom(f), y) and Y.act(f, y) == self(C.cod(f), X.act(f, x))

        cases = (((f, x), commutes(f, x)) for f in C.arrows() for x in X.at(C.dom(f)))
        return exhaust("naturality", cases)

    def agrees(self, other: Map, C: Category[Any, Any]) -> Check:
        """Equality with a parallel map, at every object of a finite category."""
        cases = (((g, x), self(g, x) == other(g, x)) for g in C.objects() for x in self.dom.at(g))
        return exhaust("equality", cases)


@dataclass(frozen=True)
class Isomorphism:
    """A map with its inverse."""

    forward: Map
    backward: Map

    def check(self, C: Category[Any, Any]) -> tuple[Check, ...]:
        """Naturality, and both round trips."""
        there, back = self.forward, self.backward
        return (
            there.check(C),
            (there >> back).agrees(Map.identity(there.dom), C),
            (back >> there).agrees(Map.identity(back.dom), C),
        )
