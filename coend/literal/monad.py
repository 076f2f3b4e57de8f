"""The paper's monad T, as it is written there. `memo` is the same monad, by normal forms.

    T(X)(g) = ( Pf ∫^{g ↪ h} X(h) × [0,1]^{(h−g)_L} ) ^ ([0,1]^{g_L})

The coend is a union of finite ones, over the h with at most n new nodes and with biases from a
finite set of symbols. Bind and the action are given on representatives, and reach the classes
by the universal property. So a rule that is not well defined is refused.

>>> from cat import Bigraph
>>> print(MemoLiteral().fresh(Bigraph.of(1, 0)))
λ(f0) |[a0; new a0, f0–a0]⟩ + (1 - λ(f0)) |[a0; new a0]⟩
"""

from collections.abc import Callable, Hashable, Iterable
from itertools import product

from frozendict import frozendict

from cat import Amalgam, Coslice, Embedding, Node, World
from cat.coslice import BoundedCoslice
from cat.watch import unwatched
from cat.worlds.bigraph import ATOM, FUN, BiGrph, as_bigraph, cross_edges
from coend.classes import Class
from coend.coend import Coend, Profunctor
from coend.effects.memo import Biases
from coend.monad import validate_outcome
from coend.store import Store
from coend.sums import Distributions
from presheaf import (
    ATOMS,
    BOOL,
    FUNCTIONS,
    Computation,
    Dist,
    Given,
    Mass,
    Monad,
    Presheaf,
    operation,
    unknown,
)
from presheaf.constructions import Constant
from presheaf.monads.computation import Arrow, Outcome, State
from presheaf.weights import Weight
from presheaf.weights.divisors import tabulated

SYMBOLS = Constant(("β1", "β2"), "symbol")


class Literal(Monad):
    """T(X)(g) = State(g) → Pf ∫^{g ↪ h} X(h) × Record(g ↪ h), for any `base` and `store`."""

    store: Store = Store()
    mass = Mass.ONE
    room = 1
    """A cowedge is checked on representatives with up to so many new nodes, or as a class needs."""

    def records(self, g: World, h: World) -> Iterable[Hashable]:
        """Record(g ↪ h), which must be finite."""
        return [()]

    @tabulated
    @unwatched()
    def coend(self, X: Presheaf, g: World, n: int) -> Coend:
        """∫^{g ↪ h} X(h) × Record(g ↪ h), over the part of g/C with at most n new nodes."""
        return Coend(
            Profunctor(
                BoundedCoslice(Coslice(self.base, g), self.base.near(g, n)),
                at=lambda i, j: product(X.at(j.cod), self.records(g, i.cod)),
                act=lambda s, t, p: (X.act(t.arrow, p[0]), self.store.forget(g, s.arrow, p[1])),
                lawful=True,
            )
        )

    def class_of(self, X: Presheaf, g: World, h: World, x: Hashable, record: Hashable) -> Class:
        """[x, record], by the cowedge at g ↪ h. A class is named by its first representative."""
        coend = self.coend(X, g, len(h.beyond(g)))
        i, first = coend.class_of(Embedding.inclusion(g, h), (x, record))
        return Class(g, i.cod, *first)

    def induced(self, X: Presheaf, g: World, rule: Callable[..., Dist]) -> Callable[[Class], Dist]:
        """The map on classes that `rule(g ↪ h, x, record)` defines, if that is a cowedge."""
        factor = tabulated(lambda n: self.coend(X, g, n).induced(lambda i, p: rule(i, *p)))
        return lambda c: factor(max(c.new_nodes, self.room))(c.extension, (c.value, c.record))

    def unit(self, X: Presheaf, g: World, x: Hashable) -> Computation:
        """η(x)(λ) = 1·[x, !]."""
        return self.computation(X, g, lambda λ: Dist.dirac((g, x, self.store.initial(g, λ))))

    def bind(self, m: Computation, Y: Presheaf, k: Arrow) -> Computation:
        """Draw [x, r] from m(λ), then [y, r′] from k(x)(λ, r). Give [y, (r, r′)]."""
        g = m.world

        def run(λ: State) -> Outcome:
            def continued(i: Embedding, x: Hashable, r: Hashable) -> Dist:
                rest: Dist = k(i, x)(self.store.resume(g, i.cod, λ, r))
                return rest.bind(self.lowered(Y, i, r))

            return m(λ).bind(self.induced(m.type, g, continued))

        return Computation(self, Y, g, run)

    @tabulated
    def lowered(self, Y: Presheaf, i: Embedding, r: Hashable) -> Callable[[Class], Dist]:
        """For i: g ↪ h, the map from classes over h to those over g: [y, r′] ↦ [y, (r, r′)]."""

        def over_g(j: Embedding, y: Hashable, s: Hashable) -> Dist:
            both = self.store.compose(i.dom, i.cod, r, s)
            return Dist.dirac(self.class_of(Y, i.dom, j.cod, y, both))

        return self.induced(Y, i.cod, over_g)

    def act(self, e: Embedding, m: Computation) -> Computation:
        """T(X)(e)(m)(λ) = Pf(ψ)(m(λ ∘ e))."""
        X, restrict = m.type, self.store.restrict
        return Computation(self, X, e.cod, lambda λ: m(restrict(e, λ)).bind(self.ψ(X, e, λ)))

    @tabulated
    def ψ(self, X: Presheaf, e: Embedding, λ: State) -> Callable[[Class], Dist]:
        """For e: g ↪ g′, send [x, r] at h to [x, r] at the pushout h +_g g′."""

        def moved(i: Embedding, x: Hashable, r: Hashable) -> Dist:
            pushout = self.base.free_amalgam(i, e)
            r = self.store.transport(pushout, λ, r)
            legs = self.amalgamate(pushout, λ, r).map(pushout.left_into)
            return legs.map(lambda leg: self.class_of(X, e.cod, leg.cod, X.act(leg, x), r))

        return self.induced(X, e.dom, moved)

    def amalgamate(self, pushout: Amalgam, λ: State, record: State) -> Dist[World]:
        """How the new nodes of h are joined to those of g′. By default, they are not."""
        return Dist.dirac(pushout.apex)

    def computation(self, X: Presheaf, g: World, terms: Callable[[State], Dist]) -> Computation:
        """λ ↦ Σ p·[x, r], from a distribution on representatives (h, x, r) at each state λ."""
        return Computation(self, X, g, lambda λ: terms(λ).map(lambda t: self.class_of(X, g, *t)))

    # The rest is for the checker.

    def classes(self, X: Presheaf, g: World) -> list[Class]:
        """All of them: the coend has room for the nodes that any element of X can mention."""
        n = max((len(k.nodes) for k, _ in X.orbits(self.base.empty)), default=0)
        return [Class(g, i.cod, *first) for i, first in self.coend(X, g, n).classes]

    def arbitrary(self, X: Presheaf, g: World, given: Given) -> Outcome:
        return given.mixture(self.classes(X, g), self.mass)

    def arbitrary_state(self, g: World, given: Given) -> State:
        return self.store.state(g, given)

    def validate(self, X: Presheaf, g: World, outcome: Outcome) -> None:
        validate_outcome(X, g, outcome, Distributions(self.mass), self.store)


