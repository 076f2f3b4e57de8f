"""The small-step semantics: configurations (γ, e, 𝖌, λ), and the paper's reduction rules by name.

>>> from lang import parse
>>> [step.rule for step in next(traces(parse("let f <- mem x. true in f @ fresh()"))).steps]
['let-mem', 'let-fresh', 'call', 'memoize']
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field

from rpds import HashTrieMap

from cat.budget import DEFAULT_MAX_STATES, Budget, state_limit
from cat.pictures import Drawable
from cat.text import repr_in_full
from cat.worlds.bigraph import ATOM, FUN, PartialBigraph
from cat.worlds.world import Node
from lang import syntax as s
from lang.binding import free_variables
from lang.errors import ProgramError
from lang.limits import deep
from lang.program import Program
from lang.translation.sums import without_sums
from lang.types import BOOL, UNIT, Base, Type
from lang.typing.paper import type_in_the_paper
from lang.values import Environment, evaluate_value
from lang.work import STEPS_PER_STATE, Work, product, width
from presheaf.weights import Weight
from presheaf.weights.distribution import Dist
from presheaf.weights.notation import show_value

STEPS_PER_REDUCTION = 10
STEPS_PER_CONTEXT = 10

_RETURN = {β: s.Return(s.Bool(β)) for β in (True, False)}


@s.form
class Frame(s.Term):
    """{{e}}^{f,a}_γ: work out e, store it as f's value at a, and go back to γ."""

    body: s.Term
    function: Node
    atom: Node
    saved: Environment

    def __str__(self) -> str:
        return f"{{{{{self.body}}}}}[{self.function} @ {self.atom}]"


@dataclass(frozen=True)
class MemClosure:
    definition: s.Mem
    environment: Environment

    def __str__(self) -> str:
        used = {name: self.environment[name] for name in sorted(free_variables(self.definition))}
        return f"{self.definition}" + (f", where {show_value(used)}" if used else "")


@dataclass(frozen=True)
class Configuration(Drawable):
    """An environment, an extended expression, a partial memo table, and the closures."""

    expression: s.Term
    environment: Environment = field(default_factory=HashTrieMap)
    table: PartialBigraph = field(default_factory=PartialBigraph)
    closures: HashTrieMap[Node, MemClosure] = field(default_factory=HashTrieMap)

    def judgement(self) -> tuple[list[tuple[Node, Node]], Type]:
        """The stack Δ and the type A in Γ | Δ ⊢ e : A. If there are none, raise.

        What surrounds a frame is typed in the environment that the frame will restore.
        """

        def derive(e: s.Term) -> tuple[list[tuple[Node, Node]], Type, Environment]:
            match e:
                case Frame(body, f, a, saved):
                    stack, A, _ = derive(body)
                    if A != BOOL or (f, a) in stack:
                        raise ProgramError("type", f"the frame for {f} @ {a} is ill typed")
                    return [(f, a), *stack], BOOL, saved
                case s.Let(x, bound, body):
                    stack, A, γ = derive(bound)
                    return stack, type_in_the_paper(body, {**context_of(γ), x: A}), γ
            return [], type_in_the_paper(e, context_of(self.environment)), self.environment

        for closure in self.closures.values():
            type_in_the_paper(closure.definition, context_of(closure.environment))
        return derive(self.expression)[:2]

    @property
    def stack(self) -> list[tuple[Node, Node]]:
        """The memoization stack Δ: the entries being worked out, outermost first."""
        return [(e.function, e.atom) for e in self.expression.subterms() if isinstance(e, Frame)]

    @property
    def bindings(self) -> dict[str, object]:
        """The environment, in the order of its names."""
        return dict(sorted(self.environment.items()))

    def __str__(self) -> str:
        return f"({{{show_value(self.bindings)}}}, {self.expression}, {self.table})"


def context_of(γ: Mapping[str, object]) -> dict[str, Type]:
    """The Γ with γ in ⦅Γ⦆."""

    def type_of_value(value: object) -> Type:
        if isinstance(value, Node):
            return Base(value.sort)
        if isinstance(value, tuple):
            return type_of_value(value[0]) * type_of_value(value[1]) if value else UNIT
        return BOOL

    return {name: type_of_value(value) for name, value in γ.items()}


