"""The denotation in monads other than the paper's."""

from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cat import Inj
from coend import (
    CoendMonad,
    GlobalState,
    LocalState,
    Memo,
    MemoJoint,
    NameGeneration,
    Probabilistic,
)
from lang import (
    ATOM,
    ProgramError,
    check_agreement,
    check_soundness,
    denotation,
    denote,
    denote_open,
    distinguish,
    equivalent,
    is_invariant,
    parse,
    run,
)
from lang.denotational import admission
from lang.denotational import denotation as module
from lang.denotational.interpretation import Interpretation
from lang.strategies import files, programs
from lang.strategies.typed import types
from memocat import load_monad
from presheaf import ATOMS, BOOL, Constant, Kleisli, operation
from presheaf.monads.choices import Mass

EXAMPLES = Path(__file__).parents[2] / "docs/examples"
STATE = LocalState()
SIGNATURE = parse("()", STATE).signature


@settings(max_examples=15)
@given(st.data(), types(SIGNATURE), types(SIGNATURE), types(SIGNATURE))
def test_the_denotation_is_a_functor_into_local_state(data, A, B, C):
    f = data.draw(programs(B, {"x": A}, lines=1, signature=SIGNATURE))
    g = data.draw(programs(C, {"x": B}, lines=1, signature=SIGNATURE))
    assert all(denotation(STATE).check([f, g]))


@settings(max_examples=25)
@given(programs(given={"x": ATOM}, lines=3, signature=SIGNATURE))
def test_a_chain_is_its_nested_binds(program):
    assert parse(str(program), STATE) == program
    tuned = module.arrow(program, STATE)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module, "ChainedInterpretation", Interpretation)
        literal = module.arrow(program, STATE)
    assert Kleisli(STATE).equal(tuned, literal)


@settings(max_examples=20)
@given(files())
def test_definitions_unit_and_sequences_mean_the_same_in_every_semantics(text):
    assert check_agreement(parse(text), MemoJoint()).proved


def test_unit_is_read_back():
    assert check_soundness(parse("given u: unit in let p <- (u, fresh()) in flip(q); p")).proved


def test_a_released_users_file_works_unchanged():
    T = load_monad(f"{EXAMPLES}/random_graph.py:RandomGraph")
    program = parse("let v <- vertex() in (v, vertex(), v = vertex())", T)
    assert str(program.type) == "vertex * vertex * bool"
    assert list(denote(program).outcome.values()) == [Fraction(1, 2)] * 2


def test_a_witness_has_the_state_from_which_programs_differ():
    left, right = (parse(f"given a: atom in {t}", STATE) for t in ("get(a)", "false"))
    state, *_ = distinguish(left, right).difference
    assert list(state.values()) == [True]


def test_a_program_of_the_papers_language_goes_wherever_its_operations_are():
    assert equivalent(parse("fresh() = fresh()"), parse("false"), NameGeneration())
    with pytest.raises(ProgramError, match="names has no operation 'flip'; it has fresh"):
        denote(parse("flip(1/2)"), NameGeneration())
    with pytest.raises(ProgramError, match=r"no operation 'new'.*denote"):
        run(parse("new(true)", STATE))


DIGIT = Constant((1, 2, 3), "digit")


class Odd(LocalState):
    @operation(ATOMS)
    def flip(self, g, a):
        return self.bind(
            self.get(g, a), self.set(g, a, True).type, lambda i, b: self.set(g, a, not b)
        )

    @operation(integers=["n"])
    def digit(self, g, n):
        return self.unit(DIGIT, g, min(n, 3))

    @operation()
    def broken(self, g):
        return 1 // 0


def test_the_signature_is_the_monads_own():
    T = Odd()
    assert equivalent(parse("let a <- new(true) in flip(a); get(a)", T), parse("false", T))
    assert equivalent(parse("digit(7) = digit(3)", T), parse("true", T))
    assert not equivalent(*(parse(f"given d: digit in {t}", T) for t in ("d", "digit(1)")))


@pytest.mark.parametrize(
    ("T", "text", "column", "words"),
    [
        (STATE, "true; fresh()", 7, "it has new(bool): atom, get(atom): bool, set(atom, bool)"),
        (STATE, "set(new(true))", 1, "set(atom, bool): unit takes 2 arguments, but is given 1"),
        (STATE, "get(true)", 5, "expected atom as argument 1 of get"),
        (STATE, "new(true) @ new(true)", 1, "expected fun or another function"),
        (STATE, "given v: vertex in v", 10, "expected bool or atom"),
        (GlobalState(), "given a: atom in recall(a, 3/2)", 18, "that large"),
        (GlobalState(), "given a: atom in recall(a, a)", 28, "'a' is a variable"),
        (Odd(), "digit(1/2)", 7, "a positive integer"),
        (Odd(), "digit(0)", 7, "a positive integer"),
        (Odd(), "digit(n)", 7, "a positive integer"),
        (Odd(), "broken()", 1, "ZeroDivisionError"),
    ],
    ids=str,
)
def test_errors(T, text, column, words):
    with pytest.raises(ProgramError) as raised:
        denote_all = list(module.denote_open(parse(text, T)))
        pytest.fail(f"denoted as {denote_all}")
    assert (raised.value.position, words in raised.value.message) == ((1, column), True)


def test_a_cost_may_exceed_one():
    T = load_monad(f"{EXAMPLES}/cost.py:Cost")
    assert equivalent(parse("spend(2); spend(1/2)", T), parse("spend(2.5)", T))


def test_a_long_program_in_a_monad_without_coends():
    T = load_monad(f"{EXAMPLES}/maybe.py:Maybe")
    text = "let b <- true in " + "let b <- not b in " * 301 + "b"
    assert denote(parse(text, T)).outcome is False


@pytest.mark.slow
def test_one_so_long_that_nested_binds_would_overflow_the_stack():
    T = load_monad(f"{EXAMPLES}/maybe.py:Maybe")
    assert denote(parse("(); " * 60_000 + "true", T)).outcome is True


WIDE = "".join(f"let b{n} <- flip(1/3) in " for n in range(40))
WIDE += f"let all <- ({', '.join(f'b{n}' for n in range(40))}) in b0"


@pytest.mark.parametrize("T", [Memo(), MemoJoint()], ids=str)
def test_our_affine_models_drop_idle_lines(T):
    assert equivalent(parse(WIDE), parse("flip(1/3)"), T)


class Leaky(Probabilistic, CoendMonad):
    base, mass = Inj, Mass.AT_MOST_ONE

    def flip(self, g, θ):
        return self.computation(BOOL, g, lambda state: {(g, True, ()): θ})


def test_a_users_monad_keeps_every_line():
    assert not equivalent(parse("flip(1/2); true"), parse("true"), Leaky())


def test_an_idle_mem_must_still_be_invariant():
    assert not is_invariant(parse("let f <- mem x. flip(p) in (mem x. not f @ x); true"))


def test_invariance_is_decided_once(monkeypatch):
    decisions = []
    decide = admission.Invariance.__call__
    monkeypatch.setattr(
        admission.Invariance, "__call__", lambda *mem: decisions.append(mem) or decide(*mem)
    )
    program = parse("given f: fun in observe (mem x. f @ x or not f @ x) @ fresh()")
    assert is_invariant(program) and list(denote_open(program))
    assert check_agreement(program, Memo()).proved and check_soundness(program).proved
    assert len(decisions) == 1
