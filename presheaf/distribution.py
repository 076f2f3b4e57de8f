"""Finitely supported distributions with exact weights: the monad Pf on sets.

>>> from fractions import Fraction
>>> coin = Dist.bernoulli(Fraction(1, 3))
>>> print(coin.bind(lambda x: coin.map(lambda y: x and y)))
1/9 |true⟩ + 8/9 |false⟩
>>> coin.bind(Dist.dirac) == coin
True
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import cached_property, lru_cache
from typing import TypeVar

from cat.inspection.watch import look, users_frame, watched
from presheaf.budget import state_limit, too_many_states
from presheaf.formal_sum import SUPPORT, FormalSum
from presheaf.notation.latex import of_terms
from presheaf.weight import ONE, ZERO, Symbolic, Weight, exact, identical, is_zero, times, total
from presheaf.weight.unknowns import holds_an_unknown

A = TypeVar("A", bound=Hashable)
B = TypeVar("B", bound=Hashable)


class Dist(FormalSum[A, Weight]):
    """A finite formal sum of outcomes. Equal outcomes merge, and weight 0 is dropped.

    The weights need not sum to 1, so this serves for sub-probabilities and measures too.
    """

    def __init__(self, terms: Mapping[A, Weight] | Iterable[tuple[A, Weight]] = ()) -> None:
        limit, may_vanish = state_limit(), False
        weights: dict[A, Weight] = {}
        repeats: dict[A, list[Weight]] = {}
        for outcome, weight in terms.items() if hasattr(terms, "items") else terms:
            if type(weight) is not Symbolic and not (weight := exact(weight)):
                may_vanish = True
            size = len(weights)
            first = weights.setdefault(outcome, weight)  # Outcomes are slow to hash.
            if len(weights) == size:
                repeats.setdefault(outcome, [first]).append(weight)
            elif size >= limit:
                raise too_many_states()
        if repeats or may_vanish:
            for outcome, summands in repeats.items():
                weights[outcome] = total(summands)
            for outcome in [x for x, p in weights.items() if is_zero(p)]:
                del weights[outcome]
        self._weights = weights

    @staticmethod
    def dirac(outcome: B) -> Dist[B]:
        """The unit: one certain outcome."""
        certain: Dist[B] = object.__new__(Dist)
        certain._weights = {outcome: ONE}
        return certain

    @staticmethod
    def bernoulli(bias: Weight) -> Dist[bool]:
        """A coin that shows true with the given probability."""
        return _coin(exact(bias))

    @staticmethod
    def independent(factors: Iterable[Dist[B]]) -> Dist[tuple[B, ...]]:
        """The product distribution, on tuples."""
        if not (coordinates := list(factors)):
            return Dist.dirac(())
        size = 1
        for factor in coordinates:
            size *= len(factor)
        if size > state_limit():
            raise too_many_states()
        terms: list[tuple[tuple[B, ...], Weight]] = [((), ONE)]
        for factor in coordinates:
            terms = [((*xs, x), times(p, q)) for xs, p in terms for x, q in factor._weights.items()]
        return Dist(terms)

    def map(self, f: Callable[[A], B]) -> Dist[B]:
        """The image under a function."""
        if self._is_certain():
            return Dist.dirac(f(*self._weights))
        return Dist([(f(x), p) for x, p in self._weights.items()])

    def bind(self, f: Callable[[A], Dist[B]]) -> Dist[B]:
        """Draw an outcome, then draw from its image."""
        if self._is_certain():
            return f(*self._weights)
        return Dist((y, times(p, q)) for x, p in self._weights.items() for y, q in f(x).items())

    def _is_certain(self) -> bool:
        return len(self._weights) == 1 and next(iter(self._weights.values())) is ONE

    @property
    def mass(self) -> Weight:
        """The sum of the weights."""
        return total([*self._weights.values()])

    def probability(self, outcome: A) -> Weight:
        """The weight of an outcome, which is 0 outside the support."""
        if watched() is not None and users_frame(1) and holds_an_unknown([*self._weights, outcome]):
            look(SUPPORT)
        return self._weights.get(outcome, ZERO)

    weight = probability

    def differences(self, other: Dist[A]) -> list[A]:
        theirs = other._weights.copy()
        unlike = [x for x, p in self._weights.items() if not identical(p, theirs.pop(x, ZERO))]
        return [*unlike, *theirs]

    def _look(self) -> None:
        # Outcomes that hold unknowns may be one outcome at some values of them.
        if watched() is not None and users_frame(2) and holds_an_unknown(self._weights):
            look(SUPPORT, depth=2)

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
        return of_terms(self)

    def __repr__(self) -> str:
        terms = sorted(self.items(), key=lambda term: repr(term[0]))
        return f"Dist({ {x: 1 if identical(p, 1) else p for x, p in terms}!r})"


@lru_cache(maxsize=256)
def _coin(bias: Weight) -> Dist[bool]:
    return Dist([(True, bias), (False, 1 - bias)])
