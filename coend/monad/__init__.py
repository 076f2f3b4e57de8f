"""Monads of possible worlds: a coslice, a coend, distributions and a reader, put together.

    T(X)(g) = State(g) → Pf ∫^{g ↪ h} X(h) × Record(g ↪ h)

An instance chooses its category of worlds, its `Store`, the `mass` of its distributions,
and how an outcome's new nodes meet those of a larger world (`amalgamate`).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from cat.amalgam import Amalgam
from cat.embedding import Embedding
from cat.world import World
from coend.classes import Class
from coend.monad.elements import Elements, Record, Terms
from coend.monad.validation import validate_class
from presheaf.computation import E, Outcome, State
from presheaf.distribution import Dist
from presheaf.monad import Arrow, Computation
from presheaf.presheaf import Presheaf


class CoendMonad(Elements):
    """Give `base`, and any of `store`, `mass`, `allocates` and `amalgamate`."""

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

            apexes: Dist[World] = self._drawn(self.amalgamate(square, state, record))
            return apexes.map(at)

        def run(state: State) -> Outcome:
            before = store.restrict(e, state)
            return self._along(e, before, m(before), lambda c: move(c, state))

        return self._element(X, e.cod, run)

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


def _constantly(outcome: Outcome) -> Callable[[State], Outcome]:
    return lambda state: outcome
