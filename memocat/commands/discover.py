"""memocat discover"""

import sys
from contextlib import redirect_stdout
from itertools import islice
from typing import Any

import click

from memocat.commands import options
from memocat.terminal import say, say_json


@click.command()
@click.option(
    "--monad",
    type=options.FILE,
    default="memo",
    metavar="NAME",
    help="Any that `memocat laws` takes.",
)
@click.option("--size", type=int, default=2, metavar="N", help="The most calls on a side of a law.")
@click.option("--operations", metavar="A,...", help="Only these operations. Default: all.")
@options.jobs
@options.as_json
def discover(as_json: bool, **choices: Any) -> None:
    """Find a monad's laws, check each, and print them as a theory file."""
    from memocat.discovery.theory import Discovery, discover_laws

    out, shown = sys.stdout, list[str]()

    def show(found: Discovery) -> None:
        lines = [] if as_json else [*islice(found.lines(), len(shown), None)]
        shown.extend(lines)
        say(*lines, stream=out)

    with redirect_stdout(sys.stderr):  # What a monad prints is no part of the theory.
        found = discover_laws(progress=show, **choices)
    if as_json:
        say_json(found.to_json())
    else:
        say(*found.ending())
