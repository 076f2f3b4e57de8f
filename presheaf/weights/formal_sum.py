"""Finite formal sums Σ w·|x⟩, whatever their weights: a `Dist`, or a semiring's `Sum`.

    map(f)(Σ w·|x⟩) = Σ w·|f x⟩        bind(f)(Σ w·|x⟩) = Σ w·f(x)

Every method of `FormalSum` is linear in the weights, so it works on unknown ones. Those that read a
sum as a table are in `WeightTable`.
"""

from __future__ import annotations

from collections.abc import (
    Callable,
    Hashable,
    ItemsView,
    Iterable,
    Iterator,
    KeysView,
    Mapping,
    ValuesView,
)
from functools import cached_property
from operator import is_
from typing import Any, Protocol, Self

from typing_extensions import TypeVar

from cat.budget import spend, state_limit, too_many_states
from cat.inspection import attributes
from cat.pictures import Drawable
from cat.watch import look, looker, primitive, watched
from cat.worlds.opaque import EDGE, Opaque
from presheaf.weights import (
    HASH,
    VALUE,
    ZERO,
    Symbolic,
    Weight,
    exact,
    identical,
    is_zero,
    times,
    total,
)
from presheaf.weights.notation import ket, of_ket, of_text, show_value

A = TypeVar("A", bound=Hashable, default=Any)
W = TypeVar("W", default=Any)

SUPPORT = "which outcomes a distribution has"


class Indeterminate:
    """A weight of a semiring that is not constant."""


class WeightTable(Mapping[A, W]):
    """The ways to read a formal sum as a table. On one that holds unknowns, each is a look.

    An unknown weight may be 0, and two outcomes that hold unknowns may be one. So the terms of such
    a sum are not those that it has at every value of its unknowns.

    >>> from cat.watch import watching
    >>> from presheaf import Dist, unknown
    >>> def sides(coin):
    ...     return len(coin)
    >>> with watching() as looks:
    ...     sides(Dist.bernoulli(unknown("p")))
    2
    >>> list(looks)
    [('which outcomes a distribution has', 'sides')]
    """

    _weights: dict[A, W]

    def __getitem__(self, outcome: A) -> W:
        return self._read()[outcome]

    def __contains__(self, outcome: object) -> bool:
        return outcome in self._read()

    def __iter__(self) -> Iterator[A]:
        return iter(self._read())

    def __len__(self) -> int:
        return len(self._read())

    def keys(self) -> KeysView[A]:
        return self._read().keys()

    def values(self) -> ValuesView[W]:
        return self._read().values()

    def items(self) -> ItemsView[A, W]:
        return self._read().items()

    def __hash__(self) -> int:
        if watched() is not None and looker(1):
            for what in self._unknowns:
                look(HASH, as_a_key=VALUE) if what == SUPPORT else look(what)
        return self._hash

    @cached_property
    @primitive
    def _hash(self) -> int:
        return hash(frozenset(self._weights.items()))

    def _read(self, depth: int = 2) -> dict[A, W]:
        """The table, for the caller of the method that asks."""
        if watched() is not None and looker(depth):
            for what in self._unknowns:
                look(what, depth)
        return self._weights

    def _seek(self, outcome: A) -> None:
        """To ask for one weight is no look, unless the outcome may equal another."""
        if watched() is not None and looker(2):
            for what in self._unknowns_in_outcomes or unknowns([outcome]):
                look(what, 2)

    def _expect_linear(self, maps: Iterable[Callable[[Weight], Weight]]) -> None:
        """A map of weights that does not keep 0 tells a term of weight 0 from none."""
        if watched() is not None and not all(is_zero(φ(ZERO)) for φ in maps):
            self._read(3)

    @cached_property
    def _unknowns(self) -> tuple[str, ...]:
        return tuple(sorted({*unknowns(self._weights.values()), *self._unknowns_in_outcomes}))

    @cached_property
    def _unknowns_in_outcomes(self) -> tuple[str, ...]:
        return unknowns(self._weights)


def unknowns(values: Iterable[object]) -> tuple[str, ...]:
    """What a sum of these would give away: SUPPORT if they hold a weight, EDGE if an opaque."""
    found, todo = set(), list(values)
    seen: dict[int, object] = {}
    while todo:
        kind = type(value := todo.pop())
        if kind in (bool, int, str) or id(value) in seen:
            continue
        seen[id(value)] = value
        if issubclass(kind, Opaque | Symbolic | Indeterminate):
            found.add(EDGE if kind is Opaque else SUPPORT)
        elif isinstance(value, tuple | list | set | frozenset):
            todo += value
        elif isinstance(value, dict):
            todo += (*value, *value.values())
        elif isinstance(value, WeightTable):
            found.update(value._unknowns)
        elif not isinstance(value, type):
            todo += attributes(value).values()
    return tuple(sorted(found))


B = TypeVar("B", bound=Hashable)


