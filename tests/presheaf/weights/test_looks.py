"""A look at an unknown is noticed by what was done."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import pytest

import coend
from cat import Bigraph
from cat.watch import memoized, primitive, unwatched, watching
from cat.worlds.opaque import EDGE, Opaque
from presheaf import NATURALS, Dist, Sum, unknown
from presheaf.weights import VALUE, SymbolicBranch, dividing, proving
from presheaf.weights.divisors import tabulated
from presheaf.weights.formal_sum import SUPPORT

p, q = unknown("p"), unknown("q")


@dataclass(frozen=True, slots=True)
class Box:
    content: object


def looks_of(function, *arguments):
    with watching() as looks:
        function(*arguments)
    return {what for what, _ in looks}


READINGS = [
    "len(d)", "bool(d)", "1 in d", "list(d)", "d.items()", "d.keys()", "d.values()", "d.get(1)",
    "dict(d)", "str(d)", "repr(d)", "d == d.map(str)", "Counter(d)", "Dist.dirac(d).map(len)",
    "Dist(zip(map(len, [d]), [1]))",
]  # fmt: skip
SUMS = {
    "weight": Dist.bernoulli(p),
    "outcome": Dist([(Box(p), Fraction(1, 2)), (Box(q), Fraction(1, 2))]),
    "semiring": Sum(NATURALS, {True: p}),
}


@pytest.mark.parametrize("reading", READINGS)
def test_reading_a_sum_is_a_look_exactly_if_it_holds_an_unknown(reading):
    read = eval(f"lambda d: {reading}", {"Counter": Counter, "Dist": Dist})
    assert all(SUPPORT in looks_of(read, d) for d in SUMS.values())
    assert not looks_of(read, Dist.bernoulli(Fraction(1, 3)))


@pytest.mark.parametrize("file", ["<string>", "<stdin>", "mine.py", Path(coend.__file__)])
def test_a_look_has_one_name_wherever_the_code_lies(file):
    scope = {}
    exec(compile("def sides(d): return [len(d) for _ in 'x']", file, "exec"), scope)
    with watching() as looks:
        scope["sides"](Dist.bernoulli(p))
    assert list(looks) == [(SUPPORT, "sides")]


def test_a_key_is_a_look_each_time():
    world = Bigraph(1, ((Opaque(),),))
    for key, what in [(p, VALUE), (Box(p), VALUE), (Dist.bernoulli(p), VALUE), (world, EDGE)] * 2:
        assert what in looks_of(lambda x: {x: 0}, key)
    assert looks_of(len, Dist.dirac(world)) == {EDGE}


def test_the_linear_combinators_take_no_look():
    def use(d):
        assert d.chance(bool) == d.where(bool).mass == d.probability(True) == p
        assert Dist(d + d).bind(lambda b: d.map(Box)) == d.reweighted(
            lambda b: (Box(b), lambda w: 2 * w)
        )
        Dist.independent([d, d]).map(lambda bs: Box(q))

    assert not looks_of(use, Dist.bernoulli(p))


def test_a_combinator_that_is_not_used_linearly_does():
    assert SUPPORT in looks_of(Dist.bernoulli(p).reweighted, lambda b: (b, lambda w: 1))
    assert SUPPORT in looks_of(SUMS["outcome"].probability, Box(0))
    assert SUPPORT in looks_of(Dist.dirac(Box(0)).probability, Box(p))


def test_a_primitive_is_excused_and_its_callback_is_not():
    @primitive
    def keyed(f, xs):
        return {Box(x): f(x) for x in xs}

    assert not looks_of(keyed, lambda x: x, [p, q])
    assert VALUE in looks_of(keyed, lambda x: {x}, [p, q])
    assert not looks_of(unwatched()(keyed), lambda x: {x}, [p, q])


def test_a_memo_table_hides_no_look():
    calls = []
    assert not looks_of(twice := memoized(calls.append), p) | looks_of(twice, p)
    assert len(calls) == 1
    size, coin = memoized(len), Dist.bernoulli(p)
    assert size(coin) == 2
    assert looks_of(size, coin) == {SUPPORT}


def test_a_table_hides_no_division_and_no_comparison():
    inverse, is_zero = tabulated(lambda w: 1 / w), tabulated(lambda w: w == 0)
    for _ in range(2):
        with dividing(divisors := []):
            inverse(p)
        assert divisors == [p]
    assert not is_zero(p)
    with proving(), pytest.raises(SymbolicBranch):
        is_zero(p)
