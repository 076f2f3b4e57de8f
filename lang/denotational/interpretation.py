"""⟦Γ ⊢ t : A⟧ : ⟦Γ⟧ → T⟦A⟧, by induction on core terms, for any strong monad T.

⟦return v⟧ γ = η(v)
⟦let x <- u in t⟧ γ = ⟦u⟧ γ >>= ((i, x) ↦ ⟦t⟧(i · γ, x))
⟦op(v, …, θ, …)⟧ γ = T.op(v, …, θ, …)

An argument that is passed unrun is its own denotation: a computation, or a Kleisli arrow.
A function that has no effect is its table, which is worked out in the identity monad.

A law's computation variable is given at the law's world g, and is called at some larger h. So
each environment then holds the embedding g ↪ h too, which moves as an element of よ(g).
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial

from cat.errors import IllFormed
from cat.watch import memoized
from cat.worlds import Worlds
from cat.worlds.embedding import Embedding
from cat.worlds.world import World
from coend.effects.memo import NotInvariant
from coend.effects.model import Model
from lang import syntax as s
from lang.biases import weight
from lang.binding import free_variables
from lang.denotational.base_types import presheaf_of, reordered
from lang.errors import ProgramError
from lang.limits import MAX_LIVE
from lang.program import Program
from lang.signature import Unrun
from lang.types import ATOM, Type
from lang.values import evaluate_value as value
from presheaf.bigraphs import ATOMS, EDGE, FUNCTIONS
from presheaf.constant import BOOL, UNIT
from presheaf.coproduct import Coproduct
from presheaf.exponential import Exponential
from presheaf.maps import Map
from presheaf.monads.computation import Arrow, Computation
from presheaf.monads.monad import Monad
from presheaf.monads.operations import operations_of
from presheaf.monads.pointwise import Pointwise
from presheaf.monads.sets import Identity
from presheaf.monads.unshared import unshared
from presheaf.presheaf import Presheaf
from presheaf.product import Product
from presheaf.representable import Representable
from presheaf.weights import Weight, dividing, unknown
from presheaf.weights.formal_sum import FormalSum

Environment = Mapping[str, Hashable]
Values = tuple[Hashable, ...]
Component = Callable[[World, Environment], Computation]
Meaning = tuple[Presheaf, Component]
"""⟦A⟧, and the components of ⟦t⟧."""
Body = Callable[[Environment], Arrow]


@dataclass(frozen=True)
class Scope:
    """⟦Γ⟧ for some variables: the product of their presheaves."""

    names: tuple[str, ...]
    presheaf: Product

    def pack(self, γ: Environment) -> Values:
        return tuple([γ[name] for name in self.names])

    def unpack(self, values: Values) -> dict[str, Hashable]:
        return dict(zip(self.names, values, strict=True))

    def moved(self, i: Embedding, γ: Environment) -> dict[str, Hashable]:
        """i · γ."""
        return self.unpack(self.presheaf.act(i, self.pack(γ)))


@dataclass(frozen=True)
class Schema:
    """The values of a law's computation variables, at its world."""

    world: World
    arrows: Mapping[str, Arrow]
    placed: bool = True
    """Whether the law's positions are in the file that the user gave."""


HERE = "the embedding"
"""Its name in an environment. No program can spell that."""


def remembered(m: Computation) -> Computation:
    """The same computation, run once from each state. A monad's code may change what it gets."""
    known = memoized(m.run)
    return replace(
        m, run=lambda state: y if isinstance(y := known(state), FormalSum) else unshared(y)
    )


@lru_cache(maxsize=16)
def identity_on(base: Worlds) -> Monad:
    """The monad of the terms that have no effect."""
    return Pointwise(Identity, base)


def plainly_invariant(mem: s.Mem) -> bool:
    """The paper's sufficient condition: functions are applied to free variables only.

    Any other operation might read the atom's row, so a body with one is not plain.
    """
    if any(isinstance(t, s.Call) for t in mem.body.subterms()):
        return False
    free = free_variables(mem)
    arguments = (t.argument for t in mem.body.subterms() if isinstance(t, s.Apply))
    return all(isinstance(y, s.Var) and y.name in free for y in arguments)


