"""The finite part of a coslice g/C whose worlds have at most n new nodes.

>>> from cat import Inj, Names
>>> part = Part(Coslice(Inj, Names(1)), Inj.near(Names(1), 3))
>>> len(list(part.arrows())), len(list(part.generating_arrows()))
(24, 6)
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from cat.category import FullSubcategory
from cat.coslice import Coslice, Triangle
from cat.worlds.embedding import Embedding
from cat.worlds.world import Node, World


class Part(FullSubcategory[Embedding, Triangle[Embedding]]):
    """Its objects are the inclusions of g into the given worlds, which are all those of `near`."""

    def __init__(self, coslice: Coslice[World, Embedding], worlds: Iterable[World]) -> None:
        super().__init__(coslice, (Embedding.inclusion(coslice.under, h) for h in worlds))

    def generating_arrows(self) -> Iterator[Triangle[Embedding]]:
        """Each arrow adds last nodes, and then swaps new nodes that are neighbours."""
        for j in self.objects():
            for nodes in _steps(j.dom, j.cod):
                e = Embedding.onto(j.cod, nodes)
                yield Triangle(Embedding.inclusion(j.dom, e.dom), j, e)


def _steps(g: World, h: World) -> Iterator[list[Node]]:
    for sort in h.sorts:
        new = h.nodes_of(sort)[g.size(sort) :]
        for last in new[-1:]:
            yield [node for node in h.nodes if node != last]
        for a, b in pairwise(new):
            yield [{a: b, b: a}.get(node, node) for node in h.nodes]
