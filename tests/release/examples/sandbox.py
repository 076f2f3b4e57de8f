"""A handler for a monad that is not on sets: run a computation, and undo its writes."""

from frozendict import frozendict

from coend import LocalState
from presheaf import Body, TypeVariable, operation

A = TypeVariable("A")


class Sandboxed(LocalState):
    theory = "law undone: given a: atom, m(): unit in sandbox(m()); get(a) === get(a)"

    @operation(Body(A), result=A, linear=True)
    def sandbox(self, g, m):
        def run(heap):
            return m(heap).map(lambda c: (c.world, c.value, frozendict({**c.record, **heap})))

        return self.computation(m.type, g, run)
