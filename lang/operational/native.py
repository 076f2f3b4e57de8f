"""Tuning: having OxiDD build the diagrams, which it does far sooner than Python.

One of its operations can be neither interrupted nor given a budget, and it aborts if memory
runs short. So it runs in a process of its own, whose failure only means that it has no answer.
"""

import marshal
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Thread

from cat.budget import state_limit
from cat.errors import LimitExceeded
from lang.operational.circuit import Gate, Wire
from lang.operational.race import Unaided
from lang.operational.work import allowance

SCRIPT = os.path.join(os.path.dirname(__file__), "outside.py")
NODES_PER_STATE, MOST_NODES = 20, 1 << 26
"""That OxiDD may hold. It reserves their room in advance."""
RESULT_PER_STATE = 3
"""The nodes that its answer may have, for each state."""
SECONDS_PER_STEP, MOST_SECONDS = 6e-7, 1e6
MARK = b"\0memocat's diagrams\0"
"""What the process writes before this is no answer: a script that starts Python may print."""

Answer = tuple[list[Gate], list[Wire]]


class Request(Thread):
    """While it is alive, the process is at work. Afterwards, `answer` is what came of that."""

    def __init__(self, process: subprocess.Popen[bytes] | None, question: bytes) -> None:
        super().__init__(daemon=True)
        self.process, self.question = process, question
        self.answer: Answer | None = None
        self.fault = "its process did not start"
        """Why OxiDD was never tried. It is empty if it was."""

    def run(self) -> None:
        if (process := self.process) and process.stdin and process.stdout:
            with suppress(OSError, EOFError, ValueError, MemoryError):
                process.stdin.write(self.question)
                process.stdin.flush()
                _, started, data = process.stdout.read().partition(MARK)
                if started:
                    self.fault = ""
                    if isinstance(reply := marshal.loads(data), str):
                        self.fault = reply
                    else:
                        self.answer = reply


@contextmanager
def requested(
    coins: list[int], gates: dict[int, Gate], evidence: list[Wire], wires: list[Wire]
) -> Iterator[Request]:
    """Start on `outside.diagrams`, to be `outside.listed`. The process ends with the block.

    It runs no `sitecustomize`, and finds OxiDD where this process would.
    """
    seconds = min(allowance(), MOST_SECONDS / SECONDS_PER_STEP) * SECONDS_PER_STEP
    capacity = min(NODES_PER_STATE * state_limit(), MOST_NODES)
    limits = seconds, RESULT_PER_STATE * state_limit(), capacity
    process, pipe = None, subprocess.PIPE
    with suppress(OSError):
        command = [sys.executable or "", "-P", "-S", SCRIPT]
        process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
    path = [str(entry) for entry in sys.path]
    request = Request(process, marshal.dumps((MARK, path, *limits, coins, gates, evidence, wires)))
    try:
        with suppress(RuntimeError):  # There may be no room for a thread.
            request.start()
        yield request
    except LimitExceeded as error:
        if not request.fault or request.is_alive():
            raise
        raise Unaided(
            str(error), f"OxiDD might have answered, but could not run ({request.fault})"
        ) from None
    finally:
        if process:
            process.kill()
            if request.is_alive():
                request.join()
            with suppress(OSError), process:
                pass
