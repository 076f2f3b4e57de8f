"""Tuning: the interpretation of long programs. It rests on the monad laws, and on naturality.

A chain of bindings is one Kleisli composite, ⟦Γ₀⟧ → T⟦Γ₁⟧ → … → T⟦A⟧. After each `let` the context
is projected onto the variables still in use. So runs that agree on those merge, and the coend
collects the rest.

Giving the parameters values can only merge states. So if there are too many on numbers, there
are on unknowns too, where the polynomials would have taken far longer to show it.

>>> from coend import LocalState
>>> declares_affine(LocalState())
False
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from cat.budget import state_limit
from cat.errors import LimitExceeded
from cat.inspection import attributes
from cat.watch import memoized
from cat.worlds.embedding import Embedding
from cat.worlds.world import World
from coend.effects.model import Model
from lang import syntax as s
from lang.denotational.interpretation import (
    Environment,
    Interpretation,
    Meaning,
    Scope,
    Values,
    remembered,
)
from lang.program import Program
from presheaf.constant import BOOL
from presheaf.monads.computation import Arrow, Computation, Outcome, State
from presheaf.monads.monad import Monad
from presheaf.orbit import orbit_of
from presheaf.presheaf import Presheaf
from presheaf.weights import Symbolic
from presheaf.weights.distribution import Dist

BLOCK = 100
DIGITS_PER_STATE = 15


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
        return X, lambda g, γ: _chain(T, T.unit(first.presheaf, g, first.pack(γ)), steps)

    def step(self, Γ: Scope, term: s.Let | s.Match) -> tuple[Scope, Arrow]:
        """⟦Γ⟧ → T⟦Δ⟧, where Δ is what the body uses: run the bound term, and keep just that."""
        T, names, is_let = self.T, term.binders, isinstance(term, s.Let)
        u, Δ = self.bound(term), self.scope(term.body)

        def step(i: Embedding, values: Values) -> Computation:
            γ = Γ.unpack(values)

            def keep(j: Embedding, x: Values) -> Computation:
                bound = zip(names, (x,) if is_let else x, strict=True)
                return T.unit(Δ.presheaf, j.cod, Δ.pack(Γ.moved(j, γ) | dict(bound)))

            return T.bind(u(i.cod, γ), Δ.presheaf, keep)

        return Δ, step

    def inner(self, term: s.Term) -> Meaning:
        """In a `Model`, a Boolean term is worked out at the least world that holds its variables.

        That spares a `fresh()` or `mem` inside it its edges to all the nodes that it cannot see.
        """
        T, (X, component) = self.T, self.term(term)
        makes = (isinstance(t, s.Fresh | s.Mem) for t in term.subterms())
        if self.schema or X != BOOL or not (isinstance(T, Model) and any(makes)):
            return X, component
        Γ = self.scope(term)

        def least(k: World, values: Values) -> Computation:
            m = component(k, Γ.unpack(values))
            return remembered(replace(m, run=lambda state: _short(m(state))))

        at_orbit = memoized(least, 256)

        def moved(g: World, γ: Environment) -> Computation:
            e, values = orbit_of(Γ.presheaf, Embedding.inclusion(T.base.empty, g), Γ.pack(γ))
            return T.act(e, at_orbit(e.dom, values))

        return X, moved


def _chain(T: Monad, m: Computation, steps: list[tuple[Presheaf, Arrow]]) -> Computation:
    """`T.chain`, a block at a time. Thousands of nested binds would overflow the C stack."""
    if len(steps) <= BLOCK:
        return T.chain(m, steps)
    stages = []
    for start in range(0, len(steps), BLOCK):
        m = T.chain(m, steps[start : start + BLOCK])
        stages.append(m := remembered(m))
    return replace(m, run=lambda state: [stage(state) for stage in stages][-1])


def _short(outcome: Outcome) -> Outcome:
    """A body that calls a function at two fresh atoms squares its bias, and so can the next."""
    most = DIGITS_PER_STATE * state_limit()
    for p in outcome.values() if isinstance(outcome, Dist) else ():
        if not isinstance(p, Symbolic) and 3 * p.denominator.bit_length() > 10 * most:
            message = f"a probability has over {most:,} digits; raise the limit with --max-states"
            raise LimitExceeded(message)
    return outcome


def declares_affine(T: Monad) -> bool:
    """Whether T's own class has `affine = True`: an unused `flip`, `fresh` or `mem` does nothing.

    A subclass may be another monad, so it does not inherit that. Nor does an instance that
    replaces a member of its class, other than those that `conditioned` replaces.
    """
    cls, replaced = type(T), attributes(T).keys() - {"mass", "_added", "_suffix"}
    return vars(cls).get("affine") is True and not any(hasattr(cls, x) for x in replaced)


MANY = 8
"""With fewer parameters than this, the polynomials stay short."""


def rehearsed(interpretation: Callable[..., Interpretation], T: Monad, program: Program) -> Meaning:
    """The program's meaning. Before each run of it, there may be one on fair coins.

    A divisor could be 0 there, so a program that assumes anything has none.
    """
    X, component = interpretation(T, program).term(program.term)
    if len(program.parameters) < MANY or program.assumes or not declares_affine(T):
        return X, component
    _, fair = interpretation(T, program, bias=lambda _: Fraction(1, 2)).term(program.term)

    def after_a_rehearsal(g: World, γ: Environment) -> Computation:
        m = component(g, γ)

        def run(state: State) -> Outcome:
            fair(g, γ)(state)
            return m(state)

        return replace(m, run=run)

    return X, after_a_rehearsal
