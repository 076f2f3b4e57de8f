import json
import runpy
from fractions import Fraction
from itertools import islice
from pathlib import Path

import pytest
from hypothesis import given
from rpds import HashTrieMap

from cat import LimitExceeded, Node
from coend import MemoJoint
from lang import (
    ATOM,
    BOOL,
    FUN,
    Apply,
    Bool,
    Configuration,
    Let,
    ProgramError,
    Return,
    Var,
    check_agreement,
    denote,
    parse,
    posterior,
    run,
    traces,
    type_of,
)
from lang.denotational.soundness import observed
from lang.inference import merging
from lang.inference.engines import SEMANTICS
from lang.operational.small_step import Frame, context_of, explore
from lang.strategies import programs
from lang.strategies.typed import terms
from presheaf import Dist, max_states, unknown

ROOT = Path(__file__).parents[2]
FAMILIES = runpy.run_path(str(ROOT / "tests/benchmarks/families.py"))
ANSWERS = json.loads((ROOT / "tests/data/workload-answers.json").read_text())
ENGINES = [None, *SEMANTICS]


def example(name):
    return parse((ROOT / "docs/examples" / name).read_text("utf-8"))


def values(outcomes):
    return outcomes.map(lambda observation: observation.value)


def test_the_papers_trace_has_eleven_steps_on_each_branch():
    rules = "let-fresh let-mem let-mem call call equal let-return if-true flip memoize memoize"
    branches = list(traces(example("paper-trace.mem")))
    assert [" ".join(step.rule for step in trace.steps) for trace in branches] == [rules] * 2
    assert [trace.probability for trace in branches] == [Fraction(1, 2)] * 2
    assert [set(trace.end.table.edges.values()) for trace in branches] == [{True}, {False}]


@given(programs(observe=True))
def test_the_papers_lemmas(program):
    """Each accessible configuration is typed, and no function is on its stack twice."""
    for _, arrival, _, steps in islice(explore(Configuration(program.term)), 200):
        stack, type_ = arrival.target.judgement()
        assert (stack, type_) == (arrival.target.stack, program.type)
        assert len({f for f, _ in stack}) == len(stack)
        assert not steps or sum(step.probability for step in steps) == 1


@given(terms(BOOL, {"x": ATOM, "y": ATOM}, lines=1))
def test_a_second_call_is_a_copy_of_the_first(body):
    start = f"let x <- fresh() in let f <- mem y. ({body}) in let v1 <- f @ x in "
    assert run(parse(start + "let v2 <- f @ x in (v1, v2)"), "big-step") == run(
        parse(start + "(v1, v1)"), "big-step"
    )


def test_context_values_are_trees():
    f0, f1, a0 = Node("fun", 0), Node("fun", 1), Node("atom", 0)
    γ = {"x": True, "y": f0, "z": ((f1, True), a0)}
    assert context_of(γ) == {"x": BOOL, "y": FUN, "z": (FUN * BOOL) * ATOM}


def test_an_ill_typed_configuration_is_rejected():
    f, a, γ = Node("fun", 0), Node("atom", 0), HashTrieMap()
    twice = Frame(Frame(Return(Bool(True)), f, a, γ), f, a, γ)
    for expression in (twice, Let("x", Return(Bool(True)), Apply(Var("x"), Var("x")))):
        with pytest.raises(ProgramError):
            Configuration(expression).judgement()


def test_one_context_does_not_type_a_frame_and_its_surroundings():
    """The paper types all of e in the Γ of the current γ. Here z is bound after f is made."""
    program = parse("let f <- mem x. true in let z <- fresh() in let y <- f @ z in z")
    (c,) = [step.target for step in next(traces(program)).steps if step.rule == "call"]
    with pytest.raises(ProgramError, match="unbound name 'z'"):
        type_of(c.expression.body, {**context_of(c.environment), "y": BOOL})
    assert c.judgement()[1] == program.type


