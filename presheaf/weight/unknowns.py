"""Making unknowns, and giving them values.

>>> mine, the_checkers = unknown("w1"), private_unknown("w1")
>>> print(mine - the_checkers)
w1 - w1′
"""

from collections.abc import Iterable, Mapping, Set
from enum import Enum
from fractions import Fraction
from functools import lru_cache

from presheaf.weight.polynomials import engine
from presheaf.weight.spelling import MARK, private_name
from presheaf.weight.symbolic import Symbolic, Weight, over, parts, ratio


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
