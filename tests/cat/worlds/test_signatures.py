"""Worlds from a signature: known counts, and each fast path against the generic `Worlds`."""

import copy
import os
import pickle
import subprocess
import sys
from itertools import combinations, permutations, product
from random import Random
from xml.etree import ElementTree

import pytest

from cat import BiGrph, Embedding, IllFormed, LimitExceeded, Node, Worlds, amalgams
from cat.worlds.opaque import Inspected, Opaque
from cat.worlds.structures import Structure, structures
from presheaf import Nodes
from presheaf.constructions import Product
from presheaf.weights.notation import show_orbit

GRAPH = "v; e(v, v): symmetric irreflexive"
ORDER = "v; v < v: irreflexive transitive total"
POSET = "v; v ≤ v: reflexive antisymmetric transitive"
TOURNAMENT = "v; e(v, v): asymmetric total"
EQUIVALENCE = "v; v ~ v: reflexive symmetric transitive"
TRIANGLE_FREE = f"{GRAPH}; e(x, y) and e(y, z) and e(x, z) -> false"
BIGRAPH = "fun atom; e(fun, atom)"

# The isomorphism classes on 1, 2, … nodes.
COUNTS = {
    "v": [1, 1, 1],
    "v; red(v); big(v)": [4, 10, 20],
    GRAPH: [1, 2, 4, 11, 34, 156],
    "v; e(v, v): symmetric reflexive": [1, 2, 4, 11],
    "v; e(v, v): symmetric": [2, 6, 20, 90],
    f"{GRAPH}; red(v)": [2, 6, 20, 90],
    TOURNAMENT: [1, 1, 2, 4, 12],
    "v; e(v, v): irreflexive antisymmetric total": [1, 1, 2, 4],
    "v; e(v, v): irreflexive": [1, 3, 16, 218],
    "v; e(v, v)": [2, 10, 104],
    "v; e(v, v): asymmetric": [1, 2, 7, 42],
    POSET: [1, 2, 5, 16, 63],
    "v; v < v: irreflexive transitive": [1, 2, 5, 16],
    "v; v ≤ v: reflexive transitive": [1, 3, 9, 33],
    "v; v ≤ v: transitive total": [1, 2, 4, 8],
    "v; v ≤ v: antisymmetric transitive total": [1, 1, 1, 1],
    ORDER: [1, 1, 1, 1, 1, 1],
    f"{ORDER}; v ≺ v: irreflexive transitive total": [1, 2, 6, 24],
    EQUIVALENCE: [1, 2, 3, 5, 7, 11],
    TRIANGLE_FREE: [1, 2, 3, 7, 14],
    "v; face(v, v, v): symmetric irreflexive": [1, 1, 2, 5, 34],
}
INDEPENDENT = [
    "v",
    GRAPH,
    BIGRAPH,
    "v; e(v, v): reflexive; red(v)",
    "v; e(v, v): antisymmetric symmetric",
    "v; face(v, v, v): cyclic irreflexive",
    "v w; r(v, v, w); r(x, y, z) -> r(y, x, z)",
    "v; up(v, v); down(v, v); up(x, y) -> down(y, x); down(x, y) -> up(y, x)",
]
DEPENDENT = [
    ORDER,
    POSET,
    TOURNAMENT,
    EQUIVALENCE,
    TRIANGLE_FREE,
    f"{GRAPH}; red(v); red(x) and red(y) and e(x, y) -> false",
    "v; red(v); big(v); true -> red(x) or big(x)",
    "v w; v < v: irreflexive transitive; e(v, w); e(x, z) and x < y -> e(y, z)",
]


def small(base, total=3):
    bound = [total] * len(base.empty.sorts)
    return [g for n in base.sizes_up_to(*bound) if sum(n) <= total for g in base.of_size(*n)]


def shuffled(g, random):
    return g.restrict(random.sample(g.nodes, len(g.nodes)))


@pytest.mark.parametrize("text", COUNTS)
def test_known_counts(text):
    base, sizes = structures(text), range(1, len(COUNTS[text]) + 1)
    assert [base.count(n) for n in sizes] == COUNTS[text]
    assert [len(base.of_size(n)) for n in sizes] == COUNTS[text]


