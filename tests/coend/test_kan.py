from dataclasses import replace

import pytest
from hypothesis import given, settings

from cat import (
    Adjunction,
    Bigraph,
    BiGrph,
    Colimit,
    Diagram,
    Embedding,
    FiniteSet,
    Function,
    Functor,
    IllFormed,
    Inj,
    Limit,
    LimitExceeded,
    Names,
)
from coend import (
    Class,
    Coend,
    End,
    NameGeneration,
    NodeGeneration,
    Profunctor,
    check_left_kan,
    check_right_kan,
    compose,
    generation,
    left_kan,
    left_kan_adjunction,
    natural_transformations,
    restrict,
    right_kan,
    right_kan_adjunction,
)
from presheaf import (
    ATOMS,
    BOOL,
    FUNCTIONS,
    GRAPH,
    FinitePresheaf,
    Map,
    Presheaf,
    Representable,
    graph,
    homs,
    isomorphisms,
    terminal,
)
from tests.presheaf.finite.samples import (
    EDGE,
    LOOP,
    PATH,
    POINT,
    REFLEXIVE,
    category,
    elements,
    functor,
    monoid,
    presheaf,
    randoms,
    values,
)

few = settings(max_examples=20)
S3 = monoid("aa", "bbb", "abab")
SWAPS = [(0, 1, 2), (0, 2, 1)], [(0, 1, 2), (1, 0, 2)]
"""Two actions of Z2 that do not commute."""
INCLUDE = GRAPH.functor(REFLEXIVE, {"V": "V", "E": "E"}, {"s": ["s"], "t": ["t"]})


def test_the_end_and_coend_of_hom_are_the_centre_and_the_conjugacy_classes():
    for group, centre, classes in (S3, 1, 3), (monoid("aaaa", "aa=bb", "aba=b"), 2, 5):
        end, coend = End(Profunctor.hom(group)), Coend(Profunctor.hom(group))
        assert (len(end.families), len(coend.classes)) == (centre, classes)
        assert end.check() and coend.check()
        assert end.factor(end.families, {"*": end.wedge("*")}).is_bijective


def test_what_is_no_end_or_coend_is_refuted():
    end, coend = End(Profunctor.hom(S3)), Coend(Profunctor.hom(S3))
    with pytest.raises(IllFormed, match="not a cone"):
        end.factor(
            FiniteSet([0]), {"*": Function(FiniteSet([0]), end.wedge("*").cod, {0: S3.arrow("a")})}
        )
    end._limit = Limit.of(Diagram(end.diagram.objects))
    coend._colimit = coend._colimit.quotient(
        zip(coend.classes, list(coend.classes)[1:], strict=False)
    )
    assert end.check().refuted and coend.check().refuted
    coend._colimit = Colimit.of(Diagram(coend.diagram.objects))
    assert coend.check().refuted


@pytest.mark.parametrize("integral", [End, Coend])
@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda f, g, p: p + len(g.word), "outside the codomain"),
        (lambda f, g, p: 0, "does not act as an identity"),
        (lambda f, g, p: (p + len(f.word)) % 3, "breaks a, then a"),
        (lambda f, g, p: (p + len(g.word)) % 3, "breaks a, then a"),
        (lambda f, g, p: SWAPS[1][len(g.word)][SWAPS[0][len(f.word)][p]], "breaks"),
    ],
)
def test_what_is_no_profunctor_has_no_end_or_coend(integral, act, message):
    with pytest.raises(IllFormed, match=message):
        integral(Profunctor(monoid("aa"), lambda a, b: range(3), act))


@given(randoms)
def test_natural_transformations_are_an_end(rng):
    C = category(rng)
    X, Y = presheaf(rng, C), presheaf(rng, C)
    literal = [
        tuple(y for α in family for y in α.table.values())
        for family in natural_transformations(X, Y).families
    ]
    assert sorted(map(values, homs(X, Y))) == literal


