"""Running several searches by turns, until one ends.

Turns are counted in steps and not in time, so the same search wins on every run.

>>> def endless(work):
...     while True:
...         work.spend()
>>> race([(endless, 1), (lambda work: "done", 1)])
'done'
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextvars import copy_context
from typing import TypeVar

from greenlet import getcurrent, greenlet  # type: ignore[import-untyped, unused-ignore]

from cat.errors import LimitExceeded
from lang.operational.work import TURN, Work, allowance

T = TypeVar("T")

FAVOUR = 2
"""A search that is sure to end soon has turns this many times as long."""


class _Lane(Work):
    """One search's share of the steps. It gives way when it has used up its `credit`."""

    def __init__(
        self, search: Callable[[Work], object], share: int, steps: int, lanes: list[_Lane]
    ) -> None:
        super().__init__(steps)
        self.share, self.credit = share, share * TURN
        self.lanes, self.referee = lanes, getcurrent()
        self.runner = greenlet(lambda *_: search(self))
        self.runner.gr_context = copy_context()

    def grant(self, steps: int) -> None:
        self.left += steps
        self.capacity += steps

    def earn(self, steps: int) -> None:
        super().earn(steps)
        self.credit += steps

    def assure(self) -> None:
        """The race will have an answer, so the rivals may run on too: one may be sooner."""
        self.share *= FAVOUR
        for lane in self.lanes:
            Work.assure(lane)

    def pause(self) -> None:
        self.credit -= TURN - self.turn
        super().pause()
        while self.credit < 0:
            self.referee.switch()
            self.credit += self.share * TURN


def race(searches: Sequence[tuple[Callable[[Work], T], int]]) -> T:
    """The first answer. The searches divide one allowance, in the given proportions.

    One that passes a limit leaves its steps to the rest. If all do, the first one's error stands.
    """
    whole = sum(share for _, share in searches)
    lanes: list[_Lane] = []
    lanes += [_Lane(go, share, allowance() * share // whole, lanes) for go, share in searches]
    first, refusals = lanes[0], dict[_Lane, str]()
    try:
        while lanes:
            for lane in list(lanes):
                try:
                    answer: T = lane.runner.switch()
                except LimitExceeded as error:
                    refusals[lane] = str(error)
                    lanes.remove(lane)
                    for heir in lanes:
                        heir.grant(max(lane.left, 0) // len(lanes))
                else:
                    if lane.runner.dead:
                        return answer
    finally:
        for lane in lanes:
            lane.runner.throw()
        lanes.clear()
    raise LimitExceeded(refusals[first])
