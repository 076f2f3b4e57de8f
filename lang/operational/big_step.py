"""The big-step semantics: γ, table ⊢ t ⇓ (value, table′) with a probability.

It shares no rule with the small-step semantics. Environments are lexical, and a function
carries its own closure.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple

from rpds import HashTrieMap

from cat.worlds.bigraph import ATOM, FUN
from cat.worlds.world import Node
from lang import syntax as s
from lang.values import Environment, evaluate_value
from lang.work import Work, limited, product, width
from presheaf.weights import Weight
from presheaf.weights.distribution import Dist


@dataclass(frozen=True, eq=False)
class Memoized:
    """A function as a value: its node, and its closure."""

    label: Node
    definition: s.Mem
    environment: Environment


class MemoTable(NamedTuple):
    """How many nodes have been made, and the entries sampled so far."""

    nodes: int
    edges: HashTrieMap[tuple[Node, Node], bool]


Outcomes = list[tuple[Hashable, MemoTable, Weight]]

STEPS_PER_RULE = 3
_PRICES: dict[type, Callable[[Any], int]] = {
    s.Return: lambda term: width(term.value),
    s.Match: lambda term: width(term.pair),
    s.Flip: lambda term: 2 * STEPS_PER_RULE,
}
"""Beyond that of a rule."""


@dataclass
class BigStep:
    """One case for each form of term, within a budget of work."""

    work: Work

    def evaluate(self, term: s.Term, γ: Environment, table: MemoTable, p: Weight = 1) -> Outcomes:
        """The outcomes of a term, in a run that has probability p so far."""
        price = _PRICES.get(type(term))
        self.work.spend(STEPS_PER_RULE + price(term) if price else STEPS_PER_RULE)
        match term:
            case s.Return(v):
                return [(evaluate_value(v, γ), table, p)]
            case s.If(v, then, otherwise):
                return self.evaluate(then if evaluate_value(v, γ) else otherwise, γ, table, p)
            case s.Let():
                return self.let(term, γ, table, p)
            case s.Apply(v, w):
                return self.apply(evaluate_value(v, γ), evaluate_value(w, γ), table, p)
            case s.Flip():
                return [(β, table, product(p, q, self.work)) for β, q in term.sides]
            case s.Fresh():
                return [(Node(ATOM, table.nodes), MemoTable(table.nodes + 1, table.edges), p)]
            case s.Mem():
                f = Memoized(Node(FUN, table.nodes), term, γ)
                return [(f, MemoTable(table.nodes + 1, table.edges), p)]
            case s.Equal(v, w):
                return [(evaluate_value(v, γ) == evaluate_value(w, γ), table, p)]
            case s.Match(x, y, v, body):
                first, second = evaluate_value(v, γ)
                return self.evaluate(body, γ.insert(x, first).insert(y, second), table, p)
            case s.Observe(v):
                return [(True, table, p)] if evaluate_value(v, γ) else []
        raise TypeError(f"{term} is not a core computation")

    def let(self, term: s.Let, γ: Environment, table: MemoTable, p: Weight) -> Outcomes:
        self.work.reach(term, 10 * STEPS_PER_RULE)
        outcomes: Outcomes = []
        for x, middle, q in self.evaluate(term.bound, γ, table, p):
            outcomes += self.evaluate(term.body, γ.insert(term.name, x), middle, q)
        self.work.spend(STEPS_PER_RULE + len(limited(outcomes)) // 64)
        return outcomes

    def apply(self, f: Memoized, a: Node, table: MemoTable, p: Weight) -> Outcomes:
        if (known := table.edges.get((f.label, a))) is not None:
            return [(known, table, p)]
        γ = f.environment.insert(f.definition.name, a)
        results = self.evaluate(f.definition.body, γ, table, p)
        self.work.spend(STEPS_PER_RULE * (1 + len(results)))
        return [
            (β, MemoTable(t.nodes, t.edges.insert((f.label, a), bool(β))), q) for β, t, q in results
        ]

    def results(self, term: s.Term) -> Dist[Hashable]:
        """The distribution of the value that a closed core term returns."""
        outcomes = self.evaluate(term, HashTrieMap(), MemoTable(0, HashTrieMap()))
        return Dist((labels(value) if t.nodes else value, p) for value, t, p in outcomes)


def labels(value: Hashable) -> Hashable:
    """A value with each function replaced by its label."""
    if type(value) is tuple and value:
        return labels(value[0]), labels(value[1])
    return value.label if isinstance(value, Memoized) else value


def big_step(term: s.Term, work: Work) -> Dist[Hashable]:
    return BigStep(work).results(term)
