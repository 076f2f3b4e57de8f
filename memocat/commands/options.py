"""Options that several commands share."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

import click

from lang.limits import CALLS
from memocat.files import MAX_BYTES

Command = TypeVar("Command", bound=Callable[..., None])

DENOTATION_STATES = 10_000
"""The default limit where every state holds a total table, and so costs more."""

FILE = click.Path(readable=False)
"""So that a shell completes it. The command itself reports a file that it cannot read."""

files = click.argument("files", type=FILE, metavar="FILE...", nargs=-1, required=True)
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
jobs = click.option(
    "--jobs", type=int, metavar="N", help="Processes. Default: all cores, where it pays."
)
html = click.option("--html", type=FILE, metavar="FILE", help="Also write a self-contained page.")
model = click.option(
    "--monad",
    type=FILE,
    metavar="NAME",
    help="Such as memo, memo-joint or FILE.py:NAME. Default: the file's effect, or memo.",
)
monad = click.option(
    "--monad",
    type=FILE,
    metavar="NAME",
    help="Any that `memocat laws` takes. Default: the file's effect, or memo.",
)
calls = click.option(
    "--calls",
    type=click.IntRange(0),
    default=CALLS,
    metavar="N",
    help="The most calls in an experiment on functions.",
)


def limits(max_states: int) -> Callable[[Command], Command]:
    """--max-states, with the given default, and --max-bytes."""
    number = partial(click.option, type=click.IntRange(1), metavar="N")
    states = number("--max-states", default=max_states, help="Refuse more states.")
    size = number("--max-bytes", default=MAX_BYTES, help="Refuse a larger file.")
    return lambda command: states(size(command))
