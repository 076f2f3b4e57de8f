"""Data that may be copied and moved, but not looked at.

A computation that finishes on opaque edges never read one. So its result holds for every
value of them, and one run covers all worlds of a size (docs/proofs.md).

>>> if Opaque():
...     pass
Traceback (most recent call last):
cat.opaque.Inspected: an opaque value was inspected
"""

from typing import Any, NoReturn


class Inspected(Exception):
    """The result would have depended on an opaque value."""


class Opaque:
    """An unknown value. It equals itself, and every other question raises."""

    __slots__ = ()
    __hash__ = object.__hash__

    def __bool__(self) -> NoReturn:
        raise Inspected("an opaque value was inspected")

    def __eq__(self, other: object) -> bool:
        return self is other or bool(self)

    __index__ = __str__ = __bool__


def opaque(count: int) -> tuple[Any, ...]:
    """So many new opaque values."""
    return tuple(Opaque() for _ in range(count))
