from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lang import (
    ATOM,
    BOOL,
    FUN,
    And,
    Apply,
    Bool,
    Equal,
    Flip,
    Fresh,
    If,
    Let,
    Match,
    Mem,
    Not,
    Observe,
    Or,
    Pair,
    Program,
    ProgramError,
    Return,
    Var,
    free_variables,
    parse,
    parse_term,
    parse_type,
    rename_apart,
    run,
    substitute,
    type_of,
)
from lang.strategies import programs, terms

CONTEXT = {"f": FUN, "x": ATOM, "b": BOOL}


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("a or b and not c = f @ x", "a or (b and (not (c = (f @ x))))"),
        ("(a, b, c)", "(a, (b, c))"),
        ("mem x. a or b", "mem x. (a or b)"),
        ("if a then b else c and d", "if a then b else (c and d)"),
        ("let x <- a in b or c", "let x <- a in (b or c)"),
        ("observe a = b", "observe (a = b)"),
        ("a and let x <- b in c or d", "a and (let x <- b in (c or d))"),
        ("let val x₀ ← λמ x'. flip(θ) in x₀", "let x₀ <- mem x'. flip(θ) in x₀"),
        ("flip(0.1) = flip(1e-3)", "flip(1/10) = flip(1/1000)"),
        ("letter # let\n or notable", "(letter) or (notable)"),
    ],
)
def test_how_text_groups(text, meaning):
    assert parse_term(text) == parse_term(meaning)


def test_types():
    assert parse_type("𝔽 × 𝔸 * bool") == FUN * (ATOM * BOOL) != parse_type("(fun * atom) * bool")


def test_terms_from_python():
    term = Let("f", Mem("x", Flip(Fraction(1, 3))), Apply(Var("f"), Fresh()))
    assert Program.of(term) == parse("let f <- mem x. flip(1/3) in f @ fresh()")
    with pytest.raises(ProgramError, match="exact bias"):
        Program.of(Flip(0.5))


@given(terms(given=CONTEXT, parameters=("p",), observe=True))
def test_printing_round_trips(term):
    program = Program.of(term, CONTEXT)
    assert parse_term(str(term)) == term == eval(repr(term))
    assert parse(str(program)) == program == eval(repr(program))


@given(programs(given=CONTEXT, observe=True))
def test_desugaring_gives_the_typed_core_renamed_apart(program):
    def is_value(t):
        return isinstance(t, Var | Bool) or (isinstance(t, Pair) and all(map(is_value, t.parts)))

    value_places = {Return: 1, If: 1, Match: 1, Observe: 1, Equal: 2, Apply: 2, Let: 0, Mem: 0}
    for t in program.term.subterms():
        assert not isinstance(t, And | Or | Not)
        if type(t) in value_places:
            expected = [n < value_places[type(t)] for n in range(len(t.parts))]
            assert list(map(is_value, t.parts)) == expected
    binders = [x for t in program.term.subterms() for x in t.binders] + list(CONTEXT)
    assert len(binders) == len(set(binders))
    assert type_of(program.term, CONTEXT) == program.type


@given(terms(BOOL, {"x": ATOM, "y": ATOM}))
def test_substitution_is_let(term):
    def closed(body):
        return run(Program.of(Let("x", Fresh(), Let("y", Fresh(), body))))

    substituted = substitute(term, {"y": Var("x")})
    assert "y" not in free_variables(substituted)
    assert closed(substituted) == closed(Let("y", Var("x"), term))


def test_renaming_avoids_every_name_in_use():
    renamed = rename_apart(parse_term("let x <- x in let x <- x_2 in (x, flip(x_3))"))
    assert renamed == parse_term("let x_4 <- x in let x_5 <- x_2 in (x_5, flip(x_3))")


@pytest.mark.parametrize(
    ("text", "kind", "position", "words"),
    [
        ("let x <- true in\n  y", "type", (2, 3), "unbound name 'y'"),
        ("True", "type", (1, 1), "write 'true'"),
        ("if fresh() then true else false", "type", (1, 4), "expected bool as the condition"),
        ("if true then true else fresh()", "type", (1, 24), "like the other branch"),
        ("true @ fresh()", "type", (1, 1), "expected fun"),
        ("given f: fun in f = f", "type", (1, 17), "expected atom or bool"),
        ("fresh() = true", "type", (1, 11), "expected atom"),
        ("match true as (x, y) in x", "type", (1, 7), "expected a pair"),
        ("mem x. x", "type", (1, 8), "body of a mem"),
        ("mem x. let b <- observe true in b", "type", (1, 17), "observe cannot stand in a mem"),
        ("let p <- true in flip(p)", "type", (1, 18), "'p' is a variable"),
        ("given x: atom, x: fun in x", "type", (1, 16), "given twice"),
        ("flip(9.5)", "syntax", (1, 6), "between 0 and 1"),
        ("flip(-1)", "syntax", (1, 6), "between 0 and 1"),
        ("flip(1/0)", "syntax", (1, 6), "denominator 0"),
        ("flip(0,5)", "syntax", (1, 7), "with a point"),
        ("let x = true in x", "syntax", (1, 7), "expected '<-'"),
        ("if true\r\nthen true", "syntax", (2, 10), "expected 'else'"),
        ("true && true", "syntax", (1, 6), "written 'and'"),
        ("given x: int in x", "syntax", (1, 10), "expected bool, atom or fun"),
        ("# nothing\n", "syntax", (1, 1), "empty"),
        ("flip(1e-10001)", "limit", (1, 6), "exponent"),
        ("flip(1e-" + "9" * 5000 + ")", "limit", (1, 6), "exponent"),
        ("(" * 501 + "true" + ")" * 501, "limit", (1, 501), "nested"),
        ("not " * 501 + "true", "limit", (1, 2005), "nested"),
        (
            "let x <- true in\n" + "let x <- (x, x) in\n" * 99 + "x",
            "limit",
            (11, 11),
            "1,000 parts",
        ),
    ],
    ids=lambda value: str(value)[:30],
)
def test_errors(text, kind, position, words):
    with pytest.raises(ProgramError) as raised:
        parse(text)
    assert (raised.value.kind, raised.value.position) == (kind, position)
    assert words in raised.value.message


WORDS = (
    "let val <- in if then else match as mem . return observe or and not = @ true false x f "
    "( ) , flip fresh 1/2 0.5 1e9 / p given : bool atom fun * # \n \r λמ ← ' \ufeff \ud800"
)
TOKENS = WORDS.split(" ")


@st.composite
def damaged(draw):
    text = str(draw(programs(given=CONTEXT, lines=1)))
    start = draw(st.integers(0, len(text)))
    return (
        text[:start]
        + draw(st.sampled_from(["", *TOKENS]))
        + text[start + draw(st.integers(0, 5)) :]
    )


@settings(max_examples=600)
@given(st.text() | st.lists(st.sampled_from(TOKENS)).map(" ".join) | damaged())
def test_the_parser_raises_only_our_own_errors(text):
    try:
        program = parse(text)
    except ProgramError as error:
        assert min(error.position) >= 1
    else:
        assert parse(str(program)) == program
