"""Noticing when a user's code looks at a value that stands for many.

Hashing an unknown, or counting the terms of a sum, cannot be forbidden, as the toolkit does
both all the time. So such a value reports each look, and the checker keeps those of a user.

>>> from cat.inspection.opaque import Opaque
>>> def peek(edge):
...     return isinstance(edge, bool)
>>> with watching() as looks:
...     peek(Opaque())
False
>>> list(looks)
[('an opaque value', 'peek')]
"""

import sys
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from opcode import opname
from os.path import dirname, join, normcase, realpath
from types import FrameType

from cat.inspection.packages import PACKAGES

Looks = dict[tuple[str, str], None]
"""What was looked at, and by which function, in order."""

_FOLDERS = sysconfig.get_paths()
"""Asked now: the answer takes an import, and our import hook asks whose a file is."""
_looks: ContextVar[Looks | None] = ContextVar("looks", default=None)
_ON_BEHALF = {
    "__hash__",
    "_hash",
    "__eq__",
    "__repr__",
    "__contains__",
    "__getitem__",
    "probability",
}
"""Functions that look for their caller."""
_BUILDING = {"BUILD_MAP", "MAP_ADD"}


@contextmanager
def watching() -> Iterator[Looks]:
    """Collect the looks that users' code takes within this block."""
    looks: Looks = {}
    token = _looks.set(looks)
    try:
        yield looks
    finally:
        _looks.reset(token)


watched = _looks.get
"""The looks so far, or None outside `watching`."""


def look(what: str, depth: int = 1, as_a_key: str = "") -> None:
    """Report a look. The value's own methods are so many calls deep, and their caller took it.

    A hash may be a look at more than the hash, `as_a_key`, unless it only builds a dict.
    """
    if (looks := _looks.get()) is not None and (frame := users_frame(depth + 1)):
        who = frame.f_code.co_qualname.partition(".<locals>")[0]
        looks[what, who] = None
        if as_a_key and opname[frame.f_code.co_code[frame.f_lasti]] not in _BUILDING:
            looks[as_a_key, who] = None


def users_frame(depth: int) -> FrameType | None:
    """The call so many above this one's caller, or the one that it serves, if it is a user's."""
    frame: FrameType | None = sys._getframe(depth + 1)
    while frame and (frame.f_code.co_name in _ON_BEHALF or _is_pythons(frame.f_code.co_filename)):
        frame = frame.f_back
    return None if not frame or is_toolkits(frame.f_code.co_filename) else frame


@cache
def is_toolkits(file: str) -> bool:
    root = dirname(dirname(dirname(realpath(__file__))))
    return any(_is_under(file, join(root, package)) for package in PACKAGES)


@cache
def is_users(file: str) -> bool:
    """Whether a file is neither the toolkit's, nor Python's, nor of an installed library."""
    return not (is_toolkits(file) or _is_pythons(file) or _lies_in(file, "purelib", "platlib"))


@cache
def _is_pythons(file: str) -> bool:
    if file.startswith(("<frozen", "<string>")) or file.endswith(".pyx"):
        return True
    return _lies_in(file, "stdlib") and not _lies_in(file, "purelib", "platlib")


def _lies_in(file: str, *kinds: str) -> bool:
    return any(_is_under(file, _FOLDERS[kind]) for kind in kinds)


def _is_under(file: str, folder: str) -> bool:
    return _real(file).startswith(_real(folder))


@cache
def _real(path: str) -> str:
    """With a separator at the end."""
    return join(normcase(realpath(path)), "")
