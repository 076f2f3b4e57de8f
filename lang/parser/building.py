"""What the parser builds: one method for each rule of grammar.lark."""

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache, reduce
from operator import mul

from lark import Token, Transformer, v_args

from lang import syntax as s
from lang.errors import Position, ProgramError
from lang.file import Definition, File, Formal, Statement, Variable
from lang.limits import MAX_DIGITS
from lang.types import Base, Type, respelled
from lang.typing import sized

Variables = tuple[Variable, ...]

_LAW = r"law(?:\s|#.*)++([^\s:#]+)"


def _at(token: Token) -> Position:
    return Position(token.line or 1, token.column or 1)


def _checked(number: Token) -> str:
    digits, _, exponent = number.lower().partition("e")
    if len(digits) > MAX_DIGITS or (exponent and abs(Decimal(exponent[:MAX_DIGITS])) > MAX_DIGITS):
        message = f"a number may have {MAX_DIGITS:,} digits, and an exponent up to ±{MAX_DIGITS:,}"
        raise ProgramError("limit", message, _at(number))
    return str(number.value)


@lru_cache(maxsize=1024)
def _fraction(numerator: str, denominator: str = "1") -> Fraction:
    """A long program repeats its few numbers."""
    return Fraction(Decimal(numerator)) / Fraction(Decimal(denominator))


def _distinct(named: Sequence[Variable | Formal | Definition | Statement], what: str) -> None:
    seen = set()
    for each in named:
        if each.name in seen:
            raise ProgramError("type", what.format(f"'{each.name}'"), each.position)
        seen.add(each.name)


@v_args(inline=True)
class Build(Transformer[Token, File | Type]):
    """An operator's term is placed where its left operand is."""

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

    def law(self, heading: Token, left: s.Term, right: s.Term) -> Statement:
        return self.open_law(heading, (), left, right)

    def open_law(self, heading: Token, given: Variables, left: s.Term, right: s.Term) -> Statement:
        return Statement(re.findall(_LAW, heading)[0], given, left, right, _at(heading))

    def variables(self, *variables: Variable) -> Variables:
        _distinct(variables, "{} is given twice")
        return variables

    def value(self, name: Token, type_: Type) -> Variable:
        return Variable(name.value, None, sized(type_, _at(name)), _at(name))

    def computation(self, name: Token, *types: Type) -> Variable:
        sized(reduce(mul, types), _at(name))
        return Variable(name.value, types[:-1], types[-1], _at(name))

    def base(self, name: Token) -> Type:
        return Base(respelled(name.value), _at(name))

    def times(self, left: Type, right: Type) -> Type:
        return left * right

    def sequence(self, first: s.Term, second: s.Term) -> s.Term:
        return s.Sequence(first, second, position=first.position)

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

    def name(self, name: Token) -> s.Term:
        return s.Var(name.value, position=_at(name))

    def boolean(self, word: Token) -> s.Term:
        return s.Bool(word == "true", position=_at(word))

    def group(self, *terms: s.Term) -> s.Term:
        return reduce(lambda rest, t: s.Pair(t, rest, position=t.position), reversed(terms))

    def unit(self, bracket: Token, _: Token) -> s.Term:
        return s.Unit(position=_at(bracket))

    def call(self, name: Token, *arguments: s.Term) -> s.Term:
        match name.value, arguments:
            case "flip", [s.Parameter(θ) | s.Var(θ) as bias]:
                if not isinstance(θ, str) and θ.numerator > θ.denominator:
                    raise ProgramError("syntax", "expected a bias between 0 and 1", bias.position)
                return s.Flip(θ, position=_at(name))
            case "flip", [s.Parameter(0), s.Parameter(position=Position(line, column))]:
                message = "expected ')', but found ',': write a decimal with a point, as in 0.5"
                raise ProgramError("syntax", message, Position(line, max(1, column - 1)))
            case "fresh", []:
                return s.Fresh(position=_at(name))
        return s.Call(name.value, arguments, position=_at(name))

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

    def number(self, *parts: Token) -> s.Term:
        try:
            return s.Parameter(_fraction(*map(_checked, parts)), position=_at(parts[0]))
        except ZeroDivisionError:
            message = "a number cannot have the denominator 0"
            raise ProgramError("syntax", message, _at(parts[0])) from None
