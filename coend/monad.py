"""Monads of possible worlds: a coslice, a coend, distributions and a reader, put together.

    T(X)(g) = State(g) → Pf ∫^{g ↪ h} X(h) × Record(g ↪ h)

An instance chooses its category of worlds, its `Store`, the `mass` of its distributions,
and how an outcome's new nodes meet those of a larger world (`amalgamate`).
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from cat.amalgam import Amalgam
from cat.embedding import Embedding
from cat.world import World
from coend.classes import Class, collect
from coend.store import Store
from coend.validation import validate_class, validate_outcome
from coend.well_defined import bind_well_defined
from presheaf.distribution import Dist
from presheaf.laws.given import Given, Mass
from presheaf.monad import Arrow, Computation, Monad
from presheaf.presheaf import Presheaf
from presheaf.weight import Weight

Terms = Mapping[tuple[World, Any, Any], Weight]


class CoendMonad(Monad):
    """Outcomes are distributions on `Class`es in normal form."""

    store = Store()
    mass = Mass.ONE
    allocates = True
    """If false, no outcome has new nodes, and the coend is X(g) × Record."""

    def normal_form(self, X: Presheaf, c: Class) -> Class:
        return collect(X, self.store, c)[0]

    def unit(self, X: Presheaf, g: World, x: Any) -> Computation:
        return Computation(
            self, X, g, lambda state: Dist.dirac(Class(g, g, x, self.store.initial(g, state)))
        )

    def bind(self, m: Computation, Y: Presheaf, k: Arrow) -> Computation:
        g, store = m.world, self.store

        def continue_from(c: Class, state: Any) -> Dist[Class]:
            def over_g(d: Class) -> Class:
                record = store.compose(g, c.world, c.record, d.record)
                return self.normal_form(Y, Class(g, d.world, d.value, record))

            rest: Dist[Class] = k(c.extension, c.value)(store.resume(g, c.world, state, c.record))
            return rest.map(over_g)

        return Computation(self, Y, g, lambda s: m(s).bind(lambda c: continue_from(c, s)))

    def act(self, e: Embedding, m: Computation) -> Computation:
        X, store = m.type, self.store

        def move(c: Class, state: Any) -> Dist[Class]:
            square = self.base.free_amalgam(c.extension, e)
            record = store.transport(square, state, c.record)

            def at(apex: World) -> Class:
                x = X.act(Embedding.unchecked(c.world, apex, square.left.image), c.value)
                return self.normal_form(X, Class(e.cod, apex, x, record))

            return self.amalgamate(square, state, record).map(at)

        return Computation(
            self, X, e.cod, lambda s: m(store.restrict(e, s)).bind(lambda c: move(c, s))
        )

    def amalgamate(self, square: Amalgam, state: Any, record: Any) -> Dist[World]:
        """Draw a disjoint amalgam of h and g′, given the free one. By default, keep that.

        The state is at g′, and the record is over g′ at the amalgam.
        """
        return Dist.dirac(square.apex)

    def computation(self, X: Presheaf, g: World, terms: Callable[[Any], Terms]) -> Computation:
        """The element of T(X)(g) given by `terms(state)`: {(h, value, record): weight}."""

        def run(state: Any) -> Dist[Class]:
            classes = Dist(terms(state)).map(lambda term: validate_class(X, g, term))
            return classes.map(lambda c: self.normal_form(X, c))

        return Computation(self, X, g, run)

    def chain(self, m: Computation, steps: Sequence[tuple[Presheaf, Arrow]]) -> Computation:
        """The same binds, run one at a time, so that a long chain needs no deep recursion."""

        def run(state: Any) -> Any:
            current = m
            for Y, k in steps:
                current = self.bind(replace(current, run=_constantly(current(state))), Y, k)
            return current(state)

        return Computation(self, steps[-1][0] if steps else m.type, m.world, run)

    def arbitrary_state(self, g: World, given: Given) -> Any:
        return self.store.state(g, given)

    def arbitrary(self, X: Presheaf, g: World, given: Given) -> Dist[Class]:
        classes = (
            Class(g, h, x, record)
            for h, x in self.shapes(X, g, given)
            for _ in range(given.copies)
            for record in self.store.records(g, h, given)
        )
        return given.mixture(classes, self.mass)

    def shapes(self, X: Presheaf, g: World, given: Given) -> Iterable[tuple[World, Any]]:
        """The worlds and values of the normal forms."""
        return X.orbits(g, given.extensions) if self.allocates else [(g, x) for x in X.at(g)]

    def validate(self, X: Presheaf, g: World, outcome: Any) -> None:
        validate_outcome(X, g, outcome, self.mass)

    well_defined = bind_well_defined


def _constantly(outcome: Any) -> Callable[[Any], Any]:
    return lambda state: outcome