@pytest.mark.parametrize(
    ("text", "orbits"), [("v", [1, 2, 5, 15]), (ORDER, [1, 3, 13, 75]), (GRAPH, [1, 3, 15, 127])]
)
def test_orbits_of_tuples(text, orbits):
    powers = (Product((Nodes("v"),) * n) for n in range(1, 5))
    assert [len(X.orbits(structures(text).empty)) for X in powers] == orbits


def test_counts_that_are_too_large_to_list():
    assert structures(GRAPH).count(10) == 12_005_168
    assert structures("v; r(v, v, v)").count(3) == 22_377_984
    with pytest.raises(LimitExceeded, match="size 3 are out of reach"):
        structures("v; r(v, v, v)").of_size(3)
    for ask in (structures(GRAPH).count, structures(ORDER).of_size):
        with pytest.raises(LimitExceeded, match="limit is 24 nodes"):
            ask(5000)


def test_bigraphs_are_those_written_by_hand():
    base = structures(BIGRAPH)
    for sizes in base.sizes_up_to(3, 3):
        assert list(map(str, base.of_size(*sizes))) == list(map(str, BiGrph.of_size(*sizes)))
    assert base.count(5, 4) == BiGrph.count(5, 4)
    assert list(map(str, base.up_to(2, 2).arrows())) == list(map(str, BiGrph.up_to(2, 2).arrows()))


@pytest.mark.parametrize("text", INDEPENDENT + DEPENDENT)
def test_fast_paths_equal_the_generic_ones(text):
    base, random = structures(text), Random(text)
    generic = Worlds(base.empty)
    worlds = small(base)
    assert worlds == small(generic)
    assert all(base.count(*sizes) == generic.count(*sizes) for sizes in {g.sizes for g in worlds})
    assert all(base.signature(shuffled(g, random)) == base.signature(g) for g in worlds)
    assert base.check_structure(*[3 - len(base.empty.sorts)] * len(base.empty.sorts))
    for _ in range(25):
        h, g = (shuffled(random.choice(worlds), random) for _ in "hg")
        i = Embedding.onto(h, random.sample(h.nodes, max(0, len(h.nodes) - random.randint(0, 2))))
        if js := list(base.hom(i.dom, g)):
            j = random.choice(js)
            assert base.free_amalgam(i, j) == generic.free_amalgam(i, j)


@pytest.mark.parametrize("text", INDEPENDENT + DEPENDENT)
def test_extensions_are_the_tables_that_meet_the_axioms(text):
    def valid(h):
        try:
            return h.validated() == h
        except IllFormed:
            return False

    base = structures(text)
    for g, sort in product(small(base, 2)[-2:], base.empty.sorts):
        table, known = g.grown(sort)
        options = [[known[n]] if n in known else [False, True] for n in range(len(table.entries))]
        extensions = list(g.extensions(sort))
        solved = table.clauses.solutions(known, range(len(options)))
        assert [h.values for h in extensions] == list(solved)
        if len(options) - len(known) <= 10:
            tables = (Structure(table, values) for values in product(*options))
            assert extensions == list(filter(valid, tables))


def test_isomorphism_where_every_vertex_looks_alike():
    base, random = structures(GRAPH), Random(0)

    def cycles(*lengths):
        starts = [sum(lengths[:k]) for k in range(len(lengths))]
        edges = [
            (s + k, s + (k + 1) % n) for s, n in zip(starts, lengths, strict=True) for k in range(n)
        ]
        return base.world(sum(lengths), e=edges)

    graphs = [cycles(12), cycles(6, 6), cycles(3, 4, 5), cycles(3, 3, 6), base.world(12)]
    assert len(set(map(base.signature, graphs))) == len(graphs)
    assert all(base.signature(shuffled(g, random)) == base.signature(g) for g in graphs)


@pytest.mark.parametrize("text", INDEPENDENT)
def test_an_opaque_extension_stands_for_exactly_the_extensions(text):
    base = structures(text)
    for g, sort in product(small(base, 2), base.empty.sorts):
        h = base.opaque_extension(g, sort)
        unknowns = list(dict.fromkeys(id(v) for v in h.values if isinstance(v, Opaque)))
        choices = product([False, True], repeat=len(unknowns))
        tables = (dict(zip(unknowns, choice, strict=True)) for choice in choices)
        instances = [Structure(h.table, tuple(to.get(id(v), v) for v in h.values)) for to in tables]
        assert instances == list(g.extensions(sort))


