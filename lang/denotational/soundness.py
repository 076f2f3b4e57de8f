"""The soundness theorem, checked exactly at every step of a run; and that all semantics agree.

⟦c⟧ = Σ p · ⟦c′⟧, over the steps c → c′ with probability p, in T⟦A⟧(∅)

The term makes the atoms, then the functions in dependency order. A function answers from
the table where an entry is defined, by the rest of its frame where one is on the stack,
and by its body elsewhere. So each undefined edge is filled from the body's denotation at
that atom. Nodes that nothing reaches are left out, as the coend would drop them.

>>> from lang import parse
>>> program = parse("let x0 <- fresh() in let f <- mem x. x = x0 in f @ x0")
>>> print(check_soundness(program))
soundness: proved on 5 cases
>>> check_soundness(program, as_printed=True).refuted
True

>>> from lang import parse, traces
>>> trace = next(traces(parse("let a <- fresh() in let f <- mem x. flip(p) in (f @ a, f)")))
>>> print(read_back(trace.end))
let f0· <- mem x·. let x <- x· in flip(p) in return (true, f0·)
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from graphlib import TopologicalSorter

from more_itertools import consume, flatten

from cat.budget import Budget, state_limit
from cat.verdict import Check, exhaust
from cat.worlds.bigraph import ATOM, FUN, BiGrph, as_bigraph
from cat.worlds.world import Node
from coend.classes import Class
from coend.effects.model import Model
from lang import syntax as s
from lang.binding import Supply, free_variables, names_in, rename_apart, substitute
from lang.denotational.admission import admitted, model_for
from lang.denotational.denotation import arrow, environment, presheaf_of_context
from lang.inference.engines import SEMANTICS, run
from lang.limits import MAX_NESTING, room_for
from lang.observation import Observation
from lang.operational.small_step import Configuration, Frame, explore, is_terminal
from lang.program import Program
from lang.translation.sums import without_sums
from presheaf.monads.computation import Computation
from presheaf.weights.distribution import Dist

TERMS_PER_STATE = 5
"""Soundness may denote this many subterms for each state that the limit allows."""


@dataclass(frozen=True)
class UnsoundStep:
    rule: str
    configuration: Configuration
    before: Dist[Class]
    after: Dist[Class]

    def __str__(self) -> str:
        return (
            f"the step {self.rule} from {self.configuration}\n"
            f"before  {self.before}\n after  {self.after}"
        )


def check_soundness(
    program: Program, model: Model | None = None, *, as_printed: bool = False
) -> Check:
    """One case for each accessible configuration that is not terminal.

    An open program is run at each orbit of its context.
    """
    program = without_sums(program.in_the_papers_language())
    T = model_for(model, program)
    (state,) = T.states(T.base.empty)
    budget = Budget(TERMS_PER_STATE * state_limit())
    admitted(program, model)  # Refuses a `mem` that T lacks. Reduction makes no new ones.

    @cache
    def meaning(term: s.Term) -> Dist[Class]:
        budget.spend(sum(1 for _ in term.subterms()))
        closed = Program.of(term, max_nesting=2 * MAX_NESTING)
        outcome: Dist[Class] = arrow(closed, T)(T.base.empty, ())(state)
        return outcome

    def of(c: Configuration) -> Dist[Class]:
        return meaning(read_back(c, as_printed=as_printed))

    def cases(start: Configuration) -> Iterator[tuple[UnsoundStep, bool]]:
        consume(explore(start))  # A run that is too large is refused before any is denoted.
        known = {id(start): of(start)}
        for _, arrival, _, steps in explore(start):
            c, before = arrival.target, known.pop(id(arrival.target))
            known |= {id(step.target): of(step.target) for step in steps}
            if not is_terminal(c.expression):
                after = Dist(
                    (x, step.probability * p)
                    for step in steps
                    for x, p in known[id(step.target)].items()
                )
                rule = steps[0].rule if steps else "observe"
                yield UnsoundStep(rule, c, before, after), before == after

    with room_for(program.term):
        return exhaust(
            "soundness", flatten(cases(Configuration(p.term)) for p in closings(program))
        )


def closings(program: Program) -> Iterator[Program]:
    """A closed program for each orbit of the context, with a parameter for each bias."""
    if not program.context:
        yield program
        return
    for world, values in presheaf_of_context(program).orbits(BiGrph.empty):
        g, term = as_bigraph(world), close(program.term, environment(program, values))
        for f in g.nodes_of(FUN):
            known = {a: g.edge(f, a) for a in g.nodes_of(ATOM)}
            term = s.Let(quote(f).name, function(known, s.Flip(f"λ({f})")), term)
        for a in g.nodes_of(ATOM):
            term = s.Let(quote(a).name, s.Fresh(), term)
        yield Program.of(unquoted(term), max_nesting=2 * MAX_NESTING)


MARK = "·"
ARGUMENT = s.Var(f"x{MARK}")


def read_back(c: Configuration, *, as_printed: bool = False) -> s.Term:
    """With `as_printed`, an undefined edge is drawn with its function's bias, as in the paper."""
    running: dict[Node, tuple[Node, s.Term]] = {}

    def outside_frames(e: s.Term) -> tuple[s.Term, Mapping[str, object]]:
        match e:
            case Frame(body, f, a, saved):
                running[f] = a, close(*outside_frames(body))
                return s.Apply(quote(f), quote(a)), saved
            case s.Let(x, bound, body):
                rest, γ = outside_frames(bound)
                return s.Let(x, rest, body), γ
        return e, c.environment

    def undefined_at(f: Node) -> s.Term:
        mem, γ = c.closures[f].definition, c.closures[f].environment
        body = close(s.Let(mem.name, s.Fresh() if as_printed else ARGUMENT, mem.body), γ)
        return _case(*running[f], body) if f in running else body

    term = close(*outside_frames(c.expression))
    nodes = {quote(node).name: node for node in c.table.nodes}
    bodies: dict[Node, s.Term] = {}
    needs: dict[Node, list[Node]] = {}
    pending = _mentioned(term, nodes)
    while pending:
        if (node := pending.pop()) not in needs:
            needs[node] = []
            if node.sort == FUN:
                bodies[node] = undefined_at(node)
                needs[node] = _mentioned(bodies[node], nodes)
                pending += needs[node]
    atoms = sorted(node for node in needs if node.sort == ATOM)
    for f in reversed([n for n in TopologicalSorter(needs).static_order() if n.sort == FUN]):
        known = {a: c.table.edges[f, a] for a in atoms if (f, a) in c.table.edges}
        term = s.Let(quote(f).name, function(known, bodies[f]), term)
    for a in reversed(atoms):
        term = s.Let(quote(a).name, s.Fresh(), term)
    return term


