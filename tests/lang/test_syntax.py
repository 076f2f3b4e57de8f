from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from coend import Memo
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
    Sequence,
    Unit,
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
from lang.parser import parse_file
from lang.strategies import files, programs
from lang.strategies.extended import extended_terms
from lang.strategies.typed import terms
from lang.theories.claims import claims_of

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
        ("a or b; c; d", "(a or b); (c; d)"),
        ("let x <- a; b in c; d", "let x <- (a; b) in (c; d)"),
        ("if a then b; c else d; e", "if a then (b; c) else (d; e)"),
        ("a and mem x. b; c", "a and (mem x. (b; c))"),
        ("observe a or b; not c; return d; e", "(observe (a or b)); ((not c); ((return d); e))"),
        ("f( ) @ g(a; b, 2, 1/2)", "(f()) @ (g((a; b), 2.0, 0.5))"),
        ("def or (law)", "(def) or law"),
        ("effect and # law\n unit", "(effect) and unit"),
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
        return isinstance(t, Var | Bool | Unit) or (
            isinstance(t, Pair) and all(map(is_value, t.parts))
        )

    value_places = {Return: 1, If: 1, Match: 1, Observe: 1, Equal: 2, Apply: 2, Let: 0, Mem: 0}
    for t in program.term.subterms():
        assert not isinstance(t, And | Or | Not | Sequence)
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
        ("given f: fun in f = f", "type", (1, 17), "functions cannot be compared"),
        ("fresh() = true", "type", (1, 11), "expected atom"),
        ("match true as (x, y) in x", "type", (1, 7), "expected a pair"),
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
        ("true; ", "syntax", (1, 6), "between two terms"),
        ("true === true", "syntax", (1, 6), "law NAME:"),
        ("law a: true === true", "syntax", (1, 1), "laws --theory"),
        ("given m(): bool in m()", "type", (1, 7), "only a law"),
        ("true; new(true)", "type", (1, 7), "it has flip(θ): bool, fresh(): atom"),
        ("fresh(true)", "type", (1, 1), "takes 0 arguments, but is given 1"),
        ("flip(true)", "type", (1, 6), "a number or a new name"),
        ("given f: fun in f(fresh())", "type", (1, 17), "applied with '@'"),
        ("true; effect memo", "syntax", (1, 14), "before all else"),
        ("def f() = not f() in true", "type", (1, 15), "not recursive"),
        ("def f() = g() in def g() = f() in true", "type", (1, 11), "comes later"),
        ("def f() = () in def f() = () in true", "type", (1, 21), "defined twice"),
        ("def f(x, x) = x in true", "type", (1, 10), "parameter twice"),
        ("def f(x: atom) = x in f(true)", "type", (1, 25), "parameter x of f"),
        ("def f(x: atom) = not x in true", "type", (1, 22), "expected bool"),
        ("def f(x: int) = x in true", "syntax", (1, 10), "found 'int'"),
        ("def f(x) = x in f()", "type", (1, 17), "takes 1 argument"),
        ("def f(x) = x in f(1/2)", "type", (1, 19), "this is a number"),
        ("def f() = y in let y <- true in f()", "type", (1, 11), "its own parameters"),
        ("def f(p) = flip(p) in f(2)", "type", (1, 23), "between 0 and 1"),
        ("def f(p) = flip(p) in let q <- true in f(q)", "type", (1, 40), "'q' is a variable"),
        ("def f() = observe true in mem x. f()", "type", (1, 34), "cannot stand in a mem"),
        (
            "def f0() = true in\n"
            + "".join(f"def f{n + 1}() = f{n}(); f{n}() in\n" for n in range(200))
            + "true",
            "limit",
            (17, 20),
            "200,000 terms",
        ),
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
    "( ) , flip fresh 1/2 0.5 1e9 / p given : bool atom fun * # \n \r λמ ← ' \ufeff \ud800 "
    "fn λx with inl inr | -> + <= where 2 {a} pairs "
    "def law effect unit ; === ≡ () - a-1: f( memo"
)
TOKENS = WORDS.split(" ")


@st.composite
def damaged(draw):
    extended = extended_terms(lines=1, parameters=("p",)).map(str)
    law = "law a: given x: A + 3, f: A -> bool where x = x in {0} <= {0}".format
    paper = programs(given=CONTEXT, lines=1).map(str) | files() | files(laws=True)
    text = draw(paper | extended | extended.map(law))
    start = draw(st.integers(0, len(text)))
    return (
        text[:start]
        + draw(st.sampled_from(["", *TOKENS]))
        + text[start + draw(st.integers(0, 5)) :]
    )


@settings(max_examples=400)
@given(st.text() | st.lists(st.sampled_from(TOKENS)).map(" ".join) | damaged())
def test_the_parser_raises_only_our_own_errors(text):
    try:
        if (file := parse_file(text)).laws:
            assert len(claims_of(file, Memo())) == len(file.laws)
            return
        program = parse(text)
    except ProgramError as error:
        assert min(error.position) >= 1
    else:
        assert parse(str(program)) == program


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("let def <- flip(1/2) in def", "flip(1/2)"),
        ("let law <- true in let effect <- law in let unit <- effect in unit", "true"),
        ("def twice(b) = (b, b) in twice(flip(p))", "let b <- flip(p) in (b, b)"),
        ("def coin() = flip(p) in (coin(), coin())", "(flip(p), flip(p))"),
        ("def f(x, y) = (x, y) in let x <- true in f(not x, x)", "(false, true)"),
        ("def f(x, y) = x and not y in def g(y, x) = f(y, f(x, y)) in g(true, true)", "true"),
        ("def f(x) = let x <- not x in x in f(true)", "false"),
        ("def same(x, y) = x = y in (same(true, true), same(fresh(), fresh()))", "(true, false)"),
        ("def c(p) = flip(p) in def d(q) = (c(q), c(1/3)) in d(r)", "(flip(r), flip(1/3))"),
        ("def c() = flip(p) in def d(p) = flip(p) and c() in d(1)", "flip(p)"),
        ("def drop(x: bool) = () in drop(observe flip(p))", "observe flip(p); ()"),
        ("effect memo def law(def: unit) = def in law(())", "()"),
    ],
)
def test_definitions_are_called_by_value_and_capture_nothing(text, meaning):
    assert run(parse(text)) == run(parse(meaning))


def test_long_chains_of_definitions_and_sequences_are_no_nesting():
    chain = "".join(f"def f{n + 1}(x) = f{n}(x) in\n" for n in range(1500))
    text = f"def f0(x) = x in {chain} {'(); ' * 1500} f1500(true)"
    assert run(parse(text)) == run(parse("true"))


def test_a_syntax_error_is_explained_without_a_second_parse(monkeypatch):
    built = []
    monkeypatch.setattr("lang.syntax.Let", lambda *fields, position: built.append(fields) or Unit())
    with pytest.raises(ProgramError, match="expected the end of the program or an operator"):
        parse("(let x <- true in x) or false )")
    assert len(built) == 1
