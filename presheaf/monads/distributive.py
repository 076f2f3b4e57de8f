"""Distributive laws λ: S T → T S between monads on sets, and the monad T S that one makes.

    λ ∘ ηT = Tη        λ ∘ μT = Tμ ∘ λS ∘ Sλ
    λ ∘ Sη = ηS        λ ∘ Sμ = μS ∘ Tλ ∘ λT

>>> from itertools import product
>>> from presheaf import Lists
>>> law = DistributiveLaw(Lists, Lists, lambda lists: list(product(*lists)))
>>> law.swap([[1, 2], [3]])
[[1, 3], [2, 3]]
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import combinations
from typing import Any

from cat.errors import IllFormed, LimitExceeded
from cat.worlds.world import World
from presheaf.monads.computation import Outcome
from presheaf.monads.given import Given
from presheaf.monads.law import Equation, Equations, stating
from presheaf.monads.on_sets import on_sets
from presheaf.monads.operations import Entry, Operation
from presheaf.monads.pointwise import AnyMonad, Pointwise, require_comparable, takes
from presheaf.monads.sets import SetMonad, Values, gives, listed, some_elements
from presheaf.monads.unshared import frozen, thawed, unshared
from presheaf.presheaf import Presheaf
from presheaf.weights.notation import show_value

MAX_POOL = 40
"""Elements of S, from which those of T S are drawn where they go by size."""


@dataclass(frozen=True, eq=False)
class Nesting:
    """A monad on sets whose values may be elements themselves, even lists."""

    monad: SetMonad

    def pure(self, x: object) -> Any:
        return self.monad.pure(frozen(x))

    def bind(self, m: object, f: Callable[[Any], object]) -> Any:
        return self.monad.bind(unshared(thawed(m)), lambda x: unshared(thawed(f(x))))

    def map(self, f: Callable[[Any], object], m: object) -> Any:
        return self.bind(m, lambda x: self.pure(f(x)))

    def join(self, mm: object) -> Any:
        return self.bind(mm, _same)


class Composite(SetMonad[Any]):
    """T S. The size of an element is the number of distinct elements of S in it."""

    total_size: int | None = 3

    def __init__(self, S: Nesting, T: Nesting, swap: Callable[..., object]) -> None:
        self.S, self.T = S, T
        self._swap = swap if takes(swap, 1) else partial(swap, T)

    def swap(self, m: object) -> Any:
        """λ. The elements of S that it gives pass through S's bind, so a tuple does for a list."""
        return self.T.map(partial(self.S.map, _same), self._swap(unshared(thawed(m))))

    def pure(self, x: Hashable) -> Any:
        return self.T.pure(self.S.pure(x))

    def bind(self, m: object, f: Callable[[Hashable], object]) -> Any:
        return self.T.bind(m, lambda s: _flattened(self, frozen(self.S.map(f, s))))

    def elements(self, values: Values) -> Iterable[object]:
        for M in (self.S.monad, self.T.monad):
            if not gives(M, "elements"):
                raise LimitExceeded(f"{M} has infinitely many elements")
        return listed(self.T.monad, [*map(frozen, listed(self.S.monad, values, None))], None)

    def of_size(self, values: Values, n: int) -> Iterator[object]:
        def over(pool: Values) -> list[Hashable]:
            return [*map(frozen, some_elements(self.T.monad, pool)[0])]

        pool = [*map(frozen, some_elements(self.S.monad, values)[0])]
        for some in combinations(pool[:MAX_POOL], n):
            fewer = {m for part in combinations(some, n - 1) for m in over(part)} if n else ()
            yield from (thawed(m) for m in over(some) if m not in fewer)

    def _operations(self) -> Mapping[str, tuple[Operation, Callable[..., object]]]:
        """Those of T and of S that take only values. If both have a name, T's is outer_NAME."""
        found: dict[str, tuple[Operation, Callable[..., object]]] = {}
        for M, lift in ((self.S, self.T.pure), (self.T, partial(self.T.map, self.S.pure))):
            for op, operate in M.monad._operations().values():
                while op.name in found:
                    op = replace(op, name=f"outer_{op.name}", attribute="")
                if not op.bodies:
                    found[op.name] = op, partial(_after, lift, operate)
        return found

    def __str__(self) -> str:
        return f"{self.T.monad} ∘ {self.S.monad}"


@lru_cache(maxsize=4096)
def _flattened(TS: Composite, m: Hashable) -> object:
    """Tμ ∘ λS: S T S → T S."""
    return TS.T.map(TS.S.join, TS.swap(m))


