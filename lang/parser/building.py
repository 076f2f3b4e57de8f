"""What the parser builds at each rule of grammar.lark."""

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from operator import mul
from typing import Any, NoReturn

from lark import Token, Transformer, Tree, v_args

from lang import syntax as s
from lang.biases import combined, power
from lang.errors import Position, ProgramError
from lang.file import Definition, File, Formal, Statement, Variable
from lang.limits import MAX_DIGITS
from lang.parser.typography import base_and_exponent, has_arithmetic, plain
from lang.types import MAX_NUMERAL, Arrow, Base, Finite, Pairs, Type, respelled, sized

Variables = tuple[Variable, ...]

_LAW = r"law(?:\s|#.*)++([^\s:#]+)"
_SIGNS = {"PLUS": "+", "MINUS": "-", "TIMES": "*", "DOT": "*", "OVER": "/"}


def _at(token: Token) -> Position:
    return Position(token.line or 1, token.column or 1)


def _fraction(number: Token) -> Fraction:
    digits, _, exponent = number.lower().partition("e")
    if len(digits) > MAX_DIGITS or (exponent and abs(Decimal(exponent[:MAX_DIGITS])) > MAX_DIGITS):
        message = f"a number may have {MAX_DIGITS:,} digits, and an exponent up to ±{MAX_DIGITS:,}"
        raise ProgramError("limit", message, _at(number))
    return Fraction(*Decimal(number).as_integer_ratio())


def _bias(term: s.Term, sign: Token) -> s.Bias:
    if isinstance(term, s.Parameter | s.Var):
        return term.value if isinstance(term, s.Parameter) else term.name
    message = f"expected a number or a parameter beside '{sign.value}': only biases have arithmetic"
    raise ProgramError("syntax", message, term.position)


def _distinct(named: Sequence[Variable | Formal | Definition | Statement], what: str) -> None:
    seen = set()
    for each in named:
        if each.name in seen:
            raise ProgramError("type", what.format(f"'{each.name}'"), each.position)
        seen.add(each.name)


