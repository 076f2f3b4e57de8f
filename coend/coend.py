"""The coend ∫^c P(c, c), as a quotient of Σ_c P(c, c); and by it, the composite of profunctors.

For f: a → b and p in P(b, a), the cowedge identifies P(f, a)(p) with P(b, f)(p). It is the
universal such family:

    cowedge(c) >> factor(target, other) = other[c]

>>> from cat import FiniteCategory
>>> hom = Profunctor.hom(FiniteCategory.monoid(range(3), 0, lambda m, n: (m + n) % 3))
>>> len(Coend(hom).classes)  # conjugacy classes
3
>>> len(compose(hom, hom).at("*", "*"))  # hom is the unit of composition
3
"""

from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import cache
from itertools import product
from typing import Any, Generic, TypeVar

from cat.category import A, O, alike
from cat.errors import IllFormed, brief
from cat.finset import FiniteSet, FinSet, Function
from cat.limits import Colimit, Diagram
from cat.universal import check_colimit
from cat.verdict import Check
from cat.watch import unwatched
from cat.worlds.opaque import EDGE, Inspected
from coend.profunctor import Profunctor
from presheaf.weights.formal_sum import unknowns

H = TypeVar("H", bound=Hashable)
Pair = tuple[Hashable, Hashable]


class Coend(Generic[O, A]):
    """A class is named by its first representative (c, p)."""

    def __init__(self, P: Profunctor[O, A]) -> None:
        P.validate(end=False)
        C, F, one = P.category, P.functor(), P.category.identity
        self.diagram: Diagram[FiniteSet, Function] = Diagram(
            {c: F.on_objects((c, c)) for c in C.objects()},
            [
                (a, F.on_arrows((f, one(a))), b, F.on_arrows((one(b), f)))
                for f in C.generating_arrows()
                for a, b in [(C.dom(f), C.cod(f))]
            ],
        )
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
