"""Values as one would write them on a board.

>>> from cat import Node
>>> show_value(((True, Node("atom", 0)), {Node("fun", 1): Fraction(1, 3)}))
'((true, a0), f1 ↦ 1/3)'
"""

from fractions import Fraction

from frozendict import frozendict

from cat.world import Node, World, show_link
from presheaf.numerals import show
from presheaf.weight import Symbolic, Weight


def show_value(value: object) -> str:
    match value:
        case bool():
            return str(value).lower()
        case Symbolic() | Fraction() | int():
            return show(value)
        case tuple() if type(value) is tuple:
            return f"({', '.join(map(show_value, value))})"
        case dict() | frozendict():
            return ", ".join(f"{show_value(x)} ↦ {show_value(y)}" for x, y in value.items())
    return str(value)


def show_new(g: World, h: World) -> str:
    """What h adds to g: its new nodes and their links, or nothing."""
    new: tuple[Node, ...] = h.beyond(g)
    links = [show_link(link) for link in h.links() if any(node in new for node in link)]
    return "new " + ", ".join([*map(str, new), *links]) if new else ""


def show_orbit(g: World, h: World, x: object) -> str:
    """An element at h, seen from g."""
    return "; ".join(filter(None, [show_value(x), show_new(g, h)]))


def ket(outcome: object, weight: Weight) -> str:
    """One term of a formal sum."""
    text = show(weight)
    return f"{f'({text})' if ' ' in text else text} |{show_value(outcome)}⟩"
