"""Compound types for `--types`, such as `(unit + 3) * pairs(atom) -> bool`."""

from collections.abc import Mapping
from functools import cache

from lark import Lark, LarkError, Token, Tree

from cat.errors import LimitExceeded
from presheaf.constant import UNIT, Constant
from presheaf.orbit.unordered import UnorderedPairs
from presheaf.presheaf import Presheaf
from presheaf.product import Product

MAX_CONSTANT = 16
MAX_LENGTH = 200

_GRAMMAR = r"""
?start: sum | sum ("->" | "→") start -> function
?sum: product | product "+" sum -> plus
?product: factor | factor ("*" | "×") product -> times
?factor: NAME -> name | /[0-9]+/ -> constant | "(" start ")" | "pairs" "(" start ")" -> pairs
NAME: /[^\W\d][\w'′]*/
%ignore /\s+/
"""


def compound(text: str, named: Mapping[str, Presheaf]) -> Presheaf | None:
    """The type that a text builds from the named ones, if it spells any."""

    def interpret(tree: Tree[Token] | Token) -> Presheaf:
        match tree:
            case Tree("name", [name]):
                return named[str(name)]
            case Tree("constant", [digits]):
                return _constant(int(str(digits)))
            case Tree("pairs", [A]):
                return UnorderedPairs(interpret(A))
            case Tree("times", [A, B]):
                return interpret(A) * interpret(B)
            case Tree("plus", [A, B]):
                return interpret(A) + interpret(B)
            case Tree("function", [A, B]):
                X, Y = interpret(A), interpret(B)
                return Product((Y,) * len(X.elements)) if isinstance(X, Constant) else Y**X
        raise KeyError(tree)

    if len(text) > MAX_LENGTH:
        raise LimitExceeded(f"a type is out of reach if it is over {MAX_LENGTH} characters long")
    try:
        return interpret(_parser().parse(text))
    except (LarkError, KeyError):
        return None


def _constant(size: int) -> Presheaf:
    if size > MAX_CONSTANT:
        raise LimitExceeded(
            f"the type {size} is out of reach: the limit is {MAX_CONSTANT} elements"
        )
    return UNIT if size == 1 else Constant(tuple(map(str, range(size))), str(size))


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr")
