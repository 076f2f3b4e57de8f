"""Terms, and their text. Parsing the text gives the term back.

The core is the paper's fine-grained call-by-value calculus:

    v, w ::= () | true | false | x | (v, w)
    u, t ::= return v | let x <- u in t | if v then u else t | match v as (x, y) in t
           | flip(θ) | fresh() | v = w | mem x. u | v @ w | observe v | op(v, …, θ, …)

The last is a `Call`, of an operation of some other effect. The same classes also hold
sugar: any term may stand in any place, and `Sequence`, `And`, `Or` and `Not` exist.
`lang.desugar` removes it.

Sums, finite types and handlers are part of the core that a monad denotes:

    v ::= … | inl(v) | inr(v) | a literal
    t ::= … | match v with inl x -> t | inr y -> u | v = w, at any type | op(t, fn x. u, …)

Functions are not: `lang.translation` removes them.

>>> from fractions import Fraction
>>> print(Let("f", Mem("x", Flip(Fraction(1, 3))), Apply(Var("f"), Fresh())))
let f <- mem x. flip(1/3) in f @ fresh()
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import is_
from typing import Any, TypeVar, dataclass_transform

from lang.biases import Arithmetic as Arithmetic
from lang.biases import Bias as Bias
from lang.biases import show_bias, weight
from lang.errors import Position
from lang.limits import deep
from lang.types import Plus, Type
from presheaf.weights import Weight, is_zero

T = TypeVar("T")


@dataclass_transform(frozen_default=True, eq_default=False)
def form(cls: type[T]) -> type[T]:
    """A form of term. Equality and printing come from `Term`, which does not recurse."""
    cls.__doc__ = cls.__doc__ or f"The form {cls.__name__}."  # `dataclass` is slow to write one.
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

    def rebuilt(self, *fields: object) -> Term:
        """The same form at the same place, with other fields."""
        build: Callable[..., Term] = type(self)
        return build(*fields, position=self.position)

    def mapped(self, f: Callable[[Term], Term]) -> Term:
        """The same form, on the images of its parts. If none has changed, it is this very term."""
        old = self.fields
        new = [f(x) if isinstance(x, Term) else x for x in old]
        return self if all(map(is_, new, old)) else self.rebuilt(*new)

    def subterms(self) -> Iterator[Term]:
        """This term and all within it, outermost first and left to right."""
        stack: list[Term] = [self]
        while stack:
            yield (term := stack.pop())
            stack += reversed(term.parts)

    @cached_property
    def _spelling(self) -> tuple[object, ...]:
        return tuple(
            (type(t), *(... if isinstance(x, Term) else x for x in t.fields))
            for t in self.subterms()
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Term) and self._spelling == other._spelling

    def __hash__(self) -> int:
        return hash(self._spelling)

    def __str__(self) -> str:
        return show(self)

    def __repr__(self) -> str:
        return f"parse_term({str(self)!r})"


@form
class Binder(Term):
    """A form that binds one name."""

    name: str

    @property
    def binders(self) -> list[str]:
        return [self.name]


@form
class Unit(Term):
    pass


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
class Let(Binder):
    bound: Term
    body: Term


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


Line = tuple[str | tuple[str, str], Term]
"""A name and a computation, for a `let`; or two names and a pair, for a `match`."""


def after(lines: Iterable[Line], body: Term) -> Term:
    """The term that runs these lines, and then the body."""
    for x, bound in reversed([*lines]):
        if isinstance(x, str):
            body = Let(x, bound, body, position=bound.position)
        else:
            body = Match(*x, bound, body)
    return body


@form
class Flip(Term):
    """The bias is a number in [0, 1], the name of a parameter, or arithmetic on those."""

    bias: Bias

    @cached_property
    def weight(self) -> Weight:
        return weight(self.bias)

    @cached_property
    def sides(self) -> list[tuple[bool, Weight]]:
        """Those that can come up, each with its probability."""
        θ = self.weight
        return [(β, p) for β, p in ((True, θ), (False, 1 - θ)) if not is_zero(p)]


@form
class Fresh(Term):
    pass


@form
class Equal(Term):
    left: Term
    right: Term


@form
class Mem(Binder):
    body: Term


@form
class Apply(Term):
    function: Term
    argument: Term


@form
class Observe(Term):
    condition: Term


@form
class Parameter(Term):
    """Among a call's arguments: an exact number, a name that stands for any bias, or arithmetic."""

    value: Bias


@form
class Call(Term):
    """Of an operation, a definition or a computation variable. Parameters come last."""

    name: str
    arguments: tuple[Term, ...] = ()

    @property
    def fields(self) -> list[object]:
        return [self.name, *self.arguments]

    def rebuilt(self, *fields: object) -> Term:
        arguments = tuple(field for field in fields if isinstance(field, Term))
        return replace(self, name=str(fields[0]), arguments=arguments)


def as_call(term: Term) -> tuple[str, list[Term], list[Bias]] | None:
    """The operation that a core term calls, if any, with its arguments and its parameters."""
    match term:
        case Flip(bias):
            return "flip", [], [bias]
        case Fresh():
            return "fresh", [], []
        case Observe(v):
            return "observe", [v], []
        case Call(name, parts):
            values = [v for v in parts if not isinstance(v, Parameter)]
            return name, values, [θ.value for θ in parts if isinstance(θ, Parameter)]
    return None


