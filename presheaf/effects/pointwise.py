"""A monad M on sets, as a strong monad on presheaves: T(X)(g) = M(X(g)).

>>> from cat import BiGrph
>>> from presheaf import Lists
>>> T = Pointwise(Lists(), BiGrph)
>>> print(T.pair(T.choose(BiGrph.empty), T.choose(BiGrph.empty)))
[(true, true), (true, false), (false, true), (false, false)]
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping
from functools import lru_cache, partial

from cat.embedding import Embedding
from cat.errors import IllFormed
from cat.world import World
from cat.worlds import Worlds
from presheaf.computation import Arrow, Computation, E, F, Outcome, State
from presheaf.effects.listing import Tabulated, any_size, gives, listed, require_listing
from presheaf.effects.sets import SetMonad
from presheaf.effects.wrapper import Wrapper, as_operation
from presheaf.laws.given import Given
from presheaf.laws.law import Operation, declared, operations_of
from presheaf.monad import Monad
from presheaf.notation import show_value
from presheaf.presheaf import Presheaf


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
        self._bounded = gives(self.monad, "of_size")
        self._declare()

    def computation(self, X: Presheaf[E], g: World, element: object) -> Computation[E]:
        """An element of M(X(g)), as one of T(X)(g)."""
        return Computation(self, X, g, lambda state: self._outcome(X, g, element))

    def element(self, m: Computation) -> object:
        """The converse."""
        return m.run(()).element if self._tabulates else m.run(())

    def unit(self, X: Presheaf[E], g: World, x: E) -> Computation[E]:
        return Computation(self, X, g, lambda state: self._outcome(X, g, self.monad.pure(x)))

    def bind(self, m: Computation[E], Y: Presheaf[F], k: Arrow[E, F]) -> Computation[F]:
        here: Callable[..., Computation[F]] = partial(k, self.base.identity(m.world))
        return self._bound(m, Y, m.world, lambda x: self.element(here(x)))

    def act(self, e: Embedding, m: Computation[E]) -> Computation[E]:
        X: Presheaf = m.type
        return self._bound(m, X, e.cod, lambda x: self.monad.pure(X.act(e, x)))

    def _bound(
        self, m: Computation, Y: Presheaf[F], h: World, f: Callable[[Hashable], object]
    ) -> Computation[F]:
        return Computation(
            self, Y, h, lambda state: self._outcome(Y, h, self.monad.bind(self.element(m), f))
        )

    def _outcome(self, X: Presheaf, g: World, element: object) -> Outcome:
        return Tabulated(self.monad, X, g, element) if self._tabulates else element

    def _operate(self, g: World, *arguments: object, signature: Operation) -> Computation:
        X, name = signature.result, signature.name
        assert X is not None

        def checked(x: Hashable) -> object:
            if not X.contains(g, x):
                raise IllFormed(f"`{name}` gives {show_value(x)}, which is no value of type {X}")
            return self.monad.pure(x)

        def run(state: object) -> Outcome:
            element = getattr(self.monad, name)(*arguments)
            self.monad.bind(element, checked)
            return self._outcome(X, g, element)

        return Computation(self, X, g, run)

    def _members(self) -> Iterator[Mapping[str, object]]:
        classes, operations = type(self.monad).__mro__[::-1], operations_of(self.monad)
        if len(declared(classes)) > len(operations):
            raise IllFormed(f"{self.monad} is on sets, so state its equations as `theory` text")
        for name, signature in operations.items():
            if signature.result is None:
                raise IllFormed(f"`{name}` needs its type: write @operation(…, result=BOOL), say")
            if hasattr(self, name):
                raise IllFormed(f"an operation cannot be called `{name}`, which the monad needs")
        yield {
            name: as_operation(signature, partial(Pointwise._operate, signature=signature))
            for name, signature in operations.items()
        }
        yield from ({"theory": vars(cls)["theory"]} for cls in classes if "theory" in vars(cls))

    def arbitrary(self, X: Presheaf, g: World, given: Given) -> Outcome:
        size = any_size(self.monad, given) if self._bounded else None
        return given.pick(_outcomes(self, X, g, size))

    def arbitrary_state(self, g: World, given: Given) -> State:
        if self._tabulates:
            given.assumes[f"`{type(self.monad).__name__}.tabulate` tells all elements apart"] = None
        return ()

    def _listings(self) -> Mapping[str, Callable[..., object]]:
        every = {} if self._bounded else {"computation": self.monad.elements}
        return {**super()._listings(), **every}

    def _remedy(self, X: Presheaf, g: World, part: object) -> str:
        return f"extend `{type(self.monad).__name__}.elements`, or list by size with `of_size`"


@lru_cache(maxsize=256)
def _outcomes(T: Pointwise, X: Presheaf, g: World, size: int | None) -> list[Outcome]:
    return [T._outcome(X, g, element) for element in listed(T.monad, tuple(X.at(g)), size)]


AnyMonad = Monad | SetMonad | type[Monad] | type[SetMonad]


def on_presheaves(monad: AnyMonad) -> Monad:
    """A monad, or a monad on sets taken pointwise, or the class of either."""
    T = monad() if isinstance(monad, type) and issubclass(monad, Monad | SetMonad) else monad
    if isinstance(T, SetMonad):
        return Pointwise(T)
    if not (isinstance(T, Monad) and isinstance(getattr(T, "base", None), Worlds)):
        raise IllFormed(f"expected a monad with a `base`, or a monad on sets, not {monad!r}")
    return T