class DistributiveLaw(Pointwise):
    """`swap(m)` takes an element of S(T(X)) to one of T(S(X)).

    It may also be `swap(T, m)`, and is then given T's `pure`, `bind`, `map` and `join`. The
    checker takes it wherever a monad goes, with Beck's four axioms and naturality for its laws.
    """

    _structural = False
    assumption = (
        "this one swap: to refute it is no theorem that the monads have no distributive law"
    )

    def __init__(
        self, S: AnyMonad, T: AnyMonad, swap: Callable[..., object], *, name: str = ""
    ) -> None:
        if not (takes(swap, 1) or takes(swap, 2)):
            raise IllFormed(f"a swap is a function `swap(m)` or `swap(T, m)`, not {swap!r}")
        monads = [on_sets(M) for M in (S, T)]
        for M in monads:
            if gives(M, "tabulate"):
                raise IllFormed(f"the elements of {M} need a table, so they cannot be nested")
            require_comparable(Pointwise(M))
        self.composite = Composite(Nesting(monads[0]), Nesting(monads[1]), swap)
        """The monad T S, which is lawful if this is a distributive law."""
        self.S, self.T = self.composite.S, self.composite.T
        super().__init__(self.composite)
        self.name = name or f"{monads[0]} over {monads[1]}"

    def swap(self, m: object) -> Any:
        return self.composite.swap(m)

    @stating("inner-unit", types=1)
    def _unit_of_s(self, given: Given, g: World, X: Presheaf) -> Equations:
        S, T, λ, m = self.S, self.T, self.swap, _any(given, X, g, self.T)
        yield self._claim("λ ∘ ηT = Tη, for η of S", X, g, λ(S.pure(m)), T.map(S.pure, m))

    @stating("outer-unit", types=1)
    def _unit_of_t(self, given: Given, g: World, X: Presheaf) -> Equations:
        S, T, λ, m = self.S, self.T, self.swap, _any(given, X, g, self.S)
        yield self._claim("λ ∘ Sη = ηS, for η of T", X, g, λ(S.map(T.pure, m)), T.pure(m))

    @stating("inner-multiplication", types=1)
    def _join_of_s(self, given: Given, g: World, X: Presheaf) -> Equations:
        S, T, λ, m = self.S, self.T, self.swap, _any(given, X, g, self.S, self.S, self.T)
        left, right = λ(S.join(m)), T.map(S.join, λ(S.map(λ, m)))
        yield self._claim("λ ∘ μT = Tμ ∘ λS ∘ Sλ, for μ of S", X, g, left, right)

    @stating("outer-multiplication", types=1)
    def _join_of_t(self, given: Given, g: World, X: Presheaf) -> Equations:
        S, T, λ, m = self.S, self.T, self.swap, _any(given, X, g, self.S, self.T, self.T)
        left, right = λ(S.map(T.join, m)), T.join(T.map(λ, λ(m)))
        yield self._claim("λ ∘ Sμ = μS ∘ Tλ ∘ λT, for μ of T", X, g, left, right)

    @stating("naturality", types=2)
    def _naturality(self, given: Given, g: World, X: Presheaf, Y: Presheaf) -> Equations:
        S, T, λ, m = self.S, self.T, self.swap, _any(given, X, g, self.S, self.T)
        f = {x: given.pick(Y.at(g), f"f({show_value(x)})") for x in X.at(g)}.__getitem__
        left, right = λ(S.map(partial(T.map, f), m)), T.map(partial(S.map, f), λ(m))
        yield self._claim("λ ∘ STf = TSf ∘ λ", Y, g, left, right)

    def _claim(self, claim: str, X: Presheaf, g: World, left: object, right: object) -> Equation:
        return claim, self.computation(X, g, left), self.computation(X, g, right)

    def arbitrary(self, X: Presheaf, g: World, given: Given) -> Outcome:
        given.within("only computations with no effect were tried; check the `composite` instead")
        return self.unit(X, g, given.pick(X.at(g)))(())

    def _entries(self) -> Mapping[str, Entry]:
        """The operations are the composite's concern."""
        return {}


def _any(given: Given, X: Presheaf, g: World, *layers: Nesting) -> object:
    """Any element of these monads, one inside the other, over X(g)."""
    pool, doubts = _nested(tuple(X.at(g)), layers)
    for doubt in doubts:
        given.within(doubt)
    for M in layers:
        lawful = f"{M.monad} is a monad, and has no element that it does not list"
        given.assumes[f"{lawful}; that was not checked here, so run `memocat laws` on it"] = None
    return given.pick(pool, "m")


@lru_cache(maxsize=64)
def _nested(values: Values, layers: tuple[Nesting, ...]) -> tuple[Values, tuple[str, ...]]:
    """The elements, and what was left out."""
    if not layers:
        return values, ()
    inside, doubts = _nested(values, layers[1:])
    pool, left_out = some_elements(layers[0].monad, inside)
    pool.sort(key=lambda m: len(show_value(m)))  # So that a counterexample is short.
    return tuple(map(frozen, pool)), (*doubts, left_out) if left_out else doubts


def _after(lift: Callable[[Any], object], operate: Callable[..., object], *xs: object) -> object:
    return lift(operate(*xs))


def _same(x: object) -> object:
    return x
