"""The category of a signature's finite models. Axioms that give no such category are refused.

>>> Graphs = structures("vertex", "edge(vertex, vertex): symmetric irreflexive")
>>> [Graphs.count(n) for n in range(1, 6)]
[1, 2, 4, 11, 34]
>>> Orders = structures("point", "point < point: irreflexive transitive total")
>>> print(*Orders.of_size(3))
{p0, p1, p2; p1<p0, p2<p0, p2<p1}
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import islice

from more_itertools import ilen, split_into

from cat.errors import IllFormed, LimitExceeded
from cat.symmetry import CycleType, burnside
from cat.text import count
from cat.worlds import Sizes, Worlds
from cat.worlds.entries import (
    Entry,
    HerbrandBase,
    cells,
    completions,
    herbrand_base,
    independent,
    sizes_of,
    small_sizes,
)
from cat.worlds.opaque import opaque
from cat.worlds.signature import Relation, RelationalSignature, applied, parse
from cat.worlds.structure import Structure, as_structure, canonical, glued
from cat.worlds.world import Amalgam, Embedding, Node, World

MAX_NODES = 24
"""In the worlds of a size that is listed or counted."""
MAX_CANDIDATES = 50_000
"""The most worlds that are sorted into isomorphism classes for one size."""
MAX_SPANS = 2_000
"""Tried for each group of relations that share axioms."""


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
            return _count_classes(herbrand_base(self.empty.signature, sizes))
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


def _count_classes(t: HerbrandBase) -> int:
    """The number of isomorphism classes of one size, if the cells are independent.

    A renumbering fixes 2^c worlds, where c is the number of its cycles on the cells.
    """
    related = {node.sort for entry in t.entries for node in entry.nodes}
    moved = [nodes for sort, nodes in t.of_sort.items() if sort in related]
    cell_of, _, free = cells(t)

    def fixed(*types: CycleType) -> int:
        to = {
            node: cycle[n - 1]
            for nodes, lengths in zip(moved, types, strict=True)
            for cycle in split_into(nodes, lengths)
            for n, node in enumerate(cycle)
        }
        places = t.places(t, (to.get(node, node) for node in t.nodes))
        return 1 << _cycles({cell: cell_of[places[cell]] for cell in free})

    return burnside(map(len, moved), fixed)


def _cycles(after: dict[int, int]) -> int:
    count = 0
    while after:
        count, (_, point) = count + 1, after.popitem()
        while point in after:
            point = after.pop(point)
    return count
