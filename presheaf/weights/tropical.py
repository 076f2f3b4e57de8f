"""The tropical semiring ([0, ∞], min, +) of rational costs.

A polynomial is a least of linear forms. One that never lies below a mean of others is dropped:

>>> from presheaf.weights.sums import polynomials
>>> R = polynomials(TROPICAL)
>>> least = R.sum([R.unknown("x"), R.unknown("y")])
>>> print(R.times(least, R.times(least, 3)))
min(2*x + 3, 2*y + 3)
"""

from collections.abc import Mapping, Sequence
from enum import Enum
from fractions import Fraction
from math import prod
from typing import TypeAlias

from presheaf.weights import ONE, ZERO, Symbolic
from presheaf.weights.notation import show_value
from presheaf.weights.polynomials import terms as terms_of
from presheaf.weights.semiring import Monomial, Semiring, spelling


class Infinity(Enum):
    INFINITY = "∞"

    def __str__(self) -> str:
        return "∞"


INFINITY = Infinity.INFINITY
Cost: TypeAlias = Fraction | int | Infinity


class MinPlus(Semiring[Cost]):
    zero, one = INFINITY, 0
    samples = (1, 2, 5, 10, 100, Fraction(1, 3))
    absorptive = selective = True

    def add(self, a: Cost, b: Cost) -> Cost:
        return b if a is INFINITY else a if b is INFINITY else min(a, b)

    def mul(self, a: Cost, b: Cost) -> Cost:
        return INFINITY if a is INFINITY or b is INFINITY else a + b

    def contains(self, a: object) -> bool:
        return a is INFINITY or (isinstance(a, Fraction | int) and a >= 0)

    def term_of(self, weight: Symbolic) -> tuple[Monomial, Cost]:
        """The cost 2·c + d + 3 is the term 3·c²·d."""
        table = terms_of(weight.top)
        if weight.bottom is not None or min(table.values()) < 0:
            return super().term_of(weight)
        powers = ((str(prod(x**n for x, n in m)), c) for m, c in table.items() if m)
        return tuple(sorted(powers)), table.get((), 0)

    def vertices(self, terms: Mapping[Monomial, Cost]) -> Mapping[Monomial, Cost]:
        """Those of the Newton polyhedron. Polynomials that are one function have the same."""
        forms = {x: {**dict(x), "": c} for x, c in terms.items() if c is not INFINITY}

        def is_vertex(form: Mapping[str, Fraction | int]) -> bool:
            others = [f for f in forms.values() if f is not form and f.keys() <= form.keys()]
            gaps = [[f.get(name, 0) - n for f in others] for name, n in form.items()]
            return len(others) < 2 or not _some_mean_is_at_most_zero(gaps)

        return {x: terms[x] for x, form in forms.items() if is_vertex(form)}

    def show_polynomial(self, terms: Mapping[Monomial, Cost]) -> str:
        def form(monomial: Monomial, c: Cost) -> str:
            parts = [f"{show_value(n)}*" * (n != 1) + spelling(x) for x, n in monomial]
            return " + ".join(parts if parts and c == 0 else [*parts, show_value(c)])

        forms = sorted(form(*term) for term in terms.items())
        return forms[0] if len(forms) == 1 else f"min({', '.join(forms)})"


def _some_mean_is_at_most_zero(rows: Sequence[Sequence[Fraction | int]]) -> bool:
    """Whether some convex combination of the columns is at most 0 in each row.

    Shifted by K to be positive, that is a game of value at most K. So maximise Σy, where
    (rows + K)·y ≤ 1, by the simplex method with Bland's rule: the maximum is 1 / value.
    """
    K, m, n = 1 + max(max(a, -a) for row in rows for a in row), len(rows), len(rows[0])
    table = [
        [*(Fraction(a + K) for a in row), *(Fraction(i == j) for j in range(m)), ONE]
        for i, row in enumerate(rows)
    ]
    table.append([-ONE] * n + [ZERO] * (m + 1))
    basis = list(range(n, n + m))
    while (j := next((j for j, a in enumerate(table[m][:-1]) if a < 0), None)) is not None:
        *_, i = min((table[i][-1] / table[i][j], basis[i], i) for i in range(m) if table[i][j] > 0)
        pivot = [a / table[i][j] for a in table[i]]
        table = [[a - row[j] * b for a, b in zip(row, pivot, strict=True)] for row in table]
        table[i], basis[i] = pivot, j
    return table[m][-1] * K >= 1


TROPICAL = MinPlus()
