"""Finite limits of sets. Each is a subset of a product.

    universal(source, cone) >> legs[j] = cone[j]

>>> four, two = FiniteSet(range(4)), FiniteSet(range(2))
>>> parity = Function.of(four, two, lambda n: n % 2)
>>> len(pullback(parity, parity).apex)
8
"""

import itertools
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from cat.errors import IllFormed
from cat.finset import FiniteSet, Function
from cat.functor import Functor


@dataclass(frozen=True)
class Limit:
    """A universal cone. An element of the apex is a tuple, with one entry for each leg."""

    apex: FiniteSet
    legs: Mapping[Any, Function]

    def universal(self, source: FiniteSet, cone: Mapping[Any, Function]) -> Function:
        """The one function into the apex through which a cone factors."""
        for j, leg in self.legs.items():
            if j not in cone or (cone[j].dom, cone[j].cod) != (source, leg.cod):
                raise IllFormed(f"not a cone: it has no leg into the set at {j!r}")
        table = {x: tuple(cone[j](x) for j in self.legs) for x in source}
        for x, entries in table.items():
            if entries not in self.apex:
                raise IllFormed(f"not a cone: its legs disagree at {x!r}")
        return Function(source, self.apex, table)

    def subset(self, keep: Callable[[Mapping[Any, Any]], bool]) -> "Limit":
        """Keep the elements whose entries, by index, pass a test."""
        apex = FiniteSet(x for x in self.apex if keep(dict(zip(self.legs, x, strict=True))))
        inclusion = Function.of(apex, self.apex, lambda x: x)
        return Limit(apex, {j: inclusion >> leg for j, leg in self.legs.items()})


def product(sets: Mapping[Any, FiniteSet]) -> Limit:
    """The product of a family. That of the empty family is the terminal set."""
    apex = FiniteSet(itertools.product(*sets.values()))
    legs = {j: Function(apex, sets[j], {x: x[n] for x in apex}) for n, j in enumerate(sets)}
    return Limit(apex, legs)


def equalizer(f: Function, g: Function) -> Limit:
    """The subset of the domain where f(x) = g(x). Its leg has the index 0."""
    if (f.dom, f.cod) != (g.dom, g.cod):
        raise IllFormed("an equalizer needs two parallel functions")
    return product({0: f.dom}).subset(lambda x: f(x[0]) == g(x[0]))


def pullback(f: Function, g: Function) -> Limit:
    """The pullback of a cospan. Leg 0 enters f's domain, and leg 1 enters g's."""
    if f.cod != g.cod:
        raise IllFormed("a pullback needs two functions into one set")
    return product({0: f.dom, 1: g.dom}).subset(lambda x: f(x[0]) == g(x[1]))


def limit(diagram: Functor[Any, Any, FiniteSet, Function]) -> Limit:
    """The limit of any finite diagram, with a leg for each object of its shape."""
    J, diagram = diagram.dom, diagram.validated()
    arrows = [(J.dom(u), diagram.on_arrows(u), J.cod(u)) for u in J.arrows()]
    return product({j: diagram.on_objects(j) for j in J.objects()}).subset(
        lambda x: all(f(x[i]) == x[j] for i, f, j in arrows)
    )
