"""A plain evaluator for any monad. A proof of a law in text needs its agreement.

It reads the tree that the parser gives, and shares nothing else with the typing, the translation
and the denotation. It passes continuations, so it calls `bind` only at an operation or a
computation variable, and closures, tables and environments stay in Python. It follows every run.

>>> from coend import Distribution
>>> from lang import parse_term
>>> T, term = Distribution(), parse_term("let t <- mem b. flip(p) in t @ true = t @ flip(1/2)")
>>> print(Evaluator(T).meaning(term, {}, T.base.empty, BOOL))
(1 - p + p**2) |[true]⟩ + (p - p**2) |[false]⟩
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import add, mul, rshift, sub
from typing import Any

from frozendict import frozendict

from cat.budget import Budget
from cat.worlds.world import Embedding, World
from lang import syntax as s
from lang.file import Definition
from lang.reference.values import ANY, History, Lambda, Leaf, Stuck, Values, Word
from presheaf.bigraphs import ATOMS, EDGE, FUNCTIONS
from presheaf.constructions import BOOL, Coproduct, Product
from presheaf.exponential import Exponential
from presheaf.injection import Injection
from presheaf.monads.computation import Arrow, Computation
from presheaf.monads.monad import Monad
from presheaf.monads.operations import Body, operations_of
from presheaf.monads.pointwise import Pointwise
from presheaf.monads.sets import Identity
from presheaf.presheaf import Presheaf
from presheaf.weights import Weight, ratio, unknown

Environment = Mapping[Hashable, Any]
"""The value of each name; and under the key `(name,)`, each computation variable."""
Continuation = Callable[[Any, History], Computation]


@dataclass(frozen=True)
class Arbitrary:
    """A computation variable: a Kleisli arrow from the product of its arguments."""

    arguments: Product
    arrow: Arrow


class IsLazy(Exception):
    """A `mem` has turned out to be none of the monad's own. So the evaluation must start again."""


