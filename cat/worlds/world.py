"""Worlds, their embeddings and their amalgams.

A world is a finite structure on numbered nodes, each node of some sort. A kind of world says how
to restrict to some nodes, and in which ways one node can be added. Embeddings, hom-sets, amalgams
and orbits all follow from those two.

An embedding is an injection of worlds that neither adds nor removes structure.

>>> from cat import Bigraph
>>> h = Bigraph.of(1, 2, edges=[(0, 1)])
>>> print(Embedding.onto(h, [Node("fun", 0), Node("atom", 1)]))
{f0, a0; f0–a0} ↪ {f0, a0, a1; f0–a1} by a0 ↦ a1
>>> Embedding(Bigraph.of(1, 1), h, (Node("fun", 0), Node("atom", 1)))
Traceback (most recent call last):
cat.errors.IllFormed: not an embedding: {f0, a0} is sent onto {f0, a0; f0–a0}

An amalgam completes a span of embeddings to a square.

        g  ──i──>  h
        │          │
        j         left
        v          v
        g' ─right─> apex

The apex extends g', and holds no node that is in neither h nor g'.

>>> empty, function, atom = Bigraph.of(0, 0), Bigraph.of(1, 0), Bigraph.of(0, 1)
>>> for square in amalgams(Embedding.inclusion(empty, atom), Embedding.inclusion(empty, function)):
...     print(square.apex)
{f0, a0}
{f0, a0; f0–a0}
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import chain, filterfalse, islice
from typing import ClassVar, NamedTuple, Self, TypeVar, cast

from cat.errors import IllFormed
from cat.pictures import Drawable
from cat.watch import primitive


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
        return Embedding.unchecked(h if image == h.nodes else h.restrict(image), h, image)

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


# A user's world may be slow to extend, so its answers are kept.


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
    parts = [h.restrict((*i.image, *new[: n + 1])) for n in range(len(new))]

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
