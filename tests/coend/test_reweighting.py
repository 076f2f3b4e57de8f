"""Garbage collection that reweights, and Beta-Bernoulli."""

from fractions import Fraction
from itertools import product
from math import prod
from pathlib import Path

import pytest

from cat import IllFormed, LimitExceeded
from coend import BetaBernoulli, Densities, NameGeneration, ReweightingStore, Store, Urns, hidden
from coend.effects.beta_bernoulli import URNS
from lang import denote, parse
from memocat import check_laws
from memocat.checker.job import TheoryFile
from memocat.monads import load_monad
from memocat.testing import law_tests
from presheaf import UNIT, Map, Mass, UnorderedPairs, operation
from presheaf.monads.guard import MonadFault
from presheaf.weights.integrals import integrated

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples" / "weights.py"
T = BetaBernoulli()


def check(law, urns=1):
    return check_laws(T, theory=TheoryFile("laws.mem", f"law it: {law}"), atoms=urns)["it"]


@pytest.mark.parametrize(("i", "j"), [(1, 1), (2, 3), (7, 1)])
def test_draws_follow_polyas_urn(i, j):
    program = parse(f"let u <- urn({i}, {j}) in (draw(u), (draw(u), (draw(u), draw(u))))", T)
    found = {c.value: p for c, p in denote(program, T).outcome.items()}
    for bs in product([True, False], repeat=4):
        balls = ((i if b else j) + bs[:n].count(b) for n, b in enumerate(bs))
        chance = prod(Fraction(k, i + j + n) for n, k in enumerate(balls))
        assert found[bs[0], (bs[1], (bs[2], bs[3]))] == chance


@pytest.mark.parametrize(
    ("law", "verdict"),
    [
        ("given m(): urn in m(); m() === m()", "proved"),
        (
            "given k(bool, urn): urn in (let u <- urn(2, 3) in k(draw(u), u))"
            " === if flip(2/5) then k(true, urn(3, 3)) else k(false, urn(2, 4))",
            "proved",
        ),
        ("given k(urn): bool in k(urn(1, 1)) === k(urn(2, 2))", "refuted"),  # At degree 2.
        (
            "given m(): urn in (let u <- m() in (draw(u), draw(u))) === (draw(m()), draw(m()))",
            "refuted",
        ),
        ("given m(): bool in (m(), m()) === let x <- m() in (x, x)", "refuted"),
    ],
)
def test_laws_over_all_densities(law, verdict):
    found = check(law)
    assert found.verdict == verdict
    assert found.refuted or any("of any degree" in text for text in found.assumes)


def test_a_law_whose_formulas_grow_too_large_is_still_tried(monkeypatch):
    monkeypatch.setattr("presheaf.weights.MAX_TERMS", 3)
    given = "given m(): urn in draw(m()) = (draw(m()) = draw(m())) === "
    assert check(given + "flip(1/2)", urns=0).refuted
    found = check(given + "(draw(m()) = draw(m())) = draw(m())", urns=0)
    assert found.verdict == "tested"
    assert any("too large" in text for text in found.assumes)


def test_a_function_of_two_urns_is_more_than_one_product():
    urns = "".join(f"let {u} <- urn(1, 1) in " for u in "uvxy")
    left, right = (f"{urns}(k(u, {a}) and k(x, {b}), u, v, x, y)" for a, b in ("vy", "yv"))
    assert check(f"given k(urn, urn): bool in {left} === {right}").refuted


def test_a_counterexample_is_an_actual_computation():
    c = check("given k(urn): bool in k(urn(1, 1)) === k(urn(2, 2))").counterexample
    assert c.left.mass == c.right.mass == 1
    assert all(0 < p < 1 for p in (*c.left.values(), *c.right.values()))


def test_a_density_on_an_unordered_pair_is_symmetric():
    g, pairs = Urns.empty, UnorderedPairs(URNS)
    forget = Map(URNS * URNS, pairs, lambda h, uv: frozenset(uv))
    one, other = (T.map(forget, T.pair(T.urn(g, *a), T.urn(g, *a[::-1]))) for a in ((3, 1), (1, 3)))
    assert one.equals(other)
    assert check_laws(
        T, atoms=1, types=["pairs(urn)"], laws=["bind-naturality", "right-unit"]
    ).proved


class NotRenaming(Densities):
    def reweight(self, g, e, record, weight):
        return integrated(weight, [f"p({node})" for node in e.complement])


class NotCarrying(Densities):
    def carry(self, e, weight):
        return weight


class DoublingOnce(ReweightingStore):
    def reweight(self, g, e, record, weight):
        return weight * (2 if e.complement else 1)


@pytest.mark.parametrize(
    ("monad", "store", "law"),
    [
        (BetaBernoulli, NotRenaming(), "associativity"),
        (BetaBernoulli, NotCarrying(), "draw-naturality"),
        (NameGeneration, DoublingOnce(), "bind-well-defined"),
    ],
)
def test_a_wrong_store_is_refuted(monad, store, law):
    Broken = type("Broken", (monad,), {"store": store, "mass": Mass.ANY})
    assert check_laws(Broken(), laws=[law]).refuted == [law]


def test_a_density_must_have_its_mass():
    class Unnormalised(BetaBernoulli):
        @operation()
        def biased(self, g):
            h = next(iter(g.extensions("urn")))
            return self.computation(URNS, g, lambda s: {(h, h.nodes[-1], ()): hidden(h.nodes[-1])})

    class Observing(BetaBernoulli):
        @operation(URNS)
        def heads(self, g, u):
            return self.computation(UNIT, g, lambda s: {(g, (), ()): hidden(u)})

    with pytest.raises(MonadFault, match="expected weights that sum to 1"):
        check_laws(Unnormalised(), atoms=1, laws=["biased-naturality"])
    found = check_laws(Observing(), atoms=1, laws=["affineness"])["affineness"]
    assert found.verdict == "tested"
    assert any("`heads` returns" in text for text in found.assumes)


def test_weights_that_mention_nodes_need_their_own_generic_element():
    class Mine(Densities):
        outcomes = ReweightingStore.outcomes

    Partial = type("Partial", (BetaBernoulli,), {"store": Mine()})
    assert check_laws(Partial(), atoms=1, laws=["right-unit"])["right-unit"].verdict == "tested"


def test_the_balls_of_an_urn():
    with pytest.raises(IllFormed, match="positive integers"):
        T.urn(Urns.empty, 0, 1)
    with pytest.raises(LimitExceeded, match="1,000 balls"):
        T.urn(Urns.empty, 1, 10**9)


def test_a_dead_name_leaves_its_factor():
    D = load_monad(f"{EXAMPLES}:Doubling")
    assert denote(parse("fresh(); fresh(); fresh()", D), D).outcome.mass == 4


test_doubling = law_tests(f"{EXAMPLES}:Doubling", refuted=["affineness", "diffuseness"], atoms=1)


def test_a_new_kind_of_store_needs_no_change_to_the_monad():
    class OneLiveName(Store):
        """An outcome that keeps two new names is discarded."""

        def normal_sum(self, X, outcome, form):
            return super().normal_sum(X, outcome, form).where(lambda c: c.new_nodes < 2)

    class Scarce(NameGeneration):
        store, mass = OneLiveName(), Mass.AT_MOST_ONE

    S = Scarce()
    for text, mass in (("fresh(); fresh()", 1), ("(fresh(), fresh())", 0)):
        assert denote(parse(text, S), S).outcome.mass == mass