@dataclass
class Evaluator:
    T: Monad
    definitions: Iterable[Definition] = ()
    bias: Callable[[str], Weight] = unknown
    values: Values = field(default_factory=Values)
    budget: Budget = field(default_factory=lambda: Budget(10**9))
    lazy: set[int] = field(default_factory=set)
    """The `id` of each `mem` that is known to be a lazy table."""
    only_reads: bool = False
    """Whether it is in a function that is taken to have no effect."""

    def meaning(
        self, term: s.Term, γ: Environment, g: World, Y: Presheaf, arguments: Sequence[Any] = ()
    ) -> Computation:
        """An element of T(Y)(g). A function that the term gives is called at the arguments."""

        def called(rest: Sequence[Any]) -> Continuation:
            def call(f: Any, run: History) -> Computation:
                if run.path or run.tables:
                    raise Stuck("it has an effect before it gives a function")
                return self.apply(f, rest[0], run, Y, called(rest[1:]))

            return call if rest else lambda v, run: self.memoizing(v, Y, run, Y, self.returning(Y))

        return self.run(term, γ, History(g), Y, called(arguments))

    def memoizing(
        self, v: Any, X: Presheaf, run: History, Y: Presheaf, k: Continuation
    ) -> Computation:
        """Give k the value, with the monad's `mem` of each closure that stands for a `fun` in X."""
        match v, X:
            case (w, z), Product((W, Z)) if type(v) is tuple:

                def second(w: Any, later: History) -> Computation:
                    return self.memoizing(z, Z, later, Y, lambda z, last: k((w, z), last))

                return self.memoizing(w, W, run, Y, second)
            case Injection(side, w), Coproduct(summands):
                return self.memoizing(
                    w, summands[side], run, Y, lambda w, r: k(Injection(side, w), r)
                )
        if not (isinstance(v, Lambda) and X == FUNCTIONS):
            return k(v, run)

        def body(i: Embedding, a: Any) -> Computation:
            x, inside = self.values.value(a, ATOMS, run.along(i))
            return replace(self, only_reads=True).apply(v, x, inside, BOOL, self.returning(BOOL))

        return self.bind(operations_of(self.T)["mem"].call(self.T, run.world, body), run, Y, k)

    def returning(self, Y: Presheaf) -> Continuation:
        return lambda v, run: self.T.unit(Y, run.world, self.values.element(v, Y, run))

    def run(
        self, term: s.Term, γ: Environment, run: History, Y: Presheaf, k: Continuation
    ) -> Computation:
        """Evaluate a term, and give its value to k. The whole has the type Y."""
        self.budget.spend()

        def then(t: s.Term, rest: Continuation) -> Computation:
            return self.run(t, γ, run, Y, rest)

        def go(t: s.Term, later: History, bound: Mapping[Hashable, Any] = {}) -> Computation:
            return self.run(t, {**γ, **bound}, later, Y, k)

        def each(terms: Sequence[s.Term], rest: Continuation) -> Computation:
            return self.each(terms, γ, run, Y, rest)

        truth, parts = self.values.truth, self.values.parts
        match term:
            case s.Var(x):
                return k(γ[x] if x in γ else Word(x), run)
            case s.Bool() | s.Unit():
                return k(getattr(term, "value", ()), run)
            case s.FiniteValue(spelling):
                return k(Word(spelling), run)
            case s.Parameter(θ):
                return k(Word(self.weight(θ, γ)), run)
            case s.Return(t) | s.Ascription(t) | s.Suspended(t):
                return then(t, k)
            case s.Let(x, bound, body):
                return then(bound, lambda v, r: go(body, r, {x: v}))
            case s.Sequence(first, second):
                return then(first, lambda v, r: go(second, r))
            case s.If(b, yes, no):
                return then(b, lambda v, r: go(yes if truth(v) else no, r))
            case s.Not(b):
                return then(b, lambda v, r: k(not truth(v), r))
            case s.And(b, other):
                return then(b, lambda v, r: go(other, r) if truth(v) else k(False, r))
            case s.Or(b, other):
                return then(b, lambda v, r: k(True, r) if truth(v) else go(other, r))
            case s.Pair():
                return each(term.parts, k)
            case s.Match(x, y, pair, body):
                return then(pair, lambda v, r: go(body, r, {x: parts(v)[0], y: parts(v)[1]}))
            case s.Inject(side, _, t):
                return then(t, lambda v, r: k(Injection(side, v), r))
            case s.MatchSum(t, left, right):
                on = (left, right)
                return then(t, lambda v, r: go(on[v.side].body, r, {on[v.side].name: v.value}))
            case s.Equal() | s.Same():
                return each(term.parts, lambda vs, r: k(self.values.equal(vs[0], vs[1], r), r))
            case s.Fn(x, _, body):
                return k(Lambda(x, body, frozendict(γ)), run)
            case s.Mem() | s.TypedMem():
                return self.mem(term, γ, run, Y, k)
            case s.Apply():
                return each(term.parts, lambda vs, r: self.apply(vs[0], vs[1], r, Y, k))
            case s.Flip(θ):
                argument = s.Var(θ) if isinstance(θ, str) else s.Parameter(θ)
                return self.call("flip", [argument], γ, run, Y, k)
            case s.Fresh() | s.Observe():
                return self.call(type(term).__name__.lower(), term.parts, γ, run, Y, k)
            case s.Call(name, arguments):
                return self.call(name, arguments, γ, run, Y, k)
        raise Stuck(f"{term} is no term")

    def each(
        self, terms: Sequence[s.Term], γ: Environment, run: History, Y: Presheaf, k: Continuation
    ) -> Computation:
        """Left to right. k is given the tuple of their values."""
        if not terms:
            return k((), run)

        def rest(v: Any, later: History) -> Computation:
            return self.each(terms[1:], γ, later, Y, lambda vs, last: k((v, *vs), last))

        return self.run(terms[0], γ, run, Y, rest)

    def weight(self, θ: s.Bias, γ: Environment) -> Weight:
        if isinstance(θ, s.Arithmetic):
            operator = {"+": add, "-": sub, "*": mul, "/": ratio}[θ.sign]
            return operator(self.weight(θ.left, γ), self.weight(θ.right, γ))  # type: ignore[no-any-return]
        meant = γ[θ].meaning if θ in γ else θ  # A definition's parameter holds a `Word`.
        return self.bias(meant) if isinstance(meant, str) else meant

    # Functions.

    def mem(
        self, term: s.Mem | s.TypedMem, γ: Environment, run: History, Y: Presheaf, k: Continuation
    ) -> Computation:
        """The monad's own, unless its body is no predicate on atoms or calls an older table."""
        on_atoms = isinstance(term, s.Mem) or str(term.type) in ("atom", "None")
        if id(term) in self.lazy or not (on_atoms and "mem" in operations_of(self.T)):
            table = Lambda(term.name, term.body, frozendict(γ), run.tables)
            return k(table, run._replace(tables=run.tables + 1))

        def answer(v: Any, later: History) -> Computation:
            if not isinstance(v, bool):
                raise IsLazy(id(term))
            return self.T.unit(BOOL, later.world, v)

        def body(i: Embedding, a: Any) -> Computation:
            inside = run.along(i)._replace(mem=(id(term), run.tables))
            bound = {**γ, term.name: Leaf(ATOMS, a, len(inside.path))}
            return self.run(term.body, bound, inside, BOOL, answer)

        return self.bind(operations_of(self.T)["mem"].call(self.T, run.world, body), run, Y, k)

    def apply(self, f: Any, x: Any, run: History, Y: Presheaf, k: Continuation) -> Computation:
        if not isinstance(f, Lambda):
            return k(EDGE(run.world, self.values.element((f, x), FUNCTIONS * ATOMS, run)), run)
        if f.table is None:
            return self.run(f.body, {**f.γ, f.name: x}, run, Y, k)
        if run.mem and f.table < run.mem[1]:
            raise IsLazy(run.mem[0])
        for table, key, y in run.entries:
            if table == f.table and self.values.equal(key, x, run):
                return k(y, run)

        def remember(y: Any, later: History) -> Computation:
            return k(y, later._replace(entries=(*later.entries, (f.table, x, y))))

        return self.apply(replace(f, table=None), x, run, Y, remember)

    def arrow(self, f: Any, X: Presheaf, Y: Presheaf, run: History) -> Arrow:
        """A function, as an element of (TY)^X."""
        return lambda i, x: self.apply(
            f, *self.values.value(x, X, run.along(i)), Y, self.returning(Y)
        )

    # Effects.

    def bind(self, m: Computation, run: History, Y: Presheaf, k: Continuation) -> Computation:
        if self.only_reads:
            raise Stuck("a function that should only read has an effect")
        return self.T.bind(m, Y, lambda i, x: k(*self.values.value(x, m.type, run.along(i))))

    def call(
        self,
        name: str,
        terms: Sequence[s.Term],
        γ: Environment,
        run: History,
        Y: Presheaf,
        k: Continuation,
    ) -> Computation:
        """Of a computation variable, or else a definition, an operation or an injection."""

        def variable(vs: tuple[Any, ...], later: History) -> Computation:
            u: Arbitrary = γ[name,]
            xs = [
                self.values.element(v, X, later)
                for v, X in zip(vs, u.arguments.factors, strict=True)
            ]
            i = reduce(rshift, later.path) if later.path else self.T.base.identity(later.world)
            return self.bind(u.arrow(i, tuple(xs)), later, Y, k)

        if (name,) in γ:
            return self.each(terms, γ, run, Y, variable)
        for definition in self.definitions:
            if definition.name == name:
                names, body = [x.name for x in definition.formals], definition.body
                return self.each(
                    terms,
                    γ,
                    run,
                    Y,
                    lambda vs, r: self.run(body, dict(zip(names, vs, strict=True)), r, Y, k),  # noqa: B023
                )
        if name in operations_of(self.T):
            return self.operation(name, terms, γ, run, Y, k)
        side = ("inl", "inr").index(name)
        return self.each(terms, γ, run, Y, lambda vs, r: k(Injection(side, *vs), r))

    def operation(
        self,
        name: str,
        terms: Sequence[s.Term],
        γ: Environment,
        run: History,
        Y: Presheaf,
        k: Continuation,
    ) -> Computation:
        """One that is polymorphic is taken at the type `ANY`, whose elements hold any value."""
        declared = operations_of(self.T)[name]
        op = declared.at(*[ANY] * len(declared.variables))
        Xs: list[Presheaf | None] = [*op.arguments, *[None] * len(op.parameters)]
        delayed = [
            s.Fn("", None, t) if isinstance(X, Body) and X.of is None else t
            for X, t in zip(Xs, terms, strict=True)
        ]

        def argument(X: Presheaf | None, v: Any, now: History) -> object:
            if X is None:
                return self.weight(v.meaning, {})
            match X:
                case Body(Z, None):
                    return self.apply(v, (), now, Z, self.returning(Z))
                case Body(Z, Presheaf() as of):
                    return self.arrow(v, of, Z, now)
                case Exponential(of, Z) if not (isinstance(v, Leaf) and v.X == X):
                    f = replace(self, T=Pointwise(Identity, self.T.base)).arrow(v, of, Z, now)
                    return X.tabulate(now.world, lambda i, x: f(i, x)(()))
            return self.values.element(v, X, now)

        def called(vs: tuple[Any, ...], now: History) -> Computation:
            arguments = [argument(X, v, now) for X, v in zip(Xs, vs, strict=True)]
            return self.bind(op.call(self.T, now.world, *arguments), now, Y, k)

        return self.each(delayed, γ, run, Y, called)
