"""Finite formal sums Σ w·|x⟩, whatever their weights: a `Dist`, or a semiring's `Sum`.

    map(f)(Σ w·|x⟩) = Σ w·|f x⟩        bind(f)(Σ w·|x⟩) = Σ w·f(x)

Every method here is linear in the weights, so it works on unknown ones. Those that read a sum as a
table are in `looks`.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable
from operator import is_
from typing import Any, Protocol, Self, TypeVar

from cat.budget import spend, state_limit, too_many_states
from cat.pictures.drawable import Drawable
from cat.watch import primitive
from presheaf.weights import ONE, ZERO, exact, identical, is_zero, times, total
from presheaf.weights.looks import A, W, WeightTable
from presheaf.weights.notation import ket

B = TypeVar("B", bound=Hashable)


class Coefficients(Protocol[W]):
    """The weights of a formal sum: a commutative semiring, whose elements may hold unknowns."""

    @property
    def zero(self) -> W: ...

    @property
    def one(self) -> W: ...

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

    zero, one = ZERO, ONE
    scalar, sum, times = staticmethod(exact), staticmethod(total), staticmethod(times)
    is_zero, identical = staticmethod(is_zero), staticmethod(identical)


class FormalSum(Drawable, WeightTable[A, W]):
    """Each outcome with its weight. Equal outcomes merge, and the weight zero is dropped."""

    _ring: Coefficients[Any] = Probabilities()

    def __init__(self, terms: Iterable[tuple[A, Any]] = ()) -> None:
        scalar = self._ring.scalar
        self._weights = merged(self._ring, ((x, scalar(w)) for x, w in terms))

    @abstractmethod
    def latex(self) -> str:
        """The formal sum in ket notation, for math mode."""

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

    def __str__(self) -> str:
        return " + ".join(ket(*term) for term in self.items()) or "0"


@primitive
def merged(ring: Coefficients[W], terms: Iterable[tuple[A, W]]) -> dict[A, W]:
    """The table of a sum. The terms come from a list or a generator, whose looks are its own."""
    weights: dict[A, W] = {}
    repeats: dict[A, list[W]] = {}
    limit = state_limit()
    for outcome, weight in terms:
        spend(1)
        size = len(weights)
        first = weights.setdefault(outcome, weight)  # Outcomes are slow to hash.
        if len(weights) == size:
            repeats.setdefault(outcome, [first]).append(weight)
        elif size >= limit:
            raise too_many_states()
    for outcome, summands in repeats.items():
        weights[outcome] = ring.sum(summands)
    if any(map(ring.is_zero, weights.values())):
        return {x: w for x, w in weights.items() if not ring.is_zero(w)}
    return weights
