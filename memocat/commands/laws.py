"""memocat laws"""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import click

from memocat.commands import options
from memocat.errors import Exit
from memocat.files import require_writable, write_whole
from memocat.terminal import say, say_json

_COLOURS = {"proved": "green", "tested": "yellow", "refuted": "red"}


@click.command()
@click.option(
    "--monad",
    default="memo",
    metavar="NAME",
    help="memo, memo-pushout, memo-observe, memo-joint, memo-joint-positive, memo-joint-observe, "
    "distribution, nodes, names, local-state, global-state, or FILE.py:NAME.",
)
@click.option("--functions", default=2, metavar="L", help="The most functions in a world.")
@click.option("--atoms", default=2, metavar="R", help="The most atoms, or nodes of any other sort.")
@click.option(
    "--types", metavar="T,...", help="Such as bool,fun*atom. Default: bool and each sort."
)
@click.option(
    "--law", "laws", multiple=True, metavar="NAME", help="Only this law; may be repeated."
)
@click.option(
    "--reduce/--no-reduce",
    default=None,
    help="Prove all worlds of a size at once. Default: for the built-in monads.",
)
@click.option("--jobs", type=int, metavar="N", help="Processes. Default: all cores, where it pays.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option(
    "--checkpoint", metavar="FILE", help="Keep finished cases here, and resume from them."
)
@options.as_json
@options.html
def laws(monad: str, as_json: bool, html: Path | None, **choices: Any) -> None:
    """Prove or refute a monad's laws, at every world within a bound."""
    from memocat.checking.check import check_laws
    from memocat.checking.progress import progress_display

    if html:
        require_writable(html, [monad.rpartition(":")[0], choices["checkpoint"]])
    with progress_display() as progress, redirect_stdout(sys.stderr):
        report = check_laws(monad, progress=progress, **choices)
    if as_json:
        say_json(report.to_json())
    else:
        for line, verdict in report.lines():
            say(line, colour=_COLOURS.get(verdict or ""))
    if html:
        from memocat.pages.render import laws_page

        write_whole(html, laws_page(report))
    sys.exit(Exit.FAILS if report.refuted else Exit.HOLDS)
