"""The values that a law may ask for whatever its monad: options, weights and formal sums.

A `Source` says how weights and sums are drawn. The kernel's sources are here. They draw unknowns,
so that finitely many runs stand for all the values that a law can be given.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from enum import Enum, StrEnum
from functools import cached_property
from itertools import product
from random import Random
from typing import Any, NamedTuple, TypeVar

from cat.errors import IllFormed
from cat.watch import primitive
from cat.worlds import Worlds
from cat.worlds.opaque import is_opaque, opaque
from cat.worlds.world import World
from presheaf.weights import ONE, Range, Symbolic, Weight, is_zero, private_unknown, total, unknown
from presheaf.weights.distribution import Dist
from presheaf.weights.polynomials import MARK, private_name
from presheaf.weights.semiring import Semiring, W, assumed
from presheaf.weights.sums import Scalar, Sum, polynomials

A = TypeVar("A")
H = TypeVar("H", bound=Hashable)
Likelihood = Callable[[H], Weight] | None

MAX_INTEGER = 3
INTEGERS = f"integer parameters are at most {MAX_INTEGER}; to try a larger one, write it in the law"
MAX_DEGREE = 4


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


class Reason(StrEnum):
    """Why a case has no proof."""

    DIFFER = "the sides differ as formulas"
    TWICE = "it may run a computation twice"
    NO_COPIES = "`arbitrary` must offer `given.copies` of each shape"
    SAMPLED = "some values can only be sampled"
    BOUNDED = "some values were left out"
    INFINITE = "there are infinitely many formal sums"
    NOT_LINEAR = "the code reads which outcomes a sum has, so it may not be linear"
    UNDECIDED = "two outcomes could not be compared"
    TOO_MANY = "there are too many choices to exhaust"
    TOO_LARGE = "it runs its variables so often that the formulas grow too large"
    TOO_LONG = "it would take too long"
    MISUSED = "a rule does not apply"


class Unproved(Exception):
    """A side condition of a rule fails. That does not refute the law."""

    @property
    def reason(self) -> Reason:
        return self.args[0] if isinstance(self.args[0], Reason) else Reason.MISUSED


@dataclass(frozen=True)
class Note:
    """A value that a run used, to be shown. The name is worked out on demand."""

    name: Callable[[], str] = field(compare=False)
    value: object


def _unknown(given: Choices, name: str, among: int = 1) -> Weight:
    return private_unknown(name)


def _any_weight(given: Choices, name: str, named: bool) -> Weight:
    given.simplices.append((private_name(name),))
    return given.source.unknown(given, name, 1)


def _any_number(given: Choices, name: str, within: Range) -> Weight:
    given.unbounded.add(private_name(name))
    return given.source.unknown(given, name, 1)


def _any_scalar(given: Choices, name: str, known: Sequence[Any]) -> Weight:
    return given.coefficient(name)


def any_simplex(given: Choices, letter: str, count: int, positive: bool) -> Sequence[Weight]:
    names = [given.numbered(letter) for _ in range(count - 1)]
    given.simplices.append(tuple(map(private_name, names)))
    weights = [given.source.unknown(given, name, count - 1) for name in names]
    return [*weights, ONE - total(weights)]


def _any_mixture(given: Choices, options: list[H], mass: Mass, of: Likelihood[H]) -> Dist[H]:
    """Every option at once, with unknown weights that have the right mass."""
    if mass is Mass.ANY:
        return _free_mixture(given, options, mass, of)
    weights = given.source.simplex(given, "w", len(options) + (mass is Mass.AT_MOST_ONE), False)
    given.mixing.append(given.simplices[-1])
    return Dist(zip(options, weights, strict=False))


def _free_mixture(given: Choices, options: list[H], mass: Mass, of: Likelihood[H]) -> Dist[H]:
    """Each weight is a multiple of its option's likelihood, so it is 0 wherever that is."""
    names = [given.numbered("w") for _ in options]
    given.mixing.append(tuple(map(private_name, names)))
    given.unbounded.update(given.mixing[-1])
    weights = [given.source.unknown(given, name, 1) for name in names]
    return Dist((x, w * of(x) if of else w) for x, w in zip(options, weights, strict=True))


