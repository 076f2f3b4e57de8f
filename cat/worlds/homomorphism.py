"""Bigraphs with homomorphisms, which may merge nodes and add edges, and their pushouts.

>>> from cat import BiGrph
>>> empty, function, atom = Bigraph.of(0, 0), Bigraph.of(1, 0), Bigraph.of(0, 1)
>>> square = graph_pushout(Homomorphism(empty, function, ()), Homomorphism(empty, atom, ()))
>>> print(square.apex)
{f0, a0}
>>> print(square.check(BiGrph.up_to(2, 2).objects()))
pushout: proved on 42 cases
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import product

from cat.category import Category, CategoryOfMaps
from cat.errors import IllFormed
from cat.finset import FiniteSet, Function
from cat.limits import pushout
from cat.pictures import Drawable
from cat.universal import check_pushout
from cat.verdict import Check
from cat.worlds.bigraph import ATOM, FUN, Bigraph, as_bigraph
from cat.worlds.world import Embedding, Node, World


@dataclass(frozen=True)
class Homomorphism(Drawable):
    """A map of nodes that keeps sorts and true edges."""

    dom: Bigraph
    cod: Bigraph
    image: tuple[Node, ...]

    def __post_init__(self) -> None:
        sorts = [n.sort for n in self.image if n in self.cod.nodes]
        if len(sorts) != len(self.image) or sorts != [n.sort for n in self.dom.nodes]:
            raise IllFormed(f"not a homomorphism: each node needs one of its sort in {self.cod}")
        for f, a in self.dom.links():
            if not self.cod.edge(self(f), self(a)):
                raise IllFormed(f"not a homomorphism: the edge {f}–{a} is lost")

    @staticmethod
    def of(e: Embedding) -> Homomorphism:
        return Homomorphism(as_bigraph(e.dom), as_bigraph(e.cod), e.image)

    def __call__(self, node: Node) -> Node:
        return self.image[self.dom.nodes.index(node)]

    def __rshift__(self, other: Homomorphism) -> Homomorphism:
        if self.cod != other.dom:
            raise IllFormed(f"a map into {self.cod} does not compose with one of {other.dom}")
        return Homomorphism(self.dom, other.cod, tuple(map(other, self.image)))

    @property
    def on_nodes(self) -> Function:
        return Function.of(FiniteSet(self.dom.nodes), FiniteSet(self.cod.nodes), self)


class _Homomorphisms(CategoryOfMaps[Bigraph, Homomorphism]):
    def hom(self, g: Bigraph, h: Bigraph) -> Iterator[Homomorphism]:
        for image in product(*(h.nodes_of(n.sort) for n in g.nodes)):
            to = dict(zip(g.nodes, image, strict=True))
            if all(h.edge(to[f], to[a]) for f, a in g.links()):
                yield Homomorphism(g, h, image)

    def identity(self, g: Bigraph) -> Homomorphism:
        return Homomorphism(g, g, g.nodes)


BiGrphHom: Category[Bigraph, Homomorphism] = _Homomorphisms()


@dataclass(frozen=True)
class GraphPushout(Drawable):
    """The universal square `i >> left == j >> right`."""

    i: Homomorphism
    j: Homomorphism
    left: Homomorphism
    right: Homomorphism

    @property
    def apex(self) -> Bigraph:
        return self.left.cod

    def universal(self, left: Homomorphism, right: Homomorphism) -> Homomorphism:
        """The one homomorphism out of the apex through which another square factors."""
        if self.i >> left != self.j >> right:
            raise IllFormed("not a cocone: the square does not commute")
        to = dict(zip(self.left.image + self.right.image, left.image + right.image, strict=True))
        return Homomorphism(self.apex, left.cod, tuple(to[n] for n in self.apex.nodes))

    def check(self, targets: Iterable[World]) -> Check:
        """The universal property, against every cocone into the given bigraphs."""
        square = self.i, self.j, self.left, self.right
        return check_pushout(BiGrphHom, *square, map(as_bigraph, targets))


def graph_pushout(i: Homomorphism, j: Homomorphism) -> GraphPushout:
    """The pushout of the node sets, with the edges of both sides and no others."""
    nodes = pushout(i.on_nodes, j.on_nodes)
    order = dict.fromkeys([*nodes.legs[1].table.values(), *nodes.legs[0].table.values()])
    fs, atoms = ([c for c in order if c[1].sort == sort] for sort in (FUN, ATOM))
    name = {c: Node(c[1].sort, n) for side in (fs, atoms) for n, c in enumerate(side)}
    sides = [
        (g, {n: name[nodes.legs[s](n)] for n in g.nodes}) for s, g in enumerate((i.cod, j.cod))
    ]
    edges = [(to[f].number, to[a].number) for g, to in sides for f, a in g.links()]
    apex = Bigraph.of(len(fs), len(atoms), edges)
    left, right = (Homomorphism(g, apex, tuple(to.values())) for g, to in sides)
    return GraphPushout(i, j, left, right)
