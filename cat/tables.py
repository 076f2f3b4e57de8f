"""Immutable tables. Most records are empty, and these functions make no new table for those.

>>> union(table({"p": 1}), table({}))
frozendict.frozendict({'p': 1})
"""

from typing import Any, TypeVar

from frozendict import frozendict

K = TypeVar("K")
V = TypeVar("V")

EMPTY: frozendict[Any, Any] = frozendict()


def table(entries: dict[K, V]) -> frozendict[K, V]:
    return frozendict(entries) if entries else EMPTY


def union(first: frozendict[K, V], second: frozendict[K, V]) -> frozendict[K, V]:
    """Where both have an entry, the second's stands."""
    return first if second is EMPTY and type(first) is frozendict else table({**first, **second})
