import pickle
import sys
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cat import IllFormed, LimitExceeded
from presheaf import Dist, SymbolicBranch, max_states, substitute, unknown
from presheaf.weights import identical, proving, ratio
from presheaf.weights.notation import show

p, q = unknown("p"), unknown("q")
biases = st.fractions(0, 1, max_denominator=20)


@pytest.mark.parametrize(
    "branch", [bool, float, int, round, abs, lambda w: w < 1, lambda w: w >= q, lambda w: max(w, 0)]
)
def test_a_symbolic_weight_cannot_be_branched_on(branch):
    with pytest.raises(SymbolicBranch):
        branch(p)


@pytest.mark.parametrize(
    "compare",
    [
        lambda: p == 0,
        lambda: Fraction(1, 2) != p,
        lambda: p == q,
        lambda: (p,) == (1,),
        lambda: Dist.bernoulli(p) == Dist.dirac(True),
    ],
)
def test_equality_is_a_branch_during_a_proof(compare):
    assert compare() in (True, False)
    with proving(), pytest.raises(SymbolicBranch):
        compare()


@pytest.mark.parametrize("build", [lambda: p * 0.5, lambda: 0.5 + p, lambda: Dist({1: 0.5})])
def test_floats_are_refused(build):
    with pytest.raises(IllFormed, match="Fraction"):
        build()


@given(biases, biases)
def test_arithmetic_commutes_with_substitution(x, y):
    def formula(a, b):
        return (1 - a) * (a + b / 3) ** 2 - b

    assert substitute(formula(p, q), {"p": x, "q": y}) == formula(x, y)


def test_function_symbols_compare_by_their_arguments():
    assert unknown("w", p * (1 - q)) == unknown("w", p - p * q) != unknown("w", p)


def test_quotients():
    assert show(ratio(p * q, q)) == "p"
    assert show(ratio(p, p + q - p * q)) == "p/(p + q - p*q)"
    assert identical(p / (p + q) + q / (p + q), 1)
    assert not identical(p / (p + q), Fraction(1, 2))


def test_repr_and_pickle_rebuild():
    for value in (p, 1 - p**2 / 3, unknown("w", p, 1), p / (1 + q), Dist.bernoulli(p)):
        assert eval(repr(value)) == value == pickle.loads(pickle.dumps(value))


def test_long_numbers_print():
    assert show(Fraction(1, 10**5000)) == "1/1" + "0" * 5000
    limit, tiny = sys.get_int_max_str_digits(), Fraction(1, 10**5000)
    for weight in (p * tiny, unknown("f", tiny), p / (p + tiny)):
        assert "1" + "0" * 5000 in repr(weight)
    assert sys.get_int_max_str_digits() == limit


@given(biases, biases)
def test_distributions_are_a_monad(x, y):
    m = Dist.bernoulli(x)

    def k(b):
        return Dist.bernoulli(y if b else x)

    assert m.bind(Dist.dirac) == m
    assert m.bind(k).bind(k) == m.bind(lambda b: k(b).bind(k))
    assert m.bind(k).probability(True) == x * y + (1 - x) * x


def test_zero_weights_are_dropped():
    assert list(Dist([(1, p), (1, -p), (2, 0), (3, 1)])) == [3]


def test_limits():
    with max_states(7), pytest.raises(LimitExceeded, match="--max-states"):
        Dist.independent([Dist.bernoulli(p)] * 3)
    wide = sum(unknown(f"x{n}") for n in range(400))
    with pytest.raises(LimitExceeded, match="terms"):
        wide * wide
