"""Weights with unknowns. Each has one form, so equal weights are equal as keys too.

>>> mine, the_checkers = unknown("w1"), private_unknown("w1")
>>> print(mine - the_checkers)
w1 - w1′
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Set
from contextlib import contextmanager
from contextvars import ContextVar
from enum import Enum
from fractions import Fraction
from functools import lru_cache
from typing import NoReturn, TypeAlias

from cat.budget import spend
from cat.errors import IllFormed, LimitExceeded, MemocatError
from cat.text import repr_in_full
from cat.watch import look
from presheaf.weights.polynomials import (
    MARK,
    Expression,
    as_printed,
    engine,
    fraction,
    lowest_terms,
    number,
    private_name,
    source,
)

MAX_TERMS, TERMS_PER_STEP = 100_000, 4
ZERO, ONE = Fraction(0), Fraction(1)
VALUE, HASH = "the value of a weight", "the hash of a weight"

_proving = ContextVar("proving", default=False)
is_proving = _proving.get
_divisors: ContextVar[list[Symbolic] | None] = ContextVar("divisors", default=None)


class SymbolicBranch(MemocatError, TypeError):
    """Code asked a symbolic weight a question whose answer depends on its value."""


@repr_in_full
class Symbolic:
    """A weight that is not constant: an expanded polynomial `top`, maybe over a `bottom`."""

    __slots__ = ("_known_hash", "bottom", "top")

    def __init__(self, expression: Expression, bottom: Expression | None = None) -> None:
        self.top, self.bottom = expression, bottom
        self._known_hash: int | None = None

    @property
    def expression(self) -> Expression:
        return self.top if self.bottom is None else self.top / self.bottom

    def __add__(self, other: Weight) -> Weight:
        return total([self, other])

    def __sub__(self, other: Weight) -> Weight:
        return total([self, -exact(other)])

    def __rsub__(self, other: Weight) -> Weight:
        return total([-self, other])

    def __neg__(self) -> Weight:
        return Symbolic((-self.top).expand(), self.bottom)

    def __mul__(self, other: Weight) -> Weight:
        if other is ONE:
            return self
        top, bottom = parts(other)
        return over(_times(self.top, top), _times(self.bottom, bottom))

    def __truediv__(self, other: Weight) -> Weight:
        return ratio(self, other)

    def __rtruediv__(self, other: Weight) -> Weight:
        return ratio(other, self)

    def __pow__(self, exponent: int) -> Weight:
        if not isinstance(exponent, int) or exponent < 0:
            raise IllFormed(f"a weight's exponent must be a natural number, not {exponent!r}")
        top, bottom = (x if x is None else (x**exponent).expand() for x in parts(self))
        return over(top, bottom)

    __radd__, __rmul__ = __add__, __mul__

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Symbolic) and identical(self, other):
            return True
        if _proving.get() and isinstance(other, Symbolic | Fraction | int | float):
            look(VALUE)
            raise SymbolicBranch(f"the symbolic weight {self} may or may not equal {other}")
        return False

    def __hash__(self) -> int:
        look(HASH, as_a_key=VALUE)
        # SymEngine's own hashes collide, and a collision would call `==` during a proof.
        if self._known_hash is None:
            self._known_hash = hash(str(self.expression))
        return self._known_hash

    def __lt__(self, other: object) -> NoReturn:
        look(VALUE)
        raise SymbolicBranch(f"the symbolic weight {self} has no order")

    def __bool__(self) -> NoReturn:
        look(VALUE)
        raise SymbolicBranch(f"the symbolic weight {self} has no truth value")

    def __float__(self) -> NoReturn:
        look(VALUE)
        raise SymbolicBranch(f"the symbolic weight {self} is not a number")

    __le__ = __gt__ = __ge__ = __lt__
    __int__ = __index__ = __complex__ = __round__ = __trunc__ = __abs__ = __float__

    def __reduce__(self) -> tuple[type[Symbolic], tuple[Expression, Expression | None]]:
        return Symbolic, parts(self)

    def __str__(self) -> str:
        return str(as_printed(self.expression))

    def __repr__(self) -> str:
        return source(self.expression)


Weight: TypeAlias = Symbolic | Fraction | int


def exact(weight: object) -> Symbolic | Fraction:
    """Refuse anything that is not a weight. An int becomes a Fraction, so that `/` stays exact."""
    if isinstance(weight, (Symbolic, Fraction)):
        return weight
    if isinstance(weight, int):
        return ONE if weight == 1 else Fraction(weight)
    raise IllFormed(f"{weight!r} is not an exact weight; use a Fraction, such as Fraction(1, 2)")


def times(left: Weight, right: Weight) -> Weight:
    """The product. Most factors are 1, and a Fraction is slow to find that out."""
    return left if right is ONE else right if left is ONE else left * right


def total(weights: Iterable[Weight]) -> Weight:
    """The sum, in time linear in the number of terms."""
    terms = weights if type(weights) is list else list(weights)
    if len(terms) == 1:
        return terms[0]
    if Symbolic not in map(type, terms):
        return sum(terms, ZERO)
    by_bottom: dict[Expression | None, list[Expression]] = {}
    for top, bottom in map(parts, terms):
        by_bottom.setdefault(bottom, []).append(top)
    (bottom, top), *others = ((under, engine().Add(*tops)) for under, tops in by_bottom.items())
    for under, more in others:
        top, bottom = parts(over(_times(top, under) + _times(more, bottom), _times(bottom, under)))
    return over(top, bottom)


def ratio(numerator: Weight, denominator: Weight) -> Weight:
    """The quotient, in lowest terms."""
    if not isinstance(denominator, Symbolic):
        if not exact(denominator):
            raise ZeroDivisionError("a weight was divided by 0")
        return numerator * (ONE / denominator)
    if (divisors := _divisors.get()) is not None:
        divisors.append(denominator)
    top, bottom = parts(numerator)
    return over(_times(top, denominator.bottom), _times(bottom, denominator.top))


def is_zero(weight: Weight) -> bool:
    """Whether a weight is the polynomial 0."""
    return type(weight) is not Symbolic and not weight


def identical(left: Weight, right: Weight) -> bool:
    """Whether two weights agree at all values of their unknowns where both are defined."""
    if isinstance(left, Symbolic):
        return isinstance(right, Symbolic) and (left.top, left.bottom) == (right.top, right.bottom)
    return not isinstance(right, Symbolic) and left == right


@contextmanager
def proving() -> Iterator[None]:
    """Within this block, `==` on a symbolic weight raises unless it holds identically."""
    token = _proving.set(True)
    try:
        yield
    finally:
        _proving.reset(token)


@contextmanager
def dividing(divisors: list[Symbolic] | None = None) -> Iterator[list[Symbolic] | None]:
    """Within this block, symbolic divisors go on this list. Yields the list that they went on."""
    outer, token = _divisors.get(), _divisors.set(divisors)
    try:
        yield outer
    finally:
        _divisors.reset(token)


def parts(weight: Weight) -> tuple[Expression, Expression | None]:
    """The numerator, and the denominator if it is not constant."""
    if isinstance(checked := exact(weight), Symbolic):
        return checked.top, checked.bottom
    return number(checked), None


def over(top: Expression, bottom: Expression | None = None) -> Weight:
    """The weight with these two expanded parts."""
    if bottom is not None:
        top, bottom = lowest_terms(top, bottom)
    return fraction(top) if bottom is None and top.is_Number else Symbolic(top, bottom)


def _times(left: Expression | None, right: Expression | None) -> Expression:
    """The expanded product, where None is 1."""
    if left is None or right is None:
        return right if left is None else left
    if left.is_Add or right.is_Add:
        if (terms := _length(left) * _length(right)) > MAX_TERMS and left.is_Add and right.is_Add:
            raise LimitExceeded(f"a product of polynomials would have over {MAX_TERMS:,} terms")
        spend(terms // TERMS_PER_STEP)
    return (left * right).expand()


def _length(polynomial: Expression) -> int:
    return len(polynomial.args) if polynomial.is_Add else 1


class Range(Enum):
    """The numbers that a parameter stands for."""

    UNIT = "[0, 1]"
    POSITIVE = "(0, ∞)"
    NONNEGATIVE = "[0, ∞)"

    def __contains__(self, x: Fraction | int) -> bool:
        return x > 0 if self is Range.POSITIVE else x >= 0 and (x <= 1 or self is not Range.UNIT)

    def __str__(self) -> str:
        return self.value


NAMED_RANGES = {"positive": Range.POSITIVE, "nonnegative": Range.NONNEGATIVE}


def unknown(name: str, *arguments: Weight) -> Symbolic:
    """An unknown weight, or an unknown function of the given weights."""
    if not arguments:
        return Symbolic(engine().Symbol(name))
    quotients = (top if bottom is None else top / bottom for top, bottom in map(parts, arguments))
    return Symbolic(engine().function_symbol(name, *quotients))


@lru_cache(maxsize=4096)
def private_unknown(name: str) -> Symbolic:
    """An unknown that differs from every parameter of a user's."""
    return unknown(private_name(name))


