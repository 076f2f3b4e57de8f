"""The evidence that two terms are equal, or are not: a derivation, or a finite algebra.

In a derivation, the numbers 0, 1, 2, … name terms, and the first few are variables. What is known
is a table of facts f(a, …) = c, and which names are equal. Each step adds only what follows from
the theory.

>>> from presheaf.monads.algebra.terms import parse
>>> theory = parse("f/1", "f(f(x)) = x")
>>> (f,) = theory.symbols
>>> facts = Facts(theory, 1, [Define(f, (0,)), Instantiation(0, (0,))])
>>> facts.value((f, f, f, f, 0)), facts.value((f, f, f, 0))
(0, 1)

An algebra is a model if each equation holds at all values of its variables.

>>> [FiniteAlgebra(2, {f: {(0,): 1, (1,): y}}).obeys(theory) for y in (0, 1)]
[True, False]
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product, repeat
from typing import NamedTuple

from presheaf.monads.algebra.terms import Equation, Symbol, Term, Theory, fold

Names = tuple[int, ...]
Cell = tuple[Symbol, Names]
Column = int | list[int]
"""The value of a term at each value of one variable, or at all of them."""


class Define(NamedTuple):
    """The next name stands for this operation on earlier names."""

    symbol: Symbol
    arguments: Names


class Instantiation(NamedTuple):
    """An equation of the theory, by its place, with these names for its variables."""

    equation: int
    values: Names


class Congruence(NamedTuple):
    """The fact about these arguments holds of the names that are equal to them."""

    symbol: Symbol
    arguments: Names


Step = Define | Instantiation | Congruence


class BadDerivation(Exception):
    """A step does not follow. That is a fault of the search, and never of a theory."""


class Facts:
    """All that some steps have derived, about the terms in so many variables."""

    def __init__(self, theory: Theory, variables: int, steps: Iterable[Step]) -> None:
        self.theory, self.variables = theory, variables
        self.table: dict[Cell, int] = {}
        self._equal_to = list(range(variables))
        for step in steps:
            try:
                self._take(step)
            except LookupError:
                raise BadDerivation(f"{step} rests on what has not been derived") from None

    def find(self, name: int) -> int:
        """The first name that is known to be equal to this one."""
        if name < 0:
            raise IndexError(name)
        while (earlier := self._equal_to[name]) != name:
            name = earlier
        return name

    def value(self, term: Term) -> int:
        """Its name. Raises a LookupError if it has none."""
        return self._name(self._side(term, range(self.variables)))

    def _take(self, step: Step) -> None:
        match step:
            case Define(symbol, arguments):
                cell, name = self._cell(symbol, arguments), len(self._equal_to)
                self._equal_to.append(name)
                self._learn(cell, name)
            case Congruence(symbol, arguments):
                self._learn(self._cell(symbol, arguments), self.table.pop((symbol, arguments)))
            case Instantiation(n, values):
                equation = self.theory.equations[n]
                left, right = self._side(equation.left, values), self._side(equation.right, values)
                if isinstance(left, int) or left in self.table:
                    left, right = right, left
                self._learn(left, self._name(right))

    def _side(self, term: Term, values: Sequence[int]) -> int | Cell:
        """The term as a name, or else as its operation on names."""

        def operation(symbol: Symbol, sides: tuple[int | Cell, ...]) -> int | Cell:
            return self._cell(symbol, tuple(map(self._name, sides)))

        return fold(term, values.__getitem__, operation)

    def _cell(self, symbol: Symbol, arguments: Names) -> Cell:
        if len(arguments) != symbol.arity:
            raise IndexError(symbol)
        return symbol, tuple(map(self.find, arguments))

    def _name(self, side: int | Cell) -> int:
        return self.find(side if isinstance(side, int) else self.table[side])

    def _learn(self, side: int | Cell, name: int) -> None:
        """The side is equal to the name."""
        if not isinstance(side, int):
            side = self.table.setdefault(side, name)
        first, second = sorted((self.find(side), self.find(name)))
        self._equal_to[second] = first


@dataclass(frozen=True, eq=False)
class FiniteAlgebra:
    """The elements are the numbers below `size`, and each operation is a table."""

    size: int
    tables: Mapping[Symbol, Mapping[tuple[int, ...], int]]

    def value(self, term: Term, values: Sequence[int]) -> int:
        return fold(term, values.__getitem__, lambda symbol, xs: self.tables[symbol][xs])

    def obeys(self, theory: Theory) -> bool:
        """Whether each table is whole, and each equation holds at all values of its variables."""
        elements = range(self.size)
        whole = all(
            self.tables.get(symbol, {}).get(xs, -1) in elements
            for symbol in theory.symbols
            for xs in product(elements, repeat=symbol.arity)
        )
        return whole and all(map(self._holds, theory.equations))

    def _holds(self, equation: Equation) -> bool:
        """The last variable takes all its values at once."""
        every = list(range(self.size))
        for others in product(every, repeat=max(equation.variables - 1, 0)):
            values: tuple[Column, ...] = (*others, every)
            left, right = (
                fold(side, values.__getitem__, self._applied)
                for side in (equation.left, equation.right)
            )
            if self._spread(left) != self._spread(right):
                return False
        return True

    def _applied(self, symbol: Symbol, xs: tuple[Column, ...]) -> Column:
        if list not in map(type, xs):
            return self.tables[symbol][xs]  # type: ignore[index]
        if list not in map(type, xs[:-1]):
            row = self._rows[symbol, xs[:-1]]
            return [row[x] for x in self._spread(xs[-1])]
        return list(map(self.tables[symbol].__getitem__, zip(*map(self._spread, xs), strict=True)))

    def _spread(self, x: Column) -> list[int]:
        return x if isinstance(x, list) else list(repeat(x, self.size))

    @cached_property
    def _rows(self) -> dict[tuple[Symbol, tuple[Column, ...]], list[int]]:
        return {
            (symbol, xs): [table[*xs, x] for x in range(self.size)]
            for symbol, table in self.tables.items()
            if symbol.arity
            for xs in product(range(self.size), repeat=symbol.arity - 1)
        }


def work_to_check(theory: Theory, size: int) -> int:
    """About how many entries `obeys` reads."""
    entries = sum(size**symbol.arity for symbol in theory.symbols)
    return int(entries + sum(size**e.variables * len(e.left + e.right) for e in theory.equations))
