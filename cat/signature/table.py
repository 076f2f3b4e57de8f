"""The entries of a structure of given sizes, and the axioms as clauses on them.

>>> from cat.signature.parser import parse
>>> [str(link) for link in table(parse("point", "point < point"), (2,)).entries]
['p0<p0', 'p0<p1', 'p1<p0', 'p1<p1']
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import combinations_with_replacement, product
from math import prod
from typing import NamedTuple

from cat.errors import LimitExceeded
from cat.signature.clauses import Clause, Clauses
from cat.signature.syntax import EQUALS, Axiom, Signature, applied
from cat.world import Node
from cat.worlds import Sizes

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
