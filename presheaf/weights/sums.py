"""Finite formal sums with weights in a semiring S, or in the polynomials S[x…] over it.

>>> from presheaf import NATURALS, TROPICAL
>>> for S, w in ((BOOLEANS, True), (NATURALS, 1), (TROPICAL, 3)):
...     choice = Sum(S, {True: w, False: w})
...     print(choice.bind(lambda x: choice.map(lambda y: x and y)))
{true, false}
1 |true⟩ + 3 |false⟩
6 |true⟩ + 6 |false⟩
>>> bag = Sum(NATURALS, [("a", 1), ("b", 1), ("a", 1)])
>>> print(bag, "↦", bag.along(BOOLEANS, bool))
2 |a⟩ + 1 |b⟩ ↦ {a, b}

A polynomial is kept modulo the further laws of its semiring.

>>> for R in map(polynomials, (NATURALS, BOOLEANS)):
...     x_or_y = R.sum([R.unknown("x"), R.unknown("y")])
...     print(R.times(x_or_y, x_or_y))
2*x*y + x**2 + y**2
x + y
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Generic, TypeAlias, TypeVar

from cat.errors import IllFormed, LimitExceeded
from cat.text import repr_in_full
from cat.watch import primitive, unwatched
from presheaf.weights import Symbolic, SymbolicBranch, is_proving
from presheaf.weights.formal_sum import A, B, FormalSum, Indeterminate
from presheaf.weights.notation import ket, of_text, show_value
from presheaf.weights.semiring import (
    BOOLEANS,
    Exponent,
    Monomial,
    Semiring,
    W,
    further_laws,
    is_homomorphism,
    seems_a_homomorphism,
)

V = TypeVar("V", bound=Hashable)

MAX_TERMS = 100_000
MAX_COMPARED = 2_000
"""In an absorptive semiring, where each term is compared with every other."""


@dataclass(frozen=True)
class Polynomial(Indeterminate, Generic[W]):
    """Equal polynomials are equal as functions. Unequal ones may be so too."""

    semiring: Semiring[W]
    terms: frozenset[tuple[Monomial, W]]

    def __str__(self) -> str:
        return self.semiring.show_polynomial(dict(self.terms))


Scalar: TypeAlias = W | Polynomial[W]


@dataclass(frozen=True)
class Polynomials(Generic[W]):
    """The arithmetic of S[x…], modulo those further laws that S has."""

    S: Semiring[W]
    laws: frozenset[str]

    @property
    def zero(self) -> W:
        return self.S.zero

    def unknown(self, name: str) -> Polynomial[W]:
        return Polynomial(self.S, frozenset([(((name, 1),), self.S.one)]))

    def scalar(self, weight: Scalar[W] | Symbolic) -> Scalar[W]:
        """A weight as an operation gives it, maybe with parameters."""
        if isinstance(weight, Symbolic):
            return self.of([self.S.term_of(weight)])
        return weight if isinstance(weight, Polynomial) else self.S.element(weight)

    @primitive
    def is_zero(self, a: Scalar[W]) -> bool:
        return a in {self.S.zero}  # By hash first, as `==` may raise on a part that is symbolic.

    def identical(self, a: Scalar[W], b: Scalar[W]) -> bool:
        return a == b

    def sum(self, scalars: Iterable[Scalar[W]]) -> Scalar[W]:
        return self.of(term for a in scalars for term in self.terms(a))

    def times(self, a: Scalar[W], b: Scalar[W]) -> Scalar[W]:
        if not (isinstance(a, Polynomial) or isinstance(b, Polynomial)):
            return self.S.mul(a, b)
        left, right = self.terms(a), self.terms(b)
        _require_at_most(MAX_TERMS, len(left) * len(right))
        return self.of((self.monomial(x + y), self.S.mul(c, d)) for x, c in left for y, d in right)

    @primitive
    def terms(self, a: Scalar[W]) -> frozenset[tuple[Monomial, W]]:
        return a.terms if isinstance(a, Polynomial) else frozenset([((), a)])

    @primitive
    def of(self, terms: Iterable[tuple[Monomial, W]]) -> Scalar[W]:
        """The sum of some terms."""
        groups: dict[Monomial, list[W]] = {}
        for x, c in terms:
            groups.setdefault(x, []).append(c)
        sums = ((x, reduce(self.S.add, cs)) for x, cs in groups.items())
        table: Mapping[Monomial, W] = {x: c for x, c in sums if not self.is_zero(c)}
        if "absorptive" in self.laws and len(table) > 1:
            table = self.S.vertices(self._unabsorbed(table))
        if any(table):
            return Polynomial(self.S, frozenset(table.items()))
        return table.get((), self.S.zero)

    def monomial(self, factors: Iterable[tuple[str, Exponent]]) -> Monomial:
        """The product of some powers of unknowns."""
        powers: dict[str, Exponent] = {}
        for name, n in factors:
            powers[name] = 1 if "idempotent" in self.laws else powers.get(name, 0) + n
        return tuple(sorted(powers.items()))

    def _unabsorbed(self, table: Mapping[Monomial, W]) -> dict[Monomial, W]:
        """If 1 + a = 1, then d·y + c·y·z = d·y wherever d + c = d."""
        _require_at_most(MAX_COMPARED, len(table))

        def is_absorbed(x: Monomial, c: W) -> bool:
            powers = dict(x)
            divisors = (y for y in table if all(n <= powers.get(name, 0) for name, n in y))
            return any(y != x and self.S.add(table[y], c) in {table[y]} for y in divisors)

        return {x: c for x, c in table.items() if not is_absorbed(x, c)}


@lru_cache(maxsize=64)
def polynomials(S: Semiring[W]) -> Polynomials[W]:
    """S[x…]. The first call checks the axioms of S."""
    return Polynomials(S, further_laws(S))


def _require_at_most(limit: int, terms: int) -> None:
    if terms > limit:
        raise LimitExceeded(f"a weight would be a polynomial of over {limit:,} terms")


class NotLinear(SymbolicBranch):
    """In a proof, code read a sum whose weights are unknown. Such code needs actual weights."""


@repr_in_full
class Sum(FormalSum[A, Scalar[W]], Generic[A, W]):
    """Equal outcomes merge, and weight zero is dropped.

    `map`, `bind`, `+`, `where` and `along` are linear, so they work on unknown weights. In a proof,
    whatever reads the terms does not.
    """

    _ring: Polynomials[W]

    def __init__(
        self,
        semiring: Semiring[W],
        terms: Mapping[A, Scalar[W] | Symbolic] | Iterable[tuple[A, Scalar[W] | Symbolic]] = (),
    ) -> None:
        self.semiring, self._ring = semiring, polynomials(semiring)
        if isinstance(terms, Sum):
            terms = self._alike(terms)._weights
        super().__init__(terms.items() if isinstance(terms, Mapping) else terms)

    @staticmethod
    def dirac(semiring: Semiring[V], outcome: B) -> Sum[B, V]:
        """The unit: one outcome, of weight one."""
        return Sum(semiring, [(outcome, semiring.one)])

    def along(self, target: Semiring[V], h: Callable[[W], V]) -> Sum[A, V]:
        """Change of scalars. If h is a homomorphism, then h(x) is an unknown of the target.

        A proof may rely on that only if it is certain, and not if h was tried on samples.
        """
        S, ring = self.semiring, polynomials(target)
        if self.has_unknowns and not is_homomorphism(S, target, h):
            self._read()
            if not seems_a_homomorphism(S, target, h):
                raise IllFormed(
                    f"{self} has unknown weights, so it needs a homomorphism of semirings"
                )
        name = f"[{show_value(tuple(map(h, S.known)))}]"

        def image(a: Scalar[W]) -> Scalar[V]:
            terms = self._ring.terms(a)
            return ring.of((ring.monomial((name + x, n) for x, n in m), h(c)) for m, c in terms)

        return Sum(target, [(x, image(a)) for x, a in self._weights.items()])

    @property
    def mass(self) -> Scalar[W]:
        if self.has_unknowns:
            self._read()
        return super().mass

    @property
    def has_unknowns(self) -> bool:
        return Polynomial in map(type, self._weights.values())

    def formal(self) -> Mapping[A, Scalar[W]]:
        """For the checker: each outcome that may be present, with its polynomial."""
        return super()._read()

    def _seek(self, outcome: A) -> None:
        self._read(3)

    def _read(self, depth: int = 2) -> dict[A, Scalar[W]]:
        table = super()._read(depth + 1)
        if is_proving() and self.has_unknowns:
            with unwatched():
                raise NotLinear(f"the sum {self} has unknown weights, so it cannot be read")
        return table

    def _with(self, terms: Iterable[tuple[B, Scalar[W]]]) -> Sum[B, W]:
        return Sum(self.semiring, terms)

    def _alike(self, other: Sum[B, W]) -> Sum[B, W]:
        if not (isinstance(other, Sum) and other.semiring == self.semiring):
            raise IllFormed(f"expected a Sum with weights in {self.semiring}, but got {other!r}")
        return other

    def __eq__(self, other: object) -> bool:
        if not (isinstance(other, Sum) and other.semiring == self.semiring):
            return NotImplemented
        return not self.differences(other)

    __hash__ = FormalSum.__hash__

    def latex(self) -> str:
        return super().latex() if self and self.semiring != BOOLEANS else of_text(str(self))

    def __repr__(self) -> str:
        terms = sorted(self.formal().items(), key=lambda term: repr(term[0]))
        shown = (f"{x!r}: {a if isinstance(a, Polynomial) else repr(a)}" for x, a in terms)
        return f"Sum({self.semiring!r}, {{{', '.join(shown)}}})"

    def __str__(self) -> str:
        """A set has no weights to show, and the empty sum is not 0, which may be a cost."""
        terms = self.formal()
        if self.semiring == BOOLEANS and not self.has_unknowns:
            return "{" + ", ".join(map(show_value, terms)) + "}"
        return " + ".join(ket(*term) for term in terms.items()) or "{}"
