"""Taking a command through its files. A bad one is reported, and the rest go on."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NoReturn

from cat.budget import max_states
from cat.errors import LimitExceeded
from cat.text import columns, printable
from lang.errors import Position, ProgramError
from lang.file import File
from lang.limits import room_for_values
from lang.parser import normalise, parse_file
from lang.program import Program, program_of
from memocat.exits import Exit
from memocat.files import read_text
from memocat.terminal import complain, say, say_json, warn

if TYPE_CHECKING:
    from coend.effects.model import Model
    from presheaf.monads.monad import Monad

_WIDTH = 100


@dataclass
class SourceFile:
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


_JOINT = "`--monad memo-joint` gives it a denotation"


@dataclass
class Batch:
    as_json: bool
    max_states: int
    max_bytes: int
    advice: str = ""
    """What to add when the limit on states is reached."""
    model: Monad | None = None
    code: Exit = Exit.HOLDS

    def source(self, file: str) -> SourceFile:
        return SourceFile(file, self.max_bytes)

    @contextmanager
    def on(self, source: SourceFile) -> Iterator[None]:
        """Work on one file within the limits, and report its error if it has one."""
        try:
            with room_for_values(), max_states(self.max_states):
                yield
        except LimitExceeded as error:
            self.report(source, ProgramError("limit", f"{error}{self.advice}"))
        except MemoryError:
            self.report(source, ProgramError("limit", "out of memory; lower --max-states"))
        except ProgramError as error:
            self.report(source, error)
        except Exception as error:
            if self.model is None or isinstance(error, OSError):
                raise
            from presheaf.monads.guard import MonadFault, explain

            raise MonadFault(
                f"{self.model}, on {source.name}: {explain(error, type(self.model))}"
            ) from error

    def say(self, source: SourceFile, program: Program, lines: list[str]) -> None:
        say(f"{source.name} : {program.type}", *lines)

    def say_json(self, source: SourceFile, program: Program, fields: Mapping[str, object]) -> None:
        say_json({"file": source.file, "type": str(program.type), **fields})

    def fail(self) -> None:
        """Note that something which should hold does not."""
        self.code = max(self.code, Exit.FAILS)

    def finish(self) -> NoReturn:
        sys.exit(self.code)

    def report(
        self, source: SourceFile, error: ProgramError, also: Mapping[str, object] = {}
    ) -> None:
        message = error.message
        if error.kind == "not-invariant":
            message += (
                f"; {'' if source.parsed.laws else '`memocat run` still works, and '}{_JOINT}"
            )
        line, column = error.position or (None, None)
        if self.as_json:
            details = {"kind": error.kind, "message": message, "line": line, "column": column}
            say_json({"file": source.file, "error": details, **also})
        place = source.name + (f":{line}:{column}" if error.position else "")
        kind = f"{error.kind} error" if error.kind in ("file", "syntax", "type") else error.kind
        complain(
            f"{place}: {kind}: {message}",
            *(source.excerpt(error.position) if error.position else []),
        )
        self.code = max(self.code, Exit.LIMIT if error.kind == "limit" else Exit.BAD_INPUT)
