"""Maps of presheaves: natural transformations.

Y.act(f, α(g, x)) = α(h, X.act(f, x))    for f: g → h
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

from cat.category import Category, O
from cat.errors import IllFormed, brief
from cat.finset import E, F, FiniteSet, Function, listed
from cat.pictures import Drawable
from cat.presentation import exactly
from cat.verdict import Check, Checks, exhaust
from presheaf.board import components
from presheaf.presheaf import Presheaf, given_or, shared_schema

K = TypeVar("K", bound=Hashable)


@dataclass(frozen=True, eq=False)
class Map(Drawable, Generic[E, F, O]):
    """A function `component(g, -)`: X(g) → Y(g) for each object g.

    On a schema, two are equal if they agree everywhere, and it is the default for a category C.
    """

    _drawn_by = "presheaf.finite.drawing"

    dom: Presheaf[E, O]
    cod: Presheaf[F, O]
    component: Callable[[O, E], F]

    @staticmethod
    def identity(X: Presheaf) -> Map:
        return Map(X, X, lambda g, x: x)

    @staticmethod
    def of(X: Presheaf, Y: Presheaf, functions: Mapping[K, object]) -> Map:
        """A map on a schema, by a dict, a list or a callable for each object. It is checked."""
        C = given_or(None, shared_schema([X, Y]))
        at = {
            c: Function.read(*_sets(X, Y, c), rule, c)
            for c, rule in exactly(C.objects(), functions, "object").items()
        }
        α: Map = Map(X, Y, lambda c, x: at[c](x))
        α.validate(C)
        return α

    @property
    def schema(self) -> Category | None:
        return shared_schema([self.dom, self.cod])

    def at(self, g: O) -> Function[E, F]:
        """The component, as a table."""
        return Function.of(*_sets(self.dom, self.cod, g), lambda x: self(g, x))

    def __call__(self, g: O, x: E) -> F:
        return self.component(g, x)

    def __rshift__(self, other: Map) -> Map:
        if self.cod != other.dom:
            raise IllFormed(
                f"a map into {brief(self.cod)} does not compose with one out of {brief(other.dom)}"
            )
        return Map(self.dom, other.cod, lambda g, x: other(g, self(g, x)))

    def _graph(self) -> dict[tuple[O, E], F]:
        objects = given_or(None, self.schema).objects()
        return {(g, x): self(g, x) for g in objects for x in listed(self.dom.at(g))}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Map) or (self.dom, self.cod) != (other.dom, other.cod):
            return False
        return self.component == other.component or (
            self.schema is not None and self._graph() == other._graph()
        )

    def __hash__(self) -> int:
        if self.schema is None:
            return hash((self.dom, self.cod, self.component))
        return hash(frozenset(self._graph().items()))

    @property
    def is_monic(self) -> bool:
        graph = self._graph()
        return len({(g, y) for (g, _), y in graph.items()}) == len(graph)

    @property
    def is_epic(self) -> bool:
        image = {(g, y) for (g, _), y in self._graph().items()}
        objects = given_or(None, self.schema).objects()
        return all((g, y) in image for g in objects for y in self.cod.at(g))

    def inverse(self) -> Map:
        if not (self.is_monic and self.is_epic):
            raise IllFormed("the map has no inverse: some component is not a bijection")
        back = {(g, y): x for (g, x), y in self._graph().items()}
        return Map(self.cod, self.dom, lambda g, y: back[g, y])

    def fault(self, C: Category) -> str | None:
        """Why this is no map, if it is none. Between presheaves, the generators decide that."""
        X, Y = self.dom, self.cod
        for g in C.objects():
            for x in listed(X.at(g)):
                if not Y.contains(g, self(g, x)):
                    return f"{brief(x)}, at {brief(g)}, is sent outside the codomain"
        for f in C.generating_arrows():
            g, h = C.dom(f), C.cod(f)
            for x in X.at(g):
                if Y.act(f, self(g, x)) != self(h, X.act(f, x)):
                    return f"the square of {brief(f)} fails at {brief(x)}"
        return None

    def validate(self, C: Category) -> None:
        if fault := self.fault(C):
            raise IllFormed(f"not a map of presheaves: {fault}")

    def __str__(self) -> str:
        X: Presheaf = self.dom
        return repr(self) if self.schema is None else components(self.schema, X, self)

    def _repr_svg_(self) -> str | None:
        return None if self.schema is None else self.svg()

    def check(self, C: Category | None = None) -> Check:
        """Naturality, at every element and every arrow; or if those are not listed, generator."""
        X, Y, C = self.dom, self.cod, given_or(C, self.schema)

        def commutes(f: object, x: E) -> bool:
            y = self(C.dom(f), x)
            return Y.contains(C.dom(f), y) and Y.act(f, y) == self(C.cod(f), X.act(f, x))

        cases = (((f, x), commutes(f, x)) for f in C.deciding_arrows() for x in X.at(C.dom(f)))
        return exhaust("naturality", cases)

    def agrees(self, other: Map, C: Category | None = None) -> Check:
        """Equality with a parallel map, at every object of a finite category."""
        C = given_or(C, self.schema)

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

    def check(self, C: Category | None = None) -> Checks:
        """Naturality of both maps, and both round trips."""
        there, back, C = self.forward, self.backward, given_or(C, self.forward.schema)
        naturality = there.check(C)
        if not naturality.refuted and (backward := back.check(C)).refuted:
            naturality = backward
        trips = (_round_trip(there, back, C), _round_trip(back, there, C))
        return Checks([naturality, *trips])


def _sets(X: Presheaf[E], Y: Presheaf[F], g: object) -> tuple[FiniteSet[E], FiniteSet[F]]:
    return FiniteSet(listed(X.at(g))), FiniteSet(listed(Y.at(g)))


def _round_trip(α: Map, β: Map, C: Category) -> Check:
    if α.cod != β.dom:
        return exhaust("equality", [("maps whose ends do not meet", False)])

    def returns(g: object, x: object) -> bool:
        y = α(g, x)
        return β.dom.contains(g, y) and β(g, y) == x

    return exhaust("equality", (((g, x), returns(g, x)) for g in C.objects() for x in α.dom.at(g)))
