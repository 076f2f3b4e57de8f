"""The forms that the paper's calculus lacks.

Sums, finite types and handlers are part of the core that a monad denotes:

    v ::= … | inl(v) | inr(v) | a literal
    t ::= … | match v with inl x -> t | inr y -> u | v = w, at any type | op(t, fn x. u, …)

Functions are not: `lang.translation` removes them.
"""

from collections.abc import Hashable

from lang.syntax.forms import Call
from lang.syntax.term import Term, form
from lang.types import Plus, Type

SIDES = ("inl", "inr")
"""Until it is typed, an injection is a `Call`, since an operation or a def may have its name."""


class Tag(Call):
    """An injection that memocat wrote itself, and that nothing of the same name can hide."""

    def rebuilt(self, *fields: object) -> Term:
        return Tag(self.name, tuple(field for field in fields if isinstance(field, Term)))


@form
class Inject(Term):
    side: int
    type: Plus
    value: Term


@form
class Branch(Term):
    name: str
    body: Term

    @property
    def binders(self) -> list[str]:
        return [self.name]


@form
class Case(Term):
    value: Term
    left: Branch
    right: Branch


@form
class Literal(Term):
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

    def rebuilt(self, *fields: object) -> Term:
        arguments = tuple(field for field in fields if isinstance(field, Term))
        return GenericCall(str(fields[0]), arguments, self.types, position=self.position)


@form
class Abstraction(Term):
    """What a `fn` and a `mem` share. The argument's type may be left to inference."""

    name: str
    type: Type | None
    body: Term

    @property
    def binders(self) -> list[str]:
        return [self.name]


class Fn(Abstraction):
    """`fn (x: A). t`."""


class Table(Abstraction):
    """`mem (x: A). t`. Once typed, any `mem` is one of these, unless its type is `fun`."""
