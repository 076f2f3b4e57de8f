"""The finite part of a coslice g/C whose worlds have at most n new nodes.

>>> from cat import Inj, Names
>>> part = BoundedCoslice(Coslice(Inj, Names(1)), Inj.near(Names(1), 3))
>>> len(list(part.arrows())), len(list(part.generating_arrows()))
(24, 6)
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from cat.category import FullSubcategory
from cat.coslice import Coslice, Triangle
from cat.worlds.generators import drop, swap
from cat.worlds.world import Embedding, World


class BoundedCoslice(FullSubcategory[Embedding, Triangle[Embedding]]):
    """Its objects are the inclusions of g into the given worlds, which are all those of `near`."""

    def __init__(self, coslice: Coslice[World, Embedding], worlds: Iterable[World]) -> None:
        super().__init__(coslice, (Embedding.inclusion(coslice.under, h) for h in worlds))

    def generating_arrows(self) -> Iterator[Triangle[Embedding]]:
        """Each arrow adds last nodes, and then swaps new nodes that are neighbours."""
        for j in self.objects():
            g, h = j.dom, j.cod
            for new in (h.nodes_of(sort)[g.size(sort) :] for sort in h.sorts):
                drops = [drop(h, last) for last in new[-1:]]
                for e in drops + [swap(h, m, n) for m, n in pairwise(new)]:
                    yield Triangle(Embedding.inclusion(g, e.dom), j, e)
