"""Monads of possible worlds: a coslice, a coend, distributions and a reader, put together.

    T(X)(g) = State(g) → Pf ∫^{g ↪ h} X(h) × Record(g ↪ h)

An instance chooses its category of worlds, its `Store`, the `mass` of its distributions,
and how an outcome's new nodes meet those of a larger world (`amalgamate`).
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from operator import attrgetter
from typing import Any, TypeAlias, cast

from cat.watch import primitive
from cat.worlds.world import Amalgam, Embedding, World
from coend.classes import Class, collect
from coend.store import RestrictedStore, Store
from coend.sums import Distributions, Sums, Terms
from coend.well_defined import (
    bind_well_defined,
    stays_supported,
    symmetric_values,
    validate_amalgams,
    validate_class,
    validate_outcome,
)
from presheaf.monads.choices import Mass
from presheaf.monads.computation import Arrow, Computation, E, Outcome, State, constantly
from presheaf.monads.given import Given
from presheaf.monads.law import Equations, stating
from presheaf.monads.monad import Monad
from presheaf.presheaf import Presheaf
from presheaf.weights.distribution import Dist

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
        shapes = partial(self.shapes, X, g, given)
        return bind_well_defined(self, self.store, self.formal_sums, shapes, given, g, X, Y)

    @stating(
        "normal-form-symmetry", types=1, degree=1, structural=True, applies=attrgetter("allocates")
    )
    def _symmetric(self, given: Given, g: World, X: Presheaf) -> Equations:
        return symmetric_values(self, given, g, X)

    @stating(
        "supported",
        types=2,
        degree=1,
        premise=True,
        applies=lambda T: isinstance(T.store, RestrictedStore),
    )
    def _supported(self, given: Given, g: World, X: Presheaf, Y: Presheaf) -> Equations:
        return stays_supported(self, cast(RestrictedStore, self.store), given, g, X, Y)
