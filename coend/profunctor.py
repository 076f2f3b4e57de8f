"""Profunctors: functors P: C^op × D → Set. Ends and coends are of those with D = C."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Generic

from more_itertools import map_reduce

from cat.category import A, Category, O, Opposite, ProductCategory, alike
from cat.errors import IllFormed, brief
from cat.finset import E, FiniteSet, FinSet, Function, listed
from cat.functor import Functor
from cat.verdict import Checks


@dataclass(frozen=True)
class Profunctor(Generic[O, A, E]):
    """`at(a, b)` is P(a, b). For f: a′ → a and g: b → b′, `act(f, g, p)` is in P(a′, b′)."""

    category: Category[O, A]
    at: Callable[[O, O], Iterable[E]]
    act: Callable[[A, A, E], E]
    target: Category[O, A] | None = None
    """D, if it is not `category`."""
    lawful: bool = False
    """True if it is a functor by construction, so that an end or a coend need not look."""

    @staticmethod
    def hom(C: Category[O, A]) -> Profunctor[O, A]:
        return Profunctor(C, C.hom, lambda f, g, p: C.then(C.then(f, p), g))

    @staticmethod
    def companion(F: Functor) -> Profunctor:
        """D(F -, -), from C to D."""
        D, ob, on = F.cod, F.on_objects, F.on_arrows
        return Profunctor(
            F.dom, lambda c, d: D.hom(ob(c), d), lambda f, g, p: D.then(D.then(on(f), p), g), D
        )

    @property
    def cod(self) -> Category[O, A]:
        return self.category if self.target is None else self.target

    def functor(self) -> Functor[tuple[O, O], tuple[A, A], FiniteSet, Function]:
        """The same, as a functor into FinSet. It keeps each set that it has listed."""
        twisted = ProductCategory(Opposite(self.category), self.cod)

        @cache
        def on_objects(pair: tuple[O, O]) -> FiniteSet:
            return FiniteSet(listed(self.at(*pair), f"the profunctor at {brief(pair)}"))

        def on_arrows(pair: tuple[A, A]) -> Function:
            ends = on_objects(twisted.dom(pair)), on_objects(twisted.cod(pair))
            try:
                return Function.of(*ends, lambda p: self.act(*pair, p))
            except IllFormed as error:
                raise IllFormed(f"not a profunctor: under {brief(pair)}, {error}") from None

        return Functor(twisted, FinSet, on_objects, on_arrows)

    def check(self) -> Checks:
        """Functoriality, on finite categories."""
        return self.functor().check()

    def validate(self, *, end: bool) -> None:
        """Raise unless P is a functor on all that its end, or else its coend, reads."""
        C, P = self.category, self.functor()
        if not alike(C, self.cod):
            raise IllFormed("an end or a coend needs a profunctor from a category to itself")
        if self.lawful:
            return
        C.require_arrows("an end" if end else "a coend")
        ones = {c: C.identity(c) for c in C.objects()}
        act = cache(P.on_arrows)
        for d, one in ones.items():
            if act((one, one)) != FinSet.identity(P.on_objects((d, d))):
                raise IllFormed(f"not a profunctor: {brief(one)} does not act as an identity")
        for f, g in _pairs(C):
            a, b, c, fg = ones[C.dom(f)], ones[C.cod(f)], ones[C.cod(g)], C.then(f, g)
            x, y = (a, c) if end else (c, a)
            both = ((f, b), (a, g), (b, g), (f, c)) if end else ((g, a), (b, f), (c, f), (g, b))
            if not (
                act((x, f)) >> act((x, g)) == act((x, fg))
                and act((g, y)) >> act((f, y)) == act((fg, y))
                and act(both[0]) >> act(both[1]) == act(both[2]) >> act(both[3])
            ):
                raise IllFormed(f"not a profunctor: it breaks {brief(f)}, then {brief(g)}")


def _pairs(C: Category[O, A]) -> Iterator[tuple[A, A]]:
    """Each arrow, with each generator that can follow it."""
    leaving = map_reduce(C.generating_arrows(), C.dom)
    return ((f, g) for f in C.arrows() for g in leaving.get(C.cod(f), ()))
