"""Tuning: the big-step semantics with the coend's garbage collection.

Along a chain of `let`s, drop dead variables and the nodes that only they reach, number the
new nodes by first occurrence, and merge the states that are then equal.
"""

from collections.abc import Hashable
from fractions import Fraction
from math import lcm
from typing import Any

from rpds import HashTrieMap

from cat.world import Node
from lang import syntax as s
from lang.binding import free_variables
from lang.operational.big_step import (
    RULES_PER_STATE,
    BigStep,
    Function,
    Outcomes,
    Table,
    limited,
)
from lang.values import Environment, evaluate_value
from presheaf.budget import Budget, state_limit
from presheaf.distribution import Dist
from presheaf.weight import Symbolic, Weight

FEW = 3
"""Up to this many states, collecting costs more than it saves."""
RULES_PER_LET = 300
"""The extra budget that each `let` brings when first met, so that length alone is no limit."""

State = tuple[Environment, Table, Weight]


class Merging(BigStep):
    """A chain's weights share one denominator, so that no step reduces a long fraction."""

    def __init__(self, budget: Budget) -> None:
        super().__init__(budget)
        self._seen: set[int] = set()

    def let(self, term: s.Let, γ: Environment, table: Table) -> Outcomes:
        states: list[State] = [(γ, table, 1)]
        denominator = 1
        rest: s.Term = term
        while isinstance(rest, s.Let | s.Match):
            if id(rest) not in self._seen:
                self._seen.add(id(rest))
                self.budget.spend(-RULES_PER_LET)
            steps = [
                (after, t, n, p)
                for before, middle, n in states
                for after, t, p in self._bind(rest, before, middle)
            ]
            scale = lcm(*[p.denominator for *_, p in steps if not isinstance(p, Symbolic)])
            states = [(after, t, n * _times(p, scale)) for after, t, n, p in steps]
            denominator *= scale
            rest = rest.body
            if len(states) > FEW:
                states = limited(self._merge(states, sorted(free_variables(rest)), table.nodes))
        share: Weight = 1 if denominator == 1 else Fraction(1, denominator)
        return limited(
            [
                (v, t, n * p * share)
                for env, middle, n in states
                for v, t, p in self.evaluate(rest, env, middle)
            ]
        )

    def _bind(self, term: s.Let | s.Match, γ: Environment, table: Table) -> list[State]:
        if isinstance(term, s.Match):
            first, second = evaluate_value(term.pair, γ)
            return [(γ.insert(term.first, first).insert(term.second, second), table, 1)]
        return [(γ.insert(term.name, v), t, p) for v, t, p in self.evaluate(term.bound, γ, table)]

    def _merge(self, states: list[State], live: list[str], old: int) -> list[State]:
        merged: dict[Hashable, State] = {}
        for γ, table, n in states:
            shape, edges = self._shape([γ[name] for name in live], table, old)
            if shape in merged:
                γ, table, m = merged[shape]
                merged[shape] = γ, table, m + n
            else:
                kept = HashTrieMap({name: γ[name] for name in live})
                merged[shape] = kept, Table(table.nodes, HashTrieMap(edges)), n
        return list(merged.values())

    def _shape(
        self, roots: list[Any], table: Table, old: int
    ) -> tuple[Hashable, dict[tuple[Node, Node], bool]]:
        """A state up to the numbering of its new nodes, and the edges that it can still read.

        The `old` nodes were there before the chain, and its continuation may need them.
        """
        numbers: dict[int, int] = {}
        shape: list[Any] = []
        while roots:
            value = roots.pop()
            if type(value) is tuple:
                roots += value
            elif type(value) is bool:
                shape.append(str(value))
            else:
                number = (value.label if type(value) is Function else value).number
                if number >= old and number not in numbers:
                    numbers[number] = old + len(numbers)
                    if type(value) is Function:
                        shape.append((id(value.definition),))
                        captured = sorted(free_variables(value.definition))
                        roots += [value.environment[name] for name in captured]
                shape.append(numbers.get(number, number))
        edges = {
            (f, a): β
            for (f, a), β in table.edges.items()
            if (f.number < old or f.number in numbers) and (a.number < old or a.number in numbers)
        }
        renumbered = [
            (numbers.get(f.number, f.number), numbers.get(a.number, a.number), β)
            for (f, a), β in edges.items()
        ]
        self.budget.spend((len(shape) + len(table.edges)) // RULES_PER_STATE)
        return (tuple(shape), frozenset(renumbered)), edges


def _times(p: Weight, scale: int) -> Weight:
    return p * scale if isinstance(p, Symbolic) else p.numerator * (scale // p.denominator)


def merging(term: s.Term) -> Dist[Any]:
    return Merging(Budget(RULES_PER_STATE * state_limit())).results(term)
