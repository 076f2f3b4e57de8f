"""Restriction along F: C → D. It takes a presheaf Y on D to F*Y = Y ∘ F, on C.

>>> from presheaf import GRAPH, graph
>>> reverse = GRAPH.functor(GRAPH, {"V": "V", "E": "E"}, {"s": ["t"], "t": ["s"]})
>>> restrict(reverse, graph("ab", ["ab"])) == graph("ab", ["ba"])
True
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass

from cat.category import Category, alike
from cat.errors import IllFormed, brief
from cat.functor import Functor
from presheaf.finite.homs import Presheaves
from presheaf.finite.tables import FinitePresheaf
from presheaf.presheaf import Map, Presheaf


@dataclass(frozen=True)
class Restriction(Presheaf):
    along: Functor
    presheaf: Presheaf

    @property
    def schema(self) -> Category | None:
        return self.along.dom if self.along.dom.is_schema else None

    def at(self, c: Hashable) -> Iterable[Hashable]:
        return self.presheaf.at(self.along.on_objects(c))

    def act(self, f: Hashable, y: Hashable) -> object:
        return self.presheaf.act(self.along.on_arrows(f), y)

    def contains(self, c: Hashable, y: Hashable) -> bool:
        return self.presheaf.contains(self.along.on_objects(c), y)


def restrict(F: Functor, Y: Presheaf) -> Presheaf:
    """F*Y. It is lazy if Y is a lazy presheaf with a schema, or if C is no schema."""
    return restriction(F).on_objects(Y)


def restriction(F: Functor) -> Functor[Presheaf, Map, Presheaf, Map]:
    """F*, as a functor from presheaves on D to presheaves on C."""
    finite = validate(F, needs_finite=False)

    def on_objects(Y: Presheaf) -> Presheaf:
        if not isinstance(Y, Presheaf) or not (Y.schema is None or alike(Y.schema, F.cod)):
            raise IllFormed(f"only a presheaf on the functor's target, {brief(F.cod)}, restricts")
        lazy = not finite or not (Y.schema is None or isinstance(Y, FinitePresheaf))
        return Restriction(F, Y) if lazy else FinitePresheaf.of(Restriction(F, Y))

    def on_maps(α: Map) -> Map:
        return Map(on_objects(α.dom), on_objects(α.cod), lambda c, y: α(F.on_objects(c), y))

    return Functor(Presheaves(F.cod), Presheaves(F.dom), on_objects, on_maps)


def validate(F: Functor, needs_finite: bool = True) -> bool:
    """Raise unless F is a functor, where that can be seen. Say whether its domain is a schema."""
    if not isinstance(F, Functor):
        raise IllFormed(f"expected a functor, not {brief(F)}")
    for C in (F.dom, F.cod) if needs_finite else ():
        C.require_arrows("a Kan extension")
    if needs_finite and not (F.dom.is_finite and F.cod.is_finite):
        raise IllFormed("a Kan extension needs a functor between finite categories")
    if F.dom.is_schema:
        F.validated()
    return F.dom.is_schema
