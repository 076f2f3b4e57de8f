"""The joint model, on its supported elements."""

from fractions import Fraction

import pytest
from frozendict import frozendict

from cat import Bigraph, Inj, Node
from coend import MemoJoint, Probabilistic, RestrictedStore
from coend.effects.joint import Kernels
from coend.monad import supported_part
from lang import denote_open, parse
from memocat import check_laws
from presheaf import ATOMS, Dist, operation

T = MemoJoint()
CERTAIN = Dist.dirac((True,))


@pytest.mark.parametrize(
    ("name", "refuted"),
    [
        pytest.param("memo-joint", [], marks=pytest.mark.slow),
        pytest.param("memo-joint-observe", ["affineness"], marks=pytest.mark.longest),
    ],
)
def test_every_law_at_the_default_bound(name, refuted):
    report = check_laws(name)
    assert [law.name for law in report.laws if not law.proved] == report.refuted == refuted
    assert report.bound == {"functions": 2, "atoms": 2} and not report.assumption
    assert not [note for note in report.notes if "divisor" in note or "looks at" in note]


def test_the_witness_against_the_unrestricted_model_is_not_supported():
    g = Bigraph.of(1, 0)
    h, a = g.with_atom((False,)), Node("atom", 0)
    m = T.computation(ATOMS, g, lambda μ: {(h, a, frozendict()): 1})
    assert not supported_part(T.store, m)(CERTAIN)
    assert supported_part(T.store, m)(Dist.bernoulli(Fraction(1, 2)).map(lambda b: (b,))).mass == 1


@pytest.mark.parametrize(
    "text",
    [
        "given f: fun in (fresh(), mem x. not f @ x)",
        "given f: fun in let g <- mem x. f @ x in (g, fresh())",
        "given f: fun, a: atom in let g <- mem x. x = a in (fresh(), (g, fresh()))",
    ],
)
def test_denotations_are_supported(text):
    for instance in denote_open(parse(text), T):
        m = instance.computation
        assert supported_part(T.store, m).equals(m)
        assert supported_part(T.store, m)(CERTAIN) == m(CERTAIN)


class FreshIgnoresTheState(MemoJoint):
    def rows(self, g, state):
        return Dist.independent([Dist.bernoulli(Fraction(1, 2))] * g.functions)


class MovesUniformly(MemoJoint):
    def share(self, n, weights):
        return Fraction(1, len(weights))


@pytest.mark.parametrize(
    ("broken", "maker"), [(FreshIgnoresTheState, "fresh"), (MovesUniformly, "act")]
)
def test_leaving_the_supported_elements_is_refuted_and_stops_every_proof(broken, maker):
    report = check_laws(broken, functions=1, atoms=0, laws=["supported", "right-unit"])
    assert maker in report["supported"].counterexample.claim
    alone = check_laws(broken, functions=1, atoms=0, laws=["right-unit"])
    assert report["right-unit"].verdict == alone["right-unit"].verdict == "tested"


def test_without_the_restriction_the_divisors_are_not_excused():
    class Unrestricted(MemoJoint):
        store = Kernels()

    assert check_laws(Unrestricted, functions=1, atoms=0, laws=["commutativity"]).refuted


def test_a_store_of_ones_own_may_restrict():
    class Supply(RestrictedStore):
        """The state is the chance that a name can be had."""

        def state(self, g, given):
            return given.parameter("supply")

        def likelihood(self, g, h, state):
            return state ** len(h.beyond(g))

    class Greedy(Probabilistic):
        base, store = Inj, Supply()

    class Takes(Greedy):
        @operation()
        def take(self, g):
            (h,) = g.extensions("atom")
            return self.computation(ATOMS, g, lambda state: {(h, h.nodes[-1], ()): 1})

    assert check_laws(Greedy, atoms=1).proved
    assert check_laws(Takes, atoms=1, laws=["supported"]).refuted
