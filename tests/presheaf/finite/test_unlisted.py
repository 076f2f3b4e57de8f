"""Finite presheaves on schemas whose arrows are not listed."""

import pickle
from dataclasses import replace
from itertools import product
from math import gcd

import pytest
from hypothesis import given
from hypothesis import strategies as st
from more_itertools import powerset

import cat
import coend
import presheaf as p
from cat import FiniteSet, FinSet, Function, Functor, IllFormed, LimitExceeded, Opposite, presented
from presheaf import FinitePresheaf, Map, Subobject, homs, isomorphisms, subobjects

LOOP = presented(["X"], {"next": ("X", "X")}, finite=False)
STAFF = ["Emp", "Dept"], {"boss": ("Emp", "Emp"), "in": ("Emp", "Dept"), "head": ("Dept", "Emp")}
RULES = [(["boss", "in"], ["in"]), (["head", "in"], [])]
FIRM = presented(*STAFF, RULES, finite=False)
endomaps = st.integers(1, 4).flatmap(lambda n: st.tuples(*[st.integers(0, n - 1)] * n))


def system(table):
    return FinitePresheaf(LOOP, {"X": len(table)}, {"next": list(table)})


def cycle(n):
    return system([(k + 1) % n for k in range(n)])


def firm(**changes):
    maps = {"boss": ["al", "al", "bo", "di"], "in": ["r", "r", "r", "s"], "head": ["bo", "di"]}
    return FinitePresheaf(FIRM, {"Emp": ["al", "bo", "cy", "di"], "Dept": "rs"}, maps | changes)


def test_the_refusal_of_an_infinite_presentation_names_the_option():
    for most, equations in ((5, []), (5, [(["next"] * 9, [])])):
        with pytest.raises(LimitExceeded, match="finite=False"):
            presented(["X"], {"next": ("X", "X")}, equations, max_arrows=most)
    with pytest.raises(IllFormed, match="True or False"):
        presented(["X"], {}, finite="no")


def test_a_presheaf_is_checked_and_acts_along_any_path():
    X = firm()
    assert [(check.proved, check.assumes) for check in X.check()] == [(True, ())] * 3
    assert X.act(["boss"] * 99 + ["in", "head"], "cy") == "bo"
    assert pickle.loads(pickle.dumps(FIRM)) == FIRM == presented(*STAFF, RULES[::-1], finite=False)
    with pytest.raises(IllFormed, match="boss;in = in fails at 'di'"):
        firm(boss=["al"] * 4)


def test_a_check_fails_on_a_broken_equation_and_says_what_it_could_not_visit():
    class Promoted(p.Presheaf):
        schema, at = FIRM, firm().at

        def act(self, f, x):
            for name in f.word:
                x = "al" if name == "boss" else firm().act(name, x)
            return x

    assert Promoted().check()[-1].counterexample == "the equation boss;in = in"
    assert "two generators" in (firm() * firm()).check()[-1].assumes[0]
    X = cycle(3)
    assert Map(X, X, lambda c, x: (x + 1) % 3).check().proved
    assert Map(X, X, lambda c, x: 0).check().refuted


@given(endomaps, endomaps)
def test_maps_are_those_that_commute(f, g):
    tables = product(range(len(g)), repeat=len(f))
    wanted = {α for α in tables if all(α[f[x]] == g[α[x]] for x in range(len(f)))}
    found = homs(system(f), system(g))
    assert {tuple(α("X", x) for x in range(len(f))) for α in found} == wanted
    bijections = [α for α in wanted if sorted(α) == list(range(len(g)))]
    assert len(isomorphisms(system(f), system(g))) == len(bijections)
    assert len(found) == len(wanted)


@given(endomaps)
def test_subobjects_are_the_closed_sets_and_form_a_heyting_algebra(f):
    X = system(f)
    parts = list(subobjects(X))
    closed = [set(S) for S in powerset(range(len(f))) if all(f[x] in S for x in S)]
    assert sorted(sorted(A.at("X")) for A in parts) == sorted(map(sorted, closed))
    least = min((S for S in closed if 0 in S), key=len)
    assert set(Subobject.generated(X, {"X": [0]}).at("X")) == least
    for A, B, C in product(parts[:6], parts[-6:], parts[:6]):
        assert (A & B <= C) == (A <= B >> C)


