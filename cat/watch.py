"""Noticing when code looks at a value that stands for many.

Hashing an unknown, or counting the terms of a sum, cannot be forbidden. So such a value reports
each look, whoever takes it. Only a function that is marked as a `primitive` is excused.

>>> from cat.worlds.opaque import Opaque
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
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache, wraps
from opcode import opmap
from os.path import dirname, join, normcase, realpath
from types import CodeType, FrameType
from typing import TypeVar, cast

from cat.packages import PACKAGES

A = TypeVar("A")
F = TypeVar("F", bound=Callable[..., object])
Looks = dict[tuple[str, str], None]
"""What was looked at, and by which function, in order."""

_FOLDERS = sysconfig.get_paths()
"""Asked now: the answer takes an import, and our import hook asks whose a file is."""
_looks: ContextVar[Looks | None] = ContextVar("looks", default=None)
_primitives: dict[int, CodeType] = {}
"""By identity, since the code of two functions may be equal."""
_ON_BEHALF = {"__hash__", "__eq__", "__repr__", "repr_in_full", "__str__"}
"""A look in one of these goes by the name of its caller."""
_RETURN_ONE_ENTRY = bytes([opmap["BUILD_MAP"], 1, opmap["RETURN_VALUE"]])

watched = _looks.get
"""The looks so far, or None outside `watching`."""


@contextmanager
def watching() -> Iterator[Looks]:
    """Collect the looks that are taken within this block."""
    looks: Looks = {}
    token = _looks.set(looks)
    try:
        yield looks
    finally:
        _looks.reset(token)


class unwatched:
    """No look counts in this block or function. It is for code that sways no computation."""

    def __enter__(self) -> None:
        self._token = _looks.set(None)

    def __exit__(self, *error: object) -> None:
        _looks.reset(self._token)

    def __call__(self, function: F) -> F:
        @wraps(function)
        def unseen(*arguments: object, **named: object) -> object:
            with unwatched():
                return function(*arguments, **named)

        return cast(F, unseen)


def primitive(function: F) -> F:
    """Excuse the looks that are written in this function, and not those of what it calls.

    It must give the same whether or not two of its keys turn out to be equal.
    """
    codes = [function.__code__]
    while codes:
        code = codes.pop()
        _primitives[id(code)] = code
        codes += (inner for inner in code.co_consts if isinstance(inner, CodeType))
    return function


@primitive
def cached(function: Callable[..., A]) -> Callable[..., A]:
    """`functools.cache` for the length of one run. It is quicker to set up, and takes no look."""
    known: dict[tuple[object, ...], list[A]] = {}

    def answer(*arguments: object) -> A:
        if not (slot := known.setdefault(arguments, [])):
            slot.append(function(*arguments))
        return slot[0]

    return answer


def memoized(function: Callable[..., A], size: int | None = None) -> Callable[..., A]:
    """`functools.cache`, or `lru_cache(size)`, in which looking up the arguments is no look.

    The looks that the function itself took are reported again with each answer.
    """

    @lru_cache(size)
    def with_looks(*arguments: object) -> tuple[A, Looks]:
        token = _looks.set(taken := cast(Looks, {}))
        try:
            return function(*arguments), taken
        finally:
            _looks.reset(token)
            _report(taken)

    return wraps(function)(_looking_up(with_looks))


@primitive
def _looking_up(table: Callable[..., tuple[A, Looks]]) -> Callable[..., A]:
    def answer(*arguments: object) -> A:
        value, taken = table(*arguments)
        if taken:
            _report(taken)
        return value

    return answer


def _report(taken: Looks) -> None:
    if (looks := _looks.get()) is not None:
        looks |= taken


def look(what: str, depth: int = 1, as_a_key: str = "") -> None:
    """Report a look. The value's own methods are so many calls deep, and their caller took it.

    A hash may be a look at more than the hash, `as_a_key`.
    """
    if (looks := watched()) is not None and (frame := looker(depth + 1)):
        who = _name(frame)
        looks[what, who] = None
        if as_a_key:
            looks[as_a_key, who] = None


def looker(depth: int) -> FrameType | None:
    """The call so many above this one's caller, unless it is excused.

    To hash a part is to hash the whole, so that look is taken by whoever hashes the whole. And
    `return {key: value}` merges nothing and looks nothing up, so a primitive may ask for it.
    """
    frame = sys._getframe(depth + 1)
    while (code := frame.f_code).co_name == "__hash__" and frame.f_back:
        frame = frame.f_back
    if id(code) in _primitives:
        return None
    merges_nothing = code.co_code.startswith(_RETURN_ONE_ENTRY, frame.f_lasti)
    return None if merges_nothing and id((frame.f_back or frame).f_code) in _primitives else frame


def _name(frame: FrameType) -> str:
    """That of the function which a reader would blame: no special method, and none of Python's."""
    while True:
        name = frame.f_code.co_qualname.partition(".<locals>")[0]
        special = not _ON_BEHALF.isdisjoint([frame.f_code.co_name, name.rpartition(".")[2]])
        if not (frame.f_back and (special or _is_standard(frame.f_code.co_filename))):
            return name
        frame = frame.f_back


# Where a file lies. This may choose the line of an error message, and never a verdict.


@cache
def is_toolkits(file: str) -> bool:
    root = dirname(dirname(realpath(__file__)))
    return any(_is_under(file, join(root, package)) for package in PACKAGES)


@cache
def is_users(file: str) -> bool:
    """Whether a file is neither the toolkit's, nor Python's, nor of an installed library."""
    if file.startswith("<string>") or _lies_in(file, "purelib", "platlib"):
        return False
    return not (is_toolkits(file) or _is_standard(file))


@cache
def _is_standard(file: str) -> bool:
    if file.startswith("<frozen") or file.endswith(".pyx"):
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
