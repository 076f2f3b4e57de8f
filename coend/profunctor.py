"""Profunctors: functors P: C^op × C → Set."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Generic

from cat.category import A, Category, O
from cat.finset import FiniteSet, FinSet, Function
from cat.functor import Functor
from cat.opposite import Opposite
from cat.product_category import ProductCategory
from cat.verdict import Checks


@dataclass(frozen=True)
class Profunctor(Generic[O, A]):
    """`at(a, b)` is P(a, b). For f: a′ → a and g: b → b′, `act(f, g, p)` is in P(a′, b′)."""

    category: Category[O, A]
    at: Callable[[O, O], Iterable[Any]]
    act: Callable[[A, A, Any], Any]

    @staticmethod
    def hom(C: Category[O, A]) -> Profunctor[O, A]:
        return Profunctor(C, C.hom, lambda f, g, p: C.then(C.then(f, p), g))

    def check(self) -> Checks:
        """Functoriality, on a finite category."""
        twisted = ProductCategory(Opposite(self.category), self.category)

        def on_objects(pair: tuple[O, O]) -> FiniteSet:
            return FiniteSet(self.at(*pair))

        def on_arrows(pair: tuple[A, A]) -> Function:
            ends = on_objects(twisted.dom(pair)), on_objects(twisted.cod(pair))
            return Function.of(*ends, lambda p: self.act(*pair, p))

        return Functor(twisted, FinSet, on_objects, on_arrows).check()
