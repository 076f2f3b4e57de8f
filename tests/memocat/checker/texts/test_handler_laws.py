"""Handlers in a stack, effect-free functions as arguments, and `raise` and `fail` at any type."""

import json
import runpy
from operator import add
from pathlib import Path
from types import SimpleNamespace

import pytest

from coend import Distribution, Memo, Powerset
from lang import ProgramError, denote, parse
from lang.denotational.interpretation import Interpretation
from memocat import check_laws
from memocat.checker.job import TheoryFile
from presheaf import (
    BOOL,
    Body,
    ExceptT,
    Identity,
    Lists,
    MonadFault,
    Monoid,
    Pointwise,
    ReaderT,
    StateT,
    WriterT,
    operation,
)

ROOT = Path(__file__).parents[4]
DATA, EXAMPLES = ROOT / "tests/data", ROOT / "docs/examples"
ROWS = [json.loads(line) for line in (DATA / "handlers.jsonl").read_text("utf-8").splitlines()]
H, S = (
    SimpleNamespace(**runpy.run_path(str(file)))
    for file in (DATA / "handler_monads.py", EXAMPLES / "stacks.py")
)
TRANSFORMERS = [StateT, ReaderT, WriterT, ExceptT]


def check(T, law):
    theory = TheoryFile("it.mem", f"law it: {law}")
    return check_laws(T, theory=theory, functions=0, atoms=0, types="bool", jobs=1)["it"]


def verdict(T, law):
    """A proof counts only if the second evaluator ran the text."""
    found = check(T, law)
    assert not any("second evaluator" in words for words in found.assumes)
    return found.verdict


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["name"])
def test_each_row(row):
    monad = row["monad"].replace("monads.py", str(DATA / "verdict_monads.py"))
    (found,) = check_laws(monad, theory=TheoryFile("t.mem", row["theory"]), jobs=1).laws
    assert found.verdict in row["right"]
    assert not any("second evaluator" in words for words in found.assumes)


@pytest.mark.parametrize(("T", "refuted"), [(S.LostLog, []), (S.KeptLog, ["log-is-lost"])])
def test_the_example_theory(T, refuted):
    theory = TheoryFile("it", (EXAMPLES / "theories/listen.mem").read_text("utf-8"))
    report = check_laws(T, theory=theory, atoms=0, types="bool", jobs=1)
    assert report.refuted == [each.name for each in report.laws if not each.proved] == refuted


@pytest.mark.parametrize("transformer", TRANSFORMERS)
@pytest.mark.parametrize(
    ("law", "right"),
    [
        ("given m(): A in (let (x, w) <- listen(m()) in x) === m()", "proved"),
        ("tell(1); listen(tell(2); true) === (true, 2)", "proved"),
        ("tell(1); listen(tell(2); true) === (true, 0)", "refuted"),
        ("tell(1); censor(fn w. if w = 2 then 1 else 0, tell(2)) === tell(2)", "proved"),
        ("given m(): A in censor(fn w. 0, m()) === m()", "refuted"),
    ],
    ids=range(5),
)
def test_listen_and_censor_lift(transformer, law, right):
    for name in ("tell", "listen", "censor") if transformer is WriterT else ():
        law = law.replace(name, f"{name}_1")
    assert verdict(transformer(S.Counting), law) == right


@pytest.mark.parametrize("transformer", [Pointwise, *TRANSFORMERS])
@pytest.mark.parametrize(
    "law",
    [
        "timed(tick(); true) === tick(); (true, 1)",
        "quoted(fn b. (tick(); b)) === (1, (true, false))",
        "priced(fn c. if c = 1 then 2 else 0, tick()) === tick(); tick()",
        "base_price(fn c. 2) === 2",
    ],
    ids=range(4),
)
def test_a_users_handlers_lift(transformer, law):
    assert denote(*sides(law, T := transformer(H.Metered))[0]).equals(denote(*sides(law, T)[1]))


def sides(law, T):
    return [(parse(side, T), T) for side in law.split("===")]