@pytest.mark.parametrize(("m", "n"), [(2, 3), (4, 6), (3, 3)])
def test_a_product_of_cycles_is_a_sum_of_cycles(m, n):
    (α,), (β,) = (homs(cycle(k), p.terminal(LOOP)) for k in (m, n))
    cone, d = p.pullback(α, β), gcd(m, n)
    assert isomorphisms(cone.apex, p.Coproduct((cycle(m * n // d),) * d))
    assert isomorphisms(cone.apex, cycle(m) * cycle(n))
    assert cone.check().proved
    assert cone.check([cycle(6)]).proved


def test_a_colimit_and_a_check_that_can_fail():
    X = cycle(6)
    turn = Map.of(X, X, {"X": lambda x: (x + 2) % 6})
    cocone, cone = p.coequalizer(Map.identity(X), turn), p.equalizer(turn, turn)
    assert isomorphisms(cocone.apex, cycle(2))
    assert str(cocone.check()).startswith("colimit: proved")
    (to_point,) = homs(X, one := p.terminal(LOOP))
    assert replace(cocone, apex=one, legs={0: to_point}).check().refuted
    Y = cycle(12)
    assert replace(cone, apex=Y, legs={0: next(iter(homs(Y, X)))}).check().refuted
    assert replace(cone, legs={0: Map(cone.apex, X, lambda c, x: 5 - x[0])}).check().refuted


def test_such_a_schema_is_also_the_shape_of_a_diagram():
    F = system([0, 0, 3, 2, 4]).functor()
    assert (len(cat.limit(F).apex), len(cat.colimit(F).apex)) == (2, 3)  # Fixed points, orbits.
    two = FiniteSet([0, 1])
    swap = Function.of(two, two, lambda x: 1 - x)
    idempotent = presented("X", {"e": "XX"}, [(["e", "e"], ["e"])], finite=False)
    broken = Functor(
        idempotent, FinSet, lambda _: two, lambda f: swap if f.word else FinSet.identity(two)
    )
    with pytest.raises(IllFormed, match="breaks the equation e² = e"):
        cat.limit(broken)


def test_its_opposite_is_a_schema_too():
    C = Opposite(presented("X", {"a": "XX", "b": "XX"}, [(["a", "b"], ["a"])], finite=False))
    a, b = C.generating_arrows()
    assert FinitePresheaf(C, {"X": 2}, {a: [0, 0], b: [1, 0]}).check()
    with pytest.raises(IllFormed, match="breaks the equation"):
        FinitePresheaf(C, {"X": 2}, {a: [1, 0], b: [0, 0]})


def test_paths_are_compared_only_where_that_is_plain():
    assert not LOOP.equal(LOOP.arrow("next"), LOOP.arrow(["next"] * 2))
    assert FIRM.equal(FIRM.arrow("in"), FIRM.arrow(["boss", "in"]))
    with pytest.raises(IllFormed, match="deciding whether in = boss²;in needs all the arrows"):
        FIRM.equal(FIRM.arrow("in"), FIRM.arrow(["boss", "boss", "in"]))
    assert presented("X", {}) != presented("X", {}, finite=False) != presented("X", {})


def test_pictures():
    X = firm()
    part = Subobject.generated(X, {"Emp": ["di"]})
    for thing in (FIRM, X, part, part.inclusion):
        assert "Emp" in thing.svg()
    assert str(cycle(2)) == "X = {0, 1}\nnext: 0 ↦ 1, 1 ↦ 0"


@pytest.mark.parametrize(
    ("name", "build"),
    [
        ("Ω", lambda X: p.omega(LOOP)),
        ("Ω", lambda X: p.characteristic(Subobject.top(X))),
        ("exponential", lambda X: X**X),
        ("exponential", lambda X: p.curry(Map(X * X, X, lambda c, xs: xs[0]))),
        ("representable", lambda X: p.Representable(LOOP, "X")),
        ("Yoneda embedding", lambda X: p.yoneda(LOOP)),
        ("Yoneda lemma", p.check_yoneda),
        ("category of elements", p.Elements),
        ("hom-set", lambda X: list(LOOP.arrows())),
        ("axioms", lambda X: LOOP.check()),
    ],
)
def test_what_needs_all_arrows_is_refused_by_name(name, build):
    with pytest.raises(IllFormed, match=f"{name}.* needs all the arrows .* finite=False"):
        build(cycle(2))


@pytest.mark.parametrize("extend", [coend.left_kan, coend.right_kan])
def test_so_is_a_kan_extension(extend):
    with pytest.raises(IllFormed, match="Kan extension"):
        extend(Functor.identity(LOOP), cycle(2))


def test_restriction_needs_only_generators():
    twice = LOOP.functor(LOOP, {"X": "X"}, {"next": ["next", "next"]})
    assert isomorphisms(coend.restrict(twice, cycle(6)), cycle(3) + cycle(3))
    bosses = LOOP.functor(FIRM, {"X": "Emp"}, {"next": "boss"})
    assert isomorphisms(coend.restrict(bosses, firm()), system([0, 0, 1, 3]))
    assert len(coend.natural_transformations(cycle(4), cycle(2)).families) == 2
    with pytest.raises(IllFormed, match="a coend needs all the arrows"):
        coend.Coend(coend.Profunctor.hom(LOOP))
