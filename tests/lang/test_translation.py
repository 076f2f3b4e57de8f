"""Functions, tables and sums: the translation against the reference, and against known answers."""

import json
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import example, given, settings

from coend import BetaBernoulli, LocalState, MemoJoint, NameGeneration, Probabilistic, conditioned
from lang import (
    Program,
    ProgramError,
    check_agreement,
    check_soundness,
    denote,
    parse,
    parse_term,
    run,
    traces,
)
from lang.denotational.operations import presheaf_of
from lang.inference.engines import SEMANTICS
from lang.observation import read
from lang.reference.evaluator import Evaluator
from lang.strategies.extended import extended_terms
from lang.translation.sums import without_sums
from lang.typing.paper import type_in_the_paper
from memocat.results import outcomes_json
from presheaf import ExceptT, Identity, Mass, ReaderT, StateT, WriterT

DATA = Path(__file__).parents[1] / "data"
ROWS = [json.loads(line) for line in (DATA / "functions.jsonl").read_text("utf-8").splitlines()]


class Lazy(Probabilistic, NameGeneration):
    """It has no `mem`, so the evaluator makes a lazy table of each."""

    mass = Mass.ONE


def by_reference(term):
    T, Y = conditioned(Lazy()), presheaf_of(Program.of(term).type)
    return Evaluator(T).meaning(term, {}, T.base.empty, Y)(()).map(lambda c: read((c.value, ())))


def unordered(outcomes):
    return sorted(json.dumps(outcome, sort_keys=True) for outcome in outcomes)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["name"])
def test_conformance(row):
    outcomes = run(parse(row["program"]))
    assert unordered(outcomes_json(outcomes, False)["outcomes"]) == unordered(row["observed"])


@pytest.mark.parametrize("row", ROWS[:11], ids=lambda row: row["name"])
def test_every_semantics_gives_the_references_answer(row):
    program, expected = parse(row["program"]), by_reference(parse_term(row["program"]))
    assert [run(program, name) for name in SEMANTICS] == [expected] * len(SEMANTICS)


@pytest.mark.parametrize("row", ROWS[:11], ids=lambda row: row["name"])
def test_the_denotation_agrees(row):
    assert not check_agreement(parse(row["program"]), MemoJoint()).refuted


def equals_the_reference(term):
    program = Program.of(term)
    core = without_sums(program)
    assert type_in_the_paper(core.term, {}) == core.type
    assert run(program) == run(program, "branching") == by_reference(term)


@settings(max_examples=25)
@given(extended_terms(parameters=("p",), observe=True))
def test_the_translation_equals_the_reference(term):
    equals_the_reference(term)


@pytest.mark.slow
@settings(max_examples=200)
@given(extended_terms(lines=4))
def test_so_it_does_on_longer_programs(term):
    equals_the_reference(term)


@settings(max_examples=25)
@given(extended_terms(lines=2, parameters=("p",)))
@example(parse_term("let t <- mem (b: bool). b in (t @ false, t @ flip(p))"))
def test_printing_round_trips(term):
    assert parse_term(str(term)) == term
    assert parse(str(program := Program.of(term))) == program


ATOMS = "let a <- fresh() in let b <- if flip(1/3) then a else fresh() in "


@pytest.mark.parametrize(
    "text",
    [
        "let r <- mem x. mem y. fresh() in (r @ a @ b, r @ b @ a, r @ b @ b)",
        "let r <- mem x. mem y. mem (c: bool). flip(p) in r @ a @ b @ flip(q) = r @ b @ a @ true",
        "let r <- mem x. if flip(p) then mem y. fresh() else fn y. x in (r @ a @ a, r @ b @ b, a)",
        "let r <- mem (c: bool). let t <- mem y. fresh() in if c then t else (t @ a; fn y. y) in "
        "let g <- r @ true in (if flip(p) then (r @ false; g @ a) else a) = g @ b",
        "let t <- mem x. fresh() in let u <- mem x. t @ x in "
        "(flip(p) and u @ a = a, t @ b = u @ a)",
        "let new <- fn u. mem x. fresh() in let s <- new @ () in let t <- new @ () in "
        "(if flip(p) then s else t) @ a = s @ b",
        "let s <- if flip(p) then inl(mem x. fresh()) else inr((a, fn y. b)) in "
        "let at <- fn x. match s with inl t -> t @ x | inr q -> match q as (c, f) in f @ c in "
        "(at @ a, at @ b)",
        "match inr(a) with inl f -> f @ b | inr c -> c = b",
        "let t <- mem (n: 5). flip(p) in t @ (if flip(q) then 4 else 0) = t @ 4",
        "(if flip(1 - p * q) then inl(a) else inr(2), inl(b) = inl(a), (a, ()) = (b, ()))",
    ],
)
def test_tables_that_tables_make(text):
    equals_the_reference(parse_term(ATOMS + text))