@repr_in_full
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

    def to(rule: str, e: s.Term, environment: Environment = γ, p: Weight = 1) -> list[Step]:
        return [Step(rule, p, Configuration(e, environment, table, closures))]

    match c.expression:
        case s.Let(x, s.Return(v), t):
            return to("let-return", t, γ.insert(x, evaluate_value(v, γ)))
        case s.Let(x, s.Fresh(), t):
            table, a = table.add(ATOM)
            return to("let-fresh", t, γ.insert(x, a))
        case s.Let(x, s.Mem() as definition, t):
            table, f = table.add(FUN)
            closures = closures.insert(f, MemClosure(definition, γ))
            return to("let-mem", t, γ.insert(x, f))
        case Frame(s.Return(v), f, a, saved):
            β = evaluate_value(v, γ)
            table = table.define(f, a, β)
            return to("memoize", _RETURN[β], saved)
        case s.Apply(v, w):
            f, a = evaluate_value(v, γ), evaluate_value(w, γ)
            if (f, a) in table.edges:
                return to("recall", _RETURN[table.edges[f, a]])
            mem, γ0 = closures[f].definition, closures[f].environment
            return to("call", Frame(mem.body, f, a, γ), γ0.insert(mem.name, a))
        case s.Equal(v, w):
            return to("equal", _RETURN[evaluate_value(v, γ) == evaluate_value(w, γ)])
        case s.Flip() as flip:
            return [step for β, p in flip.sides for step in to("flip", _RETURN[β], p=p)]
        case s.Match(x, y, v, t):
            first, second = evaluate_value(v, γ)
            return to("match", t, γ.insert(x, first).insert(y, second))
        case s.If(v, then, otherwise):
            return to("if-true", then) if evaluate_value(v, γ) else to("if-false", otherwise)
        case s.Observe(v):
            return to("observe", _RETURN[True]) if evaluate_value(v, γ) else []
        case (s.Let(_, hole, _) | Frame(hole, _, _, _)) as context:
            return [
                _plug(context, step) for step in reduce(Configuration(hole, γ, table, closures))
            ]
    return []


def _plug(context: s.Let | Frame, step: Step) -> Step:
    """The congruence rule, for C ::= let x <- [-] in t | {{[-]}}."""
    c = step.target
    if isinstance(context, s.Let):
        whole = context.rebuilt(context.name, c.expression, context.body)
    else:
        whole = context.rebuilt(c.expression, context.function, context.atom, context.saved)
    return Step(
        step.rule, step.probability, Configuration(whole, c.environment, c.table, c.closures)
    )


@repr_in_full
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
    """Each accessible configuration, depth first: (depth, step in, probability, steps out).

    There may be as many as the limit on states, and `extra` more.
    """
    states = Budget(state_limit() + extra)
    work = Work(STEPS_PER_STATE * (max(state_limit(), DEFAULT_MAX_STATES) + extra))
    pending: list[tuple[int, Step, Weight]] = [(0, Step("start", 1, start), 1)]
    while pending:
        depth, step, p = pending.pop()
        states.spend()
        work.spend(_price(step.target))
        with deep():
            steps = reduce(step.target)
        yield depth, step, p, steps
        pending += [(depth + 1, out, product(out.probability, p, work)) for out in reversed(steps)]


def _price(c: Configuration) -> int:
    """The steps that it takes to reduce a configuration."""
    e, depth = c.expression, 0
    while isinstance(e, s.Let | Frame):
        depth, e = depth + 1, e.bound if isinstance(e, s.Let) else e.body
    value = e.value if isinstance(e, s.Return) else e.pair if isinstance(e, s.Match) else e
    return STEPS_PER_REDUCTION + STEPS_PER_CONTEXT * depth + width(value) + len(c.table.edges) // 64


def traces(program: Program) -> Iterator[Trace]:
    """Every branch of a closed program's run."""
    program = without_sums(program.in_the_papers_language())
    program.require_closed()
    start, path = Configuration(program.term), list[Step]()
    for depth, step, p, steps in explore(start):
        path[depth:] = [step]
        if not steps:
            yield Trace(start, tuple(path[1:]), p)


def small_step(term: s.Term) -> Dist[Hashable]:
    """The distribution of the value that a closed core term returns."""
    size = sum(1 for _ in term.subterms())  # Length alone is no limit.
    reached = explore(Configuration(term), extra=size)
    ends = ((step.target, p) for _, step, p, steps in reached if not steps)
    return Dist(
        (evaluate_value(c.expression.value, c.environment), p)
        for c, p in ends
        if isinstance(c.expression, s.Return)
    )