class Coefficients(Protocol[W]):
    """The weights of a formal sum: a commutative semiring, whose elements may hold unknowns."""

    @property
    def zero(self) -> W: ...

    def scalar(self, weight: Any, /) -> W:
        """A weight as it was given, in its one form. Raises if it is no weight."""

    def sum(self, weights: list[W], /) -> W: ...

    def times(self, a: W, b: W, /) -> W: ...

    def is_zero(self, a: W, /) -> bool:
        """At every value of its unknowns."""

    def identical(self, a: W, b: W, /) -> bool:
        """At every value of their unknowns."""


class Probabilities:
    """The arithmetic of exact weights."""

    zero = ZERO
    scalar, sum, times = staticmethod(exact), staticmethod(total), staticmethod(times)
    is_zero, identical = staticmethod(is_zero), staticmethod(identical)


class FormalSum(Drawable, WeightTable[A, W]):
    """Each outcome with its weight. Equal outcomes merge, and the weight zero is dropped."""

    _ring: Coefficients[Any] = Probabilities()

    def __init__(self, terms: Iterable[tuple[A, Any]] = ()) -> None:
        scalar = self._ring.scalar
        self._weights = merged(self._ring, ((x, scalar(w)) for x, w in terms))

    def map(self, f: Callable[[A], B]) -> Any:
        """The image under a function."""
        images = [f(x) for x in self._weights]
        if all(map(is_, images, self._weights)):
            return self
        return self._with(zip(images, self._weights.values(), strict=True))

    def bind(self, f: Callable[[A], Any]) -> Any:
        """Weights multiply along a path, and add across paths."""
        return self.joint(f, lambda x, y: y)

    def joint(self, f: Callable[[A], Any], combine: Callable[[A, Any], B]) -> Any:
        """Draw x from this sum, then y from f(x), and give combine(x, y)."""
        multiply, terms = self._ring.times, self._weights.items()
        return self._with(
            (combine(x, y), multiply(v, w))
            for x, v in terms
            for y, w in self._alike(f(x))._weights.items()
        )

    def __add__(self, other: Self) -> Self:
        both: Self = self._with([*self._weights.items(), *self._alike(other)._weights.items()])
        return both

    def where(self, event: Callable[[A], object]) -> Self:
        """The part on which an event holds. It is not normalised."""
        part: Self = self._with([(x, w) for x, w in self._weights.items() if event(x)])
        return part

    @property
    def mass(self) -> W:
        """The sum of the weights."""
        mass: W = self._ring.sum([*self._weights.values()])
        return mass

    def chance(self, event: Callable[[A], object]) -> W:
        """The mass of the part on which an event holds."""
        return self.where(event).mass

    @primitive
    def weight(self, outcome: A) -> W:
        """The weight of an outcome, which is zero outside the support."""
        self._seek(outcome)
        return self._weights.get(outcome, self._ring.zero)

    @primitive
    def differences(self, other: Self) -> list[A]:
        """The outcomes to which the two give different weights."""
        theirs, zero, identical = other._weights.copy(), self._ring.zero, self._ring.identical
        unlike = [x for x, w in self._weights.items() if not identical(w, theirs.pop(x, zero))]
        if found := [*unlike, *theirs]:  # Sums that do not differ never do, so that is no look.
            self._read(), other._read()
        return found

    def _with(self, terms: Iterable[tuple[Any, W]]) -> Any:
        """The sum of these terms, with the same kind of weights."""
        return type(self)(terms)

    def _alike(self, other: Any) -> Any:
        """The other, as a sum with the same kind of weights."""
        return other if type(other) is type(self) else self._with(other)

    def latex(self) -> str:
        """The formal sum in ket notation, for math mode."""
        return " + ".join(of_ket(*term) for term in self.items()) or "0"

    def __str__(self) -> str:
        return " + ".join(ket(*term) for term in self.items()) or "0"


@primitive
def merged(ring: Coefficients[W], terms: Iterable[tuple[A, W]]) -> dict[A, W]:
    """The table of a sum. The terms come from a list or a generator, whose looks are its own."""
    weights: dict[A, W] = {}
    repeats: dict[A, list[W]] = {}
    limit = state_limit()
    for outcome, weight in terms:
        size = len(weights)
        first = weights.setdefault(outcome, weight)  # Outcomes are slow to hash.
        if len(weights) == size:
            spend(1)  # At once, since no limit on states bounds these.
            repeats.setdefault(outcome, [first]).append(weight)
        elif size >= limit:
            raise too_many_states()
    spend(len(weights))
    for outcome, summands in repeats.items():
        weights[outcome] = ring.sum(summands)
    if any(map(ring.is_zero, weights.values())):
        return {x: w for x, w in weights.items() if not ring.is_zero(w)}
    return weights


def of_outcome(outcome: object) -> str:
    """A formal sum, or any other value, as LaTeX."""
    return outcome.latex() if isinstance(outcome, FormalSum) else of_text(show_value(outcome))