def _each_mixture(given: Choices, options: list[H], mass: Mass, of: Likelihood[H]) -> Dist[H]:
    if mass is not Mass.DIRAC:
        return _any_mixture(given, options, mass, of)
    return Dist.dirac(options[given.pick(range(len(options)))])


def _any_sum(given: Choices, S: Semiring[W], options: list[H], mass: Mass) -> Sum[H, W]:
    ring, given.stands_in = polynomials(S), True
    given.mixing.append(names := tuple(given.numbered("w") + MARK for _ in options))
    weights: list[Scalar[W]] = [*map(ring.unknown, names)]
    if mass is Mass.ONE and "selective" in ring.laws:  # Then some weight is itself one.
        if given.has_records:
            given.within("sums with many terms that differ only in their records were not tried")
        weights[given.pick(range(len(options)))] = S.one
    return Sum(S, zip(options, weights, strict=True))


def _free_sum(given: Choices, S: Semiring[W], options: list[H], mass: Mass) -> Sum[H, W]:
    return _any_sum(given, S, options, Mass.ANY)


def _each_sum(given: Choices, S: Semiring[W], options: list[H], mass: Mass) -> Sum[H, W]:
    if S.elements is None or given.has_records:
        raise Unproved(Reason.INFINITE)
    return each_known_sum(given, S, options, mass)


def each_known_sum(given: Choices, S: Semiring[W], options: list[H], mass: Mass) -> Sum[H, W]:
    terms = Sum(S, [(x, S.known[given.pick(range(len(S.known)))]) for x in options])
    if mass is Mass.ONE and terms.mass != S.one:
        raise NoCase
    return terms


class Source(NamedTuple):
    """A way of drawing weights. Each function is given the run's `Choices` first."""

    unknown: Callable[..., Weight] = _unknown
    """One of so many, whose sum is at most 1."""
    weight: Callable[..., Weight] = _any_weight
    """In [0, 1]. It is told whether that is named by the law, or is in a state or a record."""
    number: Callable[..., Weight] = _any_number
    """In a range with no upper limit."""
    scalar: Callable[..., Weight] = _any_scalar
    """In an infinite semiring with no fractions, of which some elements are known."""
    simplex: Callable[..., Sequence[Weight]] = any_simplex
    mixture: Callable[..., Dist[Any]] = _any_mixture
    sum: Callable[..., Sum[Any, Any]] = _any_sum
    outcome: Callable[..., object] | None = None
    """An outcome of a computation, if that is not left to the monad's `arbitrary`."""
    formal: bool = True
    is_numeric: bool = False
    copies: int = 1
    degree: int = MAX_DEGREE
    extreme: bool = False
    """Whether all cells hold one value, and a new node has no edge or has them all."""


GENERIC = Source()
FREE = Source(mixture=_free_mixture, sum=_free_sum)
"""The weights may have any mass. That proves more, and the polynomials are shorter."""
LISTED = Source(mixture=_each_mixture, sum=_each_sum, formal=False)
"""Each formal sum in turn, where there are finitely many. Biases stay unknown."""


