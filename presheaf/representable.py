"""Representable presheaves よ(c) = C(c, -), and the Yoneda lemma.

    Nat(よ(c), X) ≅ X(c)

>>> from cat import Inj, Names
>>> from presheaf import ATOMS
>>> point = Representable(Inj, Names(1))
>>> [str(point.element_of(point.map_of(ATOMS, a))) for a in ATOMS.at(Names(1))]
['a0']
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from cat.amalgam import amalgams
from cat.category import Category
from cat.embedding import Embedding
from cat.world import Node, World
from presheaf.maps import Map
from presheaf.presheaf import Extend, Presheaf, every_extension


@dataclass(frozen=True)
class Representable(Presheaf):
    category: Category[Any, Any]
    object: Any
    rigid = True

    def at(self, g: Any) -> Iterable[Any]:
        return self.category.hom(self.object, g)

    def act(self, f: Any, x: Any) -> Any:
        return self.category.then(x, f)

    def map_of(self, X: Presheaf, x: Any) -> Map:
        """Yoneda, one way: an element of X(c) gives the map よ(c) → X that moves it."""
        return Map(self, X, lambda g, f: X.act(f, x))

    def element_of(self, α: Map) -> Any:
        """Yoneda, the other way: a map out of よ(c) is known by its value at the identity."""
        return α(self.object, self.category.identity(self.object))

    def support(self, h: World, x: Embedding) -> tuple[Node, ...]:
        return x.image

    def pull(self, e: Embedding, x: Embedding) -> Embedding:
        return Embedding.unchecked(x.dom, e.dom, tuple(map(e.preimage, x.image)))

    def orbits(self, g: World, extend: Extend = every_extension) -> Iterator[tuple[World, Any]]:
        span = Embedding.onto(self.object, ()), Embedding.onto(g, ())
        return ((square.apex, square.left) for square in amalgams(*span))

    def __str__(self) -> str:
        return f"よ({self.object})"
