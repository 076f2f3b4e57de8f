"""Finite limits of sets. Each is a subset of a product, found by joins.

universal(source, cone) >> legs[j] = cone[j]

>>> four, two = FiniteSet(range(4)), FiniteSet(range(2))
>>> parity = Function.of(four, two, lambda n: n % 2)
>>> len(pullback(parity, parity).apex)
8
"""

from array import array
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from math import prod
from typing import Any, TypeVar

from cat.diagram import Diagram, of_sets
from cat.errors import IllFormed
from cat.finset import FiniteSet, FinSet, Function, LazySet, most_listed
from cat.functor import Functor
from cat.joins import Link, number_of_solutions, plan, solutions

J = TypeVar("J", bound=Hashable)
U = TypeVar("U")


@dataclass(frozen=True)
class Limit:
    """A universal cone. An element of the apex is a tuple, with one entry for each leg."""

    apex: FiniteSet
    legs: Mapping[Any, Function]

    @staticmethod
    def of(diagram: Diagram[FiniteSet, Function]) -> "Limit":
        """The families, with an entry from each set, that satisfy the diagram's equations."""
        entries = columns(diagram)
        apex = FiniteSet(zip(*entries, strict=True) if entries else [()])
        legs = {
            j: Function.unchecked(apex, S, zip(apex, column, strict=True))
            for (j, S), column in zip(diagram.objects.items(), entries, strict=True)
        }
        return Limit(apex, legs)

    def universal(self, source: FiniteSet, cone: Mapping[J, Function]) -> Function:
        """The one function into the apex through which a cone factors."""
        for j, leg in self.legs.items():
            if j not in cone or (cone[j].dom, cone[j].cod) != (source, leg.cod):
                raise IllFormed(f"not a cone: it has no leg into the set at {j!r}")
        table = {x: tuple(cone[j](x) for j in self.legs) for x in source}
        for x, entries in table.items():
            if entries not in self.apex:
                raise IllFormed(f"not a cone: its legs disagree at {x!r}")
        return Function(source, self.apex, table)

    def subset(self, keep: Callable[[Mapping[Hashable, Any]], bool]) -> "Limit":
        """Keep the elements whose entries, by index, pass a test."""
        apex = FiniteSet(x for x in self.apex if keep(dict(zip(self.legs, x, strict=True))))
        inclusion = Function.of(apex, self.apex, lambda x: x)
        return Limit(apex, {j: inclusion >> leg for j, leg in self.legs.items()})


def product(sets: Mapping[J, FiniteSet]) -> Limit:
    """The product of a family. That of the empty family is the terminal set."""
    return Limit.of(Diagram({j: sets[j] for j in sets}))


def equalizer(f: Function, g: Function) -> Limit:
    """The subset of the domain where f(x) = g(x). Its leg has the index 0."""
    return Limit.of(Diagram.parallel(FinSet, f, g, "an equalizer needs two parallel functions"))


def pullback(f: Function, g: Function) -> Limit:
    """The pullback of a cospan. Leg 0 enters f's domain, and leg 1 enters g's."""
    return Limit.of(Diagram.cospan(FinSet, f, g, "a pullback needs two functions into one set"))


def limit(diagram: Functor[J, U, FiniteSet, Function]) -> Limit:
    """The limit of any finite diagram, with a leg for each object of its shape."""
    return Limit.of(Diagram.of(of_sets(diagram)))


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
