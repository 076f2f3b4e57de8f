"""Formal sums, and the polynomials that are their weights in a proof."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest

from presheaf import Dist, unknown
from presheaf.weights.semiring import BOOLEANS, INFINITY, NATURALS, TROPICAL, assumed
from presheaf.weights.sums import Sum, polynomials


@pytest.mark.parametrize("S", [BOOLEANS, NATURALS, TROPICAL], ids=str)
def test_a_polynomial_keeps_its_values(S):
    """Whatever is dropped from a formula, it agrees with the semiring's own arithmetic."""
    ring, random = polynomials(S), Random(0)

    def formula(depth):
        if not depth:
            return random.choice([*"xyzxyz", *S.known[1:3]])
        return random.choice(["add", "mul"]), formula(depth - 1), formula(depth - 1)

    def value(f, at, add, mul):
        if isinstance(f, tuple):
            return {"add": add, "mul": mul}[f[0]](*(value(x, at, add, mul) for x in f[1:]))
        return at(f) if isinstance(f, str) else f

    for _ in range(40):
        f = formula(4)
        terms = ring.terms(value(f, ring.unknown, lambda *ab: ring.sum(ab), ring.times))
        for _ in range(8):
            point, total = {x: random.choice(S.known) for x in "xyz"}, S.zero
            for monomial, c in terms:
                for x in (x for x, n in monomial for _ in range(n)):
                    c = S.mul(c, point[x])
                total = S.add(total, c)
            assert total == value(f, point.get, S.add, S.mul)


def test_a_cost_is_dropped_exactly_if_it_is_never_least():
    ring = polynomials(TROPICAL)
    ends = [((("x", 3),), 0), ((("y", 3),), 6)]
    for c, is_dropped in ((2, True), (Fraction(19, 10), False)):
        between = ring.of([*ends, ((("x", 2), ("y", 1)), c)])
        assert (between == ring.of(ends)) == is_dropped
    assert ring.sum([INFINITY, ring.scalar(2 * unknown("c") + 1), 1]) == 1


def test_a_sum_is_a_monad_on_sets():
    bags = [Sum(NATURALS, zip("ab", ns, strict=True)) for ns in product(range(3), repeat=2)]
    for m, ka, kb in product(bags, bags[::2], bags[::4]):
        k = {"a": ka, "b": kb}.get
        assert m.bind(k).bind(k) == m.bind(lambda x, k=k: k(x).bind(k))
        assert m.bind(k).mass == m.weight("a") * ka.mass + m.weight("b") * kb.mass


def test_no_infinite_semiring_is_taken_on_trust():
    (line,) = assumed(NATURALS)
    assert line.startswith("Naturals is a commutative semiring; that was tested on only 5 elements")
    assert assumed(BOOLEANS) == []


@pytest.mark.parametrize("make", [Dist, lambda terms: Sum(NATURALS, terms)], ids=["Dist", "Sum"])
def test_both_kinds_of_sum_have_the_same_combinators(make):
    d = make([(1, 2), (2, 3), (3, 0), (1, 1)])
    assert dict(d) == {1: 3, 2: 3}
    assert d.where(lambda x: x > 1) + d.where(lambda x: x <= 1) == d
    assert (d.chance(lambda x: x > 1), d.weight(3), d.mass) == (3, 0, 6)
    assert d.bind(lambda x: d.map(lambda y: x + y)) == make([(2, 9), (3, 18), (4, 9)])
    assert d.joint(lambda x: d, max) == make([(1, 9), (2, 27)])
    assert d.differences(make([(1, 3), (4, 1)])) == [2, 4]
