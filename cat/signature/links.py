"""A structure's true entries, as one writes them on a board.

What the axioms make plain is left out: a reflexive relation's loops, and mirror images.
"""

from __future__ import annotations

from functools import cache

from cat.signature.cells import cells, members
from cat.signature.syntax import Relation, Signature, applied
from cat.signature.table import Table, sizes_of, table
from cat.world import Node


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