@form
class Ascription(Term):
    """`(t : A)`; or, with a `role`, an argument of a definition that declares its type."""

    term: Term
    type: Type
    role: str = ""


@form
class Sequence(Term):
    first: Term
    second: Term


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


SIDES = ("inl", "inr")
"""Until it is typed, an injection is a `Call`, since an operation or a def may have its name."""


class Tag(Call):
    """An injection that memocat wrote itself, and that nothing of the same name can hide."""


@form
class Inject(Term):
    side: int
    type: Plus
    value: Term


@form
class Branch(Binder):
    body: Term


@form
class MatchSum(Term):
    value: Term
    left: Branch
    right: Branch


@form
class FiniteValue(Term):
    """A value of a finite type, as it is spelled. Until it is typed, a numeral is a `Parameter`."""

    spelling: str
    type: Type | None = None
    value: Hashable = None


@form
class Same(Term):
    """`=`, at a type that is neither bool nor a sort."""

    type: Type
    left: Term
    right: Term


@form
class Suspended(Term):
    """Among a call's arguments: a computation that is passed unrun."""

    body: Term


@form
class GenericCall(Call):
    """Of an operation with type variables or unrun arguments, with a type for each variable."""

    types: tuple[Type, ...] = ()


@form
class Abstraction(Binder):
    """What a `fn` and a `mem` share. The argument's type may be left to inference."""

    type: Type | None
    body: Term


class Fn(Abstraction):
    """`fn (x: A). t`."""


class TypedMem(Abstraction):
    """`mem (x: A). t`. Once typed, any `mem` is one of these, unless its type is `fun`."""


OPEN, OR, AND, NOT, EQUAL, APPLY, CLOSED = range(7)
Chain = Let | Match | Sequence


def show(term: Term) -> str:
    with deep():
        return _chain(term)


def _chain(term: Term) -> str:
    pieces = []
    while isinstance(term, Chain):
        if isinstance(term, Sequence):
            pieces.append(f"{_at(OR, term.first)};")
            term = term.second
            continue
        if isinstance(term, Let):
            pieces.append(f"let {term.name} <- {_nested(term.bound)} in")
        else:
            pieces.append(f"match {_nested(term.pair)} as ({term.first}, {term.second}) in")
        term = term.body
    return " ".join([*pieces, _form(term)[1]])


def _nested(term: Term) -> str:
    """A chain inside a chain needs no brackets, but reads better with them."""
    return _at(OR if isinstance(term, Chain) else OPEN, term)


def _at(level: int, term: Term) -> str:
    own, text = _form(term)
    return text if own >= level else f"({text})"


def _form(term: Term) -> tuple[int, str]:
    """How tightly a term binds, and its text."""
    match term:
        case Bool(value):
            return CLOSED, str(value).lower()
        case Unit():
            return CLOSED, "()"
        case Var(name):
            return CLOSED, name
        case Pair():
            items = []
            while isinstance(term, Pair):
                items.append(_chain(term.left))
                term = term.right
            return CLOSED, f"({', '.join([*items, _chain(term)])})"
        case Flip(bias):
            return CLOSED, f"flip({_chain(Parameter(bias))})"
        case Parameter(value):
            return CLOSED if (text := show_bias(value)).isalnum() else EQUAL, text
        case Call(name, arguments):
            return CLOSED, f"{name}({', '.join([_chain(t) for t in arguments])})"
        case Ascription(inner, A, role):
            return _form(inner) if role else (CLOSED, f"({_chain(inner)} : {A})")
        case Fresh():
            return CLOSED, "fresh()"
        case Apply(function, argument):
            return APPLY, f"{_at(APPLY, function)} @ {_at(CLOSED, argument)}"
        case Equal(left, right) | Same(_, left, right):
            return EQUAL, f"{_at(APPLY, left)} = {_at(APPLY, right)}"
        case Not(operand):
            return NOT, f"not {_at(NOT, operand)}"
        case And(left, right):
            return AND, f"{_at(AND, left)} and {_at(NOT, right)}"
        case Or(left, right):
            return OR, f"{_at(OR, left)} or {_at(AND, right)}"
        case Return(value):
            return OPEN, f"return {_nested(value)}"
        case Observe(condition):
            return OPEN, f"observe {_nested(condition)}"
        case If(condition, then, otherwise):
            return OPEN, f"if {_nested(condition)} then {_nested(then)} else {_chain(otherwise)}"
        case Mem(name, body):
            return OPEN, f"mem {name}. {_chain(body)}"
        case Let() | Match() | Sequence():
            return OPEN, _chain(term)
        case Inject(side, A, value):
            return CLOSED, f"({SIDES[side]}({_chain(value)}) : {A})"
        case FiniteValue(spelling, A):
            return CLOSED, spelling if A is None else f"({spelling} : {A})"
        case MatchSum(value, left, right):
            first, second = f"{left.name} -> {_at(OR, left.body)}", _form(right)[1]
            return OPEN, f"match {_nested(value)} with inl {first} | inr {second}"
        case Branch(name, body):
            return OPEN, f"{name} -> {_chain(body)}"
        case Suspended(body):
            return _form(body)
        case Abstraction(name, A, body):
            word, binder = "fn" if isinstance(term, Fn) else "mem", f"({name}: {A})"
            return OPEN, f"{word} {name if A is None else binder}. {_chain(body)}"
    return CLOSED, str(term)
