"""Copies of elements, that a user's code may change, or that can be hashed.

An outcome is remembered and used again, often on both sides of a law.

>>> nothing = object()
>>> m = {"log": [nothing]}
>>> copy = unshared(m)
>>> copy == m, copy["log"] is m["log"]
(True, False)
"""

import gc
from collections.abc import Hashable
from copy import deepcopy

from cat.errors import IllFormed
from cat.watch import primitive


def unshared(element: object) -> object:
    """A copy of all that cannot be hashed in it. The rest may be compared by identity, so stays."""
    if type(element) is list:
        return [unshared(part) for part in element]
    if hash_of(element) is not None:
        return element
    kept: dict[int, object] = {}
    seen, waiting = {id(element)}, [element]
    while waiting:
        for part in gc.get_referents(waiting.pop()):
            if hash_of(part) is not None:
                kept[id(part)] = part
            elif id(part) not in seen:
                seen.add(id(part))
                waiting.append(part)
    return deepcopy(element, kept)


class _FrozenList(list[object]):
    def __hash__(self) -> int:  # type: ignore[override]
        return hash(tuple(self))


class _FrozenDict(dict[object, object]):
    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))


def frozen(element: object) -> Hashable:
    """An equal value that can be hashed, so that an element can stand inside another."""
    if hash_of(element) is not None:
        return element
    match element:
        case list():
            return _FrozenList(map(frozen, element))
        case tuple():
            return tuple.__new__(type(element), map(frozen, element))
        case set():
            return frozenset(element)
        case dict():
            return _FrozenDict({key: frozen(x) for key, x in element.items()})
    raise IllFormed(f"an element of the class {type(element).__name__} needs a hash, to be nested")


def thawed(element: object) -> object:
    """The converse, on the outside."""
    if isinstance(element, _FrozenList):
        return list(element)
    return dict(element) if isinstance(element, _FrozenDict) else element


@primitive
def hash_of(value: object) -> int | None:
    try:
        return hash(value)
    except TypeError:
        return None
