"""Exponentials of presheaves on worlds.

    Y^X(g) = Nat(よ(g) × X, Y) = Π Y(k), over the orbits k of よ(g) × X

The second step is Yoneda. So an element is a finite table, and nothing is truncated.

>>> from cat import Bigraph
>>> from presheaf import ATOMS, BOOL
>>> len(list((BOOL**ATOMS).at(Bigraph.of(2, 1))))  # 2^(R + 2^L)
32
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import Any

from frozendict import frozendict

from cat.amalgam import amalgams
from cat.embedding import Embedding
from cat.errors import IllFormed
from cat.world import World
from presheaf.maps import Map
from presheaf.notation import show_orbit, show_value
from presheaf.orbit import orbit_of
from presheaf.presheaf import Presheaf
from presheaf.product import Product


@dataclass(frozen=True)
class Table:
    """An element of an exponential at a world: its value on each orbit (k, x)."""

    world: World
    entries: Mapping[tuple[World, Any], Any]

    def __str__(self) -> str:
        entries = (
            f"({show_orbit(self.world, *orbit)}) ↦ {show_value(y)}"
            for orbit, y in self.entries.items()
        )
        return "{" + ", ".join(entries) + "}"


@dataclass(frozen=True)
class Exponential(Presheaf):
    """Y^X, also written `Y ** X`. X must be a finite coproduct of representables."""

    dom: Presheaf
    cod: Presheaf

    def tabulate(self, g: World, φ: Callable[[Embedding, Any], Any]) -> Table:
        """The element given by a natural φ(g ↪ h, x)."""
        entries = {(k, x): φ(Embedding.inclusion(g, k), x) for k, x in self.dom.orbits(g)}
        return Table(g, frozendict(entries))

    def apply(self, φ: Table, i: Embedding, x: Any) -> Any:
        """φ(i: g ↪ h, x): the entry at the orbit, moved to h."""
        e, least = orbit_of(self.dom, i, x)
        return self.cod.act(e, φ.entries[e.dom, least])

    def at(self, g: World) -> Iterator[Table]:
        orbits = list(self.dom.orbits(g))
        for values in product(*(self.cod.at(k) for k, _ in orbits)):
            yield Table(g, frozendict(zip(orbits, values, strict=True)))

    def act(self, e: Embedding, φ: Table) -> Table:
        """Y^X(e)(φ) sends (i, x) to φ(e >> i, x)."""
        entries = {
            orbit: self.cod.act(move, φ.entries[move.dom, x])
            for orbit, (move, x) in _origins(self.dom, e).items()
        }
        return Table(e.cod, frozendict(entries))

    @property
    def eval(self) -> Map:
        """Y^X × X → Y."""
        return Map(
            self * self.dom,
            self.cod,
            lambda g, p: self.apply(p[0], Embedding.inclusion(g, g), p[1]),
        )

    def contains(self, g: World, φ: Any) -> bool:
        return (
            isinstance(φ, Table)
            and set(φ.entries) == set(self.dom.orbits(g))
            and all(self.cod.contains(k, y) for (k, _), y in φ.entries.items())
        )

    def pull(self, e: Embedding, φ: Table) -> Table:
        def entry(i: Embedding, x: Any) -> Any:
            square = next(amalgams(i, e, disjoint=True))
            y = self.apply(φ, square.right, self.dom.act(square.left, x))
            return self.cod.pull(square.left, y)

        candidate = self.tabulate(e.dom, entry)
        if self.act(e, candidate) != φ:
            raise IllFormed("the element does not come from the smaller world")
        return candidate

    def __str__(self) -> str:
        return f"({self.dom} → {self.cod})"


@lru_cache(maxsize=1024)
def _origins(X: Presheaf, e: Embedding) -> dict[tuple[World, Any], tuple[Embedding, Any]]:
    """For each orbit over the codomain of e, the orbit over its domain that it lies in."""
    return {(k, x): orbit_of(X, e >> Embedding.inclusion(e.cod, k), x) for k, x in X.orbits(e.cod)}


def curry(α: Map) -> Map:
    """From W × X → Y to W → Y^X."""
    if not isinstance(α.dom, Product) or len(α.dom.factors) != 2:
        raise IllFormed(f"only a map out of a product W * X can be curried, not out of {α.dom}")
    W, X = α.dom.factors
    power = Exponential(X, α.cod)
    return Map(W, power, lambda g, w: power.tabulate(g, lambda i, x: α(i.cod, (W.act(i, w), x))))
