"""Data that may be copied and moved, but not looked at.

A computation that finishes on opaque edges never read one. So its result holds for every
value of them, and one run covers all worlds of a size (docs/proofs.md).

>>> if Opaque():
...     pass
Traceback (most recent call last):
cat.worlds.opaque.Inspected: an opaque value was inspected
"""

import sys
from typing import Any, NoReturn

from cat import watch
from cat.worlds.world import World

EDGE = "an opaque value"


class Inspected(Exception):
    """The result would have depended on an opaque value."""


class Opaque:
    """An unknown value. It equals itself, and asking what else it equals raises.

    So does looking it up in a table. It may be hashed only as a part of a larger value, such
    as a world. That, its repr and its class are reported to `cat.watch`.
    """

    __slots__ = ()

    def __bool__(self) -> NoReturn:
        if (looks := watch.watched()) is not None:  # In case the error is caught.
            looks[EDGE, ""] = None
        raise Inspected("an opaque value was inspected")

    def __eq__(self, other: object) -> bool:
        return self is other or bool(self)

    def __hash__(self) -> int:
        if sys._getframe(1).f_code.co_name != "__hash__":
            bool(self)
        if watch.watched() is not None:
            watch.look(EDGE)
        return id(self) >> 4

    def __repr__(self) -> str:
        watch.look(EDGE)
        return f"<opaque {id(self):x}>"

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        watch.look(EDGE)
        return Opaque

    __index__ = __str__ = __bool__


def is_opaque(world: World) -> bool:
    """Whether it has an edge that is."""
    try:
        with watch.unwatched():
            list(world.links())
    except Inspected:
        return True
    return False


def opaque(count: int) -> tuple[Any, ...]:
    """So many new opaque values."""
    return tuple(Opaque() for _ in range(count))
