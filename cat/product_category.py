"""The product of two categories: pairs of objects and pairs of arrows."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from typing import Generic

from cat.category import A, Category, O
from cat.functor import B, P


@dataclass(frozen=True)
class ProductCategory(Category[tuple[O, P], tuple[A, B]], Generic[O, A, P, B]):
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
