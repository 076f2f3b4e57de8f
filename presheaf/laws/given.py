"""The "for all" of a law. A law asks a `Given` for its computations, arrows and biases.

Each request yields a new, independent value. What that value is depends on the source
(`presheaf.laws.sources`): an unknown, one choice of all in turn, or a sample.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cache
from itertools import product
from random import Random
from typing import Any, TypeVar

from cat.embedding import Embedding
from cat.world import World
from presheaf.distribution import Dist
from presheaf.monad import Arrow, Computation, Monad
from presheaf.notation import show_orbit, show_value
from presheaf.orbit import orbit_of
from presheaf.presheaf import Presheaf
from presheaf.weight import Weight

A = TypeVar("A")
H = TypeVar("H", bound=Hashable)

MAX_INTEGER = 3


class Mass(Enum):
    """Which formal sums of outcomes a monad allows."""

    DIRAC = "one certain outcome"
    ONE = "weights that sum to 1"
    AT_MOST_ONE = "weights that sum to at most 1"


class NoCase(Exception):
    """A law asked for an element of an empty set, so it says nothing here."""


@dataclass(frozen=True)
class Note:
    """A value that a run used, for its counterexample. The name is worked out on demand."""

    name: Callable[[], str]
    value: Any


class Given(ABC):
    """One run's choices. `script` replays the picks of an earlier run."""

    copies = 1
    """How many terms of one shape an arbitrary computation should offer."""

    def __init__(self, monad: Monad, script: Sequence[int] = ()) -> None:
        self.monad = monad
        self.script = script
        self.picks: list[tuple[int, int]] = []
        self.notes: list[Note] = []
        self.masses: set[Mass] = set()
        self.has_records = False
        self.sampled = False
        self.assumes: dict[str, None] = {}
        self._names = Counter[str]()
        self._random = Random(0)

    def pick(self, options: Iterable[A], name: str = "") -> A:
        """Each of finitely many options, in turn. A named pick shows in a counterexample."""
        listed = list(options)
        if not listed:
            raise NoCase
        index = self._index(len(listed))
        self.picks.append((index, len(listed)))
        if name:
            self.notes.append(Note(lambda: name, listed[index]))
        return listed[index]

    def parameter(self, name: str) -> Weight:
        """Any number in [0, 1], for a law's parameter or a state."""
        self._names[name] += 1
        weight = self._weight(name + "′" * (self._names[name] - 1))
        self.notes.append(Note(lambda: name, weight))
        return weight

    def integer(self, name: str) -> int:
        """Any positive integer. Only the first few are tried, and the report says so."""
        self.assumes[f"integer parameters are at most {MAX_INTEGER}"] = None
        return self.pick(range(1, MAX_INTEGER + 1), name)

    def bias(self) -> Weight:
        """Any number in [0, 1], inside an outcome."""
        self.has_records = True
        return self._weight(self._numbered("β"))

    def distribution(
        self, options: Iterable[H], name: str = "", *, positive: bool = False
    ) -> Dist[H]:
        """Any distribution on the options: named for a state, unnamed inside an outcome."""
        self.has_records |= not name
        listed = list(options)
        weights = self._simplex(name or "κ", len(listed), positive)
        return Dist(zip(listed, weights, strict=True))

    def mixture(self, options: Iterable[H], mass: Mass = Mass.ONE) -> Dist[H]:
        """Any formal sum of the options. `bind` must be linear in its weights."""
        self.masses.add(mass)
        listed = list(options)
        if not listed and mass is not Mass.AT_MOST_ONE:
            raise NoCase
        return self._mixture(listed, mass) if listed else Dist()

    def sample(self, draw: Callable[[Random], A]) -> A:
        """A value from a set that cannot be exhausted. The verdict is then `tested` at best."""
        self.sampled = True
        return draw(self._random)

    def cells(self, values: Sequence[A], count: int) -> Iterable[tuple[A, ...]]:
        """All tuples of so many values."""
        return product(values, repeat=count)

    def extensions(self, g: World, sort: str) -> Iterable[World]:
        """All ways to add one node."""
        return g.extensions(sort)

    def function(self, name: Callable[..., str], make: Callable[..., A]) -> Callable[..., A]:
        """Any function: its value is chosen by `make` when an argument is first met."""

        @cache
        def chosen(*arguments: Hashable) -> A:
            value = make(*arguments)
            self.notes.append(Note(lambda: name(*arguments), value))
            return value

        return chosen

    def computation(self, X: Presheaf, g: World, name: str = "m") -> Computation:
        """Any element of T(X)(g)."""
        return self._computation(X, g, lambda: name)

    def arrow(self, X: Presheaf, Y: Presheaf, g: World, name: str = "k") -> Arrow:
        """Any natural map よ(g) × X → TY: by Yoneda, one computation for each orbit."""

        @cache
        def at_orbit(k: World, x: Any) -> Computation:
            return self._computation(Y, k, lambda: f"{name}({show_orbit(g, k, x)})")

        def arrow(i: Embedding, x: Any) -> Computation:
            e, least = orbit_of(X, i, x)
            return self.monad.act(e, at_orbit(e.dom, least))

        return arrow

    def _computation(self, X: Presheaf, g: World, name: Callable[[], str]) -> Computation:
        run = self.function(
            lambda state: f"{name()} from {show_value(state)}" if state else name(),
            lambda state: self.monad.arbitrary(X, g, self),
        )
        return Computation(self.monad, X, g, run)

    def _numbered(self, letter: str) -> str:
        self._names[letter] += 1
        return f"{letter}{self._names[letter]}"

    def _index(self, count: int) -> int:
        position = len(self.picks)
        return self.script[position] if position < len(self.script) else 0

    @abstractmethod
    def _weight(self, name: str) -> Weight: ...

    @abstractmethod
    def _simplex(self, letter: str, count: int, positive: bool) -> Sequence[Weight]: ...

    @abstractmethod
    def _mixture(self, options: list[H], mass: Mass) -> Dist[H]: ...
