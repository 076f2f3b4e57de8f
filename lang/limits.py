"""The language's fixed limits, and room for the recursion that they allow.

Python has one limit on recursion for all threads. So each thread keeps a stack of the limits that
it wants, and the greatest of their latest wishes is in force.

>>> import sys
>>> from lang import parse_term
>>> before = sys.getrecursionlimit()
>>> with room_for(parse_term("not " * 100 + "true")):
...     sys.getrecursionlimit() > before + 5_000
True
>>> sys.getrecursionlimit() == before
True
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from contextlib import ContextDecorator
from functools import cache
from threading import RLock, get_ident
from traceback import walk_tb
from types import FrameType, TracebackType
from typing import Protocol

from cat.packages import PACKAGES
from lang.errors import Position, ProgramError

CALLS = 3
"""The most calls in an experiment on functions, by default."""
MAX_NESTING = 500
"""Terms within terms. What follows a `let`, a `match` or a `;` and a left operand do not count."""
MAX_TYPE_SIZE = 1_000
"""The parts of one value that are not pairs."""
MAX_DIGITS = 10_000
"""The digits of a literal, and the size of its exponent."""
MAX_EXPANSION = 200_000
"""The terms that calls of definitions may add to one file."""
MAX_STEPS = 500
"""The `let`s along one path of a law, once its sugar is gone."""
MAX_LIVE = 1_000
"""Variables in use at one point, for the denotation."""

CALLS_PER_LEVEL = 50
"""What one level of a term may need, in a stack of several monad transformers."""
BYTES_PER_CALL = 450
"""Of the C stack, for a call that passes through C. Only a sort takes more."""


def too_deep(position: Position | None) -> ProgramError:
    return ProgramError("limit", f"terms are nested more than {MAX_NESTING} deep", position)


class Room(ContextDecorator):
    """A block, or a function, that may go so many calls deeper than Python would let it.

    A `safe` room ends before the C stack does, so that a recursion with no end is an error and
    not a crash. It sets aside any larger room that it stands in.
    """

    _lock = RLock()
    _wishes: dict[int, list[int]] = {}  # noqa: RUF012
    _ordinary = 0
    """The limit that was in force before any thread had a wish."""

    def __init__(self, calls: int, *, safe: bool = True) -> None:
        self.calls, self.safe = calls, safe

    def __enter__(self) -> None:
        with Room._lock:
            if not Room._wishes:
                Room._ordinary = sys.getrecursionlimit()
            wish = Room._ordinary + self.calls
            if self.safe:
                wish = max(Room._ordinary, min(wish + _depth(), _most_calls()))
            mine = Room._wishes.get(thread := get_ident(), [])
            _grant(Room._wishes | {thread: [*mine, wish]})

    def __exit__(self, _: object, error: BaseException | None, trace: TracebackType | None) -> None:
        with Room._lock:
            wishes = dict(Room._wishes)
            if rest := wishes.pop(thread := get_ident())[:-1]:
                wishes[thread] = rest
            _grant(wishes)
        if isinstance(error, RecursionError) and not _ran_away(trace):
            raise ProgramError("limit", "terms are nested too deeply for this Python") from None


def deep() -> Room:
    """Let a pass over terms follow a long chain of `let`s. No code of a user's may run within.

    That is safe for calls from Python to Python, which use no C stack. So a function that
    recurses into the body of a `let` must not do so through `map` or a generator.
    """
    return Room(2_000_000, safe=False)


class Tree(Protocol):
    @property
    def parts(self) -> Sequence[Tree]: ...


def room_for(*terms: Tree) -> Room:
    """For a block in which a monad's code runs, on the meanings of these terms."""
    height, level = 0, {id(term): term for term in terms}
    while level:
        height, level = height + 1, {id(x): x for term in level.values() for x in term.parts}
    return Room(CALLS_PER_LEVEL * height)


def room_for_values() -> Room:
    """For a block that takes apart or prints values and types, which a monad may have a hand in."""
    return Room(6 * MAX_TYPE_SIZE)


def _grant(wishes: dict[int, list[int]]) -> None:
    sys.setrecursionlimit(max([Room._ordinary, *[stack[-1] for stack in wishes.values()]]))
    Room._wishes = wishes


def _depth() -> int:
    """The calls that are under way, or more: Python 3.11 counts one through C twice."""
    frame: FrameType | None = sys._getframe()
    calls = 0
    while frame:
        frame, calls = frame.f_back, calls + 2
    return calls


def _most_calls() -> int:
    """That the C stack can hold. From 3.12 on, Python guards that stack itself."""
    return 200_000 if sys.version_info >= (3, 12) else _stack_bytes() // BYTES_PER_CALL


@cache
def _stack_bytes() -> int:
    if sys.platform == "win32":
        return 2_000_000
    import resource

    limit = resource.getrlimit(resource.RLIMIT_STACK)[0]
    return limit if 0 < limit < 8 << 20 else 8 << 20


def _ran_away(trace: TracebackType | None) -> bool:
    """Whether the inner half of a recursion follows no term, and holds code of a user's."""
    modules = [str(frame.f_globals.get("__name__")) for frame, _ in walk_tb(trace)]
    packages = {name.partition(".")[0] for name in modules[len(modules) // 2 :]}
    return "lang" not in packages and not packages <= {*PACKAGES, *sys.stdlib_module_names}
