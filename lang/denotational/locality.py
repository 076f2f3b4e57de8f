"""Tuning: work out an inner Boolean term at the least world that holds its variables.

A denotation is natural, so moving the result to the whole world gives the same element.
That spares a `fresh()` or `mem` inside the term its edges to all the nodes it cannot see.
"""

from dataclasses import replace
from functools import cache, lru_cache

from cat.embedding import Embedding
from cat.world import World
from lang import syntax as s
from lang.denotational.chains import ChainedInterpretation
from lang.denotational.interpretation import Environment, Meaning, Values
from presheaf.constant import BOOL
from presheaf.monad import Computation
from presheaf.orbit import orbit_of


class LocalInterpretation(ChainedInterpretation):
    def inner(self, term: s.Term) -> Meaning:
        X, component = self.term(term)
        if X != BOOL or not any(isinstance(t, s.Fresh | s.Mem) for t in term.subterms()):
            return X, component
        T, Γ = self.T, self.scope(term)

        @lru_cache(maxsize=256)
        def at_orbit(k: World, values: Values) -> Computation:
            m = component(k, Γ.unpack(values))
            return replace(m, run=cache(m.run))

        def moved(g: World, γ: Environment) -> Computation:
            e, values = orbit_of(Γ.presheaf, Embedding.inclusion(T.base.empty, g), Γ.pack(γ))
            return T.act(e, at_orbit(e.dom, values))

        return X, moved
