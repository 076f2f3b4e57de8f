"""Tuning: compile a program to binary decision diagrams, and count their models exactly.

Each flip is a variable. A Boolean is the diagram of the runs in which it is true. An atom
or function is a set of alternatives, each with the diagram of the runs that choose it.
Both branches of an `if` are compiled, and a table entry is compiled once.
"""

from itertools import count
from typing import Any

from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError
from rpds import HashTrieMap

from cat.bigraph import ATOM, FUN
from cat.world import Node
from lang import syntax as s
from lang.operational.big_step import RULES_PER_STATE, Function, labels, limited
from lang.values import Environment
from presheaf.budget import Budget, state_limit, too_many_states
from presheaf.distribution import Dist
from presheaf.weight import Weight, is_zero

Choice = dict[Any, BDDFunction]


class _OutOfVariables(Exception):
    pass


class _Compiler:
    def __init__(self, variables: int) -> None:
        self.manager = BDDManager(RULES_PER_STATE * state_limit() + 1024, 1 << 16, 1)
        # A later flip stands nearer the root, so that it extends a diagram without a rebuild.
        self.unused = list(self.manager.add_vars(variables))
        self.true, self.false = self.manager.true(), self.manager.false()
        self.biases: dict[int | None, Weight] = {}
        self.entries: dict[tuple[Function, Node], BDDFunction] = {}
        self.counts: dict[BDDFunction, Weight] = {self.true: 1, self.false: 0}
        self.evidence = self.true
        self.numbers = count()
        self.budget = Budget(RULES_PER_STATE * state_limit())

    def compile(self, term: s.Term, γ: Environment, path: BDDFunction) -> Any:
        """The value of a term, in the runs `path` that reach it."""
        self.budget.spend()
        match term:
            case s.Var(name):
                return γ[name]
            case s.Bool(value):
                return self.true if value else self.false
            case s.Pair(left, right):
                return self.compile(left, γ, path), self.compile(right, γ, path)
            case s.Return(v):
                return self.compile(v, γ, path)
            case s.Let(x, bound, body):
                return self.compile(body, γ.insert(x, self.compile(bound, γ, path)), path)
            case s.Match(x, y, v, body):
                first, second = self.compile(v, γ, path)
                return self.compile(body, γ.insert(x, first).insert(y, second), path)
            case s.If(v, then, otherwise):
                b = self.compile(v, γ, path)
                if b in (self.true, self.false):
                    return self.compile(then if b == self.true else otherwise, γ, path)
                return self.select(
                    b, self.compile(then, γ, path & b), self.compile(otherwise, γ, path & ~b)
                )
            case s.Flip():
                return self.flip(term.weight)
            case s.Fresh():
                return {Node(ATOM, next(self.numbers)): self.true}
            case s.Mem():
                return {Function(Node(FUN, next(self.numbers)), term, γ): self.true}
            case s.Equal(v, w):
                xs, ys = self.compile(v, γ, path), self.compile(w, γ, path)
                return self.any([when & ys[a] for a, when in xs.items() if a in ys])
            case s.Apply(v, w):
                fs, xs = self.compile(v, γ, path), self.compile(w, γ, path)
                return self.any([fs[f] & xs[a] & self.entry(f, a) for f in fs for a in xs])
            case s.Observe(v):
                self.evidence &= path.imp(self.compile(v, γ, path))
                return self.true
        raise TypeError(f"{term} is not a core term")

    def flip(self, θ: Weight) -> BDDFunction:
        if is_zero(θ) or is_zero(1 - θ):
            return self.false if is_zero(θ) else self.true
        if not self.unused:
            raise _OutOfVariables
        self.biases[variable := self.unused.pop()] = θ
        return self.manager.var(variable)

    def entry(self, f: Function, a: Node) -> BDDFunction:
        if (f, a) not in self.entries:
            γ = f.environment.insert(f.definition.name, {a: self.true})
            self.entries[f, a] = self.compile(f.definition.body, γ, self.true)
        return self.entries[f, a]

    def any(self, diagrams: list[BDDFunction]) -> BDDFunction:
        self.budget.spend(len(diagrams))
        union = self.false
        for diagram in diagrams:
            union |= diagram
        return union

    def select(self, b: BDDFunction, then: Any, otherwise: Any) -> Any:
        if isinstance(then, tuple):
            return self.select(b, then[0], otherwise[0]), self.select(b, then[1], otherwise[1])
        if isinstance(then, dict):
            self.budget.spend(len(then) + len(otherwise))
            no = self.false
            return {x: b.ite(then.get(x, no), otherwise.get(x, no)) for x in then | otherwise}
        return b.ite(then, otherwise)

    def cases(self, value: Any, runs: BDDFunction) -> list[tuple[Any, BDDFunction]]:
        """The values that occur in some runs, each with the runs in which it does."""
        if isinstance(value, tuple):
            firsts = self.cases(value[0], runs)
            return limited(
                [((x, y), last) for x, some in firsts for y, last in self.cases(value[1], some)]
            )
        options: Choice = value if isinstance(value, dict) else {True: value, False: ~value}
        self.budget.spend(len(options) * RULES_PER_STATE // 2)
        return [
            (labels(x), both) for x, when in options.items() if (both := runs & when).satisfiable()
        ]

    def probability(self, diagram: BDDFunction) -> Weight:
        """The weighted model count."""
        if diagram not in self.counts:
            self.budget.spend(RULES_PER_STATE // 2)
            θ = self.biases[diagram.node_var()]
            high, low = diagram.cofactors() or (self.true, self.false)
            self.counts[diagram] = θ * self.probability(high) + (1 - θ) * self.probability(low)
        return self.counts[diagram]


def diagram(term: s.Term, variables: int = 256) -> Dist[Any]:
    """The distribution of the value that a closed core term returns."""
    compiler = _Compiler(variables)
    try:
        value = compiler.compile(term, HashTrieMap(), compiler.true)
        cases = compiler.cases(value, compiler.evidence)
    except DDMemoryError:
        raise too_many_states() from None
    except _OutOfVariables:
        if variables >= state_limit():
            raise too_many_states() from None
        return diagram(term, 16 * variables)
    return Dist([(x, compiler.probability(runs)) for x, runs in cases])
