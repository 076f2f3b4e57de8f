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

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import filterfalse, islice
from typing import TypeVar, cast

from cat.errors import IllFormed
from cat.pictures.drawable import Drawable
from cat.watch import primitive
from cat.worlds.world import Node, World

F = TypeVar("F", bound=Callable[..., object])
Views = Iterable[tuple[World, Node, World]]

MOST_EXTENSIONS = 512
"""A world with more than this has them made afresh, and only as far as they are read."""

_CLEARINGS: list[Callable[[], None]] = []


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
        if len(nodes := self.cod.nodes) == len(self.image):
            return []
        return [*filterfalse({*self.image}.__contains__, nodes)]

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


# A user's world may be slow to restrict and to extend, so its answers are kept.


def remembered(size: int) -> Callable[[F], F]:
    """`lru_cache`, for a function that runs a user's code. It keeps its answers until `forget`."""

    def keeping(f: F) -> F:
        _CLEARINGS.append((cached := lru_cache(size)(f)).cache_clear)
        return cast(F, cached)

    return keeping


def forget() -> None:
    """Between two checks, a user may have changed the code of a world or what it reads."""
    for clear in _CLEARINGS:
        clear()


def restriction(h: World, nodes: tuple[Node, ...]) -> World:
    """This package's worlds are quicker to restrict than to look up, and may be opaque."""
    return h.restrict(nodes) if h.__module__.startswith("cat.") else _restriction(h, nodes)


@remembered(1 << 14)
def _restriction(h: World, nodes: tuple[Node, ...]) -> World:
    return h.restrict(nodes)


@primitive
def extensions_seen_from(g: World, nodes: tuple[Node, ...], sort: str) -> Views:
    """Each extension of g, with its new node, and its restriction to the nodes and the new one."""
    return _few_views(g, nodes, sort) or _views(g.extensions(sort), nodes, sort)


@remembered(256)
def _few_views(g: World, nodes: tuple[Node, ...], sort: str) -> Views:
    worlds = list(islice(g.extensions(sort), MOST_EXTENSIONS + 1))
    return list(_views(worlds, nodes, sort)) if len(worlds) <= MOST_EXTENSIONS else []


def _views(worlds: Iterable[World], nodes: tuple[Node, ...], sort: str) -> Views:
    for h in worlds:
        new = h.nodes_of(sort)[-1]
        yield h, new, h.restrict([*nodes, new])
