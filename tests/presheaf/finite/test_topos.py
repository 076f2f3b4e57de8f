import pickle
from dataclasses import replace
from itertools import compress, islice, product

import pytest
from hypothesis import given, settings

import cat
from cat import (
    Diagram,
    FiniteCategory,
    IllFormed,
    Inj,
    LimitExceeded,
    Names,
    check_colimit,
    presented,
)
from presheaf import (
    ATOMS,
    BOOL,
    GRAPH,
    Coproduct,
    Elements,
    Exponential,
    FinitePresheaf,
    Isomorphism,
    Map,
    Presheaves,
    Product,
    Representable,
    Subobject,
    characteristic,
    check_classifier,
    check_exponential,
    check_yoneda,
    classified,
    coequalizer,
    colimit,
    curry,
    equalizer,
    graph,
    homs,
    initial,
    isomorphisms,
    limit,
    omega,
    pullback,
    pushout,
    subobjects,
    terminal,
    uncurry,
    yoneda,
)
from tests.presheaf.finite.samples import (
    EDGE,
    LOOP,
    PATH,
    POINT,
    REFLEXIVE,
    VERTEX,
    category,
    elements,
    every_map,
    monoid,
    presheaf,
    randoms,
    renamed,
    values,
)

few = settings(max_examples=15)


def sample(rng, n, most=3):
    C = category(rng)
    return C, *(presheaf(rng, C, most) for _ in range(n))


@pytest.mark.parametrize(
    ("sets", "maps", "message"),
    [
        ({"V": 1}, {}, "object 'E' is given no value"),
        ({"V": 1, "E": 1, "F": 1}, {}, "'F' is no object"),
        ({"V": [[]], "E": 1}, {}, "the set at 'V'"),
        ({"V": -1, "E": 1}, {}, "the set at 'V'"),
        ({"V": 1, "E": 1}, {"s": [0], "t": [0]}, "generator 'r' is given no value"),
        ({"V": 1, "E": 1}, {"s": [0], "t": [1], "r": [0]}, "'t' is wrong: 0 is sent to 1"),
        ({"V": 1, "E": 1}, {"s": [0], "t": {}, "r": [0]}, "'t' is wrong.*0 has no value"),
        ({"V": 1, "E": 1}, {"s": [0, 0], "t": [0], "r": [0]}, "2 values for 1 element"),
        ({"V": 2, "E": 2}, {"s": [0, 1], "t": [0, 0], "r": [0, 1]}, r"r;t = id\(V\) fails at 1"),
    ],
)
def test_a_presheaf_is_checked_when_made(sets, maps, message):
    with pytest.raises(IllFormed, match=message):
        FinitePresheaf(REFLEXIVE, sets, maps)


def test_two_generators_that_are_equal_must_act_alike():
    with pytest.raises(IllFormed, match="the equation a = b fails"):
        FinitePresheaf(monoid("a=b", "aa"), {"*": 2}, {"a": [1, 0], "b": [0, 1]})


def test_a_finite_presheaf_is_an_ordinary_one():
    assert PATH.check() and (PATH * BOOL + EDGE).check(GRAPH)
    assert PATH.act("t", 1) == PATH.act(["t"], 1) == PATH.act(GRAPH.arrow("t"), 1) == 2
    assert len((PATH * PATH).at("V")) == 9 and len((PATH + PATH).at("E")) == 4
    assert pickle.loads(pickle.dumps(PATH**EDGE)) == Exponential(EDGE, PATH)
    for wrong in (lambda: PATH.at("W"), lambda: PATH.act("s", 2), lambda: PATH.act("u", 0)):
        with pytest.raises(IllFormed):
            wrong()


def test_any_finite_category_is_a_schema():
    Z3 = FiniteCategory.monoid(range(3), 0, lambda m, n: (m + n) % 3)
    X = FinitePresheaf(Z3, {"*": 3}, {1: [1, 2, 0], 2: [2, 0, 1]})
    assert len(isomorphisms(X, Representable(Z3, "*"))) == 3
    with pytest.raises(IllFormed, match="breaks 1, then 1"):
        FinitePresheaf(Z3, {"*": 3}, {1: [1, 2, 0], 2: [1, 2, 0]})
    atoms = FinitePresheaf.of(ATOMS, Inj.up_to(3))
    assert len(homs(atoms * atoms, BOOL)) == 4
    assert len((BOOL**atoms).at(Names(1))) == len(list((BOOL**ATOMS).at(Names(1))))


def test_presheaves_must_share_a_schema():
    for wrong, message in [
        (lambda: homs(PATH, terminal(REFLEXIVE)), "two categories"),
        (lambda: (PATH * terminal(REFLEXIVE)).at("V"), "two categories"),
        (lambda: homs(ATOMS, ATOMS), "FinitePresheaf.of"),
        (lambda: list((BOOL**BOOL).at("V")), "FinitePresheaf.of"),
        (lambda: omega(Inj), "finite category"),
        (lambda: homs(PATH, ATOMS), "is no world with nodes of the sort atom"),
        (lambda: PATH**2, "expected a presheaf, not 2"),
        (lambda: cat.pullback(*homs(EDGE, PATH)), "two functions"),
    ]:
        with pytest.raises(IllFormed, match=message):
            wrong()


