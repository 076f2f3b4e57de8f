"""Congruence closure under a theory's equations: Todd and Coxeter's enumeration, for terms.

Terms are named, smallest first, and after each all that follows is drawn. If every operation
on names comes to have a name, the names are the free algebra. Each step is written down for
`certificates`, so a slip here can lose a proof but cannot make one.

The instances of an equation are found among the facts as a join of tables. A fact f(a, b) = c is
the row (a, b, c) of the table of f. A term is a list of such rows with slots in place of names,
and a match is those rows of the tables, laid end to end.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import compress, islice, product
from operator import ne
from typing import NamedTuple

from cat.budget import Budget
from cat.errors import LimitExceeded
from cat.joins import Row, pick
from presheaf.monads.algebra.certificates import Congruence, Define, Facts, Instantiation, Step
from presheaf.monads.algebra.terms import Equation, Symbol, Term, Theory, fold, variables_of

Picker = Callable[[Row], Row]
Index = dict[Row, dict[Row, None]]
"""The rows of a table, by what they hold at some places."""
STEP = 40
"""The work that one step of a derivation counts for, where trying one match counts for 1."""
ELEMENT = Symbol("", 0)
"""Its table has the row (a,) for each name a."""


class Subgoal(NamedTuple):
    """A row that a match must hold."""

    symbol: Symbol
    slots: Row
    """Of the arguments, and then of the result. The first slots are the variables."""


class Join(NamedTuple):
    """Extend a match by each row of a table that has its `key` at some `places`."""

    symbol: Symbol
    places: Row
    key: Picker
    repeats: tuple[tuple[int, int], ...]
    """Pairs of places of the longer match that must then agree."""


class Side(NamedTuple):
    """From a match: the arguments of a side's operation, or the variable that it is."""

    symbol: Symbol | None
    arguments: Picker


class Query(NamedTuple):
    """The first join is that of a new fact, if the query is for one."""

    equation: int
    joins: tuple[Join, ...]
    values: Picker
    sides: tuple[Side, ...] = ()


