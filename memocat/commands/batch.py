"""Taking a command through its files. A bad one is reported, and the rest go on."""

from __future__ import annotations

import gc
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NoReturn

from cat.errors import LimitExceeded
from lang.errors import Position, ProgramError
from lang.limits import deep
from lang.parser import normalise
from lang.program import Program, parse
from memocat.errors import Exit
from memocat.files import read_text
from memocat.terminal import complain, printable, say, say_json
from presheaf.budget import max_states

if TYPE_CHECKING:
    from presheaf.monad import Monad

_WIDTH = 100
_NOT_INVARIANT = "`memocat run` still works, and `--monad memo-joint` gives it a denotation"


@dataclass
class Source:
    file: str
    max_bytes: int
    text: str = ""

    def program(self) -> Program:
        self.text = normalise(read_text(self.file, self.max_bytes))
        # Parsing makes many objects and no cycles, so the collector would only slow it.
        gc.disable()
        try:
            return parse(self.text)
        finally:
            gc.freeze()
            gc.enable()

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
        indent = sum(
            0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF")
            for c in before
        )
        margin = " " * len(str(position.line))
        return [f" {position.line} | {before}{after}", f" {margin} | {' ' * indent}^"]


@dataclass
class Batch:
    as_json: bool
    max_states: int
    max_bytes: int
    advice: str = ""
    """What to add when the limit on states is reached."""
    model: Monad | None = None
    code: Exit = Exit.HOLDS

    def source(self, file: str) -> Source:
        return Source(file, self.max_bytes)

    @contextmanager
    def on(self, source: Source) -> Iterator[None]:
        """Work on one file within the limits, and report its error if it has one."""
        try:
            with deep(), max_states(self.max_states):
                yield
        except LimitExceeded as error:
            self._report(source, ProgramError("limit", f"{error}{self.advice}"))
        except MemoryError:
            self._report(source, ProgramError("limit", "out of memory; lower --max-states"))
        except ProgramError as error:
            self._report(source, error)
        except Exception as error:
            if self.model is None or isinstance(error, OSError):
                raise
            from presheaf.laws.guard import MonadFault, explain, is_ours

            if is_ours(self.model):
                raise
            raise MonadFault(
                f"{self.model}, on {source.name}: {explain(error, type(self.model))}"
            ) from error

    def say(self, source: Source, program: Program, lines: list[str]) -> None:
        say(f"{source.name} : {program.type}", *lines)

    def say_json(self, source: Source, program: Program, fields: dict[str, Any]) -> None:
        say_json({"file": source.file, "type": str(program.type), **fields})

    def fail(self) -> None:
        """Note that something which should hold does not."""
        self.code = max(self.code, Exit.FAILS)

    def finish(self) -> NoReturn:
        sys.exit(self.code)

    def _report(self, source: Source, error: ProgramError) -> None:
        message = error.message + (f"; {_NOT_INVARIANT}" if error.kind == "not-invariant" else "")
        line, column = error.position or (None, None)
        if self.as_json:
            details = {"kind": error.kind, "message": message, "line": line, "column": column}
            say_json({"file": source.file, "error": details})
        place = source.name + (f":{line}:{column}" if error.position else "")
        kind = f"{error.kind} error" if error.kind in ("file", "syntax", "type") else error.kind
        complain(
            f"{place}: {kind}: {message}",
            *(source.excerpt(error.position) if error.position else []),
        )
        self.code = max(self.code, Exit.LIMIT if error.kind == "limit" else Exit.BAD_INPUT)
