"""The entries of a structure of given sizes, the axioms as clauses on them, and what those fix.

An edge of a graph is one cell with two entries, and a loop is fixed. If the axioms say no
more than that, the cells are *independent*: every choice of their values is a world.

What the axioms make plain is left out: a reflexive relation's loops, and mirror images.

>>> exactly_one = Clauses([((0, True), (1, True)), ((0, False), (1, False))])
>>> list(exactly_one.solutions({}, [0, 1]))
[(False, True), (True, False)]

>>> from cat.worlds.signature import parse
>>> [str(link) for link in table(parse("point", "point < point"), (2,)).entries]
['p0<p0', 'p0<p1', 'p1<p0', 'p1<p1']

>>> from cat.worlds.signature import parse
>>> graphs = parse("vertex", "edge(vertex, vertex): symmetric irreflexive")
>>> cells(table(graphs, (2,))), independent(graphs)
((False, 1, 1, False), True)
>>> independent(parse("point", "point < point: transitive"))
False
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import combinations_with_replacement, product
from math import prod
from typing import NamedTuple

from cat.errors import LimitExceeded
from cat.worlds import Sizes
from cat.worlds.signature import EQUALS, Axiom, Relation, Signature, applied
from cat.worlds.world import Node

Literal = tuple[int, bool]
Clause = tuple[Literal, ...]
"""It holds if one of its places has the value beside it."""


class Clauses:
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


MAX_TUPLES = 500_000
"""The most entries of one world, and the most instances of its axioms."""


class Entry(NamedTuple):
    """A place in a relation's table."""

    relation: str
    nodes: tuple[Node, ...]

    def __str__(self) -> str:
        return applied(self.relation, self.nodes)


class _Spelled(Node):
    """A node that prints its whole sort, as another sort has the same initial."""

    __slots__ = ()

    def __str__(self) -> str:
        return f"{self.sort}{'_' * (not self.sort[-1].isalpha())}{self.number}"

    def __repr__(self) -> str:
        return repr(Node(*self))


