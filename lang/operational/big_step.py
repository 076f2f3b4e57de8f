"""The big-step semantics: γ, table ⊢ t ⇓ (value, table′) with a probability.

It shares no rule with the small-step semantics. Environments are lexical, and a function
carries its own closure.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from rpds import HashTrieMap

from cat.bigraph import ATOM, FUN
from cat.world import Node
from lang import syntax as s
from lang.values import Environment, evaluate_value
from presheaf.budget import Budget, state_limit, too_many_states
from presheaf.distribution import Dist
from presheaf.weight import Weight, is_zero

RULES_PER_STATE = 10
"""Evaluation may apply this many rules for each state that the limit allows."""


@dataclass(frozen=True, eq=False)
class Function:
    label: Node
    definition: s.Mem
    environment: Environment


class Table(NamedTuple):
    """How many nodes have been made, and the entries sampled so far."""

    nodes: int
    edges: HashTrieMap[tuple[Node, Node], bool]


Outcomes = list[tuple[Any, Table, Weight]]


class BigStep:
    def __init__(self, budget: Budget) -> None:
        self.budget = budget

    def evaluate(self, term: s.Term, γ: Environment, table: Table) -> Outcomes:
        self.budget.spend()
        match term:
            case s.Return(v):
                return [(evaluate_value(v, γ), table, 1)]
            case s.If(v, then, otherwise):
                return self.evaluate(then if evaluate_value(v, γ) else otherwise, γ, table)
            case s.Let():
                return self.let(term, γ, table)
            case s.Apply(v, w):
                return self.apply(evaluate_value(v, γ), evaluate_value(w, γ), table)
            case s.Flip():
                θ = term.weight
                return [(β, table, p) for β, p in ((True, θ), (False, 1 - θ)) if not is_zero(p)]
            case s.Fresh():
                return [(Node(ATOM, table.nodes), Table(table.nodes + 1, table.edges), 1)]
            case s.Mem():
                f = Function(Node(FUN, table.nodes), term, γ)
                return [(f, Table(table.nodes + 1, table.edges), 1)]
            case s.Equal(v, w):
                return [(evaluate_value(v, γ) == evaluate_value(w, γ), table, 1)]
            case s.Match(x, y, v, body):
                first, second = evaluate_value(v, γ)
                return self.evaluate(body, γ.insert(x, first).insert(y, second), table)
            case s.Observe(v):
                return [(True, table, 1)] if evaluate_value(v, γ) else []
        raise TypeError(f"{term} is not a core computation")

    def let(self, term: s.Let, γ: Environment, table: Table) -> Outcomes:
        outcomes = [
            (y, last, p * q)
            for x, middle, p in self.evaluate(term.bound, γ, table)
            for y, last, q in self.evaluate(term.body, γ.insert(term.name, x), middle)
        ]
        self.budget.spend(len(outcomes))
        return limited(outcomes)

    def apply(self, f: Function, a: Node, table: Table) -> Outcomes:
        if (known := table.edges.get((f.label, a))) is not None:
            return [(known, table, 1)]
        results = self.evaluate(
            f.definition.body, f.environment.insert(f.definition.name, a), table
        )
        return [(β, Table(t.nodes, t.edges.insert((f.label, a), β)), p) for β, t, p in results]

    def results(self, term: s.Term) -> Dist[Any]:
        """The distribution of the value that a closed core term returns."""
        outcomes = self.evaluate(term, HashTrieMap(), Table(0, HashTrieMap()))
        return Dist((labels(value), p) for value, _, p in outcomes)


def limited(states: list[Any]) -> list[Any]:
    if len(states) > state_limit():
        raise too_many_states()
    return states


def labels(value: Any) -> Any:
    """A value with each function replaced by its label."""
    if type(value) is tuple:
        return labels(value[0]), labels(value[1])
    return value.label if isinstance(value, Function) else value


def big_step(term: s.Term) -> Dist[Any]:
    return BigStep(Budget(RULES_PER_STATE * state_limit())).results(term)
