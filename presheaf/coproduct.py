"""Finite coproducts of presheaves, pointwise. An element is (index of the summand, x).

injection(0) >> copairing(Y, α, β) = α
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from cat.category import A, O
from cat.embedding import Embedding
from cat.world import Node, World
from presheaf.maps import Map
from presheaf.presheaf import Extend, Presheaf, every_extension

Tagged = tuple[int, Any]


@dataclass(frozen=True)
class Coproduct(Presheaf[Tagged, O, A]):
    summands: tuple[Presheaf, ...]

    def at(self, g: O) -> list[Tagged]:
        return [(n, x) for n, X in enumerate(self.summands) for x in X.at(g)]

    def act(self, f: A, x: Tagged) -> Tagged:
        return x[0], self.summands[x[0]].act(f, x[1])

    def injection(self, n: int) -> Map:
        return Map(self.summands[n], self, lambda g, x: (n, x))

    @staticmethod
    def copairing(Y: Presheaf, *maps: Map) -> Map:
        """The universal map from the coproduct of the maps' domains into Y."""
        return Map(Coproduct(tuple(α.dom for α in maps)), Y, lambda g, x: maps[x[0]](g, x[1]))

    @property
    def rigid(self) -> bool:
        return all(X.rigid for X in self.summands)

    def pull(self, e: Embedding, x: Tagged) -> Tagged:
        return x[0], self.summands[x[0]].pull(e, x[1])

    def support(self, h: World, x: Tagged) -> Iterable[Node]:
        return self.summands[x[0]].support(h, x[1])

    def orbits(self, g: World, extend: Extend = every_extension) -> list[tuple[World, Tagged]]:
        return [(k, (n, x)) for n, X in enumerate(self.summands) for k, x in X.orbits(g, extend)]

    def __str__(self) -> str:
        return f"({' + '.join(map(str, self.summands)) or 0})"