@given(randoms)
def test_the_search_finds_what_brute_force_does(rng):
    _, X, Y = sample(rng, 2)
    for Z in (Y, renamed(rng, X)):
        maps = every_map(X, Z)
        objects = [c for c, _ in elements(X)]
        monos = [ys for ys in maps if len(set(zip(objects, ys, strict=True))) == len(ys)]
        assert sorted(map(values, homs(X, Z))) == maps
        assert sorted(map(values, homs(X, Z, monic=True))) == monos
        bijective = len(elements(X)) == len(elements(Z))
        assert sorted(map(values, isomorphisms(X, Z))) == monos * bijective


def test_maps_are_values():
    α = Map.of(EDGE, PATH, {"V": {"a": 1, "b": 2}, "E": [1]})
    assert α in homs(EDGE, PATH, monic=True) and α not in isomorphisms(EDGE, PATH)
    assert len({α, α >> Map.identity(PATH), *homs(EDGE, PATH)}) == 2
    (iso,) = isomorphisms(EDGE, Representable(GRAPH, "E"))
    assert Isomorphism(iso, iso.inverse()).check()
    with pytest.raises(IllFormed, match="no inverse"):
        α.inverse()
    with pytest.raises(IllFormed, match="the square of s fails at 0"):
        Map.of(EDGE, PATH, {"V": [0, 1], "E": [1]})


def cycle(n):
    return graph(range(n), [(k, (k + 1) % n) for k in range(n)])


def test_searches_that_chronological_backtracking_would_never_end():
    def star(n):
        return graph(range(n + 1), [(0, k + 1) for k in range(n)])

    assert not homs(Coproduct((EDGE,) * 30 + (LOOP,)), cycle(50))
    assert not homs(star(20), star(19) + star(19), monic=True)
    assert not isomorphisms(
        *(Coproduct((cycle(3),) * n + (cycle(6),) * m) for n, m in [(20, 1), (22, 0)])
    )
    assert homs(cycle(3000), cycle(3)).size == 3


def test_large_sets_are_lazy_or_refused_with_their_size():
    complete = graph(range(10), list(product(range(10), repeat=2)))
    assert homs(cycle(30), complete).size == 10**30
    power = complete ** cycle(12)
    assert power.contains("V", next(iter(power.at("V"))))
    for elements_ in (power.at("V"), (power * LOOP).at("V"), homs(cycle(12), complete)):
        with pytest.raises(LimitExceeded, match="has 1,000,000,000,000 elements"):
            list(elements_)
    assert subobjects(cycle(20)).size == 228_826_127  # The Lucas number L(40).
    with pytest.raises(LimitExceeded, match="has 1,000,000,000,000 elements"):
        FinitePresheaf(POINT, {"*": range(10**12)})


@few
@given(randoms)
def test_limits_and_colimits_are_universal(rng):
    _, X, Y, Z = sample(rng, 3, 2)
    into, out = [*homs(X, Y + X)][:4], [*homs(Z, Y + X)][:2]
    for α, β in islice(product(into, into[::-1] + out), 0, None, 5):
        cones = [pullback(α, β), *([equalizer(α, β)] if α.dom == β.dom else [])]
        for cone in cones:
            assert cone.check()
            assert cone.universal(cone.apex, cone.legs) == Map.identity(cone.apex)
        for cocone in [pushout(α, β), coequalizer(α, β)] if α.dom == β.dom else []:
            assert cocone.check([Y])
            assert cocone.universal(cocone.apex, cocone.legs) == Map.identity(cocone.apex)


def test_diagrams_of_any_shape():
    Z3, triangle = monoid("aaa"), cycle(3)
    turn = Map.of(triangle, triangle, dict.fromkeys("VE", (1, 2, 0)))
    action = Z3.functor(Presheaves(GRAPH), {"*": triangle}, {"a": turn})
    assert isomorphisms(colimit(action).apex, LOOP) and colimit(action).check()
    assert limit(action).apex == initial(GRAPH) and limit(action).check()
    nothing = presented([], {}).functor(Presheaves(GRAPH), {}, {})
    assert (limit(nothing).apex, colimit(nothing).apex) == (terminal(GRAPH), initial(GRAPH))
    union = EDGE + PATH
    legs = {n: union.injection(n) for n in range(2)}
    assert check_colimit(
        Presheaves(GRAPH), Diagram({0: EDGE, 1: PATH}), union, legs, [omega(GRAPH)]
    )


