"""A Dask cluster. Its scheduler runs a lost worker's goals again elsewhere."""

from __future__ import annotations

import ctypes
import logging
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Any

from cat.errors import MemocatError, overlooking
from memocat.checker.goals import Finding, Goal
from memocat.checker.workers import Pool, Whereabouts, WorkerLost
from memocat.checker.workers.parcel import Parcel
from memocat.status import STATUS

CONNECT_SECONDS = 10
WORKER_SECONDS = 60
REJOIN_SECONDS = 10
"""How long a cluster may be without workers, as it is while its only one restarts."""
ANSWER_SECONDS = 2

_RUNNING: dict[int, str] = {}
"""In a worker, the client that each thread is working for."""
_STOPPED: set[str] = set()


@contextmanager
def cluster(address: str, parcel: Parcel) -> Iterator[Pool]:
    try:
        from distributed import Client
    except ImportError:
        raise MemocatError(
            "--scheduler needs Dask: install memocat with its [cluster] extra"
        ) from None
    dask: Any = Client
    STATUS.subject = f"waiting for a worker at {address}"
    with _quiet():
        try:
            client = dask(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise MemocatError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        try:
            yield _Cluster(client, address, parcel)
        finally:
            with overlooking():
                client.close(timeout=ANSWER_SECONDS)


class _Cluster(Pool):
    def __init__(self, client: Any, address: str, parcel: Parcel) -> None:
        self._client, self._address, self._parcel = client, address, parcel
        self._id, self._executor = str(client.id), client.get_executor(pure=False)
        self._alone_since: float | None = None
        deadline = time.monotonic() + WORKER_SECONDS
        while not (threads := self._threads()):
            if time.monotonic() > deadline:
                raise MemocatError(f"no worker joined {address} within {WORKER_SECONDS} s")
            time.sleep(0.1)
        self.size = threads

    def submit(self, goals: list[Goal]) -> Future[list[Finding]]:
        self._alone_since = None
        future: Future[list[Finding]] = self._executor.submit(_work, self._id, self._parcel, goals)
        return future

    def stop(self) -> list[Whereabouts]:
        with overlooking():
            answers = self._ask(self._client.run, _stop, self._id, on_error="ignore")
            return [place for places in answers.values() for place in places]
        return []

    def failure(self, error: BaseException, law: str) -> MemocatError:
        self._threads()
        if type(error).__name__ == "KilledWorker":
            return WorkerLost(f"a worker failed on {law}: each one that took that case has died")
        advice = "; install the same memocat on all" * isinstance(error, ImportError)
        return WorkerLost(f"a worker failed on {law}: {error!r}{advice}")

    def require_alive(self) -> None:
        if self._threads():
            self._alone_since = None
            return
        STATUS.subject = f"waiting for a worker at {self._address}"
        self._alone_since = self._alone_since or time.monotonic()
        if time.monotonic() - self._alone_since > REJOIN_SECONDS:
            raise WorkerLost(f"the cluster at {self._address} has lost its last worker")

    def _threads(self) -> int:
        if self._client.status == "running":
            with overlooking():
                return int(sum(self._ask(self._client.nthreads, patience=CONNECT_SECONDS).values()))
        raise WorkerLost(f"the Dask scheduler at {self._address} was lost")

    def _ask(
        self, method: Any, *arguments: object, patience: float = ANSWER_SECONDS, **options: object
    ) -> Any:
        """Dask's own calls wait for ever on a scheduler that has stopped answering."""

        async def call() -> object:
            return await method(*arguments, **options)

        return self._client.sync(call, callback_timeout=patience)


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs a traceback for each lost connection. We say what happened, once."""
    names = "distributed", "distributed.client", "tornado.application", "tornado.general", "asyncio"
    logs = list(map(logging.getLogger, names))
    levels = [log.level for log in logs]
    for log in logs:
        log.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for log, level in zip(logs, levels, strict=True):
            log.setLevel(level)


class _Abandoned(BaseException):
    """Raised in a worker's thread when nobody waits for its goal any more."""


def _work(client: str, parcel: Parcel, goals: list[Goal]) -> list[Finding]:
    try:
        try:
            _RUNNING[threading.get_ident()] = client
            return [] if client in _STOPPED else parcel.run(goals)
        finally:
            _RUNNING.pop(threading.get_ident(), None)
    except _Abandoned:
        return []


def _stop(client: str) -> list[Whereabouts]:
    """A worker outlives the check, and must not stay in a case that may never end."""
    _STOPPED.add(client)
    places = []
    for thread, frame in sys._current_frames().items():
        if _RUNNING.get(thread) == client:
            places.append(Whereabouts.of(reversed(list(traceback.walk_stack(frame)))))
        if _RUNNING.get(thread) == client:
            interrupt = ctypes.pythonapi.PyThreadState_SetAsyncExc
            interrupt(ctypes.c_ulong(thread), ctypes.py_object(_Abandoned))
    return places
