"""Terms and equational theories. A line of a theory gives arities, or states an equation.

A term is written operation first, with no brackets, and its variables are 0, 1, 2, …

>>> mul = Symbol("mul", 2)
>>> show(substituted((mul, 0, 1), [(mul, 1, 1), (0,)]))
'mul(mul(y, y), x)'
>>> theory = parse("mul/2, one/0; mul(one(), a) = a = mul(a, one)")
>>> print(theory, *theory.equations, sep="; ")
mul/2 one/0; mul(one, x) = x; x = mul(x, one)
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, TypeAlias, TypeVar

from more_itertools import peekable

from cat.errors import IllFormed, LimitExceeded, reading
from cat.text import count

A = TypeVar("A")

MAX_ARITY = 8
MAX_VARIABLES = 16
"""In one equation."""
MAX_TOKENS = 400
"""In one line."""

_NAME = r"[^\W\d]\w*"
_DECLARATION = re.compile(rf"({_NAME}) ?/ ?([0-9]{{1,9}})(?!\w)")


class Symbol(NamedTuple):
    """An operation. One with a `mark` is unknown: it obeys no equation, so it stands for any."""

    name: str
    arity: int
    mark: object = None


Term: TypeAlias = tuple[Symbol | int, ...]


@dataclass(frozen=True)
class Equation:
    left: Term
    right: Term

    @property
    def variables(self) -> int:
        """How many it takes to name them all."""
        return 1 + max(variables_of(self.left + self.right), default=-1)

    def __str__(self) -> str:
        return f"{show(self.left)} = {show(self.right)}"


@dataclass(frozen=True)
class Theory:
    symbols: tuple[Symbol, ...]
    equations: tuple[Equation, ...]

    def __hash__(self) -> int:
        return hash(self.symbols)  # It is the key of every cache, so its hash must be cheap.

    def order(self, term: Term) -> tuple[int, list[int]]:
        """Shorter terms come first. Then variables do, and operations in the order declared."""
        ranks = {symbol: n for n, symbol in enumerate(self.symbols)}
        top = 1 << 30
        return len(term), [t if isinstance(t, int) else top + ranks.get(t, top) for t in term]

    def __str__(self) -> str:
        return " ".join(f"{symbol.name}/{symbol.arity}" for symbol in self.symbols)


def fold(
    term: Term, variable: Callable[[int], A], operation: Callable[[Symbol, tuple[A, ...]], A]
) -> A:
    """The value of a term, from the meanings of its variables and operations."""
    stack: list[A] = []
    for token in reversed(term):
        if isinstance(token, int):
            stack.append(variable(token))
        else:
            stack.append(operation(token, tuple([stack.pop() for _ in range(token.arity)])))
    return stack[0]


def applied(symbol: Symbol, terms: Iterable[Term]) -> Term:
    return (symbol, *(token for term in terms for token in term))


def substituted(term: Term, terms: Sequence[Term]) -> Term:
    return tuple([s for t in term for s in (terms[t] if isinstance(t, int) else (t,))])


def variables_of(term: Term) -> list[int]:
    """In the order in which they first occur."""
    return list(dict.fromkeys([token for token in term if isinstance(token, int)]))


def unknowns_of(term: Term) -> list[Symbol]:
    return list(dict.fromkeys([t for t in term if not isinstance(t, int) and t.mark is not None]))


def tidied(left: Term, right: Term) -> Equation:
    """With variables and unknowns numbered as they occur, so that like equations are the same."""
    both = left + right
    names: dict[Symbol | int, Symbol | int] = {x: n for n, x in enumerate(variables_of(both))}
    names |= {f: Symbol(f"t{n}", f.arity, n) for n, f in enumerate(unknowns_of(both), 1)}
    return Equation(*(tuple([names.get(t, t) for t in term]) for term in (left, right)))


def letter(n: int) -> str:
    return "xyzwuv"[n] if n < 6 else f"x{n}"


def show(term: Term, variable: Callable[[int], str] = letter) -> str:
    return fold(term, variable, lambda f, xs: f"{f.name}({', '.join(xs)})" if xs else f.name)


def parse(*texts: str) -> Theory:
    """A text may hold several lines, parted by line ends or semicolons. `#` starts a comment."""
    for text in texts:
        if not isinstance(text, str):
            raise IllFormed(f"a theory is given as lines of text, not as {text!r}")
    parts = (part for text in texts for part in re.split("[;\n]", re.sub("#.*", "", text)))
    lines = [" ".join(part.split()) for part in parts if part.strip()]
    symbols: dict[str, Symbol] = {}
    for line in (line for line in lines if "=" not in line):
        with reading(line):
            _declare(line, symbols)
    if not symbols:
        raise IllFormed("a theory needs an operation with its arity, as in algebraic('mul/2')")
    equations = []
    for line in (line for line in lines if "=" in line):
        with reading(line):
            variables: dict[str, int] = {}
            sides = [read_term(side, symbols, variables) for side in re.split("=+", line)]
            if len(variables) > MAX_VARIABLES:
                raise LimitExceeded(f"an equation may have {MAX_VARIABLES} variables at most")
            equations += [tidied(*pair) for pair in pairwise(sides)]
    return Theory(tuple(symbols.values()), tuple(equations))


def _declare(line: str, symbols: dict[str, Symbol]) -> None:
    if _DECLARATION.sub("", line).strip(" ,"):
        raise IllFormed(
            "cannot read it; operations are declared as 'mul/2 one/0', and an equation is "
            "written 'mul(one, x) = x'"
        )
    for name, arity in _DECLARATION.findall(line):
        if name in symbols:
            raise IllFormed(f"{name} is declared twice")
        if name.startswith("_") or not name.isidentifier():
            raise IllFormed(f"{name} cannot be the name of an operation")
        if int(arity) > MAX_ARITY:
            raise LimitExceeded(f"an operation may have {MAX_ARITY} arguments at most")
        symbols[name] = Symbol(name, int(arity))


def read_term(text: str, symbols: Mapping[str, Symbol], variables: dict[str, int]) -> Term:
    """Any name that is no operation is a variable, and is numbered when it is first met."""
    tokens = peekable(words := re.findall(rf"{_NAME}['′]*|\S", text))
    if len(words) > MAX_TOKENS:
        raise LimitExceeded(f"a term may have {MAX_TOKENS} names, brackets and commas at most")

    def takes(token: str) -> bool:
        return tokens.peek("") == token and bool(next(tokens, True))

    def expected(what: str) -> IllFormed:
        found = repr(tokens.peek()) if tokens else "nothing"
        return IllFormed(f"expected {what}, but found {found}")

    def close() -> None:
        if not takes(")"):
            raise expected("',' or ')'")

    def term() -> Term:
        if takes("("):
            inside = term()
            close()
            return inside
        if not re.match(_NAME, tokens.peek("")):
            raise expected("a name")
        name, arguments = next(tokens), []
        if (is_call := takes("(")) and not takes(")"):
            arguments.append(term())
            while takes(","):
                arguments.append(term())
            close()
        if name not in symbols and is_call:
            raise IllFormed(f"{name} is no operation; declare it as {name}/{len(arguments)}")
        if name not in symbols:
            return (variables.setdefault(name, len(variables)),)
        if len(arguments) != (symbol := symbols[name]).arity:
            due = count(symbol.arity, "argument")
            raise IllFormed(f"{name} takes {due}, but is given {len(arguments)}")
        return applied(symbol, arguments)

    whole = term()
    if tokens:
        raise expected("the end of the term; an operation goes first, as in mul(x, y)")
    return whole
