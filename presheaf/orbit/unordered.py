"""Unordered pairs: the simplest presheaf whose elements have symmetries.

>>> from cat import Names
>>> from presheaf import ATOMS
>>> len(UnorderedPairs(ATOMS).at(Names(3))), len(UnorderedPairs(ATOMS).orbits(Names(0)))
(6, 2)
"""

from dataclasses import dataclass
from typing import Generic

from cat.embedding import Embedding
from cat.world import Node, World
from presheaf.computation import E
from presheaf.orbit import least_labelling
from presheaf.presheaf import Extend, Presheaf, every_extension


@dataclass(frozen=True)
class UnorderedPairs(Presheaf[frozenset[E]], Generic[E]):
    """X × X, up to the swap. An element is a set of one or two elements of X."""

    of: Presheaf[E]

    def at(self, g: World) -> list[frozenset[E]]:
        return list(dict.fromkeys(map(frozenset, (self.of * self.of).at(g))))

    def act(self, e: Embedding, xs: frozenset[E]) -> frozenset[E]:
        return frozenset(self.of.act(e, x) for x in xs)

    def pull(self, e: Embedding, xs: frozenset[E]) -> frozenset[E]:
        return frozenset(self.of.pull(e, x) for x in xs)

    def support(self, h: World, xs: frozenset[E]) -> list[Node]:
        return sorted(node for x in xs for node in self.of.support(h, x))

    def orbits(
        self, g: World, extend: Extend = every_extension
    ) -> list[tuple[World, frozenset[E]]]:
        pairs = (self.of * self.of).orbits(g, extend)
        least = (least_labelling(self, Embedding.inclusion(g, k), frozenset(xs)) for k, xs in pairs)
        return list(dict.fromkeys((e.dom, xs) for e, xs in least))

    def __str__(self) -> str:
        return f"pairs({self.of})"
