"""T on the quotient itself, and its isomorphism with the T of normal forms."""

import pytest
from frozendict import frozendict

from cat import Bigraph, Coslice, Embedding, IllFormed, LimitExceeded, Names, Node
from cat.coslice import BoundedCoslice
from coend import (
    Biases,
    Class,
    LocalState,
    LocalStateLiteral,
    Memo,
    MemoLiteral,
    MemoPushout,
    NameGeneration,
    NamesLiteral,
    Normalisation,
)
from memocat import check_laws
from presheaf import ATOMS, BOOL, FUNCTIONS, Dist, Map, unknown
from presheaf.orbit import UnorderedPairs

T, EMPTY, ONE_EACH = MemoLiteral(), Bigraph.of(0, 0), Bigraph.of(1, 1)


@pytest.mark.parametrize(("X", "count"), [(BOOL, 2), (ATOMS, 3), (FUNCTIONS, 5)])
def test_the_classes_are_those_of_the_paper(X, count):
    """An old node, or a new one with its edges, and its bias if it is a function."""
    assert len(T.classes(X, ONE_EACH)) == count


@pytest.mark.parametrize("X", [ATOMS, FUNCTIONS * FUNCTIONS, UnorderedPairs(FUNCTIONS)], ids=str)
def test_the_inclusions_keep_classes_apart_and_keep_their_names(X):
    for n in range(3):
        inclusion = T.coend(X, EMPTY, n).induced(T.coend(X, EMPTY, n + 1).class_of)
        assert all(inclusion(*name) == name for name in T.coend(X, EMPTY, n).classes)


@pytest.mark.parametrize(("g", "n"), [(EMPTY, 3), (ONE_EACH, 2)])
def test_the_generators_of_the_coslice_give_every_arrow(g, n):
    part = BoundedCoslice(Coslice(T.base, g), T.base.near(g, n))
    steps, reached = list(part.generating_arrows()), {part.identity(i) for i in part.objects()}
    new = reached
    while new := {part.then(s, t) for s in new for t in steps if s.cod == t.dom} - reached:
        reached = reached | new
    assert reached == set(part.arrows())


def test_no_normal_form_is_used(monkeypatch):
    monkeypatch.setattr("coend.classes.labellings", None)
    both = T.pair(T.fresh(EMPTY), T.mem_flip(EMPTY, "β1"))
    called = T.map(Map(ATOMS * FUNCTIONS, BOOL, lambda h, p: h.edge(p[1], p[0])), both)
    assert called.outcome == T.flip(EMPTY, unknown("β1")).outcome
    with pytest.raises(TypeError):
        Memo().fresh(EMPTY).outcomes()


def test_a_continuation_that_reads_a_dead_node_is_no_cowedge():
    def counting(i, b):
        return T.unit(BOOL, i.cod, i.cod.atoms > 0)

    with pytest.raises(IllFormed, match=r"no cowedge.*one class.*\[true.*\[false"):
        T.bind(T.flip(EMPTY, unknown("p")), BOOL, counting).outcomes()


def test_a_bind_that_reads_a_dead_node_is_no_cowedge():
    class Averaging(Biases):
        """A new function's bias leaks into the old ones', whether or not it is still in use."""

        def resume(self, g, h, state, record):
            λ = super().resume(g, h, state, record)
            return frozendict({f: sum(λ.values()) / len(λ) for f in λ})

    class Leaky(MemoLiteral):
        store = Averaging()

    S, g = Leaky(), Bigraph.of(1, 0)
    with pytest.raises(IllFormed, match="no cowedge"):
        S.bind(S.unit(BOOL, g, True), ATOMS, lambda i, b: S.fresh(i.cod)).outcomes()


def test_an_action_that_reads_a_dead_node_is_no_cowedge():
    class Crowded(MemoLiteral):
        room = 2

        def amalgamate(self, pushout, λ, record):
            crowded = pushout.i.cod.atoms > 1
            return Dist.dirac(pushout.apex) if crowded else super().amalgamate(pushout, λ, record)

    S = Crowded()
    with pytest.raises(IllFormed, match="no cowedge"):
        S.act(Embedding.inclusion(EMPTY, Bigraph.of(1, 0)), S.fresh(EMPTY)).outcomes()


def test_a_bias_that_is_no_symbol_is_refused():
    with pytest.raises(IllFormed, match="no representative"):
        T.mem_flip(EMPTY, "θ").outcomes()


def test_a_dead_node_is_collected():
    f, h = Node("fun", 0), Bigraph.of(1, 1)
    named = T.class_of(ATOMS, EMPTY, h, Node("atom", 0), frozendict({f: unknown("β2")}))
    assert named == Class(EMPTY, Bigraph.of(0, 1), Node("atom", 0), frozendict())


def test_the_normal_form_is_an_isomorphism_at_one_function():
    assert check_laws(Normalisation(), functions=1, atoms=0, types=["bool", "atom"]).proved


@pytest.mark.slow
def test_the_normal_form_is_an_isomorphism():
    report = check_laws(Normalisation(), functions=1, atoms=1)
    assert report.proved
    assert {"bijection", "preserves-bind", "preserves-operations"} <= {
        law.name for law in report.laws
    }


def test_the_action_as_printed_is_another_monad():
    N = Normalisation(quick=MemoPushout())
    assert check_laws(N, functions=1, atoms=0, types=["atom"], laws=["naturality"]).refuted


def test_a_normal_form_that_merges_classes_is_no_bijection():
    class Forgetful(Memo):
        def normal_form(self, X, c):
            c = super().normal_form(X, c)
            return Class(c.base, c.world, c.value, frozendict(dict.fromkeys(c.record, 0)))

    N = Normalisation(quick=Forgetful())
    assert check_laws(N, functions=0, atoms=0, types=["fun"], laws=["bijection"]).refuted


@pytest.mark.parametrize(
    ("literal", "quick", "refuted"),
    [
        (NamesLiteral(), NameGeneration(), []),
        (LocalStateLiteral(), LocalState(), ["commutativity", "affineness"]),
    ],
    ids=["names", "local-state"],
)
def test_the_same_construction_gives_names_and_local_state(literal, quick, refuted):
    assert check_laws(Normalisation(literal, quick), atoms=1, types=["atom"]).proved
    report = check_laws(literal, atoms=0, types=["atom"] if refuted else None)
    assert set(report.refuted) <= set(refuted)
    assert report["associativity"].proved
    assert len(literal.classes(ATOMS, Names(1))) == (6 if refuted else 2)


def test_the_laws_hold_in_the_quotient():
    assert check_laws("memo-literal", functions=0, atoms=0, types=["bool", "fun"]).proved


@pytest.mark.slow
def test_the_laws_hold_at_one_function_and_one_atom():
    report = check_laws(
        "memo-literal", laws=["left-unit", "bind-naturality", "mem-flip-naturality"]
    )
    assert report.proved and report.bound == {"functions": 1, "atoms": 1}
    assert "one of two unknowns" in str(report)


def test_a_mem_with_another_bias_is_not_preserved():
    class Contrary(Memo):
        def mem_flip(self, g, θ):
            return super().mem_flip(g, 1 - θ)

    N = Normalisation(quick=Contrary())
    assert check_laws(N, functions=0, atoms=0, laws=["preserves-operations"]).refuted


def test_a_bound_that_cannot_end_is_refused():
    with pytest.raises(LimitExceeded, match="out of reach"):
        check_laws("memo-literal", functions=2, atoms=1)
