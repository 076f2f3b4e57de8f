"""Monads of possible worlds: a coslice, a coend, distributions and a reader, put together.

    T(X)(g) = State(g) → Pf ∫^{g ↪ h} X(h) × Record(g ↪ h)

An instance chooses its category of worlds, its `Store`, the `mass` of its distributions,
and how an outcome's new nodes meet those of a larger world (`amalgamate`).
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any, TypeAlias, cast

from cat.amalgam import Amalgam
from cat.embedding import Embedding
from cat.world import World
from coend.classes import Class, collect
from coend.reweighting import ReweightingStore, collected
from coend.store import RestrictedStore, Store
from coend.supported import stays_supported
from coend.validation import validate_class, validate_outcome
from coend.well_defined import bind_well_defined
from presheaf.computation import E, Outcome, State
from presheaf.distribution import Dist
from presheaf.laws.given import Given, H, Mass
from presheaf.laws.law import Equations, stating
from presheaf.laws.sources import Generic
from presheaf.monad import Arrow, Computation, Monad
from presheaf.presheaf import Presheaf
from presheaf.weight.divisors import nonzero

Record: TypeAlias = Any
"""What an outcome leaves. The store chooses its type."""
Terms = Mapping[tuple[World, Any, Record], Any]
"""Each world, value and record, with its weight: rational, or in a `Weighted`'s semiring."""


def _is_restricted(T: Monad) -> bool:
    return isinstance(getattr(T, "store", None), RestrictedStore)


