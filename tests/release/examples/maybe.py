"""Failure as an effect, written without coends. Its laws are proved by exhaustion."""

from cat import Inj
from presheaf import Computation, Monad

FAILED = "failed"


class Maybe(Monad):
    base = Inj

    def unit(self, X, g, x):
        return Computation(self, X, g, lambda state: x)

    def bind(self, m, Y, k):
        def run(state):
            x = m(state)
            return FAILED if x == FAILED else k(self.base.identity(m.world), x)(state)

        return Computation(self, Y, m.world, run)

    def act(self, e, m):
        def run(state):
            x = m(state)
            return FAILED if x == FAILED else m.type.act(e, x)

        return Computation(self, m.type, e.cod, run)

    def arbitrary(self, X, g, given):
        return given.pick([FAILED, *X.at(g)])
