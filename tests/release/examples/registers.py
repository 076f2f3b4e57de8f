"""The tutorial's effect: local state with Boolean cells, first with a mistake and then without."""

from frozendict import frozendict

from cat import Inj
from coend import Cells, CoendMonad
from presheaf import ATOMS, BOOL, UNIT, Mass, operation


class FirstTry(CoendMonad):
    base = Inj
    store = Cells((False, True))
    mass = Mass.DIRAC

    @operation(ATOMS)
    def get(self, g, a):
        return self.computation(BOOL, g, lambda heap: {(g, heap[a], heap): 1})

    @operation(ATOMS, BOOL)
    def set(self, g, a, v):
        return self.computation(UNIT, g, lambda heap: {(g, (), frozendict({a: v, **heap})): 1})

    @operation(BOOL)
    def new(self, g, v):
        (h,) = g.extensions("atom")
        (a,) = h.beyond(g)
        return self.computation(ATOMS, g, lambda heap: {(h, a, frozendict({**heap, a: v})): 1})


class Registers(FirstTry):
    @operation(ATOMS, BOOL)
    def set(self, g, a, v):
        return self.computation(UNIT, g, lambda heap: {(g, (), frozendict({**heap, a: v})): 1})
