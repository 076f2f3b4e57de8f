"""Functors and natural transformations.

F(identity(a)) = identity(F a)        F(f ; g) = F f ; F g        F f ; α_b = α_a ; G f

On a finite category, two of either are equal if they agree everywhere.

>>> from cat import Inj
>>> same = Functor.identity(Inj.up_to(2))
>>> bool((same >> same).check()), NaturalTransformation.identity(same).check().proved
(True, True)
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, reduce
from itertools import chain
from typing import Generic, cast

from more_itertools import map_reduce
from typing_extensions import TypeVar

from cat.category import A, B, Category, FullSubcategory, O, Opposite, P, alike
from cat.errors import IllFormed, brief
from cat.verdict import Check, Checks, exhaust

Q = TypeVar("Q")
R = TypeVar("R")
T = TypeVar("T")

UNLISTED = (
    "The values lie in the target. That was not checked, since the target cannot tell: "
    "give it the methods has_object and has_arrow."
)
BY_GENERATORS = (
    "Each path goes to the composite of the images of its generators. The paths may be infinitely"
    " many, so this was checked only for those of two generators."
)


@dataclass(frozen=True, eq=False)
class Functor(Generic[O, A, P, B]):
    """A map on objects and a map on arrows."""

    dom: Category[O, A]
    cod: Category[P, B]
    on_objects: Callable[[O], P]
    on_arrows: Callable[[A], B]

    @staticmethod
    def identity(category: Category[Q, R]) -> Functor[Q, R, Q, R]:
        return Functor(category, category, _itself, _itself)

    @staticmethod
    def inclusion(part: FullSubcategory[Q, R]) -> Functor[Q, R, Q, R]:
        return Functor(part, part.whole, _itself, _itself)

    @property
    def opposite(self) -> Functor[O, A, P, B]:
        return Functor(Opposite(self.dom), Opposite(self.cod), self.on_objects, self.on_arrows)

    def __rshift__(self, other: Functor[P, B, Q, R]) -> Functor[O, A, Q, R]:
        if not alike(self.cod, other.dom):
            raise IllFormed("the functors do not compose: one ends where the other does not start")
        ob, F = _then(self.on_objects, other.on_objects), _then(self.on_arrows, other.on_arrows)
        return Functor(self.dom, other.cod, ob, F)

    def is_parallel(self, other: Functor[O, A, P, B]) -> bool:
        return alike(self.dom, other.dom) and alike(self.cod, other.cod)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Functor) or not self.is_parallel(other):
            return False
        C, D, F, G = self.dom, self.cod, self.on_arrows, other.on_arrows
        return (self.on_objects, F) == (other.on_objects, G) or (
            C.is_schema
            and all(self.on_objects(a) == other.on_objects(a) for a in C.objects())
            and all(D.equal(F(f), G(f)) for f in C.deciding_arrows())
        )

    def __hash__(self) -> int:
        return hash((type(self.dom), type(self.cod)))

    def check_ends(self, arrows: Iterable[A]) -> Check:
        """Whether each f: a → b goes to an arrow F a → F b of the target."""
        C, ob = self.dom, self.on_objects
        return check_ends(
            self.cod, arrows, lambda f: (ob(C.dom(f)), self.on_arrows(f), ob(C.cod(f)))
        )

    def check(self, arrows: Iterable[A] | None = None) -> Checks:
        """Functoriality on the given arrows and their ends; by default, on all."""
        C, D = self.dom, self.cod
        ob, F = _cached(self.on_objects), _cached(self.on_arrows)
        fs = list(C.deciding_arrows() if arrows is None else arrows)
        objects = dict.fromkeys(a for f in fs for a in (C.dom(f), C.cod(f)))
        ends = Functor(C, D, ob, F).check_ends(fs)
        if ends.refuted:
            return Checks([ends])
        leaving = map_reduce(fs, C.dom)
        identities = ((a, D.equal(F(C.identity(a)), D.identity(ob(a)))) for a in objects)
        composites = (
            ((f, g), D.equal(F(C.then(f, g)), D.then(F(f), F(g))))
            for f in fs
            for g in leaving.get(C.cod(f), ())
        )
        if arrows is not None or not C.is_unlisted:
            composition = exhaust("composition", composites)
        else:
            composition = exhaust("composition", chain(composites, self._relations()))
            if composition and not isinstance(self, Lawful):
                composition = replace(composition, assumes=(BY_GENERATORS,))
        return Checks([ends, exhaust("identity", identities), composition])

    def _relations(self) -> Iterator[tuple[str, bool]]:
        """Whether each of the domain's `relations` holds between the images of its generators."""
        C, D = self.dom, self.cod
        for a, *sides in C.relations() if C.is_unlisted else ():
            start = D.identity(self.on_objects(a))
            p, q = (reduce(C.then, side, C.identity(a)) for side in sides)
            images = (reduce(D.then, map(self.on_arrows, side), start) for side in sides)
            yield f"the equation {brief(p)} = {brief(q)}", D.equal(*images)

    def validated(self) -> Functor[O, A, P, B]:
        """This functor on a schema, with its values kept. If it is none, raise."""
        C, D = self.dom, self.cod
        ob, F = _cached(self.on_objects), _cached(self.on_arrows)
        kept = Functor(C, D, ob, F)
        if (ends := kept.check_ends(C.deciding_arrows())).refuted:
            raise IllFormed(
                f"not a functor: {brief(ends.counterexample)} is not sent to an arrow of the"
                " target between the images of its ends"
            )
        for a in C.objects():
            if not D.equal(F(C.identity(a)), D.identity(ob(a))):
                raise IllFormed(f"not a functor: {brief(C.identity(a))} is not sent to an identity")
        for equation, holds in kept._relations():
            if not holds:
                raise IllFormed(f"not a functor: it breaks {equation}")
        leaving = map_reduce(C.generating_arrows(), C.dom)  # The rest follows by induction.
        for f in () if C.is_unlisted else C.arrows():
            for g in leaving.get(C.cod(f), ()) if f != C.identity(C.dom(f)) else ():
                if not D.equal(F(C.then(f, g)), D.then(F(f), F(g))):
                    raise IllFormed(f"not a functor: it breaks {brief(f)}, then {brief(g)}")
        return kept


