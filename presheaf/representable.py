"""Representable presheaves よ(c) = C(c, -), the Yoneda lemma, and the presheaf of a sort's nodes.

    Nat(よ(c), X) ≅ X(c)

>>> from cat import Inj, Names
>>> from presheaf import ATOMS
>>> point = Representable(Inj, Names(1))
>>> [str(point.element_of(point.map_of(ATOMS, a))) for a in ATOMS.at(Names(1))]
['a0']
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, cast

from cat.category import A, Category, O
from cat.errors import IllFormed
from cat.finset import E
from cat.worlds.world import Embedding, Node, World, amalgams
from presheaf.maps import Map
from presheaf.presheaf import Extend, Presheaf, every_extension


@dataclass(frozen=True)
class Representable(Presheaf[A, O, A], Generic[O, A]):
    category: Category[O, A]
    object: O
    rigid = True

    def __post_init__(self) -> None:
        self.category.require_arrows("a representable presheaf")

    @property
    def schema(self) -> Category | None:
        finite = not isinstance(self.object, World) and self.category.is_finite
        return self.category if finite else None

    def at(self, g: O) -> Iterable[A]:
        return self.category.hom(self.object, g)

    def act(self, f: A, x: A) -> A:
        return self.category.then(x, f)

    def map_of(self, X: Presheaf[E], x: E) -> Map[A, E]:
        """Yoneda, one way: an element of X(c) gives the map よ(c) → X that moves it."""
        return Map(self, X, lambda g, f: X.act(f, x))

    def element_of(self, α: Map[A, E]) -> E:
        """Yoneda, the other way: a map out of よ(c) is known by its value at the identity."""
        return α(self.object, self.category.identity(self.object))

    def support(self, h: World, x: A) -> tuple[Node, ...]:
        return cast(Embedding, x).image

    def pull(self, e: Embedding, x: A) -> A:
        i = cast(Embedding, x)
        return cast(A, Embedding.unchecked(i.dom, e.dom, tuple(map(e.preimage, i.image))))

    def orbits(self, g: World, extend: Extend = every_extension) -> Iterator[tuple[World, A]]:
        span = Embedding.onto(cast(World, self.object), ()), Embedding.onto(g, ())
        return ((square.apex, cast(A, square.left)) for square in amalgams(*span))

    def __str__(self) -> str:
        return f"よ({self.object})"


@dataclass(frozen=True)
class Nodes(Presheaf[Node]):
    """The nodes of one sort: a sum of representables, one for each world of one such node."""

    sort: str
    rigid = True

    def at(self, g: World) -> tuple[Node, ...]:
        try:
            return g.nodes_of(self.sort)
        except (AttributeError, ValueError):
            raise IllFormed(f"{g!r} is no world with nodes of the sort {self.sort}") from None

    def act(self, e: Embedding, x: Node) -> Node:
        return e(x)

    def pull(self, e: Embedding, x: Node) -> Node:
        return e.preimage(x)

    def support(self, h: World, x: Node) -> tuple[Node]:
        return (x,)

    def orbits(self, g: World, extend: Extend = every_extension) -> list[tuple[World, Node]]:
        new = [(k, self.at(k)[-1]) for k in extend(g, self.sort)]
        return [*((g, old) for old in self.at(g)), *new]

    def __str__(self) -> str:
        return self.sort