@v_args(inline=True)
class Build(Transformer[Token, object]):
    """An operator's term is placed where its left operand is.

    Given the names that the file `bound`, it reads any other word such as ½ or p² as arithmetic.
    """

    def __init__(self, bound: frozenset[str] | None = None) -> None:
        super().__init__()
        self._bound = bound

    def __default__(self, rule: str, parts: list[Any], meta: object) -> object:
        """A rule with no method builds the form of its name, from its names and its terms."""
        if rule.startswith("_"):  # Lark splices these into the rule above.
            return Tree(rule, parts)
        here = _at(parts[0]) if isinstance(parts[0], Token) else parts[0].position
        kept = [x for x in parts if not isinstance(x, Token) or x.type == "NAME"]
        fields = [x.value if isinstance(x, Token) else x for x in kept]
        return getattr(s, rule.title())(*fields, position=here)

    def file(self, *items: Definition | Statement | File) -> File:
        definitions = tuple(item for item in items if isinstance(item, Definition))
        laws = tuple(item for item in items if isinstance(item, Statement))
        _distinct(definitions, "{} is defined twice")
        _distinct(laws, "two laws have the name {}")
        if isinstance(program := items[-1], File):
            return program._replace(definitions=definitions)
        return File(laws[0].position, definitions, laws=laws)

    def definition(self, name: Token, *rest: Formal | Token | s.Term) -> Definition:
        formals = tuple(item for item in rest if isinstance(item, Formal))
        (body,) = (item for item in rest if isinstance(item, s.Term))
        _distinct(formals, "{} is a parameter twice")
        return Definition(name.value, formals, body, _at(name))

    def formal(self, name: Token, type_: Type | None = None) -> Formal:
        return Formal(name.value, type_ and sized(type_, _at(name)), _at(name))

    def program(self, term: s.Term) -> File:
        return File(term.position, term=term)

    def open_program(self, variables: Variables, term: s.Term) -> File:
        for variable in variables:
            if variable.arguments is not None:
                message = "expected a value: only a law can be given a computation"
                raise ProgramError("type", message, variable.position)
        return File(variables[0].position, variables=variables, term=term)

    def misplaced_where(self, _: Variables, word: Token, *terms: s.Term) -> NoReturn:
        raise ProgramError("syntax", "expected 'in': only a law has a 'where'", _at(word))

    def law(self, heading: Token, *parts: Any) -> Statement:
        *context, left, sign, right = parts
        given, premise = context[0] if context else (), context[2] if context[1:] else None
        name, relation = re.findall(_LAW, heading.value)[0], "===" if sign.value in "===≡" else "<="
        return Statement(name, given, left, right, _at(heading), premise, relation)

    def variables(self, *groups: Variables) -> Variables:
        _distinct(variables := sum(groups, ()), "{} is given twice")
        return variables

    def alike(self, *parts: Any) -> Variables:
        *heads, A = parts
        for name, arguments in heads:
            sized(reduce(mul, arguments or (), A), _at(name))
        return tuple(Variable(name.value, arguments, A, _at(name)) for name, arguments in heads)

    def value(self, name: Token) -> tuple[Token, None]:
        return name, None

    def computation(self, name: Token, *arguments: Type) -> tuple[Token, tuple[Type, ...]]:
        return name, arguments

    def base(self, name: Token) -> Type:
        return Base(re.sub(r"\s*,\s*", ", ", respelled(name.value)), _at(name))

    def finite(self, number: Token) -> Type:
        if not number.value.isdigit():
            message = "expected a type: a number that is one must be whole, as in 3"
            raise ProgramError("syntax", message, _at(number))
        if (count := _fraction(number)) > MAX_NUMERAL:
            message = f"a numeral's type may have {MAX_NUMERAL:,} values at most"
            raise ProgramError("limit", message, _at(number))
        return Finite(int(count), position=_at(number))

    def pairs(self, name: Token, A: Type) -> Type:
        if name.value != "pairs":
            message = f"expected 'pairs', the one type that takes another, but found '{name.value}'"
            raise ProgramError("syntax", message, _at(name))
        return sized(Pairs(A), _at(name))

    def times(self, left: Type, _: Token, right: Type) -> Type:
        return left * right

    def plus(self, left: Type, _: Token, right: Type) -> Type:
        return left + right

    def arrow(self, left: Type, right: Type) -> Type:
        return Arrow(left, right)

    def unequal(self, left: s.Term, right: s.Term) -> s.Term:
        return s.Not(s.Equal(left, right, position=left.position), position=left.position)

    def name(self, name: Token) -> s.Term:
        word, here = name.value, _at(name)
        if self._bound is None or word in self._bound or not has_arithmetic(word):
            return s.Var(word, position=here)
        if (parts := base_and_exponent(word)) is None:
            message = f"expected a fraction or a power, but found '{word}': put '*' between factors"
            raise ProgramError("syntax", message, here)
        return s.Parameter(power(*parts, here), position=here)

    def boolean(self, word: Token) -> s.Term:
        return s.Bool(word.value == "true", position=_at(word))

    def group(self, *terms: s.Term) -> s.Term:
        return reduce(lambda rest, t: s.Pair(t, rest, position=t.position), reversed(terms))

    def call(self, name: Token, *arguments: s.Term) -> s.Term:
        match name.value, arguments:
            case "flip", [s.Parameter(θ) | s.Var(θ) as bias]:
                if isinstance(θ, Fraction) and not 0 <= θ.numerator <= θ.denominator:
                    raise ProgramError("syntax", "expected a bias between 0 and 1", bias.position)
                return s.Flip(θ, position=_at(name))
            case "flip", [s.Parameter(0), s.Parameter(position=Position(line, column))]:
                message = "expected ')', but found ',': write a decimal with a point, as in 0.5"
                raise ProgramError("syntax", message, Position(line, max(1, column - 1)))
            case "fresh", []:
                return s.Fresh(position=_at(name))
        return s.Call(name.value, arguments, position=_at(name))

    def let_tuple(self, word: Token, *parts: Any) -> s.Term:
        """Tuples group to the right. Until its turn comes, the last name holds all the rest."""
        *names, last, pair, body = parts
        for name in reversed(names[1:]):
            body = self.match(word, s.Var(last.value, position=_at(last)), name, last, body)
        return self.match(word, pair, names[0], last, body)

    def match(self, word: Token, pair: s.Term, x: Token, y: Token, body: s.Term) -> s.Term:
        return s.Match(x.value, y.value, pair, body, position=_at(word))

    def case(self, word: Token, value: s.Term, *branches: tuple[Token, s.Branch]) -> s.Term:
        sides: dict[str, s.Branch] = {}
        for side, branch in branches:
            if side.value not in (due := [name for name in s.SIDES if name not in sides]):
                message = f"expected {' or '.join(map(repr, due))}, but found '{side.value}'"
                raise ProgramError("syntax", message, _at(side))
            sides[side.value] = branch
        return s.MatchSum(value, sides["inl"], sides["inr"], position=_at(word))

    def branch(self, side: Token, name: Token, body: s.Term) -> tuple[Token, s.Branch]:
        return side, s.Branch(name.value, body, position=_at(side))

    def mem(self, word: Token, x: Formal, body: s.Term) -> s.Term:
        if x.type is None:
            return s.Mem(x.name, body, position=_at(word))
        return s.TypedMem(x.name, x.type, body, position=_at(word))

    def fn(self, word: Token, x: Formal, body: s.Term) -> s.Term:
        return s.Fn(x.name, x.type, body, position=_at(word))

    def joined_fn(self, λx: Token, body: s.Term) -> s.Term:
        return s.Fn(λx.value[1:], None, body, position=_at(λx))

    def ascription(self, term: s.Term, type_: Type) -> s.Term:
        return s.Ascription(term, sized(type_, term.position), position=term.position)

    def number(self, digits: Token) -> s.Term:
        return s.Parameter(_fraction(digits), position=_at(digits))

    def arithmetic(self, left: s.Term, sign: Token, right: s.Term) -> s.Term:
        θ = combined(_SIGNS[sign.type], _bias(left, sign), _bias(right, sign), left.position)
        return s.Parameter(θ, position=left.position)

    def raised(self, base: s.Term, sign: Token, exponent: s.Term) -> s.Term:
        match exponent:
            case s.Parameter(Fraction() | int() as n) if n >= 0 and n.denominator == 1:
                θ = power(_bias(base, sign), int(n), base.position)
                return s.Parameter(θ, position=base.position)
        raise ProgramError("syntax", "expected a whole number as the power", exponent.position)

    def superscript(self, base: s.Term, digits: Token) -> s.Term:
        return self.raised(base, digits, self.number(digits.update(value=plain(digits))))
