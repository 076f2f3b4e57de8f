"""Users' monads of several shapes. They use only what the release has, so that it can run them."""

from itertools import product

from frozendict import frozendict
from more_itertools import powerset

from cat import BiGrph, Inj
from coend import CoendMonad, LocalState, Memo, Store
from presheaf import ATOMS, BOOL, UNIT, Computation, Monad, equation, operation


class Noisy(Memo):
    """T, with one operation changed."""

    def flip(self, g, θ):
        return super().flip(g, (1 + 8 * θ) / 10)


class Toggling(LocalState):
    """Local state, with one more operation and a law for it."""

    @operation(ATOMS)
    def toggle(self, g, a):
        return self.bind(self.get(g, a), UNIT, lambda i, b: self.set(i.cod, i(a), not b))

    @equation("toggle-twice")
    def twice(self, given, g):
        a = given.pick(ATOMS.at(g))
        both = self.bind(self.toggle(g, a), UNIT, lambda i, _: self.toggle(i.cod, i(a)))
        yield "toggle(a); toggle(a) = η()", both, self.unit(UNIT, g, ())


class Counting(CoendMonad):
    """A writer of three values."""

    class Remainder(Store):
        def records(self, g, h, given):
            return range(3)

        def initial(self, g, state):
            return 0

        def compose(self, g, h, first, second):
            return (first + second) % 3

    base, store = Inj, Remainder()


class Marking(CoendMonad):
    """Atoms with a bias each, in a table."""

    class Biases(Store):
        def state(self, g, given):
            return frozendict({a: given.parameter(f"λ{a.number}") for a in g.nodes})

        def restrict(self, e, state):
            return frozendict({a: state[e(a)] for a in e.dom.nodes})

        def records(self, g, h, given):
            return [tuple(given.bias() for _ in h.nodes[len(g.nodes) :])]

        def resume(self, g, h, state, record):
            return frozendict({**state, **dict(zip(h.nodes[len(g.nodes) :], record, strict=True))})

        def compose(self, g, h, first, second):
            return first + second

        def forget(self, g, e, record):
            old = len(g.nodes)
            return tuple(record[e(a).number - old] for a in e.dom.nodes[old:])

    base, store = Inj, Biases()


class Tagging(CoendMonad):
    """A writer of sets of biases, which it hashes."""

    class Tags(Store):
        def records(self, g, h, given):
            return [frozenset(), frozenset([given.bias()])]

        def initial(self, g, state):
            return frozenset()

        def compose(self, g, h, first, second):
            return first | second

    base, store = Inj, Tags()


class Choosing(Monad):
    """The powerset by hand, proved by exhaustion."""

    base = Inj

    def unit(self, X, g, x):
        return Computation(self, X, g, lambda state: frozenset([x]))

    def bind(self, m, Y, k):
        here = self.base.identity(m.world)

        def run(state):
            return frozenset(y for x in sorted(m(state)) for y in k(here, x)(state))

        return Computation(self, Y, m.world, run)

    def act(self, e, m):
        return Computation(self, m.type, e.cod, lambda s: frozenset(m.type.act(e, x) for x in m(s)))

    def arbitrary(self, X, g, given):
        return given.pick(map(frozenset, powerset(X.at(g))))


class Reading(Monad):
    """A reader of one Boolean, by hand and on bigraphs."""

    base = BiGrph

    def unit(self, X, g, x):
        return Computation(self, X, g, lambda state: (x, x))

    def bind(self, m, Y, k):
        here = self.base.identity(m.world)

        def run(state):
            return tuple(k(here, x)(state)[n] for n, x in enumerate(m(state)))

        return Computation(self, Y, m.world, run)

    def act(self, e, m):
        return Computation(self, m.type, e.cod, lambda s: tuple(m.type.act(e, x) for x in m(s)))

    def arbitrary(self, X, g, given):
        return given.pick(product(X.at(g), repeat=2))

    @operation()
    def ask(self, g):
        return Computation(self, BOOL, g, lambda state: (False, True))