@few
@given(randoms)
def test_exponentials_and_right_extensions_are_their_ends(rng):
    F = functor(rng, 5)
    C, X, Y = F.dom, presheaf(rng, F.dom, 2), presheaf(rng, F.dom, 2)
    R = right_kan(F, X)
    ends = [(R.at(d), R.end(d)) for d in F.cod.objects()]
    ends += [
        ((Y**X).at(c), natural_transformations(Representable(C, c) * X, Y)) for c in C.objects()
    ]
    for fast, end in ends:
        tables = [
            {
                (c, x): y
                for c, α in zip(C.objects(), family, strict=True)
                for x, y in α.table.items()
            }
            for family in end.families
        ]
        assert {frozenset(φ.entries.items()) for φ in fast} == {
            frozenset(t.items()) for t in tables
        }


def test_too_large_an_end_is_refused():
    many = graph(range(12), [])
    with pytest.raises(LimitExceeded, match="8,916,100,448,256 elements"):
        natural_transformations(many, many)


@few
@given(randoms)
def test_profunctors_compose_as_functors_do(rng):
    F = functor(rng, 5)
    P, D = Profunctor.companion(F), F.cod
    for Q in compose(Profunctor.hom(F.dom), P), compose(P, Profunctor.hom(D)):
        assert Q.check()
        assert isomorphisms(*(FinitePresheaf.of(Pairs(R), P.functor().dom) for R in (P, Q)))


class Pairs(Presheaf):
    """A profunctor, as a presheaf on C^op × D."""

    def __init__(self, P):
        self.P = P

    def at(self, pair):
        return self.P.at(*pair)

    def act(self, pair, p):
        return self.P.act(*pair, p)


def test_profunctors_compose_only_where_they_meet():
    P = Profunctor.companion(INCLUDE)
    with pytest.raises(IllFormed, match="do not compose"):
        compose(P, P)
    with pytest.raises(IllFormed, match="from a category to itself"):
        Coend(P)


@few
@given(randoms)
def test_the_hom_set_bijections(rng):
    F = functor(rng, 6)
    X, Y = presheaf(rng, F.dom, 2), presheaf(rng, F.cod, 2)
    for adjunction, a, b in (left_kan_adjunction(F), X, Y), (right_kan_adjunction(F), Y, X):
        maps = list(homs(adjunction.left.on_objects(a), b))
        transposes = [adjunction.transpose(a, α) for α in maps]
        assert set(transposes) == set(homs(a, adjunction.right.on_objects(b)))
        assert [adjunction.untranspose(b, β) for β in transposes] == maps
    L, R = left_kan(F, X), right_kan(F, X)
    assert check_left_kan(F, L, L.unit, [Y]) and check_right_kan(F, R, R.counit)
    assert {L.universal(Y, α) for α in homs(X, restrict(F, Y))} == set(homs(L, Y))
    assert {R.universal(Y, α) for α in homs(restrict(F, Y), X)} == set(homs(Y, R))


@few
@given(randoms)
def test_the_left_extension_of_a_representable_is_representable(rng):
    F = functor(rng)
    for c in F.dom.objects():
        extended = left_kan(F, Representable(F.dom, c))
        assert isomorphisms(extended, Representable(F.cod, F.on_objects(c)))


def test_what_is_no_kan_extension_is_refuted():
    L, R, one = left_kan(INCLUDE, PATH), right_kan(INCLUDE, LOOP + LOOP), terminal(REFLEXIVE)
    assert check_left_kan(INCLUDE, L, L.unit) and check_right_kan(INCLUDE, R, R.counit)
    assert check_left_kan(INCLUDE, one, *homs(PATH, restrict(INCLUDE, one))).refuted
    assert check_left_kan(INCLUDE, one, L.unit).refuted
    for counit in homs(restrict(INCLUDE, one), LOOP + LOOP):
        assert check_right_kan(INCLUDE, one, counit).refuted


@pytest.mark.parametrize("extend", [left_kan, right_kan, restrict])
def test_bad_arguments_are_refused(extend):
    with pytest.raises(IllFormed, match=r"lies on|functor's target"):
        extend(INCLUDE, terminal(POINT))
    with pytest.raises(IllFormed, match="not a functor"):
        extend(Functor(GRAPH, GRAPH, lambda c: "V", lambda f: f), PATH)


