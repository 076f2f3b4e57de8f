"""A monad M on sets, as a strong monad on presheaves: T(X)(g) = M(X(g)).

Each function here becomes a method of the `Pointwise` monad T, whose monad on sets is `T.monad`.

>>> from cat import BiGrph
>>> from presheaf import Lists
>>> T = Pointwise(Lists(), BiGrph)
>>> print(T.pair(T.choose(BiGrph.empty), T.choose(BiGrph.empty)))
[(true, true), (true, false), (false, true), (false, false)]
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from functools import lru_cache, partial
from itertools import islice, zip_longest
from types import MethodType
from typing import Any, cast

from cat.errors import IllFormed, overlooking
from cat.inspection import call_signature
from cat.worlds import Worlds
from cat.worlds.world import Embedding, World
from presheaf.constructions import BOOL
from presheaf.monads.computation import Arrow, Computation, E, F, Outcome, State
from presheaf.monads.given import Given
from presheaf.monads.law import Law
from presheaf.monads.monad import Monad
from presheaf.monads.operations import Body, Entry, Operation, table_of
from presheaf.monads.sets import (
    SetMonad,
    Tabulated,
    any_size,
    gives,
    listed,
    require_listing,
    why_by_size,
)
from presheaf.monads.unshared import hash_of, unshared
from presheaf.monads.wrapper import Wrapper
from presheaf.presheaf import Map, Presheaf
from presheaf.weights.notation import show_value

Reader = Callable[[Computation], Any]
"""It gives the element of M that a computation is."""


class Pointwise(Wrapper):
    """There is one state, `()`, and an outcome is an element of M."""

    def __init__(self, monad: SetMonad | type[SetMonad], base: Worlds | None = None) -> None:
        self.monad = monad() if isinstance(monad, type) else monad
        if not isinstance(self.monad, SetMonad):
            raise IllFormed(f"expected a presheaf.SetMonad, not {monad!r}")
        require_listing(self.monad)
        self.base = self.monad.base if base is None else base
        self.name = str(self.monad) if type(self) is Pointwise else ""
        self._tabulates = gives(self.monad, "tabulate")
        self._declare()

    def computation(self, X: Presheaf[E], g: World, element: object) -> Computation[E]:
        """An element of M(X(g)), as one of T(X)(g)."""
        return Computation(self, X, g, lambda state: self._outcome(X, g, element))

    def element(self, m: Computation) -> object:
        """The converse. It is a copy, which may be changed."""
        return unshared(m.run(()).element if self._tabulates else m.run(()))

    def unit(self, X: Presheaf[E], g: World, x: E) -> Computation[E]:
        return Computation(self, X, g, lambda state: self._outcome(X, g, self.monad.pure(x)))

    def bind(self, m: Computation[E], Y: Presheaf[F], k: Arrow[E, F]) -> Computation[F]:
        here, bind = self.base.identity(m.world), self.monad.bind
        return self._made(Y, m.world, lambda of: bind(of(m), lambda x: of(k(here, cast(E, x)))))

    def act(self, e: Embedding, m: Computation[E]) -> Computation[E]:
        X: Presheaf = m.type
        M = self.monad
        return self._made(X, e.cod, lambda of: M.bind(of(m), lambda x: M.pure(X.act(e, x))))

    def _made(self, X: Presheaf[E], g: World, make: Callable[[Reader], object]) -> Computation[E]:
        """The element that M's code makes from those of other computations.

        One that can be hashed is lent and not copied, so it must come back as it was.
        """

        def run(state: State) -> Outcome:
            lent: list[tuple[object, int | None]] = []

            def of(m: Computation) -> object:
                element = self.element(m)
                if type(element) not in (list, frozenset):
                    lent.append((element, hash_of(element)))
                return element

            made = make(of)
            if any(before is not None and hash_of(x) != before for x, before in lent):
                raise IllFormed(f"{self.monad} changes an element in place; build a new one")
            return self._outcome(X, g, made)

        return Computation(self, X, g, run)

    def _outcome(self, X: Presheaf, g: World, element: object) -> Outcome:
        return Tabulated(self.monad, X, g, element) if self._tabulates else element

    def _operate(self, g: World, *given: object, signature: Operation) -> Computation:
        (op, arguments), here = signature.called_with(*given), self.base.identity(g)
        X = cast(Presheaf, op.result)

        def checked(x: Hashable) -> object:
            if not X.contains(g, x):
                raise IllFormed(f"`{op.name}` gives {show_value(x)}, which is no value of type {X}")
            return self.monad.pure(x)

        def on_sets(of: Reader, A: Presheaf | None, x: Any) -> object:
            if not isinstance(A, Body):
                return x
            return of(x) if A.of is None else lambda y: of(x(here, y))

        def make(of: Reader) -> object:
            xs = (on_sets(of, A, x) for A, x in zip_longest(op.arguments, arguments))
            element = self.monad._operations()[op.name][1](*xs)
            self.monad.bind(unshared(element), checked)
            return element

        return self._made(X, g, make)

    def _declare(self) -> None:
        vars(self).update({x: MethodType(f, self) for x, f in overrides(self.monad).items()})
        super()._declare()

    def _entries(self) -> Mapping[str, Entry]:
        operations = {name: op for name, (op, _) in self.monad._operations().items()}
        if any(isinstance(entry, Law) for entry in table_of(self.monad).values()):
            raise IllFormed(f"{self.monad} is on sets, so state its equations as `theory` text")
        entries = {}
        for name, op in operations.items():
            if op.result is None:
                raise IllFormed(f"`{name}` needs its type: write @operation(…, result=BOOL), say")
            if any(body.arbitrary for body in op.bodies):
                raise IllFormed(f"`{name}` is on sets, so its bodies cannot have an `arbitrary`")
            operate = partial(Pointwise._operate, signature=op)
            while self._is_taken(op.method) or op.method == "theory" or op.attribute in operations:
                op = replace(op, attribute=f"{op.method}_")
            entries[op.method] = replace(op, function=operate)
        return entries

    def arbitrary(self, X: Presheaf, g: World, given: Given) -> Outcome:
        if given.formal and gives(self.monad, "_generic"):
            generic = self.monad._generic(tuple(X.at(g)), f"t{len(given.met)}")
            if generic is not None:
                return generic
        if why := _why_by_size(self, X, g):
            given.within(why)
        size = None if why is None else any_size(self.monad, given)
        return given.pick(_outcomes(self, X, g, size))

    @property
    def _offers_all(self) -> bool:
        return gives(self.monad, "_generic") and type(self).arbitrary is Pointwise.arbitrary

    def arbitrary_state(self, g: World, given: Given) -> State:
        require_comparable(self)
        if self._tabulates:
            apart = (
                f"`{type(self.monad).__name__}.tabulate` tells all elements apart; that was not "
                "checked, so make sure that two elements with one table behave alike"
            )
            given.assumes[apart] = None
        return ()

    def _listings(self) -> Mapping[str, Callable[..., object]]:
        if self._offers_all or not gives(self.monad, "elements"):
            return super()._listings()
        return {**super()._listings(), "computation": self.monad.elements}

    def _remedy(self, X: Presheaf, g: World, part: object) -> str:
        return f"extend `{type(self.monad).__name__}.elements`, or list by size with `of_size`"


@lru_cache(maxsize=256)
def _outcomes(T: Pointwise, X: Presheaf, g: World, size: int | None) -> list[Outcome]:
    return [T._outcome(X, g, element) for element in listed(T.monad, tuple(X.at(g)), size)]


@lru_cache(maxsize=256)
def _why_by_size(T: Pointwise, X: Presheaf, g: World) -> str | None:
    return why_by_size(T.monad, tuple(X.at(g)))


def require_comparable(T: Pointwise) -> None:
    if _is_incomparable(T):
        raise IllFormed(
            f"an element of {T.monad} differs from itself when it is made again; if elements are "
            "functions, or have no `==`, give `tabulate(m, values)`, which turns one into data"
        )


@lru_cache(maxsize=256)
def _is_incomparable(T: Pointwise) -> bool:
    """Whether `pure` or `bind`, run twice on some small element, gives two that are not `==`."""
    M, g = T.monad, T.base.empty

    def differs(make: Callable[[], object]) -> bool:
        return bool(T._outcome(BOOL, g, make()) != T._outcome(BOOL, g, make()))

    def negated(m: object) -> object:
        return M.bind(unshared(m), lambda b: M.pure(not b))

    with overlooking():  # A law will meet the same fault, and say where.
        if differs(lambda: M.pure(True)):
            return True
        sizes = range(M.size + 1) if gives(M, "of_size") else [None]
        small = (m for n in sizes for m in listed(M, BOOL.elements, n))
        return any(differs(partial(negated, m)) for m in islice(small, 100))
    return False


AnyMonad = Monad | SetMonad | type[Monad] | type[SetMonad]


def on_presheaves(monad: AnyMonad) -> Monad:
    """A monad, or a monad on sets taken pointwise, or the class of either."""
    T = monad() if isinstance(monad, type) and issubclass(monad, Monad | SetMonad) else monad
    if isinstance(T, SetMonad):
        return Pointwise(T)
    if not (isinstance(T, Monad) and isinstance(getattr(T, "base", None), Worlds)):
        raise IllFormed(f"expected a monad with a `base`, or a monad on sets, not {monad!r}")
    return T


_FUNCTIONS = ("f", "g", "h", "k", "fn", "fun", "func", "function")
"""If the second parameter of `map` has such a name, it is `map(m, f)`."""


def _map(T: Any, α: Map, m: Computation) -> object:
    own, f = T.monad.map, partial(α, m.world)
    if any(name in _FUNCTIONS for name in list(call_signature(own).parameters)[1:2]):
        return T._made(α.cod, m.world, lambda of: own(of(m), f))
    return T._made(α.cod, m.world, lambda of: own(f, of(m)))


def _join(T: Any, mm: Computation) -> object:
    M, X = T.monad, Monad.join(T, mm).type
    return T._made(X, mm.world, lambda of: M.join(M.bind(of(mm), lambda m: M.pure(of(m)))))


def _pair(T: Any, m: Computation, n: Computation) -> object:
    return T._made(m.type * n.type, m.world, lambda of: T.monad.pair(of(m), of(n)))


def _strength(T: Any, X: Presheaf, x: object, m: Computation) -> object:
    return T._made(X * m.type, m.world, lambda of: T.monad.strength(x, of(m)))


def overrides(M: SetMonad) -> dict[str, Callable[..., object]]:
    """By name. An operation is none, and nor is a method that takes other arguments."""
    methods: list[tuple[str, int, Callable[..., object]]]
    methods = [("map", 2, _map), ("join", 1, _join), ("pair", 2, _pair), ("strength", 2, _strength)]
    return {
        name: method
        for name, arity, method in methods
        if name not in M._operations() and takes(getattr(M, name, None), arity)
    }


def takes(function: object, arity: int) -> bool:
    try:
        return callable(function) and call_signature(function).bind(*range(arity)) is not None
    except (TypeError, ValueError):
        return False
