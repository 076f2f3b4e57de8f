"""Where goals run: in `local` processes, or on a Dask `cluster`. Each is a `Pool`."""

from __future__ import annotations

import os
import sys
import traceback
from abc import ABC, abstractmethod
from collections.abc import Iterable
from types import FrameType
from typing import TYPE_CHECKING, NamedTuple

from cat.errors import MemocatError, overlooking
from cat.watch import is_users
from memocat.checker.goals import Finding, Goal
from memocat.checker.plan import Plan
from presheaf.monads.law import Case

if TYPE_CHECKING:
    from concurrent.futures import Future


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def forks() -> bool:
    """Whether workers start as copies of this process, and so need nothing sent."""
    import multiprocessing

    method = multiprocessing.get_start_method(allow_none=True)
    return (method or multiprocessing.get_all_start_methods()[0]) == "fork"


def refuse_a_second_start() -> None:
    """In a worker that is running a script with no main guard, leave. Its parent says why."""
    started = sys.modules.get("multiprocessing")
    if started and getattr(started.current_process(), "_inheriting", False):
        os._exit(1)


class Whereabouts(NamedTuple):
    """Where a check had got to."""

    goal: Goal | None
    text: str
    """The law, the world, and the user's innermost line, as far as there are any."""

    @staticmethod
    def of(stack: Iterable[tuple[FrameType, int]]) -> Whereabouts:
        """From frames with their lines, outermost first."""
        goal = case = None
        line = ""
        for frame, number in stack:
            if is_users(file := frame.f_code.co_filename):
                line = f" ({file}, line {number})"
                continue
            if frame.f_code is Plan.run.__code__:
                line = ""  # A forked worker's stack begins with the lines that started it.
            values = frame.f_locals
            goal = found if isinstance(found := values.get("goal"), Goal) else goal
            case = found if isinstance(found := values.get("case"), Case) else case
        with overlooking():  # An opaque world cannot be printed.
            if case:
                return Whereabouts(goal, f"in {case.law.name}, at {case}{line}")
        if goal and (size := "×".join(map(str, goal.sizes))):
            return Whereabouts(goal, f"in {goal.law}, at the worlds of size {size}{line}")
        return Whereabouts(goal, line.strip())


def note_place(interrupt: KeyboardInterrupt) -> None:
    """Note on an interruption where it struck, unless that is done."""
    text = Whereabouts.of(traceback.walk_tb(interrupt.__traceback__)).text
    if text and not hasattr(interrupt, "__notes__"):
        interrupt.add_note(text)


class WorkerLost(MemocatError):
    """The check has stopped for want of workers, and could be resumed."""


class OtherCode(MemocatError):
    """A worker that started afresh has other code or values, so its results would not count."""


class Pool(ABC):
    size: int

    @abstractmethod
    def submit(self, goals: list[Goal]) -> Future[list[Finding]]: ...

    @abstractmethod
    def stop(self) -> list[Whereabouts]:
        """End the goals that are running, and say where each had got to."""

    @abstractmethod
    def failure(self, error: BaseException, law: str) -> MemocatError:
        """In plain words, an error that came in place of findings."""

    def require_alive(self) -> None:  # noqa: B027
        """Called while nothing finishes. Raise WorkerLost if nothing will."""
