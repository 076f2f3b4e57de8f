"""What a model of the language provides: coins, fresh atoms and `mem`, with their laws.

docs/departures.md discusses the laws.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Mapping
from typing import Any

from cat.errors import IllFormed
from cat.worlds.bigraph import ATOM, FUN, Row, as_bigraph
from cat.worlds.bigraphs import BiGrph
from cat.worlds.embedding import Embedding
from cat.worlds.world import Node, World
from coend.classes import Class
from coend.effects.distribution import Probabilistic
from coend.effects.generation import Generative
from coend.monad import Record
from presheaf.bigraphs import ATOMS, EDGE, EXTENSION, FUNCTIONS
from presheaf.constant import BOOL
from presheaf.exponential import Exponential, Table
from presheaf.maps import Map
from presheaf.monads.choices import Mass
from presheaf.monads.computation import Arrow, Computation, State
from presheaf.monads.given import Given
from presheaf.monads.law import Equation, Equations, equation
from presheaf.monads.operations import Body, operation, operations_of
from presheaf.product import Product
from presheaf.weights import Weight, identical
from presheaf.weights.distribution import Dist

PREDICATES = Exponential(ATOMS, BOOL)


class Model(Probabilistic, Generative):
    """A *body* is an element of T(bool)^A at g, of mass 1: the u of `mem x. u`."""

    base = BiGrph
    needs_invariance: bool
    """Whether `mem` is defined only on freshness-invariant bodies."""

    @abstractmethod
    def rows(self, g: World, state: State) -> Dist[Row]:
        """How a fresh atom is joined to the functions of g."""

    @abstractmethod
    def remember(self, g: World, body: Arrow, state: State, *, invariant: bool) -> Record:
        """The record of a new function: how its body will treat atoms still to come."""

    @abstractmethod
    def arbitrary_body(self, g: World, given: Given) -> Arrow:
        """Any body on which `mem` is defined."""

    def fresh(self, g: World) -> Computation:
        bigraph, new = as_bigraph(g), Node(ATOM, g.size(ATOM))

        def terms(state: State) -> Dist[tuple[World, Node, Record]]:
            record = self.store.initial(g, state)
            return self.rows(g, state).map(lambda row: (bigraph.with_atom(row), new, record))

        return self.computation(ATOMS, g, terms)

    @operation(Body(BOOL, of=ATOMS, arbitrary="arbitrary_body"), result=FUNCTIONS)
    def mem(self, g: World, body: Arrow, *, invariant: bool = False) -> Computation:
        """T(bool)^A → T(F). Pass `invariant` if the body is known to be so, to skip the test."""
        bigraph, new, here = as_bigraph(g), Node(FUN, g.size(FUN)), self.base.identity(g)

        def terms(state: State) -> Dist[tuple[World, Node, Record]]:
            record = self.remember(g, body, state, invariant=invariant)
            coins = (Dist.bernoulli(chance(body(here, a), state)) for a in ATOMS.at(g))
            return Dist.independent(coins).map(lambda e: (bigraph.with_function(e), new, record))

        return self.computation(FUNCTIONS, g, terms)

    def mem_flip(self, g: World, θ: Weight) -> Computation:
        """⟦mem x. flip(θ)⟧."""
        return self.mem(g, lambda i, a: self.flip(i.cod, θ), invariant=True)

    def at_fresh_atom(self, g: World, body: Arrow, state: State, row: Row) -> Weight:
        """The chance that a body is true at a new atom with the given row."""
        i = Embedding.inclusion(g, as_bigraph(g).with_atom(row))
        return chance(body(i, Node(ATOM, g.size(ATOM))), state)

    def memoize(self, g: World, body: Arrow) -> Computation:
        """The paper's mem: T(bool)^A → T(2^A)."""
        return self.map(EXTENSION, self.mem(g, body))

    # The laws, for any body u that the model admits.

    def _listings(self) -> Mapping[str, Callable[..., object]]:
        return {**super()._listings(), "body": self.arbitrary_body}

    def mem_naturality(self, given: Given, e: Embedding) -> Equations:
        """T(e)(mem u at g) = mem u at g′, the law that `mem` has as an operation."""
        return operations_of(self)["mem"].naturality(self, given, e)

    @equation("mem-one-sample")
    def one_sample(self, given: Given, g: World) -> Equations:
        """As text:

        given u(atom): bool, a: atom in (mem x. u(x)) @ a === u(a)
        """
        u, a = self.arbitrary_body(g, given), given.pick(ATOMS.at(g), "a")
        call = Map(FUNCTIONS, BOOL, lambda h, f: h.edge(f, a))
        yield (
            "f ← mem u; f @ a  =  u(a)",
            self.map(call, self.mem(g, u)),
            u(self.base.identity(g), a),
        )

    @equation("mem-several-samples")
    def several_samples(self, given: Given, g: World) -> Equations:
        """As text:

        given u(atom): bool, a: atom in
        let f <- mem x. u(x) in (f @ a, f @ a) === let y <- u(a) in (y, y)
        """
        u, a = self.arbitrary_body(g, given), given.pick(ATOMS.at(g), "a")

        def call_twice(i: Embedding, f: Node) -> Computation:
            call = self.unit(BOOL, i.cod, as_bigraph(i.cod).edge(f, i(a)))
            return self.pair(call, call)

        copy = Map(BOOL, BOOL * BOOL, lambda h, b: (b, b))
        yield (
            "f ← mem u; (f @ a, f @ a)  =  y ← u(a); (y, y)",
            self.bind(self.mem(g, u), BOOL * BOOL, call_twice),
            self.map(copy, u(self.base.identity(g), a)),
        )

    @equation("mem-sample-first")
    def sample_first(self, given: Given, g: World) -> Equations:
        """As text:

        given u(atom): bool, a: atom in
        mem x. u(x) === let y <- u(a) in mem x. if x = a then y else u(x)
        """
        u, a = self.arbitrary_body(g, given), given.pick(ATOMS.at(g), "a")

        def rest(i: Embedding, y: bool) -> Computation:
            return self.mem(
                i.cod, lambda j, x: self.unit(BOOL, j.cod, y) if x == j(i(a)) else u(i >> j, x)
            )

        yield (
            "mem u  =  y ← u(a); mem x. if x = a then y else u(x)",
            self.mem(g, u),
            self.bind(u(self.base.identity(g), a), FUNCTIONS, rest),
        )

    @equation("mem-applied")
    def applied(self, given: Given, g: World) -> Equations:
        """The paper's law, seen through every atom of the world.

        Every finite set of atoms lies in some world, so all worlds cover all applications.
        """
        atoms = ATOMS.at(g)
        answers = Product((BOOL,) * len(atoms))
        ask = Map(
            PREDICATES, answers, lambda h, φ: tuple(PREDICATES.eval(h, (φ, a)) for a in atoms)
        )
        claim, left, right, *_ = self._law_as_printed(given, g)
        yield f"{claim}, applied to each atom", self.map(ask, left), self.map(ask, right)

    @equation("mem-coin")
    def _coin(self, given: Given, g: World) -> Equations:
        """As text:

        given a: atom in (mem x. flip(θ)) @ a === flip(θ)
        """
        θ, a = given.parameter("θ"), given.pick(ATOMS.at(g), "a")
        call = Map(FUNCTIONS, BOOL, lambda h, f: h.edge(f, a))
        yield (
            "f ← mem flip(θ); f @ a  =  flip(θ)",
            self.map(call, self.mem_flip(g, θ)),
            self.flip(g, θ),
        )

    @equation("mem-idle-call")
    def _idle_call(self, given: Given, g: World) -> Equations:
        """A body may call any function at its argument, fresh or not. As text:

        given u(atom): bool, f: fun in mem x. (f @ x; u(x)) === mem x. u(x)
        """
        u, f = self.arbitrary_body(g, given), given.pick(FUNCTIONS.at(g), "f")

        def body(i: Embedding, x: Node) -> Computation:
            call = self.unit(BOOL, i.cod, EDGE(i.cod, (i(f), x)))
            return self.bind(call, BOOL, lambda j, _: u(i >> j, j(x)))

        yield "mem x. (f @ x; u(x))  =  mem u", self.mem(g, body), self.mem(g, u)

    @equation("mem-literal", default=False)
    def literal(self, given: Given, g: World) -> Equations:
        """The paper's law, read in T(2^A)."""
        yield self._law_as_printed(given, g)

    @equation("fresh-then-mem", default=False)
    def fresh_then_mem(self, given: Given, g: World) -> Equations:
        """The paper's example of a fresh atom and a memoized coin, through the strength."""
        θ = given.parameter("θ")
        apply = Map(ATOMS * FUNCTIONS, BOOL, lambda h, pair: EDGE(h, pair[::-1]))
        both = self.pair(self.fresh(g), self.mem_flip(g, θ))
        yield (
            "a ← fresh(); f ← mem flip(θ); f @ a  =  flip(θ)",
            self.map(apply, both),
            self.flip(g, θ),
        )

    def _law_as_printed(self, given: Given, g: World) -> Equation:
        u, a = self.arbitrary_body(g, given), given.pick(ATOMS.at(g), "a")

        def rest(i: Embedding, y: bool) -> Computation:
            def override(h: World, φ: Table) -> Table:
                def entry(j: Embedding, x: Node) -> Any:
                    return y if x == a else PREDICATES.apply(φ, j, x)

                return PREDICATES.tabulate(h, entry)

            φs = self.memoize(i.cod, lambda j, x: u(i >> j, x))
            return self.map(Map(PREDICATES, PREDICATES, override), φs)

        return (
            "mem u  =  y ← u(a); φ ← mem u; η(x ↦ if x = a then y else φ(x))",
            self.memoize(g, u),
            self.bind(u(self.base.identity(g), a), PREDICATES, rest),
        )


def chance(m: Computation, state: State) -> Weight:
    """The probability that a Boolean computation returns true."""
    outcome: Dist[Class] = m(state)
    if m.monad.mass is Mass.ANY and not identical(outcome.mass, 1):
        raise IllFormed(f"the body of a mem must have mass 1, so cannot score; it gave {outcome}")
    return outcome.chance(lambda c: c.value)
