"""Subobjects, and their Heyting algebra: `&`, `|`, `>>` for implication, `~` and `<=`.

A & B <= C    exactly if    A <= B >> C

>>> from presheaf import graph
>>> edge = graph("ab", ["ab"])
>>> a = Subobject(edge, {"V": "a"})
>>> list((~a).at("V")), a | ~a == Subobject.top(edge), len(subobjects(edge))
(['b'], False, 5)
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from itertools import compress
from operator import itemgetter
from typing import TypeVar

from more_itertools import map_reduce

from cat.category import Category
from cat.errors import IllFormed, brief
from cat.finset import FiniteSet, LazySet, listed
from cat.joins import Link, number_of_solutions, plan
from presheaf.board import Element
from presheaf.finite.tables import K, lying_on, schema_of
from presheaf.maps import Map
from presheaf.natural import Numbering
from presheaf.presheaf import Presheaf

T = TypeVar("T")


class Subobject(Presheaf):
    """A subset of each X(c), closed under the action. An object that is left out has none."""

    def __init__(self, whole: Presheaf, parts: Mapping[K, Iterable[Hashable]]) -> None:
        self.whole, self.members = whole, frozenset(given := _read(whole, parts))
        C = self.schema
        for f in C.generating_arrows():
            for c, x in given:
                if c == C.dom(f) and (C.cod(f), y := whole.act(f, x)) not in self.members:
                    raise IllFormed(
                        f"not a subobject: {brief(f)} sends {brief(x)} to {brief(y)}, which is"
                        " left out"
                    )

    @staticmethod
    def unchecked(whole: Presheaf, members: Iterable[Element]) -> Subobject:
        """For constructions that give a closed subset by their nature."""
        part = object.__new__(Subobject)
        part.whole, part.members = whole, frozenset(members)
        return part

    @staticmethod
    def generated(X: Presheaf, parts: Mapping[K, Iterable[Hashable]]) -> Subobject:
        """The least subobject with the given elements."""
        return Subobject.unchecked(X, _reached(_read(X, parts), _images(X)))

    @staticmethod
    def image(α: Map) -> Subobject:
        α.validate(C := schema_of(α.dom, α.cod))
        values = ((c, α(c, x)) for c, x in _elements(lying_on(C, α.dom)))
        return Subobject.unchecked(lying_on(C, α.cod), values)

    @staticmethod
    def top(X: Presheaf) -> Subobject:
        return Subobject.unchecked(X, _elements(X))

    @staticmethod
    def bottom(X: Presheaf) -> Subobject:
        return Subobject(X, {})

    @property
    def schema(self) -> Category:
        return schema_of(self.whole)

    def at(self, c: Hashable) -> FiniteSet:
        return FiniteSet(x for x in listed(self.whole.at(c)) if (c, x) in self.members)

    def act(self, f: Hashable, x: Hashable) -> object:
        return self.whole.act(f, x)

    def contains(self, c: Hashable, x: Hashable) -> bool:
        return (c, x) in self.members

    @property
    def inclusion(self) -> Map:
        return Map(self, self.whole, lambda c, x: x)

    def preimage(self, α: Map) -> Subobject:
        """The pullback along a map into the whole."""
        X = lying_on(self.schema, α.dom)
        if lying_on(self.schema, α.cod) != self.whole:
            raise IllFormed("a subobject is pulled back along a map into what it is part of")
        α.validate(self.schema)
        inside = ((c, x) for c, x in _elements(X) if (c, α(c, x)) in self.members)
        return Subobject.unchecked(X, inside)

    def __and__(self, other: Subobject) -> Subobject:
        return Subobject.unchecked(self.whole, self.members & self._beside(other))

    def __or__(self, other: Subobject) -> Subobject:
        return Subobject.unchecked(self.whole, self.members | self._beside(other))

    def implies(self, other: Subobject) -> Subobject:
        """The elements all of whose images lie in the other if they lie in this."""
        X, against = self.whole, self.members - self._beside(other)
        elements, images = _elements(X), _images(X)
        moves = ((a, b) for a in elements for b in images(a))
        preimages = map_reduce(moves, itemgetter(1), itemgetter(0))
        spoilt = _reached(against, lambda b: preimages.get(b, ()))
        return Subobject.unchecked(X, (a for a in elements if a not in spoilt))

    __rshift__ = implies

    def __invert__(self) -> Subobject:
        return self >> Subobject.bottom(self.whole)

    def __le__(self, other: Subobject) -> bool:
        return self.members <= self._beside(other)

    def __lt__(self, other: Subobject) -> bool:
        return self.members < self._beside(other)

    def _beside(self, other: Subobject) -> frozenset[Element]:
        if not isinstance(other, Subobject) or self.whole != other.whole:
            raise IllFormed("these are not subobjects of one presheaf")
        return other.members

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Subobject) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash(self.members)

    def __repr__(self) -> str:
        return f"<subobject with {', '.join(f'{c} = {self.at(c)}' for c in self.schema.objects())}>"


def subobjects(X: Presheaf) -> LazySet[Subobject]:
    """Sub(X), from the empty one to the whole."""
    return closed_sets(
        Numbering(schema_of(X), X),
        "the set of subobjects",
        lambda members: Subobject.unchecked(X, members),
        lambda A: isinstance(A, Subobject) and A.whole == X,
    )


def _elements(X: Presheaf) -> list[Element]:
    return [(c, x) for c in schema_of(X).objects() for x in listed(X.at(c))]


def _images(X: Presheaf) -> Callable[[Element], list[Element]]:
    """Where the generators send an element."""
    C = schema_of(X)
    leaving = map_reduce(C.generating_arrows(), C.dom, lambda f: (f, C.cod(f)))
    return lambda a: [(d, X.act(f, a[1])) for f, d in leaving.get(a[0], ())]


def _reached(
    start: Iterable[Element], step: Callable[[Element], Iterable[Element]]
) -> set[Element]:
    pending = list(found := set(start))
    while pending:
        pending += (new := set(step(pending.pop())) - found)
        found |= new
    return found


def _read(X: Presheaf, parts: Mapping[K, Iterable[Hashable]]) -> list[Element]:
    C = schema_of(X)
    if not (isinstance(parts, Mapping) and all(isinstance(xs, Iterable) for xs in parts.values())):
        raise IllFormed(f"a subobject is a dict of lists of elements, not {brief(parts)}")
    given: list[Element] = [(c, x) for c, xs in parts.items() for x in xs]
    for c, x in given:
        if not (C.has_object(c) and X.contains(c, x)):
            raise IllFormed(f"not a subobject: {brief(x)} is no element at {brief(c)}")
    return given


def closed_sets(
    X: Numbering, what: str, make: Callable[[Iterator[Element]], T], has: Callable[[object], bool]
) -> LazySet[T]:
    """The sets of elements that are closed under the action, each as `make` gives it."""
    size, moves = len(X.elements), X.moves()

    def formula() -> int | None:
        """Each element is in or out, and each move is one of out-out, out-in and in-in."""
        before, after, links = (0, 0, 1), (0, 1, 1), list[Link]()
        for k, (n, m) in enumerate(moves, start=size):
            links += [(k, before, n), (k, after, m)]
        return number_of_solutions(plan([range(2)] * size + [range(3)] * len(moves), links))

    def elements() -> Iterator[T]:
        return (make(compress(X.elements, marks)) for marks in _markings(size, moves))

    free = size - len({m for n, m in moves if n != m})  # What no move reaches may be left out.
    return LazySet(what, elements, has, formula, lambda: _markings(size, moves), at_least=2**free)


def _markings(size: int, moves: list[tuple[int, int]]) -> Iterator[list[bool | None]]:
    """Leave the first open element out, or else put it in. Neither choice is ever a dead end."""
    forces: dict[bool, list[list[int]]] = {
        mark: [[] for _ in range(size)] for mark in (False, True)
    }
    for n, m in moves:
        forces[True][n].append(m)
        forces[False][m].append(n)
    marks: list[bool | None] = [None] * size

    def decide(n: int, mark: bool) -> list[int]:
        marks[n], decided = mark, [n]
        for k in decided:
            for m in forces[mark][k]:
                if marks[m] is None:
                    marks[m] = mark
                    decided.append(m)
        return decided

    choices: list[list[int]] = []
    start = 0
    while True:
        choices += [decide(n, False) for n in range(start, size) if marks[n] is None]
        yield marks
        was_in: bool | None = True
        while was_in:
            if not choices:
                return
            start, was_in = choices[-1][0], marks[choices[-1][0]]
            for n in choices.pop():
                marks[n] = None
        choices.append(decide(start, True))
