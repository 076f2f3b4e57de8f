"""The "for all" of a law. A law asks a `Given` for its computations, arrows and biases.

Each request yields a new, independent value. What that value is depends on the source
(`presheaf.laws.sources`): an unknown, one choice of all in turn, or a sample.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import product
from random import Random
from typing import Protocol, TypeVar

from cat.embedding import Embedding
from cat.errors import IllFormed
from cat.world import World
from presheaf.computation import Arrow, Computation, E, Effect, F, Outcome, State
from presheaf.distribution import Dist
from presheaf.laws.mass import Mass, NoCase
from presheaf.laws.symmetry import fixed
from presheaf.notation import is_blank, show_orbit, show_value
from presheaf.orbit import least_labelling, symmetries
from presheaf.presheaf import Presheaf
from presheaf.semiring import Semiring, Sum
from presheaf.semiring.semiring import W
from presheaf.weight import Symbolic, Weight, is_zero, unknown
from presheaf.weight.spelling import MARK

A = TypeVar("A")
H = TypeVar("H", bound=Hashable)

MAX_INTEGER = 3
MAX_DEGREE = 4

__all__ = ["A", "Given", "H", "Mass", "NoCase", "Note", "Subject"]


@dataclass(frozen=True)
class Note:
    """A value that a run used, for its counterexample. The name is worked out on demand."""

    name: Callable[[], str]
    value: object


class Subject(Effect, Protocol):
    """A `Monad`, as a `Given` sees it."""

    def arbitrary_at(self, X: Presheaf, g: World, state: State, given: Given, /) -> Outcome: ...

    def arbitrary_state(self, g: World, given: Given, /) -> State: ...


class Given(ABC):
    """One run's choices. `script` replays the picks of an earlier run."""

    copies = 1
    """How many terms of one shape an arbitrary computation should offer."""
    seed = ""
    stands_in = False
    """Whether some unknown stood for a function or a semiring's element, and not for a number."""
    chance: Callable[[Hashable, Weight], Weight] | None = None
    """What a term adds to the mass of a sum. A monad sets this if that is not the term's weight."""

    def __init__(self, monad: Subject, script: Sequence[int] = ()) -> None:
        self.monad = monad
        self.script = script
        self.choose: Callable[[Sequence[object]], int] = lambda options: 0
        """How to pick, once the script has run out."""
        self.picks: list[tuple[int, Sequence[object]]] = []
        self.notes: list[Note] = []
        self.masses: set[Mass] = set()
        self.semirings: set[Semiring] = set()
        self.met: list[tuple[Presheaf, World, State]] = []
        """Where an arbitrary computation was run."""
        self.assumes: dict[str, None] = {}
        self.has_records = self.has_weights = self.sampled = self.bounded = self._in_state = False
        self._states: dict[World, State] = {}
        self._names: set[str] = set()
        self._numbers = Counter[str]()

    def pick(self, options: Iterable[A], name: str = "") -> A:
        """Each of finitely many options, in turn. A named pick shows in a counterexample."""
        if not (listed := list(options)):
            raise NoCase
        replayed = len(self.picks) < len(self.script)
        index = self.script[len(self.picks)] % len(listed) if replayed else self.choose(listed)
        self.picks.append((index, listed))
        if name:
            self.notes.append(Note(lambda: name, listed[index]))
        return listed[index]

    def parameter(self, name: str) -> Weight:
        """Any number in [0, 1], for a law's parameter or a state."""
        unused = name
        while unused in self._names:
            unused += "′"
        self._names.add(unused)
        self.has_weights = True
        weight = self._weight(unused, named=not self._in_state)
        self.notes.append(Note(lambda: name, weight))
        return weight

    def integer(self, name: str) -> int:
        """Any positive integer. Only the first few are tried, and the report says so."""
        self.assumes[f"integer parameters are at most {MAX_INTEGER}"] = None
        return self.pick(range(1, MAX_INTEGER + 1), name)

    def bias(self) -> Weight:
        """Any number in [0, 1], inside an outcome."""
        self.has_records = self.has_weights = True
        return self._weight(self._numbered("β"), named=False)

    def distribution(
        self, options: Iterable[H], name: str = "", *, positive: bool = False
    ) -> Dist[H]:
        """Any distribution on the options: named for a state, unnamed inside an outcome."""
        self.has_records |= not name
        self.has_weights = True
        listed = list(options)
        weights = self._simplex(name or "κ", len(listed), positive)
        return Dist(zip(listed, weights, strict=True))

    def mixture(
        self,
        options: Iterable[H],
        mass: Mass = Mass.ONE,
        likelihood: Callable[[H], Weight] | None = None,
    ) -> Dist[H]:
        """Any formal sum of the options, but for those whose likelihood is 0."""
        self.masses.add(mass)
        self.has_weights = True
        listed = [x for x in dict.fromkeys(options) if not (likelihood and is_zero(likelihood(x)))]
        if not (listed or mass.may_vanish):
            raise NoCase
        return self._mixture(listed, mass, likelihood) if listed else Dist()

    def sum(self, semiring: Semiring[W], options: Iterable[H], mass: Mass = Mass.ANY) -> Sum[H, W]:
        """Any formal sum of the options over a semiring, or any whose weights add up to one."""
        if mass not in (Mass.ANY, Mass.ONE):
            raise IllFormed(f"over a semiring, the mass is Mass.ANY or Mass.ONE, and not {mass}")
        self.masses.add(mass)
        self.semirings.add(semiring)
        self.has_weights = True
        if not ((listed := list(dict.fromkeys(options))) or mass.may_vanish):
            raise NoCase
        return self._sum(semiring, listed, mass) if listed else Sum(semiring)

    @property
    def formal(self) -> bool:
        """Whether a computation stands for all at once. If not, it must be an actual one."""
        return False

    def function_of(self, x: Weight) -> Symbolic:
        """Any function of one weight, for a `formal` computation."""
        self.has_records = self.stands_in = True
        return unknown(self._numbered("φ") + MARK, x)

    def exponent(self) -> int:
        """Any small natural number, for an actual computation."""
        self.within(f"polynomials have degree at most {MAX_DEGREE} in each unknown")
        return self.pick(range(MAX_DEGREE + 1))

    def sample(self, draw: Callable[[Random], A]) -> A:
        """A value from a set that cannot be exhausted. The verdict is then `tested` at best."""
        self.sampled = True
        return draw(self._random)

    def within(self, sentence: str) -> None:
        """Say that only some values are offered, as in "lists have at most 3 elements".

        Those are still exhausted. The verdict is `tested` at best, with the sentence under it.
        """
        self.assumes[sentence] = None
        self.bounded = True

    def cells(self, values: Sequence[A], count: int) -> Iterable[tuple[A, ...]]:
        """All tuples of so many values."""
        return product(values, repeat=count)

    def extensions(self, g: World, sort: str) -> Iterable[World]:
        """All ways to add one node."""
        return g.extensions(sort)

    def state(self, g: World) -> State:
        """Any state at g: the one at which the law's sides are compared there."""
        if g not in self._states:
            self._in_state = True
            self._states[g] = self.monad.arbitrary_state(g, self)
            self._in_state = False
        return self._states[g]

    def function(self, name: Callable[..., str], make: Callable[..., A]) -> Callable[..., A]:
        """Any function: its value is chosen by `make` when an argument is first met."""

        def chosen(*arguments: Hashable) -> A:
            value = make(*arguments)
            self.notes.append(Note(lambda: name(*arguments), value))
            return value

        return _remembered(chosen)

    def computation(self, X: Presheaf[E], g: World, name: str = "m") -> Computation[E]:
        """Any element of T(X)(g)."""
        return self._computation(X, g, lambda: name)

    def arrow(self, X: Presheaf[E], Y: Presheaf[F], g: World, name: str = "k") -> Arrow[E, F]:
        """Any natural map よ(g) × X → TY: by Yoneda, one computation for each orbit."""

        @cache
        def at_orbit(k: World, x: E) -> Computation[F]:
            m = self._computation(Y, k, lambda: f"{name}({show_orbit(g, k, x)})")
            return m if X.rigid else fixed(m, symmetries(X, g, k, x), self.masses)

        @cache
        def moved(e: Embedding, x: E) -> Computation[F]:
            if e.dom is e.cod and e.image == e.cod.nodes:
                return at_orbit(e.dom, x)
            m = self.monad.act(e, at_orbit(e.dom, x))
            return replace(m, run=_remembered(m.run))

        def arrow(i: Embedding, x: E) -> Computation[F]:
            return moved(*least_labelling(X, i, x))

        return arrow

    def _computation(self, X: Presheaf[E], g: World, name: Callable[[], str]) -> Computation[E]:
        def make(state: State) -> Outcome:
            self.met.append((X, g, state))
            return self.monad.arbitrary_at(X, g, state, self)

        run = self.function(lambda s: name() + f" from {show_value(s)}" * (not is_blank(s)), make)
        return Computation(self.monad, X, g, run)

    def _numbered(self, letter: str) -> str:
        while True:
            self._numbers[letter] += 1
            if (name := f"{letter}{self._numbers[letter]}") not in self._names:
                self._names.add(name)
                return name

    @cached_property
    def _random(self) -> Random:
        return Random(self.seed)

    @abstractmethod
    def _weight(self, name: str, named: bool) -> Weight:
        """`named` tells a law's own parameter from a part of a state or of a record."""

    @abstractmethod
    def _simplex(self, letter: str, count: int, positive: bool) -> Sequence[Weight]: ...

    @abstractmethod
    def _mixture(
        self, options: list[H], mass: Mass, likelihood: Callable[[H], Weight] | None
    ) -> Dist[H]: ...

    def _sum(self, S: Semiring[W], options: list[H], mass: Mass) -> Sum[H, W]:
        raise IllFormed(f"{type(self).__name__} gives no sums over a semiring")


def _remembered(f: Callable[..., A]) -> Callable[..., A]:
    cached = cache(f)
    return lambda *arguments: _unshared(cached(*arguments))


def _unshared(value: A) -> A:
    """A copy of a mutable value, so that code which changes it cannot change both sides."""
    try:
        hash(() if isinstance(value, Dist | Sum) else value)
    except TypeError:
        return deepcopy(value)
    return value
