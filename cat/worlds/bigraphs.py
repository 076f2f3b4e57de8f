"""BiGrph, the category of total bigraphs and embeddings.

`Worlds(Bigraph.of(0, 0))` is already that category. The methods here give the same
answers without a search, and the tests hold the two equal.

>>> BiGrph.count(3, 3), BiGrph.count(5, 5)
(36, 5624)
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from functools import lru_cache
from itertools import permutations, product
from math import factorial, gcd, prod

from cat.symmetry import burnside
from cat.worlds import Worlds
from cat.worlds.amalgam import Amalgam
from cat.worlds.bigraph import ATOM, FUN, Bigraph, Row, as_bigraph
from cat.worlds.embedding import Embedding
from cat.worlds.opaque import opaque
from cat.worlds.world import Node, World


class _Bigraphs(Worlds):
    def free_amalgam(self, i: Embedding, j: Embedding) -> Amalgam:
        if i.dom is i.cod and i.image == i.cod.nodes:
            return Amalgam(i, j, j, Embedding.inclusion(j.cod, j.cod))
        h, apex = as_bigraph(i.cod), as_bigraph(j.cod)
        placed, new = dict(zip(i.image, j.image, strict=True)), i.complement
        for node in new:
            placed[node] = Node(node.sort, apex.size(node.sort))
            if node.sort == FUN:
                apex = apex.with_function((False,) * apex.atoms)
            else:
                apex = apex.with_atom((False,) * apex.functions)
        fs, atoms = h.nodes_of(FUN), h.nodes_of(ATOM)
        pairs = (
            p for n in new for p in (product([n], atoms) if n.sort == FUN else product(fs, [n]))
        )
        apex = apex.with_edges([((placed[f], placed[a]), h.edge(f, a)) for f, a in pairs])
        left = Embedding.unchecked(h, apex, tuple([placed[n] for n in h.nodes]))
        return Amalgam(i, j, left, Embedding.inclusion(j.cod, apex))

    def signature(self, g: World) -> Hashable:
        return g.sizes, _least_table(as_bigraph(g))

    def automorphisms(self, g: World) -> int:
        """The orders of one side that give the least table, times those of equal lines."""
        tables = Counter(_tables(as_bigraph(g)))
        return tables[min(tables)] * prod(map(factorial, Counter(_lines(as_bigraph(g))).values()))

    def count(self, *sizes: int) -> int:
        """Two cycles, of lengths m and n, part the edges between them into gcd(m, n) cycles."""
        self._validate(sizes)
        return burnside(sizes, lambda ms, ns: 2 ** sum(gcd(m, n) for m in ms for n in ns))

    def opaque_extension(self, g: World, sort: str) -> World:
        g = as_bigraph(g)
        return (
            g.with_atom(opaque(g.functions)) if sort == ATOM else g.with_function(opaque(g.atoms))
        )


BiGrph: Worlds = _Bigraphs(Bigraph.of(0, 0))


def cross_edges(square: Amalgam) -> list[tuple[Node, Node]]:
    """The (function, atom) pairs of a disjoint amalgam that neither side has an edge for."""
    if not (from_h := square.right.complement):
        return []
    from_g = square.left.complement
    return [
        (f, a)
        for fs, atoms in ((from_h, from_g), (from_g, from_h))
        for f, a in product(fs, atoms)
        if (f.sort, a.sort) == (FUN, ATOM)
    ]


@lru_cache(maxsize=1 << 17)
def _least_table(g: Bigraph) -> Hashable:
    return min(_tables(g))


def _tables(g: Bigraph) -> Iterator[tuple[Row, ...]]:
    """The table in each order of the smaller side, with the other side sorted."""
    across = zip(*_lines(g), strict=True)
    return (tuple(sorted(zip(*order, strict=True))) for order in permutations(across))


def _lines(g: Bigraph) -> Sequence[Row]:
    """The edges of each node of the larger side."""
    if g.functions <= g.atoms:
        return g.rows
    return [tuple(row[f] for row in g.rows) for f in range(g.functions)]
