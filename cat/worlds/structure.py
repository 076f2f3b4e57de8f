"""Structures: the finite models of a signature, with their canonical forms and free amalgams.

>>> from cat.worlds.structures import structures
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
from itertools import compress, product

from more_itertools import map_reduce

from cat.errors import IllFormed
from cat.symmetry import refinements
from cat.worlds import Sizes
from cat.worlds.entries import (
    Entry,
    HerbrandBase,
    Link,
    cells,
    completions,
    herbrand_base,
    independent,
    links_of,
    sizes_of,
)
from cat.worlds.generators import swap
from cat.worlds.signature import RelationalSignature, applied
from cat.worlds.world import Amalgam, Embedding, Node, World


@dataclass(frozen=True)
class Structure(World):
    """`values` fills the entries of its `table`. Build one with `Structures.world`."""

    table: HerbrandBase
    values: tuple[bool, ...]

    @property
    def signature(self) -> RelationalSignature:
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
        cell_of, fixed, free = cells(t)
        for nodes, value in entries:
            cell = cell_of[self._place(relation, tuple(nodes))]
            if cell in fixed and value != fixed[cell]:
                raise IllFormed(f"the axioms make {t.entries[cell]} {str(fixed[cell]).lower()}")
            for n in free.get(cell, ()):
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

    def grown(self, sort: str) -> tuple[HerbrandBase, dict[int, bool]]:
        """The base with one more node, and this structure's values at their places in it."""
        size = len(self.nodes_of(sort)) + 1
        sizes = tuple(size if s == sort else n for s, n in zip(self.sorts, self.sizes, strict=True))
        larger = herbrand_base(self.signature, sizes)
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
def _restriction(t: HerbrandBase, nodes: tuple[Node, ...]) -> tuple[HerbrandBase, list[int]]:
    if len(set(nodes).intersection(t.nodes)) != len(nodes):
        raise IllFormed(f"{', '.join(map(str, nodes))} are not distinct nodes of the world")
    image = sorted(nodes, key=lambda node: t.signature.sorts.index(node.sort))
    smaller = herbrand_base(t.signature, sizes_of(t.signature, (node.sort for node in nodes)))
    return smaller, smaller.places(t, image)


@lru_cache(maxsize=1 << 15)
def canonical(g: Structure) -> Structure:
    """The same renumbering for all structures isomorphic to g.

    Colours are refined, and if some nodes still share one, each in turn is given one of its own.
    No step reads the numbering, so isomorphic structures reach the same tables. This is the least.
    """
    nodes, points = g.nodes, range(len(g.nodes))
    true = compress(g.table.entries, g.values)
    rows = map_reduce(true, lambda e: e.relation, lambda e: [*map(nodes.index, e.nodes)])
    relations = [rows[name] for name in sorted(rows)]

    def numberings(colours: Sequence[int]) -> Iterator[Structure]:
        *_, colours = refinements(colours, relations)
        classes = map_reduce(points, colours.__getitem__)
        shared = [colour for colour, alike in classes.items() if len(alike) > 1]
        if not shared:
            yield g.restrict([nodes[n] for n in sorted(points, key=colours.__getitem__)])
            return
        tried: list[Node] = []
        for n in classes[min(shared)]:
            if not any(swap(g, nodes[n], other).dom == g for other in tried):
                tried.append(nodes[n])
                yield from numberings([*colours[:n], len(nodes), *colours[n + 1 :]])

    return min(numberings([g.sorts.index(node.sort) for node in nodes]), key=lambda h: h.values)


def glued(i: Embedding, j: Embedding) -> Amalgam | None:
    """The least disjoint amalgam of a span, if it has any.

    The apex takes its entries from the two sides. Those across are solved for, in the order in
    which `amalgams` meets them, so that both find the same least one.
    """
    h, g = as_structure(i.cod), as_structure(j.cod)
    t, left, places, across = _gluing(h.table, g.table, i.image, j.image)
    known = dict(zip(places, h.values + g.values, strict=True))
    values: tuple[bool, ...] | None
    if independent(h.signature):  # No value is read, so they may be opaque.
        fixed = cells(t).fixed
        values = tuple([known.get(n, fixed.get(n, False)) for n in range(len(t.entries))])
    elif (values := next(t.clauses.solutions(known, across), None)) is None:
        return None
    apex = Structure(t, values)
    return Amalgam(i, j, Embedding.unchecked(h, apex, left), Embedding.inclusion(g, apex))


@lru_cache(maxsize=1 << 13)
def _gluing(
    h: HerbrandBase, g: HerbrandBase, in_h: tuple[Node, ...], in_g: tuple[Node, ...]
) -> tuple[HerbrandBase, tuple[Node, ...], list[int], list[int]]:
    """The apex, the left leg, the places of the entries of h and then g′, and those across."""
    rest = [node for node in h.nodes if node not in in_h]
    apex = herbrand_base(
        h.signature, sizes_of(h.signature, (node.sort for node in (*g.nodes, *rest)))
    )
    new = [node for node in apex.nodes if node not in g.nodes]
    placed = dict(zip((*in_h, *rest), (*in_g, *new), strict=True))
    left = tuple(placed[node] for node in h.nodes)
    known = h.places(apex, left) + g.places(apex, g.nodes)

    def when_met(place: int) -> tuple[int, int]:
        return max(new.index(node) for node in apex.entries[place].nodes if node in new), place

    return apex, left, known, sorted(set(apex.index.values()) - set(known), key=when_met)
