"""Text that is safe to show, whatever a user wrote and however many digits a number has.

>>> from dataclasses import dataclass
>>> @repr_in_full
... @dataclass
... class Box:
...     content: object
>>> len(repr(Box([10**5000])))
5016
"""

import re
import sys
import unicodedata
from functools import wraps
from threading import RLock
from typing import TypeVar

T = TypeVar("T")

# Controls, the marks that reorder or break lines, and code points that are not characters.
_UNSAFE = re.compile(
    "[\x00-\x09\x0b-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069"
    "\ud800-\udfff\ufffe\uffff]"
)
_LOCK = RLock()


def printable(text: str) -> str:
    """The text with each control character, other than a line end, spelled out."""
    return _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], text)


def columns(text: str) -> int:
    """How wide the text is in a fixed-width font."""
    wide = (
        1 + (unicodedata.east_asian_width(c) in "WF") for c in text if not unicodedata.combining(c)
    )
    return sum(wide)


def cut(text: str, most: int) -> str:
    """The text in so many characters at most."""
    return text if len(text) <= most else text[: most - 1] + "…"


def count(n: int, noun: str) -> str:
    return f"{n:,} {noun}{'s' * (n != 1)}"


def repr_in_full(cls: type[T]) -> type[T]:
    """A class whose `repr` writes every digit, wherever the numbers lie within an instance.

    Python's limit is for the whole process, so it is lifted only after a first try has failed.
    """
    plain = cls.__repr__

    @wraps(plain)
    def in_full(self: T) -> str:
        try:
            return plain(self)
        except ValueError:
            pass
        with _LOCK:
            limit = sys.get_int_max_str_digits()
            sys.set_int_max_str_digits(0)
            try:
                return plain(self)
            finally:
                sys.set_int_max_str_digits(limit)

    cls.__repr__ = in_full  # type: ignore[method-assign, assignment]
    return cls
