"""A monad whose outcomes are those of another, and whose proofs rest on what that one's do."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from cat.worlds.world import Embedding, World
from presheaf.monads.computation import Computation, E, Outcome, State
from presheaf.monads.given import Given
from presheaf.monads.law import Equations, Law
from presheaf.monads.operations import Entry, laws_in, table_of
from presheaf.monads.pointwise import AnyMonad, on_presheaves
from presheaf.monads.wrapper import Wrapper
from presheaf.presheaf import Presheaf

Opening = Callable[[Computation], Computation]
"""T′X → T(F X)."""


class Layer(Wrapper):
    """An outcome of type X is one of `inner`, of type `carrier(X)`."""

    def __init__(self, inner: AnyMonad) -> None:
        self.inner = T = on_presheaves(inner)
        self.base, self.piecewise, self.assumption = T.base, T.piecewise, T.assumption
        self.most_nodes = T.most_nodes
        if type(self).semiring is None:
            self.semiring = T.semiring

    def carrier(self, X: Presheaf) -> Presheaf:
        return X

    def _inner_state(self, state: State) -> State:
        return state

    def arbitrary(self, X: Presheaf, g: World, given: Given) -> Outcome:
        return self._noted(self.inner.arbitrary(self.carrier(X), g, given), given)

    def arbitrary_at(self, X: Presheaf, g: World, state: State, given: Given) -> Outcome:
        if type(self).arbitrary is not Layer.arbitrary:
            return self.arbitrary(X, g, given)
        outcome = self.inner.arbitrary_at(self.carrier(X), g, self._inner_state(state), given)
        return self._noted(outcome, given)

    def _noted(self, outcome: Outcome, given: Given) -> Outcome:
        """A subclass may note here what its arbitrary outcomes rest on."""
        return outcome

    def arbitrary_state(self, g: World, given: Given) -> State:
        return self.inner.arbitrary_state(g, given)

    def validate(self, X: Presheaf, g: World, outcome: Outcome) -> None:
        self.inner.validate(self.carrier(X), g, outcome)

    @property
    def _offers_all(self) -> bool:
        own = type(self).arbitrary, type(self).arbitrary_at
        return self.inner._offers_all and own == (Layer.arbitrary, Layer.arbitrary_at)

    def _listings(self) -> Mapping[str, Callable[..., object]]:
        lists = dict(self.inner._listings())
        if type(self).arbitrary is not Layer.arbitrary:
            lists["outcome"] = self.arbitrary
        if type(self).arbitrary_state is not Layer.arbitrary_state:
            lists["state"] = self.arbitrary_state
        return lists

    def _remedy(self, X: Presheaf, g: World, part: object) -> str:
        return self.inner._remedy(self.carrier(X), g, part)

    def _entries(self) -> Mapping[str, Entry]:
        """The inner monad's premises are ours too."""
        return {
            f"premise {n}": replace(law, equations=partial(_inside, law), applies=lambda T: True)
            for n, law in enumerate(laws_in(table_of(self.inner)))
            if law.premise and law.applies(self.inner)
        }


class Plain(Layer):
    """T′(X) = T(F X), with the same states."""

    def opened(self, m: Computation) -> Computation:
        """T′X → T(F X)."""
        return Computation(self.inner, self.carrier(m.type), m.world, m.run)

    def closed(self, X: Presheaf[E], m: Computation) -> Computation[E]:
        """T(F X) → T′X."""
        return Computation(self, X, m.world, m.run)

    def _giving(self, X: Presheaf[E], g: World, y: object) -> Computation[E]:
        """F X → T′X, with none of T's effects."""
        return self.closed(X, self.inner.unit(self.carrier(X), g, y))

    def _handled(self, X: Presheaf, g: World, h: Callable[[Opening], Computation]) -> Computation:
        return self.closed(X, h(self.opened))

    def act(self, e: Embedding, m: Computation[E]) -> Computation[E]:
        return self.closed(m.type, self.inner.act(e, self.opened(m)))


def _inside(law: Law, T: Layer, given: Given, *arguments: object) -> Equations:
    """A law of the inner monad, at the types that carry ours."""
    given.monad = T.inner
    carried = (T.carrier(x) if isinstance(x, Presheaf) else x for x in arguments)
    yield from law.equations(T.inner, given, *carried)
