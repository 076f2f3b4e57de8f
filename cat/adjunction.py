"""Adjunctions L ⊣ R, by a unit η: 1 → L ; R and a counit ε: R ; L → 1; and their monads.

    L η_a ; ε_(L a) = identity(L a)        η_(R b) ; R ε_b = identity(R b)

>>> from cat import presented
>>> arrow, point = presented("01", {"f": ("0", "1")}), presented("*", {})
>>> collapse = arrow.functor(point, {"0": "*", "1": "*"}, {"f": []})
>>> last = point.functor(arrow, {"*": "1"}, {})
>>> terminal = Adjunction(collapse, last, lambda a: arrow.hom(a, "1")[0], point.identity)
>>> bool(terminal.check()), bool(terminal.monad.check())
(True, True)
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Generic

from cat.category import A, B, Category, O, P, alike
from cat.errors import IllFormed
from cat.functor import Functor, NaturalTransformation
from cat.verdict import Check, Checks, exhaust


@dataclass(frozen=True)
class Adjunction(Generic[O, A, P, B]):
    """`unit(a)`: a → R L a, and `counit(b)`: L R b → b."""

    left: Functor[O, A, P, B]
    right: Functor[P, B, O, A]
    unit: Callable[[O], A]
    counit: Callable[[P], B]

    def __post_init__(self) -> None:
        if not (alike(self.left.cod, self.right.dom) and alike(self.right.cod, self.left.dom)):
            raise IllFormed("adjoint functors must run back and forth between two categories")

    def transpose(self, a: O, f: B) -> A:
        """From L a → b to a → R b."""
        return self.left.dom.then(self.unit(a), self.right.on_arrows(f))

    def untranspose(self, b: P, g: A) -> B:
        """From a → R b to L a → b."""
        return self.left.cod.then(self.left.on_arrows(g), self.counit(b))

    @property
    def monad(self) -> InducedMonad[O, A]:
        """L ; R, whose join is R ε L."""
        L, R = self.left, self.right
        return InducedMonad(L >> R, self.unit, lambda a: R.on_arrows(self.counit(L.on_objects(a))))

    def check(
        self, sources: Iterable[O] | None = None, targets: Iterable[P] | None = None
    ) -> Checks:
        """The axioms, on the given objects of L's two ends and the arrows between; or on all."""
        L, R, η, ε = self.left, self.right, self.unit, self.counit
        C, D = L.dom, L.cod
        here, there = _part(C, sources), _part(D, targets)
        unit = NaturalTransformation(Functor.identity(C), L >> R, η)
        counit = NaturalTransformation(R >> L, Functor.identity(D), ε)
        premises = _named(
            {
                "left-functor": L.check(here.arrows()),
                "right-functor": R.check(there.arrows()),
                "unit-naturality": [unit.check(here.arrows())],
                "counit-naturality": [counit.check(there.arrows())],
            }
        )
        if premises.refuted:
            return premises

        def left(a: O) -> bool:
            return D.equal(self.untranspose(b := L.on_objects(a), η(a)), D.identity(b))

        def right(b: P) -> bool:
            return C.equal(self.transpose(a := R.on_objects(b), ε(b)), C.identity(a))

        triangles = _law("left-triangle", here, left), _law("right-triangle", there, right)
        return premises + triangles


@dataclass(frozen=True)
class InducedMonad(Generic[O, A]):
    """A functor T on any category, with `unit(a)`: a → T a and `join(a)`: T T a → T a."""

    functor: Functor[O, A, O, A]
    unit: Callable[[O], A]
    join: Callable[[O], A]

    def check(self, objects: Iterable[O] | None = None) -> Checks:
        """The monad laws, on the given objects and the arrows between them; or on all."""
        T, η, μ = self.functor, self.unit, self.join
        C, ob, part = T.dom, T.on_objects, _part(T.dom, objects)
        unit = NaturalTransformation(Functor.identity(C), T, η)
        premises = _named(
            {
                "functor": T.check(part.arrows()),
                "unit-naturality": [unit.check(part.arrows())],
                "join-naturality": [NaturalTransformation(T >> T, T, μ).check(part.arrows())],
            }
        )
        if premises.refuted:
            return premises
        laws: dict[str, Callable[[O], bool]] = {
            "left-unit": lambda a: C.equal(C.then(η(ob(a)), μ(a)), C.identity(ob(a))),
            "right-unit": lambda a: C.equal(C.then(T.on_arrows(η(a)), μ(a)), C.identity(ob(a))),
            "associativity": lambda a: C.equal(
                C.then(T.on_arrows(μ(a)), μ(a)), C.then(μ(ob(a)), μ(a))
            ),
        }
        return premises + tuple(_law(name, part, holds) for name, holds in laws.items())


def _part(C: Category[O, A], objects: Iterable[O] | None) -> Category[O, A]:
    return C if objects is None else C.on(objects)


def _law(name: str, part: Category[O, A], holds: Callable[[O], bool]) -> Check:
    def at(a: O) -> bool:
        try:
            return holds(a)
        except IllFormed:  # A component outside the part may be ill typed.
            return False

    return exhaust(name, ((a, at(a)) for a in part.objects()))


def _named(groups: Mapping[str, Iterable[Check]]) -> Checks:
    """One verdict for each group: its first that is no proof, or else a proof of all."""

    def one(name: str, checks: list[Check]) -> Check:
        whole = replace(checks[0], cases=sum(check.cases for check in checks))
        return replace(next((check for check in checks if not check), whole), name=name)

    return Checks(one(name, list(checks)) for name, checks in groups.items())
