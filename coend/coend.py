"""Profunctors P: C^op × D → Set, and the coends and ends of those with D = C.

The coend ∫^c P(c, c) is a quotient of Σ_c P(c, c), and profunctors compose by it.

For f: a → b and p in P(b, a), the cowedge identifies P(f, a)(p) with P(b, f)(p). It is the
universal such family:

    cowedge(c) >> factor(target, other) = other[c]

>>> from cat import FiniteCategory
>>> hom = Profunctor.hom(FiniteCategory.monoid(range(3), 0, lambda m, n: (m + n) % 3))
>>> len(Coend(hom).classes)  # conjugacy classes
3
>>> len(compose(hom, hom).at("*", "*"))  # hom is the unit of composition
3

The end ∫_c P(c, c) is a subset of Π_c P(c, c).

A family p is in it if P(a, f)(p_a) = P(f, b)(p_b) for each f: a → b. Its projections are the
universal wedge:

    factor(source, other) >> wedge(c) = other[c]

>>> len(End(hom).families)  # the centre
3
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from typing import Any, Generic, TypeVar

from more_itertools import map_reduce

from cat.category import A, Category, O, Opposite, ProductCategory, alike
from cat.errors import IllFormed, brief
from cat.finset import E, FiniteSet, FinSet, Function, LazySet, listed
from cat.functor import Functor
from cat.limits import Colimit, Diagram, Limit
from cat.universal import check_colimit, check_limit
from cat.verdict import Check, Checks
from cat.watch import unwatched
from cat.worlds.opaque import EDGE, Inspected
from presheaf.finite.tables import FinitePresheaf, schema_of
from presheaf.presheaf import Presheaf
from presheaf.weights.formal_sum import unknowns


@dataclass(frozen=True)
class Profunctor(Generic[O, A, E]):
    """`at(a, b)` is P(a, b). For f: a′ → a and g: b → b′, `act(f, g, p)` is in P(a′, b′)."""

    category: Category[O, A]
    at: Callable[[O, O], Iterable[E]]
    act: Callable[[A, A, E], E]
    target: Category[O, A] | None = None
    """D, if it is not `category`."""
    lawful: bool = False
    """True if it is a functor by construction, so that an end or a coend need not look."""

    @staticmethod
    def hom(C: Category[O, A]) -> Profunctor[O, A]:
        return Profunctor(C, C.hom, lambda f, g, p: C.then(C.then(f, p), g))

    @staticmethod
    def companion(F: Functor) -> Profunctor:
        """D(F -, -), from C to D."""
        D, ob, on = F.cod, F.on_objects, F.on_arrows
        return Profunctor(
            F.dom, lambda c, d: D.hom(ob(c), d), lambda f, g, p: D.then(D.then(on(f), p), g), D
        )

    @property
    def cod(self) -> Category[O, A]:
        return self.category if self.target is None else self.target

    def functor(self) -> Functor[tuple[O, O], tuple[A, A], FiniteSet, Function]:
        """The same, as a functor into FinSet. It keeps each set that it has listed."""
        twisted = ProductCategory(Opposite(self.category), self.cod)

        @cache
        def on_objects(pair: tuple[O, O]) -> FiniteSet:
            return FiniteSet(listed(self.at(*pair), f"the profunctor at {brief(pair)}"))

        def on_arrows(pair: tuple[A, A]) -> Function:
            ends = on_objects(twisted.dom(pair)), on_objects(twisted.cod(pair))
            try:
                return Function.of(*ends, lambda p: self.act(*pair, p))
            except IllFormed as error:
                raise IllFormed(f"not a profunctor: under {brief(pair)}, {error}") from None

        return Functor(twisted, FinSet, on_objects, on_arrows)

    def check(self) -> Checks:
        """Functoriality, on finite categories."""
        return self.functor().check()

    def validate(self, *, end: bool) -> None:
        """Raise unless P is a functor on all that its end, or else its coend, reads."""
        C, P = self.category, self.functor()
        if not alike(C, self.cod):
            raise IllFormed("an end or a coend needs a profunctor from a category to itself")
        if self.lawful:
            return
        C.require_arrows("an end" if end else "a coend")
        ones = {c: C.identity(c) for c in C.objects()}
        act = cache(P.on_arrows)
        for d, one in ones.items():
            if act((one, one)) != FinSet.identity(P.on_objects((d, d))):
                raise IllFormed(f"not a profunctor: {brief(one)} does not act as an identity")
        for f, g in _pairs(C):
            a, b, c, fg = ones[C.dom(f)], ones[C.cod(f)], ones[C.cod(g)], C.then(f, g)
            x, y = (a, c) if end else (c, a)
            both = ((f, b), (a, g), (b, g), (f, c)) if end else ((g, a), (b, f), (c, f), (g, b))
            if not (
                act((x, f)) >> act((x, g)) == act((x, fg))
                and act((g, y)) >> act((f, y)) == act((fg, y))
                and act(both[0]) >> act(both[1]) == act(both[2]) >> act(both[3])
            ):
                raise IllFormed(f"not a profunctor: it breaks {brief(f)}, then {brief(g)}")


def _pairs(C: Category[O, A]) -> Iterator[tuple[A, A]]:
    """Each arrow, with each generator that can follow it."""
    leaving = map_reduce(C.generating_arrows(), C.dom)
    return ((f, g) for f in C.arrows() for g in leaving.get(C.cod(f), ()))


def _dinaturality(P: Profunctor, *, end: bool) -> Diagram[FiniteSet, Function]:
    """Each P(c, c), with the equation that each f: a → b asks of a wedge, or else of a cowedge."""
    P.validate(end=end)
    C, F, one = P.category, P.functor(), P.category.identity
    diagonal, equations = {c: F.on_objects((c, c)) for c in C.objects()}, []
    for f in C.generating_arrows():
        a, b = C.dom(f), C.cod(f)
        at_a, at_b = ((one(a), f), (f, one(b))) if end else ((f, one(a)), (one(b), f))
        equations.append((a, F.on_arrows(at_a), b, F.on_arrows(at_b)))
    return Diagram(diagonal, equations)


H = TypeVar("H", bound=Hashable)
Pair = tuple[Hashable, Hashable]


class Coend(Generic[O, A]):
    """A class is named by its first representative (c, p)."""

    def __init__(self, P: Profunctor[O, A]) -> None:
        self.diagram = _dinaturality(P, end=False)
        self._colimit = Colimit.of(self.diagram)
        diagonal = self.diagram.objects.items()
        self.representatives: FiniteSet = FiniteSet((c, p) for c, S in diagonal for p in S)

    @property
    def classes(self) -> FiniteSet:
        return self._colimit.apex

    def cowedge(self, c: O) -> Function:
        """P(c, c) → ∫ P."""
        return self._colimit.legs[c]

    def factor(self, target: FiniteSet, other: Mapping[O, Function]) -> Function:
        """The one function ∫ P → target through which another cowedge factors."""
        return self._colimit.universal(target, other)

    @unwatched()
    def class_of(self, c: O, p: Hashable) -> Any:
        """cowedge(c)(p). No look: what the quotient identifies, it does at all unknowns' values."""
        try:
            return self.cowedge(c)(p)
        except KeyError:
            if EDGE in unknowns([c, p]):
                raise Inspected("a class depends on an opaque value") from None
            raise IllFormed(f"{brief(p)} at {brief(c)} is no representative of the coend") from None

    def induced(self, rule: Callable[[O, Any], H]) -> Callable[[O, Hashable], H]:
        """`factor`, for a cowedge given as a rule. It takes a class by any representative.

        The values are numbered, so two that hold unknowns agree only if they always do.
        """
        values = [rule(c, p) for c, p in self.representatives]
        with unwatched():
            numbers: dict[H, int] = {}
            numbered = (numbers.setdefault(value, len(numbers)) for value in values)
            table = dict(zip(self.representatives, numbered, strict=True))
            target, distinct = FiniteSet(numbers.values()), list(numbers)
            legs: dict[Any, Function] = {
                c: Function.unchecked(S, target, ((p, table[c, p]) for p in S))
                for c, S in self.diagram.objects.items()
            }
            try:
                factor = self.factor(target, legs)
            except IllFormed:
                c, p = next(x for x, n in table.items() if n != table[self.class_of(*x)])
                first = self.class_of(c, p)
                raise IllFormed(
                    f"no cowedge: {brief(p)} at {c} and {brief(first[1])} at {first[0]} are one "
                    f"class, but go to {distinct[table[c, p]]} and to {distinct[table[first]]}"
                ) from None
        at = unwatched()(factor.__call__)
        return lambda c, p: distinct[at(self.class_of(c, p))]

    def check(self, targets: Iterable[FiniteSet] = (FiniteSet([0, 1]),)) -> Check:
        """The universal property. The default target, of two points, decides it for all sets."""
        return check_colimit(FinSet, self.diagram, self.classes, self._colimit.legs, targets)