class Interpretation:
    """⟦-⟧ in T. Terms are renamed apart, so one table gives each variable's presheaf.

    `bias` gives each parameter its weight. A `Model` has `mem` only for some bodies, so
    `admit(mem, scope, body)` is shown each, inner ones first, and raises if T lacks it. With a
    `schema` that may rest on the variables, so each use decides it.
    """

    def __init__(
        self,
        T: Monad,
        program: Program,
        bias: Callable[[str], Weight] = unknown,
        schema: Schema | None = None,
        admit: Callable[[s.Mem, Scope, Body], None] = lambda mem, Γ, body: None,
    ) -> None:
        self.T, self.signature, self.bias = T, program.signature, bias
        self.schema, self.admit, self.operations = schema, admit, operations_of(T)
        self.variables = {x: presheaf_of(A, self.signature) for x, A in program.context}
        if schema:
            self.variables[HERE] = Representable(T.base, schema.world)

    def term(self, term: s.Term) -> Meaning:
        T = self.T
        match term:
            case s.Return(v):
                X = self.type_of(v)
                return X, lambda g, γ: T.unit(X, g, value(v, γ))
            case s.Let() | s.Match():
                return self.binding(term)
            case s.If(v, then, otherwise):
                (X, yes), (_, no) = self.term(then), self.term(otherwise)
                return X, lambda g, γ: (yes if value(v, γ) else no)(g, γ)
            case s.Case():
                return self.case(term)
            case s.Equal(v, w) | s.Same(_, v, w):
                return BOOL, lambda g, γ: T.unit(BOOL, g, value(v, γ) == value(w, γ))
            case s.Apply(v, w):
                return BOOL, lambda g, γ: T.unit(BOOL, g, EDGE(g, (value(v, γ), value(w, γ))))
            case s.Mem() if isinstance(T, Model):
                return self.mem(T, term)
            case s.Mem(x, body):
                return self.call("mem", [s.Fn(x, ATOM, body)], [])
        if call := s.as_call(term):
            return self.call(*call, term.types if isinstance(term, s.GenericCall) else ())
        raise ProgramError("type", f"{T} has no denotation for {term}", term.position)

    def case(self, term: s.Case) -> Meaning:
        """Copairing."""
        XY, branches = self.type_of(term.value), (term.left, term.right)
        assert isinstance(XY, Coproduct)
        self.variables.update(zip((t.name for t in branches), XY.summands, strict=True))
        meanings = [self.term(t.body) for t in branches]

        def component(g: World, γ: Environment) -> Computation:
            tagged: tuple[int, Hashable] = value(term.value, γ)
            side, x = tagged
            return meanings[side][1](g, {**γ, branches[side].name: x})

        return meanings[0][0], component

    def mem(self, T: Model, mem: s.Mem) -> Meaning:
        self.admit(mem, self.scope(mem), body := self.curried(mem, ATOMS))
        if (schema := self.schema) is None or plainly_invariant(mem):
            return FUNCTIONS, lambda g, γ: T.mem(g, body(γ), invariant=True)

        def run(m: Computation, state: Hashable) -> object:
            try:
                return m(state)
            except NotInvariant as error:
                message = f"for some values of the law's variables, {error}"
                position = mem.position if schema.placed else None
                raise ProgramError("not-invariant", message, position) from None

        return FUNCTIONS, lambda g, γ: replace(m := T.mem(g, body(γ)), run=partial(run, m))

    def call(
        self, name: str, vs: Sequence[s.Term], θs: Sequence[s.Bias], types: Sequence[Type] = ()
    ) -> Meaning:
        T, arity = self.T, self.signature.arity_of(name)
        arity = arity.at(*types) if types else arity
        X, arguments = (
            presheaf_of(arity.result, self.signature),
            [*map(self.argument, arity.arguments, vs)],
        )
        if self.schema and (k := self.schema.arrows.get(name)):
            here = s.Var(HERE)
            return X, lambda g, γ: k(value(here, γ), tuple([x(g, γ) for x in arguments]))
        with dividing():  # The program's own `assumes` names each divisor.
            weights = [weight(θ, self.bias) for θ in θs]
        Ys = [presheaf_of(A, self.signature) for A in types]
        operation = cache(lambda: self.operations[name].at(*Ys))

        def returned(i: Embedding, x: object) -> Computation:
            raise IllFormed(f"{name} has returned, so it has the type unit, and cannot have {X}")

        def component(g: World, γ: Environment) -> Computation:
            m: Computation = operation().call(T, g, *[x(g, γ) for x in arguments], *weights)
            if m.type is X or m.type == X:
                return m
            if arity.aborts:
                return T.bind(m, X, returned)
            if not reordered(m.type, X):
                raise IllFormed(f"{name} has the result {X}, but here it gave one of {m.type}")
            return T.map(Map(m.type, X, lambda h, x: x), m)

        return X, component

    def argument(self, A: Type, term: s.Term) -> Callable[[World, Environment], object]:
        match A, term:
            case _, s.Suspended(body):
                return self.term(body)[1]
            case Unrun(B, Type() as C, None), s.Fn():
                body_at = self.curried(term, presheaf_of(C, self.signature))
                return lambda g, γ: body_at(γ)
            case Unrun(B, Type() as C), s.Fn():
                pure, (X, Y) = copy(self), (presheaf_of(D, self.signature) for D in (C, B))
                pure.T = identity_on(self.T.base)
                f = pure.curried(term, X)
                return lambda g, γ: Exponential(X, Y).tabulate(g, lambda i, x: f(γ)(i, x)(()))
        return lambda g, γ: value(term, γ)

    def binding(self, term: s.Let | s.Match) -> Meaning:
        """One bind for each `let`, nested as it is written, so no law of T is taken on trust."""
        Γ, u = self.scope(term), self.bound(term)
        (Y, t), Δ = self.term(term.body), self.scope(term.body)

        @memoized
        def rest(h: World, values: Values) -> Computation:
            return remembered(t(h, Δ.unpack(values)))

        def component(g: World, γ: Environment) -> Computation:
            if isinstance(term, s.Match):
                parts = zip(term.binders, value(term.pair, γ), strict=True)
                return t(g, {**γ, **dict(parts)})
            return self.T.bind(
                u(g, γ), Y, lambda i, x: rest(i.cod, Δ.pack({**Γ.moved(i, γ), term.name: x}))
            )

        return Y, component

    def bound(self, term: s.Let | s.Match) -> Component:
        """The meaning of what is bound. This gives the binders their presheaves."""
        is_let = isinstance(term, s.Let)
        X, u = self.inner(term.parts[0] if is_let else s.Return(term.parts[0]))
        factors = X.factors if isinstance(X, Product) and not is_let else (X,)
        self.variables.update(zip(term.binders, factors, strict=True))
        return u

    def inner(self, term: s.Term) -> Meaning:
        """`term`, for one that is bound by a `let` or is the body of a function."""
        return self.term(term)

    def curried(self, function: s.Fn | s.Mem, X: Presheaf) -> Body:
        """⟦Γ⟧ → (TY)^X, from ⟦Γ, x: X ⊢ u : Y⟧."""
        self.variables[function.name] = X
        Γ, (_, u) = self.scope(function), self.inner(function.body)
        return lambda γ: lambda i, x: u(i.cod, {**Γ.moved(i, γ), function.name: x})

    def scope(self, term: s.Term) -> Scope:
        if len(free_variables(term)) > MAX_LIVE:
            message = f"the denotation can follow {MAX_LIVE:,} variables at once, and no more"
            raise ProgramError("limit", message, term.position)
        names = (*sorted(free_variables(term)), *([HERE] if self.schema else []))
        return Scope(names, Product(tuple(self.variables[name] for name in names)))

    def type_of(self, v: s.Term) -> Presheaf:
        match v:
            case s.Pair(left, right):
                return self.type_of(left) * self.type_of(right)
            case s.Var(name):
                return self.variables[name]
            case s.Inject(_, A) | s.Literal(_, Type() as A):
                return presheaf_of(A, self.signature)
        return UNIT if isinstance(v, s.Unit) else BOOL
