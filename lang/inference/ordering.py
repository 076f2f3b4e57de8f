"""Tuning: an order in which to eliminate variables, so that the tables stay narrow.

Eliminating a variable joins all its neighbours. Their number is the width of its table.

>>> star = [{0, 1}, {0, 2}, {0, 3}]
>>> plan(star, kept={3}, sweep=[0, 1, 2], work=Work())
[(1, {0}), (2, {0}), (0, {3})]
"""

from collections.abc import Callable, Iterable, Iterator, Set
from heapq import heapify, heappop, heappush

from lang.work import Work
from presheaf.budget import state_limit, too_many_states

Graph = dict[int, set[int]]
Order = Callable[[Graph], Iterable[int]]
Plan = list[tuple[int, set[int]]]
"""Each variable in turn, with the neighbours that it has by then."""

ROWS_PER_VARIABLE = 150
"""A plan with no more rows than this costs less than a search for a better one."""
SPARSE = 16
"""Rows of weight 0 are left out, so an order may have this many more variables than would fit."""
WIDE = 32
"""Among variables with more neighbours than this, only their number is compared."""
STEPS_PER_VARIABLE = 10


def plan(
    scopes: Iterable[Set[int]], kept: Set[int], sweep: list[int], work: Work, worth: int = 0
) -> Plan:
    """The best of three orders of the variables in `sweep`, which lists all that are not kept.

    Each variable earns `worth` steps in each order. If all are too wide, there are too many states.
    """
    graph: Graph = {}
    for scope in scopes:
        for v in scope:
            graph.setdefault(v, set()).update(scope - {v})
    widest = state_limit().bit_length() + SPARSE

    def better(order: Order, rival: Plan | None) -> Plan | None:
        """The plan of an order; or the rival, as soon as that is seen to be no worse."""
        steps, room = [], rows(rival or [])
        if rival is not None and room <= ROWS_PER_VARIABLE * len(sweep):
            return rival
        for v, near in _followed(graph, order, work, worth):
            room -= 2 << len(near)
            if (rival and room <= 0) or (len(near) > widest and len(near - kept) > widest):
                return rival
            steps.append((v, near))
        return steps

    by_degree = better(lambda g: _greedy(g, kept, _degree, work), None)
    best = better(lambda g: sweep, by_degree)
    if by_degree is not None:  # Least fill is slow, and seldom far narrower than least degree.
        best = better(lambda g: _greedy(g, kept, _fill, work), best)
    if best is None:
        raise too_many_states()
    return best


def rows(steps: Plan) -> int:
    """How many rows the plan's tables have in all, if none has weight 0."""
    return sum(2 << len(near) for _, near in steps)


def _followed(start: Graph, order: Order, work: Work, worth: int) -> Iterator[tuple[int, set[int]]]:
    """The steps of an order."""
    graph, clique = {v: set(near) for v, near in start.items()}, set[int]()
    for v in order(graph):
        yield v, (near := graph.pop(v))
        joined, clique = near <= clique, near
        work.earn(worth)
        work.spend(STEPS_PER_VARIABLE + len(near) + (0 if joined else len(near) ** 2 // 16))
        for u in near:
            graph[u].discard(v)
            if not joined:
                graph[u] |= near
                graph[u].discard(u)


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
