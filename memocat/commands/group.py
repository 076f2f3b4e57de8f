"""The commands as one group, and the exit code of each error."""

import sys

import click

from cat.errors import LimitExceeded, MemocatError
from memocat.commands import check, denote, equiv, laws, run, trace
from memocat.errors import Exit
from memocat.status import STATUS
from memocat.terminal import complain


class _Commands(click.Group):
    """Click would exit with 1 on Ctrl-C, and that code means "refuted" here."""

    def invoke(self, ctx: click.Context) -> object:
        try:
            with STATUS.shown("memocat"):
                return super().invoke(ctx)
        except KeyboardInterrupt as interrupt:
            complain(f"memocat: interrupted {_whereabouts(interrupt)}".rstrip())
            sys.exit(Exit.INTERRUPTED)
        except (MemocatError, OSError) as error:
            complain(f"memocat: {error}".replace("\n", " "))
            sys.exit(Exit.LIMIT if isinstance(error, LimitExceeded) else Exit.BAD_INPUT)


def _whereabouts(interrupt: KeyboardInterrupt) -> str:
    if "memocat.monads" in sys.modules:  # Else no monad was at work.
        from memocat.checking.place import note_place

        note_place(interrupt)
    return "; ".join(getattr(interrupt, "__notes__", ()))


@click.group(
    cls=_Commands,
    commands=[laws.laws, run.run, denote.denote, trace.trace, check.check, equiv.equiv],
    context_settings={"help_option_names": ["-h", "--help"], "show_default": True},
    epilog="A FILE of - is standard input. Exit codes: 0 all holds; 1 something is refuted; "
    "2 bad input; 3 a limit was reached.",
)
@click.version_option(package_name="memocat", message="%(prog)s %(version)s")
@click.pass_context
def commands(context: click.Context) -> None:
    """An executable categorical model of stochastic memoization and name generation."""
    STATUS.command = str(context.invoked_subcommand)
