"""Commutative semirings, and their axioms. docs/weights.md gives the argument for proofs.

>>> class Parity(Semiring):
...     zero, one, elements = 0, 1, (0, 1)
...     def add(self, a, b): return a ^ b
...     def mul(self, a, b): return a & b
>>> Parity().add(1, 1), Parity() == Parity()
(0, True)
>>> sorted(further_laws(BOOLEANS)), sorted(further_laws(NATURALS))
(['absorptive', 'idempotent', 'selective'], [])
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping, Sequence
from enum import Enum
from fractions import Fraction
from functools import lru_cache
from itertools import product
from math import isfinite, prod
from typing import Any, Generic, TypeAlias

from typing_extensions import TypeVar

from cat.errors import IllFormed, LimitExceeded
from presheaf.weights import ONE, ZERO, Symbolic
from presheaf.weights.notation import show_value
from presheaf.weights.polynomials import MARK
from presheaf.weights.polynomials import terms as terms_of

W = TypeVar("W", bound=Hashable, default=Any)

Exponent: TypeAlias = int | Fraction
Monomial: TypeAlias = tuple[tuple[str, Exponent], ...]
"""Each unknown with its exponent, in order of name."""

MAX_ELEMENTS = 64
"""Of one semiring, since each axiom meets every triple of them."""


class Semiring(ABC, Generic[W]):
    """Give `zero`, `one`, `add` and `mul`; and all the `elements`, or else some `samples`.

    Elements are hashable and exact. The three further laws help proofs. They are worked out
    for a finite semiring, and may be declared for another.
    """

    zero: W
    one: W
    elements: Sequence[W] | None = None
    samples: Sequence[W] = ()

    absorptive = False
    """1 + a = 1."""
    selective = False
    """a + b is a or b."""
    idempotent = False
    """a · a = a."""

    @abstractmethod
    def add(self, a: W, b: W, /) -> W: ...

    @abstractmethod
    def mul(self, a: W, b: W, /) -> W: ...

    def contains(self, a: object, /) -> bool:
        """Whether an operation may use this weight."""
        return isinstance(a, Hashable) and (self.elements is None or a in self.elements)

    def element(self, a: W) -> W:
        """The weight, if it is an exact element."""
        if isinstance(a, float) and isfinite(a):
            raise IllFormed(f"{a!r} is not an exact weight; use a Fraction, such as Fraction(1, 2)")
        if not self.contains(a):
            raise IllFormed(f"the weight {show_value(a)} is no element of the semiring {self}")
        return a if self.elements is None else self.elements[self.elements.index(a)]

    @property
    def known(self) -> list[W]:
        """The elements, or else the samples: zero and one first."""
        return list(dict.fromkeys([self.zero, self.one, *(self.elements or self.samples)]))

    # The rest concerns polynomials, which are tables of coefficients.

    def term_of(self, weight: Symbolic) -> tuple[Monomial, W]:
        """A weight with parameters, as a term. By default it is just some unknown element."""
        return ((str(weight.expression), 1),), self.one

    def vertices(self, terms: Mapping[Monomial, W]) -> Mapping[Monomial, W]:
        """The terms, but for any that the others absorb by some law of this semiring's own."""
        return terms

    def show_polynomial(self, terms: Mapping[Monomial, W]) -> str:
        def term(monomial: Monomial, c: W) -> str:
            powers = [spelling(x) + f"**{n}" * (n != 1) for x, n in monomial]
            return "*".join(powers if powers and c == self.one else [show_value(c), *powers])

        return " + ".join(sorted(term(*pair) for pair in terms.items()))

    def __eq__(self, other: object) -> bool:
        return self is other or (type(self) is type(other) and vars(self) == vars(other))

    def __hash__(self) -> int:
        return hash(type(self).__name__)

    def __repr__(self) -> str:
        return f"{self}({', '.join(map(repr, vars(self).values()))})"

    def __str__(self) -> str:
        return type(self).__name__


def spelling(unknown: str) -> str:
    name = unknown.replace(MARK, "")
    return f"({name})" if " " in name else name


class Booleans(Semiring[bool]):
    zero, one = elements = False, True

    def add(self, a: bool, b: bool) -> bool:
        return a or b

    def mul(self, a: bool, b: bool) -> bool:
        return a and b


class Naturals(Semiring[int]):
    """ℕ[x…] is the free commutative semiring, so what is proved here holds in every one."""

    zero, one = 0, 1
    samples = (2, 3, 7)

    def add(self, a: int, b: int) -> int:
        return a + b

    def mul(self, a: int, b: int) -> int:
        return a * b

    def contains(self, a: object) -> bool:
        return isinstance(a, int | Fraction) and a.denominator == 1 and a >= 0

    def element(self, a: int) -> int:
        return int(super().element(a))


BOOLEANS, NATURALS = Booleans(), Naturals()


Condition: TypeAlias = Callable[[Semiring, Hashable, Hashable, Hashable], bool]

