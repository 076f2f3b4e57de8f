"""What is remembered of a world's own code changes no answer."""

import runpy
from itertools import product
from pathlib import Path

import pytest

from cat import Embedding, MemocatError, amalgams
from cat.worlds import world as remembered
from memocat import check_laws

EXAMPLE = Path(__file__).parents[2] / "release/examples/random_graph.py"


@pytest.fixture
def RandomGraph():
    yield runpy.run_path(str(EXAMPLE))["RandomGraph"]
    remembered.forget()


def test_amalgams_are_the_same_when_nothing_is_kept(RandomGraph, monkeypatch):
    part = RandomGraph.base.up_to(2)
    spans = [span for g in part.objects() for span in product([*part.arrows_from(g)], repeat=2)]

    def every():
        return [list(amalgams(i, j, disjoint=d)) for i, j in spans for d in (False, True)]

    kept = every()
    remembered.forget()
    monkeypatch.setattr(remembered, "MOST_EXTENSIONS", 0)
    assert every() == kept
    assert max(map(len, kept)) > 16


def test_the_extensions_of_a_large_world_are_not_all_made(RandomGraph):
    base, Graph = RandomGraph.base, type(RandomGraph.base.empty)
    i, j = (Embedding.inclusion(base.empty, Graph((n,))) for n in (1, 60))
    assert base.free_amalgam(i, j).apex == Graph((61,))


def test_a_change_to_a_world_is_seen_by_the_next_check(RandomGraph):
    Graph = type(RandomGraph.base.empty)
    restrict = Graph.restrict
    assert check_laws(RandomGraph, laws=["functor-composition"]).proved

    def wrong_beyond_the_bound(g, nodes):
        return restrict(g, nodes) if all(n.number < 2 for n in nodes) else Graph((len(nodes),))

    Graph.restrict = wrong_beyond_the_bound
    with pytest.raises(MemocatError, match="no disjoint amalgam"):
        check_laws(RandomGraph, laws=["functor-composition"])
