"""Strong monads on presheaves over a category of worlds.

A monad is strong exactly if it is enriched: `bind` takes not a map X → TY but an element
of (TY)^X, a natural family k(g ↪ h, x). The strength and the rest are derived from that.
The laws are in `presheaf.laws.standard`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import TYPE_CHECKING, Any, NoReturn

from cat.drawable import Drawable
from cat.embedding import Embedding
from cat.errors import IllFormed
from cat.world import Node, World
from cat.worlds import Worlds
from presheaf.maps import Map
from presheaf.notation import show_value
from presheaf.presheaf import Presheaf

if TYPE_CHECKING:
    from presheaf.laws.given import Given


@dataclass(frozen=True, eq=False)
class Computation(Drawable):
    """An element of T(X)(g): a function from states at g to outcomes."""

    monad: Monad
    type: Presheaf
    world: World
    run: Callable[[Any], Any]

    def __call__(self, state: Any) -> Any:
        return self.run(state)

    def outcomes(self) -> list[tuple[Any, Any]]:
        """(state, outcome) at every state: symbolic ones, where there are infinitely many."""
        return [(state, self.run(state)) for state in self.monad.states(self.world)]

    @property
    def outcome(self) -> Any:
        """The outcome at the one symbolic state, for a monad that has just one."""
        if len(outcomes := self.outcomes()) != 1:
            raise IllFormed(f"{self.monad} has several states at {self.world}; see `outcomes()`")
        return outcomes[0][1]

    def latex(self) -> str:
        """The outcomes in ket notation, for math mode."""
        from presheaf.latex import of_outcome

        if len(outcomes := self.outcomes()) == 1:
            return of_outcome(outcomes[0][1])
        rows = (rf"({of_outcome(s)}) & \mapsto {of_outcome(y)}" for s, y in outcomes)
        return r"\begin{array}{ll} " + r" \\ ".join(rows) + r" \end{array}"

    def evaluated(self) -> Computation:
        """The same computation, with its `outcomes` worked out now and remembered."""
        m = replace(self, run=cache(self.run))
        m.outcomes()
        return m

    def equals(self, other: Computation) -> bool:
        """Whether the two agree at every state."""
        return self.world == other.world and all(other(s) == y for s, y in self.outcomes())

    def __str__(self) -> str:
        outcomes = self.outcomes()
        if len(outcomes) == 1:
            return show_value(outcomes[0][1])
        return "\n".join(f"from {show_value(s)}:  {show_value(y)}" for s, y in outcomes)


Arrow = Callable[[Embedding, Any], Computation]
"""An element of (TY)^X at g: from i: g ↪ h and x in X(h), an element of T(Y)(h)."""


class Monad(ABC):
    """Give `base`, `unit`, `bind` and `act`; and `arbitrary`, so that laws can be checked."""

    base: Worlds
    name = ""
    assumption = ""
    """Printed with every report, if the monad is a restriction of a better known one."""
    piecewise = False
    """True if unknowns stand in for definitions by cases. Then only numbers can refute."""

    @abstractmethod
    def unit(self, X: Presheaf, g: World, x: Any) -> Computation: ...

    @abstractmethod
    def bind(self, m: Computation, Y: Presheaf, k: Arrow) -> Computation: ...

    @abstractmethod
    def act(self, e: Embedding, m: Computation) -> Computation:
        """T(X)(e): move a computation to a larger world."""

    @abstractmethod
    def arbitrary(self, X: Presheaf, g: World, given: Given) -> Any:
        """Any outcome of an element of T(X)(g), built from the choices of `given`."""

    def arbitrary_state(self, g: World, given: Given) -> Any:
        """Any state at g. It must be hashable."""
        return ()

    def validate(self, X: Presheaf, g: World, outcome: Any) -> None:  # noqa: B027
        """Raise IllFormed if this is no outcome of an element of T(X)(g)."""

    def states(self, g: World) -> list[Any]:
        """All states at g, with unknowns for their weights."""
        from presheaf.laws.sources import Generic, every_run

        runs = every_run(lambda script: Generic(self, script), lambda u: self.arbitrary_state(g, u))
        return [state for _, state in runs]

    def map(self, α: Map, m: Computation) -> Computation:
        """T(α): TX → TY."""
        return self.bind(m, α.cod, lambda i, x: self.unit(α.cod, i.cod, α(i.cod, x)))

    def join(self, mm: Computation) -> Computation:
        """T(TX) → TX."""
        if not isinstance(mm.type, Computations):
            raise IllFormed(f"join needs a computation of computations, not one of {mm.type}")
        return self.bind(mm, mm.type.results, lambda i, m: m)

    def strength(self, X: Presheaf, x: Any, m: Computation) -> Computation:
        """X × TY → T(X × Y)."""
        XY = X * m.type
        return self.bind(m, XY, lambda i, y: self.unit(XY, i.cod, (X.act(i, x), y)))

    def pair(self, m: Computation, n: Computation) -> Computation:
        """TX × TY → T(X × Y), running m first."""
        return self.bind(m, m.type * n.type, lambda i, x: self.strength(m.type, x, self.act(i, n)))

    def chain(self, m: Computation, steps: Sequence[tuple[Presheaf, Arrow]]) -> Computation:
        """((m >>= k1) >>= k2) >>= …"""
        for Y, k in steps:
            m = self.bind(m, Y, k)
        return m

    def __call__(self, X: Presheaf) -> Computations:
        """The presheaf TX."""
        return Computations(self, X)

    def __str__(self) -> str:
        # A subclass does not inherit a name: a report must say what was checked.
        return str(vars(type(self)).get("name") or type(self).__name__)


@dataclass(frozen=True)
class Computations(Presheaf):
    """TX. Its elements are functions, so each counts as supported by its whole world."""

    monad: Monad
    results: Presheaf
    rigid = True

    def at(self, g: World) -> NoReturn:
        raise IllFormed(f"{self} has infinitely many elements")

    def act(self, e: Embedding, m: Computation) -> Computation:
        return self.monad.act(e, m)

    def contains(self, g: World, m: Any) -> bool:
        return isinstance(m, Computation) and (m.type, m.world) == (self.results, g)

    def support(self, h: World, m: Computation) -> Iterable[Node]:
        return h.nodes

    def pull(self, e: Embedding, m: Computation) -> Computation:
        inverse = Embedding.unchecked(e.cod, e.dom, tuple(map(e.preimage, e.cod.nodes)))
        return self.monad.act(inverse, m)

    def __str__(self) -> str:
        return f"T({self.results})"
