"""The coend ∫^c P(c, c) of a finite profunctor, as a quotient of the coproduct Σ_c P(c, c).

For f: a → b and p in P(b, a), the cowedge identifies P(f, a)(p) with P(b, f)(p). It is the
universal such family:

    cowedge(c) >> factor(target, other) = other[c]

>>> from cat import FiniteCategory
>>> Z3 = FiniteCategory.monoid(range(3), 0, lambda m, n: (m + n) % 3)
>>> len(Coend(Profunctor.hom(Z3)).classes)  # conjugacy classes
3
"""

from collections.abc import Iterator, Mapping
from typing import Any, Generic

from cat.category import A, O
from cat.colimits import coproduct
from cat.finset import FiniteSet, Function
from coend.profunctor import Profunctor


class Coend(Generic[O, A]):
    """A class is named by its first representative (c, p)."""

    def __init__(self, P: Profunctor[O, A]) -> None:
        C = P.category

        def relation() -> Iterator[tuple[Any, Any]]:
            for f in C.arrows():
                a, b = C.dom(f), C.cod(f)
                for p in P.at(b, a):
                    yield (a, P.act(f, C.identity(a), p)), (b, P.act(C.identity(b), f, p))

        diagonal = coproduct({c: FiniteSet(P.at(c, c)) for c in C.objects()})
        self.representatives = diagonal.apex
        self._colimit = diagonal.quotient(relation())

    @property
    def classes(self) -> FiniteSet:
        return self._colimit.apex

    def cowedge(self, c: O) -> Function:
        """P(c, c) → ∫ P."""
        return self._colimit.legs[c]

    def factor(self, target: FiniteSet, other: Mapping[O, Function]) -> Function:
        """The one function ∫ P → target through which another cowedge factors."""
        return self._colimit.universal(target, other)
