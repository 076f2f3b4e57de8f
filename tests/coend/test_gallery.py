"""What the checker finds for each named monad, and for the examples of users' own."""

from pathlib import Path

import pytest

from cat import Bigraph, Names, Node
from coend import GlobalState, LocalState
from coend.effects.model import chance
from memocat import MONADS, check_laws
from memocat.testing import law_tests
from presheaf import BOOL, Dist, unknown
from presheaf.monads.given import Given

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"
STATEFUL = ["commutativity", "affineness"]
NULL_ROWS = ["bind-naturality", "commutativity"]
BY_CASES = ["functor-composition", "fresh-naturality"]
BY_LENGTH = [
    *("functor-identity", "functor-composition", "bind-naturality", "left-unit", "right-unit"),
    *("associativity", "strength", "once-naturality"),
]

# monad: (refuted, tested). Every other law is proved.
FINDINGS = {
    "memo": ([], []),
    "memo-pushout": (["fresh-naturality", "mem-naturality"], []),
    "memo-observe": (["affineness"], []),
    "memo-joint": ([], []),
    "memo-joint-positive": ([], []),
    "memo-joint-observe": (["affineness"], []),
    "memo-joint-unrestricted": (NULL_ROWS, BY_CASES),
    "random-graph": ([], []),
    "beta-bernoulli": ([], []),
    "powerset": (["affineness"], []),
    "nonempty-powerset": ([], []),
    "multiset": (["affineness"], []),
    "tropical": (["affineness"], []),
    "distribution": ([], []),
    "list": (STATEFUL, BY_LENGTH),
    "nodes": ([], []),
    "names": ([], []),
    "local-state": (STATEFUL, []),
    "global-state": (STATEFUL, []),
}


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.slow] * name.startswith("memo-joint-"))
        for name in MONADS
        if name != "memo-literal"
    ],
)
def test_findings(name):
    functions = 1 if "joint" in name and "unrestricted" not in name else 2
    report = check_laws(name, functions=functions, atoms=1 if "joint" in name else 2)
    tested = [check.name for check in report.laws if check.verdict == "tested"]
    assert (report.refuted, tested) == FINDINGS[name]
    for law in report.refuted:
        assert len(report[law].counterexample.case.world.nodes) <= 1


def test_the_unrestricted_joint_model_fails_only_at_a_row_of_probability_zero():
    report = check_laws("memo-joint-unrestricted", laws=["commutativity"])
    c = report["commutativity"].counterexample
    (new_atom,) = dict(c.given)["m from 1 |(true)⟩"]
    assert c.case.world == Bigraph.of(1, 0)
    assert c.state.probability(new_atom.world.row(new_atom.value)) == 0


def test_the_positive_model_states_its_assumption():
    report = check_laws("memo-joint-positive", laws=["right-unit"], functions=1, atoms=1)
    assert "above 0" in report.to_json()["assumption"]
    assert "assuming" in str(report)


@pytest.mark.slow
def test_products_as_types():
    assert check_laws(functions=1, atoms=1, types=["fun*atom", "bool"]).proved


def test_local_state_collects_a_dead_cell():
    T, g = LocalState(), Names(0)
    read_back = T.bind(T.new(g, True), BOOL, lambda i, a: T.get(i.cod, a))
    assert read_back.equals(T.unit(BOOL, g, True))


def test_a_global_table_memoizes_but_shows_it():
    T, g, a, θ = GlobalState(), Names(1), Node("atom", 0), unknown("θ")
    twice = T.pair(T.recall(g, a, θ), T.recall(g, a, θ))({a: "⊥"})
    assert twice.map(lambda c: (c.value, c.record[a])) == Dist.bernoulli(θ).map(
        lambda b: ((b, b), b)
    )


test_random_graphs = law_tests(f"{EXAMPLES}/random_graph.py:RandomGraph")
test_cost = law_tests(f"{EXAMPLES}/cost.py:Cost", refuted=["affineness"])
test_maybe = law_tests(f"{EXAMPLES}/maybe.py:Maybe", refuted=["affineness"])


def test_the_pytest_helper_fails_on_an_unexpected_verdict():
    with pytest.raises(pytest.fail.Exception, match=r"(?s)to be proved.*differ"):
        law_tests(f"{EXAMPLES}/random_graph.py:FirstTry")("vertex-naturality")
    with pytest.raises(pytest.fail.Exception, match="to be refuted"):
        law_tests("names", refuted=["affineness"])("affineness")


@pytest.mark.parametrize("T", [MONADS["memo"], MONADS["memo-joint"]], ids=str)
def test_the_generic_body_has_its_own_chance_at_each_atom(T):
    g = Bigraph.of(1, 2)
    body, (state,) = T.arbitrary_body(g, Given(T)), T.states(g)
    old = [chance(body(T.base.identity(g), a), state) for a in g.nodes_of("atom")]
    new = [T.at_fresh_atom(g, body, state, row) for row in [(False,), (True,)]]
    assert len({*old, *new}) == (3 if T.needs_invariance else 4)
