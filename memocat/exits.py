"""The exit code and the message for each way in which a command can end.

The codes 0 and 1 are verdicts. Python and Click both give 1 for an error that nobody expected, and
a monad may call `sys.exit`, so nothing is left to them.
"""

import os
import sys
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum
from typing import NoReturn

from cat.errors import LimitExceeded, MemocatError
from cat.text import printable


class Exit(IntEnum):
    HOLDS = 0
    FAILS = 1
    BAD_INPUT = 2
    LIMIT = 3
    CRASHED = 4
    INTERRUPTED = 130
    PIPE_CLOSED = 141


class BadChoice(MemocatError, ValueError):
    """An option's value cannot be used."""

    @staticmethod
    def among(what: str, given: object, choices: Iterable[str]) -> "BadChoice":
        return BadChoice(f"unknown {what} {given!r}; choose from {', '.join(choices)}")


TRACEBACK = "MEMOCAT_TRACEBACK"
"""If this variable is set, an unexpected error is shown with its traceback."""


@contextmanager
def errors_as_exits(*expected: type[BaseException]) -> Iterator[None]:
    """Nothing leaves this block but an exit that memocat chose, or one of the expected kinds."""
    try:
        yield
    except expected:
        raise
    except KeyboardInterrupt as interrupt:
        _end(Exit.INTERRUPTED, f"interrupted {_whereabouts(interrupt)}".rstrip())
    except MemoryError:
        _end(Exit.LIMIT, "out of memory")
    except (MemocatError, OSError) as error:
        _end(Exit.LIMIT if isinstance(error, LimitExceeded) else Exit.BAD_INPUT, str(error))
    except BaseException as error:
        if isinstance(error, SystemExit) and isinstance(error.code, Exit):
            raise
        _end_unexpectedly(error)


def _whereabouts(interrupt: KeyboardInterrupt) -> str:
    if "memocat.monads" in sys.modules:  # Else no monad was at work.
        from memocat.checker.workers import note_place

        note_place(interrupt)
    return "; ".join(getattr(interrupt, "__notes__", ()))


def _end_unexpectedly(error: BaseException) -> NoReturn:
    """Name the innermost line of the user's. If there is none, the fault is ours."""
    from cat.watch import is_users

    if os.environ.get(TRACEBACK):
        with suppress(OSError):
            traceback.print_exception(error)
    what = "".join(traceback.format_exception_only(error)).strip()
    places = [(f.f_code.co_filename, n) for f, n in traceback.walk_tb(error.__traceback__)]
    theirs = [place for place in places if is_users(place[0])]
    where = "({}, line {})".format(*(theirs or places)[-1])
    if theirs:
        _end(Exit.BAD_INPUT, f"{what} {where}")
    advice = f"nothing was decided; to see more, set {TRACEBACK}=1"
    _end(Exit.CRASHED, f"unexpected error: {what} {where}; {advice}")


def _end(code: Exit, message: str) -> NoReturn:
    with suppress(OSError, ValueError, AttributeError):  # The stream may be full, closed or None.
        sys.stderr.write(printable(f"memocat: {message}".replace("\n", " ")) + "\n")
        sys.stderr.flush()
    sys.exit(code)
