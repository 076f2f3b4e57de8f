"""The reader and state transformers: T′(X) = T(X)^S and T′(X) = T(X × S)^S.

    get() >>= put = η()        put(s); get() = put(s); η s        put(s); put(t) = put(t)

>>> from presheaf import BOOL, Identity
>>> T = StateT(Identity, BOOL)
>>> g = T.base.empty
>>> print(T.bind(T.get(g), UNIT, lambda i, b: T.put(i.cod, not b)))
from false:  ((), true)
from true:  ((), false)
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple

from cat.worlds.world import Embedding, World
from presheaf.constructions import BOOL, UNIT
from presheaf.monads.computation import Arrow, Computation, E, F, State
from presheaf.monads.given import Given
from presheaf.monads.layer import Opening
from presheaf.monads.operations import Body, Method, Operation, TypeVariable
from presheaf.monads.pointwise import AnyMonad
from presheaf.monads.transformer import FiniteSet, Transformer, finite, member
from presheaf.presheaf import Presheaf
from presheaf.weights.notation import is_blank, show_value


class Input(NamedTuple):
    """A state of T′: an element of S, and a state of T."""

    value: Hashable
    inner: State

    def __str__(self) -> str:
        return show_value(self.value) + f"; {show_value(self.inner)}" * (not is_blank(self.inner))


class Reading(Transformer):
    """A transformer that reads an input: T′(X) = T(F X)^S."""

    def __init__(self, inner: AnyMonad, inputs: FiniteSet, name: str) -> None:
        super().__init__(inner)
        self.inputs = finite(inputs, name)
        self._types = {name: self.inputs}
        self._declare()

    def opened(self, m: Computation, s: Hashable) -> Computation:
        """T′X × S → T(F X)."""
        return Computation(self.inner, self.carrier(m.type), m.world, lambda σ: m(Input(s, σ)))

    def closed(
        self, X: Presheaf[E], g: World, f: Callable[[Hashable], Computation]
    ) -> Computation[E]:
        """T(F X)^S → T′X."""
        return Computation(self, X, g, lambda state: f(state[0])(state[1]))

    def act(self, e: Embedding, m: Computation[E]) -> Computation[E]:
        return self.closed(m.type, e.cod, lambda s: self.inner.act(e, self.opened(m, s)))

    def _handled(self, X: Presheaf, g: World, h: Callable[[Opening], Computation]) -> Computation:
        """Every body starts from the same input."""
        return self.closed(X, g, lambda s: h(lambda m: self.opened(m, s)))

    def arbitrary_state(self, g: World, given: Given) -> State:
        return Input(given.pick(self.inputs.elements), self.inner.arbitrary_state(g, given))

    def _inner_state(self, state: State) -> State:
        return state[1]


class ReaderT(Reading):
    """Adds `ask()` and `local(r, m)`."""

    def __init__(self, inner: AnyMonad, environments: FiniteSet = BOOL) -> None:
        super().__init__(inner, environments, "environment")

    def unit(self, X: Presheaf[E], g: World, x: E) -> Computation[E]:
        return self.lift(self.inner.unit(X, g, x))

    def bind(self, m: Computation[E], Y: Presheaf[F], k: Arrow[E, F]) -> Computation[F]:
        def at(s: Hashable) -> Computation:
            return self.inner.bind(self.opened(m, s), Y, lambda i, x: self.opened(k(i, x), s))

        return self.closed(Y, m.world, at)

    def lift(self, m: Computation[E]) -> Computation[E]:
        return self.closed(m.type, m.world, lambda s: m)

    def ask(self, g: World) -> Computation[Hashable]:
        return self.closed(self.inputs, g, lambda s: self.inner.unit(self.inputs, g, s))

    def local(self, g: World, r: Hashable, m: Computation[E]) -> Computation[E]:
        """Run m in the environment r."""
        r = member(self.inputs, r)
        return self.closed(m.type, g, lambda s: self.opened(m, r))

    def _signatures(self) -> Iterable[tuple[Operation, Method]]:
        yield Operation("ask", (), (), self.inputs), type(self).ask
        if type(self).local is ReaderT.local:  # A subclass may mean something else by it.
            A = TypeVariable()
            yield Operation("local", (self.inputs, Body(A)), (), A, linear=True), ReaderT.local


class StateT(Reading):
    """Adds `get()` and `put(s)`."""

    def __init__(self, inner: AnyMonad, states: FiniteSet = BOOL) -> None:
        super().__init__(inner, states, "state")

    def carrier(self, X: Presheaf) -> Presheaf:
        return X * self.inputs

    def unit(self, X: Presheaf[E], g: World, x: E) -> Computation[E]:
        return self._step(X, g, lambda s: (x, s))

    def bind(self, m: Computation[E], Y: Presheaf[F], k: Arrow[E, F]) -> Computation[F]:
        def rest(i: Embedding, first: tuple[E, Hashable]) -> Computation:
            x, s = first
            return self.opened(k(i, x), s)

        YS = self.carrier(Y)
        return self.closed(Y, m.world, lambda s: self.inner.bind(self.opened(m, s), YS, rest))

    def lift(self, m: Computation[E]) -> Computation[E]:
        XS = self.carrier(m.type)
        return self.closed(m.type, m.world, lambda s: self._after(m, XS, lambda x: (x, s)))

    def get(self, g: World) -> Computation[Hashable]:
        return self._step(self.inputs, g, lambda s: (s, s))

    def put(self, g: World, new: Hashable) -> Computation[tuple[()]]:
        new = member(self.inputs, new)
        return self._step(UNIT, g, lambda s: ((), new))

    def _step(
        self, X: Presheaf[E], g: World, f: Callable[[Hashable], tuple[E, Hashable]]
    ) -> Computation[E]:
        return self.closed(X, g, lambda s: self.inner.unit(self.carrier(X), g, f(s)))

    def _signatures(self) -> Iterable[tuple[Operation, Method]]:
        yield Operation("get", (), (), self.inputs), type(self).get
        yield Operation("put", (self.inputs,), (), UNIT), type(self).put
