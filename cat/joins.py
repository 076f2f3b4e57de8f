"""The fast path behind limits, ends and the search for maps: equations solved by joins.

Choosing one variable forces all that its equations lead to. A *step* makes such a choice. Its
rows are the consistent ways to do so, indexed by the values that earlier steps have fixed. So a
step is a hash join, and no product is ever built.

>>> parity = [0, 1, 0]
>>> steps = plan([range(3), range(3), range(2)], [(0, parity, 2), (1, parity, 2)])
>>> list(solutions(steps)), number_of_solutions(steps)
([(0, 0, 0), (0, 2, 0), (1, 1, 1), (2, 0, 0), (2, 2, 0)], 5)
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, compress, count, pairwise
from operator import eq, itemgetter

from more_itertools import split_before

from cat.budget import Budget
from cat.errors import LimitExceeded

Row = tuple[int, ...]
Domain = range | frozenset[int]
"""A range must hold whatever the tables that lead to its variable can give."""
Lookup = Sequence[int] | Mapping[int, int]
Link = tuple[int, Lookup, int]
Tally = tuple[tuple[int, ...], dict[Row, int]]
"""Some variables, and in how many ways each row of values for them goes on."""
Quota = tuple[range, int]
"""Some values, and how many times in all one of them may be taken again."""

_MOST_PRUNED = 500_000
"""Pruning gives each step rows of its own. Past so many, the remaining steps share theirs."""
_MOST_TALLIED = 2_000_000
"""The rows that a count may write, beyond a few for each row of its steps."""


@dataclass(frozen=True)
class HashJoin:
    key: tuple[int, ...]
    """The variables that this step meets, and earlier ones have fixed."""
    new: tuple[int, ...]
    rows: Mapping[Row, Sequence[Row]]


_Stage = tuple[HashJoin, Callable[[Sequence[int]], Row], slice]


@dataclass(frozen=True)
class _Choice:
    """A variable, then all that it forces; and their equations, by position in that list."""

    variables: list[int]
    links: list[Link]


def plan(
    domains: Sequence[Domain], links: Iterable[Link], scarce: frozenset[int] = frozenset()
) -> list[HashJoin]:
    """Steps that between them fix each variable once. No row holds a `scarce` value twice.

    Either all the values of a variable are scarce, or none is.

    They are built last to first, and each strikes out the values that it could not go on from.
    So where the equations form a tree, the search meets no dead end.
    """
    domains, steps, built = list(domains), [], 0
    indexes: dict[object, dict[Row, list[Row]]] = {}
    pruned: dict[object, Domain] = {}
    allowance = _MOST_PRUNED + 4 * sum(map(len, {id(D): D for D in domains}.values()))
    for choice, old in reversed(list(_order(_choices(len(domains), links)))):
        allowed = tuple(None if n in old else domains[v] for n, v in enumerate(choice.variables))
        form = allowed, tuple((i, id(table), j) for i, table, j in choice.links)
        if form not in indexes:
            indexes[form] = _index(choice, allowed, scarce)
            built += len(allowed[0] or ())
        key = tuple(choice.variables[n] for n in old)
        for n, v in enumerate(key if built < allowance else ()):
            if (task := (form, n, domains[v])) not in pruned:
                kept = frozenset(row[n] for row in indexes[form] if row[n] in domains[v])
                pruned[task] = domains[v] if len(kept) == len(domains[v]) else kept
            domains[v] = pruned[task]
        new = tuple(v for v, D in zip(choice.variables, allowed, strict=True) if D is not None)
        steps.append(HashJoin(key, new, indexes[form]))
    return steps[::-1]


def _choices(size: int, links: Iterable[Link]) -> list[_Choice]:
    """As few choices as force every variable, those that force most first."""
    leaving: list[list[tuple[Lookup, int]]] = [[] for _ in range(size)]
    for i, table, j in links:
        leaving[i].append((table, j))

    def sources(candidates: Iterable[int]) -> Iterator[int]:
        forced: set[int] = set()
        for v in candidates:
            if v not in forced:
                yield v
                pending = [v]
                while pending:
                    forced.add(u := pending.pop())
                    pending += [j for _, j in leaving[u] if j not in forced]

    def choice(v: int) -> _Choice:
        found, place = _Choice([v], []), {v: 0}
        for n, u in enumerate(found.variables):
            for table, j in leaving[u]:
                if j not in place:
                    place[j] = len(place)
                    found.variables.append(j)
                found.links.append((n, table, place[j]))
        return found

    roots = sorted(sources(reversed(list(sources(range(size))))))
    return sorted(map(choice, roots), key=lambda found: -len(found.variables))


def _order(choices: list[_Choice]) -> Iterator[tuple[_Choice, list[int]]]:
    """Always the choice that meets most fixed variables, with their positions in it."""
    meeting = defaultdict(list)
    for n, choice in enumerate(choices):
        for v in choice.variables:
            meeting[v].append(n)
    fixed: set[int] = set()
    met, clock = [0] * len(choices), count()
    queue = [(0, next(clock), n) for n in range(len(choices))]
    while queue:
        choice = choices[heapq.heappop(queue)[2]]
        if choice.variables[0] in fixed:
            continue
        yield choice, [n for n, v in enumerate(choice.variables) if v in fixed]
        for v in choice.variables:
            for n in () if v in fixed else meeting[v]:
                met[n] += 1
                heapq.heappush(queue, (-met[n], next(clock), n))
            fixed.add(v)


def _index(
    choice: _Choice, allowed: Sequence[Domain | None], scarce: frozenset[int]
) -> dict[Row, list[Row]]:
    """The rows of a choice, by their values at the fixed variables, which have no domain here."""
    columns = [sorted(allowed[0] or ())]

    def keep(mask: Iterable[bool]) -> None:
        if not all(marks := list(mask)):
            columns[:] = [list(compress(column, marks)) for column in columns]

    for i, table, j in choice.links:
        values = list(map(table.__getitem__, columns[i]))
        if j < len(columns):
            keep(map(eq, values, columns[j]))
            continue
        columns.append(values)
        if isinstance(D := allowed[j], frozenset):
            keep(map(D.__contains__, values))
    if distinct := [column for column in columns if column and column[0] in scarce]:
        keep(len(set(row)) == len(row) for row in zip(*distinct, strict=True))
    old = [column for column, D in zip(columns, allowed, strict=True) if D is None]
    new = [column for column, D in zip(columns, allowed, strict=True) if D is not None]
    rows = zip(*new, strict=True)
    if not old:
        return {(): list(rows)}
    index = defaultdict(list)
    for key, row in zip(zip(*old, strict=True), rows, strict=True):
        index[key].append(row)
    return index


def pick(places: Sequence[int]) -> Callable[[Sequence[int]], Row]:
    """The function that gives the entries at some places, as a tuple."""
    if len(places) == 1:
        place = places[0]
        return lambda row: (row[place],)
    return itemgetter(*places) if places else lambda row: ()


def solutions(
    steps: Sequence[HashJoin], scarce: frozenset[int] = frozenset(), quotas: Sequence[Quota] = ()
) -> Iterator[Row]:
    """A value for each variable. No `scarce` one is taken twice, and the quotas are kept."""
    place = {v: n for n, v in enumerate(v for step in steps for v in step.new)}
    spans = pairwise(accumulate((len(step.new) for step in steps), initial=0))
    stages = [
        (step, pick([place[v] for v in step.key]), slice(*span))
        for step, span in zip(steps, spans, strict=True)
    ]
    values = [0] * len(place)
    if not stages:
        return iter([()])
    # A part with no solution would otherwise be searched once for each solution of the others.
    parts = list(split_before(stages, lambda stage: not stage[0].key))
    if len(parts) > 1 and not all(any(_search(part, values, scarce)) for part in parts):
        return iter(())
    found = _search(stages, values, scarce, quotas)
    return map(pick([place[v] for v in range(len(place))]), found)


def _search(
    stages: Sequence[_Stage],
    values: list[int],
    scarce: frozenset[int],
    quotas: Sequence[Quota] = (),
) -> Iterator[list[int]]:
    """Depth first. It yields `values` whenever the stages' part of it is a solution."""
    used: set[int] = set()
    free, last = used.isdisjoint, len(stages) - 1
    stack = [_within(quotas, [], iter(stages[0][0].rows.get((), ())))]
    while stack:
        depth = len(stack) - 1
        span = stages[depth][2]
        if depth == last:
            for values[span] in stack[-1]:
                yield values
        else:
            step, key, _ = stages[depth + 1]
            for values[span] in stack[-1]:
                if rows := step.rows.get(key(values)):
                    if scarce:
                        used.update(scarce.intersection(values[span]))
                    open_ = filter(free, rows) if scarce else iter(rows)
                    stack.append(_within(quotas, values[: span.stop], open_) if quotas else open_)
                    break
            if len(stack) > depth + 1:
                continue
        stack.pop()
        if scarce and stack:
            used.difference_update(values[stages[depth - 1][2]])


