"""Sparse tables of weights, with their product and marginals.

A variable is a bit, and a row is the bits that are true. Rows of weight 0 are left out.

>>> a, b = 1, 2
>>> prior = Factor(a, {a: 1, 0: 2}, denominator=3)
>>> negation = Factor(a | b, {a: 1, b: 1})
>>> prior.times(negation, Work(), summing=a)
Factor(scope=2, rows={0: 1, 2: 2}, denominator=3, symbolic=False)
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from math import gcd
from typing import NamedTuple, cast

from lang.work import Work, limited, product, quotients, size
from presheaf.weight import ONE, Symbolic, Weight, total

ROWS_PER_STEP = 2
STEPS_PER_PRODUCT = 8
SHORT = 1 << 1024
"""A table is put in lowest terms only while its denominator is less than this."""


class Factor(NamedTuple):
    """The weights are integers over one denominator, or polynomials."""

    scope: int
    rows: dict[int, Weight]
    denominator: int = 1
    symbolic: bool = False

    @staticmethod
    def coin(bit: int, θ: Weight) -> Factor:
        if isinstance(θ, Symbolic):
            return Factor(bit, {bit: θ, 0: 1 - θ}, symbolic=True)
        return Factor(bit, {bit: θ.numerator, 0: θ.denominator - θ.numerator}, θ.denominator)

    def times(self, other: Factor, work: Work, summing: int = 0) -> Factor:
        """The product, with the variables in `summing` summed out."""
        if len(self.rows) < len(other.rows):
            return other.times(self, work, summing)
        shared, scope = self.scope & other.scope, (self.scope | other.scope) & ~summing
        groups: dict[int, list[tuple[int, Weight]]] = {}
        for row, q in other.rows.items():
            groups.setdefault(row & shared, []).append((row, q))
        matches = [groups.get(row & shared, ()) for row in self.rows]
        pairs = sum(map(len, matches))
        price = self._size() * other._size()
        work.spend(STEPS_PER_PRODUCT + (pairs * price + len(other.rows)) // ROWS_PER_STEP)
        denominator = self.denominator * other.denominator
        lefts = zip(self.rows.items(), matches, strict=True)
        if self.symbolic or other.symbolic:
            work.spend(2 * pairs)
            terms = [((left | row) & scope, p, q) for (left, p), ms in lefts for row, q in ms]
            return Factor(scope, limited(_polynomials(terms, work)), denominator, symbolic=True)
        rows: dict[int, Weight] = {}
        for (left, p), match in lefts:
            for right, q in match:
                if (row := (left | right) & scope) in rows:
                    rows[row] += p * q
                else:
                    rows[row] = p * q
        whole = Factor(scope, limited(rows), denominator)
        return whole._reduced() if summing else whole

    def weights(self, work: Work) -> list[Weight]:
        """The weight of each row."""
        if not self.symbolic:
            return quotients(cast("dict[int, int]", self.rows).values(), self.denominator, work)
        share = ONE if self.denominator == 1 else Fraction(1, self.denominator)
        terms = [(row, n, share) for row, n in self.rows.items()]
        return list(_polynomials(terms, work).values())

    def _size(self) -> int:
        return 1 + self.denominator.bit_length() // 700

    def _reduced(self) -> Factor:
        if self.symbolic or not 1 < self.denominator < SHORT:
            return self
        rows = cast("dict[int, int]", self.rows)
        if (common := gcd(self.denominator, *rows.values())) == 1:
            return self
        return Factor(
            self.scope, {row: n // common for row, n in rows.items()}, self.denominator // common
        )


def _polynomials(terms: Iterable[tuple[int, Weight, Weight]], work: Work) -> dict[int, Weight]:
    """Each row's sum of products. Equal products become one object, and are found once."""
    products: dict[tuple[int, int], tuple[Weight, int]] = {}
    distinct: dict[object, Weight] = {}
    sums: dict[int, list[tuple[Weight, int]]] = {}
    for row, p, q in terms:
        if (key := (id(p), id(q))) not in products:
            n = product(p, q, work)
            n = distinct.setdefault(n.expression if isinstance(n, Symbolic) else n, n)
            products[key] = n, size(n)
        sums.setdefault(row, []).append(products[key])
    work.spend(sum(length for parts in sums.values() for _, length in parts[1:]))
    return {row: total([n for n, _ in parts]) for row, parts in sums.items()}
