from itertools import product as pairs

import pytest

from cat import (
    FiniteCategory,
    FiniteSet,
    FinSet,
    Function,
    Functor,
    IllFormed,
    check_pushout,
    coequalizer,
    colimit,
    coproduct,
    equalizer,
    limit,
    product,
    pullback,
    pushout,
)

SMALL = FinSet.up_to(2)
TWO, FOUR = FiniteSet(range(2)), FiniteSet(range(4))


def test_every_small_pushout_is_universal():
    for f, g in pairs(SMALL.arrows(), repeat=2):
        if f.dom == g.dom:
            glued = pushout(f, g)
            assert check_pushout(FinSet, f, g, *glued.legs.values(), SMALL.objects())
            assert glued.universal(glued.apex, glued.legs) == FinSet.identity(glued.apex)


def test_every_cone_factors_once_through_a_pullback():
    for f, g in pairs(SMALL.arrows(), repeat=2):
        if f.cod == g.cod:
            square = pullback(f, g)
            for p, q in pairs(FinSet.hom(TWO, f.dom), FinSet.hom(TWO, g.dom)):
                through = [
                    u
                    for u in FinSet.hom(TWO, square.apex)
                    if (u >> square.legs[0], u >> square.legs[1]) == (p, q)
                ]
                assert through == (
                    [square.universal(TWO, {0: p, 1: q})] if p >> f == q >> g else []
                )


def test_orbits_and_fixed_points_of_an_action():
    z2 = FiniteCategory.monoid([0, 1], 0, lambda m, n: m ^ n)
    swap = Function.of(FOUR, FOUR, lambda x: x ^ 1 if x < 2 else x)
    action = Functor(z2, FinSet, lambda _: FOUR, [FinSet.identity(FOUR), swap].__getitem__)
    assert [x for _, x in colimit(action).apex] == [0, 2, 3]
    assert list(limit(action).apex) == [(2,), (3,)]
    assert len(coequalizer(swap, FinSet.identity(FOUR)).apex) == 3
    assert len(equalizer(swap, FinSet.identity(FOUR)).apex) == 2


def test_empty_families():
    assert len(coproduct({}).apex) == 0
    assert product({}).universal(TWO, {}).table == {0: (), 1: ()}


def test_what_is_no_cone_or_cocone_is_refused():
    same, flip = FinSet.identity(TWO), Function.of(TWO, TWO, lambda x: 1 - x)
    with pytest.raises(IllFormed, match="not a cocone"):
        coequalizer(same, flip).universal(TWO, {0: same})
    with pytest.raises(IllFormed, match="not a cone"):
        equalizer(same, flip).universal(TWO, {0: same})


def test_a_function_stays_in_its_codomain():
    with pytest.raises(IllFormed, match="outside the codomain"):
        Function.of(FOUR, TWO, lambda x: x)
