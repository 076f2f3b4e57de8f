"""Writing to a terminal or a pipe. Text from a user's file stays text."""

import codecs
import errno
import io
import json
import os
import sys
from collections.abc import Iterable, Sequence
from typing import TextIO

import click

from cat.text import printable
from lang.errors import ProgramError
from memocat.exits import Exit
from memocat.status import STATUS, is_terminal

WINDOWS = sys.platform == "win32"
_ASCII = {
    "λ": "lambda",
    "θ": "theta",
    "η": "eta",
    "β": "beta",
    "μ": "mu",
    "κ": "kappa",
    "φ": "phi",
    "α": "alpha",
    "π": "pi",
    "⟩": ">",
    "↦": "|->",
    "↪": "->",
    "←": "<-",
    "→": "->",
    "–": "-",
    "∅": "{}",
    "≈": "~",
    "≠": "/=",
    "′": "'",
    "×": "x",
    "⊥": "_|_",
    "₂": "2",
    "…": "...",
    "·": ".",
    "“": '"',
    "”": '"',
    "±": "+-",
}


def prepare() -> None:
    """Spell out in ASCII whatever the streams' encoding lacks."""

    def spell(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        lacking = error.object[error.start : error.end]
        return "".join(_ASCII.get(c) or ascii(c)[1:-1] for c in lacking), error.end

    codecs.register_error("memocat", spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="memocat")


def say(*lines: str, colour: str | None = None, stream: TextIO | None = None) -> None:
    """Results. Colour is for terminals only, and NO_COLOR turns it off."""
    if not lines:
        return
    stream = stream or sys.stdout
    text = printable("\n".join(lines))
    if colour and is_terminal(stream) and not os.environ.get("NO_COLOR"):
        text = click.style(text, fg=colour)
    _print(text, stream)


def say_json(data: object) -> None:
    _print(json.dumps(data), sys.stdout)


def _print(text: str, stream: TextIO) -> None:
    """If the reader has gone, end quietly; but not while a page is still to be written."""
    try:
        with STATUS.hidden():
            print(text, file=stream, flush=True)
    except OSError as error:
        if not _is_a_closed_pipe(error):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        context = click.get_current_context(silent=True)
        if not (context and context.params.get("html")):
            sys.exit(Exit.PIPE_CLOSED)


def _is_a_closed_pipe(error: OSError) -> bool:
    """Windows may call it an invalid argument."""
    return isinstance(error, BrokenPipeError) or (WINDOWS and error.errno == errno.EINVAL)


def complain(*lines: str) -> None:
    """Progress and errors."""
    say(*lines, stream=sys.stderr)


def warn(file: str, warnings: Iterable[ProgramError]) -> None:
    for each in warnings:
        complain(":".join(map(str, [file, *(each.position or ()), f" warning: {each.message}"])))


def table(rows: Sequence[tuple[str, ...]], indent: str = "") -> list[str]:
    """Rows with their columns lined up. A very wide cell does not stretch the others."""
    widths = [max(min(len(cell), 48) for cell in column) for column in zip(*rows, strict=True)]
    return [(indent + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows]
