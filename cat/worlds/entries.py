"""The entries of a structure of given sizes, the axioms as clauses on them, and what those fix.

The entries are the Herbrand base: each relation, at each tuple of nodes.

>>> from cat.worlds.signature import parse
>>> orders = parse("point", "point < point: transitive")
>>> [str(entry) for entry in herbrand_base(orders, (2,)).entries]
['p0<p0', 'p0<p1', 'p1<p0', 'p1<p1']

Entries that the axioms make equal form a *cell*. An edge of a graph is one cell with two entries,
and a loop is fixed. If the axioms say no more than that, the cells are *independent*: every choice
of their values is a world. Otherwise the worlds are found by solving the clauses.

>>> graphs = parse("vertex", "edge(vertex, vertex): symmetric irreflexive")
>>> cells(herbrand_base(graphs, (2,)))
Partition(cell_of=(0, 1, 1, 3), fixed={0: False, 3: False}, free={1: [1, 2]})
>>> independent(graphs), independent(orders)
(True, False)
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import combinations_with_replacement, product
from math import prod
from typing import NamedTuple

from more_itertools import split_into

from cat.errors import LimitExceeded
from cat.symmetry import CycleType, burnside
from cat.worlds import Sizes
from cat.worlds.signature import EQUALS, Axiom, Relation, RelationalSignature, applied
from cat.worlds.world import Node

Literal = tuple[int, bool]
Clause = tuple[Literal, ...]
"""It holds if one of its places has the value beside it."""

MAX_TUPLES = 500_000
"""The most entries of one world, and the most instances of its axioms."""


class Clauses:
    """A conjunction of clauses, solved by unit propagation and backtracking.

    >>> exactly_one = Clauses([((0, True), (1, True)), ((0, False), (1, False))])
    >>> list(exactly_one.solutions({}, [0, 1]))
    [(False, True), (True, False)]
    """

    def __init__(self, clauses: Iterable[Clause]) -> None:
        self.all = tuple(dict.fromkeys(clauses))
        self._hurt_by = defaultdict[Literal, list[Clause]](list)
        for clause in self.all:
            for place, value in clause:
                self._hurt_by[place, not value].append(clause)

    def closure(self, known: Mapping[int, bool]) -> dict[int, bool] | None:
        """The known values and those that unit propagation adds; None at a contradiction."""
        return self._propagate(dict(known), list(self.all))

    def assuming(
        self, closed: Mapping[int, bool], place: int, value: bool
    ) -> dict[int, bool] | None:
        """The closure, after one more value."""
        return self._propagate({**closed, place: value}, list(self._hurt_by[place, value]))

    def solutions(
        self, known: Mapping[int, bool], order: Sequence[int]
    ) -> Iterator[tuple[bool, ...]]:
        """Every completion, trying false first. `order` lists all the places not known."""
        stack = [(self.closure(known), 0)]
        while stack:
            values, n = stack.pop()
            if values is None:
                continue
            while n < len(order) and order[n] in values:
                n += 1
            if n == len(order):
                yield tuple([values[place] for place in range(len(values))])
            else:
                stack += [(self.assuming(values, order[n], value), n) for value in (True, False)]

    def _propagate(self, values: dict[int, bool], pending: list[Clause]) -> dict[int, bool] | None:
        while pending:
            possible = [(n, value) for n, value in pending.pop() if values.get(n, value) == value]
            if not possible:
                return None
            if len(possible) == 1 and (place := possible[0][0]) not in values:
                values[place] = possible[0][1]
                pending += self._hurt_by[possible[0]]
        return values


class Entry(NamedTuple):
    """A place in a relation's table."""

    relation: str
    nodes: tuple[Node, ...]

    def __str__(self) -> str:
        return applied(self.relation, self.nodes)


class _NodeInFull(Node):
    """A node that prints its whole sort, as another sort has the same initial."""

    __slots__ = ()

    def __str__(self) -> str:
        return f"{self.sort}{'_' * (not self.sort[-1].isalpha())}{self.number}"

    def __repr__(self) -> str:
        return repr(Node(*self))


