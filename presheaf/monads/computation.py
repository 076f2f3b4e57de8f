"""Computations: the elements of T(X)(g)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Generic, Protocol, TypeAlias

from typing_extensions import TypeVar

from cat.budget import spend
from cat.errors import IllFormed, LimitExceeded
from cat.pictures.drawable import Drawable
from cat.worlds import Worlds
from cat.worlds.embedding import Embedding
from cat.worlds.world import World
from presheaf.presheaf import Presheaf
from presheaf.weights.latex import of_outcome
from presheaf.weights.notation import show_value

State: TypeAlias = Any
"""What a computation reads. Each monad chooses its own type, which must be hashable."""
Outcome: TypeAlias = Any
"""What a computation gives at a state. Each monad chooses its own type, which must have `==`."""

E = TypeVar("E", default=Any)
F = TypeVar("F", default=Any)


@dataclass(frozen=True, eq=False)
class Computation(Drawable, Generic[E]):
    """An element of T(X)(g), where X has elements of type E: a function from states to outcomes."""

    monad: Effect
    type: Presheaf[E]
    world: World
    run: Callable[[State], Outcome]

    def __call__(self, state: State) -> Outcome:
        spend(1)
        return self.run(state)

    def outcomes(self) -> list[tuple[State, Outcome]]:
        """(state, outcome) at every state: symbolic ones, where there are infinitely many."""
        return [(state, self.run(state)) for state in self.monad.states(self.world)]

    @property
    def outcome(self) -> Outcome:
        """The outcome at the one symbolic state, for a monad that has just one."""
        if len(outcomes := self.outcomes()) != 1:
            raise IllFormed(f"{self.monad} has several states at {self.world}; see `outcomes()`")
        return outcomes[0][1]

    def latex(self) -> str:
        """The outcomes in ket notation, for math mode."""
        if len(outcomes := self.outcomes()) == 1:
            return of_outcome(outcomes[0][1])
        rows = (rf"({of_outcome(s)}) & \mapsto {of_outcome(y)}" for s, y in outcomes)
        return r"\begin{array}{ll} " + r" \\ ".join(rows) + r" \end{array}"

    def evaluated(self) -> Computation[E]:
        """The same computation, with its `outcomes` worked out now and remembered."""
        m = replace(self, run=cache(self.run))
        m.outcomes()
        return m

    def equals(self, other: Computation[E]) -> bool:
        """Whether the two agree at every state."""
        return self.world == other.world and all(other(s) == y for s, y in self.outcomes())

    def __str__(self) -> str:
        outcomes = self.outcomes()
        if len(outcomes) == 1:
            return show_value(outcomes[0][1])
        return "\n".join(f"from {show_value(s)}:  {show_value(y)}" for s, y in outcomes)


def running(m: Computation[E], run: Callable[[State], Outcome]) -> Computation[E]:
    """`replace(m, run=run)`, without its walk over the fields."""
    return (
        Computation(m.monad, m.type, m.world, run)
        if type(m) is Computation
        else replace(m, run=run)
    )


Arrow: TypeAlias = Callable[[Embedding, E], Computation[F]]
"""An element of (TY)^X at g: from i: g ↪ h and x in X(h), an element of T(Y)(h)."""


class Effect(Protocol):
    """A `Monad`, as its computations see it."""

    store: Any
    semiring: Any
    mass: Any
    parameter_scales: Any

    @property
    def base(self) -> Worlds: ...

    def unit(self, X: Presheaf[E], g: World, x: E, /) -> Computation[E]: ...

    def bind(self, m: Computation[E], Y: Presheaf[F], k: Arrow[E, F], /) -> Computation[F]: ...

    def act(self, e: Embedding, m: Computation[E], /) -> Computation[E]: ...

    def states(self, g: World, /) -> list[State]: ...

    def validate(self, X: Presheaf, g: World, outcome: Outcome, /) -> None: ...


def constantly(outcome: Outcome) -> Callable[[State], Outcome]:
    """The run that gives one outcome from every state."""
    return lambda state: outcome


class Undecided(LimitExceeded):
    """A run of a law that meets this neither proves nor refutes it. The message says why."""
