"""The elements of a limit of sets, in the order in which the product lists them."""

import gc
from array import array
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from math import prod

from cat.finset import FiniteSet, Function
from cat.finset.lazy import LazySet, most_listed
from cat.limits.diagram import Diagram
from cat.limits.joins.plan import Link, plan
from cat.limits.joins.search import number_of_solutions, solutions


@contextmanager
def _uncollected() -> Iterator[None]:
    """A join makes no cycles, and the collector would run through its index again and again."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@_uncollected()
def columns(diagram: Diagram[FiniteSet, Function]) -> list[list[Hashable]]:
    """For each object, its entry in each family that satisfies the equations."""
    sets = [list(S) for S in diagram.objects.values()]
    variable = {j: n for n, j in enumerate(diagram.objects)}
    domains, links = [range(len(S)) for S in sets], list[Link]()
    for i, f, j, g in diagram.equations:
        m, n = variable[i], variable[j]
        direct = g.dom == g.cod and all(x == y for x, y in g.table.items())
        number = {y: k for k, y in enumerate(sets[n] if direct else f.cod)}
        meet = n if direct else len(domains)  # Or the two sides meet in a variable of their own.
        links.append((m, array("q", (number[f.table[x]] for x in sets[m])), meet))
        if not direct:
            links.append((n, array("q", (number[g.table[x]] for x in sets[n])), meet))
            domains.append(range(len(number)))
    steps = plan(domains, links)
    if prod(max(map(len, s.rows.values()), default=0) for s in steps) > most_listed(len(sets)):
        families = LazySet(
            "the limit",
            lambda: solutions(steps),
            lambda _: False,
            lambda: number_of_solutions(steps),
            width=len(sets),
        )
        len(families)  # Refuses too large a one.
    rows = sorted(solutions(steps))
    return [[S[row[n]] for row in rows] for n, S in enumerate(sets)]
