"""Certificates that a polynomial is at least 0, and points at which it is not.

On a simplex x₁, …, xₙ ≥ 0 with the slack x₀ = 1 - Σxᵢ ≥ 0, multiply each term by a power of
x₀ + Σxᵢ = 1, so that all have one degree. If no coefficient is then negative, no value is.
Those are the Bernstein coefficients, up to positive factors. On halves of [0, 1] they lie closer.
An unknown from 0 up is u / (1 - u), for some u in [0, 1).

>>> from presheaf import unknown
>>> p = unknown("p")
>>> cube = Region(simplices=[("p",)], halved=["p"])
>>> cube.sign(polynomial(1 - 4 * p * (1 - p)))
Sign(certain=True, point=None)
>>> cube.sign(polynomial(1 - 5 * p * (1 - p)))
Sign(certain=False, point={'p': Fraction(1, 2)})
"""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from itertools import islice, product
from math import comb, prod
from typing import NamedTuple

from cat.budget import Budget
from cat.errors import LimitExceeded
from presheaf.weights.polynomials import terms
from presheaf.weights.symbolic import ONE, ZERO, Range, Weight, parts

Monomial = frozenset[tuple[str, int]]
"""Each unknown with its exponent."""
Polynomial = dict[Monomial, Fraction]
Point = dict[str, Fraction]
Box = Mapping[str, tuple[Fraction, Fraction]]
"""For each unknown, where its interval starts and how long it is."""

MAX_TERMS = 200_000
"""Written out in the search for one certificate."""
MAX_BOXES = 200
MAX_CORNERS = 64
"""Tried in each box."""
_SLACK = ""


class Sign(NamedTuple):
    """Whether something is `certain` to hold, or else a `point` where it fails, if one is known."""

    certain: bool
    point: Point | None = None


def polynomial(weight: Weight, *, bottom: bool = False) -> Polynomial:
    """Its numerator, or its denominator."""
    if (part := parts(weight)[bottom]) is None:
        return {frozenset(): ONE}
    return _sum((frozenset((str(x), n) for x, n in m), c) for m, c in terms(part).items())


def times(p: Polynomial, q: Polynomial) -> Polynomial:
    def product_of(m: Monomial, n: Monomial) -> Monomial:
        return frozenset((Counter(dict(m)) + Counter(dict(n))).items())

    return _sum((product_of(m, n), c * d) for m, c in p.items() for n, d in q.items())


def negated(p: Polynomial) -> Polynomial:
    return {m: -c for m, c in p.items()}


def unknowns(p: Polynomial) -> set[str]:
    return {x for m in p for x, _ in m}


def value(p: Polynomial, point: Point) -> Fraction:
    return sum((c * prod(point[x] ** n for x, n in m) for m, c in p.items()), ZERO)


