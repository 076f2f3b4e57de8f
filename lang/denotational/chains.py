"""Tuning: a chain of bindings as one Kleisli composite, ⟦Γ₀⟧ → T⟦Γ₁⟧ → … → T⟦A⟧.

After each `let` the context is projected onto the variables still in use. So runs that agree
on those merge, and the coend collects the rest. By the monad laws, the element is the same.
"""

from collections.abc import Hashable

from cat.embedding import Embedding
from cat.world import World
from lang import syntax as s
from lang.denotational.interpretation import Interpretation, Meaning, Scope, Values
from presheaf.maps import Map
from presheaf.monad import Arrow, Computation
from presheaf.presheaf import Presheaf


class ChainedInterpretation(Interpretation):
    def binding(self, term: s.Term) -> Meaning:
        T, steps = self.T, list[tuple[Presheaf, Arrow]]()
        first = Γ = self.scope(term)
        while isinstance(term, s.Let | s.Match):
            Γ, step = self.step(Γ, term)
            steps.append((Γ.presheaf, step))
            term = term.body
        X, last = self.term(term)
        steps.append((X, lambda i, values: last(i.cod, Γ.unpack(values))))
        return X, lambda g, γ: T.chain(T.unit(first.presheaf, g, first.pack(γ)), steps)

    def step(self, Γ: Scope, term: s.Let | s.Match) -> tuple[Scope, Arrow]:
        """⟦Γ⟧ → ⟦Γ⟧ × T⟦A⟧ → T(⟦Γ⟧ × ⟦A⟧) → T⟦Δ⟧, where Δ is what the body uses."""
        T, names, is_let = self.T, term.binders, isinstance(term, s.Let)
        u, Δ = self.bound(term), self.scope(term.body)

        def project(h: World, pair: tuple[Values, Values]) -> Values:
            parts: tuple[Hashable, ...] = pair[1:] if is_let else pair[1]
            return Δ.pack(Γ.unpack(pair[0]) | dict(zip(names, parts, strict=True)))

        def step(i: Embedding, values: Values) -> Computation:
            paired = T.strength(Γ.presheaf, values, u(i.cod, Γ.unpack(values)))
            return T.map(Map(paired.type, Δ.presheaf, project), paired)

        return Δ, step
