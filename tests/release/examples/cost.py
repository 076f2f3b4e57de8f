"""Cost as an effect: a store of its own, an operation, and an equation for it."""

from cat import Inj
from coend import CoendMonad, Store
from presheaf import UNIT, equation, operation


class Bill(Store):
    def records(self, g, h, given):
        return [given.bias()]

    def initial(self, g, state):
        return 0

    def compose(self, g, h, first, second):
        return first + second


class Cost(CoendMonad):
    base = Inj
    store = Bill()

    @operation(parameters=["c"])
    def spend(self, g, c):
        return self.computation(UNIT, g, lambda state: {(g, (), c): 1})

    @equation("spending-adds-up")
    def adds_up(self, given, g):
        a, b = given.parameter("a"), given.parameter("b")
        both = self.bind(self.spend(g, a), UNIT, lambda i, _: self.spend(i.cod, b))
        yield "spend(a); spend(b) = spend(a + b)", both, self.spend(g, a + b)
