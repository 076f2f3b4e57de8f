"""Kan extensions of presheaves along a functor F: C → D.

    Lan_F ⊣ F* ⊣ Ran_F

Restriction takes a presheaf Y on D to F*Y, on C.

>>> from presheaf import GRAPH, graph
>>> reverse = GRAPH.functor(GRAPH, {"V": "V", "E": "E"}, {"s": ["t"], "t": ["s"]})
>>> restrict(reverse, graph("ab", ["ab"])) == graph("ab", ["ba"])
True

The left extension is a coend.

    Lan_F(X)(d) = ∫^c D(F c, d) × X(c)        Nat(Lan_F X, Y) ≅ Nat(X, F*Y)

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

The right extension is an end.

    Ran_F(X)(d) = ∫_c Set(D(d, F c), X c)        Nat(F*Y, X) ≅ Nat(Y, Ran_F X)

That end is the set of natural transformations from D(d, F -) to X, so it is searched as they are.

>>> vertices = POINT.functor(GRAPH, {"*": "V"}, {})
>>> len(right_kan(vertices, FinitePresheaf(POINT, {"*": "abc"})).at("E"))  # the complete graph
9
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache, partial
from itertools import starmap
from typing import NamedTuple

from cat.adjunction import Adjunction
from cat.category import Category, alike
from cat.coslice import Coslice
from cat.errors import IllFormed, brief
from cat.finset import LazySet, sized
from cat.functor import Functor, Lawful
from cat.presentation import presented
from cat.universal import check_universal
from cat.verdict import Check
from cat.worlds import Sizes, Worlds
from cat.worlds.world import Embedding, World
from coend.coend import Coend, End, Profunctor, natural_transformations
from presheaf.constructions import Representable
from presheaf.finite.homs import Presheaves, representables
from presheaf.finite.subobjects import omega
from presheaf.finite.tables import FinitePresheaf, actions, lying_on
from presheaf.natural import Family, Natural
from presheaf.presheaf import Map, Presheaf
from presheaf.weights.notation import show_value


@dataclass(frozen=True)
class Restriction(Presheaf):
    along: Functor
    presheaf: Presheaf

    @property
    def schema(self) -> Category | None:
        return self.along.dom if self.along.dom.is_schema else None

    def at(self, c: Hashable) -> Iterable[Hashable]:
        return self.presheaf.at(self.along.on_objects(c))

    def act(self, f: Hashable, y: Hashable) -> object:
        return self.presheaf.act(self.along.on_arrows(f), y)

    def contains(self, c: Hashable, y: Hashable) -> bool:
        return self.presheaf.contains(self.along.on_objects(c), y)


def restrict(F: Functor, Y: Presheaf) -> Presheaf:
    """F*Y = Y ∘ F. It is lazy if Y is a lazy presheaf with a schema, or if C is no schema."""
    return restriction(F).on_objects(Y)


def restriction(F: Functor) -> Functor[Presheaf, Map, Presheaf, Map]:
    """F*, as a functor from presheaves on D to presheaves on C."""
    finite = validate(F, needs_finite=False)

    def on_objects(Y: Presheaf) -> Presheaf:
        if not isinstance(Y, Presheaf) or not (Y.schema is None or alike(Y.schema, F.cod)):
            raise IllFormed(f"only a presheaf on the functor's target, {brief(F.cod)}, restricts")
        lazy = not finite or not (Y.schema is None or isinstance(Y, FinitePresheaf))
        return Restriction(F, Y) if lazy else FinitePresheaf.of(Restriction(F, Y))

    def on_maps(α: Map) -> Map:
        return Map(on_objects(α.dom), on_objects(α.cod), lambda c, y: α(F.on_objects(c), y))

    return Functor(Presheaves(F.cod), Presheaves(F.dom), on_objects, on_maps)


def validate(F: Functor, needs_finite: bool = True) -> bool:
    """Raise unless F is a functor, where that can be seen. Say whether its domain is a schema."""
    if not isinstance(F, Functor):
        raise IllFormed(f"expected a functor, not {brief(F)}")
    for C in (F.dom, F.cod) if needs_finite else ():
        C.require_arrows("a Kan extension")
    if needs_finite and not (F.dom.is_finite and F.cod.is_finite):
        raise IllFormed("a Kan extension needs a functor between finite categories")
    if F.dom.is_schema:
        F.validated()
    return F.dom.is_schema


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


@dataclass(frozen=True)
class RightKan(Presheaf[Family]):
    """An element φ at d gives some φ(c, f) in X(c) for each f: d → F c. The sets are lazy."""

    along: Functor
    presheaf: Presheaf
    _searches: dict[Hashable, Natural] = field(default_factory=dict, compare=False, repr=False)

    def __post_init__(self) -> None:
        validate(self.along)
        lying_on(self.along.dom, self.presheaf)

    @property
    def schema(self) -> Category:
        return self.along.cod

    def _weight(self, d: Hashable) -> Presheaf:
        """D(d, F -)."""
        return Restriction(self.along, Representable(self.schema, d))

    def end(self, d: Hashable) -> End:
        """The definition itself, which lists every function first."""
        return natural_transformations(self._weight(d), self.presheaf)

    def _natural(self, d: Hashable) -> Natural:
        if d not in self._searches:
            self._searches[d] = Natural(self.along.dom, self._weight(d), self.presheaf)
        return self._searches[d]

    def at(self, d: Hashable) -> LazySet[Family]:
        return self._natural(d).families(f"the right Kan extension at {d}")

    def act(self, g: Hashable, φ: Family) -> Family:
        D = self.schema
        return self._natural(D.cod(g)).tabulate(lambda c, f: φ(c, D.then(g, f)))

    @cached_property
    def counit(self) -> Map:
        """F* Ran_F X → X, by φ ↦ φ(identity)."""
        F = self.along
        return Map(
            restrict(F, self), self.presheaf, lambda c, φ: φ(c, F.cod.identity(F.on_objects(c)))
        )

    def universal(self, Y: Presheaf, α: Map) -> Map:
        """From α: F*Y → X to Y → Ran_F X, by y ↦ (f ↦ α(Y(f)(y)))."""
        if (α.dom, α.cod) != (restrict(self.along, Y), self.presheaf):
            raise IllFormed("expected a map from restrict(F, Y) to the presheaf extended")
        α.validate(self.along.dom)
        return self._transpose(Y, α)

    def _transpose(self, Y: Presheaf, α: Map) -> Map:
        return Map(Y, self, lambda d, y: self._natural(d).tabulate(lambda c, f: α(c, Y.act(f, y))))


def right_kan(F: Functor, X: Presheaf) -> RightKan:
    """Ran_F X, for a functor between finite categories."""
    return RightKan(F, X)


def right_kan_adjunction(F: Functor) -> Adjunction[Presheaf, Map, Presheaf, Map]:
    """F* ⊣ Ran_F."""
    pull, Ran = restriction(F), lru_cache(partial(RightKan, F))

    def on_maps(α: Map) -> Map:
        return Ran(α.cod)._transpose(Ran(α.dom), Ran(α.dom).counit >> α)

    def unit(Y: Presheaf) -> Map:
        return Ran(X := pull.on_objects(Y))._transpose(Y, Map.identity(X))

    return Adjunction(
        pull, Functor(pull.cod, pull.dom, Ran, on_maps), unit, lambda X: Ran(X).counit
    )


def check_right_kan(
    F: Functor, R: Presheaf, counit: Map, tests: Iterable[Presheaf] | None = None
) -> Check:
    """Whether each map F*Y → X factors exactly once through `counit`: F*R → X.

    The default tests Y are the representables, which decide it for all presheaves.
    """
    tried = representables(F.cod) if tests is None else tests
    return check_universal("right-kan", restriction(F).opposite, R, counit, tried)
