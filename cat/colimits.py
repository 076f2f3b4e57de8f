"""Finite colimits of sets. Each is a coproduct, quotiented by union-find.

    legs[j] >> universal(target, cocone) = cocone[j]

>>> one, two = FiniteSet("x"), FiniteSet("xy")
>>> glued = pushout(Function(one, two, {"x": "x"}), Function(one, two, {"x": "y"}))
>>> len(glued.apex), glued.legs[0]("x") == glued.legs[1]("y")
(3, True)
"""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from disjoint_set import DisjointSet

from cat.diagram import Diagram, of_sets
from cat.errors import IllFormed
from cat.finset import FiniteSet, FinSet, Function
from cat.functor import Functor
from cat.opposite import Opposite

J = TypeVar("J", bound=Hashable)
U = TypeVar("U")


@dataclass(frozen=True)
class Colimit:
    """A universal cocone. An element of the apex is the first pair (j, x) of its class."""

    apex: FiniteSet
    legs: Mapping[Any, Function]

    @staticmethod
    def of(diagram: Diagram[FiniteSet, Function]) -> "Colimit":
        """The disjoint union, quotiented by the equations of a diagram in the opposite category."""
        return coproduct(diagram.objects).quotient(
            ((i, f(x)), (j, g(x))) for i, f, j, g in diagram.equations for x in f.dom
        )

    def universal(self, target: FiniteSet, cocone: Mapping[J, Function]) -> Function:
        """The one function out of the apex through which a cocone factors."""
        table: dict[Hashable, Hashable] = {}
        for j, leg in self.legs.items():
            if j not in cocone or (cocone[j].dom, cocone[j].cod) != (leg.dom, target):
                raise IllFormed(f"not a cocone: it has no leg from the set at {j!r} to the target")
            for x in leg.dom:
                if table.setdefault(leg(x), cocone[j](x)) != cocone[j](x):
                    raise IllFormed(f"not a cocone: it tells {(j, x)!r} from {leg(x)!r}")
        return Function(self.apex, target, table)

    def quotient(self, pairs: Iterable[tuple[Hashable, Hashable]]) -> "Colimit":
        """Identify the given pairs of elements of the apex."""
        index = {x: n for n, x in enumerate(self.apex)}
        classes = DisjointSet[int]()
        for x, y in pairs:
            classes.union(index[x], index[y])
        first: dict[int, Hashable] = {}
        table = {x: first.setdefault(classes.find(n), x) for x, n in index.items()}
        projection = Function.unchecked(self.apex, FiniteSet(first.values()), table.items())
        return Colimit(projection.cod, {j: leg >> projection for j, leg in self.legs.items()})


def coproduct(sets: Mapping[J, FiniteSet]) -> Colimit:
    """The disjoint union of a family. That of the empty family is the initial set."""
    apex = FiniteSet((j, x) for j, S in sets.items() for x in S)
    return Colimit(apex, {j: Function(S, apex, {x: (j, x) for x in S}) for j, S in sets.items()})


def coequalizer(f: Function, g: Function) -> Colimit:
    """The quotient of the codomain by f(x) ~ g(x). Its leg has the index 0."""
    needs = "a coequalizer needs two parallel functions"
    return Colimit.of(Diagram.parallel(Opposite(FinSet), f, g, needs))


def pushout(f: Function, g: Function) -> Colimit:
    """The pushout of a span. Leg 0 leaves f's codomain, and leg 1 leaves g's."""
    needs = "a pushout needs two functions out of one set"
    return Colimit.of(Diagram.cospan(Opposite(FinSet), f, g, needs))


def colimit(diagram: Functor[J, U, FiniteSet, Function]) -> Colimit:
    """The colimit of any finite diagram, with a leg for each object of its shape."""
    return Colimit.of(Diagram.of(of_sets(diagram).opposite))
