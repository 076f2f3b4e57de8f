"""Bigraphs: memo tables with every entry filled, and partial ones in which some are not.

Left nodes are functions, and right nodes are atoms. An atom's *row* says which functions
are true at it.

>>> g = Bigraph.of(2, 1, edges=[(1, 0)])
>>> print(g)
{f0, f1, a0; f1–a0}
>>> g.row(Node(ATOM, 0))
(False, True)
>>> g.with_atom((True, True))
Bigraph.of(2, 2, edges=[(0, 1), (1, 0), (1, 1)])

BiGrph is the category of total bigraphs and embeddings. `Worlds(Bigraph.of(0, 0))` is already that
category. BiGrph gives the same answers without a search, and the tests hold the two equal.

>>> BiGrph.count(3, 3), BiGrph.count(5, 5)
(36, 5624)
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from itertools import chain, permutations, product
from math import factorial, gcd, prod

from frozendict import frozendict

from cat.errors import IllFormed
from cat.pictures import Drawable
from cat.symmetry import burnside
from cat.watch import look
from cat.worlds import Worlds
from cat.worlds.opaque import EDGE, Opaque, opaque
from cat.worlds.world import Amalgam, Embedding, Node, World

FUN, ATOM = "fun", "atom"

Row = tuple[bool, ...]


def all_rows(length: int) -> Iterator[Row]:
    """The set 2^length, starting from all false."""
    return product((False, True), repeat=length)


@dataclass(frozen=True)
class Bigraph(World):
    """`rows[a][f]` is the edge between function f and atom a. Build one with `of`."""

    __slots__ = ("_hashed",)
    functions: int
    rows: tuple[Row, ...]
    sorts = (FUN, ATOM)

    @staticmethod
    def of(functions: int, atoms: int, edges: Iterable[tuple[int, int]] = ()) -> Bigraph:
        """The bigraph whose true edges are the given (function, atom) numbers."""
        if min(functions, atoms) < 0:
            raise IllFormed(f"a bigraph cannot have {functions} functions and {atoms} atoms")
        true = set(edges)
        for f, a in sorted(true):
            if f not in range(functions) or a not in range(atoms):
                raise IllFormed(f"the edge {(f, a)} lies outside a {functions}×{atoms} bigraph")
        rows = (tuple((f, a) in true for f in range(functions)) for a in range(atoms))
        return Bigraph(functions, tuple(rows))

    @property
    def atoms(self) -> int:
        return len(self.rows)

    @property
    def sizes(self) -> tuple[int, int]:
        return self.functions, len(self.rows)

    @property
    def nodes(self) -> tuple[Node, ...]:
        return _nodes(self.functions, len(self.rows))

    def edge(self, f: Node, a: Node) -> bool:
        return self.rows[a.number][f.number]

    def row(self, a: Node) -> Row:
        return self.rows[a.number]

    def with_atom(self, row: Row) -> Bigraph:
        """g +_e •: one more atom, joined to the functions as the row says."""
        if len(row) != self.functions:
            raise IllFormed(f"a new atom needs {self.functions} edges, not {len(row)}")
        return Bigraph(self.functions, (*self.rows, row))

    def with_function(self, edges: Row) -> Bigraph:
        """g +_e ∘: one more function, with the given value at each atom."""
        if len(edges) != self.atoms:
            raise IllFormed(f"a new function needs {self.atoms} edges, not {len(edges)}")
        rows = ((*row, edge) for row, edge in zip(self.rows, edges, strict=True))
        return Bigraph(self.functions + 1, tuple(rows))

    def with_edges(self, edges: Iterable[tuple[tuple[Node, Node], bool]]) -> Bigraph:
        """The same nodes, with some (function, atom) entries overwritten."""
        rows, edges = list(self.rows), list(edges)
        for (f, a), edge in edges:
            rows[a.number] = (*rows[a.number][: f.number], edge, *rows[a.number][f.number + 1 :])
        return Bigraph(self.functions, tuple(rows)) if edges else self

    def restrict(self, nodes: Sequence[Node]) -> Bigraph:
        fs = [number for sort, number in nodes if sort == FUN]
        rows = [self.rows[number] for sort, number in nodes if sort == ATOM]
        if fs == list(range(self.functions)):
            return Bigraph(len(fs), tuple(rows))
        return Bigraph(len(fs), tuple([tuple([row[f] for f in fs]) for row in rows]))

    def extensions(self, sort: str) -> Iterator[Bigraph]:
        if sort == ATOM:
            return map(self.with_atom, all_rows(self.functions))
        return map(self.with_function, all_rows(self.atoms))

    def links(self) -> list[tuple[Node, Node]]:
        pairs = product(self.nodes_of(FUN), self.nodes_of(ATOM))
        return [(f, a) for f, a in pairs if self.edge(f, a)]

    def __hash__(self) -> int:
        """Worked out once. Each use of it is one look, if any edge is opaque."""
        if not (known := getattr(self, "_hashed", None)):
            opaque = Opaque in map(type, edges := (*chain(*self.rows),))
            known = hash((self.sizes, (*map(id, edges),) if opaque else edges)), opaque
            object.__setattr__(self, "_hashed", known)
        if known[1]:
            look(EDGE)
        return known[0]

    def __getstate__(self) -> dict[str, object]:
        return vars(self)

    def __repr__(self) -> str:
        edges = [(f.number, a.number) for f, a in self.links()]
        return f"Bigraph.of({self.functions}, {self.atoms}{f', edges={edges}' if edges else ''})"


@cache
def _nodes(functions: int, atoms: int) -> tuple[Node, ...]:
    return (*(Node(FUN, n) for n in range(functions)), *(Node(ATOM, n) for n in range(atoms)))


def as_bigraph(world: World) -> Bigraph:
    """A world that must be a bigraph."""
    if not isinstance(world, Bigraph):
        raise IllFormed(f"expected a bigraph, but got {world!r}")
    return world


@dataclass(frozen=True)
class PartialBigraph(Drawable):
    """`edges` holds the defined entries, by (function, atom). The others are ⊥.

    >>> table, f = PartialBigraph().add(FUN)
    >>> table, a = table.add(ATOM)
    >>> print(table, table.define(f, a, True))
    {f0, a0} {f0, a0; f0 @ a0 = true}
    """

    functions: int = 0
    atoms: int = 0
    edges: Mapping[tuple[Node, Node], bool] = field(default_factory=frozendict)

    @property
    def nodes(self) -> list[Node]:
        return self.nodes_of(FUN) + self.nodes_of(ATOM)

    def nodes_of(self, sort: str) -> list[Node]:
        return [Node(sort, n) for n in range(self.functions if sort == FUN else self.atoms)]

    def add(self, sort: str) -> tuple[PartialBigraph, Node]:
        """One more node, with all its edges undefined."""
        if sort == FUN:
            return replace(self, functions=self.functions + 1), Node(FUN, self.functions)
        return replace(self, atoms=self.atoms + 1), Node(ATOM, self.atoms)

    def define(self, f: Node, a: Node, edge: bool) -> PartialBigraph:
        return replace(self, edges=frozendict(self.edges).set((f, a), edge))

    def __str__(self) -> str:
        edges = (f"{f} @ {a} = {str(edge).lower()}" for (f, a), edge in self.edges.items())
        parts = [", ".join(map(str, self.nodes)), ", ".join(edges)]
        return "{" + "; ".join(filter(None, parts)) + "}" if self.nodes else "∅"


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
