"""⟦Γ ⊢ t : A⟧ : ⟦Γ⟧ → T⟦A⟧, by induction on core terms.

Each clause is made from T's own unit, bind, strength and operations. After a `let`, the
context is projected onto the variables still in use, and the coend collects the rest.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from cat.embedding import Embedding
from cat.world import World
from coend.effects.distribution import Conditioning
from coend.effects.model import Model
from lang import syntax as s
from lang import types
from lang.binding import free_variables
from lang.errors import ProgramError
from lang.limits import MAX_LIVE
from lang.values import evaluate_value as value
from presheaf.bigraphs import ATOMS, EDGE, FUNCTIONS
from presheaf.constant import BOOL, UNIT
from presheaf.maps import Map
from presheaf.monad import Arrow, Computation
from presheaf.nodes import Nodes
from presheaf.presheaf import Presheaf
from presheaf.product import Product

Environment = Mapping[str, Any]
Component = Callable[[World, Environment], Computation]


def presheaf_of(A: types.Type) -> Presheaf:
    """⟦A⟧."""
    if isinstance(A, types.Times):
        return presheaf_of(A.left) * presheaf_of(A.right)
    return BOOL if A == types.BOOL else UNIT if A == types.UNIT else Nodes(str(A))


@dataclass(frozen=True)
class Scope:
    """⟦Γ⟧ for some variables: the product of their presheaves."""

    names: tuple[str, ...]
    presheaf: Product

    def pack(self, γ: Environment) -> tuple[Any, ...]:
        return tuple([γ[name] for name in self.names])

    def unpack(self, values: tuple[Any, ...]) -> dict[str, Any]:
        return dict(zip(self.names, values, strict=True))


class Interpretation:
    """⟦-⟧ in a model T. Terms are renamed apart, so one table gives each variable's presheaf.

    `admit(mem, scope, body)` sees each `mem`, inner ones first, and raises if T has no
    denotation for it.
    """

    def __init__(self, T: Model, context: types.Context, admit: Admit) -> None:
        self.T, self.admit = T, admit
        self.variables = {name: presheaf_of(A) for name, A in context}

    def term(self, term: s.Term) -> tuple[Presheaf, Component]:
        """⟦A⟧, and the components of ⟦t⟧."""
        T = self.T
        match term:
            case s.Return(v):
                X = self.type_of(v)
                return X, lambda g, γ: T.unit(X, g, value(v, γ))
            case s.Let() | s.Match():
                return self.chain(term)
            case s.If(v, then, otherwise):
                (X, yes), (_, no) = self.term(then), self.term(otherwise)
                return X, lambda g, γ: (yes if value(v, γ) else no)(g, γ)
            case s.Equal(v, w):
                return BOOL, lambda g, γ: T.unit(BOOL, g, value(v, γ) == value(w, γ))
            case s.Apply(v, w):
                return BOOL, lambda g, γ: T.unit(BOOL, g, EDGE(g, (value(v, γ), value(w, γ))))
            case s.Flip():
                θ = term.weight
                return BOOL, lambda g, γ: T.flip(g, θ)
            case s.Fresh():
                return ATOMS, lambda g, γ: T.fresh(g)
            case s.Mem():
                body = self.curried(term)
                return FUNCTIONS, lambda g, γ: T.mem(g, body(γ), invariant=True)
            case s.Observe(v) if isinstance(T, Conditioning):
                return BOOL, lambda g, γ: T.observe(g, value(v, γ))
        raise ProgramError("type", f"the model {T} has no denotation for {term}", term.position)

    def inner(self, term: s.Term) -> tuple[Presheaf, Component]:
        """The same, for a term that is bound by a `let` or is the body of a `mem`."""
        return self.term(term)

    def curried(self, mem: s.Mem) -> Callable[[Environment], Arrow]:
        """⟦Γ⟧ → T(bool)^A, from ⟦Γ, x: atom ⊢ u⟧."""
        self.variables[mem.name] = ATOMS
        Γ, (_, u) = self.scope(mem), self.inner(mem.body)

        def body(γ: Environment) -> Arrow:
            return lambda i, a: u(i.cod, {**Γ.unpack(Γ.presheaf.act(i, Γ.pack(γ))), mem.name: a})

        self.admit(mem, Γ, body)
        return body

    def chain(self, term: s.Term) -> tuple[Presheaf, Component]:
        """The Kleisli composite ⟦Γ₀⟧ → T⟦Γ₁⟧ → … → T⟦A⟧ of a chain of bindings."""
        T, steps = self.T, list[tuple[Presheaf, Arrow]]()
        first = Γ = self.scope(term)
        while isinstance(term, s.Let | s.Match):
            Γ, step = self.binding(Γ, term)
            steps.append((Γ.presheaf, step))
            term = term.body
        X, last = self.term(term)
        steps.append((X, lambda i, values: last(i.cod, Γ.unpack(values))))
        return X, lambda g, γ: T.chain(T.unit(first.presheaf, g, first.pack(γ)), steps)

    def binding(self, Γ: Scope, term: s.Let | s.Match) -> tuple[Scope, Arrow]:
        """⟦Γ⟧ → ⟦Γ⟧ × T⟦A⟧ → T(⟦Γ⟧ × ⟦A⟧) → T⟦Δ⟧, where Δ is what the body uses."""
        T, names, is_let = self.T, term.binders, isinstance(term, s.Let)
        X, u = self.inner(term.parts[0] if is_let else s.Return(term.parts[0]))
        factors = X.factors if isinstance(X, Product) and not is_let else (X,)
        self.variables.update(zip(names, factors, strict=True))
        Δ = self.scope(term.body)

        def project(h: World, pair: tuple[Any, Any]) -> tuple[Any, ...]:
            bound = zip(names, pair[1:] if is_let else pair[1], strict=True)
            return Δ.pack(Γ.unpack(pair[0]) | dict(bound))

        def step(i: Embedding, values: tuple[Any, ...]) -> Computation:
            paired = T.strength(Γ.presheaf, values, u(i.cod, Γ.unpack(values)))
            return T.map(Map(paired.type, Δ.presheaf, project), paired)

        return Δ, step

    def scope(self, term: s.Term) -> Scope:
        if len(free_variables(term)) > MAX_LIVE:
            message = f"the denotation can follow {MAX_LIVE:,} variables at once, and no more"
            raise ProgramError("limit", message, term.position)
        names = tuple(sorted(free_variables(term)))
        return Scope(names, Product(tuple(self.variables[name] for name in names)))

    def type_of(self, v: s.Term) -> Presheaf:
        if isinstance(v, s.Pair):
            return self.type_of(v.left) * self.type_of(v.right)
        if isinstance(v, s.Unit):
            return UNIT
        return self.variables[v.name] if isinstance(v, s.Var) else BOOL


Admit = Callable[[s.Mem, Scope, Callable[[Environment], Arrow]], None]
