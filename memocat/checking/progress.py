"""Showing how far a check has come, on standard error."""

from collections.abc import Iterator
from contextlib import contextmanager

from memocat.checking.schedule import Progress
from memocat.status import STATUS


@contextmanager
def progress_display() -> Iterator[Progress]:
    """A bar on a terminal; elsewhere, a line now and then. Pass it to `check_laws`."""
    with STATUS.shown("laws"):
        yield lambda law, done, total: STATUS.advance(done, total)
