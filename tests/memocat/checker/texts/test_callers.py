"""Functions that take functions, and functions that only read."""

import json
import runpy
from itertools import islice
from pathlib import Path

import pytest

from coend import LocalState, Memo
from lang import Program, denote, equivalent, parse, parse_term
from lang.denotational.operations import signature_of
from lang.parser import written_type
from lang.theories.enumerator import Enumerator, Holding, Stock
from memocat import check_laws
from memocat.checker.job import TheoryFile
from memocat.checker.texts.equivalence import compare
from memocat.gallery import MONADS
from presheaf import ExceptT, Identity, StateT, WriterT
from presheaf.monads.pointwise import on_presheaves

DATA = Path(__file__).parents[3] / "data"
ROWS = [
    json.loads(line)
    for name in ("callbacks.jsonl", "callers.jsonl")
    for line in (DATA / name).read_text("utf-8").splitlines()
]
QUICK = {"privacy", "a-function-that-tosses", "a-wrapper", "differs-only-at-fun", "leaked"}


def check(T, text, **options):
    text = text if text.startswith("law ") else f"law it: {text}"
    return check_laws(T, theory=TheoryFile("t.mem", text), **options).laws[0]


@pytest.mark.parametrize(
    "row",
    [
        pytest.param(r, marks=[pytest.mark.slow] * (r["name"] not in QUICK), id=r["name"])
        for r in ROWS
    ],
)
def test_conformance(row):
    found = check(T := MONADS[row["monad"]], row["theory"])
    assert found.verdict in row["right"]
    if found.refuted and "given" not in row["theory"]:
        texts = found.counterexample.experiment.trial.texts
        left, right = (denote(parse(text, T)) for text in texts)
        assert left.outcome != right.outcome


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "verdicts"), [("pitts-stark", ["tested"]), ("awkward", ["tested", "refuted"])]
)
def test_the_examples(name, verdicts):
    report = check_laws(theory=DATA.parents[1] / f"docs/examples/theories/{name}.mem", calls=2)
    assert [law.verdict for law in report.laws] == verdicts


LOCK = (
    "let c <- new(false) in fn (g: unit -> unit). "
    "if get(c) then () else (set(c, true); g @ (); set(c, false)) === fn g. g @ ()"
)


def test_a_call_from_inside_a_callback_counts():
    one = check("local-state", LOCK, calls=1)
    assert one.verdict == "tested" and "of up to 1 call, which supply callbacks" in one.assumes[0]


@pytest.mark.slow
def test_a_caller_may_catch_what_its_callback_raises():
    side = "let c <- new(true) in fn (g: unit -> unit). let v <- get(c) in set(c, false); {}; v"
    left = side.format("g @ (); set(c, v)")
    right = side.format("catch(g @ (), (set(c, v); raise())); set(c, v)")
    found = check(ExceptT(LocalState()), f"({left}) === ({right})", calls=2).counterexample
    assert "catch(f @ (fn (x: unit). raise()), false)" in found.experiment.trial.texts[0]


@pytest.mark.slow
def test_the_plainest_caller_of_its_size_is_shown():
    (row,) = (row for row in ROWS if row["name"] == "a-name-at-each-call")
    shown = str(check("names", row["theory"]).counterexample.experiment.trial.experiment)
    assert "f @ (fn (x: atom). f @ (fn (x_2: atom). x_2 = x))" in shown


@pytest.mark.slow
def test_a_callback_may_re_enter_and_write():
    trial = check("local-state", LOCK, calls=2).counterexample.experiment.trial
    assert (trial.calls, trial.size) == (2, 3) and "set(a, true)" in trial.texts[0]


@pytest.mark.parametrize(
    ("sides", "is_said"),
    [
        ("(fn (h: unit -> unit). h @ ()) @ g === g @ ()", True),
        ("let k <- fn (u: unit). g @ u in (fn (h: unit -> unit). h @ ()) @ k === g @ ()", True),
        ("(fn (u: unit). u) @ (g @ ()) === g @ ()", False),
    ],
)
def test_a_given_function_that_is_passed_cannot_re_enter(sides, is_said):
    found = check("names", f"given g: unit -> unit in {sides}", atoms=0)
    assert found.proved and any("cannot re-enter" in x for x in found.assumes) == is_said


def test_a_monad_that_cannot_denote_the_mem_names_one_that_can():
    law = "(let f <- mem x. flip(1/2) in fn (x: atom). not f @ x) === mem x. flip(1/2)"
    found = check("memo", law, calls=1)
    assert found.verdict == "tested" and "--monad memo-joint" in " ".join(found.assumes)


def test_a_mem_that_is_not_true_to_its_body_proves_nothing():
    class Forgets(Memo):
        def remember(self, g, body, state, *, invariant):
            return super().remember(g, lambda i, a: self.flip(i.cod, 0), state, invariant=True)

    assert check(Forgets, "fresh(); fn (x: atom). true === fn (x: atom). false").refuted


@pytest.mark.slow
def test_no_broken_side_condition_gives_a_proof():
    benchmark = runpy.run_path(str(DATA.parent / "benchmarks/false_laws.py"))
    monads = ("memo", benchmark["Forgets"])
    laws = [x for x in benchmark["FALSE_LAWS"].values() if x.monad in monads and "fn (x" in x.law]
    assert len(laws) == 8 and benchmark["PROVED"] not in [law.fate() for law in laws]


def test_equiv_has_both():
    assert equivalent(parse("let a <- fresh() in fn x. x = a"), parse("fn (x: atom). false"))
    left, right = (parse(f"fn (g: unit -> bool). {t}") for t in ("g @ () = g @ ()", "true"))
    found = compare(left, right, calls=1)
    assert denote(parse(found.witness.experiment[0])).equals(found.witness.left)


def test_a_difference_at_fun_is_explained_as_no_proof():
    law = "given f: fun in (fresh(); fn (x: atom). f @ x) === f"
    assert check("memo-joint", law, explain=True, calls=1).verdict == "tested"


@pytest.mark.parametrize(
    "T", [Memo(), LocalState(), ExceptT(StateT(Identity, range(3))), WriterT(Identity)], ids=str
)
@pytest.mark.parametrize("written", ["bool", "bool * 2 + unit -> bool", "(unit -> bool) -> unit"])
def test_small_programs_are_distinct_and_have_their_type(T, written):
    signature, A = signature_of(on_presheaves(T)), written_type(written)
    small = Enumerator(signature, [*signature.operations])
    found = [x for size in range(3) for x in islice(small.terms(Holding(), A, size, Stock(1)), 40)]
    assert len({*found}) == len(found) > 0
    for stock, term in found:
        text = f"({term} : {A})"
        assert (
            Program.of(
                parse_term(text), {a: B for a, B, _ in stock.nodes}, signature=signature
            ).type
            == A
        )


def test_an_operation_is_idle_if_it_can_be_dropped():
    assert Enumerator(signature_of(LocalState()), ["new", "get", "set"]).idle == {"new", "get"}
