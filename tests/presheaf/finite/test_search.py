"""What may be demanded of a map, held against a sifting of all maps."""

from math import factorial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cat import IllFormed
from presheaf import graph, homs, isomorphisms

PARALLEL, EDGE = graph("ab", ["ab", "ab"]), graph("xy", ["xy"])
objects = st.booleans() | st.lists(st.sampled_from("VE"), max_size=2)


@st.composite
def graphs(draw, most):
    vertices = range(draw(st.integers(0, most)))
    ends = st.sampled_from(vertices or [None])
    return graph(vertices, draw(st.lists(st.tuples(ends, ends), max_size=most * bool(vertices))))


def test_two_parallel_edges_go_onto_one():
    counts = [len(homs(PARALLEL, EDGE, monic=m)) for m in (["V"], {"E"}, ("V", "E"), True, [])]
    assert counts == [1, 0, 0, 0, 1]
    assert [len(homs(EDGE, PARALLEL, epic=e)) for e in (["V"], ["E"], True)] == [2, 0, 0]


@settings(max_examples=150)
@given(graphs(4), graphs(3), objects, objects, st.data())
def test_the_search_finds_what_sifting_finds(X, Y, monic, epic, data):
    pairs = [(c, x, y) for c in "VE" for x in X.at(c) for y in Y.at(c)]
    pinned = data.draw(st.lists(st.sampled_from(pairs), max_size=2)) if pairs else []
    initial = {c: {x: y for d, x, y in pinned if d == c} for c in "VE"}

    def at(option):
        return "VE" * option if isinstance(option, bool) else option

    def image(α, c):
        return {α(c, x) for x in X.at(c)}

    every = list(homs(X, Y))
    wanted = [
        α
        for α in every
        if all(len(image(α, c)) == len(X.at(c)) for c in at(monic))
        and all(len(image(α, c)) == len(Y.at(c)) for c in at(epic))
        and all(α(c, x) == y for c in "VE" for x, y in initial[c].items())
    ]
    found = homs(X, Y, monic=monic, epic=epic, initial=initial)
    assert (set(found), len(found)) == (set(wanted), len(wanted))
    assert [α for α in every[:20] if α in found] == [α for α in every[:20] if α in wanted]


def test_surjections_are_counted_by_stirling_and_found_without_sifting():
    def points(n):
        return graph(range(n), [])

    assert len(homs(points(6), points(3), epic=True)) == factorial(3) * 90
    assert next(iter(homs(points(40), points(38), epic=True))).is_epic  # One map in 10¹³ is.


def test_a_partial_map_is_counted_without_listing_and_pins_an_isomorphism():
    points = graph(range(20), [])
    assert homs(points, points, initial={"V": {0: 7}}).size == 20**19
    square = graph(range(4), [(n, (n + 1) % 4) for n in range(4)])
    (turn,) = isomorphisms(square, square, initial={"E": {0: 1}})
    assert [turn("V", n) for n in range(4)] == [1, 2, 3, 0]


@pytest.mark.parametrize("option", ["monic", "epic"])
@pytest.mark.parametrize(
    "value", ["V", 1, 0, None, {"V": False}, iter("V"), ["W"], [["V"]], [True]]
)
def test_any_other_value_is_refused(option, value):
    with pytest.raises(IllFormed, match=option):
        homs(PARALLEL, EDGE, **{option: value})


@pytest.mark.parametrize(
    ("initial", "words"),
    [
        ({"V": ["x", "y"]}, "a dict for some objects"),
        ({"W": {}}, "'W', in initial, is no object"),
        ({"V": {"x": "x"}}, "'x', in initial, is not in the domain at 'V'"),
        ({"V": {"a": "a"}}, "not in the codomain"),
        ({"V": {"a": []}}, "not in the codomain"),
    ],
)
def test_a_bad_partial_map_is_refused(initial, words):
    with pytest.raises(IllFormed, match=words):
        homs(PARALLEL, EDGE, initial=initial)
