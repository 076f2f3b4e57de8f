"""Work that is counted and never timed, so that every machine stops at the same place.

>>> with working(10) as meter:
...     spend(4)
>>> meter.done
4
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from cat.errors import LimitExceeded


class OutOfWork(LimitExceeded):
    """More work was asked for than is allowed."""


@dataclass
class Meter:
    most: float
    done: int = 0


_meter: ContextVar[Meter | None] = ContextVar("meter", default=None)


@contextmanager
def working(most: float) -> Iterator[Meter]:
    """Within this block, work is counted on a new meter alone."""
    token = _meter.set(meter := Meter(most))
    try:
        yield meter
    finally:
        _meter.reset(token)


def spend(work: int) -> None:
    """One unit is about the work of one term of a formal sum."""
    if meter := _meter.get():
        meter.done += work
        if meter.done > meter.most:
            raise OutOfWork("this would take too long")
