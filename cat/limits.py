"""Finite diagrams, and their limits and colimits in sets.

    universal(source, cone) >> legs[j] = cone[j]        legs[j] >> universal(…) = cocone[j]

A limit is a subset of a product, found by joins.

>>> four, two = FiniteSet(range(4)), FiniteSet(range(2))
>>> parity = Function.of(four, two, lambda n: n % 2)
>>> len(pullback(parity, parity).apex)
8

A colimit is a coproduct, quotiented by union-find.

>>> one, two = FiniteSet("x"), FiniteSet("xy")
>>> glued = pushout(Function(one, two, {"x": "x"}), Function(one, two, {"x": "y"}))
>>> len(glued.apex), glued.legs[0]("x") == glued.legs[1]("y")
(3, True)
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import prod
from typing import Any, Generic, TypeVar

from disjoint_set import DisjointSet

from cat.category import A, Category, O, Opposite
from cat.errors import IllFormed
from cat.finset import FiniteSet, FinSet, Function, LazySet, most_listed
from cat.functor import Functor
from cat.joins import Link, number_of_solutions, plan, solutions

J = TypeVar("J", bound=Hashable)
U = TypeVar("U")


@dataclass(frozen=True)
class Diagram(Generic[O, A]):
    """A finite diagram, by what its cones must satisfy.

    A cone has a leg into each object. The equation (i, f, j, g) asks that leg i, then f, be leg j,
    then g. A diagram for a colimit is one in the opposite category, so that there f, then leg i, is
    g, then leg j.
    """

    objects: Mapping[Hashable, O]
    equations: Sequence[tuple[Hashable, A, Hashable, A]] = ()

    @staticmethod
    def of(functor: Functor[J, U, O, A]) -> Diagram[O, A]:
        """The diagram of a functor on a finite category. If it is no functor, raise."""
        shape, F = functor.dom, functor.validated()
        equations = [
            (shape.dom(u), F.on_arrows(u), shape.cod(u), F.on_arrows(shape.identity(shape.cod(u))))
            for u in shape.generating_arrows()
        ]
        return Diagram({j: F.on_objects(j) for j in shape.objects()}, equations)

    @staticmethod
    def parallel(
        C: Category[O, A], f: A, g: A, needs: str = "not a parallel pair"
    ) -> Diagram[O, A]:
        """Two arrows with the same ends. The one leg has the index 0."""
        if not _arrows(C, f, g) or (C.dom(f), C.cod(f)) != (C.dom(g), C.cod(g)):
            raise IllFormed(needs)
        return Diagram({0: C.dom(f)}, [(0, f, 0, g)])

    @staticmethod
    def cospan(C: Category[O, A], f: A, g: A, needs: str = "not a cospan") -> Diagram[O, A]:
        """Two arrows into one object. Leg 0 enters f's domain, and leg 1 enters g's."""
        if not _arrows(C, f, g) or C.cod(f) != C.cod(g):
            raise IllFormed(needs)
        return Diagram({0: C.dom(f), 1: C.dom(g)}, [(0, f, 1, g)])


def _arrows(C: Category[O, A], *fs: A) -> bool:
    return all(C.has_arrow(f) is not False for f in fs)


def of_sets(diagram: Functor[J, U, FiniteSet, Function]) -> Functor[J, U, FiniteSet, Function]:
    """The diagram, if its target is a category of sets. Otherwise, raise."""
    for j in diagram.dom.objects():
        try:
            S = diagram.on_objects(j)
        except LookupError:
            S = None
        if not FinSet.has_object(S):
            raise IllFormed(f"not a diagram of sets: {j!r} is not sent to a FiniteSet")
    return diagram


@dataclass(frozen=True)
class Limit:
    """A universal cone. An element of the apex is a tuple, with one entry for each leg."""

    apex: FiniteSet
    legs: Mapping[Any, Function]

    @staticmethod
    def of(diagram: Diagram[FiniteSet, Function]) -> Limit:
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

    def subset(self, keep: Callable[[Mapping[Hashable, Any]], bool]) -> Limit:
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


@dataclass(frozen=True)
class Colimit:
    """A universal cocone. An element of the apex is the first pair (j, x) of its class."""

    apex: FiniteSet
    legs: Mapping[Any, Function]

    @staticmethod
    def of(diagram: Diagram[FiniteSet, Function]) -> Colimit:
        """The disjoint union, quotiented by the equations of a diagram in the opposite category."""
        return coproduct(diagram.objects).quotient(
            ((i, f(x)), (j, g(x))) for i, f, j, g in diagram.equations for x in f.dom
        )

    def universal(self, target: FiniteSet, cocone: Mapping[J, Function]) -> Function:
        """The one function out of the apex through which a cocone factors."""
        table: dict[Hashable, Hashable] = {}
        for j, leg in self.legs.items():
            if j not in cocone or (cocone[j].dom, cocone[j].cod) != (leg.dom, target):
                raise IllFormed(f"not a cocone: it has no leg from the set at {j!r} to the target")
            for x in leg.dom:
                if table.setdefault(leg(x), cocone[j](x)) != cocone[j](x):
                    raise IllFormed(f"not a cocone: it tells {(j, x)!r} from {leg(x)!r}")
        return Function(self.apex, target, table)

    def quotient(self, pairs: Iterable[tuple[Hashable, Hashable]]) -> Colimit:
        """Identify the given pairs of elements of the apex."""
        index = {x: n for n, x in enumerate(self.apex)}
        classes = DisjointSet[int]()
        for x, y in pairs:
            classes.union(index[x], index[y])
        first: dict[int, Hashable] = {}
        table = {x: first.setdefault(classes.find(n), x) for x, n in index.items()}
        projection = Function.unchecked(self.apex, FiniteSet(first.values()), table.items())
        return Colimit(projection.cod, {j: leg >> projection for j, leg in self.legs.items()})


def coproduct(sets: Mapping[J, FiniteSet]) -> Colimit:
    """The disjoint union of a family. That of the empty family is the initial set."""
    apex = FiniteSet((j, x) for j, S in sets.items() for x in S)
    return Colimit(apex, {j: Function(S, apex, {x: (j, x) for x in S}) for j, S in sets.items()})


def coequalizer(f: Function, g: Function) -> Colimit:
    """The quotient of the codomain by f(x) ~ g(x). Its leg has the index 0."""
    needs = "a coequalizer needs two parallel functions"
    return Colimit.of(Diagram.parallel(Opposite(FinSet), f, g, needs))


def pushout(f: Function, g: Function) -> Colimit:
    """The pushout of a span. Leg 0 leaves f's codomain, and leg 1 leaves g's."""
    needs = "a pushout needs two functions out of one set"
    return Colimit.of(Diagram.cospan(Opposite(FinSet), f, g, needs))


def colimit(diagram: Functor[J, U, FiniteSet, Function]) -> Colimit:
    """The colimit of any finite diagram, with a leg for each object of its shape."""
    return Colimit.of(Diagram.of(of_sets(diagram).opposite))
