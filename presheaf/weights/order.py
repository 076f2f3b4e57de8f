"""The order of weights.

A quotient of polynomials is at least 0 by a certificate, and is not by a point.

>>> from presheaf import unknown
>>> p, q = unknown("p"), unknown("q")
>>> lies_in(Range.UNIT, p * (1 - q) / (1 - p * q)).certain
True
>>> lies_in(Range.UNIT, p + q).point
{'p': Fraction(1, 1), 'q': Fraction(1, 1)}

In a semiring, a ≤ b if a + c = b for some c. For sets that is inclusion. For costs it runs
against the numbers, as the sum is the least.

>>> from presheaf import TROPICAL
>>> natural_order(NATURALS)(2, 3), natural_order(TROPICAL)(2, 3)
(True, False)
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import chain, islice, product
from math import comb, lcm, prod
from operator import le
from typing import Any, NamedTuple

from cat.budget import OutOfWork, spend, working
from presheaf.weights import ONE, ZERO, Range, Weight, parts, unknowns_in
from presheaf.weights.polynomials import terms
from presheaf.weights.semiring import NATURALS, Semiring
from presheaf.weights.sums import Scalar, polynomials

Monomial = frozenset[tuple[str, int]]
"""Each unknown with its exponent."""
Polynomial = dict[Monomial, int]
"""Only its sign matters, so it is scaled to have whole coefficients."""
Point = dict[str, Fraction]
Box = Mapping[str, tuple[Fraction, Fraction]]
"""For each unknown, where its interval starts and how long it is."""

WORK = 300_000
"""For one search: about the terms that it may write out."""
MAX_BOXES = 200
MAX_CORNERS = 64
"""Tried in each box."""
_SLACK = ""


class Sign(NamedTuple):
    """Whether something is `certain` to hold, or else a `point` where it fails, if one is known."""

    certain: bool
    point: Point | None = None


def polynomial(weight: Weight, *, bottom: bool = False) -> Polynomial:
    """A positive multiple of its numerator, or of its denominator."""
    if (part := parts(weight)[bottom]) is None:
        return {frozenset(): 1}
    table = terms(part)
    scale = lcm(*(c.denominator for c in table.values()))
    return {frozenset((str(x), n) for x, n in m): int(c * scale) for m, c in table.items() if c}


def times(p: Polynomial, q: Polynomial, *plus: tuple[Monomial, int]) -> Polynomial:
    def product_of(m: Monomial, n: Monomial) -> Monomial:
        powers = dict(m)
        for x, k in n:
            powers[x] = powers.get(x, 0) + k
        return frozenset(powers.items())

    products = ((product_of(m, n), c * d) for m, c in p.items() for n, d in q.items())
    return _sum(chain(products, plus))


def negated(p: Polynomial) -> Polynomial:
    return {m: -c for m, c in p.items()}


def unknowns(p: Polynomial) -> set[str]:
    return {x for m in p for x, _ in m}


def value(p: Polynomial, point: Point) -> Fraction:
    """The terms of one degree are added as whole numbers, which is far quicker."""
    spend(len(p) + len(point))
    scale = lcm(*(v.denominator for v in point.values()))
    at, by_degree = {x: int(v * scale) for x, v in point.items()}, defaultdict[int, int](int)
    for m, c in p.items():
        by_degree[sum(dict(m).values())] += c * prod([at[x] ** n for x, n in m])
    return sum((Fraction(c, scale**degree) for degree, c in by_degree.items()), ZERO)


@dataclass(frozen=True)
class Region:
    """Where the unknowns lie. One that is not named here may be any number.

    On a simplex x₁, …, xₙ ≥ 0 with the slack x₀ = 1 - Σxᵢ ≥ 0, multiply each term by a power of
    x₀ + Σxᵢ = 1, so that all have one degree. If no coefficient is then negative, no value is.
    Those are the Bernstein coefficients, up to positive factors. On halves of [0, 1] they lie
    closer. An unknown from 0 up is u / (1 - u), for some u in [0, 1).

    >>> from presheaf import unknown
    >>> p = unknown("p")
    >>> cube = Region(simplices=[("p",)], halved=["p"])
    >>> cube.sign(polynomial(1 - 4 * p * (1 - p)))
    Sign(certain=True, point=None)
    >>> cube.sign(polynomial(1 - 5 * p * (1 - p)))
    Sign(certain=False, point={'p': Fraction(1, 2)})
    """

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
        for _ in range(MAX_BOXES):
            q, box = boxes.popleft()
            if not cube._is_certified(q):
                if (point := self.negative([p], box)) is not None or not names:
                    return Sign(False, point)
                x = max(names, key=lambda x: box[x][1])
                low, half = box[x][0], box[x][1] / 2
                boxes += ((_half(q, x, n), {**box, x: (low + n * half, half)}) for n in (0, 1))
            if not boxes:
                return Sign(True)
        return Sign(False)

    def is_positive(self, p: Polynomial) -> bool:
        """Whether a short certificate shows that p > 0 everywhere."""
        with working(WORK // 5), suppress(OutOfWork):
            return self._is_certified(p, strictly=True)
        return False

    def negative(self, factors: Sequence[Polynomial], box: Box) -> Point | None:
        """A corner or the centre of a box where a product is below 0. A side left out is whole."""
        names = sorted({x for p in factors for x in unknowns(p)})
        whole = {x: box.get(x, (ZERO, ONE)) for x in names}
        points = self._points(whole) if all(x in self.halved for x in names) else ()
        return next((at for at in points if prod(value(p, at) for p in factors) < 0), None)

    def _is_certified(self, p: Polynomial, strictly: bool = False) -> bool:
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
            coefficients = _coefficients(q, xs)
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


def _coefficients(p: Polynomial, xs: set[str]) -> dict[Monomial, Polynomial]:
    """Of p, made homogeneous in xs and their slack."""
    by_degree: dict[int, Polynomial] = defaultdict(dict)
    for m, c in p.items():
        by_degree[sum(n for x, n in m if x in xs)][m] = c
    one: Polynomial = {frozenset([(x, 1)]): 1 for x in (*xs, _SLACK)}
    whole: Polynomial = {}
    for degree in range(max(by_degree) + 1):  # Horner's rule.
        whole = times(whole, one, *by_degree[degree].items())
    found: dict[Monomial, Polynomial] = defaultdict(dict)
    for m, c in whole.items():
        index = frozenset((x, n) for x, n in m if x in xs or x == _SLACK)
        found[index][m - index] = c
    return found


def _in_the_cube(p: Polynomial, x: str) -> Polynomial:
    """p with x / (1 - x) for x."""
    return _expanded(p, x, lambda n, r: {n + k: comb(r, k) * (-1) ** k for k in range(r + 1)})


def _half(p: Polynomial, x: str, s: int) -> Polynomial:
    """p with (s + x) / 2 for x."""
    return _expanded(p, x, lambda n, r: {k: comb(n, k) * s ** (n - k) << r for k in range(n + 1)})


def _expanded(p: Polynomial, x: str, power: Callable[[int, int], Mapping[int, int]]) -> Polynomial:
    """p with a quotient for x, times the power of its denominator that clears it.

    If p has the degree n + r in x, then `power(n, r)` gives the a of each a·xᵏ that xⁿ becomes.
    """
    d = max(dict(m).get(x, 0) for m in p)
    powers = [power(n, d - n) for n in range(d + 1)]
    return _sum(
        (frozenset(item for item in (dict(m) | {x: k}).items() if item[1]), c * a)
        for m, c in p.items()
        for k, a in powers[dict(m).get(x, 0)].items()
    )


def _sum(summands: Iterable[tuple[Monomial, int]]) -> Polynomial:
    """Every polynomial is written out here, and so this is where work is counted."""
    total: Polynomial = defaultdict(int)
    for m, c in summands:
        spend(1 + len(m) // 8 + c.bit_length() // 2_000)
        total[m] += c
    return {m: c for m, c in total.items() if c}


def sign(weight: Weight, region: Region) -> Sign:
    """Whether it is at least 0, wherever in the region it is defined. That may be left open."""
    top, bottom = polynomial(weight), polynomial(weight, bottom=True)
    with working(WORK), suppress(OutOfWork):
        if unknowns(bottom) and any(
            region.sign(f(top)).certain and region.sign(f(bottom)).certain for f in (dict, negated)
        ):
            return Sign(True)
        return region.sign(times(top, bottom))
    with working(WORK), suppress(OutOfWork):
        return Sign(False, region.negative([top, bottom], {}))
    return Sign(False)


def lies_in(due: Range, weight: Weight, ranges: Mapping[str, Range] = {}) -> Sign:
    """Whether it lies in a range or at its edge, wherever its unknowns lie in theirs."""
    region = Region.of(names := sorted(unknowns_in(weight)), ranges)
    signs = [sign(w, region) for w in ([weight, ONE - weight] if due is Range.UNIT else [weight])]
    for _, point in signs:
        if point is not None:
            return Sign(False, {x: ONE if x in region.positive else ZERO for x in names} | point)
    return Sign(all(each.certain for each in signs))


@lru_cache(maxsize=64)
def natural_order(S: Semiring) -> Callable[[Scalar[Any], Scalar[Any]], bool] | None:
    """On polynomials over S, at all values of their unknowns. None if S has no such order."""
    ring = polynomials(S)
    if S.elements is not None:
        pairs = {(a, S.add(a, c)) for a in S.elements for c in S.elements}
        if any(a != b and (b, a) in pairs for a, b in pairs):
            return None
        return _by_coefficients(S, lambda a, b: (a, b) in pairs)
    if S == NATURALS:
        return _by_coefficients(S, le)
    if S.add(S.one, S.one) == S.one:  # Then a + a = a, so that c may be b itself.
        return lambda a, b: ring.sum([a, b]) in {b}
    return None


def _by_coefficients(
    S: Semiring, below: Callable[[Any, Any], bool]
) -> Callable[[Scalar[Any], Scalar[Any]], bool]:
    ring = polynomials(S)

    def order(a: Scalar[Any], b: Scalar[Any]) -> bool:
        theirs = dict(ring.terms(b))
        termwise = all(below(c, theirs.get(m, S.zero)) for m, c in ring.terms(a))
        return termwise or ring.sum([a, b]) in {b}

    return order
