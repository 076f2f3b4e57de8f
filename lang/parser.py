"""From text to terms, by the grammar in grammar.lark.

>>> parse_term("λמ x₀. flip(0.25)")
parse_term('mem x₀. flip(1/4)')
"""

import re
import unicodedata
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import cache, reduce
from pathlib import Path
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedInput, v_args
from platformdirs import user_cache_path

from lang import syntax as s
from lang.diagnosis import diagnose
from lang.errors import Position, ProgramError
from lang.limits import MAX_DIGITS, MAX_NESTING, too_deep
from lang.types import ATOM, BOOL, FUN, Context, Type
from lang.typing import sized

Source = tuple[Context, s.Term, Position | None]

BASE_TYPES = {"bool": BOOL, "atom": ATOM, "𝔸": ATOM, "fun": FUN, "𝔽": FUN}


def normalise(text: str) -> str:
    """The text as the parser sees it: LF line ends, composed accents, no byte-order mark."""
    return unicodedata.normalize("NFC", re.sub("\r\n?", "\n", text.removeprefix("\ufeff")))


def parse_source(text: str) -> Source:
    """The `given` clause, the term with its sugar, and where the first of them stands."""
    result: Source = _parse(text, "program")
    return result


def parse_term(text: str) -> s.Term:
    """A term, with its sugar. It need not be closed or typed."""
    context, term, position = parse_source(text)
    if context:
        raise ProgramError("syntax", "expected a term, with no 'given' clause", position)
    return term


def parse_type(text: str) -> Type:
    result: Type = _parse(text, "type")
    return result


def _parse(text: str, start: str) -> Any:
    text = normalise(text)
    _refuse_deep_brackets(text)
    try:
        return _parser().parse(text, start=start)
    except UnexpectedInput as error:
        raise diagnose(text, error, _parser(), start) from None


def _refuse_deep_brackets(text: str) -> None:
    depth = 0
    for found in re.finditer(r"#[^\n]*|[()]", text):
        depth += (found[0] == "(") - (found[0] == ")")
        if depth > MAX_NESTING:
            lines = text[: found.end()].split("\n")
            raise too_deep(Position(len(lines), len(lines[-1])))


@cache
def _parser() -> Lark:
    """Lark keeps its tables in the user's cache folder, and rebuilds them if they are stale."""
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    options: dict[str, Any] = {
        "parser": "lalr",
        "lexer": "basic",
        "start": ["program", "type"],
        "transformer": _Build(),
        "maybe_placeholders": False,
    }
    with suppress(OSError, RuntimeError):
        return Lark(
            grammar, cache=str(user_cache_path("memocat", ensure_exists=True) / "parser"), **options
        )
    return Lark(grammar, **options)


def _at(token: Token) -> Position:
    return Position(token.line or 1, token.column or 1)


def _number(token: Token) -> Fraction:
    digits, _, exponent = token.lower().partition("e")
    if len(digits) > MAX_DIGITS or abs(Decimal(exponent[:MAX_DIGITS] or 0)) > MAX_DIGITS:
        message = f"a number may have {MAX_DIGITS:,} digits, and an exponent up to ±{MAX_DIGITS:,}"
        raise ProgramError("limit", message, _at(token))
    return Fraction(Decimal(token))


@v_args(inline=True)
class _Build(Transformer[Token, Any]):
    """One method for each rule. An operator's term is placed where its left operand is."""

    def program(self, *items: Any) -> Source:
        context: dict[str, Type] = {}
        for name, type_ in items[:-1]:
            if name in context:
                raise ProgramError("type", f"'{name}' is given twice", _at(name))
            context[name.value] = type_
        return tuple(context.items()), items[-1], _at(items[0][0]) if context else items[0].position

    def declaration(self, name: Token, type_: Type) -> tuple[Token, Type]:
        return name, sized(type_, _at(name))

    def base(self, name: Token) -> Type:
        if name not in BASE_TYPES:
            raise ProgramError(
                "syntax", f"expected bool, atom or fun, but found '{name}'", _at(name)
            )
        return BASE_TYPES[name]

    def times(self, left: Type, right: Type) -> Type:
        return left * right

    def either(self, left: s.Term, _: Token, right: s.Term) -> s.Term:
        return s.Or(left, right, position=left.position)

    def both(self, left: s.Term, _: Token, right: s.Term) -> s.Term:
        return s.And(left, right, position=left.position)

    def negate(self, word: Token, operand: s.Term) -> s.Term:
        return s.Not(operand, position=_at(word))

    def equal(self, left: s.Term, _: Token, right: s.Term) -> s.Term:
        return s.Equal(left, right, position=left.position)

    def apply(self, function: s.Term, _: Token, argument: s.Term) -> s.Term:
        return s.Apply(function, argument, position=function.position)

    def variable(self, name: Token) -> s.Term:
        return s.Var(name.value, position=_at(name))

    def boolean(self, word: Token) -> s.Term:
        return s.Bool(word == "true", position=_at(word))

    def group(self, *terms: s.Term) -> s.Term:
        return reduce(lambda rest, t: s.Pair(t, rest, position=t.position), reversed(terms))

    def flip(self, word: Token, bias: Fraction | str) -> s.Term:
        return s.Flip(bias, position=_at(word))

    def fresh(self, word: Token) -> s.Term:
        return s.Fresh(position=_at(word))

    def let(self, word: Token, name: Token, bound: s.Term, body: s.Term) -> s.Term:
        return s.Let(name.value, bound, body, position=_at(word))

    def conditional(self, word: Token, *parts: s.Term) -> s.Term:
        return s.If(*parts, position=_at(word))

    def match(self, word: Token, pair: s.Term, x: Token, y: Token, body: s.Term) -> s.Term:
        return s.Match(x.value, y.value, pair, body, position=_at(word))

    def mem(self, word: Token, name: Token, body: s.Term) -> s.Term:
        return s.Mem(name.value, body, position=_at(word))

    def give(self, word: Token, value: s.Term) -> s.Term:
        return s.Return(value, position=_at(word))

    def observe(self, word: Token, condition: s.Term) -> s.Term:
        return s.Observe(condition, position=_at(word))

    def bias(self, first: Token, denominator: Token | None = None) -> Fraction | str:
        if first.type == "NAME":
            return str(first.value)
        divisor = 1 if denominator is None else _number(denominator)
        if not divisor:
            raise ProgramError("syntax", "a bias cannot have the denominator 0", _at(first))
        if (bias := _number(first) / divisor) > 1:
            raise ProgramError("syntax", "expected a bias between 0 and 1", _at(first))
        return bias
