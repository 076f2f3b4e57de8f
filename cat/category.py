"""Categories, with their full subcategories, opposites and products.

Composition is written in diagram order: `then(f, g)` is g ∘ f.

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
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, product
from typing import Any, Generic, cast

from more_itertools import unique_everseen
from typing_extensions import TypeVar

from cat.errors import IllFormed, brief
from cat.verdict import Checks, exhaust

O = TypeVar("O", default=Any)
A = TypeVar("A", default=Any)
P = TypeVar("P", default=Any)
B = TypeVar("B", default=Any)

MOST_SCANNED = 20_000
"""How far `has_arrow` reads a hom-set before it gives up."""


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

    @property
    def is_finite(self) -> bool:
        """Whether the objects and the arrows can be listed."""
        try:
            for a in self.objects():
                self.hom(a, a)
                break
        except IllFormed:
            return False
        return True

    @property
    def is_unlisted(self) -> bool:
        """Whether it has `generating_arrows` and `relations`, and no list of its arrows."""
        return False

    @property
    def is_schema(self) -> bool:
        """Whether a finite presheaf can lie on it."""
        return self.is_unlisted or self.is_finite

    def relations(self) -> Iterable[tuple[O, Sequence[A], Sequence[A]]]:
        """If it `is_unlisted`, its equations: each an object, and two paths that leave it."""
        return ()

    def deciding_arrows(self) -> Iterable[A]:
        """Those that a check visits: all, or if it `is_unlisted`, the identities and generators."""
        if not self.is_unlisted:
            return self.arrows()
        return chain(map(self.identity, self.objects()), self.generating_arrows())

    def require_arrows(self, what: str) -> None:
        """Refuse a construction that needs all arrows, if only generators are on hand."""
        if self.is_unlisted:
            raise unlisted(what, self)

    def has_object(self, a: O, /) -> bool | None:
        """Whether a is an object, or None if that cannot be told."""
        try:
            return a in self.objects()
        except IllFormed:
            return None

    def has_arrow(self, f: A, /) -> bool | None:
        """Whether f, whose ends are objects, is an arrow; or None if that cannot be told."""
        a, b = self.dom(f), self.cod(f)
        try:
            for n, g in enumerate(self.hom(a, b)):
                if self.equal(f, g):
                    return True
                if n == MOST_SCANNED:
                    return None
        except IllFormed:
            return None
        return False

    def generating_arrows(self) -> Iterable[A]:
        """Arrows of which every arrow is a composite. By default, all but the identities."""
        return (f for f in self.arrows() if f != self.identity(self.dom(f)))

    def factors(self, f: A, /) -> Iterable[A]:
        """Generating arrows whose composite is f."""
        return () if f == self.identity(self.dom(f)) else (f,)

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

    def check(self) -> Checks:
        """The axioms, by exhaustion. The last two make sense only if the first holds."""
        self.require_arrows("the check of a category's axioms")
        then, equal = self.then, self.equal

        def listed(f: A, a: O, b: O) -> bool:
            return (self.dom(f), self.cod(f)) == (a, b) and any(equal(f, h) for h in self.hom(a, b))

        def closed(f: A, g: A) -> bool:
            return listed(then(f, g), self.dom(f), self.cod(g))

        def unital(f: A) -> bool:
            before, after = self.identity(self.dom(f)), self.identity(self.cod(f))
            return equal(then(before, f), f) and equal(then(f, after), f)

        objects = list(self.objects())
        misplaced = (
            (f, False)
            for a, b in product(objects, objects)
            for f in self.hom(a, b)
            if (self.dom(f), self.cod(f)) != (a, b)
        )
        pairs = ((fg, closed(*fg)) for fg in self.composable())
        composition = exhaust("composition", chain(misplaced, pairs))
        if composition.refuted:
            return Checks([composition])
        missing = ((a, False) for a in objects if not listed(self.identity(a), a, a))
        identity = exhaust("identity", chain(missing, ((f, unital(f)) for f in self.arrows())))
        triples = (
            ((f, g, h), equal(then(then(f, g), h), then(f, then(g, h))))
            for f, g in self.composable()
            for h in self.arrows_from(self.cod(g))
        )
        return Checks([composition, identity, exhaust("associativity", triples)])


def unlisted(what: str, C: Category) -> IllFormed:
    return IllFormed(
        f"{what} needs all the arrows of {brief(C)}, and with finite=False they are not listed"
    )


def alike(C: object, D: object) -> bool:
    """Whether two categories are one: equal, or made by one class from equal parts."""
    return C is D or C == D or (type(C) is type(D) and C.__getstate__() == D.__getstate__())


class CategoryOfMaps(Category[O, A]):
    """Each arrow knows its `dom` and its `cod`, and two compose by `>>`."""

    def dom(self, f: Any) -> O:
        return cast(O, f.dom)

    def cod(self, f: Any) -> O:
        return cast(O, f.cod)

    def then(self, f: Any, g: A) -> A:
        return cast(A, f >> g)


class FullSubcategory(Category[O, A]):
    """Some objects of a category, with all the arrows between them."""

    def __init__(self, whole: Category[O, A], objects: Iterable[O]) -> None:
        self.whole = whole
        self._objects = tuple(unique_everseen(objects))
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

    def has_arrow(self, f: A) -> bool | None:
        return self.whole.has_arrow(f)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, FullSubcategory)
            and alike(self.whole, other.whole)
            and set(self._objects) == set(other._objects)
        )

    def __hash__(self) -> int:
        return hash(frozenset(self._objects))


@dataclass(frozen=True)
class Opposite(Category[O, A]):
    """The same arrows, read backwards."""

    category: Category[O, A]

    def objects(self) -> Iterable[O]:
        return self.category.objects()

    def hom(self, a: O, b: O) -> Iterable[A]:
        return self.category.hom(b, a)

    def dom(self, f: A) -> O:
        return self.category.cod(f)

    def cod(self, f: A) -> O:
        return self.category.dom(f)

    def identity(self, a: O) -> A:
        return self.category.identity(a)

    def then(self, f: A, g: A) -> A:
        return self.category.then(g, f)

    def equal(self, f: A, g: A) -> bool:
        return self.category.equal(f, g)

    def has_object(self, a: O) -> bool | None:
        return self.category.has_object(a)

    def has_arrow(self, f: A) -> bool | None:
        return self.category.has_arrow(f)

    @property
    def is_unlisted(self) -> bool:
        return self.category.is_unlisted

    def relations(self) -> Iterable[tuple[O, Sequence[A], Sequence[A]]]:
        C = self.category
        return ((C.cod(p[-1]) if p else a, p[::-1], q[::-1]) for a, p, q in C.relations())

    def generating_arrows(self) -> Iterable[A]:
        return self.category.generating_arrows()

    def factors(self, f: A) -> Iterable[A]:
        return list(self.category.factors(f))[::-1]


@dataclass(frozen=True)
class ProductCategory(Category[tuple[O, P], tuple[A, B]], Generic[O, A, P, B]):
    """Pairs of objects, and pairs of arrows."""

    left: Category[O, A]
    right: Category[P, B]

    def objects(self) -> Iterable[tuple[O, P]]:
        return product(self.left.objects(), self.right.objects())

    def hom(self, a: tuple[O, P], b: tuple[O, P]) -> Iterable[tuple[A, B]]:
        return product(self.left.hom(a[0], b[0]), self.right.hom(a[1], b[1]))

    def dom(self, f: tuple[A, B]) -> tuple[O, P]:
        return self.left.dom(f[0]), self.right.dom(f[1])

    def cod(self, f: tuple[A, B]) -> tuple[O, P]:
        return self.left.cod(f[0]), self.right.cod(f[1])

    def identity(self, a: tuple[O, P]) -> tuple[A, B]:
        return self.left.identity(a[0]), self.right.identity(a[1])

    def then(self, f: tuple[A, B], g: tuple[A, B]) -> tuple[A, B]:
        return self.left.then(f[0], g[0]), self.right.then(f[1], g[1])

    def equal(self, f: tuple[A, B], g: tuple[A, B]) -> bool:
        return self.left.equal(f[0], g[0]) and self.right.equal(f[1], g[1])

    def has_object(self, a: tuple[O, P]) -> bool | None:
        return _is_pair(a) and _both(self.left.has_object(a[0]), self.right.has_object(a[1]))

    def has_arrow(self, f: tuple[A, B]) -> bool | None:
        return _is_pair(f) and _both(self.left.has_arrow(f[0]), self.right.has_arrow(f[1]))


def _is_pair(x: object) -> bool:
    return isinstance(x, tuple) and len(x) == 2


def _both(p: bool | None, q: bool | None) -> bool | None:
    return False if False in (p, q) else p and q