@pytest.mark.parametrize("text", DEPENDENT)
def test_no_opaque_extension_where_entries_constrain_each_other(text):
    assert structures(text).opaque_extension(structures(text).empty, "v") is None


def test_opaque_edges_move_but_cannot_be_read():
    base = structures(GRAPH)
    h = base.opaque_extension(base.world(2), "v")
    u, v, w = h.nodes
    assert h.restrict([w, u]).holds("e", u, v) is h.holds("e", u, w)
    e = Embedding.onto(h, [u])
    assert base.free_amalgam(e, e).apex.restrict(h.nodes) == h
    for read in (str, repr, base.signature, lambda h: h == h.restrict([v, u, w])):
        with pytest.raises(Inspected):
            read(h)


@pytest.mark.parametrize(
    ("text", "sizes", "facts", "printed"),
    [
        (GRAPH, [3], {"e": [(2, 0)]}, "{v0, v1, v2; v0–v2}"),
        (
            "v; e(v, v); red(v)",
            [2],
            {"e": [(1, 0), (1, 1)], "red": [0]},
            "{v0, v1; v1→v0, v1→v1, red(v0)}",
        ),
        (POSET, [3], {"≤": [(0, 1), (1, 2)]}, "{v0, v1, v2; v0≤v1, v0≤v2, v1≤v2}"),
        (EQUIVALENCE, [2], {"~": [(1, 0)]}, "{v0, v1; v0~v1}"),
        (
            f"{GRAPH}; f(v, v)",
            [2],
            {"e": [(1, 0)], "f": [(1, 0)]},
            "{v0, v1; e(v0, v1), f(v1, v0)}",
        ),
        ("v; r(v, v, v): cyclic", [3], {"r": [(2, 1, 0)]}, "{v0, v1, v2; r(v0, v2, v1)}"),
        ("ab ac b; e(ab, ac)", [1, 1, 1], {"e": [(0, 0)]}, "{ab0, ac0, b0; ab0–ac0}"),
        ("s s1", [1, 1], {}, "{s0, s1_0}"),
    ],
)
def test_printing_and_rebuilding(text, sizes, facts, printed):
    g = structures(text).world(*sizes, **facts)
    assert str(g) == printed
    assert eval(repr(g)) == pickle.loads(pickle.dumps(g)) == copy.deepcopy(g) == g


def test_sorts_with_one_initial_print_apart_wherever_nodes_are_made():
    base = structures("vertex value; has(vertex, value)")
    g = base.world(1, 0)
    assert [show_orbit(g, *orbit) for orbit in Nodes("value").orbits(g)] == [
        "value0; new value0",
        "value0; new value0, vertex0–value0",
    ]
    e = Embedding.inclusion(base.empty, g)
    for square in (base.free_amalgam(e, e), next(amalgams(e, e, disjoint=True))):
        assert str(square.left).endswith("by vertex0 ↦ vertex1")
    assert g.nodes == (Node("vertex", 0),)
    assert str(Node("vertex", 0)) == "v0"


