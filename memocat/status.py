"""Showing on standard error that a command is still at work, however slow its present step.

A terminal gets one line, redrawn in place. Anything else gets a line now and then.
"""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

from cat.text import printable

QUIET_SECONDS = 2.0
NEWS_SECONDS = 1.0
REDRAW_SECONDS = 0.1
LOG_SECONDS = 10.0
ADVICE_SECONDS, LONG_SECONDS = 4.0, 60.0
"""Advice comes once a step has lasted the first, or the rest of the work will last the second."""
_BAR = 20


class Status:
    """What a command is doing. While it is `shown`, a thread reports that."""

    def __init__(self) -> None:
        self.command = self.subject = ""
        self.work: tuple[int, int] | None = None
        """The work done and the work in all, where those are known."""
        self.advice: Callable[[], str] | None = None
        """What to say, once, if the work looks too long."""
        self._start = self._due = self._advanced = 0.0
        self._advised = False
        self._news: list[str] = []
        self._drawn = 0
        self._active = False
        self._lock, self._stopping = threading.RLock(), threading.Event()
        self._thread: threading.Thread | None = None

    @contextmanager
    def shown(self, command: str) -> Iterator[None]:
        if self._active or sys.stderr is None:
            yield
            return
        self.command, self.subject, self.work, self._active = command, "", None, True
        self._start = self._advanced = time.monotonic()
        self.advice, self._advised, self._news = None, False, []
        self._due = self._start + QUIET_SECONDS
        self.resume()
        try:
            yield
        finally:
            self._active = False
            self.pause()
            self._erase()

    @contextmanager
    def hidden(self) -> Iterator[None]:
        """Keep the line out of the way of other output, or of typing."""
        with self._lock:
            self._erase()
            yield

    def reading(self, file: str) -> None:
        """Commands but `equiv` take their files one at a time, so the last read is in hand."""
        if self.command != "equiv":
            self.subject = f"{self.command} {file}"

    def advance(self, done: int, total: int) -> None:
        if self.work is None and self._active and is_terminal(sys.stderr):
            self._due = time.monotonic()
        self.work, self._advanced = (done, total), time.monotonic()
        self._report()

    def announce(self, news: str) -> None:
        """Show a result on a terminal. One from the first second waits for that to pass."""
        if self._active and is_terminal(sys.stderr):
            self._news.append(news)
            self._tell()

    def line(self, seconds: float, bar: bool = False) -> str:
        """
        >>> status = Status()
        >>> status.subject, status.work = "strength", (1, 4)
        >>> status.line(30)
        'strength: 25% of the check is done, about 0:01:30 left'
        """
        subject = printable(self.subject or self.command).replace("\n", " ")
        done, total = self.work or (0, 0)
        if not done:
            return f"{subject}: still working, after {_clock(seconds)}"
        percent, left = 100 * done // total, _clock(seconds * (total - done) / done)
        if bar:
            filled = "#" * (_BAR * done // total)
            return f"[{filled:<{_BAR}}] {percent}% {_clock(seconds)}, about {left} left: {subject}"
        return f"{subject}: {percent}% of the check is done, about {left} left"

    def pause(self) -> None:
        if thread := self._thread:
            self._thread = None
            self._stopping.set()
            thread.join()

    def resume(self) -> None:
        def tick() -> None:
            while not self._stopping.wait(REDRAW_SECONDS):
                self._tell()
                self._advise()
                self._report()

        if self._active and not self._thread:
            self._stopping.clear()
            self._thread = threading.Thread(target=tick, daemon=True)
            self._thread.start()

    def abandon(self) -> None:
        """In a forked process, whose parent has the line."""
        self._active, self._drawn, self._lock = False, 0, threading.RLock()

    def _tell(self) -> None:
        if self._news and time.monotonic() - self._start >= NEWS_SECONDS:
            with self.hidden():
                while self._news:
                    _write(f"{printable(self._news.pop(0))}\n")

    def _advise(self) -> None:
        now, (done, total) = time.monotonic(), self.work or (0, 0)
        if self._advised or not (advice := self.advice) or now - self._start < ADVICE_SECONDS:
            return
        stuck = now - self._advanced > ADVICE_SECONDS
        if stuck or (now - self._start) * (total - done) > LONG_SECONDS * done:
            self._advised = True
            with self.hidden():
                _write(f"memocat: {printable(advice())}\n")

    def _report(self) -> None:
        if not self._active or (now := time.monotonic()) < self._due:
            return
        if self._lock.acquire(blocking=False):
            try:
                live = is_terminal(sys.stderr)
                self._due = now + (REDRAW_SECONDS if live else LOG_SECONDS)
                line = self.line(now - self._start, bar=live)
                if live:
                    line = line[: _columns() - 2].ljust(self._drawn)
                    self._drawn = len(line)
                _write(f"\r{line}" if live else f"{line}\n")
            finally:
                self._lock.release()

    def _erase(self) -> None:
        if self._drawn:
            _write(f"\r{' ' * self._drawn}\r")
            self._drawn = 0


def is_terminal(stream: TextIO) -> bool:
    """Whether it is one that can redraw a line, and show colours."""
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def _columns() -> int:
    from shutil import get_terminal_size

    return get_terminal_size().columns


def _clock(seconds: float) -> str:
    minutes, seconds = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def _write(text: str) -> None:
    with suppress(OSError, ValueError):  # The work matters more than news of it.
        sys.stderr.write(text)
        sys.stderr.flush()


STATUS = Status()
"""There is one, as there is one standard error."""

if hasattr(os, "register_at_fork"):  # A fork must not copy a thread's hold on the stream.
    os.register_at_fork(
        before=STATUS.pause, after_in_parent=STATUS.resume, after_in_child=STATUS.abandon
    )
