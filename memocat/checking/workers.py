"""Where tasks run: in local processes, or on a Dask cluster. Each is an `Executor`."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from functools import lru_cache
from multiprocessing.connection import wait
from typing import Any

from cat.errors import MemocatError
from memocat.checking.digest import toolkit_digest
from memocat.checking.job import Job
from presheaf.laws.plan import Plan, Tally, Task

CONNECT_SECONDS = 10
WORKER_SECONDS = 60


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def pack(job: Job) -> bytes:
    try:
        return pickle.dumps((toolkit_digest(), job))
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        advice = "put it in a file and name it as FILE.py:NAME, or use one job"
        raise MemocatError(f"the monad cannot be sent to a worker ({error}); {advice}") from None


def work(job: bytes, tasks: list[Task]) -> list[Tally]:
    """What a worker runs."""
    plan = _plan(job)
    return [plan.run(task) for task in tasks]


@lru_cache(maxsize=4)
def _plan(job: bytes) -> Plan:
    unpacked: tuple[str, Job] = pickle.loads(job)
    if unpacked[0] != toolkit_digest():
        raise MemocatError("a worker has another version of memocat; install the same one on all")
    return unpacked[1].plan()


@contextmanager
def local(jobs: int) -> Iterator[tuple[Executor, int]]:
    """A pool of processes, which end when this one does, however it ends."""
    stop, trigger = multiprocessing.Pipe(duplex=False)
    with stop, trigger, ProcessPoolExecutor(jobs, initializer=_start, initargs=(stop,)) as pool:
        try:
            yield pool, jobs
        finally:
            trigger.send(None)


def _start(stop: Any) -> None:
    def watch() -> None:
        parent = multiprocessing.parent_process()
        wait([stop, parent.sentinel] if parent else [stop])
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def cluster(address: str) -> Iterator[tuple[Executor, int]]:
    """A Dask cluster. Its scheduler runs a lost worker's tasks again elsewhere."""
    try:
        from distributed import Client
    except ImportError:
        raise MemocatError(
            "--scheduler needs Dask: install memocat with its [cluster] extra"
        ) from None
    dask: Any = Client
    try:
        client = dask(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise MemocatError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError:
            raise MemocatError(f"no worker joined {address} within {WORKER_SECONDS} s") from None
        yield client.get_executor(pure=False), sum(client.nthreads().values())
