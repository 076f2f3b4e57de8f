from fractions import Fraction
from itertools import permutations

import pytest
from frozendict import frozendict

from cat import Bigraph, BiGrph, FiniteCategory, FiniteSet, Function, IllFormed, Inj, Names, Node
from coend import (
    Class,
    Coend,
    LocalState,
    Memo,
    MemoJoint,
    NameGeneration,
    Profunctor,
    check_normal_form,
    literal_coend,
    zigzag,
)
from presheaf import ATOMS, BOOL, FUNCTIONS

S3 = FiniteCategory.monoid(permutations(range(3)), (0, 1, 2), lambda s, t: tuple(t[n] for n in s))
GRID = [0, Fraction(1, 2), 1]
T = Memo()


def test_the_coend_of_hom_is_the_conjugacy_classes():
    assert all(Profunctor.hom(S3).check())
    coend = Coend(Profunctor.hom(S3))
    wedge = coend.cowedge("*")
    assert sorted(sum(wedge(s) == c for s in wedge.dom) for c in coend.classes) == [1, 2, 3]


def test_exactly_the_cowedges_factor():
    coend, counts = Coend(Profunctor.hom(S3)), FiniteSet(range(4))
    wedge = coend.cowedge("*")
    fixed = Function.of(wedge.dom, counts, lambda s: sum(s[n] == n for n in range(3)))
    assert wedge >> coend.factor(counts, {"*": fixed}) == fixed
    with pytest.raises(IllFormed):
        coend.factor(counts, {"*": Function.of(wedge.dom, counts, lambda s: s[0])})


def test_co_yoneda():
    """∫^c C(c, d) × X(c) ≅ X(d)."""
    C, X = Inj.up_to(3), ATOMS * ATOMS
    for d in C.objects():
        P = Profunctor(
            C,
            lambda a, b, d=d: [(f, x) for f in C.hom(a, d) for x in X.at(b)],
            lambda f, g, p: (f >> p[0], X.act(g, p[1])),
        )
        coend, target = Coend(P), FiniteSet(X.at(d))
        move = {
            c: Function.of(coend.cowedge(c).dom, target, lambda p: X.act(*p)) for c in C.objects()
        }
        assert coend.factor(target, move).is_bijective


@pytest.mark.parametrize(
    "g",
    [
        pytest.param(g, marks=[pytest.mark.longest] * (g.sizes == (2, 2) and len(g.links()) != 1))
        for g in BiGrph.up_to(2, 2).objects()
    ],
    ids=str,
)
def test_the_classes_at_the_base_types(g):
    L, R = g.sizes
    for X, count in ((BOOL, 2), (ATOMS, R + 2**L), (FUNCTIONS, L + 2**R * len(GRID))):
        assert len(literal_coend(T, X, g, (1, 1), GRID).classes) == count
        assert check_normal_form(T, X, g, (1, 1), GRID).proved


@pytest.mark.parametrize(
    ("monad", "X", "g", "new"),
    [
        (T, FUNCTIONS * ATOMS, Bigraph.of(1, 0), (2, 1)),
        (T, FUNCTIONS * FUNCTIONS, Bigraph.of(0, 1), (2, 1)),
        (T, ATOMS * ATOMS, Bigraph.of(1, 0), (1, 2)),
        (T, BOOL**ATOMS, Bigraph.of(0, 0), (2, 1)),
        (T, BOOL**ATOMS, Bigraph.of(0, 0), (1, 2)),
        (MemoJoint(), FUNCTIONS * ATOMS, Bigraph.of(1, 0), (2, 1)),
        (NameGeneration(), ATOMS * ATOMS, Names(1), (3,)),
        (LocalState(), ATOMS * ATOMS, Names(1), (3,)),
    ],
    ids=str,
)
def test_the_normal_form_agrees_with_the_literal_quotient(monad, X, g, new):
    assert check_normal_form(monad, X, g, new).proved


class KeepsEverything(Memo):
    def normal_form(self, X, c):
        return c


class ForgetsBiases(Memo):
    def normal_form(self, X, c):
        form = super().normal_form(X, c)
        return Class(form.base, form.world, form.value, frozendict())


@pytest.mark.parametrize("broken", [KeepsEverything(), ForgetsBiases()], ids=str)
def test_a_form_too_fine_or_too_coarse_is_refuted(broken):
    assert check_normal_form(broken, FUNCTIONS, Bigraph.of(0, 0), (1, 1)).refuted


def test_zigzag():
    g, a0, a1 = Bigraph.of(1, 0), Node("atom", 0), Node("atom", 1)
    c = Class(g, Bigraph.of(2, 1, [(0, 0)]), a0, frozendict({Node("fun", 1): 1}))
    d = Class(g, Bigraph.of(1, 2, [(0, 1)]), a1, frozendict())
    joined = zigzag(T, ATOMS, c, d)
    for side in (joined.left, joined.right):
        assert side.embedding in BiGrph.hom(Bigraph.of(1, 1, [(0, 0)]), side.representative.world)
        assert side.embedding(side.normal_form.value) == side.representative.value
    with pytest.raises(IllFormed, match="two classes"):
        zigzag(T, ATOMS, c, Class(g, d.world, a0, frozendict()))