class Choices:
    """One run's choices. `script` replays the picks of an earlier run."""

    seed = ""
    opaque = False
    """If set, cells and the edges of new nodes are opaque: one shape stands for all."""
    stands_in = False
    """Whether some unknown stood for a function or a semiring's element, and not for a number."""
    chance: Callable[[Hashable, Weight], Weight] | None = None
    """What a term adds to the mass of a sum. A monad sets this if that is not the term's weight."""

    def __init__(self, base: Worlds, script: Sequence[int], source: Source) -> None:
        self.base, self.script, self.source = base, script, source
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
        self.mixing: list[tuple[str, ...]] = []
        """The weights of each formal sum that stood for all sums of its options."""
        self.ranges: dict[str, Range] = {}
        """Of the law's own parameters, by the names of their unknowns."""
        self.kept: dict[Hashable, Any] = {}
        """What the source remembers for the rest of the run."""
        self.has_records = self.has_weights = self.has_opaque = self.sampled = self.bounded = False
        self._in_state = self._in_outcome = self._copied = False
        self._copies, self._names, self._numbers = source.copies, set[str](), Counter[str]()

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
        return self.source.formal

    @cached_property
    def random(self) -> Random:
        return Random(self.seed)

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
        if within is Range.UNIT:
            weight = self.source.weight(self, own, True)
        else:
            weight = self.source.number(self, own, within)
        self.notes.append(Note(lambda: name, weight))
        return weight

    def coefficient(self, name: str) -> Weight:
        """Any number in [0, 1] that is a part of something arbitrary, and so no parameter."""
        self.has_records |= self._in_outcome
        self.has_weights = True
        weight = self.source.weight(self, self._unused(name), not self._in_state)
        self.notes.append(Note(lambda: name, weight))
        return weight

    def integer(self, name: str) -> int:
        """Any positive integer. Only the first few are tried, and the report says so."""
        self.assumes[INTEGERS] = None
        return self.pick(range(1, MAX_INTEGER + 1), name)

    def bias(self) -> Weight:
        """Any number in [0, 1], inside an outcome."""
        self.has_records = self.has_weights = True
        return self.source.weight(self, self.numbered("β"), False)

    def distribution(
        self, options: Iterable[H], name: str = "", *, positive: bool = False
    ) -> Dist[H]:
        """Any distribution on the options: named for a state, unnamed inside an outcome."""
        self.has_records |= self._in_outcome or not name
        self.has_weights = True
        if not (listed := list(options)):
            raise NoCase
        weights = self.source.simplex(self, name or "κ", len(listed), positive)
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
        return self.source.mixture(self, listed, mass, likelihood) if listed else Dist()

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
        return self.source.sum(self, semiring, listed, mass) if listed else Sum(semiring)

    def function_of(self, x: Weight) -> Symbolic:
        """Any function of one weight, for a `formal` computation."""
        self.has_records = self.stands_in = True
        return unknown(self.numbered("φ") + MARK, x)

    def exponent(self) -> int:
        """Any small natural number, for an actual computation."""
        if most := self.source.degree:
            self.within(f"only polynomials of degree at most {most} in each unknown were tried")
        return self.pick(range(most + 1))

    def sample(self, draw: Callable[[Any], A]) -> A:
        """What `draw` makes from a `random.Random`. The verdict is then `tested` at best."""
        self.sampled = True
        return draw(self.random)

    def within(self, sentence: str) -> None:
        """Say that only some values are offered, as in "lists have at most 3 elements".

        Those are still exhausted. The verdict is `tested` at best, with the sentence under it.
        """
        self.assumes[sentence] = None
        self.bounded = True

    def cells(self, values: Sequence[A], count: int) -> Iterable[tuple[A, ...]]:
        """All tuples of so many values."""
        if self.opaque and count:
            self.has_records = self.has_opaque = True
            return [opaque(count)]
        if self.source.extreme:
            return dict.fromkeys((x,) * count for x in values)
        return product(values, repeat=count)

    def extensions(self, g: World, sort: str) -> Iterable[World]:
        """All ways to add one node."""
        if self.opaque and (one := self.base.opaque_extension(g, sort)) and is_opaque(one):
            self.has_records = self.has_opaque = True
            return [one]
        if self.source.extreme:
            every = list(g.extensions(sort))
            return dict.fromkeys(every[:1] + every[-1:])
        return g.extensions(sort)

    def _unused(self, name: str) -> str:
        """Two unknowns must never share a name, or they would be one."""
        while name in self._names:
            name += "′"
        self._names.add(name)
        return name

    def numbered(self, letter: str) -> str:
        """A new name for an unknown."""
        self._numbers[letter] += 1
        return self._unused(f"{letter}{self._numbers[letter]}")


@primitive
def _distinct(options: Iterable[H]) -> list[H]:
    return list(dict.fromkeys(options))
