"""The built-in monads take no look at an unknown."""

from fractions import Fraction

import pytest

from cat import Bigraph, Embedding
from cat.watch import watching
from coend import Multiset, Powerset, Tropical
from memocat import check_laws
from memocat.gallery import MONADS
from presheaf import BOOL, INFINITY, Morphism, Nodes, unknown
from presheaf.monads.given import Given
from presheaf.monads.operations import operations_of
from presheaf.weights import VALUE

p, q = unknown("p"), unknown("q")


def looks_of(function, *arguments):
    with watching() as looks:
        function(*arguments)
    return {what for what, _ in looks}


def test_one_term_of_an_operation_is_no_look_unless_it_is_used_as_a_table():
    T, g = MONADS["distribution"], Bigraph.of(0, 0)

    def one(state):
        return {(g, True, p): 1}

    def two(state):
        return {(g, True, p): Fraction(1, 2), (g, True, q): Fraction(1, 2)}

    assert not looks_of(T.computation(BOOL, g, one), ())
    assert VALUE in looks_of(T.computation(BOOL, g, two), ())
    assert VALUE in looks_of(lambda: one(()).get((g, True, 0)))


@pytest.mark.parametrize("name", [n for n, T in MONADS.items() if n != "list"])
def test_a_built_in_monad_takes_no_look(name):
    T = MONADS[name]
    given = Given(T)
    sorts = T.base.empty.sorts
    g, h = (T.base.of_size(*[n] * len(sorts))[-1] for n in (1, 2))
    e = next(T.base.hom(g, h), None) or Embedding.inclusion(T.base.empty, h)
    g, results = e.dom, []
    with watching() as looks:
        for X in (BOOL, *map(Nodes, sorts)):
            m, k = given.computation(X, g), given.arrow(X, BOOL, g)
            results += [T.unit(X, g, next(iter(X.at(g)))), T.bind(m, BOOL, k), T.act(e, m)]
        for op in operations_of(T).values():
            arguments = *op.any_arguments(given, g), *op.any_parameters(given)
            results.append(getattr(T, op.name)(g, *arguments))
        for m in results:
            T.validate(m.type, m.world, m(given.state(m.world)))
    assert list(looks) == []


@pytest.mark.parametrize(
    ("source", "target", "h"),
    [
        (Multiset, Multiset, lambda n: min(n, 255)),
        (Tropical, Powerset, lambda c: c is not INFINITY and c <= 1000),
    ],
)
def test_samples_do_not_make_a_homomorphism(source, target, h):
    α = Morphism.on_outcomes(source, target, lambda m: m.along(target.semiring, h))
    check = check_laws(α, atoms=0, types=["unit"], laws=["preserves-bind"])["preserves-bind"]
    assert not check.proved
