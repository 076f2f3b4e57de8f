"""Arithmetic, premises, refinement, sums, finite types, type variables and handlers."""

import json
from enum import Enum
from fractions import Fraction
from operator import and_
from pathlib import Path

import pytest
from hypothesis import given, settings

from cat import Inj
from coend import BetaBernoulli, Memo, NameGeneration, Powerset, Tropical
from lang import Program, ProgramError, denote, parse, parse_term, parse_type, posterior, run
from lang.denotational.operations import signature_of
from lang.inference.engines import SEMANTICS
from lang.parser import parse_file
from lang.reference.evaluator import Evaluator
from lang.strategies.extended import biases, extended_terms
from lang.syntax import Flip
from lang.theories.claims import claims_of
from memocat import check_laws
from memocat.checker.job import presheaf_named
from memocat.checker.texts.laws import decided
from memocat.gallery import MONADS
from presheaf import (
    BOOL,
    Constant,
    ExceptT,
    Identity,
    Monoid,
    ReaderT,
    StateT,
    WriterT,
    operation,
    unknown,
)
from presheaf.monads.operations import Body, TypeVariable

ROOT = Path(__file__).parents[2]
ROWS = [
    json.loads(line) for line in (ROOT / "tests/data/laws.jsonl").read_text("utf-8").splitlines()
]
STACKS = {
    "Fallible": ExceptT(Identity),
    "Reading": ReaderT(Identity),
    "Rollback": StateT(ExceptT(Identity)),
    "Keep": ExceptT(StateT(Identity)),
    "Trits": StateT(Identity, range(3)),
}
ALL = WriterT(Identity, Monoid(True, and_, [False, True]))
COLOURS = StateT(Identity, Constant(("red", "green", "blue"), "colour"))


def verdict(text, T):
    (claim,) = claims_of(parse_file(text if "law " in text else f"law it: {text}"), T)
    return decided(claim, T, within=(1,) * len(T.base.empty.sorts))[1]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["name"])
def test_conformance(row):
    T = MONADS.get(row["monad"]) or STACKS[row["monad"].partition(":")[2]]
    try:
        found = verdict(row["theory"], T).verdict
    except ProgramError:
        found = "error"
    assert found in row["right"]


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("flip(1 - p * q - r)", "flip((1 - (p * q)) - r)"),
        ("flip(p / 2 * q)", "flip((p / 2) * q)"),
        ("flip(1 - 1/3)", "flip(2/3)"),
        ("λx. λ y. λ(z: 𝔸 → 2). f @ x @ y", "fn x. (fn y. (fn (z: atom -> 2). ((f @ x) @ y)))"),
        ("match s with | inr(y) -> a | inl x -> b; c", "match s with inl x -> (b; c) | inr y -> a"),
        ("match s with inl x -> match x with inl y -> a | inr y -> b | inr x -> c",
         "match s with inl x -> (match x with inl y -> a | inr y -> b) | inr x -> c"),
    ],
)  # fmt: skip
def test_how_text_groups(text, meaning):
    assert parse_term(text) == parse_term(meaning)


def test_how_types_group():
    assert parse_type("2 * 3 + unit -> bool -> 4") == parse_type("((2 * 3) + unit) -> (bool -> 4)")


@pytest.mark.parametrize(
    "text",
    [
        "let fn <- true in let with <- fn in let where <- with in let inl <- where in inl",
        "let λ <- true in let λx <- λ in (mem λx. λ) @ fresh() and λx",
        "def fn(x: bool) = x in def where(with) = with in fn (where (true))",
        "def inl(x) = not x in inl(false)",
        "let where <- (true, true) in match where as (with, fn) in if with then fn else with",
    ],
)
def test_no_new_word_is_reserved(text):
    assert run(parse(text)) == run(parse("true"))


@settings(max_examples=20)
@given(biases(("p", "q")))
def test_every_semantics_does_arithmetic(θ):
    program = parse(f"{Flip(θ)} or flip(q)")
    expected = 1 - (1 - Flip(θ).weight) * (1 - unknown("q"))
    for outcomes in [*(run(program, name) for name in SEMANTICS), denote(program).outcome]:
        assert [p for x, p in outcomes.items() if x.value] == [expected]


def test_a_def_passes_arithmetic_on():
    text = "def c(p) = flip(1 - p) in def d(p, q) = c(p * q) in (d(r, 1/2), d(1/2, 1/3))"
    assert run(parse(text)) == run(parse("(flip(1 - r / 2), flip(5/6))"))
    T = BetaBernoulli()
    assert parse("def more(a) = urn(a + 1, a) in more(2)", T) == parse("urn(3, 2)", T)


