import pickle
from itertools import product

import pytest
from disjoint_set import DisjointSet
from hypothesis import given

from cat import FiniteSet, FinSet, Function, Functor, IllFormed, LimitExceeded, limit, presented
from presheaf import GRAPH
from tests.presheaf.finite.samples import POINT, REFLEXIVE, concrete, monoid, randoms


@pytest.mark.parametrize(
    ("equations", "order"),
    [
        (["aa", "bbb", "ab" * 2], 6),
        (["aa", "bbb", "ab" * 4], 24),
        (["aa", "bbb", "ab" * 5], 60),
        (["aa", "bbb", "ab" * 7, "ababb" * 4], 168),
        (["aaaa", "aa=bb", "aba=b"], 8),
        (["aa=a", "bb=b", "aba=bab"], 6),
        (["a=b", "aaa"], 3),
        (["a" * 300], 300),
        (["aA", "Aa", "bB", "Bb", "Abba=bbb", "Baab=aaa"], 1),
    ],
)
def test_orders_of_groups_and_monoids(equations, order):
    assert len(list(monoid(*equations).arrows())) == order


@given(randoms)
def test_a_category_of_functions_is_recovered_from_its_equations(rng):
    presentation, size = concrete(rng, 12)
    C = presented(*presentation)
    assert len(list(C.arrows())) == size
    assert C.check()


@given(randoms)
def test_one_more_equation_gives_the_quotient_by_its_congruence(rng):
    (objects, generators, equations), _ = concrete(rng, 25)
    C = presented(objects, generators, equations)
    arrows, classes = list(C.arrows()), DisjointSet()
    f = rng.choice(arrows)
    g = rng.choice(C.hom(f.dom, f.cod))
    for u, v in product(arrows, repeat=2):
        if (u.cod, v.dom) == (f.dom, f.cod):
            classes.union(*(C.then(C.then(u, h), v) for h in (f, g)))
    D = presented(objects, generators, [(f.word, g.word), *equations])
    pairs = {(classes.find(h), D.arrow(h)) for h in arrows}
    assert len(pairs) == len(dict(pairs)) == len(list(D.arrows()))


def test_an_infinite_category_is_refused():
    with pytest.raises(LimitExceeded, match=r"infinite, or too large.*10,000"):
        presented("AB", {"f": ("A", "B"), "g": ("B", "A")})


@pytest.mark.slow
@pytest.mark.parametrize("equations", [["ab=ba"], ["aa", "bbb", "ab" * 7], ["ab"], ["a" * 10**6]])
def test_more_infinite_or_large_monoids_are_refused(equations):
    with pytest.raises(LimitExceeded):
        monoid(*equations)


def test_the_limit_on_arrows_is_exact():
    assert len(monoid("a" * 7, max_arrows=7).hom("*", "*")) == 7
    with pytest.raises(LimitExceeded, match="has 7 arrows, and the limit is 6"):
        monoid("a" * 7, max_arrows=6)


@pytest.mark.parametrize(
    ("objects", "generators", "equations", "message"),
    [
        ("AA", {}, [], "'A' is listed twice"),
        (3, {}, [], "list of names"),
        ("A", ["f"], [], "dict of pairs"),
        ("A", {"f": ("A",)}, [], "'f' needs a pair"),
        ("A", {"f": ("A", "B")}, [], "'B', which is no object"),
        ("AB", {"f": ("A", "B")}, [(["f"], [])], r"f = id\(A\) has sides that are not parallel"),
        ("AB", {"f": ("A", "B")}, [(["f", "f"], ["f"])], "'f' ends at 'B'"),
        ("AB", {"f": ("A", "B")}, [(["f"], ["g"])], "'g', in the path"),
        ("AB", {"f": ("A", "B")}, [("ff", "f")], "'ff' is neither"),
        ("AB", {"f": ("A", "B")}, [["f"]], "pair of paths"),
    ],
)
def test_a_bad_presentation_is_refused(objects, generators, equations, message):
    with pytest.raises(IllFormed, match=message):
        presented(objects, generators, equations)


def test_categories_are_equal_by_their_laws():
    assert monoid("aa", "aaaa") == monoid("aa") != monoid("aa=a")
    assert presented(["E", "V"], {"t": ("E", "V"), "s": ("E", "V")}) == GRAPH != REFLEXIVE


def test_a_functor_from_its_generators():
    S3, Z2 = monoid("aa", "bbb", "abab"), monoid("aa")
    sign = S3.functor(Z2, {"*": "*"}, {"a": ["a"], "b": []})
    assert sign.check()
    assert sum(not sign.on_arrows(f).word for f in S3.arrows()) == 3
    assert Z2.functor(S3, {"*": "*"}, {"a": ["a", "b"]}) >> sign == Functor.identity(Z2)
    with pytest.raises(IllFormed, match=r"the equation b³ = id\(\*\) fails"):
        S3.functor(Z2, {"*": "*"}, {"a": ["a"], "b": ["a"]})


def test_a_diagram_of_sets_from_its_generators():
    three = FiniteSet(range(3))
    negate, rotate = (Function.of(three, three, f) for f in (lambda n: -n % 3, lambda n: ~-n % 3))
    assert list(limit(monoid("aa").functor(FinSet, {"*": three}, {"a": negate})).apex) == [(0,)]
    with pytest.raises(IllFormed, match="the equation a² = id"):
        monoid("aa").functor(FinSet, {"*": three}, {"a": rotate})


@pytest.mark.parametrize(
    ("target", "objects", "generators", "message"),
    [
        (POINT, {"V": "*"}, {}, "object 'E' is given no value"),
        (POINT, {"V": "*", "E": "?"}, {}, "'E' is sent to '\\?'"),
        (POINT, {"V": "*", "E": "*"}, {"s": []}, "generator 't' is given no value"),
        (POINT, {"V": "*", "E": "*"}, {"s": [], "t": [], "u": []}, "'u' is no generator"),
        (POINT, {"V": "*", "E": "*"}, {"s": [], "t": ["t"]}, "'t' is sent astray"),
        (GRAPH, {"V": "V", "E": "E"}, {"s": ["s"], "t": []}, "'t': E → V is sent to id"),
    ],
)
def test_a_bad_functor_is_refused(target, objects, generators, message):
    with pytest.raises(IllFormed, match=message):
        GRAPH.functor(target, objects, generators)


def test_arrows_compose_by_their_operator():
    C = monoid("aa", "bbb", "abab")
    for D in (C, pickle.loads(pickle.dumps(C))):
        assert all(f >> g == C.then(f, g) for f, g in product(D.arrows(), repeat=2))
    free = presented("VE", {"s": ("E", "V"), "r": ("V", "E")}, finite=False)
    r, s = free.arrow("r"), free.arrow("s")
    assert free.identity("V") >> r >> s >> r == free.arrow(["r", "s", "r"])
    with pytest.raises(IllFormed, match="r and r do not compose"):
        r >> r
