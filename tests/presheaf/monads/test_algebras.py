"""Free algebras: their sizes, and that nothing is called equal or different without a reason."""

import json
import pickle
from contextlib import suppress
from itertools import product
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cat.errors import IllFormed, LimitExceeded
from memocat import check_laws
from memocat.checker.job import TheoryFile
from presheaf import ExceptT, StateT, Undecided, algebraic
from presheaf.monads.algebra.certificates import (
    BadDerivation,
    Congruence,
    Define,
    Facts,
    FiniteAlgebra,
    Instantiation,
)
from presheaf.monads.algebra.closure import CongruenceClosure
from presheaf.monads.algebra.equality import (
    Allowance,
    follows,
    free_algebra,
    free_algebra_or_why_not,
    is_plainly_infinite,
    least_terms,
)
from presheaf.monads.algebra.terms import Symbol, Theory, parse, tidied

LINES = (Path(__file__).parents[2] / "data" / "algebras.jsonl").read_text("utf-8").splitlines()
ROWS = {row["name"]: row for row in map(json.loads, LINES)}
ASSOCIATIVE = "mul(mul(x, y), z) = mul(x, mul(y, z))"
BAND = ROWS["band"]["theory"]
GROUP = ["mul/2 one/0 inv/1", ASSOCIATIVE, "mul(one, x) = x", "mul(inv(x), x) = one"]
mul = Symbol("mul", 2)
MODELS = [
    FiniteAlgebra(2, {mul: dict(zip(product((0, 1), repeat=2), table, strict=True))})
    for table in product((0, 1), repeat=4)
]


@pytest.mark.parametrize("name", ROWS)
def test_sizes(name):
    M, sizes = algebraic(*ROWS[name]["theory"]), ROWS[name]["sizes"]
    carriers = [M.elements(range(n + 1)) for n in range(len(sizes))]
    assert [len(set(carrier)) for carrier in carriers] == list(map(len, carriers)) == sizes


@pytest.mark.parametrize("name", ROWS)
def test_the_monad_laws(name):
    M = algebraic(*ROWS[name]["theory"])
    assert check_laws(M, laws=["left-unit", "right-unit", "associativity"]).proved


LATTICE, SEMIGROUP = ROWS["distributive-lattice"]["theory"], ["mul/2", ASSOCIATIVE]
SEVENTH = ["f/1 g/1 h/1", f"{'f(' * 7}x{')' * 7} = x", "g(h(x)) = x"]
REGROUP = """given m(): A, n(): A, o(): A in
    (if mul() then m() else if mul() then n() else o())
    === if mul() then (if mul() then m() else n()) else o()"""


@pytest.mark.parametrize(
    ("lines", "over", "law", "verdict"),
    [
        (SEMIGROUP, None, REGROUP, "proved"),
        (SEMIGROUP, StateT, REGROUP, "proved"),
        (["mul/2"], None, REGROUP, "refuted"),
        (SEMIGROUP, None, "given m(): unit in m(); mul(); () === mul(); m()", "tested"),
        (BAND, None, "given m(): bool in m(); () === ()", "proved"),
        (BAND, ExceptT, "catch(if mul() then raise() else (), ()) === ()", "proved"),
        (LATTICE, None, "join() === not join()", "proved"),
        (LATTICE, None, "join() === meet()", "refuted"),
        (["unit/0 pick/3"], None, "(if unit() then pick() else 2) === unit()", "proved"),
        (["pick/3", "pick(x, y, z) = z"], None, "pick() === 2", "proved"),
        (ROWS["one-bit-of-state"]["theory"], None, "on(); get() === on(); true", "proved"),
        pytest.param(SEVENTH, None, "f() === ()", "tested", marks=pytest.mark.slow),
    ],
    ids=range(12),
)
def test_laws_as_programs(lines, over, law, verdict):
    T = over(algebraic(*lines)) if over else algebraic(*lines)
    report = check_laws(T, theory=TheoryFile("it", f"law it: {law}"), atoms=0, types="bool")
    assert report["it"].verdict == verdict


@pytest.mark.slow
def test_the_free_band_on_three_generators_and_four():
    assert len(algebraic(*BAND).elements("abc")) == 159
    with pytest.raises(LimitExceeded, match="not found within the work allowed for 500"):
        algebraic(*BAND).elements("abcd")


@pytest.mark.parametrize("width", [0, 1, 4])
@pytest.mark.parametrize("name", ["rectangular-band", "boolean-group", "distributive-lattice"])
def test_passing_over_instances_changes_no_algebra(name, width):
    theory = parse(*ROWS[name]["theory"])
    closure = CongruenceClosure(theory, 2, 10**6, 100)
    closure.width = width
    for _ in zip(range(7), closure.levels(), strict=False):
        pass
    closure.widen()
    list(closure.levels())
    facts = closure.facts()
    assert len({facts.find(c) for c in facts.table.values()}) == ROWS[name]["sizes"][1]