class HerbrandBase:
    """What all structures of one size share. Entries go by relation, then by their nodes."""

    def __init__(self, signature: RelationalSignature, sizes: Sizes) -> None:
        self.signature, self.sizes = signature, sizes
        self._require_few(
            "entries", [*(r.sorts for r in signature.relations), *zip(signature.sorts)]
        )
        initials = [sort[0] for sort in signature.sorts]
        self.of_sort = {
            sort: tuple(
                (_NodeInFull if initials.count(sort[0]) > 1 else Node)(sort, n) for n in range(k)
            )
            for sort, k in zip(signature.sorts, sizes, strict=True)
        }
        self.nodes = tuple(node for nodes in self.of_sort.values() for node in nodes)
        self.entries = tuple(
            Entry(r.name, nodes) for r in signature.relations for nodes in self._tuples(r.sorts)
        )
        self.index = {entry: n for n, entry in enumerate(self.entries)}

    @cached_property
    def clauses(self) -> Clauses:
        axioms = self.signature.axioms
        self._require_few("instances of axioms", (dict(a.variables).values() for a in axioms))
        return Clauses(clause for axiom in axioms for clause, _ in self.instances(axiom))

    def instances(self, axiom: Axiom) -> Iterator[tuple[Clause, tuple[Node, ...]]]:
        """The axiom at each choice of nodes, unless an equation settles it there."""
        variables = dict(axiom.variables)
        literals = [(a, False) for a in axiom.premises] + [(a, True) for a in axiom.conclusions]
        for nodes in self._tuples(variables.values()):
            at, clause = dict(zip(variables, nodes, strict=True)), []
            for (relation, xs), wanted in literals:
                if relation != EQUALS:
                    clause.append(
                        (self.index[Entry(relation, tuple(map(at.__getitem__, xs)))], wanted)
                    )
                elif (at[xs[0]] == at[xs[1]]) == wanted:
                    break
            else:
                yield tuple(sorted(set(clause))), nodes

    def places(self, larger: HerbrandBase, image: Iterable[Node]) -> list[int]:
        """Where an injection of the nodes sends each entry."""
        to = dict(zip(self.nodes, image, strict=True)).__getitem__
        return [larger.index[Entry(name, tuple(map(to, nodes)))] for name, nodes in self.entries]

    def __reduce__(self) -> tuple[Callable[..., HerbrandBase], tuple[RelationalSignature, Sizes]]:
        return herbrand_base, (self.signature, self.sizes)

    def _tuples(self, sorts: Iterable[str]) -> Iterator[tuple[Node, ...]]:
        return product(*(self.of_sort[sort] for sort in sorts))

    def _require_few(self, things: str, shapes: Iterable[Iterable[str]]) -> None:
        size = dict(zip(self.signature.sorts, self.sizes, strict=True))
        if sum(prod(size[sort] for sort in shape) for shape in shapes) > MAX_TUPLES:
            raise LimitExceeded(f"a world of sizes {self.sizes} has over {MAX_TUPLES:,} {things}")


_BASES: dict[tuple[RelationalSignature, Sizes], HerbrandBase] = {}


def herbrand_base(signature: RelationalSignature, sizes: Sizes) -> HerbrandBase:
    """The one base of these sizes, so that bases compare by identity."""
    key = signature, sizes
    return _BASES.get(key) or _BASES.setdefault(key, HerbrandBase(*key))


def sizes_of(signature: RelationalSignature, sorts: Iterable[str]) -> Sizes:
    """The sizes of a world whose nodes have these sorts."""
    return tuple(map(list(sorts).count, signature.sorts))


def small_sizes(signature: RelationalSignature, most: int) -> Iterator[Sizes]:
    """The sizes with at most so many nodes in all, of the sorts that some relation has."""
    used = [s for s in signature.sorts if any(s in r.sorts for r in signature.relations)]
    for count in range(most + 1):
        for sorts in combinations_with_replacement(used, count):
            yield sizes_of(signature, sorts)


class Partition(NamedTuple):
    """The entries of a base, in cells. A cell goes by the place of its first entry."""

    cell_of: tuple[int, ...]
    fixed: dict[int, bool]
    """The entries that have one value in every world. Each is a cell by itself."""
    free: dict[int, list[int]]
    """The entries of each other cell."""


