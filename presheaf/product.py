"""Finite products of presheaves, pointwise. Elements are tuples.

pairing(X, α, β) >> projection(0) = α
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from typing import Any

from cat.budget import drawn
from cat.category import A, Category, O
from cat.errors import IllFormed
from cat.finset import LazySet, sized
from cat.worlds.world import Embedding, Node, World
from presheaf.maps import Map
from presheaf.presheaf import ELEMENTS_PER_STATE, Extend, Presheaf, every_extension, shared_schema

Tuple = tuple[Any, ...]


@dataclass(frozen=True)
class Product(Presheaf[Tuple, O, A]):
    factors: tuple[Presheaf, ...]

    @property
    def schema(self) -> Category | None:
        return shared_schema(self.factors)

    def at(self, g: O) -> Iterable[Tuple]:
        if isinstance(g, World) or self.schema is None:
            return drawn(product(*(X.at(g) for X in self.factors)), self, ELEMENTS_PER_STATE)
        return LazySet.product(sized(X.at(g)) for X in self.factors)

    def act(self, f: A, xs: Tuple) -> Tuple:
        return tuple([X.act(f, x) for X, x in zip(self.factors, xs, strict=True)])

    def projection(self, n: int) -> Map:
        return Map(self, self.factors[n], lambda g, xs: xs[n])

    @staticmethod
    def pairing(X: Presheaf, *maps: Map) -> Map:
        """The universal map from X into the product of the maps' codomains."""
        if any(α.schema is not None and α.dom != X for α in maps):
            raise IllFormed("the maps to be paired must all start at the given presheaf")
        return Map(
            X, Product(tuple(α.cod for α in maps)), lambda g, x: tuple(α(g, x) for α in maps)
        )

    def contains(self, g: O, xs: object) -> bool:
        if type(xs) is not tuple or len(xs) != len(self.factors):
            return False
        return all(X.contains(g, x) for X, x in zip(self.factors, xs, strict=True))

    @property
    def rigid(self) -> bool:
        return all(X.rigid for X in self.factors)

    def pull(self, e: Embedding, xs: Tuple) -> Tuple:
        return tuple([X.pull(e, x) for X, x in zip(self.factors, xs, strict=True)])

    def support(self, h: World, xs: Tuple) -> list[Node]:
        return [n for X, x in zip(self.factors, xs, strict=True) for n in X.support(h, x)]

    def orbits(self, g: World, extend: Extend = every_extension) -> list[tuple[World, Tuple]]:
        found: list[tuple[World, Tuple]] = [(g, ())]
        for n, X in enumerate(self.factors):
            earlier = Product(self.factors[:n])
            longer = (
                (h, (*(xs if h is k else earlier.act(Embedding.inclusion(k, h), xs)), x))
                for k, xs in found
                for h, x in X.orbits(k, extend)
            )
            found = list(drawn(longer, self))
        return found

    def __str__(self) -> str:
        if self.schema is not None:
            return super().__str__()
        last = len(self.factors) - 1
        parts = (
            f"({X})" if isinstance(X, Product) and n < last else str(X)
            for n, X in enumerate(self.factors)
        )
        return " * ".join(parts) or "1"
