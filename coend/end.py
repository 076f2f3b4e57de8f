"""The end ∫_c P(c, c) of a finite profunctor, as a subset of the product Π_c P(c, c).

A family p is in it if P(a, f)(p_a) = P(f, b)(p_b) for each f: a → b. Its projections are the
universal wedge:

    factor(source, other) >> wedge(c) = other[c]

>>> from cat import FiniteCategory
>>> Z3 = FiniteCategory.monoid(range(3), 0, lambda m, n: (m + n) % 3)
>>> len(End(Profunctor.hom(Z3)).families)  # the centre
3
"""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Generic

from cat.category import A, O
from cat.finset import FiniteSet, FinSet, Function, LazySet, listed
from cat.limits import Diagram, Limit
from cat.universal import check_limit
from cat.verdict import Check
from coend.profunctor import Profunctor
from presheaf.finite.tables import FinitePresheaf, schema_of
from presheaf.presheaf import Presheaf


class End(Generic[O, A]):
    """A family is a tuple, with an entry for each object in turn."""

    def __init__(self, P: Profunctor[O, A]) -> None:
        P.validate(end=True)
        C, F, one = P.category, P.functor(), P.category.identity
        self.diagram: Diagram[FiniteSet, Function] = Diagram(
            {c: F.on_objects((c, c)) for c in C.objects()},
            [
                (a, F.on_arrows((one(a), f)), b, F.on_arrows((f, one(b))))
                for f in C.generating_arrows()
                for a, b in [(C.dom(f), C.cod(f))]
            ],
        )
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
