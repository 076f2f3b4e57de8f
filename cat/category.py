"""Categories. Composition is written in diagram order: `then(f, g)` is g ∘ f.

    then(identity(dom f), f) = f = then(f, identity(cod f))
    then(then(f, g), h) = then(f, then(g, h))

>>> from cat import Inj
>>> for check in Inj.up_to(2).check():
...     print(check)
composition: proved on 19 cases
identity: proved on 8 cases
associativity: proved on 42 cases
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import Generic, TypeVar

from cat.errors import IllFormed
from cat.verdict import Check, exhaust

O = TypeVar("O")
A = TypeVar("A")


class Category(ABC, Generic[O, A]):
    """Objects of type O and arrows of type A."""

    @abstractmethod
    def dom(self, f: A, /) -> O: ...

    @abstractmethod
    def cod(self, f: A, /) -> O: ...

    @abstractmethod
    def identity(self, a: O, /) -> A: ...

    @abstractmethod
    def then(self, f: A, g: A, /) -> A:
        """First f, then g."""

    def equal(self, f: A, g: A, /) -> bool:
        """Equality of parallel arrows."""
        return f == g

    def objects(self) -> Iterable[O]:
        """All objects, where they are finitely many."""
        raise IllFormed("this category has infinitely many objects; take a finite part of it")

    def hom(self, a: O, b: O, /) -> Iterable[A]:
        """All arrows from a to b, where they are finitely many."""
        raise IllFormed("this category's arrows cannot be listed")

    def arrows_from(self, a: O) -> Iterator[A]:
        return (f for b in self.objects() for f in self.hom(a, b))

    def arrows(self) -> Iterator[A]:
        return (f for a in self.objects() for f in self.arrows_from(a))

    def composable(self) -> Iterator[tuple[A, A]]:
        """All pairs (f, g) with cod f = dom g."""
        return ((f, g) for f in self.arrows() for g in self.arrows_from(self.cod(f)))

    def on(self, objects: Iterable[O]) -> FullSubcategory[O, A]:
        """The full subcategory on finitely many objects."""
        return FullSubcategory(self, objects)

    def check(self) -> tuple[Check, ...]:
        """The axioms, by exhaustion. The last two make sense only if the first holds."""
        then, equal = self.then, self.equal

        def closed(f: A, g: A) -> bool:
            return any(equal(then(f, g), h) for h in self.hom(self.dom(f), self.cod(g)))

        def unital(f: A) -> bool:
            before, after = self.identity(self.dom(f)), self.identity(self.cod(f))
            return equal(then(before, f), f) and equal(then(f, after), f)

        composition = exhaust("composition", ((fg, closed(*fg)) for fg in self.composable()))
        if composition.refuted:
            return (composition,)
        triples = (
            ((f, g, h), equal(then(then(f, g), h), then(f, then(g, h))))
            for f, g in self.composable()
            for h in self.arrows_from(self.cod(g))
        )
        return (
            composition,
            exhaust("identity", ((f, unital(f)) for f in self.arrows())),
            exhaust("associativity", triples),
        )


class FullSubcategory(Category[O, A]):
    """Some objects of a category, with all the arrows between them."""

    def __init__(self, whole: Category[O, A], objects: Iterable[O]) -> None:
        self.whole = whole
        self._objects = tuple(objects)
        self._homs: dict[tuple[O, O], tuple[A, ...]] = {}

    def objects(self) -> tuple[O, ...]:
        return self._objects

    def hom(self, a: O, b: O) -> tuple[A, ...]:
        if (a, b) not in self._homs:
            self._homs[a, b] = tuple(self.whole.hom(a, b))
        return self._homs[a, b]

    def dom(self, f: A) -> O:
        return self.whole.dom(f)

    def cod(self, f: A) -> O:
        return self.whole.cod(f)

    def identity(self, a: O) -> A:
        return self.whole.identity(a)

    def then(self, f: A, g: A) -> A:
        return self.whole.then(f, g)

    def equal(self, f: A, g: A) -> bool:
        return self.whole.equal(f, g)
