"""⟦Γ ⊢ t : A⟧ : ⟦Γ⟧ → T⟦A⟧, by induction on core terms, for any strong monad T.

⟦return v⟧ γ = η(v)
⟦let x <- u in t⟧ γ = ⟦u⟧ γ >>= ((i, x) ↦ ⟦t⟧(i · γ, x))
⟦op(v, …, θ, …)⟧ γ = T.op(v, …, θ, …)
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

from cat.embedding import Embedding
from cat.errors import IllFormed
from cat.world import World
from coend.effects.model import Model
from lang import syntax as s
from lang.binding import free_variables
from lang.denotational.operations import presheaf_of
from lang.errors import ProgramError
from lang.limits import MAX_LIVE
from lang.program import Program
from lang.values import evaluate_value as value
from presheaf.bigraphs import ATOMS, EDGE, FUNCTIONS
from presheaf.constant import BOOL, UNIT
from presheaf.monad import Arrow, Computation, Monad
from presheaf.presheaf import Presheaf
from presheaf.product import Product
from presheaf.weight import Weight, unknown

Environment = Mapping[str, Hashable]
Values = tuple[Hashable, ...]
Component = Callable[[World, Environment], Computation]
Meaning = tuple[Presheaf, Component]
"""⟦A⟧, and the components of ⟦t⟧."""
Body = Callable[[Environment], Arrow]


@dataclass(frozen=True)
class Scope:
    """⟦Γ⟧ for some variables: the product of their presheaves."""

    names: tuple[str, ...]
    presheaf: Product

    def pack(self, γ: Environment) -> Values:
        return tuple([γ[name] for name in self.names])

    def unpack(self, values: Values) -> dict[str, Hashable]:
        return dict(zip(self.names, values, strict=True))

    def moved(self, i: Embedding, γ: Environment) -> dict[str, Hashable]:
        """i · γ."""
        return self.unpack(self.presheaf.act(i, self.pack(γ)))


Admit = Callable[[s.Mem, Scope, Body], None]


def admit_all(mem: s.Mem, Γ: Scope, body: Body) -> None:
    """For a program whose `mem`s are known to have a denotation."""


class Interpretation:
    """⟦-⟧ in T. Terms are renamed apart, so one table gives each variable's presheaf.

    `admit(mem, scope, body)` sees each `mem`, inner ones first, and raises if T has no
    denotation for it. `bias` gives each parameter its weight.
    """

    def __init__(
        self,
        T: Monad,
        program: Program,
        admit: Admit = admit_all,
        bias: Callable[[str], Weight] = unknown,
    ) -> None:
        self.T, self.signature, self.admit, self.bias = T, program.signature, admit, bias
        self.variables = {x: presheaf_of(A, self.signature) for x, A in program.context}

    def term(self, term: s.Term) -> Meaning:
        T = self.T
        match term:
            case s.Return(v):
                X = self.type_of(v)
                return X, lambda g, γ: T.unit(X, g, value(v, γ))
            case s.Let() | s.Match():
                return self.binding(term)
            case s.If(v, then, otherwise):
                (X, yes), (_, no) = self.term(then), self.term(otherwise)
                return X, lambda g, γ: (yes if value(v, γ) else no)(g, γ)
            case s.Equal(v, w):
                return BOOL, lambda g, γ: T.unit(BOOL, g, value(v, γ) == value(w, γ))
            case s.Apply(v, w):
                return BOOL, lambda g, γ: T.unit(BOOL, g, EDGE(g, (value(v, γ), value(w, γ))))
            case s.Mem() if isinstance(T, Model):
                return FUNCTIONS, self.mem(T, term)
        if call := s.as_call(term):
            return self.call(*call)
        raise ProgramError("type", f"{T} has no denotation for {term}", term.position)

    def call(self, name: str, vs: Sequence[s.Term], θs: Sequence[Fraction | int | str]) -> Meaning:
        T, X = self.T, self.result(name)
        weights = [self.bias(θ) if isinstance(θ, str) else θ for θ in θs]

        def component(g: World, γ: Environment) -> Computation:
            m: Computation = getattr(T, name)(g, *[value(v, γ) for v in vs], *weights)
            if m.type is not X and m.type != X:
                raise IllFormed(f"{name} has the result {X}, but here it gave one of {m.type}")
            return m

        return X, component

    def binding(self, term: s.Let | s.Match) -> Meaning:
        """One bind for each `let`, nested as it is written, so no law of T is taken on trust."""
        Γ, u = self.scope(term), self.bound(term)
        (Y, t), Δ = self.term(term.body), self.scope(term.body)

        @cache
        def rest(h: World, values: Values) -> Computation:
            m = t(h, Δ.unpack(values))
            return replace(m, run=cache(m.run))

        def component(g: World, γ: Environment) -> Computation:
            if isinstance(term, s.Match):
                parts = zip(term.binders, value(term.pair, γ), strict=True)
                return t(g, {**γ, **dict(parts)})
            return self.T.bind(
                u(g, γ), Y, lambda i, x: rest(i.cod, Δ.pack({**Γ.moved(i, γ), term.name: x}))
            )

        return Y, component

    def bound(self, term: s.Let | s.Match) -> Component:
        """The meaning of what is bound. This gives the binders their presheaves."""
        is_let = isinstance(term, s.Let)
        X, u = self.inner(term.parts[0] if is_let else s.Return(term.parts[0]))
        factors = X.factors if isinstance(X, Product) and not is_let else (X,)
        self.variables.update(zip(term.binders, factors, strict=True))
        return u

    def inner(self, term: s.Term) -> Meaning:
        """`term`, for one that is bound by a `let` or is the body of a `mem`."""
        return self.term(term)

    def mem(self, T: Model, mem: s.Mem) -> Component:
        body = self.curried(mem)
        return lambda g, γ: T.mem(g, body(γ), invariant=True)

    def curried(self, mem: s.Mem) -> Body:
        """⟦Γ⟧ → T(bool)^A, from ⟦Γ, x: atom ⊢ u⟧."""
        self.variables[mem.name] = ATOMS
        Γ, (_, u) = self.scope(mem), self.inner(mem.body)

        def body(γ: Environment) -> Arrow:
            return lambda i, a: u(i.cod, {**Γ.moved(i, γ), mem.name: a})

        self.admit(mem, Γ, body)
        return body

    def scope(self, term: s.Term) -> Scope:
        if len(free_variables(term)) > MAX_LIVE:
            message = f"the denotation can follow {MAX_LIVE:,} variables at once, and no more"
            raise ProgramError("limit", message, term.position)
        names = tuple(sorted(free_variables(term)))
        return Scope(names, Product(tuple(self.variables[name] for name in names)))

    def result(self, name: str) -> Presheaf:
        return presheaf_of(self.signature.operations[name].result, self.signature)

    def type_of(self, v: s.Term) -> Presheaf:
        match v:
            case s.Pair(left, right):
                return self.type_of(left) * self.type_of(right)
            case s.Var(name):
                return self.variables[name]
        return UNIT if isinstance(v, s.Unit) else BOOL
