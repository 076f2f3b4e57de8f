"""The big-step semantics with the coend's garbage collection.

Along a chain of `let`s, drop dead variables and the nodes that only they reach, number the
new nodes by first occurrence, and merge the states that are then equal.
"""

from collections.abc import Hashable
from fractions import Fraction
from math import lcm

from rpds import HashTrieMap

from cat.worlds.world import Node
from lang import syntax as s
from lang.binding import free_variables
from lang.operational.big_step import STEPS_PER_RULE, BigStep, Memoized, MemoTable, Outcomes
from lang.values import Environment, evaluate_value
from lang.work import Work, limited, product, size, width
from presheaf.weights import Symbolic, Weight
from presheaf.weights.distribution import Dist

FEW = 3
"""Up to this many states, collecting costs more than it saves."""
STEPS_PER_LINE = 300

_CHAIN = {s.Let, s.Match}
_COMPOUND = _CHAIN | {s.If}

State = tuple[Environment, MemoTable, Weight]


class Merging(BigStep):
    """A chain's weights share one denominator, so that no step reduces a long fraction."""

    def let(self, term: s.Let, γ: Environment, table: MemoTable, p: Weight) -> Outcomes:
        if type(term.bound) not in _COMPOUND and type(term.body) not in _CHAIN:
            return super().let(term, γ, table, p)
        states: list[State] = [(γ, table, 1)]
        denominator, distinct = 1, True
        rest: s.Term = term
        while isinstance(rest, s.Let | s.Match):
            self.work.reach(rest, STEPS_PER_LINE)
            if isinstance(rest, s.Match):
                states = [(self._match(rest, env), t, n) for env, t, n in states]
            else:
                states, scale = self._bind(rest, states)
                denominator *= scale
            distinct = len(states) == 1 or (distinct and _keeps_apart(rest))
            if len(states) > FEW and not distinct:
                states = self._merge(states, sorted(free_variables(rest.body)), table.nodes)
                distinct = True
            limited(states)
            rest = rest.body
        share = p if denominator == 1 else product(p, Fraction(1, denominator), self.work)
        self.work.spend(STEPS_PER_RULE)
        if isinstance(rest, s.Return) and len(states) > FEW:
            self.work.spend(len(states) * (1 + width(rest.value) // 3))
            results = zip(_values(rest.value, states), states, strict=True)
            return [(v, t, product(n, share, self.work)) for v, (_, t, n) in results]
        outcomes: Outcomes = []
        for env, middle, n in states:
            outcomes += self.evaluate(rest, env, middle, product(n, share, self.work))
            limited(outcomes)
        return outcomes

    def _match(self, term: s.Match, γ: Environment) -> Environment:
        self.work.spend(STEPS_PER_RULE + width(term.pair))
        first, second = evaluate_value(term.pair, γ)
        return γ.insert(term.first, first).insert(term.second, second)

    def _bind(self, term: s.Let, states: list[State]) -> tuple[list[State], int]:
        """The states after one line, and the factor by which their denominator has grown.

        A line that reads only Booleans and makes no node is run once for each of its inputs.
        """
        inputs = list(free_variables(term.bound)) if len(states) > FEW else None
        shared: dict[Hashable, int] = {}
        runs: list[Outcomes] = []
        chosen: list[int] = []
        for γ, table, _ in states:
            key = None if inputs is None else tuple([γ[name] for name in inputs])
            if (run := shared.get(key)) is None:
                run = len(runs)
                runs.append(self.evaluate(term.bound, γ, table))
                plain = key is not None and all(type(x) is bool for x in key)
                if plain and all(t is table for _, t, _ in runs[run]):
                    shared[key] = run
            chosen.append(run)
        scale = lcm(*[p.denominator for r in runs for _, _, p in r if not isinstance(p, Symbolic)])
        scaled = [[(v, t, _times(p, scale)) for v, t, p in r] for r in runs]
        tableless, name, work = set(shared.values()), term.name, self.work
        after: list[State] = []
        for (γ, table, n), run in zip(states, chosen, strict=True):
            work.spend(2 + 2 * len(scaled[run]) + len(inputs or ()) // 4)
            for v, t, p in scaled[run]:
                after.append(
                    (γ.insert(name, v), table if run in tableless else t, product(n, p, work))
                )
        return after, scale

    def _merge(self, states: list[State], live: list[str], old: int) -> list[State]:
        merged: dict[Hashable, State] = {}
        for γ, table, n in states:
            shape, table = self._shape([γ[name] for name in live], table, old)
            if shape in merged:
                γ, table, m = merged[shape]
                n += m
                self.work.spend(size(n) // 4)
            merged[shape] = γ, table, n
        return list(merged.values())

    def _shape(self, roots: list[object], table: MemoTable, old: int) -> tuple[Hashable, MemoTable]:
        """A state up to the numbering of its new nodes, and the edges that it can still read.

        The `old` nodes were there before the chain, and its continuation may need them.
        """
        if table.nodes == old and not table.edges:
            self.work.spend(2 + len(roots) // 4)
            return tuple(roots), table
        numbers: dict[int, int] = {}
        shape: list[Hashable] = []
        while roots:
            value = roots.pop()
            if type(value) is tuple:
                roots += value
            elif type(value) is bool:
                shape.append(str(value))
            else:
                node = value.label if type(value) is Memoized else value
                assert isinstance(node, Node)
                if (number := node.number) >= old and number not in numbers:
                    numbers[number] = old + len(numbers)
                    if type(value) is Memoized:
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
        self.work.spend(6 + len(shape) + len(table.edges))
        if len(edges) < len(table.edges):
            table = MemoTable(table.nodes, HashTrieMap(edges))
        return (tuple(shape), frozenset(renumbered), None), table


def _keeps_apart(line: s.Let | s.Match) -> bool:
    """A coin whose side is read later keeps distinct states distinct."""
    return (
        isinstance(line, s.Let)
        and isinstance(line.bound, s.Flip)
        and line.name in free_variables(line.body)
    )


def _values(v: s.Term, states: list[State]) -> list[Hashable]:
    """A value in every state, with its syntax read only once."""
    if isinstance(v, s.Pair):
        return list(zip(_values(v.left, states), _values(v.right, states), strict=True))
    if isinstance(v, s.Var):
        return [γ[v.name] for γ, _, _ in states]
    return [evaluate_value(v, {})] * len(states)


def _times(p: Weight, scale: int) -> Weight:
    return p * scale if isinstance(p, Symbolic) else p.numerator * (scale // p.denominator)


def merging(term: s.Term, work: Work) -> Dist[Hashable]:
    return Merging(work).results(term)
