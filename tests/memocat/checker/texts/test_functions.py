"""Programs that return functions: extensionality, experiments, and what a report shows of them."""

import json
from pathlib import Path

import pytest

from coend import LocalState, Memo, MemoJoint, NameGeneration
from lang import ProgramError, denote, distinguish, equivalent, parse, run
from lang.parser import parse_file
from lang.theories.claims import claims_of
from memocat.checker.texts.equivalence import compare
from memocat.checker.texts.laws import decided
from memocat.gallery import MONADS

DATA = Path(__file__).parents[3] / "data"
ROWS = [json.loads(line) for line in (DATA / "experiments.jsonl").read_text("utf-8").splitlines()]
SLOW = {"curry", "a-relation-is-not-symmetric"}


def verdict(text, T=None, **options):
    (claim,) = claims_of(parse_file(f"law it: {text}"), T := T or Memo(), **options)
    return decided(claim, T, within=(min(1, len(claim.computations)),) * len(T.base.empty.sorts))[1]


@pytest.mark.parametrize(
    "row",
    [pytest.param(r, marks=[pytest.mark.slow] * (r["name"] in SLOW), id=r["name"]) for r in ROWS],
)
def test_conformance(row):
    T = MONADS[row["monad"]]
    check = verdict(row["law"], T)
    if row["calls"] is None:
        assert check.verdict == "tested"
        assert "functions are compared by experiments of up to 3 calls" in " ".join(check.assumes)
        return
    trial = check.counterexample.experiment.trial
    assert trial.calls == row["calls"] == str(trial.experiment).count("@")
    left, right = (denote(parse(text, T)) for text in trial.texts)
    assert (left.outcome, right.outcome) == (check.counterexample.left, check.counterexample.right)
    assert not left.equals(right)


def test_fewer_calls_see_less():
    law = "mem x. flip(1/2) === fn (x: atom). flip(1/2)"
    assert [verdict(law, calls=n).verdict for n in (0, 1, 2)] == ["tested", "tested", "refuted"]


@pytest.mark.parametrize(
    "law",
    [
        "fn (b: bool). not not b === fn b. b",
        "fn (x: A). fn (y: A). x = y === λx. λy. y = x",
        "given f: fun in f === fn x. f @ x",
        "given f: A -> bool in (fn g. fn x. g @ x) @ f === f",
        "given k(bool): A in fn b. k(b) === fn b. if b then k(true) else k(false)",
    ],
)
def test_extensionality_proves(law):
    assert verdict(law).proved


@pytest.mark.parametrize(
    ("law", "calls"),
    [
        ("fn (b: bool). b === fn b. true", 1),
        ("let b <- flip(1/2) in fn (u: unit). b === fn u. flip(1/2)", 2),
        ("mem (u: unit). flip(1/2) === fn u. flip(1/2)", 2),
        ("(true, fn (b: bool). b) === (false, fn b. b)", 0),
        ("given a: atom in fn x. x = a === fn x. false", 1),
        ("if flip(1/2) then inl(fn (n: 3). n) else inr(()) === "
         "if flip(1/2) then inl(fn n. if n = 2 then 0 else n) else inr(())", 1),
        ("let a <- fresh() in fn (s: atom + unit). "
         "match s with inl x -> inl(x = a) | inr u -> inr(a)"
         " === let a <- fresh() in fn s. match s with inl x -> inl(false) | inr u -> inr(a)", 2),
    ],
)  # fmt: skip
def test_a_refutation_has_a_shortest_experiment(law, calls):
    assert verdict(law).counterexample.experiment.trial.calls == calls


def test_a_new_cell_is_passed_and_then_read():
    check = verdict("fn (a: atom). set(a, true) === fn a. ()", LocalState())
    assert "new(false)" in check.counterexample.experiment.trial.texts[0]


def test_a_model_may_see_what_no_experiment_can():
    found = verdict("given f: fun in mem x. f @ x === f", MemoJoint()).counterexample
    assert "no experiment of up to 3 calls tells the sides apart" in str(found)
    found = verdict("mem x. flip(1/2) === mem x. flip(1/3)").counterexample
    left, right = (run(parse(text)) for text in found.experiment.trial.texts)
    assert left != right and "f0 ↦ 1/2" in str(found)


@pytest.mark.parametrize(
    ("law", "words"),
    [
        ("given F: (bool -> bool) -> bool in true === true", "takes a function"),
        ("given m(): bool -> bool in true === true", "a computation variable none"),
        ("given f: bool -> bool -> bool in true === true", "one '->'"),
        ("fn x. x === fn y. y", "nothing shows the type of 'x'"),
        ("mem (n: 20 * 20). true === fn n. true", "lower --calls"),
    ],
)
def test_refusals(law, words):
    with pytest.raises(ProgramError, match=words):
        verdict(law)


def test_equiv_is_the_same_law():
    T = NameGeneration()
    left, right = parse("mem x. fresh()", T), parse("fn (x: atom). fresh()", T)
    witness = distinguish(left, right)
    assert denote(parse(witness.experiment[0], T)).equals(witness.left)
    assert compare(left, right, calls=1).check.verdict == "tested"
    assert equivalent(parse("given f: 2 -> 2 in fn x. f @ x"), parse("given f: 2 -> 2 in f"))
    assert not equivalent(parse("given f: 2 -> 2 in f @ 0"), parse("given f: 2 -> 2 in f @ 1"))
    assert equivalent(parse("inl(0)"), parse("if true then inl(0) else (inr(true) : 3 + bool)"))
