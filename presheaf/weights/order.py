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

>>> from presheaf.weights.tropical import TROPICAL
>>> natural_order(NATURALS)(2, 3), natural_order(TROPICAL)(2, 3)
(True, False)
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache
from operator import le
from typing import Any

from cat.budget import OutOfWork, working
from presheaf.weights import ONE, ZERO, Range, Weight, unknowns_in
from presheaf.weights.bernstein import WORK, Region, Sign, negated, polynomial, times, unknowns
from presheaf.weights.semiring import NATURALS, Semiring
from presheaf.weights.sums import Scalar, polynomials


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