class CongruenceClosure:
    """The terms in so many variables. Any method may raise `LimitExceeded`; `facts` still holds."""

    def __init__(self, theory: Theory, variables: int, work: int, names: int) -> None:
        self.theory, self.variables = theory, variables
        self.budget = Budget(work, lambda: LimitExceeded(f"it takes over {work:,} steps"))
        self.room = names
        """How many more names may stand at once."""
        self.width: int | None = None
        """If set, a fact with no variable among its arguments meets only so many, the oldest."""
        self._steps: list[Step] = []
        self._equal_to: list[int] = []
        self._sizes: list[int] = []
        self._tables: dict[Symbol, dict[Row, int]] = defaultdict(dict)
        self._uses: list[list[tuple[Symbol, Row]]] = []
        self._new: deque[tuple[Symbol, Row]] = deque()
        """Rows whose consequences are still to be drawn. They enter the indices then."""
        self._queries = consequences(theory)
        self._indices: dict[Symbol, dict[Row, tuple[Picker, Index]]] = defaultdict(dict)
        seeded = (j for queries in self._queries.values() for q in queries for j in q.joins[1:])
        for join in (*seeded, *(j for query in rewritings(theory) for j in query.joins)):
            self._indices[join.symbol][join.places] = pick(join.places), {}
        for _ in range(variables):
            self._name(1)
        for n, equation in enumerate(theory.equations):
            if not equation.variables:
                self._instance(n, ())

    def facts(self) -> Facts:
        return Facts(self.theory, self.variables, self._steps)

    def find(self, name: int) -> int:
        while (earlier := self._equal_to[name]) != name:
            self._equal_to[name] = self._equal_to[earlier]
            name = earlier
        return name

    def add(self, term: Term, values: Sequence[int]) -> int:
        """The name of a term, with names for its variables. Its subterms get names too."""
        return fold(term, lambda x: self.find(values[x]), self._defined)

    def levels(self) -> Iterator[int]:
        """Name all the terms of each size in turn, until no term is left without a name."""
        widest, size = max(symbol.arity for symbol in self.theory.symbols), 0
        self.propagate()
        while (size := size + 1) <= 1 + widest * max(by_size := self._by_size(), default=0):
            for symbol in self.theory.symbols:
                for sizes in self._splits(size - 1, symbol.arity, by_size):
                    for arguments in product(*(by_size[n] for n in sizes)):
                        self.budget.spend(2)
                        if (found := tuple(map(self.find, arguments))) not in self._tables[symbol]:
                            self._defined(symbol, found)
                            self.propagate()
            yield size

    def rewrite(self) -> bool:
        """Wherever a side of an equation has a name, name the other. True if any was new."""
        self.propagate()
        before = len(self._equal_to)
        matches = [(q, self._joined([()], q.joins, None)) for q in rewritings(self.theory)]
        for query, rows in matches:
            for row in rows:
                self._instance(query.equation, query.values(row))
        self.propagate()
        return len(self._equal_to) > before

    def propagate(self) -> None:
        """Draw all the consequences that need no new name."""
        while self._new:
            symbol, row = self._new.popleft()
            if self._is_current(symbol, row):
                for key, index in self._indices[symbol].values():
                    index.setdefault(key(row), {})[row] = None
                is_small = len(row) < 3 or min(row[:-1]) < self.variables
                for query in self._queries.get(symbol, ()):
                    self._draw(query, row, None if is_small else self.width)

    def widen(self) -> None:
        """From now on try every instance, and also those that were passed over."""
        self.width = None
        for symbol, table in self._tables.items():
            self._new += ((symbol, (*arguments, c)) for arguments, c in table.items())
        self.propagate()

    def _draw(self, query: Query, seed: Row, width: int | None) -> None:
        for i, j in query.joins[0].repeats:
            if seed[i] != seed[j]:
                return
        rows = self._joined([seed], query.joins[1:], width)
        left, right = self._values(query.sides[0], rows), self._values(query.sides[1], rows)
        for row in list(compress(rows, map(ne, left, right))):
            self._equate(query, tuple(map(self.find, row)))

    def _joined(self, rows: list[Row], joins: Iterable[Join], width: int | None) -> list[Row]:
        for symbol, places, key, repeats in joins:
            index, tried = self._indices[symbol][places][1], len(rows)
            if tried > 1_000:  # Pay first for what may be very many.
                self.budget.spend(sum(len(index.get(key(row), ())) for row in rows))
            rows = [row + more for row in rows for more in islice(index.get(key(row), ()), width)]
            self.budget.spend(10 + tried + len(rows))
            for i, j in repeats:
                rows = [row for row in rows if row[i] == row[j]]
        return rows

    def _values(self, side: Side, rows: list[Row]) -> Iterator[int | None]:
        if side.symbol is None:
            return (name for (name,) in map(side.arguments, rows))
        return map(self._tables[side.symbol].get, map(side.arguments, rows))

    def _equate(self, query: Query, row: Row) -> None:
        """An instance. Where only one side has a name, the other takes it."""
        left, right = (next(self._values(side, [row])) for side in query.sides)
        if left == right:
            return
        self._record(Instantiation(query.equation, query.values(row)))
        if left is not None and right is not None:
            self._merge(left, right)
        for side, own, other in zip(query.sides, (left, right), (right, left), strict=True):
            if own is None and side.symbol is not None and other is not None:
                self._enter(side.symbol, side.arguments(row), other)

    def _instance(self, n: int, values: Row) -> None:
        equation = self.theory.equations[n]
        self.budget.spend(len(equation.left + equation.right) * 3)
        left, right = self.add(equation.left, values), self.add(equation.right, values)
        if left != right:
            self._record(Instantiation(n, values))
            self._merge(left, right)

    def _defined(self, symbol: Symbol, arguments: Row) -> int:
        if arguments not in self._tables[symbol]:
            if self.room <= 0:
                raise LimitExceeded("too many terms stay distinct at once")
            self._record(Define(symbol, arguments))
            self._enter(symbol, arguments, self._name(1 + sum(self._sizes[x] for x in arguments)))
        return self._tables[symbol][arguments]

    def _name(self, size: int) -> int:
        name = len(self._equal_to)
        self._equal_to.append(name)
        self._sizes.append(size)
        self._uses.append([])
        self._new.append((ELEMENT, (name,)))
        self.room -= 1
        return name

    def _enter(self, symbol: Symbol, arguments: Row, result: int) -> None:
        self._tables[symbol][arguments] = result
        self._new.append(fact := (symbol, (*arguments, result)))
        for name in {*arguments, result}:
            self._uses[name].append(fact)

    def _merge(self, a: int, b: int) -> None:
        """Identify two names, and so all that is built from them. The earlier of two stays."""
        a, b = sorted((a, b))
        self._equal_to[b], gone = a, [b]
        while gone:
            self.room += 1
            self._leave(ELEMENT, (name := gone.pop(),))
            for symbol, row in self._uses[name]:
                if self._is_current(symbol, row):
                    table, arguments = self._tables[symbol], tuple(map(self.find, row[:-1]))
                    self._steps.append(Congruence(symbol, row[:-1]))
                    self.budget.left -= STEP  # A merge must not stop halfway.
                    self._leave(symbol, row)
                    del table[row[:-1]]
                    if arguments not in table:
                        self._enter(symbol, arguments, self.find(row[-1]))
                        continue
                    a, b = sorted((self.find(row[-1]), self.find(table[arguments])))
                    if a != b:
                        self._equal_to[b] = a
                        gone.append(b)
            self._uses[name] = []

    def _leave(self, symbol: Symbol, row: Row) -> None:
        for key, index in self._indices[symbol].values():
            index.get(key(row), {}).pop(row, None)

    def _is_current(self, symbol: Symbol, row: Row) -> bool:
        if symbol == ELEMENT:
            return self._equal_to[row[0]] == row[0]
        return self._tables[symbol].get(row[:-1]) == row[-1]

    def _by_size(self) -> dict[int, list[int]]:
        found = defaultdict(list)
        self.budget.spend(len(self._sizes))
        for name, size in enumerate(self._sizes):
            if self._equal_to[name] == name:
                found[size].append(name)
        return dict(found)

    def _splits(self, total: int, parts: int, sizes: dict[int, list[int]]) -> Iterator[Row]:
        """The ways to write a total as a sum of so many of the sizes."""
        self.budget.spend(5)
        if parts <= 1:
            yield from [(total,) * parts] if (total in sizes if parts else not total) else ()
            return
        for first in (size for size in sizes if size < total):
            yield from ((first, *rest) for rest in self._splits(total - first, parts - 1, sizes))

    def _record(self, step: Step) -> None:
        self.budget.spend(STEP)
        self._steps.append(step)


