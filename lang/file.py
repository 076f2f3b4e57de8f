"""What a file says, before any name in it is looked up.

file ::= [ effect NAME ] { def f(x, …) = t in } ( [ given Γ in ] t | law { law } )
"""

from typing import NamedTuple

from lang.binding import survey
from lang.errors import Position, ProgramError
from lang.syntax import Term
from lang.types import Type


class EffectLine(NamedTuple):
    name: str
    position: Position


class Formal(NamedTuple):
    """A parameter of a definition. Without a type, it takes that of each argument."""

    name: str
    type: Type | None
    position: Position

    def __str__(self) -> str:
        return f"{self.name}: {self.type}" if self.type else self.name


class Definition(NamedTuple):
    name: str
    formals: tuple[Formal, ...]
    body: Term
    position: Position

    def __str__(self) -> str:
        return f"def {self.name}({', '.join(map(str, self.formals))}) = {self.body} in"


class Variable(NamedTuple):
    """A value `x: A`, or with arguments a computation `k(A, …): B`."""

    name: str
    arguments: tuple[Type, ...] | None
    type: Type
    position: Position

    def __str__(self) -> str:
        arguments = "" if self.arguments is None else f"({', '.join(map(str, self.arguments))})"
        return f"{self.name}{arguments}: {self.type}"


class Statement(NamedTuple):
    """A law, as it is written."""

    name: str
    variables: tuple[Variable, ...]
    left: Term
    right: Term
    position: Position
    premise: Term | None = None
    relation: str = "==="

    @property
    def terms(self) -> list[Term]:
        return [self.left, self.right, *filter(None, [self.premise])]

    def __str__(self) -> str:
        where = "" if self.premise is None else f" where {self.premise}"
        given = f"given {', '.join(map(str, self.variables))}{where} in " if self.variables else ""
        return f"{given}{self.left} {self.relation} {self.right}"


class File(NamedTuple):
    """It has either a term or laws. `position` is where they begin."""

    position: Position | None
    definitions: tuple[Definition, ...] = ()
    variables: tuple[Variable, ...] = ()
    term: Term | None = None
    laws: tuple[Statement, ...] = ()
    effect: EffectLine | None = None
    warnings: tuple[ProgramError, ...] = ()

    @property
    def declared(self) -> list[Formal | Variable]:
        formals = (x for definition in self.definitions for x in definition.formals)
        return [*formals, *self.variables, *(x for law in self.laws for x in law.variables)]

    @property
    def terms(self) -> list[Term]:
        sides = (term for law in self.laws for term in law.terms)
        return [*(d.body for d in self.definitions), *sides, *filter(None, [self.term])]

    def names(self, *, bound: bool = False) -> frozenset[str]:
        """All that it uses; or just those that it binds or declares, anywhere."""
        names = frozenset(x.name for x in (*self.definitions, *self.declared))
        surveys = map(survey, self.terms)
        return names.union(*(binders if bound else used for used, binders in surveys))
