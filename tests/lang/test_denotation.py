from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cat import BiGrph, Functor, LimitExceeded
from coend import Memo, MemoJoint, MemoPushout
from lang import (
    ATOM,
    BOOL,
    FUN,
    Equal,
    If,
    Let,
    Mem,
    Program,
    ProgramError,
    Var,
    check_soundness,
    denotation,
    denote,
    denote_open,
    distinguish,
    equivalent,
    is_invariant,
    parse,
    substitute,
)
from lang.denotational import chains as rehearsal
from lang.denotational import denotation as module
from lang.denotational.admission import admitted
from lang.denotational.denotation import Programs
from lang.denotational.interpretation import Interpretation, plainly_invariant
from lang.strategies import programs, rearranged
from lang.strategies.typed import terms, types
from presheaf import Kleisli, max_states
from presheaf.weights import Symbolic

CONTEXT = {"f": FUN, "x": ATOM}
T = Memo()


def example(name):
    return parse((Path(__file__).parents[2] / "docs/examples" / name).read_text("utf-8"))


@settings(max_examples=25)
@given(st.data(), types(), types(), types())
def test_the_denotation_is_a_functor(data, A, B, C):
    f = data.draw(programs(B, {"x": A}, invariant=True, lines=1))
    g = data.draw(programs(C, {"x": B}, invariant=True, lines=1))
    checks = denotation(T).check([f, g])
    assert [check.proved for check in checks] == [True] * 3


def test_contexts_of_many_variables_compose():
    f, g = (
        parse("(mem x. flip(p), fresh(), true)"),
        parse("given f: fun, t: atom, b: bool in b and f @ t"),
    )
    assert equivalent(Programs().then(f, g), parse("flip(p)"))
    assert all(denotation(T).check([None, f, g]))


def test_a_parameter_may_be_spelled_like_the_other_programs_variable():
    composite = Programs().then(parse("flip(p)"), parse("given p: bool in not p"))
    assert equivalent(composite, parse("not flip(p)"))


def test_a_false_functor_is_refuted():
    F = denotation(T)
    skips = Functor(
        F.dom, F.cod, F.on_objects, lambda f: F.on_arrows(parse("given b: bool in not b"))
    )
    assert [c.name for c in skips.check([parse("given b: bool in b")]) if c.refuted] == [
        "identity",
        "composition",
    ]


@settings(max_examples=25)
@given(programs(given=CONTEXT, invariant=True, lines=2, parameters=("p",)))
def test_every_denotation_is_natural(program):
    assert Kleisli(T).check_naturality(denotation(T).on_arrows(program), BiGrph.up_to(2, 1)).proved


def test_under_the_printed_action_it_is_not():
    P = MemoPushout()
    assert (
        Kleisli(P)
        .check_naturality(denotation(P).on_arrows(parse("fresh()")), BiGrph.up_to(1, 1))
        .refuted
    )


@pytest.mark.parametrize("model", [T, MemoJoint()], ids=str)
@given(program=programs(given=CONTEXT, invariant=True, lines=2, parameters=("p",)))
def test_the_tuned_interpretation_is_the_literal_one(program, model):
    tuned = module.arrow(admitted(program, model), model)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module, "ChainedInterpretation", Interpretation)
        literal = module.arrow(program, model)
    assert Kleisli(model).equal(tuned, literal)


@pytest.mark.parametrize(
    ("text", "invariant"),
    [
        ("mem x. let b <- f @ y in if b then true else x = y", True),
        ("mem x. let z <- fresh() in f @ z", True),
        ("mem x. f @ x or not f @ x", True),
        ("mem x. f @ x = flip(1/2)", True),
        ("mem x. x = y and f @ x", True),
        ("mem x. f @ x = flip(p)", False),
        ("mem x. not f @ x", False),
        ("mem x. let y <- x in f @ y", False),
        ("mem x. f @ y and f @ x", False),
        ("mem x. (mem z. f @ z) @ y", False),
        ("if true then f else mem x. f @ x", False),
    ],
)
def test_invariance_is_decided(text, invariant):
    assert is_invariant(parse(f"given f: fun, y: atom in {text}")) == invariant


@given(terms(BOOL, {**CONTEXT, "y": ATOM}, lines=1))
def test_the_syntactic_condition_is_sufficient(body):
    program = Program.of(Mem("y", body), CONTEXT)
    plain = plainly_invariant(program.term)
    with pytest.MonkeyPatch.context() as patch:
        for name in ("admission", "interpretation"):
            patch.setattr(f"lang.denotational.{name}.plainly_invariant", lambda mem: False)
        assert is_invariant(program) or not plain


