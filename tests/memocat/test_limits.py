"""A short text is answered within the budget, or refused with the name of its large part."""

from string import ascii_uppercase

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cat.budget import Budget, max_states, working
from cat.errors import LimitExceeded
from lang.errors import ProgramError
from lang.typing import ranges
from memocat import check_laws
from memocat.checker import plan
from memocat.checker.job import TheoryFile
from presheaf import Constant
from presheaf.weights import order

NUMERALS = "given a: 1024, b: 1024, c: 1024 in (a, b, c)"
CALLS = """effect names
law a: let n <- fresh() in fn (x: unit). n
   === let n <- fresh() in let m <- fresh() in fn (x: unit). n"""


def typed(count):
    return ", ".join(f"x{A.lower()}: {A}" for A in ascii_uppercase[:count])


def quotients(count):
    return f"({' + '.join(f'p{n} / (1 + q{n})' for n in range(count))}) / {count}"


def complements(count):
    return " * ".join(f"(1 - p{n})" for n in range(count))


REFUSED = {
    "numerals": ("laws", f"law a: {NUMERALS} === (a, b, c)", "a: 1024, b: 1024, c: 1024 needs"),
    "types": ("laws", f"law a: given {typed(13)} in xa === xa", "type variables A, B, C"),
    "calls": ("laws --calls 2500", CALLS, "2,500 calls on the type unit -> atom"),
    "where": (
        "laws",
        f"law a: given b: bool where {' and '.join('b' * 3000)} in b === true",
        "1:28: limit: the 'where' of a law may take 500 steps",
    ),
    "definitions": (
        "laws",
        "def f0(b) = b in "
        + "".join(f"def f{n + 1}(b) = f{n}(b) and f{n}(b) in " for n in range(12))
        + "law a: given b: bool where f12(b) in b === true",
        "the 'where' of a law may have 10,000 terms",
    ),
    "result": ("laws", "law a: given m(): 1024 * 1024 in m() === m()", "each result of m"),
    "argument": ("laws", "law a: given f: 999 * 999 * 999 -> bool in f === f", "999 * 999 * 999"),
    "context": ("denote", NUMERALS, "the type 1024 * 1024"),
    "programs": ("equiv a.mem", NUMERALS, "a: 1024, b: 1024, c: 1024 needs"),
    "quotients": ("run", f"flip({quotients(30)})", "1:1: limit: the bias (p0 / (1 + q0) + "),
    "digits": ("run", "flip((1e-9000 * p + 1/3)^60)", "200 operators"),
}


@pytest.mark.parametrize(("line", "text", "part"), REFUSED.values(), ids=REFUSED)
def test_the_large_part_is_named(line, text, part, memocat):
    result = memocat(*line.split(), *["--theory"] * line.startswith("laws"), "a.mem", a=text)
    assert result.code == 3
    assert part in result.err


def test_a_wide_law_leaves_the_others_their_verdicts(memocat):
    text = f"law wide: {NUMERALS} === (a, b, c)\nlaw small: not true === false"
    result = memocat("laws", "--theory", "a.mem", a=text)
    assert (result.code, "small  proved" in result.out) == (3, True)


def test_a_range_that_is_not_settled_is_assumed(memocat):
    (answer,) = memocat("run", "--json", "a.mem", a=f"flip({quotients(10)})").json
    assert len(answer["outcomes"]) == 2
    assert "neither proved nor refuted" in answer["assumes"][0]


def test_a_corner_refutes_a_range_that_no_search_settles(memocat):
    result = memocat("run", "a.mem", a=f"flip(2 * {quotients(9)} + r)")
    assert (result.code, "must lie in [0, 1], but it is 2 at" in result.err) == (2, True)


def test_a_wide_function():
    text = "law a: given f: 1024 -> 1024 in f @ 0 === f @ 0"
    assert check_laws(theory=TheoryFile("a", text), atoms=0, functions=0)["a"].proved


def test_a_product_is_drawn_lazily_and_counted():
    digit = Constant(tuple(range(10)))
    X = digit * digit * digit * digit
    with max_states(100), working(None) as budget:
        assert next(iter(X.at(None))) == (((0, 0), 0), 0)
        with pytest.raises(LimitExceeded, match="more than 100 states"):
            list(X.at(None))
    assert 0 < budget.spent < 100


types = st.lists(
    st.sampled_from(["bool", "atom", "1024", "(999 + 999)", "(512 * atom)"]), min_size=1, max_size=6
).map(" * ".join)
atoms = st.integers(1, 40).map(lambda count: ", ".join(f"a{n}" for n in range(count)))
biases = st.builds(lambda f, n: f(n), st.sampled_from([quotients, complements]), st.integers(1, 45))
laws = st.one_of(
    types.map("given a: {} in a === a".format),
    types.map("given m(): {} in m() === m()".format),
    types.map("given f: {} -> bool in f === f".format),
    types.map("fresh(); fn (x: {0}). true === fn (x: {0}). true".format),
    st.integers(1, 26).map(typed).map("given {} in xa === xa".format),
    atoms.map("given {}: atom in a0 === a0".format),
)


def assert_within(steps, law, monad):
    """Every budget is metered, so a search that has one of its own is counted too."""
    total, spend = Budget(steps, AssertionError), Budget.spend

    def metered(budget, steps=1):
        spend(budget, steps)
        spend(total, steps)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Budget, "spend", metered)
        patch.setattr(plan, "WORK", 5_000)
        try:
            end = check_laws(monad, theory=TheoryFile("a", f"law a: {law}"))["a"].verdict
        except (LimitExceeded, ProgramError) as error:
            end = getattr(error, "kind", "limit")
    assert end in ("proved", "tested", "limit")
    assert total.left >= 0


@settings(max_examples=20)
@given(laws)
def test_the_work_on_wide_types_and_many_variables_stays_within_the_budget(law):
    assert_within(plan.WORK, law, "names")


@settings(max_examples=6)
@given(biases)
def test_the_work_on_a_long_bias_stays_within_the_budget(bias):
    """There are two bounds to show, and for each a certificate or else a corner is sought."""
    assert_within(ranges.WORK + 4 * order.WORK, f"flip({bias}); () === ()", "distribution")


@pytest.mark.parametrize("argument", ["unit", "atom", "unit -> unit"])
def test_too_many_calls_are_refused_whatever_the_function_takes(argument):
    text = CALLS.replace("x: unit", f"x: {argument}")
    with pytest.raises(ProgramError, match="lower --calls"):
        check_laws(theory=TheoryFile("t.mem", text), calls=2500)