def test_a_sum_hides_its_blanks():
    outcomes = run(
        parse("let a <- fresh() in if flip(1/3) then inl((mem x. x = a, a)) else inr(2)")
    )
    assert str(outcomes) == "2/3 |inr(2)⟩ + 1/3 |inl((f0, a0)); f0–a0⟩"
    assert r"\mathrm{inl}((f_{0},\,a_{0}))" in outcomes.latex()
    values = [row["value"] for row in outcomes_json(outcomes, False)["outcomes"]]
    assert values == [{"inl": ["f0", "a0"]}, {"inr": "2"}]


def test_a_trace_and_its_soundness_are_those_of_the_translation():
    program = parse(ATOMS + "let t <- mem x. fresh() in t @ a = t @ b")
    assert sorted(trace.probability for trace in traces(program)) == [
        Fraction(1, 3),
        Fraction(2, 3),
    ]
    assert not check_soundness(program).refuted


@pytest.mark.parametrize(
    ("T", "text", "same"),
    [
        (NameGeneration(), "let t <- mem x. fresh() in let a <- fresh() in t @ a = t @ a", "true"),
        (
            BetaBernoulli(),
            "let t <- mem (b: bool). urn(1, 1) in (draw(t @ true), draw(t @ true))",
            "let u <- urn(1, 1) in (draw(u), draw(u))",
        ),
        (
            LocalState(),
            "let t <- mem (u: unit). new(true) in set(t @ (), false); get(t @ ())",
            "false",
        ),
        (
            StateT(Identity),
            "let t <- mem (u: unit). put(not get()) in t @ (); t @ ()",
            "put(not get())",
        ),
        (
            ReaderT(Identity),
            "let t <- mem (u: unit). ask() in (local(true, t @ ()), t @ ())",
            "(true, true)",
        ),
        (
            WriterT(ExceptT(Identity)),
            "catch(raise(); fn (b: bool). b, fn b. tell(b); not b) @ true",
            "tell(true); false",
        ),
    ],
)
def test_lazy_tables_in_other_monads(T, text, same):
    assert denote(parse(text, T)).equals(denote(parse(same, T)))


def test_a_table_inside_a_handler_says_what_it_keeps():
    program = parse("let t <- mem (b: bool). b in catch(t @ true, false)", ExceptT(Identity))
    assert "inside `catch` keeps only the entries" in program.assumes[0]


DOUBLING = "let f <- fn (b: bool). b and flip(1/2) in\n" + "let f <- fn b. f @ (f @ b) in\n" * 40


@pytest.mark.parametrize(
    ("text", "kind", "position", "words"),
    [
        ("fn (x: atom). x", "type", (1, 1), "apply it with '@'"),
        ("(true, mem x. fresh())", "type", (1, 2), "bool * (atom -> atom)"),
        (DOUBLING + "f @ true", "limit", (42, 1), "200,000 terms"),
        ("let f <- fn b. observe b in\nmem x. f @ true", "type", (2, 1), "function that observes"),
        (
            "let f <- fn b. observe b in (mem (b: bool). f @ b); ()",
            "type",
            (1, 30),
            "that observes",
        ),
        ("let t <- mem x. fresh() in mem y. t @ y = y", "type", (1, 28), "lazy too"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals(text, kind, position, words):
    with pytest.raises(ProgramError) as raised:
        run(parse(text))
    assert (raised.value.kind, raised.value.position) == (kind, position)
    assert words in raised.value.message


def test_a_function_that_a_table_returns_may_observe_outside_it():
    text = "let t <- mem x. fn b. observe b in t @ fresh() @ flip(p)"
    assert run(parse(text)) == run(parse("observe flip(p)"))


def test_a_long_chain_of_functions_is_no_nesting():
    chain = "let f <- fn b. not f @ b in " * 1000
    assert run(parse(f"let f <- fn (b: bool). b in {chain} f @ flip(p)")) == run(parse("flip(p)"))


def test_the_relational_model():
    answers = json.loads((DATA / "relational-answers.json").read_text("utf-8"))
    outcomes = run(parse((DATA / "relational-6.mem").read_text("utf-8")))
    true = sum(p for seen, p in outcomes.items() if seen.value)
    assert true / outcomes.mass == Fraction(answers["relational-6.mem"])


@pytest.mark.parametrize("name", ["buffet", "clustering", "relational"])
def test_the_examples(name):
    text = (DATA.parents[1] / f"docs/examples/functions/{name}.mem").read_text("utf-8")
    assert run(parse(text)) == by_reference(parse_term(text))
