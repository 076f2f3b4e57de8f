"""What makes a coend monad well defined: it gives classes, and cannot tell their members apart."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import permutations

from cat.errors import IllFormed
from cat.watch import primitive, unwatched
from cat.worlds.world import Embedding, World
from coend.classes import Class
from coend.store import Below, RestrictedStore, Store
from coend.sums import Sums
from presheaf.monads.computation import Computation, E, Outcome, State
from presheaf.monads.derived import pair
from presheaf.monads.given import Given
from presheaf.monads.law import Equations
from presheaf.monads.monad import Monad
from presheaf.monads.operations import by_an_operation, by_bind, by_unit_or_action
from presheaf.orbit import UnorderedPairs
from presheaf.presheaf import Map, Presheaf
from presheaf.weights import ZERO, Weight
from presheaf.weights.distribution import Dist
from presheaf.weights.divisors import vanishes_with
from presheaf.weights.notation import show_value


def validate_class(X: Presheaf, g: World, term: object) -> Class:
    """The class of a term (h, x, record), if h extends g and x lies in X(h)."""
    if not (isinstance(term, tuple) and len(term) == 3 and isinstance(term[0], type(g))):
        raise IllFormed(f"ill-formed element: {term!r} is not a triple (world, value, record)")
    h, x, record = term
    if h is not g and not (set(g.nodes) <= set(h.nodes) and h.restrict(g.nodes) == g):
        raise IllFormed(f"ill-formed element: the world {h} does not extend {g}")
    if not X.contains(h, x):
        raise IllFormed(f"ill-formed element: {show_value(x)} is no value of type {X} at {h}")
    return Class(g, h, x, record)


def validate_amalgams(apexes: Outcome) -> Outcome:
    if not hasattr(apexes, "items"):
        raise IllFormed(f"`amalgamate` must return a distribution on worlds, not {apexes!r}")
    return apexes


@unwatched()
def validate_outcome(X: Presheaf, g: World, outcome: object, sums: Sums, store: Store) -> None:
    """Check each class, and the weights too where they are all numbers."""
    for c in sums.terms(outcome):
        if not isinstance(c, Class):
            raise IllFormed(f"ill-formed element: {c!r} is not a class")
        if c.base != g:
            raise IllFormed(f"ill-formed element: {c} lies over {c.base}, not over {g}")
        validate_class(X, g, (c.world, c.value, c.record))
    sums.validate(outcome, store.mass_of_term)


def bind_well_defined(
    T: Monad,
    store: Store,
    sums: Sums,
    shapes: Callable[[], Iterable[tuple[World, E]]],
    given: Given,
    g: World,
    X: Presheaf[E],
    Y: Presheaf,
) -> Equations:
    """Bind agrees on a normal form and on its copies with a dead node or renumbered."""
    dead = given.pick([None, *g.sorts])

    def related() -> Iterator[tuple[Class, Class, Embedding]]:
        for k, x in shapes():
            for h in given.extensions(k, dead) if dead else [k]:
                for order in permutations(h.beyond(g)):
                    renumber = Embedding.onto(h, (*g.nodes, *order))
                    e = Embedding(k, renumber.dom, tuple(map(renumber.preimage, k.nodes)))
                    for record in store.records(g, e.cod, given):
                        least = Class(g, k, x, store.forget(g, e, record))
                        yield Class(g, e.cod, X.act(e, x), record), least, e

    listed = list(related())
    m = given.function(lambda s: "m", lambda s: store.any_sum(given, sums, (c for c, *_ in listed)))
    padded = Computation(T, X, g, m)
    least = Computation(T, X, g, lambda s: store.pull_sum(m(s), _below(listed)))
    k = given.arrow(X, Y, g)
    yield "m >>= k = m′ >>= k, for m ~ m′", T.bind(padded, Y, k), T.bind(least, Y, k)


@primitive
def _below(related: Iterable[tuple[Class, Class, Embedding]]) -> Below:
    table = {c: (least, [e]) for c, least, e in related}
    return lambda c: table[c]


def symmetric_values(T: Monad, given: Given, g: World, X: Presheaf[E]) -> Equations:
    """Two new nodes in an unordered pair have no first. This is stated up to one old node."""
    if len(g.nodes) > 1 or not X.rigid:
        return
    e = Embedding.onto(g, given.pick(dict.fromkeys([(), g.nodes])))
    both = pair(T, given.computation(X, e.dom), given.computation(X, e.dom, "n"))
    swapped = Monad.map(T, Map(X * X, X * X, lambda h, xs: xs[::-1]), T.act(e, both))
    unordered = Map(X * X, UnorderedPairs(X), lambda h, xs: frozenset(xs))
    yield (
        f"T(e)(x ← m; y ← n; η{{x, y}})  =  (x, y) ← T(e)(m, n); η{{y, x}}, for e: {e}",
        T.act(e, Monad.map(T, unordered, both)),
        Monad.map(T, unordered, swapped),
    )


def supported_part(store: RestrictedStore, m: Computation) -> Computation:
    """The terms of m whose weight is 0 wherever their likelihood is."""

    def run(state: State) -> Dist[Class]:
        def kept(c: Class, w: Weight) -> Weight:
            return w if vanishes_with(w, store.likelihood(c.base, c.world, state)) else ZERO

        outcome: Dist[Class] = m(state)
        return outcome.reweighted(lambda c: (c, partial(kept, c)))

    return replace(m, run=run)


def stays_supported(
    T: Monad, store: RestrictedStore, given: Given, g: World, X: Presheaf, Y: Presheaf
) -> Equations:
    makers = [partial(by_bind, X=X, Y=Y), partial(by_unit_or_action, X=X), partial(by_an_operation)]
    for maker, m in given.pick(makers if X == Y else makers[:1])(T, given, g):
        yield f"what {maker} returns is supported", m, supported_part(store, m)
