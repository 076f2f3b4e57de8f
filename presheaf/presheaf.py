"""Covariant presheaves: functors from a category to sets.

    X.act(identity, x) = x        X.act(f >> g, x) = X.act(g, X.act(f, x))

>>> from cat import Inj, Names
>>> from presheaf import ATOMS, BOOL
>>> len(list((BOOL * ATOMS).at(Names(3)))), all((BOOL * ATOMS).check(Inj.up_to(2)))
(6, True)
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import Generic

from cat.category import A, Category, O, alike
from cat.errors import IllFormed, brief
from cat.finset import E, FiniteSet, FinSet, Function, listed
from cat.functor import Functor
from cat.pictures import Drawable
from cat.verdict import Checks
from cat.worlds.generators import drop
from cat.worlds.world import Embedding, Node, World
from presheaf.board import board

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

        def on_objects(g: O) -> FiniteSet:
            return FiniteSet(listed(self.at(g)))

        def on_arrows(f: A) -> Function:
            ends = on_objects(C.dom(f)), on_objects(C.cod(f))
            return Function.of(*ends, lambda x: self.act(f, x))

        return Functor(C, FinSet, on_objects, on_arrows)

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
        from presheaf.product import Product

        return Product((self, other))

    def __add__(self, other: Presheaf) -> Presheaf:
        from presheaf.coproduct import Coproduct

        return Coproduct((self, other))

    def __pow__(self, other: Presheaf) -> Presheaf:
        from presheaf.exponential import Exponential

        return Exponential(other, self)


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
