"""The small-step semantics: the paper's reduction rules, each under a name.

>>> from lang import parse
>>> [step.rule for step in next(traces(parse("let f <- mem x. true in f @ fresh()"))).steps]
['let-mem', 'let-fresh', 'call', 'memoize']
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from cat.bigraph import ATOM, FUN
from lang import syntax as s
from lang.limits import deep
from lang.operational.configuration import Closure, Configuration, Frame
from lang.program import Program
from lang.values import evaluate_value
from presheaf.budget import Budget, state_limit
from presheaf.distribution import Dist
from presheaf.weight import Weight

_CONTEXTS_PER_STATE = 8
"""A step under so many reduction contexts costs as much as one more state."""


@dataclass(frozen=True)
class Step:
    rule: str
    probability: Weight
    target: Configuration


def is_terminal(e: s.Term) -> bool:
    return isinstance(e, s.Return | s.Mem | s.Fresh)


def reduce(c: Configuration) -> list[Step]:
    """The steps out of a configuration. A terminal one has none, nor has `observe false`."""
    γ, table, closures = c.environment, c.table, c.closures

    def to(rule: str, e: s.Term, probability: Weight = 1, **changes: Any) -> list[Step]:
        return [Step(rule, probability, replace(c, expression=e, **changes))]

    def boolean(value: bool) -> s.Term:
        return s.Return(s.Bool(value))

    match c.expression:
        case s.Let(x, s.Return(v), t):
            return to("let-return", t, environment=γ.insert(x, evaluate_value(v, γ)))
        case s.Let(x, s.Fresh(), t):
            table, a = table.add(ATOM)
            return to("let-fresh", t, environment=γ.insert(x, a), table=table)
        case s.Let(x, s.Mem() as definition, t):
            table, f = table.add(FUN)
            closures = closures.insert(f, Closure(definition, γ))
            return to("let-mem", t, environment=γ.insert(x, f), table=table, closures=closures)
        case Frame(s.Return(v), f, a, saved):
            β = evaluate_value(v, γ)
            return to("memoize", boolean(β), environment=saved, table=table.define(f, a, β))
        case s.Apply(v, w):
            f, a = evaluate_value(v, γ), evaluate_value(w, γ)
            if (f, a) in table.edges:
                return to("recall", boolean(table.edges[f, a]))
            mem, γ0 = closures[f].definition, closures[f].environment
            return to("call", Frame(mem.body, f, a, γ), environment=γ0.insert(mem.name, a))
        case s.Equal(v, w):
            return to("equal", boolean(evaluate_value(v, γ) == evaluate_value(w, γ)))
        case s.Flip() as flip:
            coin = Dist.bernoulli(flip.weight)
            return [step for β, p in coin.items() for step in to("flip", boolean(β), p)]
        case s.Match(x, y, v, t):
            first, second = evaluate_value(v, γ)
            return to("match", t, environment=γ.insert(x, first).insert(y, second))
        case s.If(v, then, otherwise):
            return to("if-true", then) if evaluate_value(v, γ) else to("if-false", otherwise)
        case s.Observe(v):
            return to("observe", boolean(True)) if evaluate_value(v, γ) else []
        case (s.Let(_, hole, _) | Frame(hole, _, _, _)) as context:
            return [_plug(context, step) for step in reduce(replace(c, expression=hole))]
    return []


def _plug(context: s.Let | Frame, step: Step) -> Step:
    """The congruence rule, for C ::= let x <- [-] in t | {{[-]}}."""
    e = step.target.expression
    whole = replace(context, bound=e) if isinstance(context, s.Let) else replace(context, body=e)
    return Step(step.rule, step.probability, replace(step.target, expression=whole))


@dataclass(frozen=True)
class Trace:
    """One branch of a run. It ends in a terminal, or is discarded by an `observe`."""

    start: Configuration
    steps: tuple[Step, ...]
    probability: Weight

    @property
    def end(self) -> Configuration:
        return self.steps[-1].target if self.steps else self.start

    @property
    def discarded(self) -> bool:
        return not is_terminal(self.end.expression)


def explore(start: Configuration, extra: int = 0) -> Iterator[tuple[int, Step, Weight, list[Step]]]:
    """Each accessible configuration, depth first: (depth, step in, probability, steps out)."""
    budget = Budget(state_limit() + extra)
    pending: list[tuple[int, Step, Weight]] = [(0, Step("start", 1, start), 1)]
    while pending:
        depth, step, p = pending.pop()
        budget.spend(1 + _context_depth(step.target.expression) // _CONTEXTS_PER_STATE)
        with deep():
            steps = reduce(step.target)
        yield depth, step, p, steps
        pending += [(depth + 1, out, p * out.probability) for out in reversed(steps)]


def _context_depth(e: s.Term) -> int:
    depth = 0
    while isinstance(e, s.Let | Frame):
        depth, e = depth + 1, e.bound if isinstance(e, s.Let) else e.body
    return depth


def traces(program: Program) -> Iterator[Trace]:
    """Every branch of a closed program's run."""
    program.require_closed()
    start, path = Configuration(program.term), list[Step]()
    for depth, step, p, steps in explore(start):
        path[depth:] = [step]
        if not steps:
            yield Trace(start, tuple(path[1:]), p)


def small_step(term: s.Term) -> Dist[Any]:
    """The distribution of the value that a closed core term returns."""
    size = sum(1 for _ in term.subterms())  # Length alone is no limit.
    reached = explore(Configuration(term), extra=size)
    ends = ((step.target, p) for _, step, p, steps in reached if not steps)
    return Dist(
        (evaluate_value(c.expression.value, c.environment), p)
        for c, p in ends
        if isinstance(c.expression, s.Return)
    )
