from dataclasses import replace

import pytest
from hypothesis import given

from lang import Apply, Fresh, Let, Mem, Return, Term, Var, parse, parse_term, run
from lang.inference.slicing import sliced
from lang.strategies import programs
from lang.syntax import form


@form
class Foreign(Term):
    argument: Term


@given(programs(lines=6, parameters=("p",), observe=True))
def test_a_slice_runs_as_the_whole_does(program):
    part = sliced(program.term)
    assert run(replace(program, term=part), "small-step") == run(program, "small-step")
    assert sliced(part) is part


@pytest.mark.parametrize(
    ("whole", "part"),
    [
        ("let a <- flip(p) in let b <- return a in return true", "return true"),
        ("let a <- flip(p) in let a <- flip(q) in return a", "let a <- flip(q) in return a"),
        ("let a <- flip(p) in let b <- (let a <- fresh() in flip(q)) in return (a, b)",
         "let a <- flip(p) in let b <- flip(q) in return (a, b)"),
        ("let v <- return (a, a) in match v as (x, y) in flip(p)", "flip(p)"),
        ("mem x. let y <- f @ x in flip(p)", "mem x. flip(p)"),
        ("if a then let b <- flip(p) in flip(q) else flip(p)", "if a then flip(q) else flip(p)"),
        ("let a <- flip(p) in let o <- (if a then observe b else return a) in fresh()", None),
    ],
)  # fmt: skip
def test_what_is_dropped(whole, part):
    assert sliced(parse_term(whole)) == parse_term(part or whole)


def test_a_foreign_form_stays_with_what_it_reads():
    term = Let("a", Fresh(), Let("u", Foreign(Var("a")), Fresh()))
    assert sliced(Let("idle", Fresh(), term)) is term


def test_a_call_stays_if_it_may_run_a_foreign_form():
    call = Let("u", Apply(Var("f"), Var("a")), Return(Var("a")))
    term = Let("f", Mem("x", Foreign(Var("x"))), call)
    assert sliced(term) is term


def test_a_kept_subterm_stays_whole():
    text = "let g <- mem x. flip(p) in let f <- mem x. (let y <- g @ x in true) in true"
    term = parse(text).term
    assert sliced(term, keep=lambda t: isinstance(t, Mem)) is term
    assert sliced(term) == parse("true").term
