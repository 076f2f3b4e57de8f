"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Files = Annotated[list[str], Argument(metavar="FILE...", help="Programs; - is standard input.")]
File = Annotated[str, Argument(help="A program; - is standard input.")]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object a line.")]
Html = Annotated[
    Path | None, Option(metavar="FILE", readable=False, help="Also write a self-contained page.")
]
Model = Annotated[
    str, Option("--monad", metavar="NAME", help="memo, memo-joint, memo-pushout, or FILE.py:NAME.")
]
MaxStates = Annotated[int, Option(metavar="N", min=1, help="Refuse work that needs more states.")]
MaxBytes = Annotated[int, Option(metavar="N", min=1, help="Refuse a larger file.")]

DENOTATION_STATES = 10_000
"""The default limit where every state holds a total table, and so costs more."""
