"""What this machine offers: its cores, and how it starts a process."""

import os
import sys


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
