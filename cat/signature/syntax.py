"""Signatures: sorts, relations on them, and axioms that hold of all nodes.

Such axioms pass to every part of a structure, so `restrict` never leaves the models.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from cat.errors import IllFormed

EQUALS = "="


class Relation(NamedTuple):
    name: str
    sorts: tuple[str, ...]


class Atom(NamedTuple):
    """A relation, or `EQUALS`, applied to variables."""

    relation: str
    variables: tuple[str, ...]


class Axiom(NamedTuple):
    """For all values of the variables: if every premise holds, then some conclusion does."""

    name: str
    variables: tuple[tuple[str, str], ...]
    """Each with its sort."""
    premises: tuple[Atom, ...]
    conclusions: tuple[Atom, ...]

    @property
    def relations(self) -> set[str]:
        return {atom.relation for atom in self.premises + self.conclusions} - {EQUALS}


@dataclass(frozen=True)
class Signature:
    """What the `lines` declare. `cat.signature.parser.parse` makes one."""

    lines: tuple[str, ...]
    sorts: tuple[str, ...]
    relations: tuple[Relation, ...]
    axioms: tuple[Axiom, ...]

    @property
    def width(self) -> int:
        """The most nodes that one axiom or relation speaks of."""
        widths = [len(a.variables) for a in self.axioms] + [len(r.sorts) for r in self.relations]
        return max(widths, default=1)

    def relation(self, name: str) -> Relation:
        for relation in self.relations:
            if relation.name == name:
                return relation
        known = ", ".join(r.name for r in self.relations) or "none"
        raise IllFormed(f"there is no relation {name!r}; the signature has {known}")

    def parts(self) -> list[Signature]:
        """The smallest groups of relations that share no axiom, each on all the sorts."""
        groups = [{r.name} for r in self.relations]
        for names in (axiom.relations for axiom in self.axioms):
            met = [group for group in groups if group & names]
            groups = [group for group in groups if group not in met] + [names.union(*met)]
        return [
            Signature(
                self.lines,
                self.sorts,
                tuple(r for r in self.relations if r.name in group),
                tuple(a for a in self.axioms if a.relations <= group),
            )
            for group in groups
        ]

    def __hash__(self) -> int:
        return hash(self.lines)

    def __repr__(self) -> str:
        return f"structures({', '.join(map(repr, self.lines))})"


def applied(relation: str, arguments: tuple[object, ...]) -> str:
    """r(x, y), or x<y if the relation's name is a sign."""
    words = map(str, arguments)
    return f"{relation}({', '.join(words)})" if relation.isidentifier() else relation.join(words)
