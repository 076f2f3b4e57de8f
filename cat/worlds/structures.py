"""A signature's finite models, and their category. Axioms that give no such category are refused.

>>> g = structures("vertex", "arc(vertex, vertex)", "red(vertex)").world(2, arc=[(1, 0)], red=[1])
>>> print(g, g.restrict(g.nodes[::-1]))
{v0, v1; v1→v0, red(v1)} {v0, v1; v0→v1, red(v0)}
>>> g.holds("arc", *g.nodes)
False

>>> Graphs = structures("vertex", "edge(vertex, vertex): symmetric irreflexive")
>>> [Graphs.count(n) for n in range(1, 6)]
[1, 2, 4, 11, 34]
>>> Orders = structures("point", "point < point: irreflexive transitive total")
>>> print(*Orders.of_size(3))
{p0, p1, p2; p1<p0, p2<p0, p2<p1}
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import compress, islice, product

from more_itertools import ilen, map_reduce

from cat.errors import IllFormed, LimitExceeded
from cat.symmetry import refinements
from cat.text import count
from cat.worlds import Sizes, Worlds
from cat.worlds.entries import (
    Entry,
    HerbrandBase,
    Link,
    cells,
    completions,
    count_classes,
    herbrand_base,
    independent,
    links_of,
    sizes_of,
    small_sizes,
)
from cat.worlds.generators import swap
from cat.worlds.opaque import opaque
from cat.worlds.signature import Relation, RelationalSignature, applied, parse
from cat.worlds.world import Amalgam, Embedding, Node, World

MAX_NODES = 24
"""In the worlds of a size that is listed or counted."""
MAX_CANDIDATES = 50_000
"""The most worlds that are sorted into isomorphism classes for one size."""
MAX_SPANS = 2_000
"""Tried for each group of relations that share axioms."""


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


def structures(*lines: str) -> Structures:
    """The worlds of a signature. Each line declares sorts, a relation, or an axiom."""
    return _structures(parse(*lines))


class Structures(Worlds):
    """`Worlds(self.empty)` is the same category. The methods here save it a search."""

    empty: Structure

    def __init__(self, signature: RelationalSignature) -> None:
        _require_admissible(signature)
        super().__init__(_empty(signature))

    def world(self, /, *sizes: int, **facts: Iterable[int | Sequence[int]]) -> Structure:
        """So many nodes of each sort, with the given entries true, and those that follow."""
        self._validate(sizes)
        t = herbrand_base(self.empty.signature, sizes)
        given = {place: True for name in facts for place in _places(t, name, facts[name])}
        closed = t.clauses.closure(given) or {}
        if not closed:  # Keep the mirror images, so that the axiom blamed is the one at fault.
            _, fixed, free = cells(t)
            closed = fixed | given
            closed |= {n: True for ns in free.values() if given.keys() & ns for n in ns}
        values = tuple(closed.get(n, False) for n in range(len(t.entries)))
        return Structure(t, values).validated()

    def free_amalgam(self, i: Embedding, j: Embedding) -> Amalgam:
        if i.dom is not j.dom and i.dom != j.dom:
            raise IllFormed(f"not a span: the embeddings leave {i.dom} and {j.dom}")
        if (square := glued(i, j)) is None:
            raise _no_amalgam(i, j)
        return square

    def signature(self, g: World) -> Hashable:
        return canonical(as_structure(g))

    def _candidates(self, sizes: Sizes) -> Iterator[World]:
        self._require_listable(sizes)
        if ilen(islice(super()._candidates(sizes), MAX_CANDIDATES + 1)) > MAX_CANDIDATES:
            raise _out_of_reach(sizes, f"there are over {MAX_CANDIDATES:,} to compare")
        return super()._candidates(sizes)

    def count(self, *sizes: int) -> int:
        self._require_listable(sizes)
        if independent(self.empty.signature):
            return count_classes(herbrand_base(self.empty.signature, sizes))
        return super().count(*sizes)

    def opaque_extension(self, g: World, sort: str) -> Structure | None:
        """One opaque value for each new cell, if the cells are independent."""
        if not independent(self.empty.signature):
            return None
        t, known = as_structure(g).grown(sort)
        return Structure(t, next(completions(t, known, lambda n: [opaque(n)])))

    def _require_listable(self, sizes: Sizes) -> None:
        self._validate(sizes)
        if sum(sizes) > MAX_NODES:
            raise _out_of_reach(sizes, f"the limit is {MAX_NODES} nodes")

    def __reduce__(self) -> tuple[Callable[..., Structures], tuple[str, ...]]:
        return structures, self.empty.signature.lines

    def __repr__(self) -> str:
        return repr(self.empty.signature)


_structures = cache(Structures)


def _empty(signature: RelationalSignature) -> Structure:
    return Structure(herbrand_base(signature, sizes_of(signature, ())), ())


def _out_of_reach(sizes: Sizes, reason: str) -> LimitExceeded:
    size = "×".join(map(str, sizes))
    return LimitExceeded(f"the worlds of size {size} are out of reach: {reason}")


def _places(t: HerbrandBase, name: str, facts: Iterable[int | Sequence[int]]) -> Iterator[int]:
    relation = t.signature.relation(name)
    if not isinstance(facts, Iterable):
        raise IllFormed(f"expected a list of the true entries of {name}, but got {facts!r}")
    for fact in facts:
        numbers = tuple(fact) if isinstance(fact, Iterable) else (fact,)
        place = t.index.get(Entry(name, tuple(map(Node, relation.sorts, numbers))))
        if place is None or len(numbers) != len(relation.sorts):
            raise IllFormed(f"{fact!r} is no entry of {applied(*relation)} at the sizes {t.sizes}")
        yield place


def _require_admissible(signature: RelationalSignature) -> None:
    """The axioms must not contradict each other, and every span must have a disjoint amalgam.

    For that it is enough to amalgamate one new node with another, over each world. Small worlds
    are tried here; a span that fails over a larger one is refused when it is met.
    """
    for part in (part for part in signature.parts() if part.axioms):
        for sizes in small_sizes(part, part.width):
            _require_model(part, sizes)
        for relation in part.relations:
            _require_instance(part, relation)
        for i, j in () if independent(part) else islice(_spans(part), MAX_SPANS):
            if glued(i, j) is None:
                raise _no_amalgam(i, j)


def _no_amalgam(i: Embedding, j: Embedding) -> IllFormed:
    return IllFormed(
        f"the axioms leave a span with no disjoint amalgam: no world holds both {i} and {j} "
        "with their new nodes apart"
    )


def _require_model(signature: RelationalSignature, sizes: Sizes) -> None:
    def fails(s: RelationalSignature) -> bool:
        return not _solvable(s, sizes, {})

    if fails(signature):
        nodes = " and ".join(
            f"{count(n, 'node')} of the sort {sort}"
            for sort, n in zip(signature.sorts, sizes, strict=True)
            if n
        )
        raise IllFormed(f"contradictory axioms: no world has {nodes} if {_blame(signature, fails)}")


def _require_instance(signature: RelationalSignature, relation: Relation) -> None:
    def fails(s: RelationalSignature) -> bool:
        return not any(
            _solvable(s, sizes, {place: True})
            for sizes in small_sizes(s, len(relation.sorts))
            for place, entry in enumerate(herbrand_base(s, sizes).entries)
            if entry.relation == relation.name
        )

    if fails(signature):
        reason = _blame(signature, fails)
        raise IllFormed(f"contradictory axioms: {relation.name} can never hold if {reason}")


def _solvable(signature: RelationalSignature, sizes: Sizes, known: dict[int, bool]) -> bool:
    t = herbrand_base(signature, sizes)
    constrained = {place for clause in t.clauses.all for place, _ in clause}
    free = {place: False for place in range(len(t.entries)) if place not in constrained}
    return next(t.clauses.solutions(free | known, sorted(constrained)), None) is not None


def _blame(signature: RelationalSignature, fails: Callable[[RelationalSignature], bool]) -> str:
    """Axioms that fail together, none of which can be spared."""
    for axiom in signature.axioms:
        fewer = replace(signature, axioms=tuple(a for a in signature.axioms if a is not axiom))
        signature = fewer if fails(fewer) else signature
    return " and ".join(dict.fromkeys(f"“{axiom.name}”" for axiom in signature.axioms))


def _spans(signature: RelationalSignature) -> Iterator[tuple[Embedding, Embedding]]:
    """Pairs of one-node extensions of each world narrower than the signature, smallest first."""
    sorts = dict.fromkeys(sort for relation in signature.relations for sort in relation.sorts)
    layer = [_empty(signature)]
    for _ in range(signature.width):
        larger = []
        for g in layer:
            arms = []
            for h in (h for sort in sorts for h in g.extensions(sort)):
                larger.append(h)
                arms.append(Embedding.inclusion(g, h))
                yield from ((arm, arms[-1]) for arm in arms)
        layer = list(dict.fromkeys(map(canonical, larger)))
