"""Finitely supported distributions with exact weights: the monad Pf on sets.

>>> from fractions import Fraction
>>> coin = Dist.bernoulli(Fraction(1, 3))
>>> print(coin.bind(lambda x: coin.map(lambda y: x and y)))
1/9 |true⟩ + 8/9 |false⟩
>>> coin.bind(Dist.dirac) == coin
True
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, ItemsView, Iterable, Iterator, Mapping
from functools import cached_property
from typing import TypeVar

from cat.drawable import Drawable
from presheaf.budget import state_limit, too_many_states
from presheaf.notation import ket
from presheaf.weight import Weight, exact, identical, is_zero, total

A = TypeVar("A", bound=Hashable)
B = TypeVar("B", bound=Hashable)


class Dist(Drawable, Mapping[A, Weight]):
    """A finite formal sum of outcomes. Equal outcomes merge, and weight 0 is dropped.

    The weights need not sum to 1, so this serves for sub-probabilities too.
    """

    def __init__(self, terms: Mapping[A, Weight] | Iterable[tuple[A, Weight]] = ()) -> None:
        limit = state_limit()
        groups: dict[A, list[Weight]] = {}
        for outcome, weight in terms.items() if hasattr(terms, "items") else terms:
            groups.setdefault(outcome, []).append(exact(weight))
            if len(groups) > limit:
                raise too_many_states()
        self._weights: dict[A, Weight] = {
            outcome: weight
            for outcome, weights in groups.items()
            if not is_zero(weight := total(weights))
        }

    @staticmethod
    def dirac(outcome: B) -> Dist[B]:
        """The unit: one certain outcome."""
        certain: Dist[B] = object.__new__(Dist)
        certain._weights = {outcome: 1}
        return certain

    @staticmethod
    def bernoulli(bias: Weight) -> Dist[bool]:
        """A coin that shows true with the given probability."""
        return Dist([(True, bias), (False, 1 - bias)])

    @staticmethod
    def independent(factors: Iterable[Dist[B]]) -> Dist[tuple[B, ...]]:
        """The product distribution, on tuples."""
        coordinates = list(factors)
        size = 1
        for factor in coordinates:
            size *= len(factor)
        if size > state_limit():
            raise too_many_states()
        terms: list[tuple[tuple[B, ...], Weight]] = [((), 1)]
        for factor in coordinates:
            terms = [((*xs, x), p * q) for xs, p in terms for x, q in factor.items()]
        return Dist(terms)

    def map(self, f: Callable[[A], B]) -> Dist[B]:
        """The image under a function."""
        return Dist((f(x), p) for x, p in self.items())

    def bind(self, f: Callable[[A], Dist[B]]) -> Dist[B]:
        """Draw an outcome, then draw from its image."""
        if len(self) == 1 and type(mass := self.mass) is int and mass == 1:
            return f(*self)
        return Dist((y, p * q) for x, p in self.items() for y, q in f(x).items())

    @property
    def mass(self) -> Weight:
        """The sum of the weights."""
        return total(self._weights.values())

    def probability(self, outcome: A) -> Weight:
        """The weight of an outcome, which is 0 outside the support."""
        return self._weights.get(outcome, 0)

    def differences(self, other: Dist[A]) -> list[A]:
        """The outcomes to which the two give different weights."""
        return [
            outcome
            for outcome in self._weights | other._weights
            if not identical(self.probability(outcome), other.probability(outcome))
        ]

    def items(self) -> ItemsView[A, Weight]:
        return self._weights.items()

    def __getitem__(self, outcome: A) -> Weight:
        return self._weights[outcome]

    def __iter__(self) -> Iterator[A]:
        return iter(self._weights)

    def __len__(self) -> int:
        return len(self._weights)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Mapping):
            return NotImplemented
        theirs = other if isinstance(other, Dist) else Dist(other)
        # Each of these comparisons is false, but raises during a proof if it is symbolic.
        return all([self.probability(x) == theirs.probability(x) for x in self.differences(theirs)])  # noqa: C419

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(frozenset(self._weights.items()))

    def latex(self) -> str:
        """The formal sum in ket notation, for math mode."""
        from presheaf.latex import of_outcome

        return of_outcome(self)

    def __repr__(self) -> str:
        return f"Dist({dict(sorted(self.items(), key=lambda term: repr(term[0])))!r})"

    def __str__(self) -> str:
        return " + ".join(ket(*term) for term in self.items()) or "0"
