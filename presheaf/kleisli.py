"""The Kleisli category of a monad. An arrow from X to Y is a map X → TY."""

from dataclasses import dataclass
from typing import Any

from cat.category import Category
from cat.errors import IllFormed
from cat.verdict import Check, exhaust
from cat.world import World
from presheaf.maps import Map
from presheaf.monad import Computations, Monad
from presheaf.presheaf import Presheaf


@dataclass(frozen=True)
class Kleisli(Category[Presheaf, Map]):
    monad: Monad

    def dom(self, f: Map) -> Presheaf:
        return f.dom

    def cod(self, f: Map) -> Presheaf:
        if not isinstance(f.cod, Computations):
            raise IllFormed(f"a map into {f.cod} is no Kleisli arrow")
        return f.cod.results

    def identity(self, X: Presheaf) -> Map:
        return Map(X, self.monad(X), lambda g, x: self.monad.unit(X, g, x))

    def then(self, f: Map, g: Map) -> Map:
        if self.cod(f) != g.dom:
            raise IllFormed(f"an arrow into {self.cod(f)} does not compose with one from {g.dom}")
        T, Z = self.monad, self.cod(g)
        return Map(f.dom, g.cod, lambda h, x: T.bind(f(h, x), Z, lambda i, y: g(i.cod, y)))

    def equal(self, f: Map, g: Map) -> bool:
        return self.difference(f, g) is None

    def difference(self, f: Map, g: Map) -> tuple[World, Any] | None:
        """The smallest orbit on which two natural maps differ. By Yoneda, orbits decide."""
        orbits = sorted(f.dom.orbits(self.monad.base.empty), key=lambda orbit: len(orbit[0].nodes))
        return next(((k, x) for k, x in orbits if not f(k, x).equals(g(k, x))), None)

    def check_naturality(self, f: Map, part: Category[World, Any]) -> Check:
        """Naturality of an arrow at every embedding of a finite part, in every state."""
        T, X = self.monad, f.dom
        cases = (
            ((e, x), T.act(e, f(e.dom, x)).equals(f(e.cod, X.act(e, x))))
            for e in part.arrows()
            for x in X.at(e.dom)
        )
        return exhaust("naturality", cases)
