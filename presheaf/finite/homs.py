"""The category of finite presheaves on a schema, and the search for its arrows.

>>> from presheaf import graph
>>> triangle = graph(range(3), [(0, 1), (1, 2), (2, 0)])
>>> len(homs(triangle, triangle + triangle)), len(isomorphisms(triangle, triangle))
(6, 3)

The Yoneda embedding gives the representables, of which every presheaf is a colimit.

    Nat(よ(c), X) ≅ X(c)        X ≅ the colimit of よ(c), over the elements (c, x) of X

>>> edge = graph("ab", ["ab"])
>>> print(check_yoneda(edge), *Elements(edge).objects())
yoneda: proved on 5 cases ('V', 'a') ('V', 'b') ('E', 0)

So the exponential's property, Nat(W × X, Y) ≅ Nat(W, Y^X), holds for all W if it does for them.

>>> print(check_exponential((edge**edge).eval))
exponential: proved on 10 cases
"""

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, TypeVar

from frozendict import frozendict

from cat.category import A, Category, O, Opposite, alike
from cat.errors import IllFormed, brief
from cat.finset import LazySet
from cat.functor import Functor
from cat.universal import Cases, bijection, check_universal
from cat.verdict import Check, exhaust
from presheaf.board import Element
from presheaf.constructions import Product, Representable
from presheaf.finite.tables import FinitePresheaf, K, lying_on, schema_of
from presheaf.natural import Natural
from presheaf.presheaf import Map, Presheaf, shared_schema

E = TypeVar("E", bound=Hashable)

_KINDS = {
    (False, False): "maps",
    (True, False): "monos",
    (False, True): "epis",
    (True, True): "isomorphisms",
}


def homs(
    X: Presheaf,
    Y: Presheaf,
    *,
    monic: bool | Collection[Hashable] = False,
    epic: bool | Collection[Hashable] = False,
    initial: Mapping[K, Mapping[E, Hashable]] = frozendict(),
) -> LazySet[Map]:
    """The maps from X to Y. Each is found when it is asked for.

    `monic` and `epic` list the objects at which a map must be injective, and surjective; True
    stands for all. `initial` gives some of its values, as in {"V": {"a": 0}}.
    """
    C = schema_of(X, Y)
    S, T = lying_on(C, X), lying_on(C, Y)
    demands = _objects(C, monic, "monic"), _objects(C, epic, "epic"), _values(C, S, T, initial)
    what = f"the set of {_KINDS[monic is True, epic is True]}"
    return Natural(C, S, T, *demands).maps(what, X, Y)


def isomorphisms(
    X: Presheaf, Y: Presheaf, *, initial: Mapping[K, Mapping[E, Hashable]] = frozendict()
) -> LazySet[Map]:
    """The invertible maps from X to Y. The set is true if there is one."""
    return homs(X, Y, monic=True, epic=True, initial=initial)


def _objects(C: Category, given: object, option: str) -> frozenset[Hashable]:
    if isinstance(given, bool):
        return frozenset(C.objects() if given else ())
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Collection):
        raise IllFormed(f"{option} is True, False or a list of objects, not {brief(given)}")
    for c in given:
        if not C.has_object(c):
            known = brief(list(C.objects()))
            raise IllFormed(f"{brief(c)}, in {option}, is no object: there are {known}")
    return frozenset(given)


def _values(C: Category, X: Presheaf, Y: Presheaf, given: object) -> dict[Element, Hashable]:
    if not (isinstance(given, Mapping) and all(isinstance(f, Mapping) for f in given.values())):
        raise IllFormed(f"initial is a dict, with a dict for some objects; not {brief(given)}")
    _objects(C, list(given), "initial")
    values = {(c, x): y for c, function in given.items() for x, y in function.items()}
    for (c, x), y in values.items():
        for Z, z, end in (X, x, "domain"), (Y, y, "codomain"):
            if not (isinstance(z, Hashable) and Z.contains(c, z)):
                raise IllFormed(f"{brief(z)}, in initial, is not in the {end} at {brief(c)}")
    return values


@dataclass(frozen=True)
class Presheaves(Category[Presheaf, Map]):
    """[C, FinSet]. It has infinitely many objects, and finite hom-sets."""

    schema: Category

    def hom(self, X: Presheaf, Y: Presheaf) -> LazySet[Map]:
        return homs(X, Y)

    def dom(self, α: Map) -> Presheaf:
        return α.dom

    def cod(self, α: Map) -> Presheaf:
        return α.cod

    def identity(self, X: Presheaf) -> Map:
        return Map.identity(X)

    def then(self, α: Map, β: Map) -> Map:
        return α >> β

    def has_object(self, X: object) -> bool:
        return isinstance(X, Presheaf) and (X.schema is None or alike(X.schema, self.schema))

    def has_arrow(self, α: object) -> bool:
        return isinstance(α, Map) and α.fault(self.schema) is None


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
