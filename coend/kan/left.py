"""The left Kan extension, as a coend.

    Lan_F(X)(d) = ∫^c D(F c, d) × X(c)        Nat(Lan_F X, Y) ≅ Nat(X, F*Y)

>>> from presheaf import GRAPH, graph
>>> collapse = GRAPH.functor(POINT, {"V": "*", "E": "*"}, {"s": [], "t": []})
>>> len(left_kan(collapse, graph("abc", ["ab"])).at("*"))  # connected components
2

The paper's node generation is one. Let U: g/C → C forget the arrow out of g, and let ! go from
the coslice to the point.

    N(X)(g) = colim_{g ↪ h} X(h) = Lan_!(U*X)

>>> from cat import Bigraph, BiGrph
>>> from presheaf import ATOMS
>>> N = generation(BiGrph, ATOMS, Bigraph.of(1, 1), (1, 1))
>>> len(N.at("*"))  # the old atom, or a new one that is joined to the old function or is not
3
"""

from collections.abc import Hashable, Iterable
from functools import cache, cached_property, lru_cache, partial
from itertools import starmap
from typing import NamedTuple

from cat.adjunction import Adjunction
from cat.coslice import Coslice
from cat.errors import IllFormed
from cat.finset import LazySet, sized
from cat.functor import Functor, Lawful
from cat.presentation import presented
from cat.universal import check_universal
from cat.verdict import Check
from cat.worlds import Sizes, Worlds
from cat.worlds.world import Embedding, World
from coend.coend import Coend
from coend.kan.restriction import Restriction, restrict, restriction, validate
from coend.profunctor import Profunctor
from presheaf.finite.subobjects import omega
from presheaf.finite.tables import FinitePresheaf, actions, lying_on
from presheaf.presheaf import Map, Presheaf
from presheaf.weights.notation import show_value

Pair = tuple[Hashable, Hashable]

POINT = presented(["*"], {})


class Representative(NamedTuple):
    """[c: f, x], for f: F c → d and x in X(c)."""

    c: Hashable
    pair: Pair

    def __str__(self) -> str:
        return f"[{self.c}: {self.pair[0]}, {show_value(self.pair[1])}]"


class LeftKan(FinitePresheaf):
    """An element at d is the first representative of its class."""

    def __init__(self, F: Functor, X: Presheaf) -> None:
        validate(F)
        C, D = F.dom, F.cod
        self.along, self.presheaf, X = F, X, lying_on(C, X)
        then, on_arrows = cache(D.then), cache(F.on_arrows)

        def integrand(d: Hashable) -> Profunctor:
            return Profunctor(
                C,
                lambda a, b: LazySet.product([sized(D.hom(F.on_objects(a), d)), sized(X.at(b))]),
                lambda f, g, pair: (then(on_arrows(f), pair[0]), X.act(g, pair[1])),
                lawful=True,
            )

        def act(g: Hashable, element: Representative) -> Hashable:
            c, (f, x) = element
            return self.class_of(c, then(f, g), x)

        self.coends: dict[Hashable, Coend] = {d: Coend(integrand(d)) for d in D.objects()}
        sets = {d: starmap(Representative, coend.classes) for d, coend in self.coends.items()}
        super().__init__(D, sets, actions(D, act))

    def class_of(self, c: Hashable, f: Hashable, x: Hashable) -> Representative:
        """The class of f: F c → d and an x in X(c)."""
        return Representative(*self.coends[self.along.cod.cod(f)].cowedge(c)((f, x)))

    @cached_property
    def unit(self) -> Map:
        """X → F* Lan_F X, by x ↦ [identity, x]."""
        F = self.along
        return Map(
            self.presheaf,
            restrict(F, self),
            lambda c, x: self.class_of(c, F.cod.identity(F.on_objects(c)), x),
        )

    def universal(self, Y: Presheaf, α: Map) -> Map:
        """From α: X → F*Y to Lan_F X → Y, by [f, x] ↦ Y(f)(α x)."""
        if (α.dom, α.cod) != (self.presheaf, restrict(self.along, Y)):
            raise IllFormed("expected a map from the presheaf extended to restrict(F, Y)")
        α.validate(self.along.dom)

        def component(d: Hashable, element: Representative) -> object:
            c, (f, x) = element
            return Y.act(f, α(c, x))

        return Map(self, Y, component)


def left_kan(F: Functor, X: Presheaf) -> LeftKan:
    """Lan_F X, for a functor between finite categories."""
    return LeftKan(F, X)


def left_kan_adjunction(F: Functor) -> Adjunction[Presheaf, Map, Presheaf, Map]:
    """Lan_F ⊣ F*."""
    pull, Lan = restriction(F), lru_cache(partial(LeftKan, F))

    def on_maps(α: Map) -> Map:
        return Lan(α.dom).universal(Lan(α.cod), α >> Lan(α.cod).unit)

    def counit(Y: Presheaf) -> Map:
        return Lan(X := pull.on_objects(Y)).universal(Y, Map.identity(X))

    return Adjunction(
        Functor(pull.cod, pull.dom, Lan, on_maps), pull, lambda X: Lan(X).unit, counit
    )


def check_left_kan(
    F: Functor, L: Presheaf, unit: Map, tests: Iterable[Presheaf] | None = None
) -> Check:
    """Whether each map X → F*Y factors exactly once through `unit`: X → F*L.

    The default test Y is Ω, which decides it for all presheaves.
    """
    tried = [omega(F.cod)] if tests is None else tests
    return check_universal("left-kan", restriction(F), L, unit, tried)


def generation(worlds: Worlds, X: Presheaf, g: World, new: Sizes) -> LeftKan:
    """N(X)(g), over the extensions of g by at most `new` nodes of each sort.

    The set is `.at("*")`, and `.unit(g ↪ h, x)` is the class of an x in X(h). It is all of
    N(X)(g) once the bound has room for the support of each element of X.
    """
    coslice = Coslice(worlds, g).on(Embedding.inclusion(g, h) for h in worlds.extensions(g, *new))
    forget = Lawful(coslice, worlds, lambda i: i.cod, lambda t: t.arrow)
    collapse = Lawful(coslice, POINT, lambda i: "*", lambda t: POINT.identity("*"))
    return left_kan(collapse, Restriction(forget, X))