def _within(quotas: Sequence[Quota], taken: list[int], rows: Iterator[Row]) -> Iterator[Row]:
    """The rows that may follow the values taken so far."""

    def keeps(quota: Quota) -> Callable[[Row], bool]:
        span, most = quota
        before = [y for y in taken if y in span]
        seen = set(before)
        left = most - len(before) + len(seen)
        return lambda row: len(ys := [y for y in row if y in span]) - len({*ys} - seen) <= left

    for quota in quotas:
        rows = filter(keeps(quota), rows)
    return rows


def number_of_solutions(steps: Sequence[HashJoin]) -> int | None:
    """By summing the variables out, last to first. None if that needs too large a table."""
    owner = {v: n for n, step in enumerate(steps) for v in step.new}
    waiting: Mapping[int, list[Tally]] = defaultdict(list)
    shared = {id(step.rows): step.rows for step in steps}.values()
    budget = Budget(_MOST_TALLIED + 4 * sum(len(rs) for rows in shared for rs in rows.values()))
    total = 1
    for n, step in reversed(list(enumerate(steps))):
        scope, ways = step.key, {key: len(rows) for key, rows in step.rows.items()}
        if waiting[n]:
            scope = step.key + step.new
            ways = {key + row: 1 for key, rows in step.rows.items() for row in rows}
            for tally in sorted(waiting[n], key=lambda tally: len(tally[0])):
                try:
                    scope, ways = _join((scope, ways), tally, budget)
                except LimitExceeded:
                    return None
            waiting[n].clear()
            scope, ways = _sum_out(step.new, (scope, ways))
        if scope:
            waiting[max(map(owner.__getitem__, scope))].append((scope, ways))
        else:
            total *= ways.get((), 0)
    return total


def _join(left: Tally, right: Tally, budget: Budget) -> Tally:
    (ours, ways), (theirs, other) = left, right
    both, extra = [v for v in theirs if v in ours], [v for v in theirs if v not in ours]
    our_key, their_key, rest = (
        pick([scope.index(v) for v in some])
        for scope, some in ((ours, both), (theirs, both), (theirs, extra))
    )
    index = defaultdict(list)
    for row, n in other.items():
        index[their_key(row)].append((rest(row), n))
    budget.spend(sum(len(index.get(our_key(row), ())) for row in ways))
    rows = {row + more: m * n for row, m in ways.items() for more, n in index.get(our_key(row), ())}
    return (*ours, *extra), rows


def _sum_out(variables: Sequence[int], tally: Tally) -> Tally:
    scope, ways = tally
    kept = [n for n, v in enumerate(scope) if v not in variables]
    project, sums = pick(kept), defaultdict[Row, int](int)
    for row, n in ways.items():
        sums[project(row)] += n
    return project(scope), sums
