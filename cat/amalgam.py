"""Amalgams: the ways to complete a span of embeddings to a square.

        g  ──i──>  h
        │          │
        j         left
        v          v
        g' ─right─> apex

The apex extends g', and holds no node that is in neither h nor g'.

>>> from cat import Bigraph, Embedding
>>> empty, function, atom = Bigraph.of(0, 0), Bigraph.of(1, 0), Bigraph.of(0, 1)
>>> for square in amalgams(Embedding.inclusion(empty, atom), Embedding.inclusion(empty, function)):
...     print(square.apex)
{f0, a0}
{f0, a0; f0–a0}
"""

from collections.abc import Iterator
from dataclasses import dataclass

from cat.embedding import Embedding
from cat.errors import IllFormed
from cat.pictures.drawable import Drawable
from cat.world import Node, World


@dataclass(frozen=True)
class Amalgam(Drawable):
    """A commuting square: `i >> left == j >> right`."""

    i: Embedding
    j: Embedding
    left: Embedding
    right: Embedding

    @property
    def apex(self) -> World:
        return self.left.cod

    def __str__(self) -> str:
        return f"{self.i.cod} +_{self.i.dom} {self.j.cod} = {self.apex}"


def amalgams(i: Embedding, j: Embedding, *, disjoint: bool = False) -> Iterator[Amalgam]:
    """All amalgams up to isomorphism; if `disjoint`, those in which h and g' share only g."""
    if i.dom != j.dom:
        raise IllFormed(f"not a span: the embeddings leave {i.dom} and {j.dom}")
    h = i.cod

    def grow(apex: World, placed: dict[Node, Node], rest: list[Node]) -> Iterator[Amalgam]:
        if h.restrict(list(placed)) != apex.restrict(list(placed.values())):
            return
        if not rest:
            left = Embedding.unchecked(h, apex, tuple(placed[n] for n in h.nodes))
            yield Amalgam(i, j, left, Embedding.inclusion(j.cod, apex))
            return
        node = rest[0]
        for twin in () if disjoint else j.cod.nodes_of(node.sort):
            if twin not in placed.values():
                yield from grow(apex, placed | {node: twin}, rest[1:])
        for larger in apex.extensions(node.sort):
            yield from grow(larger, placed | {node: larger.nodes_of(node.sort)[-1]}, rest[1:])

    return grow(j.cod, dict(zip(i.image, j.image, strict=True)), i.complement)
