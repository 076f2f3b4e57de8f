"""The second opinion: it agrees with right proofs, and stops wrong ones."""

import json
from pathlib import Path

import pytest

from coend import Distribution, Memo
from lang import Program, equivalent, parse, parse_term
from lang import syntax as s
from lang.definitions import Expansion
from lang.denotational import operations
from lang.desugar import Desugaring
from lang.parser import parse_file
from lang.theories import judgement, sides, variables
from lang.theories.claims import claims_of
from memocat import check_laws
from memocat.checker.job import TheoryFile
from memocat.checker.texts.equivalence import compare
from presheaf import BOOL, Identity, SetMonad, StateT, Undecided, operation

DATA = Path(__file__).parents[3] / "data"
SECOND = "a second evaluator"


def check(T, text):
    text = text if "law " in text else f"law it: {text}"
    return check_laws(T, theory=TheoryFile("t.mem", text), functions=0, atoms=1).laws[0]


def or_for_and(patch):
    right = Desugaring._operation

    def wrong(self, term, bindings):
        return right(self, s.Or(*term.parts) if isinstance(term, s.And) else term, bindings)

    patch.setattr(Desugaring, "_operation", wrong)


def ignoring_arguments(patch):
    right = variables.AnyComputation.value

    def wrong(*arguments):
        k = right(*arguments)
        return lambda i, xs: k(i, (True,))

    patch.setattr(variables.AnyComputation, "value", wrong)


def swapped_arguments(patch):
    right = Expansion._call
    patch.setattr(Expansion, "_call", lambda self, call, ts: right(self, call, ts[::-1]))


def negated_premise(patch):
    right = judgement.Judgement.is_claimed
    patch.setattr(judgement.Judgement, "is_claimed", lambda *arguments: not right(*arguments))


def no_effects(patch):
    patch.setattr(sides.TypedSides, "_is_pure", lambda *arguments: True)


def all_read(patch):
    patch.setattr(sides, "_only_reads", lambda side: True)


def places_for_numbers(patch):
    patch.setattr(operations, "_spelled", lambda xs: {"1": xs[-1], "2": xs[-1]})


@pytest.mark.parametrize(
    ("slip", "T", "text"),
    [
        (or_for_and, "distribution", "flip(p) and flip(q) === flip(p) or flip(q)"),
        (ignoring_arguments, "distribution", "given k(bool): bool in k(true) === k(false)"),
        (swapped_arguments, "names", "def first(x, y) = x in law it: first(true, false) === false"),
        (negated_premise, "names", "given a, b: atom where a = b in a = b === false"),
        (no_effects, "names", "let n <- fresh() in fn (b: bool). n === fn (b: bool). fresh()"),
        (places_for_numbers, StateT(Identity, (1, 2, 3)), "put(1) === put(2)"),
    ],
)
def test_a_slip_in_the_main_route_proves_nothing(slip, T, text, monkeypatch):
    assert check(T, text).refuted
    slip(monkeypatch)
    found = check(T, text)
    assert found.verdict == "tested" and SECOND in found.assumes[0]


@pytest.mark.parametrize(
    "text",
    [
        "fn (x: atom). flip(1/2) === mem x. flip(1/2)",
        "(true, fn (x: atom). flip(p)) === (true, mem x. flip(p))",
        "given u(atom): bool in fn (x: atom). u(x) === mem x. u(x)",
    ],
)
def test_a_function_that_does_more_than_read_is_not_taken_for_its_mem(text, monkeypatch):
    all_read(monkeypatch)
    (claim,) = claims_of(parse_file(f"law it: {text}"), Memo())
    assert claim.otherwise and check("memo", text).refuted


def test_nor_is_a_true_law_proved_by_a_wrong_route(monkeypatch):
    or_for_and(monkeypatch)
    found = check("distribution", "flip(p) and flip(q) === flip(q) and flip(p)")
    assert found.verdict == "tested" and "gives the left side another value" in found.assumes[0]


@pytest.mark.parametrize("read", [parse, lambda text: Program.of(parse_term(text))])
def test_nor_an_equivalence(read, monkeypatch):
    or_for_and(monkeypatch)
    with pytest.raises(Undecided, match=SECOND):
        equivalent(read("flip(p) and flip(q)"), read("flip(p) or flip(q)"), Distribution())


def test_the_routes_may_differ_in_what_is_no_monad():
    class Depth(SetMonad):
        def pure(self, x):
            return 0, x

        def bind(self, m, f):
            n, y = f(m[1])
            return min(2, 1 + max(m[0], n)), y

        def elements(self, values):
            return [(n, x) for n in range(3) for x in values]

        @operation(result=BOOL)
        def op(self):
            return 0, True

    found = check(Depth, "op() === op()")
    assert found.verdict == "tested" and "if Depth is no monad" in found.assumes[0]


def test_the_row_says_if_the_evaluator_cannot_run_it():
    chain = "let b <- flip(1/2) in " + "let b <- if b then flip(1/3) else flip(1/4) in " * 30
    found = compare(parse(chain + "b"), parse(chain + "not not b"), Memo()).check
    assert found.proved and any("could not run it" in words for words in found.assumes)


ROWS = [json.loads(line) for line in (DATA / "theories.jsonl").read_text("utf-8").splitlines()]


@pytest.mark.slow
@pytest.mark.parametrize("row", [row for row in ROWS if row["holds"]], ids=lambda row: row["name"])
def test_it_runs_and_confirms_each_true_law(row):
    found = check(row["monad"], row["law"])
    assert "evaluator" not in " ".join(found.assumes)