def test_a_pickled_world_is_found_in_another_process():
    base = structures(POSET)
    code = (
        "import pickle, sys; base, worlds = pickle.load(sys.stdin.buffer);"
        "assert worlds == set(base.of_size(3)); print(ascii(base.of_size(3)))"
    )
    done = subprocess.run(
        [sys.executable, "-c", code],
        input=pickle.dumps((base, set(base.of_size(3)))),
        capture_output=True,
        check=True,
        env={**os.environ, "PYTHONHASHSEED": "7", "PYTHONPATH": os.pathsep.join(sys.path)},
    )
    assert done.stdout.decode().strip() == ascii(base.of_size(3))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "needs a sort"),
        ("v v", "v is declared twice"),
        ("bool", "cannot be the name"),
        ("2d", "cannot be the name"),
        ("v; v = v", "cannot be the name"),
        ("v; e(v, w)", r"'e\(v, w\)': the sort w is not declared"),
        ("v; e(v, v", "cannot read"),
        ("v; e()", "cannot read"),
        ("v; v \x1b v", "cannot be printed"),
        ("v; e(v, v): symetric", "no property 'symetric'; choose from .*symmetric"),
        ("v w; e(v, w): symmetric", "of one sort can be symmetric"),
        ("v; e(v, v, v): transitive", "two places of one sort"),
        (f"{GRAPH}; f(x, y) -> false", "no relation 'f'; the signature has e"),
        (f"{GRAPH}; e(x) -> false", "e takes v, v"),
        (f"{GRAPH}; e(x, y) -> x = z", "both must stand in a relation"),
        (f"{GRAPH}; true -> false", "must speak of a relation"),
        (f"{BIGRAPH}; e(x, y) -> e(y, x)", "two sorts"),
        (
            "v; e(v, v): reflexive symmetric irreflexive",
            "1 node .* “e is reflexive” and “e is irreflexive”$",
        ),
        ("v; e(v, v): symmetric antisymmetric total", "contradictory.* 2 nodes"),
        ("v; e(v, v): symmetric transitive irreflexive", "contradictory axioms: e can never hold"),
        (
            f"{GRAPH}; e(x, y) and e(x, z) -> y = z",
            r"no disjoint amalgam.*\{v0\} ↪ \{v0, v1; v0–v1\}",
        ),
        ("v; king(v); king(x) and king(y) -> x = y", "no disjoint amalgam"),
        (f"{GRAPH}; e(a, b) and e(b, c) and e(c, d) and e(d, a) -> a = c or b = d", "no disjoint"),
    ],
)
def test_bad_signatures(text, message):
    with pytest.raises(IllFormed, match=message):
        structures(text)


def test_a_span_that_was_not_tried_is_refused_when_met(monkeypatch):
    monkeypatch.setattr("cat.worlds.structures.MAX_SPANS", 0)
    base = structures("v; queen(v); queen(x) and queen(y) -> x = y")
    e = Embedding.inclusion(base.empty, base.world(1, queen=[0]))
    with pytest.raises(IllFormed, match="no disjoint amalgam"):
        base.free_amalgam(e, e)


def test_bad_worlds():
    graphs, order = (
        structures(GRAPH),
        structures(ORDER).world(3, **{"<": combinations(range(3), 2)}),
    )
    g, (u, v, w) = graphs.world(2), order.nodes
    for build, message in [
        (lambda: graphs.world(2, e=[(0, 2)]), r"\(0, 2\) is no entry of e\(v, v\)"),
        (lambda: graphs.world(2, e=[(0, 1, 1)]), "is no entry"),
        (lambda: graphs.world(2, e=[(0, 1), (1, 1)]), "“e is irreflexive” fails at v1"),
        (lambda: graphs.world(2, f=[]), "no relation 'f'"),
        (lambda: graphs.world(2, 2), "expected a number"),
        (lambda: structures(ORDER).world(2), "“< is total” fails at v0, v1"),
        (lambda: g.holds("e", u, w), r"e\(v0, v2\) is no entry"),
        (lambda: g.restrict([u, u]), "not distinct nodes"),
        (lambda: g.nodes_of("w"), "no sort 'w'"),
        (lambda: g.with_entries("e", [((v, v), True)]), r"make e\(v1, v1\) false"),
        (lambda: order.with_entries("<", [((u, w), False), ((w, u), True)]), "is transitive"),
        (lambda: structures(["v"]), "lines of text"),
    ]:
        with pytest.raises(IllFormed, match=message):
            build()
    for build in (lambda: structures("v; r(v, v, v, v, v, v)"), lambda: graphs.world(10**6)):
        with pytest.raises(LimitExceeded):
            build()


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("v; e(v, v); red(v)", 2),
        ("v; e(v, v): irreflexive; v < v: asymmetric", 2),
        ("v; r(v, v, v): irreflexive", 3),
    ],
)
def test_different_worlds_have_different_pictures(text, size):
    base = structures(text)
    worlds = {g.restrict(order) for g in base.of_size(size) for order in permutations(g.nodes)}
    assert len({ElementTree.canonicalize(g.svg()) for g in worlds}) == len(worlds)


def test_a_picture_names_its_relations_and_keeps_them_as_text():
    base = structures("v; red(v); v <& v; e(v, v): symmetric; r(v, v, v)")
    g = base.world(3, red=[1], e=[(0, 1)], r=[(2, 0, 0)], **{"<&": [(0, 1)]})
    words = {word.strip() for word in ElementTree.fromstring(g.svg()).itertext()}
    assert words >= {"v0", "v1 red", "x<&y", "e", "r(v2, v0, v0)"}
