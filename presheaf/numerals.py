"""Weights as text, however many digits they have.

>>> from presheaf.weight import unknown
>>> show(unknown("p") ** 2 - unknown("p") / 3)
'(-1/3)*p + p**2'
"""

from decimal import Decimal
from fractions import Fraction
from typing import Any

from presheaf.weight import Symbolic, Weight, unknown


def show(weight: Weight) -> str:
    """A rational in lowest terms, or a polynomial in Python's notation."""
    if isinstance(weight, Symbolic):
        return str(weight.expression)
    # `str` refuses an int of over 4,300 digits, and Decimal does not.
    numerator, denominator = (format(Decimal(n), "f") for n in weight.as_integer_ratio())
    return numerator if denominator == "1" else f"{numerator}/{denominator}"


def rebuild(weight: Symbolic) -> str:
    """Python source for a weight, in terms of `unknown` and `Fraction`."""

    def source(node: Any) -> str:
        if node.is_Number:
            value = Fraction(*map(int, node.get_num_den()))
            return repr(value.numerator if value.denominator == 1 else value)
        parts = [source(argument) for argument in node.args]
        if node.is_Add:
            return f"({' + '.join(sorted(parts))})"
        if node.is_Mul:
            return f"({' * '.join(parts)})"
        if node.is_Pow:
            exponent = int(node.args[1])
            return f"({'1 / ' * (exponent < 0)}{parts[0]} ** {abs(exponent)})"
        name = node.name if node.is_Symbol else node.get_name()
        return f"{unknown.__name__}({', '.join([repr(name), *parts])})"

    return source(weight.expression)