def test_a_divisor_is_assumed_and_a_law_is_silent_where_it_is_zero():
    assert parse("flip(p / (p + q))").assumes == ("p + q is not 0; nothing is claimed where it is",)
    check = verdict("flip(p / p) === true", Memo())
    assert check.proved and "p is not 0" in " ".join(check.assumes)


def test_a_cost_may_pass_one_and_a_bias_may_not():
    (name,) = (n for n, A in signature_of(Tropical()).operations.items() if A.parameters)
    assert parse(f"{name}(p + q)", Tropical()).assumes == ()
    with pytest.raises(ProgramError, match="must not be negative"):
        parse(f"{name}(p - q)", Tropical())

    class Coins(MONADS["distribution"].__class__):
        @operation(parameters=["θ"], result=BOOL)
        def coin(self, g, θ):
            return self.flip(g, θ)

    with pytest.raises(ProgramError, match="that large"):
        denote(parse("coin(p + q)", Coins()))


def test_an_urn_learns():
    text = "let u <- urn(3, 2) in observe draw(u); observe not draw(u); observe draw(u); draw(u)"
    outcomes, _ = posterior(denote(parse(text, BetaBernoulli())).outcome)
    assert [p for c, p in outcomes.items() if c.value] == [Fraction(5, 8)]


Light = Enum("Light", "off on")


@pytest.mark.parametrize(
    ("T", "law", "holds"),
    [
        (COLOURS, "given c: colour where c = blue in put(c); get() === put(c); blue", True),
        (COLOURS, "put(green); get() === put(1); blue", False),
        (COLOURS, "def f() = red in law it: given red: colour in f() === red", False),
        (StateT(Identity, Light), "put(on); get() === put(on); on", True),
        (StateT(Identity, [10, 20]), "put(20); get() = 10 === put(20); false", True),
        (StateT(Identity, [2, 0, 1]), "given s: state, n: 3 where s = n in s === n", True),
        (StateT(Identity, range(2)), "given n: 2 in put(1); get() === put(true); true", True),
        (StateT(Identity, [True, False]), "put(true); not get() === put(true); false", True),
        (ALL, "tell(true) === ()", True),
        (ALL, "given w: message in tell(w) === ()", False),
        (Memo(), "given f: fun, a: atom where f @ a in f @ a === true", True),
        (Memo(), "given b: bool where b in true === false", False),
        (Memo(), "given k(atom): unit in mem x. (k(x); true) === mem x. true", None),
        (Memo(), "given m(): bool in observe m(); () <= ()", True),
        (Memo(), "observe flip(p); () <= observe flip(p * p); ()", False),
        (NameGeneration(), "given x: A, y: B in (inl(x) : A + B) = inr(y) === false", True),
        (NameGeneration(), "given p: pairs(atom), q: pairs(atom) in p = q === q = p", True),
    ],
)  # fmt: skip
def test_laws(T, law, holds):
    check = verdict(law, T)
    assert check.refuted == (holds is False) and (check.proved or not holds)


class Retrying(Powerset):
    @operation(Body(TypeVariable("A")), result=TypeVariable("A"))
    def twice(self, g, m):
        return self.bind(m, m.type, lambda i, _: self.act(i, m))

    @operation(Body(BOOL, of=BOOL), result=BOOL, linear=True)
    def at_true(self, g, k):
        return k(self.base.identity(g), True)


def test_a_users_operation_takes_computations_and_arrows():
    T = Retrying()
    assert verdict("given m(): A in twice(m()) === m(); m()", T).verdict != "refuted"
    assert verdict("given k(bool): bool in at_true(fn b. k(b)) === k(true)", T).proved
    assert verdict("given f: bool -> bool in at_true(f) === f @ false", T).refuted
    assert check_laws(T, laws=["twice-naturality", "at-true-naturality"]).refuted == []


@settings(max_examples=15)
@given(extended_terms(lines=2, signature=signature_of(STACKS["Keep"])))
def test_generated_programs_with_handlers_mean_what_the_evaluator_says(term):
    m = denote(Program.of(term, signature=signature_of(T := STACKS["Keep"])))
    assert m.equals(Evaluator(T).meaning(term, {}, m.world, m.type))


def test_a_report_names_its_type_variables():
    assert "with A among bool, atom" in verdict("given x: A in x === x", NameGeneration()).reach
    found = verdict(
        next(r for r in ROWS if r["name"] == "copy-anything")["theory"], NameGeneration()
    )
    assert "types  A = atom" in str(found.counterexample)


def test_the_types_of_a_check_may_be_the_monads_own():
    assert presheaf_named("colour + 1", Inj, COLOURS).summands[0].elements[0] == "red"


