"""Mutable state on Inj, with one cell for each atom.

local:   T(X)(g) = V^g → ∫^{g ↪ h} X(h) × V^h
global:  T(X)(g) = V^g → Pf(X(g) × V^g)
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass

from frozendict import frozendict

from cat.worlds import Inj, Names
from cat.worlds.bigraph import ATOM
from cat.worlds.world import Amalgam, Embedding, Node, World
from coend.effects.distribution import Probabilistic
from coend.monad import CoendMonad
from coend.store import Store
from presheaf.bigraphs import ATOMS
from presheaf.constructions import BOOL, UNIT
from presheaf.monads.choices import Mass
from presheaf.monads.computation import Computation
from presheaf.monads.given import Given
from presheaf.monads.law import Equation, equation
from presheaf.monads.operations import operation
from presheaf.weights import Weight
from presheaf.weights.distribution import Dist

Heap = frozendict[Node, Hashable]
UNSET = "⊥"


@dataclass(frozen=True)
class Cells(Store[Heap, Heap]):
    """A state gives each node a value. A record is the whole final state."""

    values: tuple[Hashable, ...]

    def state(self, g: World, given: Given) -> Heap:
        return given.pick(self.records(g, g, given))

    def restrict(self, e: Embedding, state: Heap) -> Heap:
        return frozendict({n: state[e(n)] for n in e.dom.nodes})

    def records(self, g: World, h: World, given: Given) -> Iterator[Heap]:
        for values in given.cells(self.values, len(h.nodes)):
            yield frozendict(zip(h.nodes, values, strict=True))

    def initial(self, g: World, state: Heap) -> Heap:
        return frozendict(state)

    def resume(self, g: World, h: World, state: Heap, record: Heap) -> Heap:
        return record

    def forget(self, g: World, e: Embedding, record: Heap) -> Heap:
        return self.restrict(e, record)

    def transport(self, square: Amalgam, state: Heap, record: Heap) -> Heap:
        return frozendict({**state, **{square.left(n): value for n, value in record.items()}})


class LocalState(CoendMonad):
    """Plotkin and Power's local state, with Boolean cells."""

    name = "local-state"
    base = Inj
    store = Cells((False, True))
    mass = Mass.DIRAC

    @operation(BOOL)
    def new(self, g: World, b: bool) -> Computation:
        h, a = Names(g.size(ATOM) + 1), Node(ATOM, g.size(ATOM))
        return self.computation(ATOMS, g, lambda s: {(h, a, frozendict({**s, a: b})): 1})

    @operation(ATOMS)
    def get(self, g: World, a: Node) -> Computation:
        return self.computation(BOOL, g, lambda s: {(g, s[a], frozendict(s)): 1})

    @operation(ATOMS, BOOL)
    def set(self, g: World, a: Node, b: bool) -> Computation:
        return self.computation(UNIT, g, lambda s: {(g, (), frozendict({**s, a: b})): 1})

    @equation("set-get")
    def set_get(self, given: Given, g: World) -> Iterator[Equation]:
        """As text:

        given a: atom, b: bool in set(a, b); get(a) === set(a, b); b
        """
        a, b = given.pick(ATOMS.at(g), "a"), given.pick(BOOL.at(g), "b")
        yield (
            "set(a, b); get(a) = set(a, b); η b",
            self.bind(self.set(g, a, b), BOOL, lambda i, _: self.get(i.cod, i(a))),
            self.bind(self.set(g, a, b), BOOL, lambda i, _: self.unit(BOOL, i.cod, b)),
        )


class GlobalState(Probabilistic):
    """One mutable memo table, whose entries start unset: the naive way to memoize."""

    name = "global-state"
    base = Inj
    store = Cells((UNSET, False, True))
    allocates = False

    @operation(ATOMS, parameters=["θ"])
    def recall(self, g: World, a: Node, θ: Weight) -> Computation:
        """The table's entry for a. If it is unset, flip a coin and write it down."""

        def terms(table: Heap) -> Dist[tuple[World, Hashable, Heap]]:
            entry = Dist.bernoulli(θ) if table[a] == UNSET else Dist.dirac(table[a])
            return entry.map(lambda b: (g, b, frozendict({**table, a: b})))

        return self.computation(BOOL, g, terms)
