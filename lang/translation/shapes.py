"""What is known of a value before the program runs.

A value of a type with no `->` is known by that type. Any other is a record, such as a closure
with what it captured, or is one of several records. The rest of it is a value of the core.

>>> from lang.types import ATOM, BOOL
>>> shapes = Shapes()
>>> closure = shapes.record("some code", (ATOM, UNIT, BOOL))
>>> print(data_type(shapes.union([closure, ABSENT.shape, closure])))
atom * bool + unit
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple, TypeAlias

from lang import syntax as s
from lang.types import UNIT, Plus, Times, Type

PAIR = "pair"


class Code(NamedTuple):
    """The label of a closure: which term it runs, and which table it fills, if it is a `mem`."""

    term: int
    table: int | None


@dataclass(frozen=True, eq=False)
class RecordShape:
    """Its data is a tuple of its fields' data, without those that are unit."""

    label: Hashable
    fields: tuple[Shape, ...]
    data: Type
    tables: frozenset[int]
    """Those that can be reached from it."""


@dataclass(frozen=True, eq=False)
class UnionShape:
    """Its data is a balanced sum of its members' data. No member is a union."""

    members: tuple[Shape, ...]
    data: Type
    tables: frozenset[int]


Shape: TypeAlias = Type | RecordShape | UnionShape


class Value(NamedTuple):
    shape: Shape
    data: s.Term


ABSENT = Value(RecordShape("absent", (), UNIT, frozenset()), s.Unit())
"""In place of an entry that only other branches made, or that a search has not found."""


class Shapes:
    """Equal shapes are one object, so that comparing them takes no time."""

    def __init__(self) -> None:
        self._records: dict[Hashable, RecordShape] = {}
        self._unions: dict[Hashable, UnionShape] = {}

    def record(self, label: Hashable, fields: tuple[Shape, ...]) -> RecordShape:
        if (label, fields) not in self._records:
            own = [label.table] if isinstance(label, Code) and label.table is not None else []
            types = [A for A in map(data_type, fields) if A != UNIT] or [UNIT]
            data = reduce(lambda rest, A: A * rest, reversed(types))
            tables = frozenset(own).union(*map(tables_in, fields))
            self._records[label, fields] = RecordShape(label, fields, data, tables)
        return self._records[label, fields]

    def union(self, shapes: Iterable[Shape]) -> Shape:
        members = tuple(dict.fromkeys(member for shape in shapes for member in members_of(shape)))
        if len(members) == 1:
            return members[0]
        if (key := frozenset(members)) not in self._unions:
            tables = frozenset[int]().union(*map(tables_in, members))
            self._unions[key] = UnionShape(members, _sum([*map(data_type, members)]), tables)
        return self._unions[key]

    def packed(self, label: Hashable, fields: Sequence[Value]) -> Value:
        data = [v.data for v in fields if data_type(v.shape) != UNIT] or [s.Unit()]
        shape = self.record(label, tuple(v.shape for v in fields))
        return Value(shape, reduce(lambda rest, v: s.Pair(v, rest), reversed(data)))

    def pair(self, left: Value, right: Value) -> Value:
        if isinstance(left.shape, Type) and isinstance(right.shape, Type):
            return Value(Times(left.shape, right.shape), s.Pair(left.data, right.data))
        return self.packed(PAIR, [left, right])


def data_type(shape: Shape) -> Type:
    return shape if isinstance(shape, Type) else shape.data


def tables_in(shape: Shape) -> frozenset[int]:
    return frozenset() if isinstance(shape, Type) else shape.tables


def members_of(shape: Shape) -> tuple[Shape, ...]:
    return shape.members if isinstance(shape, UnionShape) else (shape,)


def injected(v: Value, union: UnionShape) -> s.Term:
    """The data of a member, as that of the union."""

    def into(A: Type, n: int, count: int) -> s.Term:
        if count == 1:
            return v.data
        assert isinstance(A, Plus)
        if n < (half := count // 2):
            return s.Inject(0, A, into(A.left, n, half))
        return s.Inject(1, A, into(A.right, n - half, count - half))

    return into(union.data, union.members.index(v.shape), len(union.members))


def _sum(types: Sequence[Type]) -> Type:
    half = len(types) // 2
    return _sum(types[:half]) + _sum(types[half:]) if half else types[0]
