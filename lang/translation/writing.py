"""What is known of a value before the program runs, and the lines that pack and open its data.

A value of a type with no `->` is known by that type. Any other is a record, such as a closure
with what it captured, or is one of several records. The rest of it is a value of the core.

>>> from lang.types import ATOM, BOOL
>>> writer = Writer(taken=(), allowance=0)
>>> closure = writer.record("some code", (ATOM, UNIT, BOOL))
>>> print(data_type(writer.union([closure, ABSENT.shape, closure])))
atom * bool + unit

A branch may make closures and table entries, whose variables are out of scope after it. So it
returns their data with its result, and an entry that another branch lacks is `ABSENT` there.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from itertools import chain, zip_longest
from typing import NamedTuple, TypeAlias

from cat.budget import Budget
from lang import syntax as s
from lang.binding import Supply
from lang.errors import Position, ProgramError
from lang.types import UNIT, Plus, Times, Type, sized

MAX_TRANSLATION = 200_000
"""The steps that inlining may take, beyond a few for each term of the source."""

PAIR, JOINED, ENTRY = "pair", "joined", "entry"
"""The labels of the records that are pairs, that a branch returns, and that a table holds."""

Former = Callable[[Iterator[s.Term]], s.Term]
"""It makes a term that branches, of the terms of its branches."""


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


def data_type(shape: Shape) -> Type:
    return shape if isinstance(shape, Type) else shape.data


def tables_in(shape: Shape) -> frozenset[int]:
    return frozenset() if isinstance(shape, Type) else shape.tables


class TableEntry(NamedTuple):
    """A call of a table: its key and its result, or else `ABSENT` in the runs that skip it."""

    table: int
    value: Value
    keys: tuple[Value, ...]
    """Its key is one of these. They may be out of scope, so they serve only to rule it out."""


class Block(NamedTuple):
    """A branch that is written but for its last line."""

    lines: list[s.Line]
    value: Value
    entries: list[TableEntry]


class Joined(NamedTuple):
    """What some branches return: a value, and then one for each of the entries."""

    shape: RecordShape
    entries: list[TableEntry]


class Writer:
    def __init__(self, taken: Iterable[str], allowance: int) -> None:
        self.supply = Supply(taken)
        self.lines: list[s.Line] = []
        self.entries: list[TableEntry] = []
        """The calls of tables that may have come before this point."""
        self.made: list[int] = []
        self.stored: set[int] = set()
        """The tables that some entry holds."""
        self.position: Position | None = None
        """Of the line of the source, outside every function, that is being translated."""
        self.budget = Budget(MAX_TRANSLATION + allowance, self._too_long)
        self._records: dict[Hashable, RecordShape] = {}
        self._unions: dict[Hashable, UnionShape] = {}

    def _too_long(self) -> ProgramError:
        message = f"with its functions inlined, this would have over {MAX_TRANSLATION:,} terms"
        return ProgramError("limit", message, self.position)

    # Shapes. Equal ones are one object, so that comparing them takes no time.

    def record(self, label: Hashable, fields: tuple[Shape, ...]) -> RecordShape:
        if (label, fields) not in self._records:
            own = [label.table] if isinstance(label, Code) and label.table is not None else []
            types = [A for A in map(data_type, fields) if A != UNIT] or [UNIT]
            data = reduce(lambda rest, A: A * rest, reversed(types))
            tables = frozenset(own).union(*map(tables_in, fields))
            self._records[label, fields] = RecordShape(label, fields, data, tables)
        return self._records[label, fields]

    def union(self, shapes: Iterable[Shape]) -> Shape:
        each = (shape.members if isinstance(shape, UnionShape) else [shape] for shape in shapes)
        members = tuple(dict.fromkeys(chain(*each)))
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

    # Lines.

    def bind(self, term: s.Term, shape: Shape, stem: str = "t") -> Value:
        self.budget.spend(3)
        self.lines.append((name := self.supply(stem), term))
        return Value(shape, s.Var(name))

    def halves(self, pair: s.Term, stems: Sequence[str] = "tt") -> tuple[s.Term, s.Term]:
        self.budget.spend()
        if isinstance(pair, s.Pair):
            return pair.left, pair.right
        x, y = map(self.supply, stems)
        self.lines.append(((x, y), pair))
        return s.Var(x), s.Var(y)

    def fields(self, v: Value, stems: Sequence[str] = "tt") -> list[Value]:
        """Those of a record, or of a pair."""
        if isinstance(v.shape, Times):
            return [*map(Value, v.shape.parts, self.halves(v.data, stems))]
        assert isinstance(v.shape, RecordShape)
        found, rest = [], v.data
        left = sum(data_type(shape) != UNIT for shape in v.shape.fields)
        for shape in v.shape.fields:
            if data_type(shape) == UNIT:
                data: s.Term = s.Unit()
            else:
                left -= 1
                data, rest = self.halves(rest) if left else (rest, rest)
            found.append(Value(shape, data))
        return found

    def block(self, write: Callable[[], Value]) -> Block:
        """A table that is made in it and cannot be reached afterwards leaves no entries."""
        outer, known, made = self.lines, len(self.entries), len(self.made)
        self.lines = []
        value = write()
        lines, self.lines = self.lines, outer
        local = {*self.made[made:]} - tables_in(value.shape) - self.stored
        self.budget.spend(1 + len(self.made) - made)
        entries = [entry for entry in self.entries[known:] if entry.table not in local]
        del self.entries[known:]
        return Block(lines, value, entries)

    def closed(self, lines: list[s.Line], result: Value) -> s.Term:
        self.budget.spend(sized(data_type(result.shape), self.position).size)
        if lines and isinstance(result.data, s.Var) and lines[-1][0] == result.data.name:
            return s.after(lines[:-1], lines[-1][1])
        return s.after(lines, s.Return(result.data))

    def returning(self, blocks: Sequence[Block]) -> tuple[list[s.Term], Joined]:
        """Terms of one type for some branches. Each returns its value and then its entries."""
        by_table: dict[int, list[list[TableEntry]]] = defaultdict(lambda: [[] for _ in blocks])
        for n, block in enumerate(blocks):
            for entry in block.entries:
                by_table[entry.table][n].append(entry)
        columns, entries = [[block.value for block in blocks]], list[TableEntry]()
        for table, rows in by_table.items():
            for column in zip_longest(*rows, fillvalue=TableEntry(table, ABSENT, ())):
                columns.append([entry.value for entry in column])
                keys = tuple(key for entry in column for key in entry.keys)
                entries.append(TableEntry(table, ABSENT, keys))
        shapes = tuple(self.union(v.shape for v in column) for column in columns)
        outer, terms = self.lines, []
        for block, row in zip(blocks, zip(*columns, strict=True), strict=True):
            self.lines = block.lines
            values = [self._widened(v, shape) for v, shape in zip(row, shapes, strict=True)]
            terms.append(self.closed(self.lines, self.packed(JOINED, values)))
        self.lines = outer
        return terms, Joined(self.record(JOINED, shapes), entries)

    def received(self, term: s.Term, joined: Joined, stem: str = "t") -> Value:
        """Run a term that is made of branches from `returning`, and take in their entries."""
        value, *values = self.fields(self.bind(term, joined.shape, stem))
        pairs = zip(joined.entries, values, strict=True)
        self.entries += [entry._replace(value=v) for entry, v in pairs]
        return value

    def branch(self, former: Former, *branches: Callable[[], Value], stem: str = "t") -> Value:
        terms, joined = self.returning([self.block(write) for write in branches])
        return self.received(former(iter(terms)), joined, stem)

    def split(self, v: Value, write: Callable[[Value], Value], stem: str = "t") -> Value:
        """Go on with whichever member of its union a value is."""
        if not isinstance(v.shape, UnionShape):
            return write(v)
        return self.cases(v.shape.members, v.data, lambda _, member: write(member), stem)

    def cases(
        self, shapes: Sequence[Shape], data: s.Term, write: Callable[[int, Value], Value], stem: str
    ) -> Value:
        """Go on with whichever summand of a balanced sum is there."""
        found: list[Callable[[], Value]] = []

        def opened(first: int, count: int, v: s.Term) -> Former:
            self.budget.spend()
            if count == 1:
                found.append(partial(write, first, Value(shapes[first], v)))
                return next
            halves = (first, count // 2), (first + count // 2, count - count // 2)
            if isinstance(v, s.Inject):
                return opened(*halves[v.side], v.value)
            x, y = self.supply("t"), self.supply("t")
            left, right = opened(*halves[0], s.Var(x)), opened(*halves[1], s.Var(y))
            return lambda terms: s.MatchSum(v, s.Branch(x, left(terms)), s.Branch(y, right(terms)))

        former = opened(0, len(shapes), data)
        return found[0]() if len(found) == 1 else self.branch(former, *found, stem=stem)

    def _widened(self, v: Value, shape: Shape) -> Value:
        self.budget.spend()
        if v.shape == shape:
            return v
        assert isinstance(shape, UnionShape)
        if isinstance(v.shape, UnionShape):
            return self.split(v, partial(self._widened, shape=shape))
        place, count = shape.members.index(v.shape), len(shape.members)
        return Value(shape, _injected(v.data, shape.data, place, count))


def conditional(condition: s.Term) -> Former:
    return lambda terms: s.If(condition, *terms)


def _injected(v: s.Term, A: Type, n: int, count: int) -> s.Term:
    """A value of the nth of so many summands, as one of their balanced sum A."""
    if count == 1:
        return v
    assert isinstance(A, Plus)
    if n < (half := count // 2):
        return s.Inject(0, A, _injected(v, A.left, n, half))
    return s.Inject(1, A, _injected(v, A.right, n - half, count - half))


def _sum(types: Sequence[Type]) -> Type:
    half = len(types) // 2
    return _sum(types[:half]) + _sum(types[half:]) if half else types[0]
