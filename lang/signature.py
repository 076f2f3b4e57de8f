"""Signatures: the types and operations that an effect gives the language.

>>> print(*PAPER.listing(), sep="\\n")
flip(θ): bool
fresh(): atom
observe(bool): bool
mem
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, NoReturn

from cat.text import count
from lang.biases import Bias, parameters
from lang.errors import Position, ProgramError
from lang.limits import room_for_values
from lang.syntax import SIDES, Call, Tag
from lang.types import (
    ATOM,
    BOOL,
    FUN,
    MAX_NUMERAL,
    UNIT,
    Arrow,
    Base,
    Context,
    Finite,
    Type,
    factors,
    within,
)
from presheaf.weights import NAMED_RANGES, Range

if TYPE_CHECKING:
    from lang.file import Variable
    from presheaf.monads.monad import Monad
    from presheaf.monads.operations import Operation
    from presheaf.presheaf import Presheaf

OTHER_EFFECTS = "for another effect, use `memocat denote --monad NAME`"


@dataclass(frozen=True)
class Generic(Type):
    """A type variable of an operation. Each call chooses a type for it."""

    name: str

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class Unrun(Type):
    """Of an argument that is a computation, or a Kleisli arrow from the type `of`."""

    result: Type
    of: Type | None = None
    table: Base | None = None
    """If the function must have no effect: the type of its table, which may be passed instead."""

    def mapped(self, f: Callable[[Type], Type]) -> Type:
        return Unrun(f(self.result), self.of and f(self.of), self.table)

    @property
    def parts(self) -> tuple[Type, ...]:
        return (self.result,) if self.of is None else (self.result, self.of)

    @property
    def written(self) -> Type:
        """The type of the term that a call has in its place."""
        return self.result if self.of is None else Arrow(self.of, self.result)

    def __str__(self) -> str:
        return "unrun " * (not self.of) + "effect-free " * bool(self.table) + str(self.written)


class Arity(NamedTuple):
    """The type of an operation. Those of its parameters in `integers` count from 1."""

    arguments: tuple[Type, ...]
    result: Type
    parameters: tuple[str, ...] = ()
    integers: frozenset[str] = frozenset()
    variables: tuple[Generic, ...] = ()
    ranges: tuple[tuple[str, Range], ...] = ()
    """Those that are declared for some parameters."""
    aborts: bool = False
    """Whether it never returns. A call may then choose any type in place of unit."""

    @property
    def is_generic(self) -> bool:
        return bool(self.variables) or any(isinstance(A, Unrun) for A in self.arguments)

    def at(self, *types: Type) -> Arity:
        """The instance with these types for its variables."""
        if self.aborts and types:
            return self._replace(result=types[0])
        chosen: dict[Type, Type] = dict(zip(self.variables, types, strict=True))

        def at(A: Type) -> Type:
            return chosen[A] if isinstance(A, Generic) else A.mapped(at)

        arguments = tuple(map(at, self.arguments))
        return self._replace(arguments=arguments, result=at(self.result), variables=())

    def __str__(self) -> str:
        result = "A" if self.aborts else self.result
        return f"({', '.join(map(str, self.arguments + self.parameters))}): {result}"


class Passed(NamedTuple):
    """A bias with parameters in it, as the nth parameter of an operation."""

    bias: Bias
    operation: str
    n: int
    due: Range | None
    """The range that the operation declares, if any."""


@dataclass(frozen=True, eq=False)
class Signature:
    """`types` are the base types besides unit, and `=` is defined on the `comparable` ones."""

    name: str
    types: tuple[Type, ...]
    comparable: tuple[Type, ...]
    operations: Mapping[str, Arity]
    has_functions: bool = True
    """Whether worlds are bigraphs, so that `@` has a meaning at the type `fun`."""
    has_mem: bool = True
    """Whether the monad has its own `mem`, of type `fun`."""
    monad: Monad | None = None
    declared: Mapping[str, Operation] = field(default_factory=dict)
    """The monad's own operations, from its table."""
    presheaves: Mapping[Type, Presheaf] = field(default_factory=dict)
    """The base types that only the operations name."""
    faults: Mapping[str, str] = field(default_factory=dict)
    """Why each of some further operations cannot be called."""
    aliases: Mapping[Type, Type] = field(default_factory=dict)
    """The monad's other names for some types."""
    literals: Mapping[Type, Mapping[str, Hashable]] = field(default_factory=dict)
    """The values of its finite types, by their spellings."""
    ranges: Mapping[str, Range] = field(default_factory=dict)
    """Those that a text gives to its parameters."""
    is_of_a_law: bool = False

    def arity(self, name: str, arguments: int, position: Position | None) -> Arity:
        """The type of an operation that is called with so many arguments."""
        if (arity := self.operations.get(name)) is None:
            self._lacks(name, position)
        if arguments != (due := len(arity.arguments) + len(arity.parameters)):
            message = f"{name}{arity} takes {count(due, 'argument')}, but is given {arguments}"
            raise ProgramError("type", message, position)
        return arity

    def extends(self, other: Signature) -> bool:
        """Whether it has all that the other has, at the same types."""
        same = all(self.operations.get(name) == A for name, A in other.operations.items())
        return same and {*other.types} <= {*self.types} and self.has_mem >= other.has_mem

    def arity_of(self, name: str) -> Arity:
        """That of an operation, or of the monad's own `mem`, which is not written as a call."""
        return MEM if name == "mem" else self.operations[name]

    def is_injection(self, call: Call) -> bool:
        is_hidden = call.name in self.operations or call.name in self.faults
        return call.name in SIDES and (isinstance(call, Tag) or not is_hidden)

    def with_variables(self, variables: Iterable[Type]) -> Signature:
        """With some more base types, of which nothing is known but equality."""
        new = tuple(variables)
        return replace(self, types=self.types + new, comparable=self.comparable + new)

    def with_ranges(self, variables: Iterable[Variable]) -> Signature:
        """With those that some variables declare, as `θ: positive` does."""
        ranges = {x.name: within for x in variables if (within := self._range(x))}
        return replace(self, ranges={**self.ranges, **ranges}) if ranges else self

    def _range(self, x: Variable) -> Range | None:
        """A type of the monad's has the better claim to such a name."""
        is_a_word = x.arguments is None and x.type not in (*self.types, *self.aliases)
        return NAMED_RANGES.get(str(x.type)) if is_a_word else None

    def excuses(self, θ: Bias) -> bool:
        """Whether a bias may leave its operation's range. A law then claims nothing."""
        return self.is_of_a_law and any(name in self.ranges for name in parameters(θ))

    def without(self, names: Collection[str]) -> Signature:
        operations = {name: A for name, A in self.operations.items() if name not in names}
        return replace(self, operations=operations)

    def require_comparable(self, A: Type, role: str, position: Position | None) -> None:
        for B in within(A):
            if isinstance(B, Arrow) or not (
                B.parts or B == UNIT or isinstance(B, Finite) or B in self.comparable
            ):
                why = "functions" if isinstance(B, Arrow) or B == FUN else f"values of type {B}"
                message = f"expected a ground type {role}, but this has type {A}"
                raise ProgramError("type", f"{message}: {why} cannot be compared", position)

    @cached_property
    def constants(self) -> frozenset[str]:
        """The names that spell a value of a finite type."""
        return frozenset(x for values in self.literals.values() for x in values if x.isidentifier())

    def literal(self, spelling: str, A: Type, position: Position | None) -> Hashable:
        """The value of a type that has this spelling."""
        if isinstance(A, Finite) and (n := _numeral(spelling)) < A.count:
            return n
        if spelling in (values := self.literals.get(A, {})):
            return values[spelling]
        listing = [*values] or (
            [f"0 to {A.count - 1}"] if isinstance(A, Finite) and A.count else []
        )
        message = f"expected {A}, but {spelling[:40]} is no value of that type"
        has = f"; it has {', '.join(listing[:20])}{', …' * (len(listing) > 20)}" * bool(listing)
        raise ProgramError("type", message + has, position)

    def type_with(self, spellings: Collection[str]) -> Type:
        """The type of some literals, where nothing else decides it."""
        if (most := max(map(_numeral, spellings))) < MAX_NUMERAL:
            return self.aliases.get(Finite(most + 1), Finite(most + 1))
        shared = {A: len(values.keys() & spellings) for A, values in self.literals.items()}
        best = max(shared, key=shared.__getitem__) if any(shared.values()) else None
        return best or Finite(MAX_NUMERAL)

    def require_functions(self, position: Position | None) -> None:
        if not self.has_functions:
            raise ProgramError("type", f"{self.name} has no functions for '@' to apply", position)

    def known(self, A: Type) -> Type:
        """The type, if it is made of this signature's."""
        for base in factors(A):
            if isinstance(base, Base) and base not in (UNIT, *self.types, *self.aliases):
                message = f"expected {either(map(str, self.types))} (or unit), but found '{base}'"
                whose = f"those are the types of {self.name}, and --monad chooses another effect"
                advice = OTHER_EFFECTS if self is PAPER else whose
                raise ProgramError("syntax", f"{message}; {advice}", base.position)

        def unaliased(B: Type) -> Type:
            return B.mapped(unaliased) if B.parts else self.aliases.get(B, B)

        with room_for_values():
            return unaliased(A) if self.aliases else A

    def context(self, variables: Iterable[Variable]) -> Context:
        """The values among the variables of a program."""
        return tuple((x.name, self.known(x.type)) for x in variables if not self._range(x))

    @property
    def flip_is_unusual(self) -> bool:
        """Whether the x of `flip(x)` is a term, and no bias."""
        return "flip" in self.operations and bool(self.operations["flip"].arguments)

    def listing(self) -> list[str]:
        remarks = {name: f" ({op.remark})" for name, op in self.declared.items() if op.remark}
        calls = [f"{name}{arity}{remarks.get(name, '')}" for name, arity in self.operations.items()]
        return calls + ["mem"] * self.has_mem

    def _lacks(self, name: str, position: Position | None) -> NoReturn:
        if name in self.faults:
            raise ProgramError("type", f"{name} cannot be called: {self.faults[name]}", position)
        listing = ", ".join(self.listing()) or "none"
        message = f"{self.name} has no operation '{name}'; it has {listing}"
        if name.lower() in self.operations:
            message += f"; '{name.lower()}' is written in lower case"
        elif name == "observe":
            message += (
                "; only a monad with probabilities can observe, and a stack needs `conditioned`"
            )
        elif self is PAPER:
            message += f"; {OTHER_EFFECTS}"
        raise ProgramError("type", message, position)


def _numeral(spelling: str) -> int:
    """Its value, or else one that no numeral's type has."""
    is_small = spelling.isascii() and spelling.isdigit() and len(spelling) < 10
    return int(spelling) if is_small else MAX_NUMERAL


def either(words: Iterable[str]) -> str:
    """Choices, in words: a, b or c."""
    *others, last = words
    return f"{', '.join(others)} or {last}" if others else last


MEM = Arity((Unrun(BOOL, ATOM),), FUN)

PAPER = Signature(
    "the paper's language",
    types=(BOOL, ATOM, FUN),
    comparable=(ATOM, BOOL),
    operations={
        "flip": Arity((), BOOL, ("θ",)),
        "fresh": Arity((), ATOM),
        "observe": Arity((BOOL,), BOOL),
    },
)
