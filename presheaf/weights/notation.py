"""Values as one would write them on a board.

>>> from cat import Node
>>> show_value(((True, Node("atom", 0)), {Node("fun", 1): Fraction(1, 3)}))
'((true, a0), f1 ↦ 1/3)'
>>> from presheaf.weights import unknown
>>> show(unknown("p") ** 2 - unknown("p") / 3)
'(-1/3)*p + p**2'
"""

import re
from collections.abc import Mapping, Set, Sized
from dataclasses import fields, is_dataclass
from decimal import Decimal
from fractions import Fraction

from frozendict import frozendict

from cat.worlds.world import Node, World, show_link
from presheaf.weights import Symbolic, Weight
from presheaf.weights.polynomials import spelled


def show_value(value: object) -> str:
    match value:
        case bool():
            return str(value).lower()
        case Symbolic() | Fraction() | int():
            return show(value)
        case "":
            return '""'
        case dict() | frozendict():
            return ", ".join(f"{show_value(x)} ↦ {show_value(y)}" for x, y in value.items())
        case _ if type(value).__str__ is not object.__str__:
            return str(value)
        case tuple() | list():
            parts = ", ".join(map(show_value, value))
            name = type(value).__name__ if hasattr(value, "_fields") else ""
            return f"[{parts}]" if isinstance(value, list) else f"{name}({parts})"
        case Set():
            return "{" + ", ".join(sorted(map(show_value, value), key=by_numerals)) + "}"
    if is_dataclass(value) and hasattr(type(value).__repr__, "__wrapped__"):  # Not its own repr.
        shown = [show_value(getattr(value, f.name)) for f in fields(value) if f.repr]
        return type(value).__name__ + (f"({', '.join(shown)})" if shown else "")
    return str(value)


def by_numerals(value: object) -> str:
    """A key that sorts values by their text, but with 9 before 10."""
    return re.sub("[0-9]+", lambda numeral: numeral[0].zfill(20), str(value))


def is_blank(state: object) -> bool:
    """Whether a state holds nothing, and so goes without saying."""
    return state is None or (isinstance(state, Sized) and not len(state))


def show_point(point: Mapping[str, Fraction]) -> str:
    return ", ".join(f"{spelled(name)} = {show(x)}" for name, x in point.items())


def show_new(g: World, h: World) -> str:
    """What h adds to g: its new nodes and their links, or nothing."""
    new: tuple[Node, ...] = h.beyond(g)
    links = [show_link(link) for link in h.links() if any(node in new for node in link)]
    return "new " + ", ".join([*map(str, new), *links]) if new else ""


def show_orbit(g: World, h: World, x: object) -> str:
    """An element at h, seen from g."""
    return "; ".join(filter(None, [show_value(x), show_new(g, h)]))


def ket(outcome: object, weight: object) -> str:
    """One term of a formal sum."""
    text = show_value(weight)
    return f"{f'({text})' if ' ' in text else text} |{show_value(outcome)}⟩"


def show(weight: Weight) -> str:
    """A rational in lowest terms, or a polynomial in Python's notation."""
    if isinstance(weight, Symbolic):
        return str(weight)
    # `str` refuses an int of over 4,300 digits, and Decimal does not.
    numerator, denominator = (format(Decimal(n), "f") for n in weight.as_integer_ratio())
    return numerator if denominator == "1" else f"{numerator}/{denominator}"