def test_boolean_algebras_which_merge_many_terms():
    M = algebraic(
        *LATTICE, "not/1 top/0 bottom/0", "meet(x, not(x)) = bottom", "join(x, not(x)) = top"
    )
    assert [len(M.elements(range(n))) for n in range(3)] == [2, 4, 16]


def test_a_stated_size():
    with pytest.raises(LimitExceeded, match="has 6 elements, and the limit is 5"):
        algebraic(*BAND, max_size=5).elements("ab")
    assert not free_algebra(parse(*BAND), 3, Allowance(500, 100))


@pytest.mark.parametrize("lines", [["mul/2", ASSOCIATIVE], ["tick/1"], ["f/1 g/1", "g(x) = x"]])
def test_an_infinite_algebra_goes_on_by_size(lines):
    M = algebraic(*lines)
    with pytest.raises(LimitExceeded, match="is infinite;"):
        M.elements("a")
    assert len({m for n in range(3) for m in M.of_size("a", n)}) == 3


def test_groups_are_seen_to_be_infinite_and_no_finite_theory_is():
    assert is_plainly_infinite(parse(*GROUP))
    assert not any(is_plainly_infinite(parse(*row["theory"])) for row in ROWS.values())


def test_elements_print_as_least_terms():
    assert str(algebraic(*BAND).term("mul(mul(b, a), mul(a, mul(b, a)))")) == "mul(b, a)"
    monoid = algebraic("mul/2 one/0", ASSOCIATIVE, "mul(one, x) = x = mul(x, one)")
    assert str(monoid.term("mul(mul(x, one), mul(one, y))", x=True, y=2)) == "mul(true, 2)"
    assert str(algebraic(*ROWS["collapse"]["theory"]).elements("ba")) == "[b]"


def test_a_handler_is_a_fold():
    M = algebraic(*ROWS["semilattice"]["theory"])
    m = M.apply("mul", M.pure(2), M.term("mul(x, y)", x=5, y=3))
    assert m.fold(int, mul=max) == 5 and pickle.loads(pickle.dumps(m)) == m
    with pytest.raises(IllFormed, match="a meaning for mul"):
        m.fold(int)


def test_what_is_neither_derived_nor_refuted_is_undecided():
    """The orders 7 and 1 differ only in a model of 7 elements, which the search does not reach."""
    M = algebraic(*SEVENTH)
    with pytest.raises(Undecided, match="no derivation was found"):
        assert M.term("f(x)") != M.term("x")


@pytest.mark.parametrize(
    ("claim", "answer"), [("inv(inv(x)) = x", True), ("mul(x, x) = one", False)]
)
def test_groups(claim, answer):
    (equation,) = parse(GROUP[0], claim).equations
    assert follows(parse(*GROUP), equation, Allowance(10, 10_000)) is answer


terms = st.recursive(
    st.tuples(st.integers(0, 2)),
    lambda parts: st.builds(lambda s, t: (mul, *s, *t), parts, parts),
    max_leaves=5,
)


@given(terms, terms, st.booleans())
def test_semigroups_agree_with_words(s, t, commutative):
    theory = parse("mul/2", ASSOCIATIVE, *["mul(x, y) = mul(y, x)"] * commutative)
    words = [(sorted if commutative else list)(x for x in u if x != mul) for u in (s, t)]
    assert follows(theory, tidied(s, t)) is (words[0] == words[1])


@given(st.lists(st.builds(tidied, terms, terms), min_size=1, max_size=3))
def test_what_any_theory_derives_holds_in_its_models(equations):
    theory = Theory((mul,), tuple(equations))
    closure = CongruenceClosure(theory, 2, 15_000, 100)
    with suppress(LimitExceeded):
        list(closure.levels())
    facts = closure.facts()
    least = least_terms(facts)
    for model in (model for model in MODELS if model.obeys(theory)):
        value = {name: model.value(term, (0, 1)) for name, term in least.items()}
        for (_, xs), c in facts.table.items():
            assert (
                model.tables[mul][tuple(value[facts.find(x)] for x in xs)] == value[facts.find(c)]
            )


def test_an_unknown_operation_stands_for_every_term():
    M = algebraic(*ROWS["semilattice"]["theory"])
    m, n = M._generic("ab", "t"), M._generic("ab", "t")
    assert M.apply("mul", m, M.apply("mul", n, m)) == M.apply("mul", n, m) == M.apply("mul", m, n)
    for peek in (lambda: m == n, lambda: hash(m), lambda: m.fold(str, mul=max)):
        with pytest.raises(Undecided):
            peek()