@dataclass(frozen=True)
class Region:
    """Where the unknowns lie. One that is not named here may be any number."""

    simplices: Sequence[Sequence[str]] = ()
    """The unknowns of each are at least 0, and sum to at most 1."""
    unbounded: Collection[str] = ()
    """These are at least 0."""
    halved: Collection[str] = ()
    """Those whose interval may be cut up. Each is unbounded, or alone in a simplex."""
    positive: Collection[str] = ()
    """Those of the unbounded that are not 0."""

    @staticmethod
    def of(names: Collection[str], ranges: Mapping[str, Range]) -> Region:
        """Each lies in its range, or else in [0, 1], whatever the others are."""
        wide = [x for x in names if ranges.get(x, Range.UNIT) is not Range.UNIT]
        positive = [x for x in wide if ranges[x] is Range.POSITIVE]
        return Region([(x,) for x in names if x not in wide], wide, names, positive)

    def sign(self, p: Polynomial) -> Sign:
        """Whether p ≥ 0 everywhere. A point is sought only if all its unknowns may be halved."""
        names = sorted(unknowns(p).intersection(self.halved))
        wide = [x for x in names if x in self.unbounded]
        cube = replace(self, simplices=[*self.simplices, *((x,) for x in wide)])
        start = reduce(_in_the_cube, wide, p)
        boxes: deque[tuple[Polynomial, Box]] = deque([(start, dict.fromkeys(names, (ZERO, ONE)))])
        budget = Budget(MAX_TERMS)
        for _ in range(MAX_BOXES):
            q, box = boxes.popleft()
            if not cube._is_certified(q, budget):
                points = self._points(box) if len(names) == len(unknowns(p)) else ()
                point = next((point for point in points if value(p, point) < 0), None)
                if point is not None or not names or budget.left <= 0:
                    return Sign(False, point)
                budget.spend()
                x = max(names, key=lambda x: box[x][1])
                low, half = box[x][0], box[x][1] / 2
                boxes += ((_half(q, x, n), {**box, x: (low + n * half, half)}) for n in (0, 1))
            if not boxes:
                return Sign(True)
        return Sign(False)

    def is_positive(self, p: Polynomial) -> bool:
        """Whether a short certificate shows that p > 0 everywhere."""
        return self._is_certified(p, Budget(MAX_TERMS // 10), strictly=True)

    def _is_certified(self, p: Polynomial, budget: Budget, strictly: bool = False) -> bool:
        """One simplex at a time: its coefficients are polynomials in the other unknowns.

        If none is negative, and those at the vertices are positive, then so is every value.
        """
        bounded = {x: simplex for simplex in self.simplices for x in simplex}
        waiting, seen = [(p, strictly)], set()
        while waiting:
            q, strict = waiting.pop()
            if all(
                c > 0 and all(n % 2 == 0 or x in bounded or x in self.unbounded for x, n in m)
                for m, c in q.items()
            ) and (not strict or any(all(x in self.positive for x, _ in m) for m in q)):
                continue
            if not (names := unknowns(q).intersection(bounded)):
                return False
            xs = names & {*bounded[min(names)]}
            try:
                coefficients = _coefficients(q, xs, budget)
            except LimitExceeded:
                return False
            if strict and sum(len(index) == 1 for index in coefficients) <= len(xs):
                return False
            for index, r in coefficients.items():
                if (key := (frozenset(r.items()), strict and len(index) == 1)) not in seen:
                    seen.add(key)
                    waiting.append((r, key[1]))
        return True

    def _points(self, box: Box) -> Iterator[Point]:
        """Some corners of a box, and its centre."""
        for shares in [
            *islice(product((ONE, ZERO), repeat=len(box)), MAX_CORNERS),
            *([share] * len(box) for share in (ZERO, ONE / 2)),
        ]:
            pairs = zip(box.items(), shares, strict=True)
            point = {x: low + share * length for (x, (low, length)), share in pairs}
            wide = {x: u for x, u in point.items() if x in self.unbounded}
            if all(u < 1 and (u or x not in self.positive) for x, u in wide.items()):
                yield point | {x: u / (1 - u) for x, u in wide.items()}


def _coefficients(p: Polynomial, xs: set[str], budget: Budget) -> dict[Monomial, Polynomial]:
    """Of p, made homogeneous in xs and their slack."""
    by_degree: dict[int, Polynomial] = defaultdict(dict)
    for m, c in p.items():
        by_degree[sum(n for x, n in m if x in xs)][m] = c
    one: Polynomial = {frozenset([(x, 1)]): ONE for x in (*xs, _SLACK)}
    whole: Polynomial = {}
    for degree in range(max(by_degree) + 1):  # Horner's rule.
        budget.spend(1 + len(whole) * len(one))
        whole = _sum([*times(whole, one).items(), *by_degree[degree].items()])
    found: dict[Monomial, Polynomial] = defaultdict(dict)
    for m, c in whole.items():
        index = frozenset((x, n) for x, n in m if x in xs or x == _SLACK)
        found[index][m - index] = c
    return found


def _in_the_cube(p: Polynomial, x: str) -> Polynomial:
    """p with x / (1 - x) for x, times the power of 1 - x that clears the denominators."""
    d = max(dict(m).get(x, 0) for m in p)
    return _expanded(p, x, lambda n: {n + k: comb(d - n, k) * (-1) ** k for k in range(d - n + 1)})


def _half(p: Polynomial, x: str, which: int) -> Polynomial:
    """p with (which + x) / 2 for x."""
    return _expanded(
        p, x, lambda n: {k: Fraction(comb(n, k) * which ** (n - k), 2**n) for k in range(n + 1)}
    )


def _expanded(
    p: Polynomial, x: str, power: Callable[[int], Mapping[int, Fraction | int]]
) -> Polynomial:
    """p with Σ a·xᵏ for each xⁿ, where `power(n)` gives the a of each k."""
    return _sum(
        (frozenset(item for item in (dict(m) | {x: k}).items() if item[1]), c * a)
        for m, c in p.items()
        for k, a in power(dict(m).get(x, 0)).items()
    )


def _sum(summands: Iterable[tuple[Monomial, Fraction]]) -> Polynomial:
    total: Polynomial = defaultdict(Fraction)
    for m, c in summands:
        total[m] += c
    return {m: c for m, c in total.items() if c}
