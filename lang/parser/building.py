"""What the parser builds: one method for each rule of grammar.lark."""

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache, reduce
from operator import mul

from lang import syntax as s
from lang.errors import Position, ProgramError
from lang.file import Definition, File, Formal, Statement, Variable
from lang.limits import MAX_DIGITS
from lang.parser.driver import Token
from lang.types import Base, Type, respelled
from lang.typing import sized

Variables = tuple[Variable, ...]

_LAW = r"law(?:\s|#.*)++([^\s:#]+)"


def _checked(number: Token) -> str:
    digits, _, exponent = number.value.lower().partition("e")
    if len(digits) > MAX_DIGITS or (exponent and abs(Decimal(exponent[:MAX_DIGITS])) > MAX_DIGITS):
        message = f"a number may have {MAX_DIGITS:,} digits, and an exponent up to ±{MAX_DIGITS:,}"
        raise ProgramError("limit", message, number.position)
    return number.value


@lru_cache(maxsize=1024)
def _fraction(numerator: str, denominator: str = "1") -> Fraction:
    """A long program repeats its few numbers."""
    (a, b), (c, d) = Decimal(numerator).as_integer_ratio(), Decimal(denominator).as_integer_ratio()
    return Fraction(a * d, b * c)


def _distinct(named: Sequence[Variable | Formal | Definition | Statement], what: str) -> None:
    seen = set()
    for each in named:
        if each.name in seen:
            raise ProgramError("type", what.format(f"'{each.name}'"), each.position)
        seen.add(each.name)


class Build:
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
        return Definition(name.value, formals, body, name.position)

    def formal(self, name: Token, type_: Type | None = None) -> Formal:
        return Formal(name.value, type_ and sized(type_, name.position), name.position)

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
        name = re.findall(_LAW, heading.value)[0]
        return Statement(name, given, left, right, heading.position)

    def variables(self, *variables: Variable) -> Variables:
        _distinct(variables, "{} is given twice")
        return variables

    def value(self, name: Token, type_: Type) -> Variable:
        return Variable(name.value, None, sized(type_, name.position), name.position)

    def computation(self, name: Token, *types: Type) -> Variable:
        sized(reduce(mul, types), name.position)
        return Variable(name.value, types[:-1], types[-1], name.position)

    def base(self, name: Token) -> Type:
        return Base(respelled(name.value), name.position)

    def times(self, left: Type, right: Type) -> Type:
        return left * right

    def sequence(self, first: s.Term, second: s.Term) -> s.Term:
        return s.Sequence(first, second, position=first.position)

    def either(self, left: s.Term, _: Token, right: s.Term) -> s.Term:
        return s.Or(left, right, position=left.position)

    def both(self, left: s.Term, _: Token, right: s.Term) -> s.Term:
        return s.And(left, right, position=left.position)

    def negate(self, word: Token, operand: s.Term) -> s.Term:
        return s.Not(operand, position=word.position)

    def equal(self, left: s.Term, _: Token, right: s.Term) -> s.Term:
        return s.Equal(left, right, position=left.position)

    def apply(self, function: s.Term, _: Token, argument: s.Term) -> s.Term:
        return s.Apply(function, argument, position=function.position)

    def name(self, name: Token) -> s.Term:
        return s.Var(name.value, position=name.position)

    def boolean(self, word: Token) -> s.Term:
        return s.Bool(word.value == "true", position=word.position)

    def group(self, *terms: s.Term) -> s.Term:
        return reduce(lambda rest, t: s.Pair(t, rest, position=t.position), reversed(terms))

    def unit(self, bracket: Token, _: Token) -> s.Term:
        return s.Unit(position=bracket.position)

    def call(self, name: Token, *arguments: s.Term) -> s.Term:
        match name.value, arguments:
            case "flip", [s.Parameter(θ) | s.Var(θ) as bias]:
                if not isinstance(θ, str) and θ.numerator > θ.denominator:
                    raise ProgramError("syntax", "expected a bias between 0 and 1", bias.position)
                return s.Flip(θ, position=name.position)
            case "flip", [s.Parameter(0), s.Parameter(position=Position(line, column))]:
                message = "expected ')', but found ',': write a decimal with a point, as in 0.5"
                raise ProgramError("syntax", message, Position(line, max(1, column - 1)))
            case "fresh", []:
                return s.Fresh(position=name.position)
        return s.Call(name.value, arguments, position=name.position)

    def let(self, word: Token, name: Token, bound: s.Term, body: s.Term) -> s.Term:
        return s.Let(name.value, bound, body, position=word.position)

    def conditional(self, word: Token, *parts: s.Term) -> s.Term:
        return s.If(*parts, position=word.position)

    def match(self, word: Token, pair: s.Term, x: Token, y: Token, body: s.Term) -> s.Term:
        return s.Match(x.value, y.value, pair, body, position=word.position)

    def mem(self, word: Token, name: Token, body: s.Term) -> s.Term:
        return s.Mem(name.value, body, position=word.position)

    def give(self, word: Token, value: s.Term) -> s.Term:
        return s.Return(value, position=word.position)

    def observe(self, word: Token, condition: s.Term) -> s.Term:
        return s.Observe(condition, position=word.position)

    def number(self, *parts: Token) -> s.Term:
        try:
            return s.Parameter(_fraction(*map(_checked, parts)), position=parts[0].position)
        except ZeroDivisionError:
            message = "a number cannot have the denominator 0"
            raise ProgramError("syntax", message, parts[0].position) from None
