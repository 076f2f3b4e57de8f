"""Finite colimits of sets. Each is a coproduct, quotiented by union-find.

    legs[j] >> universal(target, cocone) = cocone[j]

>>> one, two = FiniteSet("x"), FiniteSet("xy")
>>> glued = pushout(Function(one, two, {"x": "x"}), Function(one, two, {"x": "y"}))
>>> len(glued.apex), glued.legs[0]("x") == glued.legs[1]("y")
(3, True)
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from disjoint_set import DisjointSet

from cat.errors import IllFormed
from cat.finset import FiniteSet, Function
from cat.functor import Functor


@dataclass(frozen=True)
class Colimit:
    """A universal cocone. An element of the apex is the first pair (j, x) of its class."""

    apex: FiniteSet
    legs: Mapping[Any, Function]

    def universal(self, target: FiniteSet, cocone: Mapping[Any, Function]) -> Function:
        """The one function out of the apex through which a cocone factors."""
        table: dict[Any, Any] = {}
        for j, leg in self.legs.items():
            if j not in cocone or (cocone[j].dom, cocone[j].cod) != (leg.dom, target):
                raise IllFormed(f"not a cocone: it has no leg from the set at {j!r} to the target")
            for x in leg.dom:
                if table.setdefault(leg(x), cocone[j](x)) != cocone[j](x):
                    raise IllFormed(f"not a cocone: it tells {(j, x)!r} from {leg(x)!r}")
        return Function(self.apex, target, table)

    def quotient(self, pairs: Iterable[tuple[Any, Any]]) -> "Colimit":
        """Identify the given pairs of elements of the apex."""
        index = {x: n for n, x in enumerate(self.apex)}
        classes = DisjointSet[int]()
        for x, y in pairs:
            classes.union(index[x], index[y])
        first: dict[int, Any] = {}
        table = {x: first.setdefault(classes.find(n), x) for x, n in index.items()}
        projection = Function(self.apex, FiniteSet(first.values()), table)
        return Colimit(projection.cod, {j: leg >> projection for j, leg in self.legs.items()})


def coproduct(sets: Mapping[Any, FiniteSet]) -> Colimit:
    """The disjoint union of a family. That of the empty family is the initial set."""
    apex = FiniteSet((j, x) for j, S in sets.items() for x in S)
    return Colimit(apex, {j: Function(S, apex, {x: (j, x) for x in S}) for j, S in sets.items()})


def coequalizer(f: Function, g: Function) -> Colimit:
    """The quotient of the codomain by f(x) ~ g(x). Its leg has the index 0."""
    if (f.dom, f.cod) != (g.dom, g.cod):
        raise IllFormed("a coequalizer needs two parallel functions")
    return coproduct({0: f.cod}).quotient(((0, f(x)), (0, g(x))) for x in f.dom)


def pushout(f: Function, g: Function) -> Colimit:
    """The pushout of a span. Leg 0 leaves f's codomain, and leg 1 leaves g's."""
    if f.dom != g.dom:
        raise IllFormed("a pushout needs two functions out of one set")
    return coproduct({0: f.cod, 1: g.cod}).quotient(((0, f(x)), (1, g(x))) for x in f.dom)


def colimit(diagram: Functor[Any, Any, FiniteSet, Function]) -> Colimit:
    """The colimit of any finite diagram, with a leg for each object of its shape."""
    J, diagram = diagram.dom, diagram.validated()
    return coproduct({j: diagram.on_objects(j) for j in J.objects()}).quotient(
        ((J.dom(u), x), (J.cod(u), y))
        for u in J.arrows()
        for x, y in diagram.on_arrows(u).table.items()
    )
