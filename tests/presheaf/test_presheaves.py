from itertools import product

import pytest

from cat import Bigraph, BiGrph, Embedding, FiniteCategory, IllFormed, Inj, Node
from presheaf import (
    ATOMS,
    BOOL,
    EDGE,
    EXTENSION,
    FUNCTIONS,
    UNIT,
    Constant,
    Coproduct,
    Isomorphism,
    Map,
    Nodes,
    Product,
    Representable,
    curry,
    decomposition,
    orbit_of,
)

PART, SMALL = BiGrph.up_to(2, 2), BiGrph.up_to(1, 2)
POINT, TWO_POINTS = Bigraph.of(0, 1), Bigraph.of(0, 2)


@pytest.mark.parametrize(
    "X",
    [BOOL, FUNCTIONS * ATOMS, ATOMS + BOOL, Representable(BiGrph, TWO_POINTS), BOOL**ATOMS],
    ids=str,
)
def test_functoriality(X):
    assert all(X.check(SMALL))


def test_a_false_action_is_refuted():
    class Stuck(Nodes):
        def act(self, e, x):
            return Node("atom", 0)

    assert any(check.refuted for check in Stuck("atom").check(SMALL))


def test_a_map_that_is_not_natural_is_refuted():
    assert Map(ATOMS, BOOL, lambda g, a: a.number == 0).check(PART).refuted
    assert Map(ATOMS, BOOL, lambda g, a: "neither").check(PART).refuted


def test_application_and_its_curried_form():
    assert EDGE.check(PART)
    assert EXTENSION.check(PART)
    F_A = EDGE.dom
    uncurried = Product.pairing(F_A, F_A.projection(0) >> EXTENSION, F_A.projection(1))
    assert (uncurried >> EXTENSION.cod.eval).agrees(EDGE, PART)
    for g in PART.objects():
        assert len({EXTENSION(g, f) for f in FUNCTIONS.at(g)}) == g.functions


def test_curry_undoes_eval():
    for power in (BOOL**ATOMS, ATOMS**ATOMS, BOOL**FUNCTIONS):
        assert power.eval.check(SMALL)
        assert curry(power.eval).agrees(Map.identity(power), SMALL)


def test_the_size_of_the_powerset_of_atoms():
    for g in PART.objects():
        assert len(set((BOOL**ATOMS).at(g))) == 2 ** (g.atoms + 2**g.functions)


@pytest.mark.parametrize(("X", "world"), [(ATOMS, POINT), (FUNCTIONS, Bigraph.of(1, 0))])
def test_the_base_types_are_representable(X, world):
    iso = decomposition(X, BiGrph)
    assert iso.forward.cod == Coproduct((Representable(BiGrph, world),))
    assert all(iso.check(PART))


def test_pairs_of_atoms_are_equal_or_distinct():
    iso = decomposition(ATOMS * ATOMS, BiGrph)
    assert iso.forward.cod == Representable(BiGrph, POINT) + Representable(BiGrph, TWO_POINTS)
    assert all(iso.check(PART))


def test_a_false_inverse_is_refuted():
    assert not all(Isomorphism(Map.identity(BOOL), Map(BOOL, BOOL, lambda g, b: True)).check(SMALL))


@pytest.mark.parametrize(
    "X",
    [ATOMS * FUNCTIONS * ATOMS, BOOL + FUNCTIONS, Representable(BiGrph, Bigraph.of(1, 1))],
    ids=str,
)
def test_orbits_are_exactly_the_least_forms(X):
    for g in BiGrph.up_to(1, 1).objects():
        found = {
            (e.dom, y)
            for h in BiGrph.extensions(g, 1, 2)
            for x in X.at(h)
            for e, y in [orbit_of(X, Embedding.inclusion(g, h), x)]
        }
        listed = list(X.orbits(g))
        assert found == set(listed)
        assert len(found) == len(listed)


@pytest.mark.parametrize(
    ("C", "X"),
    [
        (Inj.up_to(2), ATOMS),
        (FiniteCategory({0: "1", 1: "2"}, {"f": (0, 1), "g": (0, 1)}, {}), Constant((1, 2, 3))),
    ],
)
def test_yoneda_against_every_family_of_functions(C, X):
    for c in C.objects():
        よ = Representable(C, c)
        points = [(g, f) for g in C.objects() for f in よ.at(g)]
        tables = (
            dict(zip(points, xs, strict=True)) for xs in product(*(X.at(g) for g, _ in points))
        )
        families = (Map(よ, X, lambda g, f, table=table: table[g, f]) for table in tables)
        natural = [α for α in families if α.check(C)]
        assert sorted(map(よ.element_of, natural)) == sorted(X.at(c))
        assert all(よ.map_of(X, よ.element_of(α)).agrees(α, C) for α in natural)


def test_copairing():
    tag = Coproduct.copairing(UNIT, Map(ATOMS, UNIT, lambda g, a: ()), Map.identity(UNIT))
    assert tag.check(SMALL)
    assert (tag.dom.injection(1) >> tag).agrees(Map.identity(UNIT), SMALL)


def test_an_exponent_needs_orbits():
    with pytest.raises(IllFormed, match="representables"):
        list((BOOL ** (BOOL**ATOMS)).at(POINT))
