"""Types:  A, B ::= unit | bool | a sort, such as atom or fun | A * B

>>> print((FUN * ATOM) * BOOL, "and", FUN * (ATOM * BOOL))
(fun * atom) * bool and fun * atom * bool
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from lang.errors import Position


class Type:
    size = 1

    def __mul__(self, other: Type) -> Times:
        return Times(self, other)


@dataclass(frozen=True)
class Base(Type):
    name: str
    position: Position | None = field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class Times(Type):
    left: Type
    right: Type

    def __post_init__(self) -> None:
        object.__setattr__(self, "size", self.left.size + self.right.size)

    def __str__(self) -> str:
        left = f"({self.left})" if isinstance(self.left, Times) else self.left
        return f"{left} * {self.right}"


UNIT, BOOL, ATOM, FUN = Base("unit"), Base("bool"), Base("atom"), Base("fun")

Context = tuple[tuple[str, Type], ...]


def respelled(text: str) -> str:
    """With `atom` and `fun` for the paper's 𝔸 and 𝔽."""
    return re.sub(r"\b[𝔸𝔽]\b", lambda found: "atom" if found[0] == "𝔸" else "fun", text)


def factors(A: Type) -> list[Base]:
    """The parts of a type that are not products, left to right."""
    found, stack = [], [A]
    while stack:
        match stack.pop():
            case Times(left, right):
                stack += [right, left]
            case Base() as base:
                found.append(base)
    return found
