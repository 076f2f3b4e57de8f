"""The random graph of the gallery, and the example with two blocks."""

import pickle
from fractions import Fraction
from pathlib import Path

import pytest

from cat import IllFormed
from coend.effects.random_graph import VERTICES, Graphs, RandomGraph
from memocat import check_laws
from memocat.monads import load_monad
from presheaf import BOOL, Dist, unknown
from presheaf.constructions import Product

TWO_BLOCKS = f"{Path(__file__).parents[2]}/docs/examples/two_blocks.py:TwoBlocks"
p = unknown("p")


def chance_of_edges(T, *pairs):
    """That three new vertices have all these edges."""
    v, g = T.vertex(Graphs.empty), Graphs.empty
    three = T.pair(v, T.pair(v, v))
    assert three.type == Product((VERTICES, VERTICES * VERTICES))

    def test(i, x):
        vs = [x[0], *x[1]]
        return T.unit(BOOL, i.cod, all(i.cod.holds("edge", vs[a], vs[b]) for a, b in pairs))

    outcome = T.bind(three, BOOL, test).outcome
    assert all(c.world == g for c in outcome)
    return outcome.map(lambda c: c.value).probability(True)


@pytest.mark.parametrize("T", [RandomGraph(), RandomGraph(p)], ids=str)
def test_every_law_is_proved(T):
    assert check_laws(T, atoms=2).proved


def test_the_reductions_give_the_same_verdicts_on_as_many_cases():
    fast, slow = (check_laws(RandomGraph, atoms=2, reduce=reduce).laws for reduce in (True, False))
    assert [(c.verdict, c.cases) for c in fast] == [(c.verdict, c.cases) for c in slow]


def test_no_code_of_the_toolkit_keeps_the_edges_from_being_opaque():
    report = check_laws(RandomGraph, atoms=2, laws=["functor-composition", "bind-naturality"])
    assert all("cannot trap" in " ".join(law.assumes) for law in report.laws)


@pytest.mark.slow
def test_four_vertices():
    report = check_laws(RandomGraph, atoms=4)
    assert (report.proved, report.worlds) == (True, 19)


def test_edges_are_independent_coins():
    assert chance_of_edges(RandomGraph(p), (0, 1), (1, 2), (2, 0)) == p**3
    assert chance_of_edges(RandomGraph(p), (0, 1), (1, 0)) == p
    assert chance_of_edges(RandomGraph(p), (1, 1)) == 0


def test_the_name_shows_the_probability():
    names = [str(RandomGraph(q)) for q in (None, Fraction(1, 2), Fraction(1, 3), p)]
    assert names == ["random-graph", "random-graph", "random-graph(1/3)", "random-graph(p)"]
    assert str(pickle.loads(pickle.dumps(RandomGraph(p)))) == "random-graph(p)"


@pytest.mark.parametrize("q", [0.5, Fraction(3, 2), -1, "1/2"])
def test_a_probability_is_exact_and_in_range(q):
    with pytest.raises(IllFormed):
        RandomGraph(q)


@pytest.mark.parametrize("reduce", [False, True])
def test_forgetting_the_coins_across_is_refuted(reduce):
    class Forgetful(RandomGraph):
        def amalgamate(self, square, state, record):
            return Dist.dirac(square.apex)

    assert check_laws(Forgetful, laws=["vertex-naturality"], reduce=reduce).refuted


def test_two_blocks_make_triangles_likelier():
    T, within, between = load_monad(TWO_BLOCKS), Fraction(3, 4), Fraction(1, 5)
    assert chance_of_edges(T, (0, 1)) == (within + between) / 2
    assert chance_of_edges(T, (0, 1), (1, 2), (2, 0)) == (within**3 + 3 * within * between**2) / 4
