"""Covariant presheaves: functors from a category to sets.

    X.act(identity, x) = x        X.act(f >> g, x) = X.act(g, X.act(f, x))

>>> from cat import Inj, Names
>>> from presheaf import ATOMS, BOOL
>>> len(list((BOOL * ATOMS).at(Names(3)))), all((BOOL * ATOMS).check(Inj.up_to(2)))
(6, True)

A map α: X → Y of presheaves is a natural transformation.

    Y.act(f, α(g, x)) = α(h, X.act(f, x))    for f: g → h
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

from cat.category import A, Category, O, alike
from cat.errors import IllFormed, brief
from cat.finset import E, F, FiniteSet, FinSet, Function, listed
from cat.functor import Functor
from cat.pictures import Drawable
from cat.presentation import exactly
from cat.verdict import Check, Checks, exhaust
from cat.worlds.generators import drop
from cat.worlds.world import Embedding, Node, World
from presheaf.board import board, components

Extend = Callable[[World, str], Iterable[World]]
ELEMENTS_PER_STATE = 16
"""So many elements of a presheaf take about the room of one state."""


def every_extension(g: World, sort: str) -> Iterable[World]:
    return g.extensions(sort)


class Presheaf(Drawable, ABC, Generic[E, O, A]):
    """`at` and `act` define a presheaf on any category. From `rigid` on, all is for worlds.

    `Presheaf[E, O, A]` has elements of type E, over objects O and arrows A. Each may be left out.
    """

    _drawn_by = "presheaf.finite.drawing"

    @abstractmethod
    def at(self, g: O, /) -> Iterable[E]:
        """The set X(g)."""

    @abstractmethod
    def act(self, f: A, x: E, /) -> E:
        """X(f)(x)."""

    def contains(self, g: O, x: E, /) -> bool:
        return x in self.at(g)

    @property
    def schema(self) -> Category | None:
        """The finite category that it lies on, if it is tied to one."""
        return None

    def functor(self, category: Category[O, A] | None = None) -> Functor[O, A, FiniteSet, Function]:
        C = given_or(category, self.schema)

        def on_arrows(f: A) -> Function:
            ends = set_at(self, C.dom(f)), set_at(self, C.cod(f))
            return Function.of(*ends, lambda x: self.act(f, x))

        return Functor(C, FinSet, lambda g: set_at(self, g), on_arrows)

    def check(self, category: Category[O, A] | None = None) -> Checks:
        """Functoriality, on a finite category: by default, on its schema."""
        return self.functor(category).check()

    def __str__(self) -> str:
        X: Presheaf = self
        return repr(X) if X.schema is None else board(X.schema, X)

    def _repr_svg_(self) -> str | None:
        return None if self.schema is None else self.svg()

    @property
    def rigid(self) -> bool:
        """Whether `support` lists nodes in an order that commutes with embeddings.

        Then no element has a symmetry, and X is a coproduct of representables.
        """
        return False

    def pull(self: Presheaf[E], e: Embedding, x: E, /) -> E:
        """The y with X(e)(y) = x. If there is none, raise ValueError."""
        for y in self.at(e.dom):
            if self.act(e, y) == x:
                return y
        raise IllFormed("the element does not come from the smaller world")

    def needs(self, h: World, x: E, node: Node, /) -> bool:
        """Whether x fails to come from h without the node."""
        try:
            self.pull(drop(h, node), x)
        except ValueError:
            return True
        return False

    def support(self, h: World, x: E, /) -> Iterable[Node]:
        """The nodes that x needs. They may repeat."""
        return (node for node in h.nodes if self.needs(h, x, node))

    def orbits(self, g: World, extend: Extend = every_extension, /) -> Iterable[tuple[World, E]]:
        """The orbits of よ(g) × X, each as the least extension k of g and an x in X(k)."""
        raise IllFormed(f"{self} is not given as a finite coproduct of representables")

    def __mul__(self, other: Presheaf) -> Presheaf:
        from presheaf.constructions import Product

        return Product((self, other))

    def __add__(self, other: Presheaf) -> Presheaf:
        from presheaf.constructions import Coproduct

        return Coproduct((self, other))

    def __pow__(self, other: Presheaf) -> Presheaf:
        from presheaf.exponential import Exponential

        return Exponential(other, self)


def set_at(X: Presheaf[E, O, A], g: O) -> FiniteSet[E]:
    return S if isinstance(S := X.at(g), FiniteSet) else FiniteSet(listed(S))


def shared_schema(presheaves: Iterable[Presheaf]) -> Category | None:
    """The schema of those that have one. If they differ, raise."""
    found = None
    for X in presheaves:
        C = X.schema if isinstance(X, Presheaf) else None
        if found is not None and not isinstance(X, Presheaf):
            raise IllFormed(f"expected a presheaf, not {brief(X)}")
        if found is None:
            found = C
        elif C is not None and not alike(found, C):
            raise IllFormed(
                f"these presheaves lie on two categories: {brief(found)} and {brief(C)}"
            )
    return found


def given_or(category: Category[O, A] | None, schema: Category | None) -> Category[O, A]:
    if (C := schema if category is None else category) is None:
        raise IllFormed("this presheaf has no schema, so a finite category must be given")
    return C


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
            c: Function.read(set_at(X, c), set_at(Y, c), rule, c)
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
        return Function.of(set_at(self.dom, g), set_at(self.cod, g), lambda x: self(g, x))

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


def _round_trip(α: Map, β: Map, C: Category) -> Check:
    if α.cod != β.dom:
        return exhaust("equality", [("maps whose ends do not meet", False)])

    def returns(g: object, x: object) -> bool:
        y = α(g, x)
        return β.dom.contains(g, y) and β(g, y) == x

    return exhaust("equality", (((g, x), returns(g, x)) for g in C.objects() for x in α.dom.at(g)))
