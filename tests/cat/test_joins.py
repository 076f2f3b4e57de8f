from itertools import product as tuples

import pytest
from hypothesis import given, settings

from cat import (
    Diagram,
    FiniteSet,
    FinSet,
    Function,
    LazySet,
    Limit,
    LimitExceeded,
    check_colimit,
    check_limit,
    coproduct,
    limit,
    max_elements,
    presented,
    product,
    pullback,
)
from cat.joins import number_of_solutions, plan, solutions
from tests.presheaf.finite.samples import category, presheaf, randoms


@settings(max_examples=300)
@given(randoms)
def test_a_plan_finds_and_counts_what_the_product_holds(rng):
    n = rng.randint(0, 6)
    domains = [rng.choice([range(3), frozenset(rng.sample(range(3), 2))]) for _ in range(n)]
    tables = [rng.choices(range(3), k=3) for _ in range(2)] + [[1, 2, 0]]
    links = [(rng.randrange(n), rng.choice(tables), rng.randrange(n)) for _ in range(n)]
    links = links[: rng.randint(0, n)]
    literal = [
        xs for xs in tuples(*map(sorted, domains)) if all(f[xs[i]] == xs[j] for i, f, j in links)
    ]
    steps = plan(domains, links)
    assert sorted(solutions(steps)) == literal
    assert number_of_solutions(steps) == len(literal)
    distinct = [xs for xs in literal if len(set(xs)) == n]
    scarce = frozenset(range(100))
    assert sorted(solutions(plan(domains, links, scarce), scarce)) == distinct


@given(randoms)
def test_a_limit_is_the_subset_of_the_product_in_its_order(rng):
    J = category(rng)
    X = presheaf(rng, J, 4)
    literal = product({j: X.at(j) for j in J.objects()}).subset(
        lambda x: all(X.act(u, x[u.dom]) == x[u.cod] for u in J.arrows())
    )
    assert limit(X.functor()) == literal
    assert list(limit(X.functor()).apex) == list(literal.apex)


def test_a_cospan_of_identities_never_builds_its_product():
    S = FiniteSet(range(5000))
    same = FinSet.identity(S)
    cospan = presented("ABC", {"f": ("A", "C"), "g": ("B", "C")})
    diagram = cospan.functor(FinSet, dict.fromkeys("ABC", S), {"f": same, "g": same})
    assert len(limit(diagram).apex) == len(pullback(same, same).apex) == 5000


def test_a_limit_that_is_small_only_in_the_end_is_found():
    """Two of its three sets alone have 25 million families."""
    S, two = FiniteSet(range(5000)), FiniteSet(range(2))
    zero, one = (Function.of(S, two, lambda x, n=n: n) for n in range(2))
    zigzag = Diagram(dict.fromkeys("abc", S), [("a", zero, "b", zero), ("b", zero, "c", one)])
    assert not Limit.of(zigzag).apex


def test_too_large_a_limit_is_refused_with_its_size():
    S = FiniteSet(range(10_000))
    constant = Function.of(S, FiniteSet("*"), lambda x: "*")
    with pytest.raises(LimitExceeded, match="has 100,000,000 elements"):
        pullback(constant, constant)
    with max_elements(8), pytest.raises(LimitExceeded, match="has 9 elements"):
        product(dict.fromkeys("ab", FiniteSet(range(3))))


def test_a_lazy_set_gives_its_size_however_large():
    huge = LazySet.product([range(10)] * 5000)
    assert huge and huge.size == 10**5000
    with pytest.raises(LimitExceeded, match=r"about 10\^5000"):
        list(huge)
    assert not LazySet.product([huge, ()])


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        ([(0, 0), (0, 1), (1, 0)], "arises in 0 ways"),
        ([(0, 0), (0, 1), (1, 0), (1, 1), (1, 1)], "arises in 2 ways"),
    ],
)
def test_what_is_no_product_or_coproduct_is_refuted(pairs, message):
    two, apex, tests = FiniteSet(range(2)), FiniteSet(range(len(pairs))), FinSet.up_to(2).objects()
    sets = {0: two, 1: two}
    legs = {j: Function.of(apex, two, lambda n, j=j: pairs[n][j]) for j in sets}
    assert message in str(check_limit(FinSet, Diagram(sets), apex, legs, tests))
    assert check_limit(FinSet, Diagram(sets), apex, {0: legs[0]}, tests).refuted
    union, same = coproduct(sets), FinSet.identity(two)
    assert check_colimit(FinSet, Diagram(sets), union.apex, union.legs, tests)
    assert check_colimit(FinSet, Diagram(sets), two, {0: same, 1: same}, tests).refuted
