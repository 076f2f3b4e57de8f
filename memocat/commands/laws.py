"""memocat laws"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import TYPE_CHECKING, Any

import click

from cat.errors import LimitExceeded, MemocatError
from lang.errors import ProgramError
from memocat.commands import options
from memocat.commands.options import FILE
from memocat.exits import Exit
from memocat.files import MAX_BYTES
from memocat.terminal import complain, say, say_json

if TYPE_CHECKING:
    from memocat.checker.job import TheoryFile
    from memocat.checker.report import Report

_COLOURS = {"proved": "green", "tested": "yellow", "refuted": "red"}


@click.command()
@click.option(
    "--monad",
    type=FILE,
    metavar="NAME",
    help="memo, memo-literal, memo-pushout, memo-observe, memo-joint, memo-joint-positive, "
    "memo-joint-unrestricted, memo-joint-observe, distribution, nodes, names, local-state, "
    "global-state, powerset, nonempty-powerset, multiset, tropical, list, random-graph, "
    "beta-bernoulli, or FILE.py:NAME. Default: the theory's effect, or memo.",
)
@click.option("--theory", type=FILE, metavar="FILE", help="Check the laws that this file states.")
@click.option(
    "--functions",
    type=int,
    metavar="L",
    help="The most functions in a world. Default: 2, with samples beyond that.",
)
@click.option(
    "--atoms", type=int, metavar="R", help="The same for atoms, and for nodes of any other sort."
)
@click.option(
    "--types",
    metavar="T,...",
    help="Such as fun*atom, atom+unit, 3, pairs(atom) or atom->bool. Default: bool and each sort.",
)
@click.option(
    "--law", "laws", multiple=True, metavar="NAME", help="Only this law; may be repeated."
)
@click.option(
    "--reduce/--no-reduce",
    default=None,
    help="Prove many cases at once, which is the default; or decide each in turn.",
)
@click.option(
    "--explain", is_flag=True, help="Show how a proof goes, and how to check what it trusts."
)
@options.jobs
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option(
    "--checkpoint",
    type=FILE,
    metavar="FILE",
    help="Keep finished cases here, and resume from them.",
)
@click.option(
    "--max-states", type=click.IntRange(1), metavar="N", help="The most terms in one outcome."
)
@options.calls
@options.as_json
@options.html
def laws(
    monad: str | None, theory: str | None, as_json: bool, html: str | None, **choices: Any
) -> None:
    """Prove or refute a monad's laws, at every world within a bound."""
    from memocat.checker.check import check_laws
    from memocat.checker.schedule import progress_display

    if html is not None:
        from memocat.pages.saving import require_writable, write_whole

        require_writable(html, theory, choices["checkpoint"], monad=monad)
    with (
        _reading(theory, as_json) as file,
        _finished_shown(as_json),
        progress_display() as progress,
        redirect_stdout(sys.stderr),
    ):
        report = check_laws(monad, theory=file, progress=progress, **choices)
    if as_json:
        say_json(report.to_json())
    else:
        _show(report)
    if html:
        from memocat.pages.render import laws_page

        write_whole(html, laws_page(report))
    sys.exit(Exit.FAILS if report.refuted else Exit.HOLDS)


def _show(report: Report) -> None:
    for line, verdict in report.lines():
        say(line, colour=_COLOURS.get(verdict or ""))


@contextmanager
def _finished_shown(as_json: bool) -> Iterator[None]:
    """After Ctrl-C or an error, print the verdicts that were reached. JSON is whole or absent."""
    try:
        yield
    except (KeyboardInterrupt, MemocatError) as error:
        if (report := getattr(error, "finished", None)) and report.laws:
            if not (as_json and report.errors) or isinstance(error, LimitExceeded):
                with redirect_stdout(sys.stderr if as_json else sys.stdout):
                    _show(report)
                    say(*["The other laws were not finished."] * (not report.errors))
            elif not _placed(error):  # Else `_reading` prints it, together with the error.
                say_json(report.to_json())
            complain(*(f"memocat: {name}: {x}" for name, x in report.errors if x is not error))
        raise


def _placed(error: BaseException) -> ProgramError | None:
    """The error in the theory's text, if this is one or comes of one."""
    cause = error if isinstance(error, ProgramError) else error.__cause__
    return cause if isinstance(cause, ProgramError) and (cause is error or cause.position) else None


@contextmanager
def _reading(theory: str | None, as_json: bool) -> Iterator[TheoryFile | None]:
    """The theory. An error in it is reported as one in a program is, whenever it shows."""
    if theory is None:
        yield None
        return
    from memocat.checker.job import TheoryFile
    from memocat.commands.batch import Batch

    batch = Batch(as_json, 0, MAX_BYTES)
    source = batch.source(theory)
    try:
        yield TheoryFile(theory, source.read())
    except MemocatError as error:
        if not (cause := _placed(error)):
            raise
        report = getattr(error, "finished", None)
        batch.report(source, cause, report.to_json() if report and report.laws else {})
        batch.finish()