class CoendMonad(Monad):
    """Outcomes are distributions on `Class`es in normal form."""

    store: Store = Store()
    mass = Mass.ONE
    allocates = True
    """If false, no outcome has new nodes, and the coend is X(g) × Record."""

    def normal_form(self, X: Presheaf, c: Class) -> Class:
        return collect(X, self.store, c)[0]

    def unit(self, X: Presheaf[E], g: World, x: E) -> Computation:
        return Computation(
            self, X, g, lambda state: self._dirac(Class(g, g, x, self.store.initial(g, state)))
        )

    def bind(self, m: Computation, Y: Presheaf, k: Arrow) -> Computation:
        g, store, form = m.world, self.store, self._form()

        def continue_from(c: Class, state: State) -> Dist[Class]:
            def over_g(d: Class) -> Class:
                record = store.compose(g, c.world, c.record, d.record)
                return form(Y, Class(g, d.world, d.value, record))

            rest: Dist[Class] = k(c.extension, c.value)(store.resume(g, c.world, state, c.record))
            return rest.map(over_g)

        return self._element(Y, g, lambda s: m(s).bind(lambda c: continue_from(c, s)))

    def act(self, e: Embedding, m: Computation) -> Computation:
        X, store, form = m.type, self.store, self._form()

        def move(c: Class, state: State) -> Dist[Class]:
            square = self.base.free_amalgam(c.extension, e)
            record = store.transport(square, state, c.record)

            def at(apex: World) -> Class:
                x = X.act(Embedding.unchecked(c.world, apex, square.left.image), c.value)
                return form(X, Class(e.cod, apex, x, record))

            apexes: Dist[World] = self.amalgamate(square, state, record)
            return apexes.map(at)

        def run(state: State) -> Dist[Class]:
            before = store.restrict(e, state)
            outcome: Dist[Class] = m(before)
            if isinstance(store, ReweightingStore):
                lefts = {c: self.base.free_amalgam(c.extension, e).left for c in outcome}
                outcome = Dist((c, store.carry(lefts[c], w)) for c, w in outcome.items())
            return outcome.bind(lambda c: self._given_that(c, before, lambda: move(c, state)))

        return self._element(X, e.cod, run)

    def _form(self) -> Callable[[Presheaf, Class], Class]:
        """Garbage is collected class by class, unless that changes weights."""
        return (lambda X, c: c) if isinstance(self.store, ReweightingStore) else self.normal_form

    def _element(self, X: Presheaf[E], g: World, run: Callable[[State], Outcome]) -> Computation[E]:
        """If it does, it is collected here, once the weights of a whole run are known."""
        if isinstance(store := self.store, ReweightingStore):
            return Computation(self, X, g, lambda state: collected(X, store, run(state)))
        return Computation(self, X, g, run)

    def _given_that(self, c: Class, state: State, rest: Callable[[], Dist[Class]]) -> Dist[Class]:
        """A class that has occurred has a likelihood above 0, so the rest may divide by it."""
        if not isinstance(self.store, RestrictedStore):
            return rest()
        with nonzero(self.store.likelihood(c.base, c.world, state)):
            return rest()

    def amalgamate(self, square: Amalgam, state: State, record: Record) -> Outcome:
        """Draw a disjoint amalgam of h and g′, given the free one. By default, keep that.

        The state is at g′, and the record is over g′ at the amalgam.
        """
        return self._dirac(square.apex)

    def computation(self, X: Presheaf, g: World, terms: Callable[[State], Terms]) -> Computation:
        """The element of T(X)(g) given by `terms(state)`: {(h, value, record): weight}."""

        def run(state: State) -> Outcome:
            classes = self._sum(terms(state)).map(lambda term: validate_class(X, g, term))
            return classes.map(partial(self._form(), X))

        return self._element(X, g, run)

    def chain(self, m: Computation, steps: Sequence[tuple[Presheaf, Arrow]]) -> Computation:
        """The same binds, run one at a time, so that a long chain needs no deep recursion."""

        def run(state: State) -> Outcome:
            current = m
            for Y, k in steps:
                current = self.bind(replace(current, run=_constantly(current(state))), Y, k)
            return current(state)

        return Computation(self, steps[-1][0] if steps else m.type, m.world, run)

    def arbitrary_state(self, g: World, given: Given) -> State:
        return self.store.state(g, given)

    def arbitrary(self, X: Presheaf, g: World, given: Given) -> Outcome:
        classes = self._classes(X, g, given)
        if X.rigid or not isinstance(store := self.store, ReweightingStore):
            return self._any_sum(given, classes)
        return collected(X, store, self._any_sum(given, classes))

    def arbitrary_at(self, X: Presheaf, g: World, state: State, given: Given) -> Outcome:
        if not isinstance(store := self.store, RestrictedStore):
            return self.arbitrary(X, g, given)
        likelihood = cache(lambda h: store.likelihood(g, h, state))
        return given.mixture(self._classes(X, g, given), self.mass, lambda c: likelihood(c.world))

    # The formal sums. `Weighted` has others.

    def _dirac(self, outcome: Hashable) -> Outcome:
        return Dist.dirac(outcome)

    def _sum(self, terms: Terms) -> Outcome:
        return Dist(terms)

    def _any_sum(self, given: Given, options: Iterable[H]) -> Outcome:
        if not isinstance(store := self.store, ReweightingStore):
            return given.mixture(options, self.mass)
        given.chance = lambda c, w: store.chance(c, w) if isinstance(c, Class) else w
        return store.outcomes(given, cast(Iterable[Class], options), self.mass)

    def _classes(self, X: Presheaf, g: World, given: Given) -> Iterator[Class]:
        for _ in range(given.copies):
            for h, x in self.shapes(X, g, given):
                classes = (Class(g, h, x, record) for record in self.store.records(g, h, given))
                yield from classes if X.rigid else (self.normal_form(X, c) for c in classes)

    def shapes(self, X: Presheaf[E], g: World, given: Given) -> Iterable[tuple[World, E]]:
        """The worlds and values of the normal forms."""
        return X.orbits(g, given.extensions) if self.allocates else [(g, x) for x in X.at(g)]

    def validate(self, X: Presheaf, g: World, outcome: Outcome) -> None:
        validate_outcome(X, g, outcome, self.mass, self.store)

    def _listings(self) -> Mapping[str, Callable[..., object]]:
        own_state = type(self).arbitrary_state is not CoendMonad.arbitrary_state
        store = self.store
        return {
            **({"weight": store.outcomes} if isinstance(store, ReweightingStore) else {}),
            "computation": self.arbitrary,
            "shape": self.shapes,
            "record": self.store.records,
            "state": self.arbitrary_state if own_state else self.store.state,
        }

    def _remedy(self, X: Presheaf, g: World, part: object) -> str:
        if type(self).arbitrary is not CoendMonad.arbitrary:
            return super()._remedy(X, g, part)
        part = next(iter(part), None) if isinstance(part, Dist) else part
        if not isinstance(part, Class):
            return f"`arbitrary` offers only {self.mass.value}, so change `mass`"
        if (part.world, part.value) in self.shapes(X, g, Generic(self)):
            return f"extend `{type(self.store).__name__}.records`"
        return "extend `shapes`, or mend `normal_form`" if self.allocates else "set `allocates`"

    @stating("bind-well-defined", types=2, degree=1, structural=True)
    def well_defined(self, given: Given, g: World, X: Presheaf, Y: Presheaf) -> Equations:
        shapes, any_sum = partial(self.shapes, X, g, given), partial(self._any_sum, given)
        return bind_well_defined(self, self.store, any_sum, shapes, given, g, X, Y)

    @stating("supported", types=2, degree=1, premise=True, applies=_is_restricted)
    def _supported(self, given: Given, g: World, X: Presheaf, Y: Presheaf) -> Equations:
        return stays_supported(self, cast(RestrictedStore, self.store), given, g, X, Y)


def _constantly(outcome: Outcome) -> Callable[[State], Outcome]:
    return lambda state: outcome
