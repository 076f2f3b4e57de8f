"""A program's file: its name, its text, its effect, and excerpts for errors."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from cat.pictures.text import columns, printable
from lang.errors import Position, ProgramError
from lang.file import File
from lang.parser import normalise, parse_file
from lang.program import Program, program_of
from memocat.files import read_text
from memocat.terminal import warn

if TYPE_CHECKING:
    from coend.effects.model import Model
    from presheaf.monad import Monad

_WIDTH = 100


@dataclass
class Source:
    file: str
    max_bytes: int
    text: str = ""

    def read(self) -> str:
        self.text = normalise(read_text(self.file, self.max_bytes))
        return self.text

    @cached_property
    def parsed(self) -> File:
        file = parse_file(self.text or self.read())
        warn(self.name, file.warnings)
        return file

    def program(self) -> Program:
        """The file's program, which must be in the paper's language."""
        self.model()
        return program_of(self.parsed)

    def effect(self) -> Monad | None:
        """The built-in monad that the file names, if it names one."""
        if self.parsed.effect is None:
            return None
        from memocat.effects import named_by

        return named_by(self.parsed.effect)

    def model(self) -> Model | None:
        """The same, where only a model of the paper's language will do."""
        if (effect := self.parsed.effect) is None or self.parsed.laws:
            return None
        from coend.effects.model import Model

        if not isinstance(T := self.effect(), Model):
            message = f"this command is for the paper's language: for {T}, use `memocat denote`"
            raise ProgramError("type", message, effect.position)
        return T

    @property
    def name(self) -> str:
        return "<stdin>" if self.file == "-" else self.file.replace("\n", "\\n")

    def excerpt(self, position: Position) -> list[str]:
        """The line at a position, cut to fit, and a caret."""
        line = self.text.split("\n")[position.line - 1].replace("\t", " ")
        start = max(0, position.column - 1 - _WIDTH // 2) if len(line) > _WIDTH else 0
        before = "…" * bool(start) + printable(line[start : position.column - 1])
        after = printable(line[position.column - 1 : start + _WIDTH]) + "…" * (
            len(line) > start + _WIDTH
        )
        margin = " " * len(str(position.line))
        return [f" {position.line} | {before}{after}", f" {margin} | {' ' * columns(before)}^"]