def unknowns_in(weight: Weight) -> set[str]:
    """The names of a weight's unknowns, as `unknown` takes them."""
    return (
        {x.name for x in weight.expression.free_symbols} if isinstance(weight, Symbolic) else set()
    )


def holds_an_unknown(value: object, depth: int = 8) -> bool:
    """Whether one stands anywhere in a value's tuples, tables and attributes."""
    match value:
        case Symbolic():
            return True
        case str() | int() | type():
            return False
        case dict():
            inside: Iterable[object] = (*value, *value.values())
        case tuple() | list() | Set():
            inside = value
        case _:
            inside = getattr(value, "__dict__", {}).values()
    return depth > 0 and any(holds_an_unknown(x, depth - 1) for x in inside)


def substitute(weight: Weight, values: Mapping[str, Weight]) -> Weight:
    """Give values to unknowns, by name. A private one answers to a name that no other has."""
    if not isinstance(weight, Symbolic):
        return weight
    present, table = unknowns_in(weight), {}
    for name, value in values.items():
        top, bottom = parts(value)
        x = engine().Symbol(name if name in present else name + MARK)
        table[x] = top if bottom is None else top / bottom

    def at(polynomial: object) -> Weight:
        top, bottom = engine().sympify(polynomial).subs(table).as_numer_denom()
        if bottom.is_Number:
            return over((top / bottom).expand())
        return over(top.expand(), bottom.expand())

    return at(weight.top) if weight.bottom is None else ratio(at(weight.top), at(weight.bottom))
