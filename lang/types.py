"""Types:  A, B ::= unit | bool | a sort, such as atom or fun | A * B | A + B | A -> B | n

The paper has the first four.

>>> print((FUN * ATOM) * BOOL, "and", FUN * (ATOM * BOOL))
(fun * atom) * bool and fun * atom * bool
>>> print(Arrow(Arrow(ATOM, BOOL), (UNIT + Finite(3)) * ATOM))
(atom -> bool) -> (unit + 3) * atom
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import ClassVar

from lang.errors import Position, ProgramError
from lang.limits import MAX_TYPE_SIZE

MAX_NUMERAL = 1_024
"""The values of a type that is a numeral."""


class Type:
    size = 1

    def __mul__(self, other: Type) -> Times:
        return Times(self, other)

    def __add__(self, other: Type) -> Plus:
        return Plus(self, other)

    @property
    def parts(self) -> tuple[Type, ...]:
        return ()

    def mapped(self, f: Callable[[Type], Type]) -> Type:
        """The same constructor, on the images of its parts."""
        build: Callable[..., Type] = type(self)
        return build(*map(f, self.parts)) if self.parts else self


@dataclass(frozen=True)
class Base(Type):
    name: str
    position: Position | None = field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class Finite(Type):
    """The numerals below `count`. A monad may have a `name` for them."""

    count: int
    name: str = field(default="", compare=False)
    position: Position | None = field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        return self.name or str(self.count)


@dataclass(frozen=True)
class Binary(Type):
    """Each of these groups to the right, and one of a higher `level` binds tighter."""

    left: Type
    right: Type
    sign: ClassVar[str]
    level: ClassVar[int]

    def __post_init__(self) -> None:
        object.__setattr__(self, "size", self.left.size + self.right.size)

    @property
    def parts(self) -> tuple[Type, ...]:
        return self.left, self.right

    def __str__(self) -> str:
        def at(level: int, A: Type) -> str:
            return f"({A})" if isinstance(A, Binary) and A.level < level else str(A)

        return f"{at(self.level + 1, self.left)} {self.sign} {at(self.level, self.right)}"


class Times(Binary):
    sign, level = "*", 2


class Plus(Binary):
    sign, level = "+", 1


class Arrow(Binary):
    """Of the functions that may have an effect at each call."""

    sign, level = "->", 0


@dataclass(frozen=True)
class Pairs(Type):
    """Unordered pairs. A program can pass them on and compare them."""

    of: Type

    def __post_init__(self) -> None:
        object.__setattr__(self, "size", 2 * self.of.size)

    @property
    def parts(self) -> tuple[Type, ...]:
        return (self.of,)

    def __str__(self) -> str:
        return f"pairs({self.of})"


UNIT, BOOL, ATOM, FUN = Base("unit"), Base("bool"), Base("atom"), Base("fun")

Context = tuple[tuple[str, Type], ...]


def sized(A: Type, position: Position | None) -> Type:
    if A.size > MAX_TYPE_SIZE:
        raise ProgramError("limit", f"a value may have {MAX_TYPE_SIZE:,} parts at most", position)
    return A


def respelled(text: str) -> str:
    """With `atom` and `fun` for the paper's 𝔸 and 𝔽."""
    return re.sub(r"\b[𝔸𝔽]\b", lambda found: "atom" if found[0] == "𝔸" else "fun", text)


def within(A: Type) -> Iterator[Type]:
    """A type and all in it, outermost first and left to right."""
    stack = [A]
    while stack:
        yield (B := stack.pop())
        stack += reversed(B.parts)


def factors(A: Type) -> list[Type]:
    """The types without parts of which a type is made, left to right."""
    return [B for B in within(A) if not B.parts]


def has_arrow(A: Type) -> bool:
    return any(isinstance(B, Arrow) for B in within(A))


def is_ground(A: Type) -> bool:
    return not any(isinstance(B, Arrow) or B == FUN for B in within(A))