def test_what_is_no_limit_or_colimit_is_refuted():
    tail, head = homs(VERTEX, EDGE)
    square, glued = pullback(tail, tail), pushout(tail, head)
    twice = square.apex + square.apex
    legs = {j: Coproduct.copairing(VERTEX, leg, leg) for j, leg in square.legs.items()}
    assert replace(square, apex=FinitePresheaf.of(twice), legs=legs).check().refuted
    assert replace(square, diagram=pullback(tail, head).diagram).check().refuted
    assert replace(pullback(tail, head), diagram=square.diagram).check().refuted
    assert glued.check() and isomorphisms(glued.apex, PATH)
    assert replace(glued, diagram=Diagram(glued.diagram.objects)).check().refuted
    same = Map.identity(EDGE)
    with pytest.raises(IllFormed, match="not a cocone"):
        glued.universal(EDGE, {0: same, 1: same})
    with pytest.raises(IllFormed, match="not a map of presheaves"):
        pullback(same, Map(EDGE, EDGE, lambda c, x: "a" if c == "V" else x))


@given(randoms)
def test_subobjects_are_the_closed_subsets_and_the_maps_into_omega(rng):
    C, X = sample(rng, 1)
    subsets = (set(compress(elements(X), on)) for on in product([0, 1], repeat=len(elements(X))))
    closed = {
        frozenset(S)
        for S in subsets
        if all((f.cod, X.act(f, x)) in S for c, x in S for f in C.arrows_from(c))
    }
    found = subobjects(X)
    assert {A.members for A in found} == closed
    assert len(found) == found.formula() == len(homs(X, omega(C))) == len(closed)
    A = rng.choice(list(found))
    assert characteristic(A).check().refuted is False
    assert classified(characteristic(A)) == A == Subobject.image(A.inclusion)
    assert isomorphisms(pullback(characteristic(A.inclusion), omega(C).true).apex, A)


@given(randoms)
def test_the_heyting_algebra(rng):
    _, X = sample(rng, 1)
    every = list(subobjects(X))
    A, B = rng.choices(every, k=2)
    assert {A & B, A | B, A >> B, ~A} <= set(every)
    assert (every[0], every[-1]) == (Subobject.bottom(X), Subobject.top(X))
    for S in every:
        assert (S & A <= B) == (S <= A >> B)
        assert (every[0] == S & A) == (S <= ~A)
        assert (A | B <= S) == (A <= S and B <= S)


def test_what_is_no_subobject_is_refused():
    assert Subobject.generated(PATH, {"E": [0]}) == Subobject(PATH, {"V": [0, 1], "E": [0]})
    for wrong, message in [
        (lambda: Subobject(PATH, {"V": [0], "E": [0]}), "t sends 0 to 1"),
        (lambda: Subobject(PATH, {"V": [7]}), "7 is no element"),
        (lambda: Subobject.top(PATH) & Subobject.top(EDGE), "of one presheaf"),
        (lambda: characteristic(*homs(EDGE, LOOP)), "only a mono"),
    ]:
        with pytest.raises(IllFormed, match=message):
            wrong()


@few
@given(randoms)
def test_omega_classifies(rng):
    C = category(rng, 7)
    assert omega(C).check() and check_classifier(omega(C).true)


def test_what_does_not_classify_is_refuted():
    Ω = omega(GRAPH)
    false, between, true = homs(terminal(GRAPH), Ω)
    assert true == Ω.true
    assert check_classifier(between)  # An automorphism of Ω swaps the two loops at its true vertex.
    boolean = Map(terminal(GRAPH), BOOL, lambda c, x: True)
    verdicts = [check_classifier(α).refuted for α in (false, boolean, Map.identity(Ω))]
    assert verdicts == [True] * 3


@few
@given(randoms)
def test_currying_is_a_bijection(rng):
    C = category(rng, 6)
    W, X, Y = (presheaf(rng, C, 2) for _ in range(3))
    maps = list(homs(W * X, Y))
    assert {curry(α) for α in maps} == set(homs(W, Y**X))
    assert [uncurry(curry(α)) for α in maps] == maps
    assert check_exponential((Y**X).eval)


def test_what_is_no_exponential_is_refuted():
    assert check_exponential(Product((EDGE, EDGE)).projection(0)).refuted
    assert check_exponential(Map((EDGE**EDGE) * EDGE, EDGE, lambda c, p: p[1])).refuted


@few
@given(randoms)
def test_a_presheaf_is_the_colimit_of_its_elements(rng):
    C, X = sample(rng, 1, 2)
    assert check_yoneda(X) and yoneda(C).check()
    assert not Elements(X).check().refuted
    forget, よ = Elements(X).projection.opposite, yoneda(C)
    assert isomorphisms(colimit(forget >> よ).apex, X)


def test_yoneda_fails_for_what_is_no_functor():
    class Twisted(Representable):
        def act(self, f, x):
            return self.category.then(x, self.category.arrow("a")) if f.word else x

    assert check_yoneda(Twisted(monoid("aaa", "b=aa"), "*")).refuted
