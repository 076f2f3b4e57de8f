"""Where a check has got to, read off its stack. The checker need not keep a note of it."""

from __future__ import annotations

import traceback
from collections.abc import Iterable
from contextlib import suppress
from types import FrameType
from typing import NamedTuple

from cat.inspection.watch import is_users
from presheaf.laws.case import Case
from presheaf.laws.plan import Plan, Task


class Place(NamedTuple):
    task: Task | None
    text: str
    """The law, the world, and the user's innermost line, as far as there are any."""

    @staticmethod
    def of(stack: Iterable[tuple[FrameType, int]]) -> Place:
        """From frames with their lines, outermost first."""
        plan = task = case = None
        line = ""
        for frame, number in stack:
            if is_users(file := frame.f_code.co_filename):
                line = f" ({file}, line {number})"
                continue
            if frame.f_code is Plan.run.__code__:
                line = ""  # A forked worker's stack begins with the lines that started it.
            values = frame.f_locals
            plan = found if isinstance(found := values.get("self"), Plan) else plan
            task = found if isinstance(found := values.get("task"), Task) else task
            case = found if isinstance(found := values.get("case"), Case) else case
        with suppress(Exception):  # An opaque world cannot be printed.
            if case:
                return Place(task, f"in {case.law.name}, at {case}{line}")
        with suppress(Exception):
            if plan and task:
                return Place(task, f"in {task.law}, at {_worlds(plan, task)}{line}")
        return Place(task, line.strip())


def note_place(interrupt: KeyboardInterrupt) -> None:
    """Note on an interruption where it struck, unless that is done."""
    text = Place.of(traceback.walk_tb(interrupt.__traceback__)).text
    if text and not hasattr(interrupt, "__notes__"):
        interrupt.add_note(text)


def _worlds(plan: Plan, task: Task) -> str:
    base = plan.monad.base
    if task.world is not None:
        return f"the world {base.of_size(*task.sizes)[task.world]}"
    return f"the worlds of size {'×'.join(map(str, task.sizes))}"
