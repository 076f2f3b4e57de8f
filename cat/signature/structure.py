"""Structures: the finite models of a signature, as worlds.

>>> from cat.signature.structures import structures
>>> g = structures("vertex", "arc(vertex, vertex)", "red(vertex)").world(2, arc=[(1, 0)], red=[1])
>>> print(g, g.restrict(g.nodes[::-1]))
{v0, v1; v1→v0, red(v1)} {v0, v1; v0→v1, red(v0)}
>>> g.holds("arc", *g.nodes)
False
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

from cat.errors import IllFormed
from cat.signature.cells import cells, completions, independent, members
from cat.signature.links import Link, links_of
from cat.signature.syntax import Signature, applied
from cat.signature.table import Entry, Table, sizes_of, table
from cat.world import Node, World
from cat.worlds import Sizes


@dataclass(frozen=True)
class Structure(World):
    """`values` fills the entries of its `table`. Build one with `Structures.world`."""

    table: Table
    values: tuple[bool, ...]

    @property
    def signature(self) -> Signature:
        return self.table.signature

    @property
    def sizes(self) -> Sizes:
        return self.table.sizes

    @property
    def sorts(self) -> tuple[str, ...]:  # type: ignore[override]
        return self.table.signature.sorts

    @property
    def nodes(self) -> tuple[Node, ...]:
        return self.table.nodes

    def nodes_of(self, sort: str) -> tuple[Node, ...]:
        if (nodes := self.table.of_sort.get(sort)) is None:
            raise IllFormed(f"there is no sort {sort!r}; the signature has {', '.join(self.sorts)}")
        return nodes

    def beyond(self, g: World) -> tuple[Node, ...]:
        spans = zip(self.table.of_sort.values(), g.sizes, strict=True)
        return tuple([node for nodes, old in spans for node in nodes[old:]])

    def holds(self, relation: str, *nodes: Node) -> bool:
        return self.values[self._place(relation, nodes)]

    def with_entries(
        self, relation: str, entries: Iterable[tuple[Sequence[Node], bool]]
    ) -> Structure:
        """The same nodes, with some entries overwritten, and with them their mirror images."""
        t, values = self.table, list(self.values)
        cell_of, equal = cells(t), members(t)
        for nodes, value in entries:
            cell = cell_of[place := self._place(relation, tuple(nodes))]
            if isinstance(cell, bool) and value != cell:
                raise IllFormed(f"the axioms make {t.entries[place]} {str(cell).lower()}")
            for n in () if isinstance(cell, bool) else equal[cell]:
                values[n] = value
        changed = Structure(t, tuple(values))
        return changed if independent(self.signature) else changed.validated()

    def validated(self) -> Structure:
        """This structure, if it meets the axioms."""
        for axiom in self.signature.axioms:
            for clause, nodes in self.table.instances(axiom):
                if not any(self.values[n] == value for n, value in clause):
                    where = ", ".join(map(str, dict.fromkeys(nodes)))
                    raise IllFormed(f"the axiom “{axiom.name}” fails at {where}")
        return self

    def restrict(self, nodes: Sequence[Node]) -> Structure:
        values, (smaller, places) = self.values, _restriction(self.table, tuple(nodes))
        return Structure(smaller, tuple([values[n] for n in places]))

    def extensions(self, sort: str) -> Iterator[Structure]:
        larger, known = self.grown(sort)
        if independent(self.signature):
            tables = completions(larger, known, lambda n: product((False, True), repeat=n))
        else:
            tables = larger.clauses.solutions(known, range(len(larger.entries)))
        return (Structure(larger, values) for values in tables)

    def grown(self, sort: str) -> tuple[Table, dict[int, bool]]:
        """The table with one more node, and this structure's values at their places in it."""
        size = len(self.nodes_of(sort)) + 1
        sizes = tuple(size if s == sort else n for s, n in zip(self.sorts, self.sizes, strict=True))
        larger = table(self.signature, sizes)
        return larger, dict(zip(_restriction(larger, self.nodes)[1], self.values, strict=True))

    def links(self) -> list[Link]:
        return [link for place, link in links_of(self.table) if self.values[place]]

    def _place(self, relation: str, nodes: tuple[Node, ...]) -> int:
        if (place := self.table.index.get(Entry(relation, nodes))) is None:
            declared = applied(*self.signature.relation(relation))
            raise IllFormed(f"{applied(relation, nodes)} is no entry of {declared} in {self}")
        return place

    def __hash__(self) -> int:
        return hash((self.table.sizes, self.values))

    def __repr__(self) -> str:
        facts: dict[str, list[object]] = {}
        for link in self.links():
            numbers = tuple(node.number for node in link)
            facts.setdefault(link.relation, []).append(numbers if len(link) > 1 else numbers[0])
        named = [f"{r}={xs}" if r.isidentifier() else f"**{ {r: xs} }" for r, xs in facts.items()]
        return f"{self.signature!r}.world({', '.join([*map(str, self.sizes), *named])})"


def as_structure(world: World) -> Structure:
    """A world that must be a structure."""
    if not isinstance(world, Structure):
        raise IllFormed(f"expected a world from a signature, but got {world!r}")
    return world


@lru_cache(maxsize=1 << 15)
def _restriction(t: Table, nodes: tuple[Node, ...]) -> tuple[Table, list[int]]:
    if len(set(nodes).intersection(t.nodes)) != len(nodes):
        raise IllFormed(f"{', '.join(map(str, nodes))} are not distinct nodes of the world")
    image = sorted(nodes, key=lambda node: t.signature.sorts.index(node.sort))
    smaller = table(t.signature, sizes_of(t.signature, (node.sort for node in nodes)))
    return smaller, smaller.places(t, image)