@given(programs(parameters=("p", "q"), observe=True))
def test_all_semantics_agree(program):
    assert check_agreement(program, MemoJoint()).proved


@given(programs(lines=6, observe=True))
def test_collecting_after_every_let_changes_nothing(program):
    expected = run(program, "big-step")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(merging, "FEW", 0)
        assert run(program, "merging") == expected


def test_agreement_can_fail():
    class Loaded(MemoJoint):
        def flip(self, g, θ):
            return super().flip(g, 1 - θ)

    assert "the denotation gives" in check_agreement(parse("flip(1/3)"), Loaded()).counterexample


p = unknown("p")


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("text", "chance"),
    [
        ("flip(p) and flip(p)", p**2),
        ("let x <- true in let y <- (let x <- false in x) in x", 1),
        ("let b <- flip(p) in let f <- mem x. b in let b <- false in f @ fresh()", p),
        ("let v <- (flip(p), false) in match v as (a, b) in if a then not b else b", p),
        ("let f <- mem y. flip(p) in let x <- fresh() in f @ x = f @ x", 1),
        ("false and observe false", 0),
        ("flip(p) = flip(1/2)", Fraction(1, 2)),
    ],
)
def test_known_answers(text, chance, engine):
    assert values(run(parse(text), engine)) == Dist.bernoulli(chance)


@pytest.mark.parametrize(
    "answer", [*(lambda x, e=e: run(x, e) for e in ENGINES), lambda x: observed(denote(x))]
)
def test_conditioning(answer):
    tiny = "let b <- flip(1/3) in let _ <- observe (if b then flip(2e-400) else flip(1e-400)) in b"
    law, evidence = posterior(answer(parse(tiny)))
    assert (values(law), evidence) == (Dist.bernoulli(Fraction(1, 2)), Fraction(4, 3 * 10**400))
    # One cluster: (81 + 1)/200. Two: 1/4. Each has prior 1/2.
    law, evidence = posterior(answer(example("survey.mem")))
    assert evidence == Fraction(41, 200) + Fraction(1, 8)
    assert values(law).map(lambda pair: pair[0])[True] == Fraction(41, 200) / evidence
    with pytest.raises(ProgramError, match="probability 0"):
        posterior(answer(parse("observe flip(0)")))


@pytest.mark.parametrize("name", [name for name in ANSWERS if not name.startswith("network")])
def test_workloads(name):
    family, size = name.removesuffix(".mem").split("-")
    program, expected = parse(FAMILIES["memocat"](family, int(size))), Fraction(ANSWERS[name])
    assert values(run(program))[True] == expected == FAMILIES["answer"](family, int(size))
    if int(size) <= 100:
        assert values(run(program, "diagram"))[True] == expected
    if family in ("parity", "clusters") or size == "3":
        assert values(observed(denote(program)))[True] == expected


@pytest.mark.parametrize("n", [2_000, pytest.param(20_000, marks=pytest.mark.slow)])
def test_a_chain_of_thousands_of_lets(n):
    program = parse("let x <- flip(1/3) in\n" + "let x <- not x in\n" * n + "x")
    for engine in ENGINES:
        assert values(run(program, engine)) == Dist.bernoulli(Fraction(1, 3))
    assert values(observed(denote(program))) == Dist.bernoulli(Fraction(1, 3))
    assert str(program).count("let") == n + 1


def test_a_chain_of_calls_needs_no_deep_nesting():
    text = "let f <- mem x. flip(1/3) in\n" + "let f <- mem x. f @ x in\n" * 5_000 + "f @ fresh()"
    assert values(run(parse(text))) == Dist.bernoulli(Fraction(1, 3))


@pytest.mark.parametrize("engine", ENGINES)
def test_too_many_states(engine):
    with max_states(100), pytest.raises(LimitExceeded, match="--max-states"):
        run(parse(f"({', '.join(['flip(1/2)'] * 12)})"), engine)
