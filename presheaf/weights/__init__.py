"""Exact weights: rationals, and quotients of polynomials in unknowns.

>>> p = unknown("p")
>>> p * (1 - p) + p * p
unknown('p')
>>> p / (1 + p) + 1 / (1 + p)
Fraction(1, 1)

An unknown has no order, truth value or numeric value. So code that runs on unknowns
has used field operations alone, and its result holds wherever no divisor is 0.

>>> p < 1
Traceback (most recent call last):
presheaf.weights.symbolic.SymbolicBranch: the symbolic weight p has no order
"""

from presheaf.weights.polynomials import reserving
from presheaf.weights.symbolic import (
    NAMED_RANGES,
    ONE,
    ZERO,
    Range,
    Symbolic,
    SymbolicBranch,
    Weight,
    dividing,
    exact,
    identical,
    is_zero,
    private_unknown,
    proving,
    ratio,
    substitute,
    times,
    total,
    unknown,
    unknowns_in,
)

__all__ = [
    "NAMED_RANGES",
    "ONE",
    "ZERO",
    "Range",
    "Symbolic",
    "SymbolicBranch",
    "Weight",
    "dividing",
    "exact",
    "identical",
    "is_zero",
    "private_unknown",
    "proving",
    "ratio",
    "reserving",
    "substitute",
    "times",
    "total",
    "unknown",
    "unknowns_in",
]
