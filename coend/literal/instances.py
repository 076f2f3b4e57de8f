"""The literal construction on Inj: name generation, and local state.

>>> T, g = LocalStateLiteral(), Names(0)
>>> print(T.bind(T.new(g, True), BOOL, lambda i, a: T.get(i.cod, a)))
1 |[true]⟩
"""

from collections.abc import Hashable, Iterable
from itertools import product

from frozendict import frozendict

from cat import Inj, Names, Node, World
from cat.worlds.bigraph import ATOM
from coend.effects.state import Cells
from coend.literal.monad import Literal
from presheaf import ATOMS, BOOL, UNIT, Computation, Dist, Mass, operation


class NamesLiteral(Literal):
    """N(X)(g) = colim_{g ↪ h} X(h): the coend with the trivial store."""

    name, base, mass = "names-literal", Inj, Mass.DIRAC

    @operation(result=ATOMS)
    def fresh(self, g: World) -> Computation:
        h, a = Names(g.size(ATOM) + 1), Node(ATOM, g.size(ATOM))
        return self.computation(ATOMS, g, lambda s: Dist.dirac((h, a, ())))


class LocalStateLiteral(Literal):
    """T(X)(g) = 2^g → ∫^{g ↪ h} X(h) × 2^h."""

    name, base, mass = "local-state-literal", Inj, Mass.DIRAC
    store = Cells((False, True))

    def records(self, g: World, h: World) -> Iterable[Hashable]:
        heaps = product(self.store.values, repeat=len(h.nodes))
        return [frozendict(zip(h.nodes, values, strict=True)) for values in heaps]

    @operation(BOOL, result=ATOMS)
    def new(self, g: World, b: bool) -> Computation:
        h, a = Names(g.size(ATOM) + 1), Node(ATOM, g.size(ATOM))
        return self.computation(ATOMS, g, lambda s: Dist.dirac((h, a, s | {a: b})))

    @operation(ATOMS, result=BOOL)
    def get(self, g: World, a: Node) -> Computation:
        return self.computation(BOOL, g, lambda s: Dist.dirac((g, s[a], s)))

    @operation(ATOMS, BOOL, result=UNIT)
    def set(self, g: World, a: Node, b: bool) -> Computation:
        return self.computation(UNIT, g, lambda s: Dist.dirac((g, (), s | {a: b})))
