"""Subobjects, and their Heyting algebra: `&`, `|`, `>>` for implication, `~` and `<=`.

A & B <= C    exactly if    A <= B >> C

>>> from presheaf import graph
>>> edge = graph("ab", ["ab"])
>>> a = Subobject(edge, {"V": "a"})
>>> list((~a).at("V")), a | ~a == Subobject.top(edge), len(subobjects(edge))
(['b'], False, 5)

Ω classifies them. A truth value at c says along which arrows something comes true.

    Ω(c) = Sub(よ(c))        Sub(X) ≅ Nat(X, Ω)

>>> from presheaf import GRAPH
>>> print(*omega(GRAPH).at("E"))
{} {t} {s} {s, t} {id(E), s, t}
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import compress
from operator import itemgetter
from typing import TypeVar

from more_itertools import map_reduce

from cat.category import Category
from cat.errors import IllFormed, brief
from cat.finset import FiniteSet, LazySet, listed
from cat.joins import Link, number_of_solutions, plan
from cat.universal import Cases, bijection
from cat.verdict import Check, exhaust
from presheaf.board import Element
from presheaf.constructions import Representable
from presheaf.finite.homs import homs, representables
from presheaf.finite.tables import FinitePresheaf, K, actions, lying_on, schema_of
from presheaf.natural import Numbering
from presheaf.presheaf import Map, Presheaf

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


class Sieve(frozenset[Hashable]):
    """Some arrows out of an object, with all that can follow them. Presheaves are covariant."""

    def __repr__(self) -> str:
        return "{" + ", ".join(sorted(map(str, self))) + "}"


@dataclass(frozen=True)
class Omega(Presheaf[Sieve]):
    category: Category

    def __post_init__(self) -> None:
        self.category.require_arrows("Ω, the subobject classifier,")

    @property
    def schema(self) -> Category:
        return self.category

    def at(self, c: Hashable) -> LazySet[Sieve]:
        return closed_sets(
            Numbering(self.category, Representable(self.category, c)),
            f"Ω({c})",
            lambda members: Sieve(f for _, f in members),
            lambda S: self.contains(c, S),
        )

    def act(self, f: Hashable, S: Sieve) -> Sieve:
        C = self.category
        return Sieve(g for g in C.arrows_from(C.cod(f)) if C.then(f, g) in S)

    def contains(self, c: Hashable, S: object) -> bool:
        C = self.category
        if not (isinstance(S, frozenset) and S.issubset(C.arrows_from(c))):
            return False
        generators = list(C.generating_arrows())
        return all(C.then(f, g) in S for f in S for g in generators if C.cod(f) == C.dom(g))

    @property
    def true(self) -> Map:
        """1 → Ω, the sieve of all arrows."""
        return Map(terminal(self.category), self, lambda c, _: Sieve(self.category.arrows_from(c)))


def omega(C: Category) -> Omega:
    if not (isinstance(C, Category) and C.is_schema):
        raise IllFormed("Ω needs a finite category, such as `presented` gives")
    return Omega(C)


def terminal(C: Category) -> FinitePresheaf:
    """1. Its element is the empty tuple."""
    return FinitePresheaf(C, {c: [()] for c in C.objects()}, actions(C, lambda f, x: x))


def initial(C: Category) -> FinitePresheaf:
    return FinitePresheaf(C, {c: [] for c in C.objects()}, actions(C, lambda f, x: x))


def characteristic(A: Subobject | Map) -> Map:
    """χ: X → Ω, of a subobject or a mono. It sends x to the arrows that take x into A."""
    if isinstance(A, Map) and not A.is_monic:
        raise IllFormed("only a mono has a characteristic map; take Subobject.image first")
    part = Subobject.image(A) if isinstance(A, Map) else A
    X, C = part.whole, part.schema

    def χ(c: Hashable, x: Hashable) -> Sieve:
        return Sieve(f for f in C.arrows_from(c) if part.contains(C.cod(f), X.act(f, x)))

    return Map(X, Omega(C), χ)


def classified(χ: Map) -> Subobject:
    """The subobject on which a map into Ω is true."""
    return Subobject.image(omega(schema_of(χ.dom, χ.cod)).true).preimage(χ)


def check_classifier(true: Map, tests: Iterable[Presheaf] | None = None) -> Check:
    """Whether each subobject of each test is the pullback of `true` along exactly one map.

    The default tests are the representables, which decide it for all presheaves.
    """
    C = schema_of(true.dom, true.cod)
    if fault := true.fault(C):
        return exhaust("classifier", [(fault, False)])
    if any(len(list(true.dom.at(c))) != 1 for c in C.objects()):
        return exhaust("classifier", [("a domain that is not terminal", False)])

    def cases(X: Presheaf) -> Cases:
        return bijection(X, homs(X, true.cod), Subobject.image(true).preimage, subobjects(X))

    tried = representables(C) if tests is None else tests
    return exhaust("classifier", (case for X in tried for case in cases(X)))
