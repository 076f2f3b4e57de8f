"""The category of finite presheaves on a schema, and the search for its arrows.

>>> from presheaf import graph
>>> triangle = graph(range(3), [(0, 1), (1, 2), (2, 0)])
>>> len(homs(triangle, triangle + triangle)), len(isomorphisms(triangle, triangle))
(6, 3)
"""

from dataclasses import dataclass

from cat.category import Category, alike
from cat.finset.lazy import LazySet
from presheaf.finite.natural import Kind, Natural
from presheaf.finite.tables import lying_on, schema_of
from presheaf.maps import Map
from presheaf.presheaf import Presheaf


def homs(X: Presheaf, Y: Presheaf, *, monic: bool = False) -> LazySet[Map]:
    """The maps from X to Y, or only the monos. Each is found when it is asked for."""
    return _search(X, Y, "monos" if monic else "maps")


def isomorphisms(X: Presheaf, Y: Presheaf) -> LazySet[Map]:
    """The invertible maps from X to Y. The set is true if there is one."""
    return _search(X, Y, "isomorphisms")


def _search(X: Presheaf, Y: Presheaf, kind: Kind) -> LazySet[Map]:
    C = schema_of(X, Y)
    natural = Natural(C, lying_on(C, X), lying_on(C, Y), kind)

    def has(α: object) -> bool:
        if not (isinstance(α, Map) and (α.dom, α.cod) == (X, Y) and α.fault(C) is None):
            return False
        return kind == "maps" or (α.is_monic and (kind == "monos" or α.is_epic))

    return natural.as_set(f"the set of {kind}", lambda row: Map(X, Y, natural.component(row)), has)


@dataclass(frozen=True)
class Presheaves(Category[Presheaf, Map]):
    """[C, FinSet]. It has infinitely many objects, and finite hom-sets."""

    schema: Category

    def hom(self, X: Presheaf, Y: Presheaf) -> LazySet[Map]:
        return homs(X, Y)

    def dom(self, α: Map) -> Presheaf:
        return α.dom

    def cod(self, α: Map) -> Presheaf:
        return α.cod

    def identity(self, X: Presheaf) -> Map:
        return Map.identity(X)

    def then(self, α: Map, β: Map) -> Map:
        return α >> β

    def has_object(self, X: object) -> bool:
        return isinstance(X, Presheaf) and (X.schema is None or alike(X.schema, self.schema))

    def has_arrow(self, α: object) -> bool:
        return isinstance(α, Map) and α.fault(self.schema) is None