def test_the_list_of_operations_tells_a_stacks_layers_apart():
    with pytest.raises(ProgramError, match=r"inner_put\(bool\): unit \(the put that lies 2 layers"):
        parse("putt(true)", StateT(StateT(StateT(Identity))))


@pytest.mark.parametrize(
    ("text", "kind", "column", "words"),
    [
        ("flip(p + q) === true", "type", 1, "it is 2 at p = 1, q = 1"),
        ("flip(p - q) === true", "type", 1, "it is -1 at p = 0, q = 1"),
        ("flip(p / (q - q)) === true", "type", 1, "divides by 0"),
        ("flip(1 - 2) === true", "syntax", 6, "between 0 and 1"),
        ("flip(p ** 2) === true", "syntax", 9, "is written p^2"),
        ("flip(" + "p * " * 300 + "p) === true", "limit", 6, "200 operators"),
        ("true + true === true", "syntax", 1, "only biases have arithmetic"),
        ("given b: bool in flip(1 - b) === b", "type", 18, "'b' is a variable"),
        ("given a: atom where a in a === a", "type", 21, "expected bool after 'where'"),
        ("given a: atom where flip(p) in a === a", "type", 21, "must have no effect"),
        ("given m(): bool where m() in () === ()", "type", 23, "must have no effect"),
        ("given a: atom b: atom in a === b", "syntax", 15, "'in' or 'where'"),
        ("given v: val in v === v", "syntax", 10, "'val' is a reserved word"),
        ("given as: bool in () === ()", "syntax", 7, "'as' is a reserved word"),
        ("let val <- true in val === true", "syntax", 9, "'val' is a reserved word"),
        ("given n: 3 in n === 3", "type", 21, "3 is no value of that type; it has 0 to 2"),
        ("given n: 2.5 in n === n", "syntax", 10, "must be whole"),
        ("given n: 9999 in n === n", "limit", 10, "1,024 values"),
        ("if 1 then () else () === ()", "type", 4, "expected bool, but 1 is no value"),
        ("inl(true, true) === ()", "type", 1, "takes 1 argument"),
        ("inl(true) === true", "type", 15, "expected bool + _ like the left side"),
        ("match true with inl a -> a | inr b -> b === true", "type", 7, "expected a sum"),
        ("match inl(()) with inl a -> a | inl b -> b === ()", "syntax", 33, "expected 'inr'"),
        (
            "match inl(()) with inl a -> a | inr b -> true === ()",
            "type",
            42,
            "like the other branch",
        ),
        ("given m(): A, n(): B in m() === n()", "type", 33, "expected A like the left side"),
        ("given x: Ab in x === x", "syntax", 10, "found 'Ab'"),
        ("(fn (b: bool). b) = (fn b. b) === true", "type", 2, "functions cannot be compared"),
        ("mem (f: fun). true === ()", "type", 24, "like the left side"),
        ("(mem (f: fun). true); () === ()", "type", 2, "a mem takes a ground type"),
        ("(fn x. x @ x); () === ()", "type", 12, "on the right of '@'"),
        ("given k(fun): bool in k(fn x. true) === true", "type", 25, "expected fun"),
        ("fn x: bool. x === ()", "syntax", 4, "a function is written"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_errors(text, kind, column, words):
    with pytest.raises(ProgramError) as raised:
        claims_of(parse_file(f"law it:\n{text}"), Memo())
    assert words in raised.value.message
    assert (raised.value.kind, raised.value.position) == (kind, (2, column))


def test_only_some_monads_have_an_order_and_only_laws_a_premise():
    with pytest.raises(ProgramError, match="no such order"):
        verdict("() <= ()", NameGeneration())
    with pytest.raises(ProgramError, match="only a law has a 'where'"):
        parse("given b: bool where b in b")


@pytest.mark.parametrize(
    ("name", "monad", "tested", "refuted"),
    [
        ("barycentric", None, [], []),
        ("plotkin-power", None, [], []),
        ("catch", STACKS["Fallible"], [], ["algebraic"]),
        pytest.param("catch", STACKS["Keep"], [], ["algebraic"], marks=pytest.mark.slow),
        ("nu-calculus", None, ["privacy", "private-swap"], ["scope"]),
        ("memoization-law", None, ["memoization"], []),
    ],
)
def test_the_examples(name, monad, tested, refuted):
    file = ROOT / f"docs/examples/theories/{name}.mem"
    report = check_laws(monad, theory=file, functions=0, atoms=2 - (name == "memoization-law"))
    assert [check.name for check in report.laws if check.verdict == "tested"] == tested
    assert report.refuted == refuted
