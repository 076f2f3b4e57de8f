"""The values that a law may ask for whatever its monad: options, weights and formal sums."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from enum import Enum
from itertools import product
from typing import Any, TypeVar

from cat.errors import IllFormed
from cat.watch import primitive
from cat.worlds.world import World
from presheaf.weights import Range, Symbolic, Weight, is_zero, unknown
from presheaf.weights.distribution import Dist
from presheaf.weights.polynomials import MARK, private_name
from presheaf.weights.semiring import Semiring, W, assumed
from presheaf.weights.sums import Sum

A = TypeVar("A")
H = TypeVar("H", bound=Hashable)
Likelihood = Callable[[H], Weight] | None

MAX_INTEGER = 3
INTEGERS = f"integer parameters are at most {MAX_INTEGER}; to try a larger one, write it in the law"
MAX_DEGREE = 4
SAMPLED = "some values can only be sampled; list them with `given.pick` to get a proof"


class Mass(Enum):
    """Which formal sums of outcomes a monad allows."""

    DIRAC = "one certain outcome"
    ONE = "weights that sum to 1"
    AT_MOST_ONE = "weights that sum to at most 1"
    ANY = "weights of any sum"

    @property
    def may_vanish(self) -> bool:
        """Whether the empty sum is allowed."""
        return self in (Mass.AT_MOST_ONE, Mass.ANY)


class NoCase(Exception):
    """A law asked for an element of an empty set, so it says nothing here."""


class Unproved(Exception):
    """A side condition of a rule fails. That does not refute the law."""


@dataclass(frozen=True)
class Note:
    """A value that a run used, to be shown. The name is worked out on demand."""

    name: Callable[[], str] = field(compare=False)
    value: object


class Choices(ABC):
    """One run's choices. `script` replays the picks of an earlier run."""

    _copies = 1
    seed = ""
    stands_in = False
    """Whether some unknown stood for a function or a semiring's element, and not for a number."""
    chance: Callable[[Hashable, Weight], Weight] | None = None
    """What a term adds to the mass of a sum. A monad sets this if that is not the term's weight."""

    def __init__(self, script: Sequence[int] = ()) -> None:
        self.script = script
        self.choose: Callable[[Sequence[object]], int] = lambda options: 0
        """How to pick, once the script has run out."""
        self.picks: list[tuple[int, Sequence[object]]] = []
        self.notes: list[Note] = []
        self.masses: set[Mass] = set()
        self.semirings: set[Semiring] = set()
        self.assumes: dict[str, None] = {}
        self.simplices: list[tuple[str, ...]] = []
        """The unknowns of each group are at least 0, and their sum is at most 1."""
        self.unbounded: set[str] = set()
        """These unknowns stand for any number from 0 up."""
        self.ranges: dict[str, Range] = {}
        """Of the law's own parameters, by the names of their unknowns."""
        self.has_records = self.has_weights = self.sampled = self.bounded = False
        self._in_state = self._in_outcome = self._copied = False
        self._names: set[str] = set()
        self._numbers: Counter[str] = Counter()

    @property
    def copies(self) -> int:
        """How many terms of one shape an arbitrary computation should offer."""
        self._copied = True
        return self._copies

    @copies.setter
    def copies(self, count: int) -> None:
        self._copies = count

    @property
    def formal(self) -> bool:
        """Whether a computation stands for all at once. If not, it must be an actual one."""
        return False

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

    def parameter(self, name: str, within: Range = Range.UNIT) -> Weight:
        """Any number in a range, for a law's parameter or a state."""
        if self._in_state or self._in_outcome:
            return self.coefficient(name)
        self.has_weights = True
        self.ranges[private_name(own := self._unused(name))] = within
        weight = self._weight(own, True) if within is Range.UNIT else self._unbounded(own, within)
        self.notes.append(Note(lambda: name, weight))
        return weight

    def coefficient(self, name: str) -> Weight:
        """Any number in [0, 1] that is a part of something arbitrary, and so no parameter."""
        self.has_records |= self._in_outcome
        self.has_weights = True
        weight = self._weight(self._unused(name), named=not self._in_state)
        self.notes.append(Note(lambda: name, weight))
        return weight

    def integer(self, name: str) -> int:
        """Any positive integer. Only the first few are tried, and the report says so."""
        self.assumes[INTEGERS] = None
        return self.pick(range(1, MAX_INTEGER + 1), name)

    def bias(self) -> Weight:
        """Any number in [0, 1], inside an outcome."""
        self.has_records = self.has_weights = True
        return self._weight(self._numbered("β"), named=False)

    def distribution(
        self, options: Iterable[H], name: str = "", *, positive: bool = False
    ) -> Dist[H]:
        """Any distribution on the options: named for a state, unnamed inside an outcome."""
        self.has_records |= self._in_outcome or not name
        self.has_weights = True
        if not (listed := list(options)):
            raise NoCase
        weights = self._simplex(name or "κ", len(listed), positive)
        return Dist(zip(listed, weights, strict=True))

    def mixture(
        self, options: Iterable[H], mass: Mass = Mass.ONE, likelihood: Likelihood[H] = None
    ) -> Dist[H]:
        """Any formal sum of the options, but for those whose likelihood is 0."""
        self.masses.add(mass)
        self.has_weights = True
        listed = [x for x in _distinct(options) if not (likelihood and is_zero(likelihood(x)))]
        if not (listed or mass.may_vanish):
            raise NoCase
        return self._mixture(listed, mass, likelihood) if listed else Dist()

    def sum(self, semiring: Semiring[W], options: Iterable[H], mass: Mass = Mass.ANY) -> Sum[H, W]:
        """Any formal sum of the options over a semiring, or any whose weights add up to one."""
        if mass not in (Mass.ANY, Mass.ONE):
            raise IllFormed(f"over a semiring, the mass is Mass.ANY or Mass.ONE, and not {mass}")
        self.masses.add(mass)
        self.semirings.add(semiring)
        self.assumes |= dict.fromkeys(assumed(semiring))
        self.has_weights = True
        if not ((listed := _distinct(options)) or mass.may_vanish):
            raise NoCase
        return self._sum(semiring, listed, mass) if listed else Sum(semiring)

    def function_of(self, x: Weight) -> Symbolic:
        """Any function of one weight, for a `formal` computation."""
        self.has_records = self.stands_in = True
        return unknown(self._numbered("φ") + MARK, x)

    def exponent(self) -> int:
        """Any small natural number, for an actual computation."""
        self.within(f"only polynomials of degree at most {MAX_DEGREE} in each unknown were tried")
        return self.pick(range(MAX_DEGREE + 1))

    def sample(self, draw: Callable[[Any], A]) -> A:
        """What `draw` makes from a `random.Random`. The verdict is then `tested` at best."""
        self.sampled = True
        raise Unproved(SAMPLED)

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

    def _unused(self, name: str) -> str:
        """Two unknowns must never share a name, or they would be one."""
        while name in self._names:
            name += "′"
        self._names.add(name)
        return name

    def _numbered(self, letter: str) -> str:
        self._numbers[letter] += 1
        return self._unused(f"{letter}{self._numbers[letter]}")

    @abstractmethod
    def _weight(self, name: str, named: bool) -> Weight:
        """`named` tells a law's own parameter from a part of a state or of a record."""

    def _unbounded(self, name: str, within: Range) -> Weight:
        raise IllFormed(f"{type(self).__name__} gives no numbers above 1")

    @abstractmethod
    def _simplex(self, letter: str, count: int, positive: bool) -> Sequence[Weight]: ...

    @abstractmethod
    def _mixture(self, options: list[H], mass: Mass, likelihood: Likelihood[H]) -> Dist[H]: ...

    def _sum(self, S: Semiring[W], options: list[H], mass: Mass) -> Sum[H, W]:
        raise IllFormed(f"{type(self).__name__} gives no sums over a semiring")


@primitive
def _distinct(options: Iterable[H]) -> list[H]:
    return list(dict.fromkeys(options))
