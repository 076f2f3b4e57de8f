r"""Weights and formal sums as LaTeX, for math mode. It needs no package.

>>> from presheaf import Dist, unknown
>>> print(Dist({True: unknown("θ")}).latex())
{\theta} \left| \mathrm{true} \right\rangle
"""

import re
import unicodedata
from fractions import Fraction

from presheaf.weights import Symbolic, Weight
from presheaf.weights.formal_sum import FormalSum
from presheaf.weights.looks import A, W
from presheaf.weights.notation import show, show_value
from presheaf.weights.polynomials import as_printed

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


def of_terms(terms: FormalSum[A, W]) -> str:
    """A formal sum in ket notation."""

    def term(x: A, weight: W) -> str:
        text = show_value(weight)
        factor = of_weight(weight) if isinstance(weight, Symbolic | Fraction) else of_text(text)
        factor = rf"\left({factor}\right)" if " " in text else factor
        return rf"{factor} \left| {of_text(show_value(x))} \right\rangle"

    return " + ".join(term(*item) for item in terms.items()) or "0"


def of_outcome(outcome: object) -> str:
    """A formal sum, or any other value."""
    return outcome.latex() if isinstance(outcome, FormalSum) else of_text(show_value(outcome))
