"""The coslice g/C. Objects are arrows out of g, and arrows are commuting triangles.

>>> from cat import Inj, Names
>>> under = Coslice(Inj.up_to(2), Names(1))
>>> len(list(under.objects())), all(under.check())
(3, True)
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Generic

from cat.category import A, Category, FullSubcategory, O
from cat.errors import IllFormed
from cat.functor import Functor
from cat.worlds.generators import drop, swap
from cat.worlds.world import Embedding, World


@dataclass(frozen=True)
class Triangle(Generic[A]):
    """An arrow of a coslice: `dom`, then `arrow`, is `cod`."""

    dom: A
    cod: A
    arrow: A


@dataclass(frozen=True)
class Coslice(Category[A, Triangle[A]], Generic[O, A]):
    category: Category[O, A]
    under: O

    def objects(self) -> Iterator[A]:
        return self.category.arrows_from(self.under)

    def hom(self, i: A, j: A) -> Iterator[Triangle[A]]:
        C = self.category
        return (Triangle(i, j, k) for k in C.hom(C.cod(i), C.cod(j)) if C.equal(C.then(i, k), j))

    def has_object(self, i: A) -> bool | None:
        C = self.category
        return C.dom(i) == self.under and C.has_object(C.cod(i)) is not False and C.has_arrow(i)

    def dom(self, t: Triangle[A]) -> A:
        return t.dom

    def cod(self, t: Triangle[A]) -> A:
        return t.cod

    def identity(self, i: A) -> Triangle[A]:
        return Triangle(i, i, self.category.identity(self.category.cod(i)))

    def then(self, s: Triangle[A], t: Triangle[A]) -> Triangle[A]:
        if s.cod is not t.dom and not self.category.equal(s.cod, t.dom):
            raise IllFormed(f"a triangle into {s.cod} does not compose with one out of {t.dom}")
        return Triangle(s.dom, t.cod, self.category.then(s.arrow, t.arrow))

    def equal(self, s: Triangle[A], t: Triangle[A]) -> bool:
        return self.category.equal(s.arrow, t.arrow)

    @property
    def projection(self) -> Functor[A, Triangle[A], O, A]:
        """The functor g/C → C that forgets the arrow out of g."""
        return Functor(self, self.category, self.category.cod, lambda t: t.arrow)


class BoundedCoslice(FullSubcategory[Embedding, Triangle[Embedding]]):
    """The inclusions of g into all worlds with at most n new nodes, which `near` lists.

    >>> from cat import Inj, Names
    >>> part = BoundedCoslice(Coslice(Inj, Names(1)), Inj.near(Names(1), 3))
    >>> len(list(part.arrows())), len(list(part.generating_arrows()))
    (24, 6)
    """

    def __init__(self, coslice: Coslice[World, Embedding], worlds: Iterable[World]) -> None:
        super().__init__(coslice, (Embedding.inclusion(coslice.under, h) for h in worlds))

    def generating_arrows(self) -> Iterator[Triangle[Embedding]]:
        """Each arrow adds last nodes, and then swaps new nodes that are neighbours."""
        for j in self.objects():
            g, h = j.dom, j.cod
            for new in (h.nodes_of(sort)[g.size(sort) :] for sort in h.sorts):
                drops = [drop(h, last) for last in new[-1:]]
                for e in drops + [swap(h, m, n) for m, n in pairwise(new)]:
                    yield Triangle(Embedding.inclusion(g, e.dom), j, e)
