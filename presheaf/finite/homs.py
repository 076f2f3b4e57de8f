"""The category of finite presheaves on a schema, and the search for its arrows.

>>> from presheaf import graph
>>> triangle = graph(range(3), [(0, 1), (1, 2), (2, 0)])
>>> len(homs(triangle, triangle + triangle)), len(isomorphisms(triangle, triangle))
(6, 3)
"""

from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass
from typing import TypeVar

from frozendict import frozendict

from cat.category import Category, alike
from cat.errors import IllFormed, brief
from cat.finset import LazySet
from presheaf.board import Element
from presheaf.finite.tables import K, lying_on, schema_of
from presheaf.maps import Map
from presheaf.natural import Natural
from presheaf.presheaf import Presheaf

E = TypeVar("E", bound=Hashable)

_KINDS = {
    (False, False): "maps",
    (True, False): "monos",
    (False, True): "epis",
    (True, True): "isomorphisms",
}


def homs(
    X: Presheaf,
    Y: Presheaf,
    *,
    monic: bool | Collection[Hashable] = False,
    epic: bool | Collection[Hashable] = False,
    initial: Mapping[K, Mapping[E, Hashable]] = frozendict(),
) -> LazySet[Map]:
    """The maps from X to Y. Each is found when it is asked for.

    `monic` and `epic` list the objects at which a map must be injective, and surjective; True
    stands for all. `initial` gives some of its values, as in {"V": {"a": 0}}.
    """
    C = schema_of(X, Y)
    S, T = lying_on(C, X), lying_on(C, Y)
    demands = _objects(C, monic, "monic"), _objects(C, epic, "epic"), _values(C, S, T, initial)
    what = f"the set of {_KINDS[monic is True, epic is True]}"
    return Natural(C, S, T, *demands).maps(what, X, Y)


def isomorphisms(
    X: Presheaf, Y: Presheaf, *, initial: Mapping[K, Mapping[E, Hashable]] = frozendict()
) -> LazySet[Map]:
    """The invertible maps from X to Y. The set is true if there is one."""
    return homs(X, Y, monic=True, epic=True, initial=initial)


def _objects(C: Category, given: object, option: str) -> frozenset[Hashable]:
    if isinstance(given, bool):
        return frozenset(C.objects() if given else ())
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Collection):
        raise IllFormed(f"{option} is True, False or a list of objects, not {brief(given)}")
    for c in given:
        if not C.has_object(c):
            known = brief(list(C.objects()))
            raise IllFormed(f"{brief(c)}, in {option}, is no object: there are {known}")
    return frozenset(given)


def _values(C: Category, X: Presheaf, Y: Presheaf, given: object) -> dict[Element, Hashable]:
    if not (isinstance(given, Mapping) and all(isinstance(f, Mapping) for f in given.values())):
        raise IllFormed(f"initial is a dict, with a dict for some objects; not {brief(given)}")
    _objects(C, list(given), "initial")
    values = {(c, x): y for c, function in given.items() for x, y in function.items()}
    for (c, x), y in values.items():
        for Z, z, end in (X, x, "domain"), (Y, y, "codomain"):
            if not (isinstance(z, Hashable) and Z.contains(c, z)):
                raise IllFormed(f"{brief(z)}, in initial, is not in the {end} at {brief(c)}")
    return values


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