@pytest.mark.parametrize(
    ("T", "law", "right"),
    [
        (StateT(H.Metered), "quoted(fn b. (put(b); tick())) === put(true); (1, ((), false))", 1),
        (ExceptT(H.Metered), "given m(): A in priced(fn c. c, m()) === m()", 1),
        (WriterT(H.Metered), "timed(tell(true); tick()) === tick(); ((), 1)", 0),
        (S.KeptLog, "censor(fn w. 2, (tell(1); raise())) === tell(2); raise()", 1),
        (WriterT(S.Counting), "listen_1(listen(tell(true))) === tell(true); (((), true), 0)", 1),
        (WriterT(Memo), "let t <- mem x. flip(p) in listen(t @ fresh()) === (flip(p), false)", 1),
        (
            WriterT(Distribution),
            "let t <- mem (b: bool). flip(p) in let (x, w) <- listen(t @ true) in x = t @ true"
            " === true",
            1,
        ),
        (S.Counting, "(let (f, w) <- listen(tell(1); fn (x: bool). x) in f @ true) === true", 0),
        (S.Counting, "given a: message in let f <- fn w. a in censor(f, ()) === tell(a)", 1),
        (S.Counting, "censor(mem (w: message). 1, ()) === tell(1)", 1),
        (S.Logging, "censor(fn w. b, tell(false)) === tell(true)", 1),
        (H.Asking, "given a: atom in of_a_new_atom(fn x. x = a) === false", 1),
        (H.Asking, "given a: atom in of_a_new_atom(fn x. x != a) === false", 0),
        (H.Asking, "of_a_new_atom(always()) === true", 1),
        (S.Rollback, "catch(raise(), fn (x: bool). x) @ true === true", 1),
        (S.Rollback, "(let (f, x) <- raise() in f @ (x: bool)) === raise()", 1),
        (S.Rollback, "(raise(): (bool -> bool) + unit); () === ()", 0),
        (S.Rollback, "raise() === fn (x: bool). raise()", 0),
        (S.Rollback, "fn x. if true then x else raise() === fn x. x", 1),
        (ExceptT(ExceptT(Identity), range(3)), "catch_1(raise_1(), 2) === catch(raise(1), 2)", 1),
        (StateT(Powerset), "given x: A in (if choose() then x else fail()) === x", 1),
        (Lists, "(fail(), fail()) === (true, 2)", 0),
        (H.Metered, "fail() === tick(); tick()", 1),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_equations(T, law, right):
    assert verdict(T, law) == ("proved" if right else "refuted")


def test_a_function_between_any_types():
    T = Pointwise(H.Metered)
    assert denote(parse("applied(fn b. (b, not b), true)", T)).outcome == ((True, False), 0)


@pytest.mark.parametrize(
    ("T", "law", "words"),
    [
        (S.Counting, "censor(fn w. (tell(1); w), ()) === ()", "column 16: censor takes an effect-"),
        (S.Counting, "let f <- fn w. (tell(w); w) in censor(f, ()) === ()", "effect-free"),
        (S.Counting, "given f: message -> message in censor(f, ()) === ()", "a law is given"),
        (S.Counting, "censor(fn w. true, ()) === ()", "expected message -> message as argument"),
        (ReaderT(StateT(H.Metered)), "cost_of(()) === 0", "through StateT, as its result cost is"),
        (StateT(H.Metered), "doubled(()) === ((), ())", r"its result A \* A is not A"),
        (ExceptT(H.Metered), "first((), ()) === ()", "must all have one type variable"),
        (WriterT(H.Metered), "unless_dear((), ()) === ()", "a value whose type varies"),
    ],
    ids=range(8),
)
def test_errors(T, law, words):
    with pytest.raises(ProgramError, match=words):
        check(T, law)


def test_a_fail_that_returns_has_no_other_type():
    with pytest.raises(MonadFault, match="fail has returned"):
        check(H.Metered, "fail() === true")


def test_a_log_that_is_not_listed_decides_nothing():
    T = WriterT(Identity, Monoid(0, add, range(2)))
    found = check(T, "listen(tell(1); tell(1)) === tell(1); tell(1); ((), 1)")
    assert found.verdict == "tested" and "the log 2 cannot be read" in " ".join(found.assumes)


def test_a_users_own_names_win():
    class Radio(Lists):
        @operation(result=BOOL)
        def listen(self):
            return [True]

    class Mine(WriterT):
        def censor(self, m):
            return m

    assert verdict(T := Mine(Radio), "listen() === true") == "proved"
    assert T.censor("as it was") == "as it was"


def test_a_handler_that_is_broken_on_purpose_is_refuted():
    class Erasing(WriterT):
        @operation(Body(H.A), result=H.A * BOOL)
        def listen(self, g, m):
            return self.censor(g, lambda w: False, self._listen(g, m))

    law = "given m(): A in (let (x, w) <- listen(m()) in x) === m()"
    assert verdict(StateT(WriterT(Identity)), law) == "proved"
    assert verdict(StateT(Erasing(Identity)), law) == "refuted"


@pytest.mark.parametrize("transformer", TRANSFORMERS)
def test_the_lifts_are_natural(transformer):
    laws = ["timed-naturality", "priced-naturality"]
    assert check_laws(transformer(H.Metered), laws=laws, atoms=1, types="atom", jobs=1).proved


def test_the_second_evaluator_stops_a_wrong_table(monkeypatch):
    """The main route is made to take every effect-free function for the identity."""
    argument = Interpretation.argument

    def wrong(self, A, term):
        return (lambda g, γ: lambda w: w) if getattr(A, "table", 0) else argument(self, A, term)

    monkeypatch.setattr(Interpretation, "argument", wrong)
    found = check(S.Counting, "censor(fn w. 0, tell(1)) === tell(1)")
    assert found.verdict == "tested" and "a second evaluator" in " ".join(found.assumes)