@cache
def cells(t: HerbrandBase) -> Partition:
    """The cell of each entry is found in the world that has just that entry's nodes."""
    cell_of, fixed, free = list[int](), dict[int, bool](), dict[int, list[int]]()
    for place, (name, nodes) in enumerate(t.entries):
        own = sorted(set(nodes), key=lambda n: (t.signature.sorts.index(n.sort), n.number))
        small = herbrand_base(t.signature, sizes_of(t.signature, (n.sort for n in own)))
        found = _value_or_first(small, Entry(name, tuple(small.nodes[own.index(n)] for n in nodes)))
        if isinstance(found, bool):
            cell, fixed[place] = place, found
        else:
            first = Entry(found.relation, tuple(own[small.nodes.index(n)] for n in found.nodes))
            free.setdefault(cell := t.index[first], []).append(place)
        cell_of.append(cell)
    return Partition(tuple(cell_of), fixed, free)


@cache
def _value_or_first(t: HerbrandBase, entry: Entry) -> bool | Entry:
    """Its value, if that is fixed; or else the first entry on all the nodes that must equal it."""
    if (place := t.index[entry]) in (units := _units(t)):
        return units[place]
    if_false, if_true = (t.clauses.assuming(units, place, value) for value in (False, True))
    if if_false is None or if_true is None:
        return if_false is None
    equal = (n for n, value in if_true.items() if value and not if_false.get(n, True))
    return t.entries[min(n for n in equal if set(t.entries[n].nodes) == set(t.nodes))]


@cache
def _units(t: HerbrandBase) -> dict[int, bool]:
    return t.clauses.closure({}) or {}


@cache
def independent(signature: RelationalSignature) -> bool:
    """Whether each instance of each axiom holds whatever the free cells' values are."""
    parts = (part for part in signature.parts() if part.axioms)
    bases = (
        herbrand_base(part, sizes) for part in parts for sizes in small_sizes(part, part.width)
    )
    return all(_always(clause, cells(t)) for t in bases for clause in t.clauses.all)


def _always(clause: Clause, partition: Partition) -> bool:
    literals = {(partition.cell_of[n], value) for n, value in clause}
    return any(
        partition.fixed.get(n) == value or (n, not value) in literals for n, value in literals
    )


def completions(
    t: HerbrandBase, known: Mapping[int, bool], choices: Callable[[int], Iterable[tuple[bool, ...]]]
) -> Iterator[tuple[bool, ...]]:
    """Tables of independent cells. `choices(n)` lists the values for the n that are not known."""
    cell_of, fixed, free = cells(t)
    new, old = [cell for cell in free if cell not in known], {**known, **fixed}
    for choice in choices(len(new)):
        values = old | dict(zip(new, choice, strict=True))
        yield tuple([values[cell] for cell in cell_of])


def count_classes(t: HerbrandBase) -> int:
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


class Link(tuple[Node, ...]):
    """Related nodes, with the relation's name. It is `ordered` if their order tells something."""

    relation: str
    rank: int
    """Which of the signature's relations of this arity it is, counting from 0."""
    ordered: bool
    named: bool
    """False for a signature's only binary relation, which is a dash or an arrow."""

    def __str__(self) -> str:
        return applied(self.relation if self.named else "→" if self.ordered else "–", self)


@cache
def links_of(t: HerbrandBase) -> list[tuple[int, Link]]:
    """The entries that are shown when true, with their places: none fixed, and no mirror image."""
    found = []
    for equal in cells(t).free.values():
        for place in {t.entries[n].relation: n for n in reversed(equal)}.values():
            name, nodes = t.entries[place]
            link = Link(nodes)
            alike = [r.name for r in t.signature.relations if len(r.sorts) == len(nodes)]
            link.relation, link.rank = name, alike.index(name)
            link.named = not (len(nodes) == 2 and alike == [name] and name.isidentifier())
            link.ordered = _ordered(t.signature, t.signature.relation(name))
            found.append((place, link))
    return sorted(found)


@cache
def _ordered(signature: RelationalSignature, relation: Relation) -> bool:
    """Whether swapping two distinct nodes of one sort can change an entry."""
    t = herbrand_base(signature, sizes_of(signature, relation.sorts))
    cell_of, fixed, _ = cells(t)
    alike = {
        (cell in fixed, fixed.get(cell, cell))
        for (name, nodes), cell in zip(t.entries, cell_of, strict=True)
        if name == relation.name and set(nodes) == set(t.nodes)
    }
    return len(alike) > 1
