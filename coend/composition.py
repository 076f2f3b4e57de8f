"""Composition of profunctors, whose identity is hom.

    (P ; Q)(a, c) = ∫^b P(a, b) × Q(b, c)

>>> from cat import FiniteCategory
>>> hom = Profunctor.hom(FiniteCategory.monoid(range(3), 0, lambda m, n: (m + n) % 3))
>>> len(compose(hom, hom).at("*", "*"))
3
"""

from collections.abc import Hashable
from functools import cache
from itertools import product

from cat.category import alike
from cat.errors import IllFormed
from coend.coend import Coend
from coend.profunctor import Profunctor

Pair = tuple[Hashable, Hashable]


def compose(P: Profunctor, Q: Profunctor) -> Profunctor:
    """First P, then Q. An element is the first representative (b, (p, q)) of its class."""
    A, B, C = P.category, Q.category, Q.cod
    if not alike(P.cod, B):
        raise IllFormed("the profunctors do not compose: one ends where the other does not start")
    lawful = P.lawful and Q.lawful

    @cache
    def coend(a: Hashable, c: Hashable) -> Coend:
        def act(f: Hashable, g: Hashable, pair: Pair) -> Pair:
            return P.act(A.identity(a), g, pair[0]), Q.act(f, C.identity(c), pair[1])

        return Coend(Profunctor(B, lambda b, d: product(P.at(a, d), Q.at(b, c)), act, None, lawful))

    def act(f: Hashable, g: Hashable, element: tuple[Hashable, Pair]) -> object:
        b, (p, q) = element
        moved = P.act(f, B.identity(b), p), Q.act(B.identity(b), g, q)
        return coend(A.dom(f), C.cod(g)).cowedge(b)(moved)

    return Profunctor(A, lambda a, c: coend(a, c).classes, act, C, lawful)
