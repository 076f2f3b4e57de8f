"""Types:  A, B ::= bool | atom | fun | A * B

>>> print((FUN * ATOM) * BOOL, "and", FUN * (ATOM * BOOL))
(fun * atom) * bool and fun * atom * bool
"""

from __future__ import annotations

from dataclasses import dataclass


class Type:
    size = 1

    def __mul__(self, other: Type) -> Times:
        return Times(self, other)


@dataclass(frozen=True)
class Base(Type):
    name: str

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


BOOL, ATOM, FUN = Base("bool"), Base("atom"), Base("fun")

Context = tuple[tuple[str, Type], ...]
