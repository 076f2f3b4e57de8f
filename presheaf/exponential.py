"""Exponentials of presheaves.

    Y^X(g) = Nat(よ(g) × X, Y) = Π Y(k), over the orbits k of よ(g) × X

The second step is Yoneda, and holds on worlds. So an element is a finite table, and nothing is
truncated. On a finite category, the first step is enough.

>>> from cat import Bigraph
>>> from presheaf import ATOMS, BOOL
>>> len(list((BOOL**ATOMS).at(Bigraph.of(2, 1))))  # 2^(R + 2^L)
32
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product
from operator import attrgetter
from typing import Any, NoReturn

from frozendict import frozendict

from cat.category import Category
from cat.errors import IllFormed
from cat.finset import E, LazySet
from cat.watch import primitive
from cat.worlds.world import Embedding, World
from presheaf.constructions import Product, Representable
from presheaf.natural import Family, Natural
from presheaf.orbit import orbit_of
from presheaf.presheaf import Extend, Map, Presheaf, every_extension, given_or, shared_schema
from presheaf.weights.notation import show_orbit, show_value


@dataclass(frozen=True)
class Table:
    """An element of an exponential at a world: its value on each orbit (k, x)."""

    world: World
    entries: Mapping[tuple[World, Hashable], Any]

    def __call__(self, x: Hashable) -> Any:
        """Its value at an element of its own world."""
        return self.entries[self.world, x]

    def __str__(self) -> str:
        entries = (
            f"({show_orbit(self.world, *orbit)}) ↦ {show_value(y)}"
            for orbit, y in self.entries.items()
        )
        return "{" + ", ".join(entries) + "}"


@dataclass(frozen=True)
class Exponential(Presheaf):
    """Y^X, also written `Y ** X`. On worlds, X must be a finite coproduct of representables."""

    dom: Presheaf
    cod: Presheaf

    def __new__(cls, dom: Presheaf | None = None, cod: Presheaf | None = None) -> Exponential:
        ends = [X for X in (cod, dom) if X is not None]
        finite = cls is Exponential and shared_schema(ends) is not None
        return object.__new__(FiniteExponential if finite else cls)

    @primitive
    def tabulate(self, g: World, φ: Callable[[Embedding, E], object]) -> Table:
        """The element given by a natural φ(g ↪ h, x)."""
        entries = {(k, x): φ(Embedding.inclusion(g, k), x) for k, x in self.dom.orbits(g)}
        return Table(g, frozendict(entries))

    @primitive
    def apply(self, φ: Table, i: Embedding, x: Hashable) -> Any:
        """φ(i: g ↪ h, x): the entry at the orbit, moved to h."""
        e, least = orbit_of(self.dom, i, x)
        return self.cod.act(e, φ.entries[e.dom, least])

    def at(self, g: World) -> Iterator[Table]:
        if not isinstance(g, World):
            raise IllFormed(
                f"{g!r} is no world. For an exponential on a finite category C, first tie the"
                " presheaves to it, by FinitePresheaf.of(X, C)"
            )
        orbits = list(self.dom.orbits(g))
        for values in product(*(self.cod.at(k) for k, _ in orbits)):
            yield Table(g, frozendict(zip(orbits, values, strict=True)))

    @primitive
    def act(self, e: Embedding, φ: Table) -> Table:
        """Y^X(e)(φ) sends (i, x) to φ(e >> i, x)."""
        entries = {
            orbit: self.cod.act(move, φ.entries[move.dom, x])
            for orbit, (move, x) in _origins(self.dom, e).items()
        }
        return Table(e.cod, frozendict(entries))

    def orbits(self, g: World, extend: Extend = every_extension) -> NoReturn:
        raise IllFormed(
            f"{self} has infinitely many orbits in general, so is no finite coproduct of "
            "representables; it cannot be an exponent, or a type of a monad that makes new nodes"
        )

    @property
    def eval(self) -> Map:
        """Y^X × X → Y."""
        return Map(
            self * self.dom,
            self.cod,
            lambda g, p: self.apply(p[0], Embedding.inclusion(g, g), p[1]),
        )

    def contains(self, g: World, φ: object) -> bool:
        return (
            isinstance(φ, Table)
            and set(φ.entries) == set(self.dom.orbits(g))
            and all(self.cod.contains(k, y) for (k, _), y in φ.entries.items())
        )

    @primitive
    def pull(self, e: Embedding, φ: Table) -> Table:
        if e.dom is e.cod and e.image == e.cod.nodes:
            return φ
        # Each orbit over the smaller world has some over the larger in it, and any one will do.
        above = {(move.dom, x): (move, orbit) for orbit, (move, x) in _origins(self.dom, e).items()}
        entries = {}
        for orbit in self.dom.orbits(e.dom):
            move, larger = above[orbit]
            entries[orbit] = self.cod.pull(move, φ.entries[larger])
        candidate = Table(e.dom, frozendict(entries))
        if self.act(e, candidate) != φ:
            raise IllFormed("the element does not come from the smaller world")
        return candidate

    def __str__(self) -> str:
        return f"({self.dom} → {self.cod})"


class FiniteExponential(Exponential):
    """What `Exponential` gives on a schema. An element is a `Family`, and the sets are lazy."""

    def __init__(self, dom: Presheaf, cod: Presheaf) -> None:
        super().__init__(dom, cod)
        self.schema.require_arrows("an exponential")

    @property
    def schema(self) -> Category:
        return given_or(None, shared_schema([self.dom, self.cod]))

    @cached_property
    def _searches(self) -> dict[Hashable, Natural]:
        return {}

    def _natural(self, c: Hashable) -> Natural:
        if c not in self._searches:
            C = self.schema
            self._searches[c] = Natural(C, Representable(C, c) * self.dom, self.cod)
        return self._searches[c]

    def tabulate(self, c: Hashable, φ: Callable[..., Hashable]) -> Family:  # type: ignore[override]
        """The element given by a natural φ(f: c → d, x)."""
        return self._natural(c).tabulate(lambda d, pair: φ(*pair))

    def apply(self, φ: Family, f: Hashable, x: Hashable) -> Hashable:  # type: ignore[override]
        C = self.schema
        return φ(C.cod(f), (C.then(C.identity(C.dom(f)), f), x))

    def at(self, c: Hashable) -> LazySet[Family]:  # type: ignore[override]
        return self._natural(c).families(f"the exponential at {c}")

    def act(self, f: Hashable, φ: Family) -> Family:  # type: ignore[override]
        C = self.schema
        return self._natural(C.cod(f)).tabulate(lambda d, p: φ(d, (C.then(f, p[0]), p[1])))

    @property
    def eval(self) -> Map:
        C = self.schema
        return Map(self * self.dom, self.cod, lambda c, p: p[0](c, (C.identity(c), p[1])))

    def contains(self, c: Hashable, φ: object) -> bool:
        return self._natural(c).has(φ)

    def __str__(self) -> str:
        return Presheaf.__str__(self)


@lru_cache(maxsize=256)
@primitive
def _origins(X: Presheaf[E], e: Embedding) -> dict[tuple[World, E], tuple[Embedding, E]]:
    """For each orbit over the codomain of e, the orbit over its domain that it lies in."""
    return {(k, x): orbit_of(X, e >> Embedding.inclusion(e.cod, k), x) for k, x in X.orbits(e.cod)}


def curry(α: Map) -> Map:
    """From W × X → Y to W → Y^X."""
    if not isinstance(α.dom, Product) or len(α.dom.factors) != 2:
        raise IllFormed(f"only a map out of a product W * X can be curried, not out of {α.dom}")
    W, X = α.dom.factors
    power = Exponential(X, α.cod)
    cod = attrgetter("cod") if α.schema is None else α.schema.cod
    if α.schema is not None:
        α.validate(α.schema)
        if power.schema is None:
            raise IllFormed("tie X or Y to the category first, by FinitePresheaf.of(X, C)")
    return Map(W, power, lambda g, w: power.tabulate(g, lambda i, x: α(cod(i), (W.act(i, w), x))))


def uncurry(β: Map) -> Map:
    """From W → Y^X to W × X → Y."""
    if not isinstance(β.cod, Exponential):
        raise IllFormed(f"only a map into an exponential can be uncurried, not into {β.cod}")
    eval = β.cod.eval
    return Map(β.dom * β.cod.dom, eval.cod, lambda g, p: eval(g, (β(g, p[0]), p[1])))