class MemoLiteral(Literal):
    """T. A state λ gives each function of g a bias, and a record gives one to each new one."""

    name, base, store = "memo-literal", BiGrph, Biases()
    assumption = "the bias of a new function is one of two unknowns, β1 and β2"
    most_nodes = 2

    def records(self, g: World, h: World) -> Iterable[Hashable]:
        new = FUNCTIONS.at(h)[g.size(FUN) :]
        biases = product(map(unknown, SYMBOLS.at(g)), repeat=len(new))
        return [frozendict(zip(new, βs, strict=True)) for βs in biases]

    def amalgamate(self, pushout: Amalgam, λ: State, record: State) -> Dist[World]:
        """Draw each edge that the pushout leaves open, by its function's bias."""
        cross, bias = cross_edges(pushout), {**λ, **record}
        coins = Dist.independent(Dist.bernoulli(bias[f]) for f, _ in cross)
        return coins.map(lambda e: as_bigraph(pushout.apex).with_edges(zip(cross, e, strict=True)))

    @operation(parameters=["θ"], result=BOOL)
    def flip(self, g: World, θ: Weight) -> Computation:
        """θ·[true] + (1 − θ)·[false]."""
        terms: Dist = Dist.bernoulli(θ).map(lambda b: (g, b, frozendict()))
        return self.computation(BOOL, g, lambda λ: terms)

    @operation(result=ATOMS)
    def fresh(self, g: World) -> Computation:
        """A new atom, which each function f is true at with the chance λ(f)."""
        a = Node(ATOM, g.size(ATOM))

        def terms(λ: State) -> Dist:
            rows = Dist.independent(Dist.bernoulli(λ[f]) for f in FUNCTIONS.at(g))
            return rows.map(lambda row: (as_bigraph(g).with_atom(row), a, frozendict()))

        return self.computation(ATOMS, g, terms)

    @operation(SYMBOLS, result=FUNCTIONS)
    def mem_flip(self, g: World, symbol: str) -> Computation:
        """mem x. flip(β): a new function of bias β, with a coin tossed at each old atom."""
        f, β = Node(FUN, g.size(FUN)), unknown(symbol)
        edges = Dist.independent(Dist.bernoulli(β) for _ in ATOMS.at(g))
        terms = edges.map(lambda e: (as_bigraph(g).with_function(e), f, frozendict({f: β})))
        return self.computation(FUNCTIONS, g, lambda λ: terms)
