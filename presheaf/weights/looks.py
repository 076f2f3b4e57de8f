"""The ways to read a formal sum as a table. On one that holds unknowns, each is a look.

An unknown weight may be 0, and two outcomes that hold unknowns may be one. So the terms of such
a sum are not those that it has at every value of its unknowns.

>>> from cat.watch import watching
>>> from presheaf import Dist, unknown
>>> def sides(coin):
...     return len(coin)
>>> with watching() as looks:
...     sides(Dist.bernoulli(unknown("p")))
2
>>> list(looks)
[('which outcomes a distribution has', 'sides')]
"""

from collections.abc import (
    Callable,
    Hashable,
    ItemsView,
    Iterable,
    Iterator,
    KeysView,
    Mapping,
    ValuesView,
)
from functools import cached_property
from typing import Any

from typing_extensions import TypeVar

from cat.inspection import attributes
from cat.watch import look, looker, primitive, watched
from cat.worlds.opaque import EDGE, Opaque
from presheaf.weights.symbolic import HASH, VALUE, ZERO, Symbolic, Weight, is_zero

A = TypeVar("A", bound=Hashable, default=Any)
W = TypeVar("W", default=Any)

SUPPORT = "which outcomes a distribution has"


class Indeterminate:
    """A weight of a semiring that is not constant."""


class WeightTable(Mapping[A, W]):
    """Each outcome with its weight."""

    _weights: dict[A, W]

    def __getitem__(self, outcome: A) -> W:
        return self._read()[outcome]

    def __contains__(self, outcome: object) -> bool:
        return outcome in self._read()

    def __iter__(self) -> Iterator[A]:
        return iter(self._read())

    def __len__(self) -> int:
        return len(self._read())

    def keys(self) -> KeysView[A]:
        return self._read().keys()

    def values(self) -> ValuesView[W]:
        return self._read().values()

    def items(self) -> ItemsView[A, W]:
        return self._read().items()

    def __hash__(self) -> int:
        if watched() is not None and looker(1):
            for what in self._unknowns:
                look(HASH, as_a_key=VALUE) if what == SUPPORT else look(what)
        return self._hash

    @cached_property
    @primitive
    def _hash(self) -> int:
        return hash(frozenset(self._weights.items()))

    def _read(self, depth: int = 2) -> dict[A, W]:
        """The table, for the caller of the method that asks."""
        if watched() is not None and looker(depth):
            for what in self._unknowns:
                look(what, depth)
        return self._weights

    def _seek(self, outcome: A) -> None:
        """To ask for one weight is no look, unless the outcome may equal another."""
        if watched() is not None and looker(2):
            for what in self._unknowns_in_outcomes or unknowns([outcome]):
                look(what, 2)

    def _expect_linear(self, maps: Iterable[Callable[[Weight], Weight]]) -> None:
        """A map of weights that does not keep 0 tells a term of weight 0 from none."""
        if watched() is not None and not all(is_zero(φ(ZERO)) for φ in maps):
            self._read(3)

    @cached_property
    def _unknowns(self) -> tuple[str, ...]:
        return tuple(sorted({*unknowns(self._weights.values()), *self._unknowns_in_outcomes}))

    @cached_property
    def _unknowns_in_outcomes(self) -> tuple[str, ...]:
        return unknowns(self._weights)


def unknowns(values: Iterable[object]) -> tuple[str, ...]:
    """What a sum of these would give away: SUPPORT if they hold a weight, EDGE if an opaque."""
    found, todo = set(), list(values)
    seen: dict[int, object] = {}
    while todo:
        kind = type(value := todo.pop())
        if kind in (bool, int, str) or id(value) in seen:
            continue
        seen[id(value)] = value
        if issubclass(kind, Opaque | Symbolic | Indeterminate):
            found.add(EDGE if kind is Opaque else SUPPORT)
        elif isinstance(value, tuple | list | set | frozenset):
            todo += value
        elif isinstance(value, dict):
            todo += (*value, *value.values())
        elif isinstance(value, WeightTable):
            found.update(value._unknowns)
        elif not isinstance(value, type):
            todo += attributes(value).values()
    return tuple(sorted(found))
