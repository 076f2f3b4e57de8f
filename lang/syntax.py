"""Terms.

The core is the paper's fine-grained call-by-value calculus:

    v, w ::= true | false | x | (v, w)
    u, t ::= return v | let x <- u in t | if v then u else t | match v as (x, y) in t
           | flip(θ) | fresh() | v = w | mem x. u | v @ w | observe v

The same classes also hold sugar: any term may stand in any place, and `And`, `Or` and
`Not` exist. `lang.desugar` removes it.

>>> from fractions import Fraction
>>> print(Let("f", Mem("x", Flip(Fraction(1, 3))), Apply(Var("f"), Fresh())))
let f <- mem x. flip(1/3) in f @ fresh()
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeVar, dataclass_transform

from lang.errors import Position
from presheaf.weight import Weight, unknown

T = TypeVar("T")


@dataclass_transform(frozen_default=True, eq_default=False)
def form(cls: type[T]) -> type[T]:
    """A form of term. Equality and printing come from `Term`, which does not recurse."""
    return dataclass(frozen=True, eq=False, repr=False)(cls)


@dataclass(frozen=True, eq=False, repr=False)
class Term:
    """Two terms are equal if they are spelled alike, wherever they stand."""

    position: Position | None = field(default=None, kw_only=True)

    @property
    def fields(self) -> list[Any]:
        names: tuple[str, ...] = self.__match_args__
        return [*map(self.__dict__.get, names)]

    @property
    def parts(self) -> list[Term]:
        return [part for part in self.fields if isinstance(part, Term)]

    @property
    def binders(self) -> list[str]:
        """The names that this form binds, in its last part."""
        return []

    def rebuilt(self, *fields: Any) -> Term:
        """The same form at the same place, with other fields."""
        return type(self)(*fields, position=self.position)

    def subterms(self) -> Iterator[Term]:
        """This term and all within it, outermost first and left to right."""
        stack: list[Term] = [self]
        while stack:
            yield (term := stack.pop())
            stack += reversed(term.parts)

    @cached_property
    def _spelling(self) -> tuple[Any, ...]:
        return tuple(
            (type(t), *(x for x in t.fields if not isinstance(x, Term))) for t in self.subterms()
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Term) and self._spelling == other._spelling

    def __hash__(self) -> int:
        return hash(self._spelling)

    def __str__(self) -> str:
        from lang.printer import show

        return show(self)

    def __repr__(self) -> str:
        return f"parse_term({str(self)!r})"


@form
class Bool(Term):
    value: bool


@form
class Var(Term):
    name: str


@form
class Pair(Term):
    left: Term
    right: Term


@form
class Return(Term):
    value: Term


@form
class Let(Term):
    name: str
    bound: Term
    body: Term

    @property
    def binders(self) -> list[str]:
        return [self.name]


@form
class If(Term):
    condition: Term
    then: Term
    otherwise: Term


@form
class Match(Term):
    first: str
    second: str
    pair: Term
    body: Term

    @property
    def binders(self) -> list[str]:
        return [self.first, self.second]


@form
class Flip(Term):
    """The bias is a number in [0, 1], or the name of a parameter."""

    bias: Fraction | int | str

    @property
    def weight(self) -> Weight:
        return unknown(self.bias) if isinstance(self.bias, str) else self.bias


@form
class Fresh(Term):
    pass


@form
class Equal(Term):
    left: Term
    right: Term


@form
class Mem(Term):
    name: str
    body: Term

    @property
    def binders(self) -> list[str]:
        return [self.name]


@form
class Apply(Term):
    function: Term
    argument: Term


@form
class Observe(Term):
    condition: Term


@form
class Not(Term):
    operand: Term


@form
class And(Term):
    left: Term
    right: Term


@form
class Or(Term):
    left: Term
    right: Term
