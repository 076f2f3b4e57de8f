"""Finite coproducts of presheaves, pointwise. An element is (index of the summand, x).

injection(0) >> copairing(Y, α, β) = α
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from cat.budget import drawn
from cat.category import A, Category, O
from cat.errors import IllFormed
from cat.finset import listed
from cat.worlds.world import Embedding, Node, World
from presheaf.injection import Injection
from presheaf.maps import Map
from presheaf.presheaf import ELEMENTS_PER_STATE, Extend, Presheaf, every_extension, shared_schema

Tagged = tuple[int, Any]


@dataclass(frozen=True)
class Coproduct(Presheaf[Tagged, O, A]):
    summands: tuple[Presheaf, ...]

    @property
    def schema(self) -> Category | None:
        return shared_schema(self.summands)

    def at(self, g: O) -> list[Tagged]:
        if isinstance(g, World) or self.schema is None:
            every = (self._tagged(n, x) for n, X in enumerate(self.summands) for x in X.at(g))
            return list(drawn(every, self, ELEMENTS_PER_STATE))
        return [(n, x) for n, X in enumerate(self.summands) for x in listed(X.at(g))]

    def contains(self, g: O, x: object) -> bool:
        match x:
            case (int(n), y) if isinstance(x, tuple) and 0 <= n < len(self.summands):
                return self.summands[n].contains(g, y)
        return False

    def act(self, f: A, x: Tagged) -> Tagged:
        return self._tagged(x[0], self.summands[x[0]].act(f, x[1]))

    def injection(self, n: int) -> Map:
        return Map(self.summands[n], self, lambda g, x: (n, x))

    @staticmethod
    def copairing(Y: Presheaf, *maps: Map) -> Map:
        """The universal map from the coproduct of the maps' domains into Y."""
        if any(α.schema is not None and α.cod != Y for α in maps):
            raise IllFormed("the maps to be copaired must all end at the given presheaf")
        return Map(Coproduct(tuple(α.dom for α in maps)), Y, lambda g, x: maps[x[0]](g, x[1]))

    @property
    def rigid(self) -> bool:
        return all(X.rigid for X in self.summands)

    def pull(self, e: Embedding, x: Tagged) -> Tagged:
        return self._tagged(x[0], self.summands[x[0]].pull(e, x[1]))

    def support(self, h: World, x: Tagged) -> Iterable[Node]:
        return self.summands[x[0]].support(h, x[1])

    def orbits(self, g: World, extend: Extend = every_extension) -> list[tuple[World, Tagged]]:
        summands = enumerate(self.summands)
        every = ((k, self._tagged(n, x)) for n, X in summands for k, x in X.orbits(g, extend))
        return list(drawn(every, self))

    @cached_property
    def _is_a_programs(self) -> bool:
        return len(self.summands) == 2 and self.schema is None

    def _tagged(self, n: int, x: object) -> Tagged:
        return Injection(n, x) if self._is_a_programs else (n, x)

    def __str__(self) -> str:
        if self.schema is not None:
            return super().__str__()
        return f"({' + '.join(map(str, self.summands)) or 0})"
