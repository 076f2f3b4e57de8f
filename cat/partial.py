"""Partial bigraphs: memo tables in which an entry may be undefined.

>>> table, f = PartialBigraph().add(FUN)
>>> table, a = table.add(ATOM)
>>> print(table, table.define(f, a, True))
{f0, a0} {f0, a0; f0 @ a0 = true}
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from frozendict import frozendict

from cat.bigraph import ATOM, FUN
from cat.pictures.drawable import Drawable
from cat.world import Node


@dataclass(frozen=True)
class PartialBigraph(Drawable):
    """`edges` holds the defined entries, by (function, atom). The others are ⊥."""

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
