from itertools import product

import pytest

import cat
from cat import (
    Bigraph,
    BiGrph,
    BiGrphHom,
    Embedding,
    Homomorphism,
    IllFormed,
    Inj,
    Names,
    Node,
    Worlds,
    amalgams,
    check_pushout,
    graph_pushout,
)
from cat.worlds.bigraph import cross_edges

EMPTY, FUNCTION, ATOM = Bigraph.of(0, 0), Bigraph.of(1, 0), Bigraph.of(0, 1)
PART = BiGrph.up_to(2, 2)
LITERAL = Worlds(EMPTY)


def spans(part):
    return [(i, j) for g in part.objects() for i, j in product(list(part.arrows_from(g)), repeat=2)]


@pytest.mark.parametrize(
    ("sizes", "count"), [((2, 2), 7), ((2, 3), 13), ((3, 3), 36), ((3, 4), 87), ((4, 4), 317)]
)
def test_isomorphism_classes(sizes, count):
    assert len(BiGrph.of_size(*sizes)) == BiGrph.count(*sizes) == count


def test_classes_within_a_bound():
    totals = [sum(BiGrph.count(*s) for s in BiGrph.sizes_up_to(n, n)) for n in range(1, 6)]
    assert totals == [5, 20, 92, 639, 8831]


def test_the_quick_signature_finds_the_literal_classes():
    assert BiGrph.up_to(3, 3).objects() == LITERAL.up_to(3, 3).objects()


def test_embeddings_are_the_injective_homomorphisms_that_reflect_edges():
    for g, h in product(PART.objects(), repeat=2):
        expected = {
            u.image
            for u in BiGrphHom.hom(g, h)
            if len(set(u.image)) == len(u.image)
            and all(
                g.edge(f, a) == h.edge(u(f), u(a))
                for f, a in product(g.nodes_of("fun"), g.nodes_of("atom"))
            )
        }
        assert {e.image for e in BiGrph.hom(g, h)} == expected


def test_the_free_amalgam_is_the_pushout_of_graphs():
    for i, j in spans(PART):
        square = BiGrph.free_amalgam(i, j)
        literal = graph_pushout(Homomorphism.of(i), Homomorphism.of(j))
        assert square == LITERAL.free_amalgam(i, j)
        assert Homomorphism.of(square.left) == literal.left
        assert Homomorphism.of(square.right) == literal.right


@pytest.mark.parametrize("atoms", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_pushouts_of_homomorphisms_are_universal(atoms):
    for i, j in spans(BiGrphHom.on(BiGrph.up_to(1, atoms).objects())):
        square = graph_pushout(i, j)
        assert square.check(PART.objects()).proved
        assert square.universal(square.left, square.right) == BiGrphHom.identity(square.apex)


def test_embeddings_alone_have_no_pushouts():
    """No cocone on ∘ ↩ ∅ ↪ • maps into both the joined and the unjoined pair."""
    i, j = Embedding.inclusion(EMPTY, FUNCTION), Embedding.inclusion(EMPTY, ATOM)
    # A pushout would embed in a cocone of two nodes, so it would be among these.
    checks = [
        check_pushout(BiGrph, i, j, left, right, PART.objects())
        for apex in PART.objects()
        for left, right in product(BiGrph.hom(FUNCTION, apex), BiGrph.hom(ATOM, apex))
    ]
    assert checks
    assert all(check.refuted for check in checks)


def test_every_cocone_factors_through_exactly_one_amalgam():
    for i, j in spans(BiGrph.up_to(1, 1)):
        squares = list(amalgams(i, j))
        for k in PART.objects():
            for p, q in product(BiGrph.hom(i.cod, k), BiGrph.hom(j.cod, k)):
                routes = [
                    u
                    for s in squares
                    for u in BiGrph.hom(s.apex, k)
                    if (s.left >> u, s.right >> u) == (p, q)
                ]
                assert len(routes) == (i >> p == j >> q)


def test_disjoint_amalgams_differ_in_their_cross_edges():
    for i, j in spans(BiGrph.up_to(2, 1)):
        free = BiGrph.free_amalgam(i, j)
        assert len(list(amalgams(i, j, disjoint=True))) == 2 ** len(cross_edges(free))


def test_amalgams_of_sets_are_partial_matchings():
    two = Embedding.inclusion(Names(0), Names(2))
    assert len(list(amalgams(two, two))) == 7
    assert Inj.free_amalgam(two, two).apex == Names(4)


def test_repr_rebuilds():
    for e in PART.arrows():
        assert eval(repr(e), {name: getattr(cat, name) for name in cat.__all__}) == e


@pytest.mark.parametrize(
    "build",
    [
        lambda: Bigraph.of(1, 1, [(0, 1)]),
        lambda: Bigraph.of(-1, 0),
        lambda: FUNCTION.with_atom(()),
        lambda: Embedding(Names(2), Names(2), (Node("atom", 0),) * 2),
        lambda: Embedding(ATOM, FUNCTION, (Node("fun", 0),)),
        lambda: Embedding(ATOM, ATOM, (Node("atom", 1),)),
        lambda: Homomorphism(Bigraph.of(1, 1, [(0, 0)]), Bigraph.of(1, 1), Bigraph.of(1, 1).nodes),
        lambda: BiGrph.identity(ATOM) >> BiGrph.identity(FUNCTION),
        lambda: BiGrph.up_to(2),
        lambda: BiGrph.up_to(-1, 2),
    ],
)
def test_ill_formed_values_are_refused(build):
    with pytest.raises(IllFormed):
        build()


def test_a_kind_of_world_that_omits_extensions_is_refuted():
    class Sparse(Bigraph):
        def extensions(self, sort):
            return [Sparse(h.functions, h.rows) for h in super().extensions(sort)][:2]

        def restrict(self, nodes):
            part = super().restrict(nodes)
            return Sparse(part.functions, part.rows)

    assert BiGrph.check_structure(2, 2).proved
    assert "not among the extensions" in Worlds(Sparse(0, ())).check_structure(2, 2).counterexample
