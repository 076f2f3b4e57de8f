"""Errors in a program, with their place in its text."""

from typing import Literal, NamedTuple

from cat.errors import MemocatError

Kind = Literal["file", "syntax", "type", "not-invariant", "impossible-evidence", "limit"]


class Position(NamedTuple):
    """Both count from 1."""

    line: int
    column: int

    @staticmethod
    def of(text: str, offset: int) -> "Position":
        return Position(text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset))


class ProgramError(MemocatError):
    def __init__(self, kind: Kind, message: str, position: Position | None = None) -> None:
        super().__init__(kind, message, position)
        self.kind, self.message, self.position = kind, message, position

    def __str__(self) -> str:
        if self.position is None:
            return self.message
        return f"line {self.position.line}, column {self.position.column}: {self.message}"
