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
from itertools import chain

from cat.errors import IllFormed
from cat.pictures.drawable import Drawable
from cat.worlds.embedding import Embedding, extensions_seen_from, restriction
from cat.worlds.world import Node, World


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

    def left_into(self, apex: World) -> Embedding:
        """The left leg, into another amalgam on the same nodes."""
        return Embedding.unchecked(self.left.dom, apex, self.left.image)

    def __str__(self) -> str:
        return f"{self.i.cod} +_{self.i.dom} {self.j.cod} = {self.apex}"


def amalgams(i: Embedding, j: Embedding, *, disjoint: bool = False) -> Iterator[Amalgam]:
    """All amalgams up to isomorphism; if `disjoint`, those in which h and g' share only g."""
    if i.dom != j.dom:
        raise IllFormed(f"not a span: the embeddings leave {i.dom} and {j.dom}")
    h, new = i.cod, i.complement
    parts = [restriction(h, (*i.image, *new[: n + 1])) for n in range(len(new))]

    def grow(apex: World, images: tuple[Node, ...], n: int) -> Iterator[Amalgam]:
        """Place the new nodes of h one at a time: on a node of g′, or in each way as a new one."""
        if n == len(new):
            placed = dict(zip((*i.image, *new), images, strict=True))
            left = Embedding.unchecked(h, apex, tuple(placed[node] for node in h.nodes))
            yield Amalgam(i, j, left, Embedding.inclusion(j.cod, apex))
            return
        sort = new[n].sort
        twins = [] if disjoint else [x for x in j.cod.nodes_of(sort) if x not in images]
        old = ((apex, twin, apex.restrict([*images, twin])) for twin in twins)
        for k, node, part in chain(old, extensions_seen_from(apex, images, sort)):
            if part == parts[n]:
                yield from grow(k, (*images, node), n + 1)

    return grow(j.cod, j.image, 0)
