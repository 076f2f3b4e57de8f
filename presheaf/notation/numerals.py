"""Weights as text, however many digits they have.

>>> from presheaf.weight import unknown
>>> show(unknown("p") ** 2 - unknown("p") / 3)
'(-1/3)*p + p**2'
"""

from decimal import Decimal

from presheaf.weight import Symbolic, Weight


def show(weight: Weight) -> str:
    """A rational in lowest terms, or a polynomial in Python's notation."""
    if isinstance(weight, Symbolic):
        return str(weight)
    # `str` refuses an int of over 4,300 digits, and Decimal does not.
    numerator, denominator = (format(Decimal(n), "f") for n in weight.as_integer_ratio())
    return numerator if denominator == "1" else f"{numerator}/{denominator}"
