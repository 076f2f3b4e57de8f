"""Worlds: finite structures on numbered nodes, each node of some sort.

A kind of world says how to restrict to some nodes, and in which ways one node can be
added. Embeddings, hom-sets, amalgams and orbits all follow from those two.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import cache
from typing import ClassVar, NamedTuple, Self

from cat.pictures.drawable import Drawable


class Node(NamedTuple):
    """The node f0 is `Node("fun", 0)`. Each sort is numbered from 0."""

    sort: str
    number: int

    def __str__(self) -> str:
        return f"{self.sort[0]}{self.number}"


class World(Drawable, ABC):
    """An immutable, hashable structure. Subclass it as a frozen dataclass."""

    sorts: ClassVar[tuple[str, ...]]

    @property
    @abstractmethod
    def sizes(self) -> tuple[int, ...]:
        """How many nodes there are of each sort. A field with a default will do."""

    @abstractmethod
    def restrict(self, nodes: Sequence[Node]) -> Self:
        """The structure on the given nodes, with each sort renumbered in the given order."""

    @abstractmethod
    def extensions(self, sort: str) -> Iterable[Self]:
        """Every way to add one node, numbered last. The one least joined comes first."""

    @abstractmethod
    def links(self) -> Iterable[tuple[Node, ...]]:
        """The tuples of nodes that are related, for printing and drawing."""

    @property
    def nodes(self) -> tuple[Node, ...]:
        """All nodes, sort by sort."""
        return _numbered(self.sorts, self.sizes)

    def size(self, sort: str) -> int:
        return self.sizes[self.sorts.index(sort)]

    def nodes_of(self, sort: str) -> tuple[Node, ...]:
        return _numbered((sort,), (self.size(sort),))

    def beyond(self, g: World) -> tuple[Node, ...]:
        """The nodes h − g, where this world h has g as its first nodes."""
        return _numbered(self.sorts, self.sizes, g.sizes)

    def __str__(self) -> str:
        if not self.nodes:
            return "∅"
        parts = [", ".join(map(str, self.nodes)), ", ".join(map(show_link, self.links()))]
        return "{" + "; ".join(filter(None, parts)) + "}"


def show_link(link: tuple[Node, ...]) -> str:
    if type(link) is not tuple:  # A link of a named relation prints itself.
        return str(link)
    return "–".join(map(str, link)) if len(link) > 1 else f"{link[0]} marked"


@cache
def _numbered(
    sorts: tuple[str, ...], sizes: tuple[int, ...], starts: tuple[int, ...] | None = None
) -> tuple[Node, ...]:
    spans = zip(sorts, starts or [0] * len(sorts), sizes, strict=True)
    return tuple(Node(sort, n) for sort, start, size in spans for n in range(start, size))
