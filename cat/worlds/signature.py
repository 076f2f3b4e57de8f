"""Signatures: sorts, relations on them, and axioms that hold of all nodes.

Such axioms pass to every part of a structure, so `restrict` never leaves the models. Each line of
text declares sorts, an axiom, or a relation with properties, which stand for axioms.

>>> graphs = parse("vertex", "edge(vertex, vertex): symmetric", "edge(x, x) -> false")
>>> [axiom.name for axiom in graphs.axioms]
['edge is symmetric', 'edge(x, x) -> false']
>>> axioms_of(Relation("<", ("point", "point")), "transitive", ["transitive"])
['x<y and y<z -> x<z']
"""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations
from typing import NamedTuple

from cat.errors import IllFormed, LimitExceeded, reading

EQUALS = "="
MAX_WIDTH = 5
"""The most places of a relation, and the most variables of an axiom."""

_BINARY = {
    "antisymmetric": "{xy} and {yx} -> x = y",
    "asymmetric": "{xy} and {yx} -> false",
    "connected": "true -> {xy} or {yx} or x = y",
    "total": "true -> {xy} or {yx}",
    "transitive": "{xy} and {yz} -> {xz}",
}
PROPERTIES = sorted([*_BINARY, "cyclic", "irreflexive", "reflexive", "symmetric"])

_NAME = r"[^\W\d]\w*"
_PREFIX = re.compile(rf"({_NAME}) ?\( ?({_NAME}(?: ?, ?{_NAME})*) ?\)")
_INFIX = re.compile(rf"({_NAME}) ?([^\w\s(),:]+) ?({_NAME})")
_RESERVED = ("and", "or", "true", "false", "bool", "unit")


class Relation(NamedTuple):
    name: str
    sorts: tuple[str, ...]


class AtomicFormula(NamedTuple):
    """A relation, or `EQUALS`, applied to variables."""

    relation: str
    variables: tuple[str, ...]


class Axiom(NamedTuple):
    """For all values of the variables: if every premise holds, then some conclusion does."""

    name: str
    variables: tuple[tuple[str, str], ...]
    """Each with its sort."""
    premises: tuple[AtomicFormula, ...]
    conclusions: tuple[AtomicFormula, ...]

    @property
    def relations(self) -> set[str]:
        return {atom.relation for atom in self.premises + self.conclusions} - {EQUALS}


