"""Showing how far a check has come, on standard error."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

from cat.text import printable
from memocat.checking import schedule
from memocat.terminal import complain

REDRAW_SECONDS = 0.1
LOG_SECONDS = 10


@contextmanager
def progress_display() -> Iterator[schedule.Progress]:
    """A bar on a terminal; elsewhere, a line now and then."""
    live = sys.stderr.isatty()
    columns = (
        TextColumn("{task.description:<20}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TextColumn("{task.fields[left]}", markup=False),
    )
    # No refresh thread: workers are forked while the bar is up.
    bar = Progress(
        *columns,
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    row = bar.add_task("starting", left="")
    start = shown = time.monotonic()

    def show(law: str, done: int, total: int) -> None:
        nonlocal shown
        if (now := time.monotonic()) - shown < (REDRAW_SECONDS if live else LOG_SECONDS):
            return
        shown = now
        left = f"about {timedelta(seconds=round((now - start) * (total - done) / done))} left"
        if live:
            bar.update(
                row,
                description=printable(law),
                completed=done,
                total=total,
                left=left,
                refresh=True,
            )
        else:
            complain(f"{law}: {100 * done // total}% of the check is done, {left}")

    with bar if live else nullcontext():
        yield show
