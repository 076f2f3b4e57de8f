"""Orbits: each element of よ(g) × X comes from a least world, along an embedding.

>>> from cat import BiGrph
>>> from presheaf import ATOMS
>>> print(decomposition(ATOMS * ATOMS, BiGrph).forward.cod)
(よ({a0}) + よ({a0, a1}))
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import permutations
from typing import Generic, TypeVar

from cat.errors import IllFormed
from cat.finset import E
from cat.worlds import Worlds
from cat.worlds.world import Embedding, Node, World
from presheaf.constructions import Coproduct, Representable
from presheaf.presheaf import Extend, Isomorphism, Map, Presheaf, every_extension
from presheaf.weights.notation import show_value

A = TypeVar("A")


def labellings(X: Presheaf[E], i: Embedding, x: E) -> list[tuple[Embedding, E]]:
    """For i: g ↪ h and x in X(h), the pairs (e: k ↪ h, y) with X(e)(y) = x and k least.

    k extends g by the support of x. A rigid X numbers those nodes in one way, by first
    occurrence. Any other X gives every numbering.
    """
    if X.rigid:
        new = [n for n in dict.fromkeys(X.support(i.cod, x)) if n not in i.image]
        e = Embedding.onto(i.cod, (*i.image, *new)) if new else i
        return [(e, X.pull(e, x))]
    orders = permutations(n for n in i.complement if X.needs(i.cod, x, n))
    embeddings = [Embedding.onto(i.cod, (*i.image, *order)) for order in orders]
    return [(e, X.pull(e, x)) for e in embeddings]


def orbit_of(X: Presheaf[E], i: Embedding, x: E) -> tuple[Embedding, E]:
    """The e: k ↪ h and y such that (k, y) is among `X.orbits(g)` and e moves it to (i, x)."""
    if not X.rigid:
        raise IllFormed(f"{X} is not given as a finite coproduct of representables")
    return labellings(X, i, x)[0]


def least_labelling(X: Presheaf[E], i: Embedding, x: E) -> tuple[Embedding, E]:
    """The same for any X: the labelling that comes first in print."""
    return first_in_print(labellings(X, i, x), lambda found: (found[0].dom, found[1]))[0]


def symmetries(X: Presheaf, g: World, k: World, x: object) -> list[Embedding]:
    """The automorphisms of k under g that fix x, where k extends g by the support of x."""
    return [e for e, y in labellings(X, Embedding.inclusion(g, k), x) if (e.dom, y) == (k, x)]


def in_print(*values: object) -> tuple[str, str]:
    """An order on values, whatever the order of their tables. A repr only breaks ties."""
    return _text(values), repr(values)


def first_in_print(options: list[A], parts: Callable[[A], tuple[object, ...]]) -> list[A]:
    """Those whose parts come first in that order. A part is printed only while there is a tie."""
    rows, n = [(parts(x), x) for x in options], 0
    while len(rows) > 1 and n < len(rows[0][0]):
        texts = [_text(row[n]) for row, _ in rows]
        least = min(texts)
        rows, n = [row for row, text in zip(rows, texts, strict=True) if text == least], n + 1
    first = min((row for row, _ in rows), key=repr) if len(rows) > 1 else rows[0][0]
    return [x for row, x in rows if row == first]


def _text(value: object) -> str:
    match value:
        case Mapping():
            return ", ".join(sorted(f"{_text(x)} ↦ {_text(y)}" for x, y in value.items()))
        case tuple() if type(value) is tuple:
            return f"({', '.join(map(_text, value))})"
    return show_value(value)


def decomposition(X: Presheaf[E], base: Worlds) -> Isomorphism:
    """X ≅ Σ よ(k), with one summand for each orbit."""
    orbits = list(X.orbits(base.empty))
    backward = Coproduct.copairing(X, *(Representable(base, k).map_of(X, y) for k, y in orbits))

    def forward(h: World, x: E) -> tuple[int, Embedding]:
        e, y = orbit_of(X, Embedding.inclusion(base.empty, h), x)
        return orbits.index((e.dom, y)), e

    return Isomorphism(Map(X, backward.dom, forward), backward)


@dataclass(frozen=True)
class UnorderedPairs(Presheaf[frozenset[E]], Generic[E]):
    """X × X, up to the swap. An element is a set of one or two elements of X.

    >>> from cat import Names
    >>> from presheaf import ATOMS
    >>> len(UnorderedPairs(ATOMS).at(Names(3))), len(UnorderedPairs(ATOMS).orbits(Names(0)))
    (6, 2)
    """

    of: Presheaf[E]

    def at(self, g: World) -> list[frozenset[E]]:
        return list(dict.fromkeys(map(frozenset, (self.of * self.of).at(g))))

    def act(self, e: Embedding, xs: frozenset[E]) -> frozenset[E]:
        return frozenset(self.of.act(e, x) for x in xs)

    def pull(self, e: Embedding, xs: frozenset[E]) -> frozenset[E]:
        return frozenset(self.of.pull(e, x) for x in xs)

    def support(self, h: World, xs: frozenset[E]) -> list[Node]:
        return sorted(node for x in xs for node in self.of.support(h, x))

    def orbits(
        self, g: World, extend: Extend = every_extension
    ) -> list[tuple[World, frozenset[E]]]:
        pairs = (self.of * self.of).orbits(g, extend)
        least = (least_labelling(self, Embedding.inclusion(g, k), frozenset(xs)) for k, xs in pairs)
        return list(dict.fromkeys((e.dom, xs) for e, xs in least))

    def __str__(self) -> str:
        return f"pairs({self.of})"