class Table:
    """What all structures of one size share. Entries go by relation, then by their nodes."""

    def __init__(self, signature: Signature, sizes: Sizes) -> None:
        self.signature, self.sizes = signature, sizes
        self._require_few(
            "entries", [*(r.sorts for r in signature.relations), *zip(signature.sorts)]
        )
        initials = [sort[0] for sort in signature.sorts]
        self.of_sort = {
            sort: tuple(
                (_Spelled if initials.count(sort[0]) > 1 else Node)(sort, n) for n in range(k)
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

    def places(self, larger: Table, image: Iterable[Node]) -> list[int]:
        """Where an injection of the nodes sends each entry."""
        to = dict(zip(self.nodes, image, strict=True)).__getitem__
        return [larger.index[Entry(name, tuple(map(to, nodes)))] for name, nodes in self.entries]

    def __reduce__(self) -> tuple[Callable[..., Table], tuple[Signature, Sizes]]:
        return table, (self.signature, self.sizes)

    def _tuples(self, sorts: Iterable[str]) -> Iterator[tuple[Node, ...]]:
        return product(*(self.of_sort[sort] for sort in sorts))

    def _require_few(self, things: str, shapes: Iterable[Iterable[str]]) -> None:
        size = dict(zip(self.signature.sorts, self.sizes, strict=True))
        if sum(prod(size[sort] for sort in shape) for shape in shapes) > MAX_TUPLES:
            raise LimitExceeded(f"a world of sizes {self.sizes} has over {MAX_TUPLES:,} {things}")


_TABLES: dict[tuple[Signature, Sizes], Table] = {}


def table(signature: Signature, sizes: Sizes) -> Table:
    """The one table of these sizes, so that tables compare by identity."""
    key = signature, sizes
    return _TABLES.get(key) or _TABLES.setdefault(key, Table(*key))


def sizes_of(signature: Signature, sorts: Iterable[str]) -> Sizes:
    """The sizes of a world whose nodes have these sorts."""
    return tuple(map(list(sorts).count, signature.sorts))


def small_sizes(signature: Signature, most: int) -> Iterator[Sizes]:
    """The sizes with at most so many nodes in all, of the sorts that some relation has."""
    used = [s for s in signature.sorts if any(s in r.sorts for r in signature.relations)]
    for count in range(most + 1):
        for sorts in combinations_with_replacement(used, count):
            yield sizes_of(signature, sorts)


Cell = bool | int
"""An entry's fixed value, or else the place of the first entry that always equals it."""


@cache
def cells(t: Table) -> tuple[Cell, ...]:
    """The cell of each entry, as found in the world that has just that entry's nodes."""
    found: list[Cell] = []
    for name, nodes in t.entries:
        own = sorted(set(nodes), key=lambda n: (t.signature.sorts.index(n.sort), n.number))
        small = table(t.signature, sizes_of(t.signature, (n.sort for n in own)))
        entry = Entry(name, tuple(small.nodes[own.index(n)] for n in nodes))
        if not isinstance(cell := _cell(small, small.index[entry]), bool):
            first = small.entries[cell]
            cell = t.index[
                Entry(first.relation, tuple(own[small.nodes.index(n)] for n in first.nodes))
            ]
        found.append(cell)
    return tuple(found)


@cache
def independent(signature: Signature) -> bool:
    """Whether each instance of each axiom holds whatever the cells' values are."""
    parts = (part for part in signature.parts() if part.axioms)
    tables = (table(part, sizes) for part in parts for sizes in small_sizes(part, part.width))
    return all(_always(clause, cells(t)) for t in tables for clause in t.clauses.all)


@cache
def members(t: Table) -> dict[int, list[int]]:
    """The entries of each cell that is not fixed."""
    found: dict[int, list[int]] = {}
    for place, cell in enumerate(cells(t)):
        if not isinstance(cell, bool):
            found.setdefault(cell, []).append(place)
    return found


def completions(
    t: Table, known: Mapping[int, bool], choices: Callable[[int], Iterable[tuple[bool, ...]]]
) -> Iterator[tuple[bool, ...]]:
    """Tables of independent cells. `choices(n)` lists the values for the n that are not known."""
    new = [cell for cell in members(t) if cell not in known]
    for choice in choices(len(new)):
        values = {**known, **dict(zip(new, choice, strict=True))}
        yield tuple([cell if isinstance(cell, bool) else values[cell] for cell in cells(t)])


@cache
def _fixed(t: Table) -> dict[int, bool]:
    return t.clauses.closure({}) or {}


@cache
def _cell(t: Table, place: int) -> Cell:
    if place in (fixed := _fixed(t)):
        return fixed[place]
    if_false, if_true = (t.clauses.assuming(fixed, place, value) for value in (False, True))
    if if_false is None or if_true is None:
        return if_false is None
    equal = (n for n, value in if_true.items() if value and not if_false.get(n, True))
    return min(n for n in equal if set(t.entries[n].nodes) == set(t.nodes))


def _always(clause: Clause, cell_of: tuple[Cell, ...]) -> bool:
    free = {(cell_of[n], value) for n, value in clause if not isinstance(cell_of[n], bool)}
    return any(cell_of[n] is value for n, value in clause) or any(
        (cell, not value) in free for cell, value in free
    )


def is_forced(cell: int | bool) -> bool:
    """Whether it always holds. A test by `is` here would stop edges from being made opaque."""
    return isinstance(cell, bool) and cell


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
def links_of(t: Table) -> list[tuple[int, Link]]:
    """The entries that are shown when true, each with its place."""
    found = []
    for equal in members(t).values():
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
def _ordered(signature: Signature, relation: Relation) -> bool:
    """Whether swapping two distinct nodes of one sort can change an entry."""
    t = table(signature, sizes_of(signature, relation.sorts))
    alike = {
        (type(cell), cell)
        for (name, nodes), cell in zip(t.entries, cells(t), strict=True)
        if name == relation.name and set(nodes) == set(t.nodes)
    }
    return len(alike) > 1
