"""A pool of processes, which end when this one does, however it ends."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import AbstractContextManager, closing
from multiprocessing.connection import Connection, wait

from cat.errors import MemocatError
from memocat.checker.goals import Finding, Goal
from memocat.checker.plan import Plan
from memocat.checker.workers import Pool, Whereabouts, WorkerLost, forks
from memocat.checker.workers.parcel import ADVICE, Parcel
from memocat.terminal import WINDOWS

ANSWER_SECONDS = 1.0
MOST_ON_WINDOWS = 61
"""Python refuses a larger pool there."""
_NO_GUARD = (
    "the workers could not start: each runs your script again, so call check_laws only under "
    '`if __name__ == "__main__":`, or use one job'
)
_run: Callable[[list[Goal]], list[Finding]]
"""In a worker, how it runs its goals."""


def local(jobs: int, work: Plan | Parcel) -> AbstractContextManager[Pool]:
    script = getattr(sys.modules["__main__"], "__file__", None)
    if not forks() and script == "<stdin>":
        raise MemocatError(f"workers cannot load a script from standard input; {ADVICE}")
    return closing(_Local(jobs, work))


class _Local(Pool):
    def __init__(self, jobs: int, work: Plan | Parcel) -> None:
        self.size = jobs = min(jobs, MOST_ON_WINDOWS) if WINDOWS else jobs
        stop, self._trigger = multiprocessing.Pipe(duplex=False)
        self._news, news = multiprocessing.Pipe(duplex=False)
        self._ends = stop, self._trigger, self._news, news
        self._executor = ProcessPoolExecutor(jobs, initializer=_start, initargs=(work, stop, news))

    def submit(self, goals: list[Goal]) -> Future[list[Finding]]:
        return self._executor.submit(_work, goals)

    def stop(self) -> list[Whereabouts]:
        self._trigger.send(None)
        places: list[Whereabouts] = []
        deadline = time.monotonic() + ANSWER_SECONDS
        while len(places) < self.size and self._news.poll(max(0, deadline - time.monotonic())):
            if isinstance(message := self._news.recv(), Whereabouts):
                places.append(message)
        return places

    def failure(self, error: BaseException, law: str) -> MemocatError:
        if not isinstance(error, BrokenExecutor):
            return MemocatError(f"a worker failed on {law}: {error!r}")
        if not forks() and not self._news.poll():
            return MemocatError(_NO_GUARD)
        return WorkerLost(
            f"a worker failed on {law}: it was killed, perhaps for want of memory, "
            "in which case fewer --jobs may help"
        )

    def close(self) -> None:
        self._trigger.send(None)
        started = getattr(self._executor, "_processes", None) or {}
        for process in list(started.values()):  # One that is deep in a C call would not hear.
            process.kill()
        self._executor.shutdown(cancel_futures=True)
        for end in self._ends:
            end.close()


def _start(work: Plan | Parcel, stop: Connection, news: Connection) -> None:
    def watch() -> None:
        parent = multiprocessing.parent_process()
        try:
            if stop in wait([stop, parent.sentinel] if parent else [stop]):
                frame = sys._current_frames()[worker]
                news.send(Whereabouts.of(reversed(list(traceback.walk_stack(frame)))))
                if parent:  # Were we to leave now, the pool would end the others unheard.
                    wait([parent.sentinel], ANSWER_SECONDS)
        finally:
            os._exit(0)

    global _run
    _run = work.run if isinstance(work, Parcel) else lambda goals: list(map(work.run, goals))
    worker = threading.get_ident()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr
    news.send("started")
    threading.Thread(target=watch, daemon=True).start()


def _work(goals: list[Goal]) -> list[Finding]:
    return _run(goals)
