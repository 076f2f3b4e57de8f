"""The Yoneda embedding, and what the representables decide.

    Nat(よ(c), X) ≅ X(c)        X ≅ the colimit of よ(c), over the elements (c, x) of X

>>> from presheaf import graph
>>> edge = graph("ab", ["ab"])
>>> print(check_yoneda(edge), *Elements(edge).objects())
yoneda: proved on 5 cases ('V', 'a') ('V', 'b') ('E', 0)

So the exponential's property, Nat(W × X, Y) ≅ Nat(W, Y^X), holds for all W if it does for them.

>>> print(check_exponential((edge**edge).eval))
exponential: proved on 10 cases
"""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from cat.category import A, Category, O, Opposite
from cat.errors import IllFormed
from cat.functor import Functor
from cat.universal import Cases, bijection, check_universal
from cat.verdict import Check, exhaust
from presheaf.board import Element
from presheaf.finite.homs import Presheaves, homs
from presheaf.finite.tables import FinitePresheaf, schema_of
from presheaf.maps import Map
from presheaf.presheaf import Presheaf, shared_schema
from presheaf.product import Product
from presheaf.representable import Representable


def yoneda(C: Category[O, A]) -> Functor[O, A, Presheaf, Map]:
    """よ: C^op → [C, FinSet]."""
    C.require_arrows("the Yoneda embedding")

    @cache
    def よ(c: O) -> Presheaf:
        return FinitePresheaf.of(Representable(C, c), C)

    def precompose(f: A) -> Map:
        return Map(よ(C.cod(f)), よ(C.dom(f)), lambda _, g: C.then(f, g))

    return Functor(Opposite(C), Presheaves(C), よ, precompose)


def representables(C: Category) -> list[Presheaf]:
    """They generate the topos, so a property of a limit that holds for them holds for all."""
    C.require_arrows("a check on the representables")
    return list(map(yoneda(C).on_objects, C.objects()))


def check_yoneda(X: Presheaf) -> Check:
    """Whether a map out of よ(c) is exactly its value at the identity."""
    (C := schema_of(X)).require_arrows("the Yoneda lemma")

    def cases(c: Hashable, よc: Presheaf) -> Cases:
        return bijection(c, homs(よc, X), lambda α: α(c, C.identity(c)), X.at(c))

    pairs = zip(C.objects(), representables(C), strict=True)
    return exhaust("yoneda", (case for pair in pairs for case in cases(*pair)))


class Move(NamedTuple):
    """An arrow of the schema, with an element and its image."""

    dom: Element
    cod: Element
    arrow: Hashable

    def __str__(self) -> str:
        return f"{self.arrow}: {self.dom[1]} ↦ {self.cod[1]}"


@dataclass(frozen=True)
class Elements(Category[Element, Move]):
    """∫X. An object is a pair (c, x), and f: c → d is an arrow from it to (d, X(f)(x))."""

    presheaf: Presheaf

    def __post_init__(self) -> None:
        if (C := shared_schema([self.presheaf])) is not None:
            C.require_arrows("the category of elements")

    @property
    def schema(self) -> Category:
        return schema_of(self.presheaf)

    @property
    def projection(self) -> Functor[Element, Move, Hashable, Hashable]:
        return Functor(self, self.schema, lambda a: a[0], lambda move: move.arrow)

    def objects(self) -> Iterator[Element]:
        return ((c, x) for c in self.schema.objects() for x in self.presheaf.at(c))

    def arrows_from(self, a: Element) -> Iterator[Move]:
        return (self._move(a, f) for f in self.schema.arrows_from(a[0]))

    def _move(self, a: Element, f: Hashable) -> Move:
        return Move(a, (self.schema.cod(f), self.presheaf.act(f, a[1])), f)

    def hom(self, a: Element, b: Element) -> list[Move]:
        return [move for f in self.schema.hom(a[0], b[0]) if (move := self._move(a, f)).cod == b]

    def dom(self, move: Move) -> Element:
        return move.dom

    def cod(self, move: Move) -> Element:
        return move.cod

    def identity(self, a: Element) -> Move:
        return Move(a, a, self.schema.identity(a[0]))

    def then(self, first: Move, second: Move) -> Move:
        if first.cod != second.dom:
            raise IllFormed(f"{first} and {second} do not compose")
        return Move(first.dom, second.cod, self.schema.then(first.arrow, second.arrow))


def times(X: Presheaf) -> Functor[Presheaf, Map, Presheaf, Map]:
    """The functor - × X."""
    topos = Presheaves(schema_of(X))

    def on_maps(α: Map) -> Map:
        return Map(α.dom * X, α.cod * X, lambda c, pair: (α(c, pair[0]), pair[1]))

    return Functor(topos, topos, lambda W: W * X, on_maps)


def check_exponential(eval: Map, tests: Iterable[Presheaf] | None = None) -> Check:
    """Whether each map W × X → Y factors exactly once through `eval`: E × X → Y.

    The default tests W are the representables, which decide it for all presheaves.
    """
    if not isinstance(eval.dom, Product) or len(eval.dom.factors) != 2:
        raise IllFormed("an evaluation is a map out of a product E * X")
    E, X = eval.dom.factors
    tried = representables(schema_of(E, X)) if tests is None else tests
    return check_universal("exponential", times(X).opposite, E, eval, tried)