@lru_cache(maxsize=64)
def consequences(theory: Theory) -> dict[Symbol, list[Query]]:
    """For a new fact: the instances that hold it, where the arguments of both sides have names."""
    queries: dict[Symbol, list[Query]] = {}
    for n, equation in enumerate(theory.equations):
        subgoals, results = _flattened(equation, equation.left, equation.right)
        inner = [a for a in subgoals if any(a.slots[-1] in b.slots[:-1] for b in subgoals)]
        needed = _with_elements(inner, range(equation.variables))
        roots = {subgoal.slots[-1]: subgoal for subgoal in subgoals}
        for seed in dict.fromkeys([*needed, *subgoals]):
            others = [a for a in needed if a != seed and not _is_implied(a, seed)]
            joins, place = _planned([seed], others)
            sides = tuple(
                Side(root.symbol, pick([place[slot] for slot in root.slots[:-1]]))
                if (root := roots.get(result))
                else Side(None, pick([place[result]]))
                for result in results
            )
            values = pick([place[x] for x in range(equation.variables)])
            queries.setdefault(seed.symbol, []).append(Query(n, joins, values, sides))
    return queries


@lru_cache(maxsize=64)
def rewritings(theory: Theory) -> list[Query]:
    """The instances in which one whole side has a name, if that side holds every variable."""
    queries = []
    for n, equation in enumerate(theory.equations):
        for side in (equation.left, equation.right):
            if len(variables_of(side)) == equation.variables:
                subgoals = _with_elements(_flattened(equation, side)[0], range(equation.variables))
                joins, place = _planned([], subgoals)
                values = pick([place[x] for x in range(equation.variables)])
                queries.append(Query(n, joins, values))
    return queries


def _flattened(equation: Equation, *terms: Term) -> tuple[list[Subgoal], list[int]]:
    """A subgoal for each distinct subterm, and the slot of each term."""
    slots: dict[tuple[Symbol, Row], int] = {}

    def slot(symbol: Symbol, arguments: Row) -> int:
        return slots.setdefault((symbol, arguments), equation.variables + len(slots))

    results = [fold(term, int, slot) for term in terms]
    return [Subgoal(symbol, (*xs, result)) for (symbol, xs), result in slots.items()], results


def _with_elements(subgoals: list[Subgoal], variables: Iterable[int]) -> list[Subgoal]:
    """A variable that is in no subgoal ranges over all names."""
    met = {slot for subgoal in subgoals for slot in subgoal.slots}
    return [*subgoals, *(Subgoal(ELEMENT, (x,)) for x in variables if x not in met)]


def _is_implied(subgoal: Subgoal, by: Subgoal) -> bool:
    return subgoal.symbol == ELEMENT and subgoal.slots[0] in by.slots


def _planned(
    first: list[Subgoal], others: list[Subgoal]
) -> tuple[tuple[Join, ...], dict[int, int]]:
    """The joins, most constrained first; and the place of each slot in a match."""
    joins, place, length = [], dict[int, int](), 0

    def freedom(subgoal: Subgoal) -> tuple[int, int]:
        free = {slot for slot in subgoal.slots[:-1] if slot not in place}
        return len(free) - (bool(free) and subgoal.slots[-1] in place), len(free)

    while first or others:
        subgoal = first.pop() if first else others.pop(others.index(min(others, key=freedom)))
        known = tuple(n for n, slot in enumerate(subgoal.slots) if slot in place)
        key, repeats = pick([place[subgoal.slots[n]] for n in known]), []
        for n, slot in enumerate(subgoal.slots):
            if n not in known and place.setdefault(slot, length + n) != length + n:
                repeats.append((place[slot], length + n))
        joins.append(Join(subgoal.symbol, known, key, tuple(repeats)))
        length += len(subgoal.slots)
    return tuple(joins), place