def compose(P: Profunctor, Q: Profunctor) -> Profunctor:
    """(P ; Q)(a, c) = ∫^b P(a, b) × Q(b, c), with each class as its first (b, (p, q))."""
    A, B, C = P.category, Q.category, Q.cod
    if not alike(P.cod, B):
        raise IllFormed("the profunctors do not compose: one ends where the other does not start")
    lawful = P.lawful and Q.lawful

    @cache
    def coend(a: Hashable, c: Hashable) -> Coend:
        def act(f: Hashable, g: Hashable, pair: Pair) -> Pair:
            return P.act(A.identity(a), g, pair[0]), Q.act(f, C.identity(c), pair[1])

        return Coend(Profunctor(B, lambda b, d: product(P.at(a, d), Q.at(b, c)), act, None, lawful))

    def act(f: Hashable, g: Hashable, element: tuple[Hashable, Pair]) -> object:
        b, (p, q) = element
        moved = P.act(f, B.identity(b), p), Q.act(B.identity(b), g, q)
        return coend(A.dom(f), C.cod(g)).cowedge(b)(moved)

    return Profunctor(A, lambda a, c: coend(a, c).classes, act, C, lawful)


class End(Generic[O, A]):
    """A family is a tuple, with an entry for each object in turn."""

    def __init__(self, P: Profunctor[O, A]) -> None:
        self.diagram = _dinaturality(P, end=True)
        self._limit = Limit.of(self.diagram)

    @property
    def families(self) -> FiniteSet:
        return self._limit.apex

    def wedge(self, c: O) -> Function:
        """∫ P → P(c, c)."""
        return self._limit.legs[c]

    def factor(self, source: FiniteSet, other: Mapping[O, Function]) -> Function:
        """The one function source → ∫ P through which another wedge factors."""
        return self._limit.universal(source, other)

    def check(self, sources: Iterable[FiniteSet] = (FiniteSet([0]),)) -> Check:
        """The universal property. The default source, a point, decides it for all sets."""
        return check_limit(FinSet, self.diagram, self.families, self._limit.legs, sources)


def natural_transformations(X: Presheaf, Y: Presheaf) -> End:
    """Nat(X, Y) = ∫_c Set(X c, Y c). `presheaf.homs` finds the same without listing functions."""
    C = schema_of(X, Y)
    S, T = (FinitePresheaf.of(Z, C).functor(C) for Z in (X, Y))

    def functions(a: Hashable, b: Hashable) -> Iterable[Function]:
        dom, cod = S.on_objects(a), T.on_objects(b)
        tables = listed(
            replace(
                LazySet.product([cod] * len(dom)), what=f"Set(X {a}, Y {b})", width=4 * len(dom)
            )
        )
        return (Function.unchecked(dom, cod, zip(dom, ys, strict=True)) for ys in tables)

    def act(f: Hashable, g: Hashable, φ: Function) -> Function:
        return S.on_arrows(f) >> φ >> T.on_arrows(g)

    return End(Profunctor(C, functions, act, lawful=True))
