"""Functors and natural transformations.

    F(identity(a)) = identity(F a)        F(f ; g) = F f ; F g        F f ; α_b = α_a ; G f

>>> from cat import Inj
>>> same = Functor.identity(Inj.up_to(2))
>>> all((same >> same).check()) and NaturalTransformation.identity(same).check().proved
True
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from cat.category import A, Category, O
from cat.verdict import Check, exhaust

P = TypeVar("P")
B = TypeVar("B")


@dataclass(frozen=True)
class Functor(Generic[O, A, P, B]):
    """A map on objects and a map on arrows."""

    dom: Category[O, A]
    cod: Category[P, B]
    on_objects: Callable[[O], P]
    on_arrows: Callable[[A], B]

    @staticmethod
    def identity(category: Category[P, B]) -> Functor[P, B, P, B]:
        return Functor(category, category, lambda a: a, lambda f: f)

    def __rshift__(self, other: Functor[P, B, Any, Any]) -> Functor[O, A, Any, Any]:
        return Functor(
            self.dom,
            other.cod,
            lambda a: other.on_objects(self.on_objects(a)),
            lambda f: other.on_arrows(self.on_arrows(f)),
        )

    def check(self, arrows: Iterable[A] | None = None) -> tuple[Check, ...]:
        """Functoriality on the given arrows and their ends; by default, on all."""
        C, D, ob, F = self.dom, self.cod, self.on_objects, self.on_arrows
        fs = list(C.arrows() if arrows is None else arrows)
        objects = dict.fromkeys(a for f in fs for a in (C.dom(f), C.cod(f)))
        ends = exhaust(
            "ends", ((f, (D.dom(F(f)), D.cod(F(f))) == (ob(C.dom(f)), ob(C.cod(f)))) for f in fs)
        )
        if ends.refuted:
            return (ends,)
        identities = ((a, D.equal(F(C.identity(a)), D.identity(ob(a)))) for a in objects)
        composites = (
            ((f, g), D.equal(F(C.then(f, g)), D.then(F(f), F(g))))
            for f in fs
            for g in fs
            if C.cod(f) == C.dom(g)
        )
        return ends, exhaust("identity", identities), exhaust("composition", composites)


@dataclass(frozen=True)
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
        then = self.dom.cod.then
        return NaturalTransformation(
            self.dom, other.cod, lambda a: then(self.component(a), other.component(a))
        )

    def check(self) -> Check:
        """Whether the square of every arrow commutes."""
        C, D, α = self.dom.dom, self.dom.cod, self.component

        def commutes(f: A) -> bool:
            return D.equal(
                D.then(self.dom.on_arrows(f), α(C.cod(f))),
                D.then(α(C.dom(f)), self.cod.on_arrows(f)),
            )

        return exhaust("naturality", ((f, commutes(f)) for f in C.arrows()))
