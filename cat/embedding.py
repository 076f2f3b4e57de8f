"""Embeddings: injections of worlds that neither add nor remove structure.

>>> from cat import Bigraph
>>> h = Bigraph.of(1, 2, edges=[(0, 1)])
>>> print(Embedding.onto(h, [Node("fun", 0), Node("atom", 1)]))
{f0, a0; f0–a0} ↪ {f0, a0, a1; f0–a1} by a0 ↦ a1
>>> Embedding(Bigraph.of(1, 1), h, (Node("fun", 0), Node("atom", 1)))
Traceback (most recent call last):
cat.errors.IllFormed: not an embedding: {f0, a0} is sent onto {f0, a0; f0–a0}
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from cat.errors import IllFormed
from cat.pictures.drawable import Drawable
from cat.remembered import restriction
from cat.world import Node, World


@dataclass(frozen=True)
class Embedding(Drawable):
    """`image` lists where the nodes of `dom` go, in their order."""

    dom: World
    cod: World
    image: tuple[Node, ...]

    def __post_init__(self) -> None:
        if [n.sort for n in self.image] != [n.sort for n in self.dom.nodes]:
            raise IllFormed(f"not an embedding: each node of {self.dom} needs an image of its sort")
        if len(set(self.image).intersection(self.cod.nodes)) != len(self.image):
            raise IllFormed(f"not an embedding: the images must be distinct nodes of {self.cod}")
        if (part := self.cod.restrict(self.image)) != self.dom:
            raise IllFormed(f"not an embedding: {self.dom} is sent onto {part}")

    @staticmethod
    def unchecked(dom: World, cod: World, image: tuple[Node, ...]) -> Embedding:
        """For constructions that give an embedding by their nature."""
        embedding = object.__new__(Embedding)
        fields = embedding.__dict__
        fields["dom"], fields["cod"], fields["image"] = dom, cod, image
        return embedding

    @staticmethod
    def inclusion(g: World, h: World) -> Embedding:
        """g ↪ h, where h *extends* g: it has g as its first nodes. This is not checked."""
        return Embedding.unchecked(g, h, g.nodes)

    @staticmethod
    def onto(h: World, nodes: Iterable[Node]) -> Embedding:
        """The embedding into h whose image is the given distinct nodes, in their order."""
        image = _sort_by_sort(h.sorts, tuple(nodes))
        return Embedding.unchecked(h if image == h.nodes else restriction(h, image), h, image)

    def __call__(self, node: Node) -> Node:
        return self.image[self.dom.nodes.index(node)]

    def preimage(self, node: Node) -> Node:
        return self.dom.nodes[self.image.index(node)]

    def numbers(self, sort: str) -> list[int]:
        """Where the nodes of one sort go, by number."""
        return [n.number for n in self.image if n.sort == sort]

    @property
    def complement(self) -> list[Node]:
        """The nodes of the codomain outside the image."""
        return [n for n in self.cod.nodes if n not in self.image]

    def __rshift__(self, other: Embedding) -> Embedding:
        if self.cod is not other.dom and self.cod != other.dom:
            raise IllFormed(
                f"an embedding into {self.cod} does not compose with one of {other.dom}"
            )
        return Embedding.unchecked(self.dom, other.cod, tuple(map(other, self.image)))

    def __str__(self) -> str:
        moved = [f"{n} ↦ {m}" for n, m in zip(self.dom.nodes, self.image, strict=True) if n != m]
        return f"{self.dom} ↪ {self.cod}" + (f" by {', '.join(moved)}" if moved else "")


@lru_cache(maxsize=1 << 12)
def _sort_by_sort(sorts: tuple[str, ...], nodes: tuple[Node, ...]) -> tuple[Node, ...]:
    return tuple(n for sort in sorts for n in nodes if n.sort == sort)
