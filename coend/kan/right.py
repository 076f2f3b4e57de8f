"""The right Kan extension, as an end.

    Ran_F(X)(d) = ∫_c Set(D(d, F c), X c)        Nat(F*Y, X) ≅ Nat(Y, Ran_F X)

That end is the set of natural transformations from D(d, F -) to X, so it is searched as they are.

>>> from cat import presented
>>> from presheaf import GRAPH, FinitePresheaf
>>> point = presented("*", {})
>>> vertices = point.functor(GRAPH, {"*": "V"}, {})
>>> len(right_kan(vertices, FinitePresheaf(point, {"*": "abc"})).at("E"))  # the complete graph
9
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial

from cat.adjunction import Adjunction
from cat.category import Category
from cat.errors import IllFormed
from cat.finset import LazySet
from cat.functor import Functor
from cat.universal import check_universal
from cat.verdict import Check
from coend.end import End, natural_transformations
from coend.kan.restriction import Restriction, restrict, restriction, validate
from presheaf.constructions import Representable
from presheaf.finite.homs import representables
from presheaf.finite.tables import lying_on
from presheaf.natural import Family, Natural
from presheaf.presheaf import Map, Presheaf


@dataclass(frozen=True)
class RightKan(Presheaf[Family]):
    """An element φ at d gives some φ(c, f) in X(c) for each f: d → F c. The sets are lazy."""

    along: Functor
    presheaf: Presheaf
    _searches: dict[Hashable, Natural] = field(default_factory=dict, compare=False, repr=False)

    def __post_init__(self) -> None:
        validate(self.along)
        lying_on(self.along.dom, self.presheaf)

    @property
    def schema(self) -> Category:
        return self.along.cod

    def _weight(self, d: Hashable) -> Presheaf:
        """D(d, F -)."""
        return Restriction(self.along, Representable(self.schema, d))

    def end(self, d: Hashable) -> End:
        """The definition itself, which lists every function first."""
        return natural_transformations(self._weight(d), self.presheaf)

    def _natural(self, d: Hashable) -> Natural:
        if d not in self._searches:
            self._searches[d] = Natural(self.along.dom, self._weight(d), self.presheaf)
        return self._searches[d]

    def at(self, d: Hashable) -> LazySet[Family]:
        return self._natural(d).families(f"the right Kan extension at {d}")

    def act(self, g: Hashable, φ: Family) -> Family:
        D = self.schema
        return self._natural(D.cod(g)).tabulate(lambda c, f: φ(c, D.then(g, f)))

    @cached_property
    def counit(self) -> Map:
        """F* Ran_F X → X, by φ ↦ φ(identity)."""
        F = self.along
        return Map(
            restrict(F, self), self.presheaf, lambda c, φ: φ(c, F.cod.identity(F.on_objects(c)))
        )

    def universal(self, Y: Presheaf, α: Map) -> Map:
        """From α: F*Y → X to Y → Ran_F X, by y ↦ (f ↦ α(Y(f)(y)))."""
        if (α.dom, α.cod) != (restrict(self.along, Y), self.presheaf):
            raise IllFormed("expected a map from restrict(F, Y) to the presheaf extended")
        α.validate(self.along.dom)
        return self._transpose(Y, α)

    def _transpose(self, Y: Presheaf, α: Map) -> Map:
        return Map(Y, self, lambda d, y: self._natural(d).tabulate(lambda c, f: α(c, Y.act(f, y))))


def right_kan(F: Functor, X: Presheaf) -> RightKan:
    """Ran_F X, for a functor between finite categories."""
    return RightKan(F, X)


def right_kan_adjunction(F: Functor) -> Adjunction[Presheaf, Map, Presheaf, Map]:
    """F* ⊣ Ran_F."""
    pull, Ran = restriction(F), lru_cache(partial(RightKan, F))

    def on_maps(α: Map) -> Map:
        return Ran(α.cod)._transpose(Ran(α.dom), Ran(α.dom).counit >> α)

    def unit(Y: Presheaf) -> Map:
        return Ran(X := pull.on_objects(Y))._transpose(Y, Map.identity(X))

    return Adjunction(
        pull, Functor(pull.cod, pull.dom, Ran, on_maps), unit, lambda X: Ran(X).counit
    )


def check_right_kan(
    F: Functor, R: Presheaf, counit: Map, tests: Iterable[Presheaf] | None = None
) -> Check:
    """Whether each map F*Y → X factors exactly once through `counit`: F*R → X.

    The default tests Y are the representables, which decide it for all presheaves.
    """
    tried = representables(F.cod) if tests is None else tests
    return check_universal("right-kan", restriction(F).opposite, R, counit, tried)
