"""Options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from memocat.files import MAX_BYTES

DENOTATION_STATES = 10_000
"""The default limit where every state holds a total table, and so costs more."""

files = click.argument("files", metavar="FILE...", nargs=-1, required=True)
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
html = click.option(
    "--html",
    type=click.Path(path_type=Path, readable=False),
    metavar="FILE",
    help="Also write a self-contained page.",
)
model = click.option(
    "--monad",
    default="memo",
    metavar="NAME",
    help="memo, memo-joint, memo-pushout, or FILE.py:NAME.",
)


def limits(max_states: int) -> Callable[[Any], Any]:
    """--max-states, with the given default, and --max-bytes."""
    number: dict[str, Any] = {"type": click.IntRange(1), "metavar": "N"}
    states = click.option("--max-states", default=max_states, help="Refuse more states.", **number)
    size = click.option("--max-bytes", default=MAX_BYTES, help="Refuse a larger file.", **number)
    return lambda command: states(size(command))