class Lawful(Functor[O, A, P, B]):
    """A functor by construction, which limits and Kan extensions need not look over."""

    def validated(self) -> Functor[O, A, P, B]:
        return self


@dataclass(frozen=True, eq=False)
class NaturalTransformation(Generic[O, A, P, B]):
    """An arrow `component(a)`: F a → G a for each object a."""

    dom: Functor[O, A, P, B]
    cod: Functor[O, A, P, B]
    component: Callable[[O], B]

    @staticmethod
    def identity(F: Functor[O, A, P, B]) -> NaturalTransformation[O, A, P, B]:
        return NaturalTransformation(F, F, lambda a: F.cod.identity(F.on_objects(a)))

    def __rshift__(
        self, other: NaturalTransformation[O, A, P, B]
    ) -> NaturalTransformation[O, A, P, B]:
        """Functors on an infinite category cannot be compared, save at each component."""
        G, H, D = self.cod, other.dom, self.dom.cod
        apart = "the transformations do not compose: one ends where the other does not start"
        if not (G == H if G.dom.is_schema else G.is_parallel(H)):
            raise IllFormed(apart)

        def component(a: O) -> B:
            if G.on_objects(a) != H.on_objects(a):
                raise IllFormed(f"{apart}, at {brief(a)}")
            return D.then(self.component(a), other.component(a))

        return NaturalTransformation(self.dom, other.cod, component)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, NaturalTransformation):
            return False
        C, D, α, β = self.dom.dom, self.dom.cod, self.component, other.component
        return (self.dom, self.cod) == (other.dom, other.cod) and (
            α == β or (C.is_schema and all(D.equal(α(a), β(a)) for a in C.objects()))
        )

    def __hash__(self) -> int:
        return hash(self.dom)

    def check(self, arrows: Iterable[A] | None = None) -> Check:
        """Whether the square of each given arrow is well typed and commutes; by default, of all."""
        F, G, α = self.dom, self.cod, _cached(self.component)
        C, D = F.dom, F.cod
        if not F.is_parallel(G):
            return exhaust("naturality", [("functors that are not parallel", False)])
        fs = list(C.deciding_arrows() if arrows is None else arrows)
        objects = dict.fromkeys(a for f in fs for a in (C.dom(f), C.cod(f)))
        components = check_ends(D, objects, lambda a: (F.on_objects(a), α(a), G.on_objects(a)))
        typed = F.check_ends(fs), G.check_ends(fs), components
        for ends in typed:
            if ends.refuted:
                return replace(ends, name="naturality")

        def commutes(f: A) -> bool:
            return D.equal(D.then(F.on_arrows(f), α(C.cod(f))), D.then(α(C.dom(f)), G.on_arrows(f)))

        squares = exhaust("naturality", ((f, commutes(f)) for f in fs))
        return replace(squares, assumes=max(ends.assumes for ends in typed))


def check_ends(
    C: Category[O, A], cases: Iterable[T], claim: Callable[[T], tuple[O, A, O]]
) -> Check:
    """Whether each case's claim (a, f, b) is an arrow f: a → b of C.

    A claim that cannot be built, as from a table with an entry missing, is false.
    """
    answers: set[bool | None] = set()

    def holds(case: T) -> bool:
        try:
            a, f, b = claim(case)
        except (IllFormed, LookupError):
            return False
        try:
            answers.update([C.has_object(a), C.has_object(b)])
            if False in answers:
                return False
            answers.add(C.has_arrow(f) if (C.dom(f), C.cod(f)) == (a, b) else False)
        except (IllFormed, LookupError, AttributeError, TypeError):  # It has no ends in C.
            return False
        return False not in answers

    check = exhaust("ends", ((case, holds(case)) for case in cases))
    return replace(check, assumes=(UNLISTED,)) if check and None in answers else check


def _itself(x: Q) -> Q:
    return x


def _then(f: Callable[..., object], g: Callable[..., R]) -> Callable[..., R]:
    """A composite of functions, from which an identity drops out."""
    if f is _itself:
        return g
    return cast("Callable[..., R]", f) if g is _itself else lambda x: g(f(x))


def _cached(f: Callable[[Q], R]) -> Callable[[Q], R]:
    """`functools.cache`, for objects and arrows that need not have a hash."""
    known = cache(f)

    def at(x: Q) -> R:
        try:
            hash(x)
        except TypeError:
            return f(x)
        return known(x)

    return at
