"""Commutative semirings, as a user gives them.

>>> class Parity(Semiring):
...     zero, one, elements = 0, 1, (0, 1)
...     def add(self, a, b): return a ^ b
...     def mul(self, a, b): return a & b
>>> Parity().add(1, 1), Parity() == Parity()
(0, True)
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from math import isfinite
from typing import Any, Generic, TypeAlias

from typing_extensions import TypeVar

from cat.errors import IllFormed
from presheaf.notation import show_value
from presheaf.weight import Symbolic
from presheaf.weight.spelling import MARK

W = TypeVar("W", bound=Hashable, default=Any)

Exponent: TypeAlias = int | Fraction
Monomial: TypeAlias = tuple[tuple[str, Exponent], ...]
"""Each unknown with its exponent, in order of name."""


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
