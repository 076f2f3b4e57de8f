"""Monads of possible worlds: a coslice, a coend, distributions and a reader, put together.

    T(X)(g) = State(g) → Pf ∫^{g ↪ h} X(h) × Record(g ↪ h)

An instance chooses its category of worlds, its `Store`, the `mass` of its distributions,
and how an outcome's new nodes meet those of a larger world (`amalgamate`).
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import permutations
from operator import attrgetter
from typing import Any, TypeAlias, cast

from cat.errors import IllFormed
from cat.watch import primitive, unwatched
from cat.worlds.world import Amalgam, Embedding, World
from coend.classes import Class, collect
from coend.store import Below, RestrictedStore, Store
from coend.sums import Distributions, Sums, Terms
from presheaf.monads.choices import Mass
from presheaf.monads.computation import Arrow, Computation, E, Outcome, State, constantly
from presheaf.monads.derived import pair
from presheaf.monads.given import Given
from presheaf.monads.law import Equations, stating
from presheaf.monads.monad import Monad
from presheaf.monads.operations import by_an_operation, by_bind, by_unit_or_action
from presheaf.orbit import UnorderedPairs
from presheaf.presheaf import Map, Presheaf
from presheaf.weights import ZERO, Weight
from presheaf.weights.distribution import Dist
from presheaf.weights.divisors import vanishes_with
from presheaf.weights.notation import show_value

Record: TypeAlias = Any
"""What an outcome leaves. The store chooses its type."""


class CoendMonad(Monad):
    """Give `base`, and any of `store`, `mass`, `allocates` and `amalgamate`.

    At a state, an element of T(X)(g) is a formal sum of `Class`es in normal form.
    """

    store: Store = Store()
    mass = Mass.ONE
    allocates = True
    """If false, no outcome has new nodes, and the coend is X(g) × Record."""

    def unit(self, X: Presheaf[E], g: World, x: E) -> Computation:
        """η(x)(s) = 1·[x, the record of doing nothing]."""
        dirac, initial = self.formal_sums.dirac, self.store.initial
        return Computation(self, X, g, lambda s: dirac(Class(g, g, x, initial(g, s))))

    def bind(self, m: Computation, Y: Presheaf, k: Arrow) -> Computation:
        """Draw [x, r] from m(s), then [y, r′] from k(x) where r leaves off. Give [y, r ; r′]."""
        g, store = m.world, self.store

        def rest(s: State, c: Class) -> Outcome:
            return k(c.extension, c.value)(store.resume(g, c.world, s, c.record))

        def over_g(c: Class, d: Class) -> Class:
            return Class(g, d.world, d.value, store.compose(g, c.world, c.record, d.record))

        return self.from_representatives(Y, g, lambda s: m(s).joint(partial(rest, s), over_g))

    def act(self, e: Embedding, m: Computation) -> Computation:
        """Draw [x, r] at h from m(s ∘ e), then an amalgam of h and g′. Give [x, r] there."""
        X, store, sums = m.type, self.store, self.formal_sums

        def pushout(c: Class) -> Amalgam:
            return self.base.free_amalgam(c.extension, e)

        def move(c: Class, s: State) -> Outcome:
            square = pushout(c)
            record = store.transport(square, s, c.record)

            def at(apex: World) -> Class:
                return Class(e.cod, apex, X.act(square.left_into(apex), c.value), record)

            return sums.of(validate_amalgams(self.amalgamate(square, s, record))).map(at)

        def run(s: State) -> Outcome:
            before = store.restrict(e, s)
            return store.push_sum(m(before), before, partial(move, s=s), lambda c: pushout(c).left)

        return self.from_representatives(X, e.cod, run)

    def amalgamate(self, square: Amalgam, state: State, record: Record) -> Outcome:
        """Draw a disjoint amalgam of h and g′, given the free one. By default, keep that.

        The state is at g′, and the record is over g′ at the amalgam.
        """
        return self.formal_sums.dirac(square.apex)

    @property
    def formal_sums(self) -> Sums:
        return Distributions(self.mass)

    def normal_form(self, X: Presheaf, c: Class) -> Class:
        return c if c.world is c.base else collect(X, self.store, c)[0]

    def from_representatives(
        self, X: Presheaf, g: World, run: Callable[[State], Outcome]
    ) -> Computation:
        """The element of T(X)(g) for which `run(state)` is a sum of representatives."""
        return Computation(self, X, g, lambda s: self.store.normal_sum(X, run(s), self.normal_form))

    @primitive
    def computation(self, X: Presheaf, g: World, terms: Callable[[State], Terms]) -> Computation:
        """The element of T(X)(g) given by `terms(state)`: {(h, value, record): weight}."""
        as_class = partial(validate_class, X, g)
        return self.from_representatives(
            X, g, lambda s: self.formal_sums.of(terms(s)).map(as_class)
        )

    def chain(self, m: Computation, steps: Sequence[tuple[Presheaf, Arrow]]) -> Computation:
        """The same binds, run one at a time, so that a long chain needs no deep recursion."""

        def run(state: State) -> Outcome:
            current = m
            for Y, k in steps:
                current = self.bind(replace(current, run=constantly(current(state))), Y, k)
            return current(state)

        return Computation(self, steps[-1][0] if steps else m.type, m.world, run)

    # The rest is for the checker: an arbitrary element, and the laws of the quotient.

    def validate(self, X: Presheaf, g: World, outcome: Outcome) -> None:
        validate_outcome(X, g, outcome, self.formal_sums, self.store)

    def arbitrary_state(self, g: World, given: Given) -> State:
        return self.store.state(g, given)

    def arbitrary(self, X: Presheaf, g: World, given: Given) -> Outcome:
        outcome = self.store.any_sum(given, self.formal_sums, self._classes(X, g, given))
        return outcome if X.rigid else self.store.normal_sum(X, outcome, self.normal_form)

    def arbitrary_at(self, X: Presheaf, g: World, state: State, given: Given) -> Outcome:
        if likelihood := self.store.likelihoods(g, state):
            return given.mixture(self._classes(X, g, given), self.mass, likelihood)
        return self.arbitrary(X, g, given)

    def _classes(self, X: Presheaf, g: World, given: Given) -> Iterator[Class]:
        for _ in range(given.copies):
            for h, x in self.shapes(X, g, given):
                classes = (Class(g, h, x, record) for record in self.store.records(g, h, given))
                yield from classes if X.rigid else (self.normal_form(X, c) for c in classes)

    def shapes(self, X: Presheaf[E], g: World, given: Given) -> Iterable[tuple[World, E]]:
        """The worlds and values of the normal forms."""
        return X.orbits(g, given.extensions) if self.allocates else [(g, x) for x in X.at(g)]

    def _listings(self) -> Mapping[str, Callable[..., object]]:
        listings: dict[str, Callable[..., object]]
        listings = {"computation": self.arbitrary, "shape": self.shapes}
        listings |= self.store._listings()
        if type(self).arbitrary_state is not CoendMonad.arbitrary_state:
            listings["state"] = self.arbitrary_state
        return listings

    def _remedy(self, X: Presheaf, g: World, part: object) -> str:
        if type(self).arbitrary is not CoendMonad.arbitrary:
            return super()._remedy(X, g, part)
        part = next(iter(part), None) if isinstance(part, Dist) else part
        if not isinstance(part, Class):
            return f"`arbitrary` offers only {self.mass.value}, so change `mass`"
        if (part.world, part.value) in self.shapes(X, g, Given(self)):
            return f"extend `{type(self.store).__name__}.records`"
        return "extend `shapes`, or mend `normal_form`" if self.allocates else "set `allocates`"

    @stating("bind-well-defined", types=2, degree=1, structural=True)
    def well_defined(self, given: Given, g: World, X: Presheaf, Y: Presheaf) -> Equations:
        """Bind agrees on a normal form and on its copies with a dead node or renumbered."""
        store, dead = self.store, given.pick([None, *g.sorts])

        def related() -> Iterator[tuple[Class, Class, Embedding]]:
            for k, x in self.shapes(X, g, given):
                for h in given.extensions(k, dead) if dead else [k]:
                    for order in permutations(h.beyond(g)):
                        renumber = Embedding.onto(h, (*g.nodes, *order))
                        e = Embedding(k, renumber.dom, tuple(map(renumber.preimage, k.nodes)))
                        for record in store.records(g, e.cod, given):
                            least = Class(g, k, x, store.forget(g, e, record))
                            yield Class(g, e.cod, X.act(e, x), record), least, e

        sums, listed = self.formal_sums, list(related())
        m = given.function(
            lambda s: "m", lambda s: store.any_sum(given, sums, (c for c, *_ in listed))
        )
        padded = Computation(self, X, g, m)
        least = Computation(self, X, g, lambda s: store.pull_sum(m(s), _below(listed)))
        k = given.arrow(X, Y, g)
        yield "m >>= k = m′ >>= k, for m ~ m′", self.bind(padded, Y, k), self.bind(least, Y, k)

    @stating(
        "normal-form-symmetry", types=1, degree=1, structural=True, applies=attrgetter("allocates")
    )
    def _symmetric(self, given: Given, g: World, X: Presheaf) -> Equations:
        """Two new nodes in an unordered pair have no first. This is stated up to one old node."""
        if len(g.nodes) > 1 or not X.rigid:
            return
        e = Embedding.onto(g, given.pick(dict.fromkeys([(), g.nodes])))
        both = pair(self, given.computation(X, e.dom), given.computation(X, e.dom, "n"))
        swapped = Monad.map(self, Map(X * X, X * X, lambda h, xs: xs[::-1]), self.act(e, both))
        unordered = Map(X * X, UnorderedPairs(X), lambda h, xs: frozenset(xs))
        yield (
            f"T(e)(x ← m; y ← n; η{{x, y}})  =  (x, y) ← T(e)(m, n); η{{y, x}}, for e: {e}",
            self.act(e, Monad.map(self, unordered, both)),
            Monad.map(self, unordered, swapped),
        )

    @stating(
        "supported",
        types=2,
        degree=1,
        premise=True,
        applies=lambda T: isinstance(T.store, RestrictedStore),
    )
    def _supported(self, given: Given, g: World, X: Presheaf, Y: Presheaf) -> Equations:
        makers = [partial(by_bind, X=X, Y=Y)]
        makers += [partial(by_unit_or_action, X=X), partial(by_an_operation)] if X == Y else []
        store = cast(RestrictedStore, self.store)
        for maker, m in given.pick(makers)(self, given, g):
            yield f"what {maker} returns is supported", m, supported_part(store, m)


@primitive
def _below(related: Iterable[tuple[Class, Class, Embedding]]) -> Below:
    table = {c: (least, [e]) for c, least, e in related}
    return lambda c: table[c]


def supported_part(store: RestrictedStore, m: Computation) -> Computation:
    """The terms of m whose weight is 0 wherever their likelihood is."""

    def run(state: State) -> Dist[Class]:
        def kept(c: Class, w: Weight) -> Weight:
            return w if vanishes_with(w, store.likelihood(c.base, c.world, state)) else ZERO

        outcome: Dist[Class] = m(state)
        return outcome.reweighted(lambda c: (c, partial(kept, c)))

    return replace(m, run=run)


# What a user's code gives must be classes, in a formal sum of the right kind.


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
