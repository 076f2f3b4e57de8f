"""Monads with handlers of a user's own, for test_handler_laws.py."""

from itertools import product

from cat import Embedding
from coend import NameGeneration
from presheaf import (
    ATOMS,
    BOOL,
    UNIT,
    Body,
    Constant,
    Exponential,
    SetMonad,
    TypeVariable,
    operation,
)

A, B = TypeVariable("A"), TypeVariable("B")
COST = Constant((0, 1, 2), "cost")
PRICING, PREDICATE = Exponential(COST, COST), Exponential(ATOMS, BOOL)


class Metered(SetMonad):
    """A value and its cost, which stops growing at 2."""

    def pure(self, x):
        return x, 0

    def bind(self, m, f):
        y, cost = f(m[0])
        return y, min(2, m[1] + cost)

    def elements(self, values):
        return list(product(values, COST.elements))

    @operation(result=UNIT)
    def tick(self):
        return (), 1

    @operation(Body(A), result=A * COST)
    def timed(self, m):
        return m, m[1]

    @operation(Body(A, of=BOOL), result=COST * (A * BOOL))
    def quoted(self, k):
        x, cost = k(True)
        return (cost, (x, cost == 0)), 0

    @operation(PRICING, Body(A), result=A)
    def priced(self, f, m):
        return m[0], f(m[1])

    @operation(PRICING, result=COST)
    def base_price(self, f):
        return self.pure(f(0))

    @operation(Exponential(A, B), A, result=B)
    def applied(self, f, x):
        return self.pure(f(x))

    @operation(Body(A), result=COST)
    def cost_of(self, m):
        return self.pure(m[1])

    @operation(Body(A), result=A * A)
    def doubled(self, m):
        return (m[0], m[0]), m[1]

    @operation(Body(A), Body(B), result=A)
    def first(self, m, n):
        return m

    @operation(Body(A), A, result=A)
    def unless_dear(self, m, x):
        return self.pure(x) if m[1] else m

    @operation(result=UNIT)
    def fail(self):
        """It returns, in spite of its name."""
        return (), 2


class Asking(NameGeneration):
    @operation(result=PREDICATE)
    def always(self, g):
        return self.unit(PREDICATE, g, PREDICATE.tabulate(g, lambda i, a: True))

    @operation(PREDICATE, result=BOOL)
    def of_a_new_atom(self, g, φ):
        def answer(i: Embedding, a):
            return self.unit(BOOL, i.cod, PREDICATE.apply(φ, i, a))

        return self.bind(self.fresh(g), BOOL, answer)
