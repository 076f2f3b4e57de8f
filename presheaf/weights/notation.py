r"""Values as one would write them on a board, in plain text or in LaTeX.

>>> from cat import Node
>>> show_value(((True, Node("atom", 0)), {Node("fun", 1): Fraction(1, 3)}))
'((true, a0), f1 ↦ 1/3)'
>>> from presheaf.weights import unknown
>>> show(unknown("p") ** 2 - unknown("p") / 3)
'(-1/3)*p + p**2'

The LaTeX is for math mode, and needs no package.

>>> from presheaf import Dist
>>> print(Dist({True: unknown("θ")}).latex())
{\theta} \left| \mathrm{true} \right\rangle
"""

import re
import unicodedata
from collections.abc import Mapping, Set, Sized
from dataclasses import fields, is_dataclass
from decimal import Decimal
from fractions import Fraction

from frozendict import frozendict

from cat.worlds.world import Node, World, show_link
from presheaf.weights import Symbolic, Weight
from presheaf.weights.polynomials import as_printed, spelled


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


_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi "
    "pi rho sigma tau phi chi psi omega"
)
_SIGNS = {
    **{c: f"\\{name}" for c, name in zip("αβγδεζηθικλμνξπρστφχψω", _GREEK.split(), strict=True)},
    "↦": r"\mapsto",
    "⟩": r"\rangle",
    "⊥": r"\bot",
    "∞": r"\infty",
    "∅": r"\emptyset",
    "–": "{-}",
    "′": "{}'",
    "'": "{}'",
    " ": r"\,",
    "\\": r"\backslash",
    "^": r"\hat{}",
    "~": r"\sim",
    **{c: f"\\{c}" for c in "#$%&_{}"},
    **{c: c for c in "()[],;:+-*/=<>|.!?@"},
}
_TOKEN = re.compile(
    r"(?P<letter>[A-Za-zα-ω](?![A-Za-z]))(?P<index>[0-9₀-₉]+)|[A-Za-z]+|[0-9]+|.", re.S
)


def of_text(text: str) -> str:
    """Board notation as LaTeX. Nothing in the text can act as a command."""

    def token(found: re.Match[str]) -> str:
        word = found[0]
        if found["letter"]:
            return f"{of_text(found['letter'])}_{{{unicodedata.normalize('NFKC', found['index'])}}}"
        if word.isascii() and word.isalnum():
            return rf"\mathrm{{{word}}}" if word.isalpha() and len(word) > 1 else word
        sign = _SIGNS.get(word, rf"\mathtt{{U{ord(word):04X}}}")
        return sign + " " * sign[-1].isalpha()

    return _TOKEN.sub(token, text).strip()


def of_weight(weight: Weight) -> str:
    if not isinstance(weight, Symbolic):
        numerator, _, denominator = show(weight).partition("/")
        return rf"\frac{{{numerator}}}{{{denominator}}}" if denominator else numerator
    from symengine import Symbol, latex

    # SymEngine passes a name through as it is, once that holds a brace.
    expression = as_printed(weight.expression)
    names = {x: Symbol(f"{{{of_text(x.name)}}}") for x in expression.free_symbols}
    return str(latex(expression.subs(names)))


def of_ket(outcome: object, weight: object) -> str:
    """One term of a formal sum."""
    text = show_value(weight)
    factor = of_weight(weight) if isinstance(weight, Symbolic | Fraction) else of_text(text)
    factor = rf"\left({factor}\right)" if " " in text else factor
    return rf"{factor} \left| {of_text(show_value(outcome))} \right\rangle"
