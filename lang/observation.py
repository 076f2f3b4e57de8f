"""What can be seen of a result: its value, and the memo table on the value's own nodes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import count, product
from typing import TypeVar

from cat.worlds.bigraph import ATOM, FUN, Bigraph, as_bigraph
from cat.worlds.world import Node, World, show_link
from lang import syntax as s
from lang import types
from lang.errors import ProgramError
from lang.program import Program
from lang.translation.sums import decoded, without_sums
from lang.values import leaves
from presheaf.injection import Injection
from presheaf.weights import Weight, ratio
from presheaf.weights.distribution import Dist
from presheaf.weights.notation import show_value

A = TypeVar("A", bound=Hashable)

_EMPTY = Bigraph.of(0, 0)
_RESULT = "the result"


@dataclass(frozen=True)
class Observation:
    """Functions and atoms are numbered in order of first occurrence in the value."""

    world: World
    value: Hashable

    def __str__(self) -> str:
        return self._text

    @cached_property
    def _text(self) -> str:
        if self.world is _EMPTY and "=" not in (text := repr(self.value)):
            return text.lower()  # Python spells tuples of Booleans as we do, and far sooner.
        edges = ", ".join(map(show_link, self.world.links()))
        return "; ".join(filter(None, [show_value(self.value), edges]))


def observations(
    program: Program, results: Callable[[s.Term], Dist[Hashable]]
) -> Dist[Observation]:
    """What is seen of a closed program, given a way to find the values that a term returns."""
    if (core := without_sums(program)).type != program.type:
        return observations(core, results).map(partial(_with_sums, program.type))
    program, sorts = core, types.factors(program.type)
    if types.FUN in sorts and types.ATOM in sorts:
        return results(reading(program)).map(read)
    if types.FUN in sorts or types.ATOM in sorts:
        returned = s.Let(_RESULT, program.term, s.Return(s.Var(_RESULT)))
        return results(returned).map(lambda value: read((value, True)))
    return results(program.term).map(partial(Observation, _EMPTY))


def _with_sums(A: types.Type, seen: Observation) -> Observation:
    """What was seen of a spelling, as a value of its type. The blanks' nodes are left out."""
    value = decoded(seen.value, A)
    nodes = [node for node in leaves(value) if isinstance(node, Node)]
    calls = product(*([node for node in nodes if node.sort == sort] for sort in (FUN, ATOM)))
    return read((value, tuple(as_bigraph(seen.world).edge(f, a) for f, a in calls)))


def reading(program: Program) -> s.Term:
    """The program, followed by a call of each function in its result at each atom there.

    The new names hold a space, so no program has them.
    """
    names = (f"part {n}" for n in count())
    lines: list[s.Line] = [(_RESULT, program.term)]
    nodes: dict[types.Type, list[s.Term]] = defaultdict(list)

    def take_apart(name: str, type_: types.Type) -> None:
        if isinstance(type_, types.Times):
            first, second = next(names), next(names)
            lines.append(((first, second), s.Var(name)))
            take_apart(first, type_.left)
            take_apart(second, type_.right)
        else:
            nodes[type_].append(s.Var(name))

    take_apart(_RESULT, program.type)
    answers: s.Term = s.Bool(True)
    for f, a in reversed(list(product(nodes[types.FUN], nodes[types.ATOM]))):
        lines.append((name := next(names), s.Apply(f, a)))
        answers = s.Pair(s.Var(name), answers)
    return s.after(lines, s.Return(s.Pair(s.Var(_RESULT), answers)))


def read(result: Hashable) -> Observation:
    """The observation in a value that `reading` returned."""
    assert isinstance(result, tuple)
    value, answers = result
    fs, atoms = (
        [n for n in leaves(value) if isinstance(n, Node) and n.sort == sort] for sort in (FUN, ATOM)
    )
    number = {node: n for side in (fs, atoms) for n, node in enumerate(dict.fromkeys(side))}

    def renumber(part: Hashable) -> Hashable:
        if isinstance(part, Node):
            return Node(part.sort, number[part])
        if isinstance(part, Injection):
            return Injection(part.side, renumber(part.value))
        return (renumber(part[0]), renumber(part[1])) if type(part) is tuple and part else part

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
