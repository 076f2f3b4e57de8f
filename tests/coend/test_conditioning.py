"""Every coend monad with probabilities can be given `observe`."""

from fractions import Fraction

import pytest

from cat import Inj
from coend import BetaBernoulli, CoendMonad, Distribution, Memo, RandomGraph, Scoring, conditioned
from memocat import check_laws
from memocat.gallery import MONADS
from presheaf import BOOL, Mass


def test_an_urn_learns_from_its_draws():
    T = BetaBernoulli().conditioned()

    def after(draws):
        def rest(i, u):
            def seen(j, b):
                kept = T.observe(j.cod, b == draws[0])
                return T.bind(kept, BOOL, lambda k, _: after(draws[1:])(k, k(j(u))))

            return T.bind(T.draw(i.cod, u), BOOL, seen) if draws else T.draw(i.cod, u)

        return rest

    outcome = T.bind(T.urn(T.base.empty, 3, 2), BOOL, after([True, False, True])).outcome
    assert outcome.chance(lambda c: c.value) / outcome.mass == Fraction(5, 8)


@pytest.mark.parametrize("name", ["beta-bernoulli", "distribution", "random-graph", "global-state"])
def test_observe_is_natural_and_discards(name):
    T = conditioned(MONADS[name])
    assert (str(T), conditioned(T)) == (f"{name}-observe", T)
    report = check_laws(T, functions=0, atoms=1, laws=["observe-naturality", "affineness"])
    assert report["observe-naturality"].proved
    assert report["affineness"].refuted


@pytest.mark.parametrize("name", ["names", "local-state", "powerset", "list", "memo-observe"])
def test_any_other_monad_is_left_as_it_is(name):
    assert conditioned(MONADS[name]) is MONADS[name]


def test_a_mass_that_is_a_property_gives_way():
    class Coins(Distribution):
        name = "coins"

        @property
        def mass(self):
            return Mass.ONE

    T = conditioned(original := Coins())
    assert (str(T), T.mass, original.mass) == ("coins-observe", Mass.AT_MOST_ONE, Mass.ONE)
    assert check_laws(T, functions=0, atoms=1, laws=["observe-naturality"]).proved


def test_a_users_monad_keeps_its_parts():
    class Mixtures(CoendMonad):
        base = Inj

    class Measures(Scoring, Distribution):
        pass

    assert conditioned(Mixtures()).mass is Memo().conditioned().mass is Mass.AT_MOST_ONE
    assert conditioned(Measures()).mass is Mass.ANY
    assert str(conditioned(RandomGraph(Fraction(1, 3)))) == "random-graph-observe(1/3)"
