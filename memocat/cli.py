"""The `memocat` command."""

import os
import sys
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import typer

from cat.errors import LimitExceeded, MemocatError
from memocat.commands import check, denote, equiv, laws, run, trace
from memocat.errors import Exit
from memocat.terminal import complain, prepare, say

INTERRUPTED, PIPE_CLOSED = 130, 141

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit codes: 0 all holds; 1 something is refuted; 2 bad input; 3 a limit was reached.",
)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        say(f"memocat {version('memocat')}")
        raise typer.Exit


Version = Annotated[
    bool,
    typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version."),
]


@app.callback()
def _options(version: Version = False) -> None:
    """An executable categorical model of stochastic memoization and name generation."""


def _ending_quietly(command: Callable[..., None]) -> Callable[..., None]:
    """Typer would exit with 1 on a closed pipe, and that code means "refuted" here."""

    @wraps(command)
    def guarded(**options: Any) -> None:
        try:
            command(**options)
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise typer.Exit(PIPE_CLOSED) from None
        except KeyboardInterrupt:
            complain("memocat: interrupted")
            raise typer.Exit(INTERRUPTED) from None
        except (MemocatError, OSError) as error:
            complain(f"memocat: {error}")
            raise typer.Exit(
                Exit.LIMIT if isinstance(error, LimitExceeded) else Exit.BAD_INPUT
            ) from None

    return guarded


for _command in (laws.laws, run.run, denote.denote, trace.trace, check.check, equiv.equiv):
    app.command()(_ending_quietly(_command))


def main() -> None:
    prepare()
    app(prog_name="memocat")