@pytest.mark.parametrize(
    "step",
    [
        Instantiation(0, (0, 1, 1)),
        Instantiation(1, (5,)),
        Instantiation(1, (-1,)),
        Instantiation(7, ()),
        Congruence(mul, (1, 0)),
        Define(mul, (0,)),
        Define(mul, (0, 3)),
    ],
)
def test_a_step_that_does_not_follow_is_refused(step):
    with pytest.raises(BadDerivation):
        Facts(parse(*BAND), 2, [Define(mul, (0, 1)), step])


def test_a_slip_in_the_search_makes_no_algebra(monkeypatch):
    def hasty(self, symbol, arguments, result):
        enter(self, symbol, arguments, 0 if arguments == (1, 1) else result)

    enter = CongruenceClosure._enter
    monkeypatch.setattr(CongruenceClosure, "_enter", hasty)
    with pytest.raises(BadDerivation):
        algebraic("slip/2", "slip(x, y) = slip(y, y) = slip(y, slip(x, y))").elements("ab")


def test_the_check_of_a_model():
    """Of the 16 operations on two values, 8 are associative, and 4 of those idempotent."""
    theories = parse("mul/2", ASSOCIATIVE), parse(*BAND)
    assert [sum(model.obeys(theory) for model in MODELS) for theory in theories] == [8, 4]
    assert not FiniteAlgebra(2, {mul: {(0, 0): 0}}).obeys(parse("mul/2"))


def test_text_is_read_forgivingly():
    loose = " mul( a',(b) )==mul(b,a') # commutative\n\n mul / 2 ,one/0;; mul(one(), x)=x"
    assert parse(loose) == parse("mul/2 one/0", "mul(x, y) = mul(y, x)", "mul(one, x) = x")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("mul(x) = x", r"in the line 'mul\(x\) = x': mul takes 2 arguments, but is given 1"),
        ("mul = x", "is given 0"),
        ("add(x, y) = x", "declare it as add/2"),
        ("x * y = y", "an operation goes first"),
        ("mul(x, y = x", "expected ',' or"),
        ("mul(x, y) =", "expected a name, but found nothing"),
        ("mul(x, y)", "cannot read it"),
        ("mul/1", "declared twice"),
        ("wide/99", "8 arguments at most"),
        ("x = " + "(" * 999, "400 names"),
        (7, "lines of text"),
    ],
    ids=range(11),
)
def test_errors(line, words):
    with pytest.raises((IllFormed, LimitExceeded), match=words):
        algebraic("mul/2", line)


def test_a_theory_that_makes_all_terms_equal():
    M = algebraic("m/2", "x = m(y, m(z, m(m(w, w), w)))")
    assert M.term("m(a, b)") == M.term("m(m(c, a), d)")
    assert [len(M.elements(range(n))) for n in (0, 1, 4, 9)] == [0, 1, 1, 1]
    assert str(algebraic("f/1 e/0", "f(x) = y").elements("")) == "[e]"


def test_implication_algebras():
    M = algebraic(
        "imp/2",
        "imp(imp(x, y), x) = x",
        "imp(imp(x, y), y) = imp(imp(y, x), x)",
        "imp(x, imp(y, z)) = imp(y, imp(x, z))",
    )
    assert len(M.elements("abc")) == 38


@pytest.mark.parametrize(
    ("limit", "why"),
    [(Allowance(500, 100), "over 100 steps"), (Allowance(160, 10**8), "too many terms stay")],
)
def test_a_refusal_names_its_limit(limit, why):
    assert why in free_algebra_or_why_not(parse(*BAND), 4, limit)


@pytest.mark.parametrize(
    ("operations", "values", "counts"),
    [
        ("m/2", "ab", [2, 4, 16, 80, 448]),
        ("m/2 e/0", "", [0, 1, 0, 1, 0, 2]),
        ("m/2 s/1 e/0", "", [0, 1, 1, 2, 4, 9]),
        ("e/0", "a", [1, 1, 0]),
    ],
)
def test_terms_are_counted_by_catalan_and_motzkin(operations, values, counts):
    M = algebraic(operations)
    for n, due in enumerate(counts):
        terms = [*map(str, M.of_size(values, n))]
        assert len(terms) == len({*terms}) == due


def test_long_terms_are_drawn_one_by_one():
    first = next(algebraic("m/2").of_size("ab", 2_000))
    assert first.fold(lambda _: 0, m=lambda x, y: x + y + 1) == 2_000
    assert not [*algebraic("m/2 e/0").of_size("", 2_000)]
    with pytest.raises(LimitExceeded, match="20,000 parts"):
        algebraic("m/2").of_size("a", 10**9)


def test_a_term_is_text():
    with pytest.raises(IllFormed, match="given as text, not as 3"):
        algebraic("m/2").term(3)