@dataclass(frozen=True)
class RelationalSignature:
    """What the `lines` declare. `parse` makes one."""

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

    def parts(self) -> list[RelationalSignature]:
        """The smallest groups of relations that share no axiom, each on all the sorts."""
        groups = [{r.name} for r in self.relations]
        for names in (axiom.relations for axiom in self.axioms):
            met = [group for group in groups if group & names]
            groups = [group for group in groups if group not in met] + [names.union(*met)]
        return [
            RelationalSignature(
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


def axioms_of(relation: Relation, name: str, declared: Collection[str]) -> list[str]:
    """The axioms of one of the properties declared for a relation."""
    if name not in PROPERTIES:
        raise IllFormed(f"there is no property {name!r}; choose from {', '.join(PROPERTIES)}")
    xs = [f"x{n}" for n in range(len(relation.sorts))]
    if len(xs) < 2 or len(set(relation.sorts)) > 1 or (name in _BINARY and len(xs) > 2):
        places = "two places" if name in _BINARY else "two or more places, all"
        raise IllFormed(f"only a relation with {places} of one sort can be {name}")

    def r(*variables: str) -> str:
        return applied(relation.name, variables)

    rotate = f"{r(*xs)} -> {r(*xs[1:], xs[0])}"
    match name:
        case "cyclic":
            return [rotate]
        case "symmetric":
            return list(dict.fromkeys([rotate, f"{r(*xs)} -> {r(xs[1], xs[0], *xs[2:])}"]))
        case "reflexive":
            return [f"true -> {r(*['x'] * len(xs))}"]
        case "irreflexive":
            return [f"{r(*xs)} and {x} = {y} -> false" for x, y in combinations(xs, 2)]
        case "total" if "irreflexive" in declared or "asymmetric" in declared:
            name = "connected"  # As in "strict total order".
    return [_BINARY[name].format(**{pair: r(*pair) for pair in ("xy", "yx", "yz", "xz")})]


def parse(*texts: str) -> RelationalSignature:
    """A text may hold several lines, parted by line ends or semicolons."""
    for text in texts:
        if not isinstance(text, str):
            raise IllFormed(f"a signature is given as lines of text, not as {text!r}")
    lines = (" ".join(line.split()) for text in texts for line in re.split("[;\n]", text))
    return _parse(tuple(filter(None, lines)))


@cache
def _parse(lines: tuple[str, ...]) -> RelationalSignature:
    signature = RelationalSignature(lines, (), (), ())
    for line in lines:
        with reading(line):
            signature = _extended(signature, line)
    if not signature.sorts:
        raise IllFormed("a signature needs a sort, as in structures('vertex')")
    return signature


def _extended(s: RelationalSignature, line: str) -> RelationalSignature:
    if not line.isprintable():
        raise IllFormed("it holds a character that cannot be printed")
    if "->" in line:
        return replace(s, axioms=(*s.axioms, _axiom(s, line, line)))
    if re.fullmatch(r"[\w, ]+", line):
        for sort in re.findall(r"\w+", line):
            _require_new(sort, s.sorts)
            s = replace(s, sorts=(*s.sorts, sort))
        return s
    head, _, tail = line.partition(":")
    relation, properties = Relation(*_atom(head)), tail.replace(",", " ").split()
    _require_new(relation.name, tuple(r.name for r in s.relations))
    for sort in relation.sorts:
        if sort not in s.sorts:
            raise IllFormed(f"the sort {sort} is not declared on an earlier line")
    if len(relation.sorts) > MAX_WIDTH:
        raise LimitExceeded(f"a relation may have {MAX_WIDTH} places at most")
    s = replace(s, relations=(*s.relations, relation))
    axioms = (
        _axiom(s, text, f"{relation.name} is {name}")
        for name in properties
        for text in axioms_of(relation, name, properties)
    )
    return replace(s, axioms=(*s.axioms, *axioms))


def _axiom(s: RelationalSignature, text: str, name: str) -> Axiom:
    left, _, right = (side.strip() for side in text.partition("->"))
    premises = () if left == "true" else tuple(map(_atom, left.split(" and ")))
    conclusions = () if right == "false" else tuple(map(_atom, right.split(" or ")))
    atoms, sorts = premises + conclusions, dict[str, str]()
    for relation, xs in (atom for atom in atoms if atom.relation != EQUALS):
        if len(xs) != len(places := s.relation(relation).sorts):
            raise IllFormed(f"{relation} takes {', '.join(places)}, but is given {', '.join(xs)}")
        for x, sort in zip(xs, places, strict=True):
            if sorts.setdefault(x, sort) != sort:
                raise IllFormed(f"{x} has two sorts, {sorts[x]} and {sort}")
    for x, y in (atom.variables for atom in atoms if atom.relation == EQUALS):
        if x not in sorts or sorts[x] != sorts.get(y):
            raise IllFormed(f"in {x} = {y}, both must stand in a relation, at places of one sort")
    if not sorts:
        raise IllFormed("an axiom must speak of a relation")
    if len(sorts) > MAX_WIDTH:
        raise LimitExceeded(f"an axiom may have {MAX_WIDTH} variables at most")
    return Axiom(name, tuple(sorts.items()), premises, conclusions)


def _atom(text: str) -> AtomicFormula:
    if found := _PREFIX.fullmatch(text.strip()):
        return AtomicFormula(found[1], tuple(re.findall(r"\w+", found[2])))
    if found := _INFIX.fullmatch(text.strip()):
        return AtomicFormula(found[2], (found[1], found[3]))
    raise IllFormed(
        f"cannot read {text.strip()!r}; a relation is written 'r(sort, sort): properties' or "
        "'sort < sort: properties', and an axiom 'r(x, y) and r(y, x) -> x = y or x < y'"
    )


def _require_new(name: str, taken: tuple[str, ...]) -> None:
    if name in taken:
        raise IllFormed(f"{name} is declared twice")
    if name in (*_RESERVED, EQUALS) or (re.match(r"\w", name) and not name.isidentifier()):
        raise IllFormed(f"{name} cannot be the name of a sort or a relation")
