"""Writing the lines of a translation, and among them the calls of lazy tables.

A branch may make closures and table entries, whose variables are out of scope after it. So it
returns their data with its result, and an entry that another branch lacks is `ABSENT` there.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from functools import partial, reduce
from itertools import zip_longest
from typing import NamedTuple

from cat.budget import Budget
from lang import syntax as s
from lang.binding import Supply
from lang.errors import Position, ProgramError
from lang.translation.shapes import (
    ABSENT,
    RecordShape,
    Shape,
    Shapes,
    UnionShape,
    Value,
    data_type,
    injected,
    tables_in,
)
from lang.types import BOOL, UNIT, Base, Times, Type, sized

MAX_TRANSLATION = 200_000
"""The steps that inlining may take, beyond a few for each term of the source."""

JOINED, ENTRY = "joined", "entry"
"""The labels of the records that a branch returns, and that a table holds."""

Former = Callable[[Iterator[s.Term]], s.Term]
"""It makes a term that branches, of the terms of its branches."""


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
        self.supply, self.shapes = Supply(taken), Shapes()
        self.lines: list[s.Line] = []
        self.entries: list[TableEntry] = []
        """The calls of tables that may have come before this point."""
        self.made: list[int] = []
        self.stored: set[int] = set()
        """The tables that some entry holds."""
        self.position: Position | None = None
        """Of the line of the source, outside every function, that is being translated."""
        self.budget = Budget(MAX_TRANSLATION + allowance, self._too_long)

    def _too_long(self) -> ProgramError:
        message = f"with its functions inlined, this would have over {MAX_TRANSLATION:,} terms"
        return ProgramError("limit", message, self.position)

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
        shapes = tuple(self.shapes.union(v.shape for v in column) for column in columns)
        outer, terms = self.lines, []
        for block, row in zip(blocks, zip(*columns, strict=True), strict=True):
            self.lines = block.lines
            values = [self._widened(v, shape) for v, shape in zip(row, shapes, strict=True)]
            terms.append(self.closed(self.lines, self.shapes.packed(JOINED, values)))
        self.lines = outer
        return terms, Joined(self.shapes.record(JOINED, shapes), entries)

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
        return Value(shape, injected(v, shape))


def conditional(condition: s.Term) -> Former:
    return lambda terms: s.If(condition, *terms)


class Tables:
    """A call compares its key with each that may have come before. If none matches, the body runs.

    Keys that plainly agree or differ need no comparison. `distinct` holds the variables that are
    known to differ from one another.
    """

    def __init__(self, writer: Writer, distinct: Set[str]) -> None:
        self.writer, self.distinct = writer, distinct

    def call(self, table: int, key: Value, body: Callable[[], Value], stem: str) -> Value:
        writer, found = self.writer, ABSENT
        writer.budget.spend(len(writer.entries) // 50)
        candidates = []
        for entry in (entry for entry in writer.entries if entry.table == table):
            writer.budget.spend(len(entry.keys) * (1 + data_type(key.shape).size // 4))
            doubts = [self._doubts(key, earlier) for earlier in entry.keys]
            if doubts == [[]] and isinstance(entry.value.shape, RecordShape):  # It is in every run.
                return writer.fields(entry.value)[1]
            if any(each is not None for each in doubts):
                candidates.append(entry.value)
        for candidate in candidates:
            found = writer.split(candidate, partial(self._or_else, key, found), "found")
        result = writer.split(found, lambda v: body() if v.shape is ABSENT.shape else v, stem)
        writer.entries.append(TableEntry(table, writer.shapes.packed(ENTRY, [key, result]), (key,)))
        writer.stored |= tables_in(result.shape)
        return result

    def _or_else(self, key: Value, found: Value, entry: Value) -> Value:
        """The entry's result if it has this key, and otherwise what was found so far."""
        if entry.shape is ABSENT.shape:
            return found
        writer = self.writer
        earlier, result = writer.fields(entry)
        if not (doubts := self._doubts(key, earlier)):
            return found if doubts is None else result
        (A, v), (_, w) = (reduce(writer.shapes.pair, side) for side in zip(*doubts, strict=True))
        assert isinstance(A, Type)
        writer.budget.spend(2 * A.size)
        test = s.Equal(v, w) if isinstance(A, Base) and A != BOOL else s.Same(A, v, w)
        same = writer.bind(test, BOOL, "same").data
        return writer.branch(conditional(same), lambda: result, lambda: found, stem="found")

    def _doubts(self, x: Value, y: Value) -> list[tuple[Value, Value]] | None:
        """The parts of two keys that are left to compare, or None if the keys differ."""
        match x.data, y.data:
            case _ if x.shape == UNIT:
                return []
            case s.Var(a), s.Var(b) if a == b or (a in self.distinct and b in self.distinct):
                return [] if a == b else None
            case (s.Bool(a), s.Bool(b)) | (s.FiniteValue(_, _, a), s.FiniteValue(_, _, b)):
                return [] if a == b else None
            case s.Inject(side, A, v), s.Inject(other, _, w):
                B = A.parts[side]
                return self._doubts(Value(B, v), Value(B, w)) if side == other else None
            case s.Pair(a1, a2), s.Pair(b1, b2) if isinstance(AB := x.shape, Times):
                if (left := self._doubts(Value(AB.left, a1), Value(AB.left, b1))) is None:
                    return None
                right = self._doubts(Value(AB.right, a2), Value(AB.right, b2))
                return None if right is None else left + right
        return [(x, y)]