def function(known: Mapping[Node, bool], elsewhere: s.Term) -> s.Term:
    """A `mem` with the given values at some atoms."""
    for a, edge in known.items():
        elsewhere = _case(a, s.Bool(edge), elsewhere)
    return s.Mem(ARGUMENT.name, elsewhere)


def quote(node: Node) -> s.Var:
    """A variable for a node. No program can spell its name."""
    return s.Var(f"{node}{MARK}")


def unquoted(term: s.Term) -> s.Term:
    """A closed term with ordinary names, so that reading back its own run captures nothing."""
    names = names_in(term)
    supply = Supply(names)
    marked = [name for name in names if name.endswith(MARK)]
    return rename_apart(term, marked, lambda name: supply(name.removesuffix(MARK)))


def close(term: s.Term, γ: Mapping[str, object]) -> s.Term:
    """Put the values of an environment in place of their variables."""

    def literal(value: object) -> s.Term:
        if isinstance(value, Node):
            return quote(value)
        if isinstance(value, tuple):
            return s.Pair(*map(literal, value)) if value else s.Unit()
        return s.Bool(bool(value))

    return substitute(term, {name: literal(γ[name]) for name in free_variables(term) if name in γ})


def _case(a: Node, there: s.Term, elsewhere: s.Term) -> s.Term:
    return s.If(s.Equal(ARGUMENT, quote(a)), there, elsewhere)


def _mentioned(term: s.Term, nodes: Mapping[str, Node]) -> list[Node]:
    return sorted(nodes[name] for name in free_variables(term) if name in nodes)


def observed(m: Computation) -> Dist[Observation]:
    """A closed denotation, without what it records for atoms still to come."""
    return Dist((Observation(c.world, c.value), p) for c, p in m.outcome.items())


def check_agreement(program: Program, model: Model | None = None) -> Check:
    """Compare each engine, and the denotation in the model, with the small-step semantics."""
    program = program.in_the_papers_language()
    program = without_sums(program) if program.context else program  # It is closed by literals.
    T, ready = model_for(model, program), admitted(program, model)

    def cases() -> Iterator[tuple[str, bool]]:
        for closed, same in zip(closings(program), closings(ready), strict=True):
            expected = run(closed, SEMANTICS[0])
            answers = {name: run(closed, name) for name in SEMANTICS[1:]}
            answers["the denotation"] = observed(arrow(same, T)(T.base.empty, ()))
            for name, answer in answers.items():
                if answer == expected:
                    yield name, True
                else:
                    yield f"{name} gives {answer}, but small-step {expected}", False

    return exhaust("agreement", cases())
