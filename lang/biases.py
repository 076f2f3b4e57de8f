"""Biases:  θ ::= a number | a parameter | θ + θ | θ - θ | θ * θ | θ / θ

>>> θ = combined("/", "p", combined("-", 1, combined("*", "p", "q")))
>>> print(θ, "divides by", *divisors(θ))
p / (1 - p * q) divides by 1 - p * q
>>> weight(θ, lambda name: Fraction(1, 2))
Fraction(2, 3)
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from operator import add, mul, sub
from typing import TypeAlias

from cat.budget import spend
from lang.errors import Position, ProgramError
from lang.limits import MAX_DIGITS
from presheaf.weights import Symbolic, Weight, ratio, unknown
from presheaf.weights.notation import show as show_number

MAX_BIAS_SIZE = 200
"""The operators in one bias. A very long number counts as several."""

_OPERATIONS: dict[str, Callable[[Weight, Weight], Weight]] = {
    "+": add,
    "-": sub,
    "*": mul,
    "/": ratio,
}
_SUM, _PRODUCT, _CLOSED = range(3)
_BITS_PER_OPERATOR = 3_000


@dataclass(frozen=True)
class Arithmetic:
    """It holds a parameter, since arithmetic on numbers is done at once. Build it by `combined`."""

    sign: str
    left: Bias
    right: Bias
    size: int

    def __str__(self) -> str:
        return show_bias(self)


Bias: TypeAlias = Fraction | int | str | Arithmetic
_OPEN = (str, Arithmetic)


def combined(sign: str, left: Bias, right: Bias, position: Position | None = None) -> Bias:
    if sign == "/" and not right:
        raise ProgramError("syntax", "a number cannot have the denominator 0", position)
    if not (isinstance(left, _OPEN) or isinstance(right, _OPEN)):
        number = Fraction(left, right) if sign == "/" else _OPERATIONS[sign](left, right)
        assert isinstance(number, Fraction | int)
        if _size(number) > MAX_BIAS_SIZE // 2:
            raise ProgramError("limit", "this number has too many digits", position)
        return number
    size = 1 + _size(left) + _size(right)
    if size > MAX_BIAS_SIZE:
        raise ProgramError("limit", f"a bias may have {MAX_BIAS_SIZE} operators at most", position)
    return Arithmetic(sign, left, right, size)


def _size(θ: Bias) -> int:
    if isinstance(θ, _OPEN):
        return θ.size if isinstance(θ, Arithmetic) else 0
    return (θ.numerator.bit_length() + θ.denominator.bit_length()) // _BITS_PER_OPERATOR


def power(base: Bias, exponent: int, position: Position | None = None) -> Bias:
    """As a product, by squaring. So a large one soon meets a limit."""
    if exponent <= 1:
        return base if exponent else Fraction(1)
    if exponent > MAX_DIGITS:
        raise ProgramError("limit", f"a power may be {MAX_DIGITS:,} at most", position)
    root = power(base, exponent // 2, position)
    square = combined("*", root, root, position)
    return combined("*", square, base, position) if exponent % 2 else square


def weight(θ: Bias, value: Callable[[str], Weight] = unknown) -> Weight:
    """Its value, given those of its parameters. A divisor of 0 raises `ZeroDivisionError`."""
    if isinstance(θ, Arithmetic):
        w = _OPERATIONS[θ.sign](weight(θ.left, value), weight(θ.right, value))
        if isinstance(w, Symbolic) and w.bottom is not None:  # It was brought to lowest terms.
            spend((len(w.top.args) + len(w.bottom.args)) // 2)
        return w
    return value(θ) if isinstance(θ, str) else θ


def substituted(θ: Bias, values: Mapping[str, Bias], position: Position | None) -> Bias:
    if isinstance(θ, Arithmetic):
        left, right = (substituted(part, values, position) for part in (θ.left, θ.right))
        return combined(θ.sign, left, right, position)
    return values.get(θ, θ) if isinstance(θ, str) else θ


def parameters(θ: Bias) -> list[str]:
    return [part for part in _within(θ) if isinstance(part, str)]


def divisors(θ: Bias) -> list[Bias]:
    """Those that are not numbers, innermost first."""
    found = (part.right for part in _within(θ) if isinstance(part, Arithmetic) and part.sign == "/")
    return [part for part in found if isinstance(part, str | Arithmetic)]


def _within(θ: Bias) -> Iterator[Bias]:
    if isinstance(θ, Arithmetic):
        yield from _within(θ.left)
        yield from _within(θ.right)
    yield θ


def show_bias(θ: Bias, level: int = _SUM) -> str:
    if isinstance(θ, str):
        return θ
    if isinstance(θ, Arithmetic):
        own = _SUM if θ.sign in "+-" else _PRODUCT
        text = f"{show_bias(θ.left, own)} {θ.sign} {show_bias(θ.right, own + 1)}"
    elif θ < 0:
        own, text = _SUM, f"0 - {show_number(-θ)}"
    else:
        own, text = _CLOSED if θ.denominator == 1 else _PRODUCT, show_number(θ)
    return text if own >= level else f"({text})"
