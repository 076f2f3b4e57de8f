"""The commands as one group."""

from typing import Any

import click

from memocat.commands import check, denote, discover, equiv, laws, run, trace
from memocat.exits import errors_as_exits
from memocat.status import STATUS

_CLICKS_OWN = click.UsageError, click.exceptions.Exit
"""How Click refuses an option, and how it ends after `--help`."""


class _Commands(click.Group):
    """Click would exit with 1 on Ctrl-C or a closed pipe, and that code means "refuted" here."""

    def make_context(self, *arguments: Any, **options: Any) -> click.Context:
        with errors_as_exits(*_CLICKS_OWN):
            return super().make_context(*arguments, **options)

    def invoke(self, ctx: click.Context) -> object:
        with errors_as_exits(*_CLICKS_OWN), STATUS.shown("memocat"):
            return super().invoke(ctx)


@click.group(
    cls=_Commands,
    commands=[
        laws.laws,
        discover.discover,
        run.run,
        denote.denote,
        trace.trace,
        check.check,
        equiv.equiv,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "show_default": True},
    epilog="A FILE of - is standard input. Exit codes: 0 all holds; 1 something is refuted; "
    "2 bad input; 3 a limit was reached; 4 an unexpected error.",
)
@click.version_option(package_name="memocat", message="%(prog)s %(version)s")
@click.pass_context
def commands(context: click.Context) -> None:
    """An executable categorical model of stochastic memoization and name generation."""
    STATUS.command = str(context.invoked_subcommand)
