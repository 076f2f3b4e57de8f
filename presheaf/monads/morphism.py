"""Morphisms of strong monads, α: S → T.

    α(η x) = η x        α(m >>= k) = α(m) >>= α ∘ k        α(S(e)(m)) = T(e)(α(m))

Naturality in the type, and respect for the strength, follow from the first two.

>>> from presheaf import Lists
>>> reverse = Morphism.on_outcomes(Lists, Lists, lambda xs: xs[::-1])
>>> print(reverse.apply(reverse.source.choose(reverse.base.empty)))
[false, true]
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial

from cat.errors import IllFormed
from cat.worlds.world import Embedding, World
from presheaf.monads.computation import Arrow, Computation, E, F, Outcome, State
from presheaf.monads.given import Given
from presheaf.monads.law import Equation, Equations, Law
from presheaf.monads.layer import Plain
from presheaf.monads.monad import Monad
from presheaf.monads.operations import Entry, Operation, by_an_operation, operations_of
from presheaf.monads.pointwise import AnyMonad, Pointwise, on_presheaves
from presheaf.presheaf import Presheaf
from presheaf.weights.notation import is_blank


class Morphism(Plain):
    """`component(m)` takes a computation of the source to one of the target.

    The checker takes it as the source with other laws, so it goes wherever a monad does.
    Declare it `linear` if it is so in the weights of m, and runs m once.
    """

    _structural = False

    def __init__(
        self,
        source: AnyMonad,
        target: AnyMonad,
        component: Callable[[Computation], Computation],
        *,
        name: str = "",
        linear: bool = False,
    ) -> None:
        S, self.target = _on_one_base(source, target)
        super().__init__(S)
        if not callable(component):
            raise IllFormed(f"the component of a morphism is a function, not {component!r}")
        self.component, self.name, self.linear = component, name, linear
        self.piecewise |= self.target.piecewise
        self.assumption = "; ".join({T.assumption: None for T in (S, self.target) if T.assumption})
        self._declare()

    @staticmethod
    def on_outcomes(
        source: AnyMonad,
        target: AnyMonad,
        f: Callable[[Outcome], Outcome],
        *,
        name: str = "",
        linear: bool = False,
    ) -> Morphism:
        """Between monads with the same states, from a function on outcomes or on elements."""
        S, T = _on_one_base(source, target)
        return Morphism(S, T, partial(_on_outcomes, S, T, f), name=name, linear=linear)

    @property
    def source(self) -> Monad:
        return self.inner

    def apply(self, m: Computation[E]) -> Computation[E]:
        """α(m), which must be a well-formed computation of the same type and world."""
        n = self.component(self.opened(m))
        if not isinstance(n, Computation):
            raise IllFormed(f"the component must return a Computation, not {n!r}; see on_outcomes")
        if (n.type, n.world) != (m.type, m.world):
            raise IllFormed(f"the component takes {m.type} at {m.world} to {n.type} at {n.world}")

        def run(state: State) -> Outcome:
            self.target.validate(n.type, n.world, outcome := n(state))
            return outcome

        return Computation(self.target, n.type, n.world, run)

    def _preserves_unit(self, given: Given, g: World, X: Presheaf) -> Equations:
        x = given.pick(X.at(g), "x")
        left = self.apply(self.source.unit(X, g, x))
        yield self._in_target(given, "α(η x) = η x", left, self.target.unit(X, g, x))

    def _preserves_bind(self, given: Given, g: World, X: Presheaf, Y: Presheaf) -> Equations:
        α, m, k = self.apply, given.computation(X, g), given.arrow(X, Y, g)
        left, right = α(self.bind(m, Y, k)), self.target.bind(α(m), Y, lambda i, x: α(k(i, x)))
        yield self._in_target(given, "α(m >>= k) = α(m) >>= α ∘ k", left, right)

    def _naturality(self, given: Given, e: Embedding, X: Presheaf) -> Equations:
        α, m = self.apply, given.computation(X, e.dom)
        left, right = α(self.act(e, m)), self.target.act(e, α(m))
        yield self._in_target(given, "α(S(e)(m)) = T(e)(α(m))", left, right)

    def _preserves(self, given: Given, g: World, op: Operation) -> Equations:
        xs, θs = op.any_arguments(given, g), op.any_parameters(given)
        left = op.call(self.source, g, *op.on_bodies(self.opened, xs), *θs)
        theirs = operations_of(self.target)[op.name].at()
        right = theirs.call(self.target, g, *op.on_bodies(self.apply, xs), *θs)
        yield self._in_target(given, f"α({op.name}) = {op.name}", self.apply(left), right)

    def _in_target(
        self, given: Given, claim: str, left: Computation, right: Computation
    ) -> Equation:
        """The computations that are given are the source's, but the state is the target's."""
        given.monad = self.target
        if not is_blank(given.state(left.world)):
            given.assumes[
                f"`{self.target}` offers every state of the target; no other was tried"
            ] = None
        given.monad = self
        return claim, left, right

    def _entries(self) -> Mapping[str, Entry]:
        law = partial(Law, linear=self.linear)
        laws = [
            law("preserves-unit", Morphism._preserves_unit, types=1),
            law("preserves-bind", Morphism._preserves_bind, types=2),
            law("naturality", Morphism._naturality, arrows=1, types=1),
        ]
        theirs = operations_of(self.target)
        for name, op in operations_of(self.source).items():
            shared = name in theirs and not op.synonym
            if shared and replace(op, result=None) == replace(theirs[name], result=None):
                title, once = f"preserves-{name.replace('_', '-')}", op.linear or not op.bodies
                preserves = partial(Morphism._preserves, op=op.at())
                laws.append(Law(title, preserves, linear=self.linear and once, default=False))
        return {**{f"law {n}": each for n, each in enumerate(laws)}, **super()._entries()}

    def _title(self) -> str:
        return f"{self.source} → {self.target}"

    # The source's structure, on which the premises of a proof are checked.

    def unit(self, X: Presheaf[E], g: World, x: E) -> Computation[E]:
        return self._giving(X, g, x)

    def bind(self, m: Computation[E], Y: Presheaf[F], k: Arrow[E, F]) -> Computation[F]:
        return self.closed(Y, self.inner.bind(self.opened(m), Y, lambda i, x: self.opened(k(i, x))))

    def _higher_operations(self, given: Given, g: World) -> Iterator[tuple[str, Computation]]:
        return ((op, self.closed(m.type, m)) for op, m in by_an_operation(self.inner, given, g))


def _on_outcomes(
    S: Monad, T: Monad, f: Callable[[Outcome], Outcome], m: Computation[E]
) -> Computation[E]:
    def run(state: State) -> Outcome:
        y = f(S.element(m) if isinstance(S, Pointwise) else m(state))
        return T.computation(m.type, m.world, y)(state) if isinstance(T, Pointwise) else y

    return Computation(T, m.type, m.world, run)


def _on_one_base(source: AnyMonad, target: AnyMonad) -> tuple[Monad, Monad]:
    """A monad on sets goes to the other's base."""
    S, T = on_presheaves(source), on_presheaves(target)
    if S.base != T.base and isinstance(T, Pointwise):
        T = Pointwise(T.monad, S.base)
    elif S.base != T.base and isinstance(S, Pointwise):
        S = Pointwise(S.monad, T.base)
    if S.base != T.base:
        raise IllFormed(f"{S} and {T} have different bases, so no morphism joins them")
    return S, T
