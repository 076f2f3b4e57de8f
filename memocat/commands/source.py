"""A program's file: its name, its text, and excerpts for errors."""

from dataclasses import dataclass

from cat.text import columns, printable
from lang.errors import Position
from lang.parser import normalise
from lang.program import Program, parse
from memocat.files import read_text

_WIDTH = 100


@dataclass
class Source:
    file: str
    max_bytes: int
    text: str = ""

    def program(self) -> Program:
        self.text = normalise(read_text(self.file, self.max_bytes))
        return parse(self.text)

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
