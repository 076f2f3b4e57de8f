"""Tuning: an order in which to eliminate variables, so that the tables stay narrow.

Eliminating a variable joins all its neighbours. Their number is the width of its table.

>>> star = [{0, 1}, {0, 2}, {0, 3}]
>>> plan(star, kept={3}, sweep=[0, 1, 2], work=Work())
[(1, {0}), (2, {0}), (0, {3})]
"""

from collections.abc import Callable, Iterable, Iterator, Set
from heapq import heapify, heappop, heappush

from lang.operational.work import Work

Graph = dict[int, set[int]]
Plan = list[tuple[int, set[int]]]
"""Each variable in turn, with the neighbours that it has by then."""

ROWS_PER_VARIABLE = 150
"""A plan with no more rows than this costs less than a search for a better one."""
WIDE = 32
"""Among variables with more neighbours than this, only their number is compared."""
STEPS_PER_VARIABLE = 10


def plan(
    scopes: Iterable[Set[int]], kept: Set[int], sweep: list[int], work: Work, worth: int = 0
) -> Plan:
    """The best of three orders of the variables in `sweep`, which lists all that are not kept.

    Each variable earns `worth` steps in each order.
    """
    graph: Graph = {}
    for scope in scopes:
        for v in scope:
            graph.setdefault(v, set()).update(scope - {v})
    orders: list[Callable[[Graph], Iterable[int]]] = [
        lambda g: _greedy(g, kept, _degree, work),
        lambda g: sweep,
        lambda g: _greedy(g, kept, _fill, work),
    ]
    best: Plan | None = None
    for order in orders:
        best = _follow({v: set(near) for v, near in graph.items()}, order, best, work, worth)
        if rows(best) <= ROWS_PER_VARIABLE * len(sweep):
            break
    return best or []


def rows(steps: Plan) -> int:
    """How many rows the plan's tables have in all, if none has weight 0."""
    return sum(2 << len(near) for _, near in steps)


def _follow(
    graph: Graph,
    order: Callable[[Graph], Iterable[int]],
    rival: Plan | None,
    work: Work,
    worth: int,
) -> Plan:
    """The plan of an order; or the rival, as soon as that is seen to be better."""
    steps: Plan = []
    room = rows(rival or [])
    for v in order(graph):
        near = graph.pop(v)
        room -= 2 << len(near)
        if rival is not None and room <= 0:
            return rival
        work.earn(worth)
        work.spend(STEPS_PER_VARIABLE + len(near) + len(near) ** 2 // 16)
        for u in near:
            graph[u] |= near
            graph[u] -= {u, v}
        steps.append((v, near))
    return steps


def _greedy(
    graph: Graph, kept: Set[int], cost: Callable[[Graph, int, Work], int], work: Work
) -> Iterator[int]:
    """Always the cheapest variable. The caller eliminates each before it asks for the next."""
    costs = {v: cost(graph, v, work) for v in graph if v not in kept}
    heap = [(c, v) for v, c in costs.items()]
    heapify(heap)
    while heap:
        c, v = heappop(heap)
        if costs.get(v) != c:
            continue
        del costs[v]
        changed = set(near := graph[v])
        if cost is _fill and len(near) <= WIDE:
            changed.update(*(graph[a] & graph[b] for a in near for b in near - graph[a] if a < b))
        yield v
        for u in changed:
            if u in costs and (c := cost(graph, u, work)) != costs[u]:
                costs[u] = c
                heappush(heap, (c, u))


def _degree(graph: Graph, v: int, work: Work) -> int:
    return len(graph[v])


def _fill(graph: Graph, v: int, work: Work) -> int:
    """The edges that eliminating a variable would add, and then its degree."""
    near = graph[v]
    if len(near) > WIDE:
        return WIDE**3 + len(near)
    work.spend(2 + len(near) ** 2 // 16)
    missing = sum([len(near - graph[u]) for u in near]) - len(near)
    return missing // 2 * WIDE + len(near)
