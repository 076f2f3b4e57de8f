"""The subobject classifier. A truth value at c says along which arrows something comes true.

    Ω(c) = Sub(よ(c))        Sub(X) ≅ Nat(X, Ω)

>>> from presheaf import GRAPH
>>> print(*omega(GRAPH).at("E"))
{} {t} {s} {s, t} {id(E), s, t}
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass

from cat.category import Category
from cat.errors import IllFormed
from cat.finset import LazySet
from cat.universal import Cases, bijection
from cat.verdict import Check, exhaust
from presheaf.finite.homs import homs
from presheaf.finite.subobjects import Subobject, closed_sets, subobjects
from presheaf.finite.tables import FinitePresheaf, actions, schema_of
from presheaf.finite.yoneda import representables
from presheaf.maps import Map
from presheaf.natural import Numbering
from presheaf.presheaf import Presheaf
from presheaf.representable import Representable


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
