"""The types of `--types`, as presheaves.

>>> from cat import Inj
>>> print(presheaf_named("(unit + 3) * pairs(atom) -> bool", Inj))
((1 + 3) * pairs(atom) → bool)
"""

from functools import cache

from lark import Lark, LarkError, Token, Tree

from cat.errors import LimitExceeded
from cat.worlds import Worlds
from memocat.errors import BadChoice
from presheaf.constant import BOOL, UNIT, Constant
from presheaf.nodes import Nodes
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


def usual_types(base: Worlds) -> dict[str, Presheaf]:
    """bool, and one for each sort."""
    return {"bool": BOOL, **{sort: Nodes(sort) for sort in sorted(base.empty.sorts)}}


def presheaf_named(text: str, base: Worlds) -> Presheaf:
    named = {"unit": UNIT, **usual_types(base)}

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

    if text.strip() in named:
        return named[text.strip()]
    if len(text) > MAX_LENGTH:
        raise LimitExceeded(f"a type is out of reach if it is over {MAX_LENGTH} characters long")
    try:
        return interpret(_parser().parse(text))
    except (LarkError, KeyError):
        A = list(named)[-1]
        more = f"or a type such as {A}*bool, {A}+unit, 3, pairs({A}) or {A}->bool"
        raise BadChoice.among("type", text, [*usual_types(base), more]) from None


def _constant(size: int) -> Presheaf:
    if size > MAX_CONSTANT:
        raise LimitExceeded(
            f"the type {size} is out of reach: the limit is {MAX_CONSTANT} elements"
        )
    return UNIT if size == 1 else Constant(tuple(map(str, range(size))), str(size))


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr")
