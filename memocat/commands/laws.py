"""memocat laws"""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from memocat import errors
from memocat.commands.options import AsJson, Html

Monad = Annotated[
    str,
    Option(
        metavar="NAME",
        help="memo, memo-pushout, memo-observe, memo-joint, memo-joint-positive, "
        "memo-joint-observe, distribution, nodes, names, local-state, global-state, "
        "or FILE.py:NAME.",
    ),
]
Functions = Annotated[int, Option(metavar="L", help="The most functions in a world.")]
Atoms = Annotated[int, Option(metavar="R", help="The most atoms, or nodes of any other sort.")]
Types = Annotated[
    str | None, Option(metavar="T,...", help="Such as bool,fun*atom. Default: bool,atom,fun.")
]
Laws = Annotated[
    list[str] | None, Option("--law", metavar="NAME", help="Only this law; may be repeated.")
]
Reduce = Annotated[
    bool | None,
    Option(
        "--reduce/--no-reduce",
        show_default=False,
        help="Prove all worlds of a size at once. Default: for the built-in monads.",
    ),
]
Jobs = Annotated[
    int | None, Option(metavar="N", help="Local processes. Default: all cores, where it pays.")
]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
Checkpoint = Annotated[
    Path | None, Option(metavar="FILE", help="Keep finished cases here, and resume from them.")
]

_COLOURS = {"proved": "green", "tested": "yellow", "refuted": "red"}


def laws(
    monad: Monad = "memo",
    functions: Functions = 2,
    atoms: Atoms = 2,
    types: Types = None,
    law: Laws = None,
    reduce: Reduce = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    checkpoint: Checkpoint = None,
    as_json: AsJson = False,
    html: Html = None,
) -> None:
    """Prove or refute a monad's laws, at every world within a bound."""
    from memocat.checking.check import check_laws
    from memocat.checking.progress import progress_display
    from memocat.files import require_writable, write_whole
    from memocat.terminal import say, say_json

    if html:
        require_writable(html, [monad.rpartition(":")[0], str(checkpoint or "")])
    with progress_display() as progress, redirect_stdout(sys.stderr):
        report = check_laws(
            monad,
            functions=functions,
            atoms=atoms,
            types=None if types is None else types.split(","),
            laws=law,
            reduce=reduce,
            jobs=jobs,
            scheduler=scheduler,
            checkpoint=checkpoint,
            progress=progress,
        )
    if as_json:
        say_json(report.to_json())
    else:
        for line, verdict in report.lines():
            say(line, colour=_COLOURS.get(verdict or ""))
    if html:
        from memocat.pages.laws import laws_page

        write_whole(html, laws_page(report))
    raise Exit(errors.Exit.FAILS if report.refuted else errors.Exit.HOLDS)
