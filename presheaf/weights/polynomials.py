"""The algebra behind weights, and their names. SymEngine adds and multiplies, and FLINT factors.

Both are imported on first use: programs without parameters need neither.

The unknowns of the checker and of a model's state are *private*. Their names end in a mark
that no program can spell, so none is ever taken for a user's parameter. The mark is not
printed. Where a parameter has the same spelling, the private one is printed with a prime.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from functools import cache, lru_cache
from math import gcd, lcm
from typing import Any, TypeAlias

Expression: TypeAlias = Any
"""A SymEngine expression. SymEngine has no type annotations."""
Terms = dict[tuple[tuple[Expression, int], ...], Fraction]
"""Each monomial, as (variable, exponent) pairs, with its coefficient."""

MARK = "\x01"
_reserved = ContextVar("reserved", default=frozenset[str]())


@cache
def engine() -> Any:
    from symengine.lib import symengine_wrapper

    return symengine_wrapper


@lru_cache(maxsize=1024)
def _number(numerator: int, denominator: int) -> Expression:
    return engine().Integer(numerator) / engine().Integer(denominator)


def number(value: Fraction | int) -> Expression:
    return _number(value.numerator, value.denominator)


def fraction(number: Expression) -> Fraction:
    numerator, denominator = number.get_num_den()
    return Fraction(int(numerator), int(denominator))


@lru_cache(maxsize=16)
def terms(polynomial: Expression) -> Terms:
    """Of an expanded polynomial. A function symbol counts as a variable."""
    found: Terms = {}
    for term in polynomial.args if polynomial.is_Add else [polynomial]:
        coefficient, powers = Fraction(1), []
        for factor in term.args if term.is_Mul else [term]:
            if factor.is_Number:
                coefficient = fraction(factor)
            else:
                powers.append(
                    (factor.args[0], int(factor.args[1])) if factor.is_Pow else (factor, 1)
                )
        found[tuple(powers)] = coefficient
    return found


@lru_cache(maxsize=4096)
def lowest_terms(top: Expression, bottom: Expression) -> tuple[Expression, Expression | None]:
    """The one way to write a quotient. The denominator is None for a polynomial.

    Otherwise both parts have coprime integer coefficients, and the denominator is positive
    where every unknown is 1/2, or else has a positive leading coefficient.
    """
    (p, q), back = _in_flint([top, bottom])
    common = p.gcd(q)
    p, q = p / common, q / common
    if q.is_constant():
        return back(p / q), None
    from flint import fmpq

    coefficients = [*p.coeffs(), *q.coeffs()]
    scale = fmpq(lcm(*(int(c.q) for c in coefficients)), gcd(*(int(c.p) for c in coefficients)))
    if (q(*[fmpq(1, 2)] * q.context().nvars()) or q.leading_coefficient()) < 0:
        scale = -scale
    if not common.is_one():
        return back(p * scale), back(q * scale)
    factor = _number(int(scale.p), int(scale.q))  # The way back is slow, and here is not needed.
    return (top, bottom) if scale == 1 else ((top * factor).expand(), (bottom * factor).expand())


@lru_cache(maxsize=4096)
def factors(polynomial: Expression) -> tuple[Expression, ...]:
    """The distinct irreducible factors, each with one sign and scale."""
    (p,), back = _in_flint([polynomial])
    return tuple(back(factor) for factor, _ in p.factor()[1])


def _in_flint(polynomials: Sequence[Expression]) -> tuple[list[Any], Callable[[Any], Expression]]:
    """The polynomials in one FLINT ring, and the way back from it."""
    from flint import fmpq, fmpq_mpoly_ctx

    tables = list(map(terms, polynomials))
    variables = sorted({x for table in tables for powers in table for x, _ in powers}, key=str)
    index = {x: n for n, x in enumerate(variables)}
    ring = fmpq_mpoly_ctx.get(("x", max(1, len(variables))), "lex")

    def exponents(powers: tuple[tuple[Expression, int], ...]) -> tuple[int, ...]:
        vector = [0] * ring.nvars()
        for x, exponent in powers:
            vector[index[x]] = exponent
        return tuple(vector)

    def back(p: Any) -> Expression:
        def term(vector: tuple[int, ...], c: Any) -> Expression:
            powers = (x ** int(n) for x, n in zip(variables, vector, strict=False) if n)
            return engine().Mul(_number(int(c.p), int(c.q)), *powers)

        return engine().Add(*(term(*pair) for pair in p.terms()))

    return [
        ring.from_dict({exponents(m): fmpq(c.numerator, c.denominator) for m, c in table.items()})
        for table in tables
    ], back


# Names.


@contextmanager
def reserving(names: Iterable[str]) -> Iterator[None]:
    """Within this block, no private unknown is printed like one of these parameters."""
    token = _reserved.set(_reserved.get() | frozenset(names))
    try:
        yield
    finally:
        _reserved.reset(token)


def private_name(name: str) -> str:
    """A name with brackets, such as λ(f0), is no parameter's, and so needs no mark."""
    return name if "(" in name else name + MARK


def spelled(name: str, others: Iterable[str] = ()) -> str:
    """An unknown's name as it is printed, beside those other names."""
    if not name.endswith(MARK):
        return name
    name, taken = name.removesuffix(MARK), {*_reserved.get(), *others}
    while name in taken:
        name += "′"
    return name


def as_printed(expression: Expression) -> Expression:
    """The expression with each private unknown renamed to its spelling."""
    names = {x: x.name for x in expression.free_symbols}
    public = [name for name in names.values() if not name.endswith(MARK)]
    renamed = {x: engine().Symbol(spelled(name, public)) for x, name in names.items()}
    return expression if len(public) == len(names) else expression.xreplace(renamed)


def source(node: Expression) -> str:
    """Python source for an expression, in terms of `unknown` and `Fraction`."""
    if node.is_Number:
        value = fraction(node)
        return repr(value.numerator if value.denominator == 1 else value)
    parts = [source(argument) for argument in node.args]
    if node.is_Add:
        return f"({' + '.join(sorted(parts))})"
    if node.is_Mul:
        return f"({' * '.join(parts)})"
    if node.is_Pow:
        exponent = int(node.args[1])
        return f"({'1 / ' * (exponent < 0)}{parts[0]} ** {abs(exponent)})"
    name = node.name if node.is_Symbol else node.get_name()
    return f"unknown({', '.join([repr(name), *parts])})"
