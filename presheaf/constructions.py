"""Constant and representable presheaves, and finite products and coproducts, which are pointwise.

    pairing(X, α, β) >> projection(0) = α        injection(0) >> copairing(Y, α, β) = α

The representables よ(c) = C(c, -) obey the Yoneda lemma.

    Nat(よ(c), X) ≅ X(c)

>>> from cat import Inj, Names
>>> from presheaf import ATOMS
>>> point = Representable(Inj, Names(1))
>>> [str(point.element_of(point.map_of(ATOMS, a))) for a in ATOMS.at(Names(1))]
['a0']
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Any, Generic, cast

from cat.budget import drawn, spend
from cat.category import A, Category, O
from cat.errors import IllFormed
from cat.finset import E, LazySet, listed, sized
from cat.text import repr_in_full
from cat.worlds.world import Embedding, Node, World, amalgams
from presheaf.injection import Injection
from presheaf.presheaf import (
    ELEMENTS_PER_STATE,
    Extend,
    Map,
    Presheaf,
    every_extension,
    shared_schema,
)
from presheaf.weights.notation import show_value


@repr_in_full
@dataclass(frozen=True)
class Constant(Presheaf[E]):
    """The same set at every object."""

    elements: tuple[E, ...]
    name: str = field(default="", compare=False)
    _has_booleans: bool = field(init=False, repr=False)
    """Python has 1 == True, and this keeps the numerals 0 and 1 apart from bool."""
    rigid = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "_has_booleans", bool in map(type, self.elements))

    def at(self, g: object) -> tuple[E, ...]:
        return self.elements

    def act(self, f: object, x: E) -> E:
        return x

    pull = act

    def support(self, h: World, x: E) -> tuple[()]:
        return ()

    def orbits(self, g: World, extend: Extend = every_extension) -> list[tuple[World, E]]:
        spend(len(self.elements) // 4)
        return [(g, x) for x in self.elements]

    def __str__(self) -> str:
        return self.name or "{" + ", ".join(map(show_value, self.elements)) + "}"


@dataclass(frozen=True)
class Unbounded(Constant):
    """A set of which only some elements are listed."""

    def contains(self, g: object, x: object) -> bool:
        return True


UNIT = Constant(((),), "1")
BOOL = Constant((False, True), "bool")


@dataclass(frozen=True)
class Representable(Presheaf[A, O, A], Generic[O, A]):
    category: Category[O, A]
    object: O
    rigid = True

    def __post_init__(self) -> None:
        self.category.require_arrows("a representable presheaf")

    @property
    def schema(self) -> Category | None:
        finite = not isinstance(self.object, World) and self.category.is_finite
        return self.category if finite else None

    def at(self, g: O) -> Iterable[A]:
        return self.category.hom(self.object, g)

    def act(self, f: A, x: A) -> A:
        return self.category.then(x, f)

    def map_of(self, X: Presheaf[E], x: E) -> Map[A, E]:
        """Yoneda, one way: an element of X(c) gives the map よ(c) → X that moves it."""
        return Map(self, X, lambda g, f: X.act(f, x))

    def element_of(self, α: Map[A, E]) -> E:
        """Yoneda, the other way: a map out of よ(c) is known by its value at the identity."""
        return α(self.object, self.category.identity(self.object))

    def support(self, h: World, x: A) -> tuple[Node, ...]:
        return cast(Embedding, x).image

    def pull(self, e: Embedding, x: A) -> A:
        i = cast(Embedding, x)
        return cast(A, Embedding.unchecked(i.dom, e.dom, tuple(map(e.preimage, i.image))))

    def orbits(self, g: World, extend: Extend = every_extension) -> Iterator[tuple[World, A]]:
        span = Embedding.onto(cast(World, self.object), ()), Embedding.onto(g, ())
        return ((square.apex, cast(A, square.left)) for square in amalgams(*span))

    def __str__(self) -> str:
        return f"よ({self.object})"


@dataclass(frozen=True)
class Nodes(Presheaf[Node]):
    """The nodes of one sort: a sum of representables, one for each world of one such node."""

    sort: str
    rigid = True

    def at(self, g: World) -> tuple[Node, ...]:
        try:
            return g.nodes_of(self.sort)
        except (AttributeError, ValueError):
            raise IllFormed(f"{g!r} is no world with nodes of the sort {self.sort}") from None

    def act(self, e: Embedding, x: Node) -> Node:
        return e(x)

    def pull(self, e: Embedding, x: Node) -> Node:
        return e.preimage(x)

    def support(self, h: World, x: Node) -> tuple[Node]:
        return (x,)

    def orbits(self, g: World, extend: Extend = every_extension) -> list[tuple[World, Node]]:
        new = [(k, self.at(k)[-1]) for k in extend(g, self.sort)]
        return [*((g, old) for old in self.at(g)), *new]

    def __str__(self) -> str:
        return self.sort


Tuple = tuple[Any, ...]


@dataclass(frozen=True)
class Product(Presheaf[Tuple, O, A]):
    """An element is a tuple."""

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


Tagged = tuple[int, Any]


@dataclass(frozen=True)
class Coproduct(Presheaf[Tagged, O, A]):
    """An element is (index of the summand, x)."""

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
