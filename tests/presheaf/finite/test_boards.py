import sys
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings

from cat import IllFormed, MemocatError, presented
from cat.pictures.figure import BLUE
from coend import left_kan
from presheaf import (
    ATOMS,
    GRAPH,
    FinitePresheaf,
    Subobject,
    from_networkx,
    graph,
    homs,
    initial,
    isomorphisms,
    omega,
    terminal,
    to_networkx,
)
from tests.presheaf.finite.samples import EDGE, PATH, POINT, REFLEXIVE, category, presheaf, randoms


def words(value):
    return [node.text for node in ElementTree.fromstring(value.svg()).findall(".//{*}text")]


def test_boards():
    assert str(REFLEXIVE) == "⟨V, E | s: E → V, t: E → V, r: V → E | r;s = id(V), r;t = id(V)⟩"
    assert str(EDGE * EDGE).splitlines()[1:3] == ["E = {(0, 0)}", "s: (0, 0) ↦ (a, a)"]
    assert str(next(iter(homs(EDGE, PATH)))) == "V: a ↦ 0, b ↦ 1\nE: 0 ↦ 0"
    assert "V₁ = {V: (id(V), a) ↦ a, (id(V), b) ↦ b}" in str(EDGE**EDGE)
    assert "…}  (10,000,000,000 elements)" in str(graph(range(10), []) ** graph(range(10), []))
    assert str(FinitePresheaf(POINT, {"*": {"c", "a", "b"}})) == "* = {a, b, c}"
    collapse = GRAPH.functor(POINT, {"V": "*", "E": "*"}, {"s": [], "t": []})
    assert str(left_kan(collapse, EDGE)) == "* = {[V: id(*), a]}"


def test_pictures():
    assert {"V", "E", "s", "t", "r", "r;s = id(V)"} < set(words(REFLEXIVE))
    assert sorted(words(EDGE)) == ["0", "a", "b"]
    assert "{id(E), s, t}" in words(omega(GRAPH))
    assert "V: a ↦ 0, b ↦ 1" in words(next(iter(homs(EDGE, PATH))))
    assert words(initial(GRAPH)) == words(presented([], {})) == ["∅"]
    assert BLUE in Subobject(EDGE, {"V": "a"}).svg() and BLUE not in Subobject.bottom(EDGE).svg()
    assert "(1,000 elements)" in words(graph(range(1000), []))[0]
    assert ATOMS._repr_svg_() is None


@settings(max_examples=10)
@given(randoms)
def test_every_element_is_drawn(rng):
    C = category(rng)
    X = presheaf(rng, C)
    assert set(words(C)) >= {*C.objects(), *C.generators}
    assert sum(word.isdigit() for word in words(X)) == sum(len(X.at(c)) for c in C.objects())


def test_a_users_text_stays_text():
    name = "<b>&\x1b"
    C = presented([name], {name: (name, name)}, [([name], [])])
    for value in C, FinitePresheaf(C, {name: [name]}, {name: [name]}), graph([name], []):
        assert "<b>&\\x1b" in words(value)
        assert "\x1b" not in str(value)


def test_graphs_convert_to_and_from_networkx():
    nx = pytest.importorskip("networkx")
    X = graph([(0, 1), "b", "c"], {"e": ((0, 1), "b"), "f": ((0, 1), "b"), "g": "bb"})
    G = to_networkx(X)
    assert list(G.edges) == [((0, 1), "b", "e"), ((0, 1), "b", "f"), ("b", "b", "g")]
    assert isomorphisms(from_networkx(G), X)
    petersen = from_networkx(nx.petersen_graph())
    assert len(petersen.at("E")) == 30 and len(isomorphisms(petersen, petersen)) == 120
    assert to_networkx(terminal(REFLEXIVE)).number_of_edges() == 1
    for wrong in (lambda: to_networkx(terminal(POINT)), lambda: from_networkx(G, REFLEXIVE)):
        with pytest.raises(IllFormed, match="graph"):
            wrong()


@settings(max_examples=20)
@given(randoms)
def test_monos_agree_with_networkx(rng):
    nx = pytest.importorskip("networkx")
    P, G = (nx.gnp_random_graph(n, 0.35, rng.randrange(10**6), directed=True) for n in (4, 9))
    matches = nx.isomorphism.DiGraphMatcher(G, P).subgraph_monomorphisms_iter()
    assert len(homs(from_networkx(P), from_networkx(G), monic=True)) == len(list(matches))


def test_without_networkx_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "networkx", None)
    with pytest.raises(MemocatError, match=r"memocat\[graphs\]"):
        to_networkx(EDGE)