@settings(max_examples=30)
@given(programs(lines=2, observe=True, parameters=("p",)))
def test_soundness(program):
    model = T if is_invariant(program) else MemoJoint()
    assert not check_soundness(program, model).refuted


def test_soundness_at_each_orbit_of_an_open_program():
    assert check_soundness(example("double-negation.mem"), MemoJoint()).proved
    assert check_soundness(example("memoized-pair.mem")).proved


@pytest.mark.slow
@settings(max_examples=15)
@given(programs(given={**CONTEXT, "y": ATOM}, lines=1))
def test_soundness_of_open_programs(program):
    assert not check_soundness(program, MemoJoint()).refuted


def test_the_formula_as_printed_is_refuted_where_a_body_knows_an_atom():
    assert check_soundness(example("white-noise.mem"), as_printed=True).proved
    assert check_soundness(example("singleton.mem")).proved
    step = check_soundness(example("singleton.mem"), as_printed=True).counterexample
    assert (str(step.before), str(step.after)) == ("1 |[true]⟩", "1 |[false]⟩")


def agree_at_each_orbit(left, right, T=None):
    pairs = zip(denote_open(left, T), denote_open(right, T), strict=True)
    return all(a.computation.equals(b.computation) for a, b in pairs)


@given(rearranged(CONTEXT, lines=3, parameters=("p",), observe=True))
def test_lines_may_be_reordered_and_discarded(pair):
    assert agree_at_each_orbit(*pair)


@settings(max_examples=25)
@given(rearranged(CONTEXT, invariant=False, lines=3))
def test_so_they_may_in_the_joint_model(pair):
    assert agree_at_each_orbit(*pair, MemoJoint())


@settings(max_examples=25)
@given(terms(BOOL, {**CONTEXT, "y": ATOM}, lines=1))
def test_sampling_first_for_any_body(u):
    first = Let(
        "v", substitute(u, {"y": Var("x")}), Mem("y", If(Equal(Var("y"), Var("x")), Var("v"), u))
    )
    left, right = Program.of(Mem("y", u), CONTEXT), Program.of(first, CONTEXT)
    assert agree_at_each_orbit(left, right, MemoJoint())


def test_double_negation():
    left, right = example("double-negation.mem"), example("apply.mem")
    assert equivalent(left, right, MemoJoint())
    single = parse("given f: fun, a: atom in let g <- mem x. not f @ x in (g @ a, true)")
    assert not equivalent(single, right, MemoJoint())


def test_a_witness_gives_every_variable_a_value():
    context = "given x: atom, y: atom, unused: fun * bool in "
    witness = distinguish(parse(context + "x = y"), parse(context + "false"))
    assert witness.environment["x"] == witness.environment["y"]
    assert witness.environment["unused"][0] in witness.world.nodes
    assert not witness.left.equals(witness.right)


def test_an_observation_is_not_discardable():
    assert not equivalent(parse("let _ <- observe flip(1/2) in true"), parse("true"))


def test_contexts_may_come_in_any_order():
    assert equivalent(
        parse("given f: fun, x: atom in f @ x"), parse("given x: atom, f: fun in f @ x")
    )


@pytest.mark.parametrize(
    ("right", "words"), [("fresh()", "expected type bool"), ("given b: bool in b", "same context")]
)
def test_unlike_programs_are_refused(right, words):
    with pytest.raises(ProgramError, match=words):
        distinguish(parse("true"), parse(right))


def test_many_parameters_are_refused_on_numbers_and_only_where_unknowns_would_be(monkeypatch):
    program = parse(f"({', '.join(f'flip(p{n})' for n in range(rehearsal.MANY))})")
    with max_states(2**rehearsal.MANY):
        rehearsed = denote(program).outcome
    with monkeypatch.context() as patch, max_states(2**rehearsal.MANY - 1):
        patch.delattr(Symbolic, "__mul__")
        with pytest.raises(LimitExceeded):
            denote(program).outcomes()
    limit = 2**rehearsal.MANY - 1
    monkeypatch.setattr(rehearsal, "MANY", 100)
    assert denote(program).outcome == rehearsed
    with max_states(limit), pytest.raises(LimitExceeded):
        denote(program).outcomes()


def test_a_bias_that_squares_itself_on_each_line_is_refused():
    def calls(n):
        line = "let f <- mem x. f @ fresh() and f @ fresh() in "
        return denote(parse(f"let f <- mem x. flip(1/10) in {line * n} f @ fresh()"))

    with max_states(100):
        assert min(calls(10).outcome.values()) == Fraction(1, 10**1024)
        with pytest.raises(LimitExceeded, match="over 1,500 digits"):
            calls(40).outcomes()
