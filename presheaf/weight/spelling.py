"""How unknowns are named and printed.

The unknowns of the checker and of a model's state are *private*. Their names end in a mark
that no program can spell, so none is ever taken for a user's parameter. The mark is not
printed. Where a parameter has the same spelling, the private one is printed with a prime.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from presheaf.weight.polynomials import Expression, engine, fraction

MARK = "\x01"

_reserved = ContextVar("reserved", default=frozenset[str]())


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
