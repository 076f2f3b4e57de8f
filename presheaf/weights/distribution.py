"""Finitely supported distributions with exact weights: the monad Pf on sets.

>>> from fractions import Fraction
>>> coin = Dist.bernoulli(Fraction(1, 3))
>>> print(coin.bind(lambda x: coin.map(lambda y: x and y)))
1/9 |true⟩ + 8/9 |false⟩
>>> coin.bind(Dist.dirac) == coin
True
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from math import prod
from typing import Any

from cat.budget import state_limit, too_many_states, uncounted
from cat.text import repr_in_full
from cat.watch import memoized, primitive
from presheaf.weights import ONE, Weight, exact, identical, times
from presheaf.weights.formal_sum import B, FormalSum, merged
from presheaf.weights.latex import of_terms
from presheaf.weights.looks import A


@repr_in_full
class Dist(FormalSum[A, Weight]):
    """A finite formal sum of outcomes. Equal outcomes merge, and weight 0 is dropped.

    The weights need not sum to 1, so this serves for sub-probabilities and measures too.
    """

    def __init__(self, terms: Mapping[A, Weight] | Iterable[tuple[A, Weight]] = ()) -> None:
        if hasattr(terms, "items"):
            terms = (terms._weights if isinstance(terms, Dist) else terms).items()
        super().__init__(terms)

    @staticmethod
    @primitive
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
        if not (tables := [factor._weights for factor in factors]):
            return Dist.dirac(())
        if prod(map(len, tables)) > state_limit():
            raise too_many_states()
        terms: list[tuple[tuple[B, ...], Weight]] = [((), ONE)]
        for table in tables:
            terms = [((*xs, x), times(p, q)) for xs, p in terms for x, q in table.items()]
        return Dist(terms)

    def map(self, f: Callable[[A], B]) -> Dist[B]:
        return Dist.dirac(f(*self._weights)) if self._is_certain() else super().map(f)

    def bind(self, f: Callable[[A], Dist[B]]) -> Dist[B]:
        return f(*self._weights) if self._is_certain() else super().bind(f)

    def joint(self, f: Callable[[A], Any], combine: Callable[[A, Any], B]) -> Any:
        if not self._is_certain():
            return super().joint(f, combine)
        (x,) = self._weights
        return self._alike(f(x)).map(partial(combine, x))

    def reweighted(self, f: Callable[[A], tuple[B, Callable[[Weight], Weight]]]) -> Dist[B]:
        """Send each term w·|x⟩ to φ(w)·|y⟩, where f(x) = (y, φ) and φ is linear."""
        images = [(*f(x), w) for x, w in self._weights.items()]
        self._expect_linear(φ for _, φ, _ in images)
        return Dist([(y, φ(w)) for y, φ, w in images])

    probability = FormalSum.weight

    def _is_certain(self) -> bool:
        return len(self._weights) == 1 and next(iter(self._weights.values())) is ONE

    def _with(self, terms: Iterable[tuple[B, Weight]]) -> Dist[B]:
        """These weights are exact already."""
        like: Dist[B] = object.__new__(Dist)
        like._weights = merged(self._ring, terms)
        return like

    def _alike(self, other: Any) -> Dist:
        return other if type(other) is Dist else Dist(other)

    def __eq__(self, other: object) -> bool:
        if type(other) is not Dist and not isinstance(other, Mapping):
            return NotImplemented
        theirs = self._alike(other)
        # Each of these comparisons is false, but raises during a proof if it is symbolic.
        return all([self.weight(x) == theirs.weight(x) for x in self.differences(theirs)])  # noqa: C419

    __hash__ = FormalSum.__hash__

    def latex(self) -> str:
        return of_terms(self)

    def __repr__(self) -> str:
        terms = sorted(self.items(), key=lambda term: repr(term[0]))
        return f"Dist({ {x: 1 if identical(p, 1) else p for x, p in terms}!r})"


_coin = memoized(uncounted(lambda bias: Dist([(True, bias), (False, 1 - bias)])), 256)
