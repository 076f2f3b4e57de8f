"""T on concrete rational elements. Nothing here uses the law checker's generic elements."""

from fractions import Fraction
from functools import cache

import pytest
from frozendict import frozendict
from hypothesis import given
from hypothesis import strategies as st

from cat import Bigraph, BiGrph, Embedding, Node
from coend import Memo, MemoPushout, NotInvariant, at_atoms, at_constant, at_functions
from memocat import check_laws
from presheaf import ATOMS, BOOL, FUNCTIONS, UNIT, Dist, Map, orbit_of, substitute, unknown
from presheaf.weights import total

T, PART = Memo(), BiGrph.up_to(2, 2)
worlds = st.sampled_from(PART.objects())
embeddings = st.sampled_from(list(PART.arrows()))
types = st.sampled_from([BOOL, ATOMS, FUNCTIONS, FUNCTIONS * ATOMS])
biases = st.fractions(0, 1, max_denominator=5)


def state(data, g):
    return frozendict({f: data.draw(biases) for f in FUNCTIONS.at(g)})


def element(data, X, g):
    """Any function of λ. Its terms may repeat a shape, and may hold dead nodes."""

    @cache
    def terms(λ):
        found = []
        for _ in range(data.draw(st.integers(1, 3))):
            h, x = data.draw(st.sampled_from(list(X.orbits(g))))
            h = data.draw(st.sampled_from(BiGrph.extensions(h, 1, 0) + BiGrph.extensions(h, 0, 1)))
            record = frozendict({f: data.draw(biases) for f in h.beyond(g) if f.sort == "fun"})
            found.append(((h, x, record), data.draw(st.integers(1, 4))))
        return Dist((term, Fraction(n, sum(m for _, m in found))) for term, n in found)

    return T.computation(X, g, terms)


def arrow(data, X, Y):
    at_orbit = cache(lambda k, x: element(data, Y, k))

    def k(i, x):
        e, least = orbit_of(X, i, x)
        return T.act(e, at_orbit(e.dom, least))

    return k


@given(st.data(), worlds, types, types, types)
def test_monad_laws(data, g, X, Y, Z):
    λ, m, k, l = state(data, g), element(data, X, g), arrow(data, X, Y), arrow(data, Y, Z)
    nested = T.bind(m, Z, lambda i, x: T.bind(k(i, x), Z, lambda j, y: l(i >> j, y)))
    assert T.bind(T.bind(m, Y, k), Z, l)(λ) == nested(λ) == T.chain(m, [(Y, k), (Z, l)])(λ)
    assert T.bind(m, X, lambda i, x: T.unit(X, i.cod, x))(λ) == m(λ)
    assert nested(λ).mass == 1
    for x in X.at(g):
        assert T.bind(T.unit(X, g, x), Y, k)(λ) == k(BiGrph.identity(g), x)(λ)


@given(st.data(), worlds, types, types)
def test_dataflow(data, g, X, Y):
    λ, m, n = state(data, g), element(data, X, g), element(data, Y, g)
    swap = Map(Y * X, X * Y, lambda h, p: p[::-1])
    assert T.pair(m, n)(λ) == T.map(swap, T.pair(n, m))(λ)
    assert T.map((X * Y).projection(1), T.pair(m, n))(λ) == n(λ)


@given(st.data(), embeddings, types, types, biases)
def test_naturality(data, e, X, Y, θ):
    f = data.draw(st.sampled_from(list(PART.arrows_from(e.cod))))
    λ, m, k = state(data, f.cod), element(data, X, e.dom), arrow(data, X, Y)
    ef = e >> f
    assert T.act(ef, m)(λ) == T.act(f, T.act(e, m))(λ)
    assert T.act(ef, T.bind(m, Y, k))(λ) == T.bind(T.act(ef, m), Y, lambda i, x: k(ef >> i, x))(λ)
    assert T.act(ef, T.fresh(e.dom))(λ) == T.fresh(f.cod)(λ)
    assert T.act(ef, T.mem_flip(e.dom, θ))(λ) == T.mem_flip(f.cod, θ)(λ)


@given(st.data(), worlds, types, types)
def test_join_and_the_action_on_maps(data, g, X, Y):
    λ, m, k = state(data, g), element(data, X, g), arrow(data, X, Y)
    assert T.join(T.bind(m, T(Y), lambda i, x: T.unit(T(Y), i.cod, k(i, x))))(λ) == T.bind(m, Y, k)(
        λ
    )
    assert T.join(T.unit(T(X), g, m))(λ) == m(λ) == T.map(Map.identity(X), m)(λ)
    copy, drop = Map(X, X * X, lambda h, x: (x, x)), Map(X * X, UNIT, lambda h, p: ())
    assert T.map(copy >> drop, m)(λ) == T.map(drop, T.map(copy, m))(λ)


@given(st.data(), worlds)
def test_the_presentations_are_bijections(data, g):
    λ, θ = state(data, g), data.draw(biases)
    rows, columns = (st.tuples(*[st.booleans()] * n) for n in g.sizes)
    plain = {
        at_constant(T, g, BOOL): [False, True],
        at_atoms(T, g): [*ATOMS.at(g), data.draw(rows)],
        at_functions(T, g): [*FUNCTIONS.at(g), (data.draw(columns), θ)],
    }
    for iso, values in plain.items():
        m = element(data, iso.type, g)
        assert iso.backward(iso.forward(m))(λ) == m(λ)
        mixture = Dist((x, Fraction(1, len(values))) for x in values)
        assert iso.forward(iso.backward(lambda _, d=mixture: d))(λ) == mixture


def test_the_operations_have_the_papers_weights():
    g, half, third = Bigraph.of(2, 1), Fraction(1, 2), Fraction(1, 3)
    λ = dict(zip(FUNCTIONS.at(g), (half, third), strict=True))
    assert at_atoms(T, g).forward(T.fresh(g))(λ)[True, False] == third
    assert at_functions(T, g).forward(T.mem_flip(g, third))(λ) == {
        ((True,), third): third,
        ((False,), third): 1 - third,
    }


def test_the_printed_action_fails_on_140_of_the_232_embeddings():
    P, θ = MemoPushout(), unknown("θ")
    for operation in (P.fresh, lambda g: P.mem_flip(g, θ)):
        holds = [P.act(e, operation(e.dom)).equals(operation(e.cod)) for e in PART.arrows()]
        assert (holds.count(False), len(holds)) == (140, 232)


def test_mem_refuses_a_body_that_is_not_invariant():
    g, f = Bigraph.of(1, 0), Node("fun", 0)
    copy = T.mem(g, lambda i, a: T.unit(BOOL, i.cod, i.cod.edge(i(f), a)))
    with pytest.raises(NotInvariant, match=r"0 on the row \(false\) and 1 on the row \(true\)"):
        copy.outcomes()


def test_the_literal_law_is_off_by_two_theta_one_minus_theta():
    c = check_laws(laws=["mem-literal"])["mem-literal"].counterexample
    θ = unknown("θ")
    stray = total(p for x, p in c.right.items() if x not in c.left)
    assert c.case.world == Bigraph.of(0, 1)
    assert substitute(stray, {"θ(a0)": θ}) == 2 * θ * (1 - θ)


def test_a_moved_function_meets_a_new_atom_by_its_own_bias():
    e, θ = Embedding.inclusion(Bigraph.of(1, 0), Bigraph.of(1, 1)), unknown("θ")
    moved = at_functions(T, e.cod).forward(T.act(e, T.mem_flip(e.dom, θ)))
    assert moved({Node("fun", 0): 0}) == {((True,), θ): θ, ((False,), θ): 1 - θ}
