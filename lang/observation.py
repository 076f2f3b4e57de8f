"""What can be seen of a result: its value, and the memo table on the value's own nodes."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from itertools import count, product
from typing import Any, TypeVar

from cat.bigraph import ATOM, FUN, Bigraph
from cat.world import Node, World, show_link
from lang import syntax as s
from lang import types
from lang.errors import ProgramError
from lang.program import Program
from lang.values import leaves
from presheaf.distribution import Dist
from presheaf.notation import show_value
from presheaf.weight import Weight, ratio

A = TypeVar("A", bound=Hashable)


@dataclass(frozen=True)
class Observation:
    """Functions and atoms are numbered in order of first occurrence in the value."""

    world: World
    value: Any

    def __str__(self) -> str:
        edges = ", ".join(map(show_link, self.world.links()))
        return "; ".join(filter(None, [show_value(self.value), edges]))


def reading(program: Program) -> s.Term:
    """The program, followed by a call of each function in its result at each atom there.

    The new names hold a space, so no program has them.
    """
    names = (f"part {n}" for n in count())
    lines: list[s.Let | s.Match] = []
    nodes: dict[types.Type, list[s.Term]] = {types.BOOL: [], types.FUN: [], types.ATOM: []}
    hole = s.Fresh()

    def take_apart(name: str, type_: types.Type) -> None:
        if isinstance(type_, types.Times):
            first, second = next(names), next(names)
            lines.append(s.Match(first, second, s.Var(name), hole))
            take_apart(first, type_.left)
            take_apart(second, type_.right)
        else:
            nodes[type_].append(s.Var(name))

    take_apart("the result", program.type)
    answers: s.Term = s.Bool(True)
    for f, a in reversed(list(product(nodes[types.FUN], nodes[types.ATOM]))):
        lines.append(s.Let(name := next(names), s.Apply(f, a), hole))
        answers = s.Pair(s.Var(name), answers)
    rest: s.Term = s.Return(s.Pair(s.Var("the result"), answers))
    for line in reversed(lines):
        rest = line.rebuilt(*line.fields[:-1], rest)
    return s.Let("the result", program.term, rest)


def read(result: tuple[Any, Any]) -> Observation:
    """The observation in a value that `reading` returned."""
    value, answers = result
    fs, atoms = (
        [n for n in leaves(value) if isinstance(n, Node) and n.sort == sort] for sort in (FUN, ATOM)
    )
    number = {node: n for side in (fs, atoms) for n, node in enumerate(dict.fromkeys(side))}

    def renumber(part: Any) -> Any:
        if isinstance(part, Node):
            return Node(part.sort, number[part])
        return part if isinstance(part, bool) else (renumber(part[0]), renumber(part[1]))

    calls = zip(product(fs, atoms), leaves(answers), strict=False)
    edges = [(number[f], number[a]) for (f, a), answer in calls if answer]
    return Observation(Bigraph.of(len(set(fs)), len(set(atoms)), edges), renumber(value))


def require_possible(outcomes: Dist[A]) -> None:
    if not outcomes:
        message = "the evidence has probability 0: every run fails an observe"
        raise ProgramError("impossible-evidence", message)


def posterior(outcomes: Dist[A]) -> tuple[Dist[A], Weight]:
    """The outcomes normalised, and the evidence: the mass that `observe` kept."""
    require_possible(outcomes)
    evidence = outcomes.mass
    return Dist((x, ratio(p, evidence)) for x, p in outcomes.items()), evidence