def test_the_triangle_identities_and_the_induced_monads():
    graphs, reflexive = [EDGE, LOOP], [terminal(REFLEXIVE), Representable(REFLEXIVE, "E")]
    free, cofree = left_kan_adjunction(INCLUDE), right_kan_adjunction(INCLUDE)
    assert free.check(graphs, reflexive) and free.monad.check(graphs)
    assert cofree.check(reflexive, graphs) and cofree.monad.check(reflexive)
    assert len(free.monad.functor.on_objects(PATH).at("E")) == 5


def test_what_is_no_adjunction_or_monad_is_refuted():
    def refuted(checks):
        return [check.name for check in checks if check.refuted]

    Z3 = monoid("aaa")
    same, a = Functor.identity(Z3), Z3.arrow("a")
    right = Adjunction(same, same, lambda _: a, lambda _: Z3.then(a, a))
    assert right.check() and right.monad.check()
    wrong = replace(right, counit=lambda _: a)
    assert refuted(wrong.check()) == ["left-triangle", "right-triangle"]
    assert refuted(wrong.monad.check()) == ["left-unit", "right-unit"]
    same, a = Functor.identity(S3), S3.arrow("a")
    unnatural = Adjunction(same, same, lambda _: a, lambda _: a)
    assert refuted(unnatural.check()) == ["unit-naturality", "counit-naturality"]
    free = left_kan_adjunction(INCLUDE)
    assert replace(free, unit=Map.identity).check([EDGE], [terminal(REFLEXIVE)]).refuted
    with pytest.raises(IllFormed, match="back and forth"):
        Adjunction(INCLUDE, INCLUDE, id, id)


@pytest.mark.parametrize(
    ("T", "X", "g", "new", "size"),
    [
        (NodeGeneration(), BOOL, Bigraph.of(1, 1), (1, 1), 2),
        (NodeGeneration(), ATOMS, Bigraph.of(1, 1, [(0, 0)]), (1, 1), 3),
        (NodeGeneration(), FUNCTIONS * ATOMS, Bigraph.of(0, 1), (1, 1), 6),
        (NodeGeneration(), ATOMS * ATOMS, Bigraph.of(1, 0), (0, 2), 6),
        (NameGeneration(), ATOMS * ATOMS, Names(1), (3,), 5),
    ],
)
def test_node_generation_is_a_kan_extension(T, X, g, new, size):
    """Its classes are the monad's normal forms: all of them, each once, with the same unit."""
    N = generation(T.base, X, g, new)
    pairs = {
        (N.unit(i, x), T.normal_form(X, Class(g, i.cod, x, ()))) for i, x in elements(N.presheaf)
    }
    form = dict(pairs)
    assert len(pairs) == len(form) == len(set(form.values())) == len(N.at("*")) == size
    assert set(form.values()) == {T.normal_form(X, Class(g, h, x, ())) for h, x in X.orbits(g)}
    for x in X.at(g):
        assert list(T.unit(X, g, x)(())) == [form[N.unit(Embedding.inclusion(g, g), x)]]


def test_node_generation_acts_on_the_kan_extension_by_pushouts():
    T, g = NodeGeneration(), Bigraph.of(1, 0)
    e = Embedding.onto(Bigraph.of(2, 1, [(1, 0)]), [g.nodes[0]._replace(number=1)])
    N, larger, action = (
        generation(BiGrph, ATOMS, g, (1, 1)),
        generation(BiGrph, ATOMS, e.cod, (1, 1)),
        {},
    )
    for i, x in elements(N.presheaf):
        square = BiGrph.free_amalgam(i, e)
        image = larger.unit(square.right, square.left(x))
        assert action.setdefault(N.unit(i, x), image) == image
        (c,) = T.act(e, T.computation(ATOMS, g, lambda s, i=i, x=x: {(i.cod, x, ()): 1}))(())
        assert larger.unit(c.extension, c.value) == image
    assert len(set(action.values())) == 2


def test_too_tight_a_bound_misses_classes():
    assert len(generation(Inj, ATOMS * ATOMS, Names(1), (1,)).at("*")) == 4
    assert len(generation(BiGrph, ATOMS, Bigraph.of(1, 1), (1, 0)).at("*")) == 1
