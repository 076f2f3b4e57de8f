"""The order on outcomes: a certificate is never given to what fails at a point."""

from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given as for_all
from hypothesis import strategies as st

from cat import Inj
from cat.errors import IllFormed
from coend import Multiset, NameGeneration, Powerset, Scoring, Tropical
from memocat import check_laws
from memocat.checker.job import TheoryFile
from presheaf import ExceptT, Identity, Lists, Pointwise, Semiring, StateT, substitute, unknown
from presheaf.monads.order import require_order
from presheaf.weights import Range
from presheaf.weights.order import Region, lies_in, natural_order, polynomial

p, q = unknown("p"), unknown("q")


class Measures(Scoring):
    base, allocates = Inj, False


@pytest.mark.parametrize(
    "bias",
    [1, p, 1 - p * q, (p + q) / 2, 4 * p * (1 - p), p / (p + q), p * (1 - q) / (1 - p * q)],
    ids=str,
)
def test_a_bias_stays_in_range(bias):
    assert lies_in(Range.UNIT, bias).certain


@pytest.mark.parametrize(
    "bias",
    [2, p + q, p - q, 1 / p, p / (2 * q - 1), (p - Fraction(1, 3)) ** 2 - Fraction(1, 10**9)],
    ids=str,
)
def test_or_leaves_it_at_a_point(bias):
    certain, point = lies_in(Range.UNIT, bias)
    assert not certain and not 0 <= substitute(bias, point) <= 1


def test_or_is_unsettled():
    assert lies_in(Range.UNIT, (p - q) ** 2) == (False, None)


@pytest.mark.parametrize(
    ("gap", "region", "certain"),
    [
        (1 - p - q, Region([("p", "q")]), True),
        (1 - p - q, Region([("p",), ("q",)]), False),
        (1 - p, Region(unbounded=["p"]), False),
        (p * q - p * p * q, Region([("p",)], ["q"]), True),
        (p * q - p * q * q, Region([("p",)], ["q"]), False),
        (p, Region(), False),
        (p * p, Region(), True),
    ],
    ids=range(7),
)
def test_the_region_counts(gap, region, certain):
    assert region.sign(polynomial(gap)).certain == certain


@for_all(st.lists(st.integers(-3, 6), min_size=6, max_size=6), st.booleans())
def test_a_certificate_holds_on_a_grid(coefficients, on_a_simplex):
    monomials = [1, p, q, p * q, p * p, q * q * p]
    gap = sum(c * m for c, m in zip(coefficients, monomials, strict=True))
    region = Region([("p", "q")]) if on_a_simplex else Region([("p",), ("q",)], halved="pq")
    certain, point = region.sign(polynomial(gap))
    grid = [(a, b) for a, b in product(range(5), repeat=2) if a + b <= 4 or not on_a_simplex]
    values = (substitute(gap, {"p": Fraction(a, 4), "q": Fraction(b, 4)}) for a, b in grid)
    assert not certain or min(values) >= 0
    assert point is None or substitute(gap, point) < 0


def test_a_ring_has_no_natural_order():
    class Parity(Semiring):
        zero, one, elements = 0, 1, (0, 1)

        def add(self, a, b):
            return a ^ b

        def mul(self, a, b):
            return a & b

    assert natural_order(Parity()) is None


@pytest.mark.parametrize("T", [Pointwise(Lists), NameGeneration(), StateT(Identity)], ids=str)
def test_a_monad_with_no_order(T):
    with pytest.raises(IllFormed, match="no such order"):
        require_order(T)


class Prefixes(Lists):
    def at_most(self, left, right):
        return left == right[: len(left)]


@pytest.mark.parametrize(
    "T", [Powerset(), Multiset(), Tropical(), ExceptT(Powerset), Pointwise(Prefixes)], ids=str
)
def test_failure_lies_below_choice(T):
    g, below = T.base.empty, require_order(T)
    both = T.choose(g)
    none = T.bind(T.fail(g), both.type, lambda i, _: both)
    assert below(None, none.outcome, both.outcome) and not below(None, both.outcome, none.outcome)


@pytest.mark.parametrize(
    ("T", "law", "verdict"),
    [
        ("memo-observe", "given m(): bool in m(); () <= ()", "proved"),
        ("memo-observe", "given m(): bool in () <= m(); ()", "refuted"),
        ("memo-observe", "given m(): unit in m(); m() <= m()", "proved"),
        ("memo-observe", "observe flip(p); observe flip(1 - p) <= observe flip(1/4)", "proved"),
        ("memo-observe", "observe flip(p); observe flip(1 - p) <= observe flip(1/5)", "refuted"),
        ("memo-observe", "observe false; mem x. flip(p) <= mem x. flip(q)", "proved"),
        ("memo-observe", "mem x. flip(p) <= mem x. flip(q)", "refuted"),
        (Measures, "given m(): bool in m(); () <= ()", "refuted"),
        (Measures, "given m(): unit in m(); m() <= m()", "refuted"),
        (Measures, "given m(): unit in score(p); m() <= m()", "proved"),
        ("beta-bernoulli", "let u <- urn(1, 1) in observe draw(u); u <= urn(1, 1)", "proved"),
        ("beta-bernoulli", "observe flip(3/4); urn(2, 1) <= urn(1, 1)", "refuted"),
        ("multiset", "choose(); () <= ()", "refuted"),
        ("multiset", "given m(): bool in m() <= choose(); m()", "proved"),
        ("powerset", "choose(); () <= ()", "proved"),
        ("tropical", "pay(c); pay(d) <= pay(c)", "proved"),
        ("tropical", "pay(c) <= pay(d)", "refuted"),
    ],
    ids=range(17),
)
def test_inequalities(T, law, verdict):
    theory, small = TheoryFile("it", f"law it: {law}"), {"functions": 0, "atoms": 0}
    assert check_laws(T, theory=theory, types="bool", **small)["it"].verdict == verdict