AXIOMS: Mapping[str, Condition] = {
    "a + b and a · b are elements": lambda S, a, b, c: (
        S.contains(S.add(a, b)) and S.contains(S.mul(a, b))
    ),
    "0 + a = a": lambda S, a, b, c: S.add(S.zero, a) == a,
    "1 · a = a": lambda S, a, b, c: S.mul(S.one, a) == a,
    "0 · a = 0": lambda S, a, b, c: S.mul(S.zero, a) == S.zero,
    "a + b = b + a": lambda S, a, b, c: S.add(a, b) == S.add(b, a),
    "a · b = b · a": lambda S, a, b, c: S.mul(a, b) == S.mul(b, a),
    "(a + b) + c = a + (b + c)": lambda S, a, b, c: S.add(S.add(a, b), c) == S.add(a, S.add(b, c)),
    "(a · b) · c = a · (b · c)": lambda S, a, b, c: S.mul(S.mul(a, b), c) == S.mul(a, S.mul(b, c)),
    "a · (b + c) = a · b + a · c": lambda S, a, b, c: (
        S.mul(a, S.add(b, c)) == S.add(S.mul(a, b), S.mul(a, c))
    ),
}
FURTHER: Mapping[str, tuple[str, Condition]] = {
    "absorptive": ("1 + a = 1", lambda S, a, b, c: S.add(S.one, a) == S.one),
    "selective": ("a + b is a or b", lambda S, a, b, c: S.add(a, b) in (a, b)),
    "idempotent": ("a · a = a", lambda S, a, b, c: S.mul(a, a) == a),
}


@lru_cache(maxsize=64)
def further_laws(S: Semiring[W]) -> frozenset[str]:
    """Those that S has, beyond the axioms. Raises if an axiom fails, or a law that it declares."""
    _require_elements(S)
    declared = {name for name in FURTHER if getattr(S, name)}
    for text, axiom in [*AXIOMS.items(), *(FURTHER[name] for name in sorted(declared))]:
        if found := _against(S, axiom):
            letters = (x for x in "abc" if x in text.replace("(", " ").replace(")", " ").split())
            at = ", ".join(f"{x} = {show_value(y)}" for x, y in zip(letters, found, strict=False))
            raise IllFormed(f"in the semiring {S}, “{text}” fails at {at}")
    if S.elements is None:
        return frozenset(declared)
    return frozenset(name for name, (_, law) in FURTHER.items() if not _against(S, law))


def assumed(S: Semiring[W]) -> list[str]:
    """What of the axioms could not be checked."""
    laws = [FURTHER[name][0] for name in sorted(further_laws(S))]
    if S.elements is not None:
        return []
    further = f" in which {' and '.join(laws)}" if laws else ""
    return [
        f"{S} is a commutative semiring{further}; that was tested on only {len(S.known)} "
        "elements, so check it by hand, or list all its `elements` if they are few"
    ]


def is_homomorphism(S: Semiring[W], R: Semiring, h: Callable[[W], Hashable]) -> bool:
    """For certain: S is finite, or h asks whether a natural number is other than 0."""
    if S.elements is None:
        return (S, R, h) == (NATURALS, BOOLEANS, bool)
    return seems_a_homomorphism(S, R, h)


@lru_cache(maxsize=64)
def seems_a_homomorphism(S: Semiring[W], R: Semiring, h: Callable[[W], Hashable]) -> bool:
    """On the known elements of S."""
    return (h(S.zero), h(S.one)) == (R.zero, R.one) and all(
        h(S.add(a, b)) == R.add(h(a), h(b)) and h(S.mul(a, b)) == R.mul(h(a), h(b))
        for a, b in product(S.known, repeat=2)
    )


def _against(S: Semiring, axiom: Condition) -> Sequence[Hashable] | None:
    return next((abc for abc in product(S.known, repeat=3) if not axiom(S, *abc)), None)


def _require_elements(S: Semiring[W]) -> None:
    if not (hasattr(S, "zero") and hasattr(S, "one") and (S.elements or S.samples)):
        raise IllFormed(f"the semiring {S} needs `zero`, `one`, and `elements` or else `samples`")
    if not isinstance(S.elements or S.samples, Sequence):
        raise IllFormed(f"the semiring {S} must list its elements in order, as in a tuple")
    if len(S.elements or S.samples) > MAX_ELEMENTS:
        raise LimitExceeded(
            f"the semiring {S} lists over {MAX_ELEMENTS} elements; give a few as `samples` instead"
        )
    for a in S.known:
        S.element(a)
    if S.zero == S.one:
        raise IllFormed(f"in the semiring {S}, 0 = 1, so it has no other element")


class Infinity(Enum):
    INFINITY = "∞"

    def __str__(self) -> str:
        return "∞"


INFINITY = Infinity.INFINITY
Cost: TypeAlias = Fraction | int | Infinity


class MinPlus(Semiring[Cost]):
    """The tropical semiring ([0, ∞], min, +) of rational costs.

    A polynomial is a least of linear forms. One that never lies below a mean of others is dropped:

    >>> from presheaf.weights.sums import polynomials
    >>> R = polynomials(TROPICAL)
    >>> least = R.sum([R.unknown("x"), R.unknown("y")])
    >>> print(R.times(least, R.times(least, 3)))
    min(2*x + 3, 2*y + 3)
    """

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
