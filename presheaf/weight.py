"""Exact weights: rationals, and polynomials in unknowns.

>>> p = unknown("p")
>>> p * (1 - p) + p * p
unknown('p')
>>> p + (1 - p)
Fraction(1, 1)

An unknown has no order, truth value or numeric value. So code that runs on unknowns
has used ring operations alone, and its result holds for every value of them.

>>> p < 1
Traceback (most recent call last):
presheaf.weight.SymbolicBranch: the symbolic weight p has no order
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from functools import cache
from typing import Any, NoReturn, TypeAlias

from cat.errors import IllFormed, LimitExceeded, MemocatError

MAX_TERMS = 100_000

_proving = ContextVar("proving", default=False)


class SymbolicBranch(MemocatError, TypeError):
    """Code asked a symbolic weight a question whose answer depends on its value."""


class Symbolic:
    """A weight that is not constant, held as an expanded SymEngine expression."""

    __slots__ = ("_hash", "expression")

    def __init__(self, expression: Any) -> None:
        self.expression = expression
        self._hash: int | None = None

    def __add__(self, other: Weight) -> Weight:
        return _wrap(self.expression + _unwrap(other))

    def __sub__(self, other: Weight) -> Weight:
        return _wrap((self.expression - _unwrap(other)).expand())

    def __rsub__(self, other: Weight) -> Weight:
        return _wrap((_unwrap(other) - self.expression).expand())

    def __mul__(self, other: Weight) -> Weight:
        if type(other) is int and other == 1:
            return self
        left, right = self.expression, _unwrap(other)
        if left.is_Add and right.is_Add and len(left.args) * len(right.args) > MAX_TERMS:
            raise LimitExceeded(f"a product of polynomials would have over {MAX_TERMS:,} terms")
        return _wrap((left * right).expand())

    def __truediv__(self, other: Weight) -> Weight:
        return _quotient(self, other)

    def __rtruediv__(self, other: Weight) -> Weight:
        return _quotient(other, self)

    def __pow__(self, exponent: int) -> Weight:
        if not isinstance(exponent, int) or exponent < 0:
            raise IllFormed(f"a weight's exponent must be a natural number, not {exponent!r}")
        return _wrap((self.expression**exponent).expand())

    def __neg__(self) -> Weight:
        return 0 - self

    __radd__, __rmul__ = __add__, __mul__

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Symbolic) and self.expression == other.expression:
            return True
        if _proving.get() and isinstance(other, Symbolic | Fraction | int | float):
            raise SymbolicBranch(f"the symbolic weight {self} may or may not equal {other}")
        return False

    def __hash__(self) -> int:
        # SymEngine's own hashes collide, and a collision would call `==` during a proof.
        if self._hash is None:
            self._hash = hash(str(self.expression))
        return self._hash

    def __lt__(self, other: object) -> NoReturn:
        raise SymbolicBranch(f"the symbolic weight {self} has no order")

    def __bool__(self) -> NoReturn:
        raise SymbolicBranch(f"the symbolic weight {self} has no truth value")

    def __float__(self) -> NoReturn:
        raise SymbolicBranch(f"the symbolic weight {self} is not a number")

    __le__ = __gt__ = __ge__ = __lt__
    __int__ = __index__ = __complex__ = __round__ = __trunc__ = __abs__ = __float__

    def __reduce__(self) -> tuple[type[Symbolic], tuple[Any]]:
        return Symbolic, (self.expression,)

    def __str__(self) -> str:
        from presheaf.numerals import show

        return show(self)

    def __repr__(self) -> str:
        from presheaf.numerals import rebuild

        return rebuild(self)


Weight: TypeAlias = Symbolic | Fraction | int


def unknown(name: str, *arguments: Weight) -> Symbolic:
    """An unknown weight, or an unknown function of the given weights."""
    if not arguments:
        return Symbolic(_engine().Symbol(name))
    return Symbolic(_engine().function_symbol(name, *map(_unwrap, arguments)))


def exact(weight: object) -> Weight:
    """Refuse anything that is not a weight, floats above all."""
    if not isinstance(weight, (int, Symbolic, Fraction)):
        raise IllFormed(
            f"{weight!r} is not an exact weight; use a Fraction, such as Fraction(1, 2)"
        )
    return weight


def total(weights: Iterable[Weight]) -> Weight:
    """The sum, in time linear in the number of terms."""
    terms = weights if type(weights) is list else list(weights)
    if len(terms) == 1:
        return terms[0]
    if any(type(term) is Symbolic for term in terms):
        return _wrap(_engine().Add(*map(_unwrap, terms)))
    return sum(terms)


def is_zero(weight: Weight) -> bool:
    """Whether a weight is the polynomial 0."""
    return type(weight) is not Symbolic and weight == 0


def identical(left: Weight, right: Weight) -> bool:
    """Whether two weights agree at all values of their unknowns where both are defined."""
    if not (isinstance(left, Symbolic) or isinstance(right, Symbolic)):
        return left == right
    if _unwrap(left) == _unwrap(right):
        return True
    numerator, _ = (_unwrap(left) - _unwrap(right)).expand().as_numer_denom()
    return bool(numerator.expand() == 0)


def ratio(numerator: Weight, denominator: Weight) -> Weight:
    """A quotient in lowest terms. SymPy finds the common factor, as SymEngine cannot."""
    if not isinstance(denominator, Symbolic):
        return numerator * (Fraction(1) / denominator)
    from sympy import cancel, fraction

    quotient = (_unwrap(numerator) / denominator.expression)._sympy_()
    top, bottom = map(_engine().sympify, fraction(cancel(quotient)))
    if bottom.subs(dict.fromkeys(bottom.free_symbols, _unwrap(Fraction(1, 2)))).is_negative:
        top, bottom = (-top).expand(), (-bottom).expand()
    return _wrap((top / bottom).expand() if bottom.is_Number else top / bottom)


def substitute(weight: Weight, values: Mapping[str, Weight]) -> Weight:
    """Give values to unknowns, by name."""
    if not isinstance(weight, Symbolic):
        return weight
    table = {unknown(name).expression: _unwrap(value) for name, value in values.items()}
    return _wrap(weight.expression.subs(table).expand())


@contextmanager
def proving() -> Iterator[None]:
    """Within this block, `==` on a symbolic weight raises unless it holds identically."""
    token = _proving.set(True)
    try:
        yield
    finally:
        _proving.reset(token)


@cache
def _engine() -> Any:
    """SymEngine, imported on first use: programs without parameters never need it."""
    from symengine.lib import symengine_wrapper

    return symengine_wrapper


def _unwrap(weight: Weight) -> Any:
    if isinstance(weight, Symbolic):
        return weight.expression
    exact(weight)
    integer = _engine().Integer
    if weight.denominator == 1:
        return integer(int(weight))
    return integer(weight.numerator) / integer(weight.denominator)


def _wrap(expression: Any) -> Weight:
    if expression.is_Number:
        numerator, denominator = expression.get_num_den()
        return Fraction(int(numerator), int(denominator))
    return Symbolic(expression)


def _quotient(numerator: Weight, denominator: Weight) -> Weight:
    if is_zero(denominator):
        raise ZeroDivisionError("a weight was divided by 0")
    return _wrap((_unwrap(numerator) / _unwrap(denominator)).expand())
