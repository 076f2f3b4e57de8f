"""Finite diagrams, by what their cones must satisfy.

A cone has a leg into each object. The equation (i, f, j, g) asks that leg i, then f, be leg j,
then g. A diagram for a colimit is one in the opposite category: f, then leg i, is g, then leg j.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from cat.category import A, Category, O
from cat.errors import IllFormed
from cat.finset import FiniteSet, FinSet, Function
from cat.functor import Functor

J = TypeVar("J")
U = TypeVar("U")


@dataclass(frozen=True)
class Diagram(Generic[O, A]):
    objects: Mapping[Hashable, O]
    equations: Sequence[tuple[Hashable, A, Hashable, A]] = ()

    @staticmethod
    def of(functor: Functor[J, U, O, A]) -> Diagram[O, A]:
        """The diagram of a functor on a finite category. If it is no functor, raise."""
        shape, F = functor.dom, functor.validated()
        equations = [
            (shape.dom(u), F.on_arrows(u), shape.cod(u), F.on_arrows(shape.identity(shape.cod(u))))
            for u in shape.generating_arrows()
        ]
        return Diagram({j: F.on_objects(j) for j in shape.objects()}, equations)

    @staticmethod
    def parallel(
        C: Category[O, A], f: A, g: A, needs: str = "not a parallel pair"
    ) -> Diagram[O, A]:
        """Two arrows with the same ends. The one leg has the index 0."""
        if not _arrows(C, f, g) or (C.dom(f), C.cod(f)) != (C.dom(g), C.cod(g)):
            raise IllFormed(needs)
        return Diagram({0: C.dom(f)}, [(0, f, 0, g)])

    @staticmethod
    def cospan(C: Category[O, A], f: A, g: A, needs: str = "not a cospan") -> Diagram[O, A]:
        """Two arrows into one object. Leg 0 enters f's domain, and leg 1 enters g's."""
        if not _arrows(C, f, g) or C.cod(f) != C.cod(g):
            raise IllFormed(needs)
        return Diagram({0: C.dom(f), 1: C.dom(g)}, [(0, f, 1, g)])


def _arrows(C: Category[O, A], *fs: A) -> bool:
    return all(C.has_arrow(f) is not False for f in fs)


def of_sets(diagram: Functor[J, U, FiniteSet, Function]) -> Functor[J, U, FiniteSet, Function]:
    """The diagram, if its target is a category of sets. Otherwise, raise."""
    for j in diagram.dom.objects():
        try:
            S = diagram.on_objects(j)
        except LookupError:
            S = None
        if not FinSet.has_object(S):
            raise IllFormed(f"not a diagram of sets: {j!r} is not sent to a FiniteSet")
    return diagram
