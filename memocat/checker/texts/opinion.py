"""A second opinion on a law in text that the kernel has proved.

The kernel shows that two computations are equal. That they are the programs which the user wrote
rests on the typing, the translation and the denotation. So the plain evaluator runs the text on
seeded values of its own. Its sides must agree with each other, and with the main route's.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, partial
from itertools import cycle, islice
from operator import eq, le
from random import Random
from typing import Any, NamedTuple

from frozendict import frozendict

from cat.budget import Budget, max_states
from cat.errors import IllFormed, LimitExceeded
from cat.text import count
from cat.worlds.world import Embedding, World
from coend.effects.distribution import conditioned
from coend.effects.model import Model
from lang import syntax as s
from lang import types
from lang.errors import ProgramError
from lang.file import Statement, Variable
from lang.limits import Room
from lang.reference.evaluator import Arbitrary, Environment, Evaluator, IsLazy
from lang.reference.values import History, Lambda, Values
from lang.theories.judgement import Judgement
from memocat.checker.kernel.cases import Universe
from memocat.checker.plan import Plan, usual_types
from memocat.checker.refuting.beyond import random_world
from memocat.checker.refuting.search import at_random
from memocat.checker.refuting.sources import SAMPLES
from presheaf.constructions import BOOL, UNIT, Constant, Nodes, Product
from presheaf.monads.choices import NoCase
from presheaf.monads.computation import Computation, Undecided
from presheaf.monads.given import Given, every_choice
from presheaf.monads.law import Opinion
from presheaf.monads.monad import Monad
from presheaf.monads.operations import leaves_of, operations_of
from presheaf.monads.order import at_most
from presheaf.monads.pointwise import Pointwise
from presheaf.monads.sets import Identity
from presheaf.monads.transformer import types_of
from presheaf.orbit import UnorderedPairs
from presheaf.presheaf import Presheaf
from presheaf.weights import NAMED_RANGES, Weight
from presheaf.weights.notation import show_value
from presheaf.weights.sums import NotLinear

PLACES, RUNS = 64, 16
"""The most choices of values that are listed, and the most at which the sides are run."""
STEPS, ENOUGH, MAX_STATES = 30_000, 1_500, 5_000
"""The evaluator's steps in all; those after which no run starts; the terms of one outcome."""
MEMOIZING = ("mem-one-sample", "mem-naturality", "fresh-naturality", "commutativity")
"""The laws that make a function which only reads behave as its `mem`."""
DIFFERS = (
    "not proved: a second evaluator, which reads the text by itself, {finding}{where}. It groups "
    "binds in another way, so this can happen if {T} is no monad: run `memocat laws` on it. If it "
    "is one, then this is a fault in memocat"
)
UNABLE = (
    "the text was translated rightly; the second evaluator that checks this could not run it, "
    "as {why}"
)


class Place(NamedTuple):
    """A choice of types, and of a world with a value for each variable."""

    types: tuple[Presheaf, ...]
    world: World
    values: dict[str, tuple[Presheaf, Any]]


class Differs(Exception):
    """What the evaluator has found."""


def second_opinion(judgement: Judgement, U: Universe, *, worlds: bool, orbits: bool) -> Opinion:
    """Where the law was proved: at the `worlds` of the bound, or at all `orbits`, or both."""
    if judgement.claim.otherwise and not _memoizes(U.monad):
        return Opinion(False, f"not proved: {U.monad} fails one of {', '.join(MEMOIZING)}")
    opinion, runs, where = _Reading(judgement, U), 0, ""
    why = "it found no values of which the law claims anything"
    try:
        with Room(10 * STEPS), max_states(MAX_STATES):
            places = opinion.places(worlds, orbits)
            for n, place in enumerate(islice(cycle(places), 4 * RUNS)):
                shown = {x: value for x, (_, value) in place.values.items()}
                where = f", given {show_value(shown)} in {place.world}" if shown else ""
                given = at_random(
                    partial(Given, U.monad, source=SAMPLES), f"{judgement.claim.text} {n}"
                )
                with suppress(NoCase, ZeroDivisionError, Undecided, NotLinear):
                    opinion.compare(place, given)
                    runs += 1
                is_done = n + 1 >= len(places) and all(len(xs) == 1 for _, xs in given.picks)
                if is_done or runs == RUNS or (runs and STEPS - opinion.budget.left > ENOUGH):
                    break
    except MemoryError:
        raise
    except Exception as error:
        is_a_limit = isinstance(error, LimitExceeded | RecursionError)
        if not (is_a_limit or (isinstance(error, ProgramError) and error.kind == "limit")):
            finding = error if isinstance(error, Differs) else f"stops with an error ({error})"
            return Opinion(False, DIFFERS.format(finding=finding, where=where, T=U.monad))
        why = f"it follows every run, and may take {count(STEPS, 'step')} in all"
    if judgement.claim.otherwise and not runs:  # That rule's side conditions must be confirmed.
        return Opinion(False, f"not proved: the second evaluator could not run it, as {why}")
    return Opinion(True, "" if runs else UNABLE.format(why=why))


def _memoizes(T: Monad) -> bool:
    plan = Plan(T, (1, 1), tuple(usual_types(T.base).values()), MEMOIZING)
    return all(plan.theorem(plan, name, plan.settle(name)) for name in MEMOIZING)


class _Reading:
    """A claim's text, as the parser gave it. Of the main route it takes only types as hints."""

    def __init__(self, judgement: Judgement, U: Universe) -> None:
        self.judgement, self.U, self.budget = judgement, U, Budget(STEPS)
        self.files = left, right = judgement.claim.files
        name, position = judgement.claim.statement.name, judgement.claim.statement.position
        if left.term and right.term:
            variables = {x.name: x for x in (*left.variables, *right.variables)}
            self.law = Statement(name, (*variables.values(),), left.term, right.term, position)
        else:
            (self.law,) = (law for law in left.laws if law.name == name)
        terms = [*self.law.terms, *(d.body for file in self.files for d in file.definitions)]
        self.forms = {type(t) for term in terms for t in term.subterms()}
        self.T = conditioned(U.monad) if s.Observe in self.forms else U.monad

        hints = judgement.claim.left.signature
        named = {str(A): hints.presheaves.get(B, BOOL) for A, B in hints.aliases.items()}
        named |= {str(A): X for A, X in hints.presheaves.items()}
        declared = (X for op in operations_of(self.T).values() for X in (*op.arguments, op.result))
        constants = [X for X in leaves_of(*declared) if isinstance(X, Constant)]
        sorts = {sort: Nodes(sort) for sort in self.T.base.empty.sorts}
        self.named: dict[str, Presheaf] = {**named, **types_of(U.monad), **sorts}
        self.named |= {"unit": UNIT, "bool": BOOL}
        constants += (X for X in self.named.values() if isinstance(X, Constant))
        self.values, self.lazy = Values(tuple(constants)), set[int]()
        self.ranges = {
            x.name: NAMED_RANGES[str(x.type)]
            for x in self.law.variables
            if str(x.type) in NAMED_RANGES and str(x.type) not in self.named
        }
        self.variables = [x for x in self.law.variables if x.name not in self.ranges]
        written = {x.name for x in self.variables}
        self.arguments = [(x, A) for x, A in judgement.claim.left.context if x not in written]
        """If the sides are functions, the variables at which the main route calls them."""

    def presheaf(self, A: types.Type, chosen: Sequence[Presheaf]) -> Presheaf:
        parts = [self.presheaf(B, chosen) for B in A.parts]
        match A:
            case types.Times() | types.Plus():
                return parts[0] * parts[1] if isinstance(A, types.Times) else parts[0] + parts[1]
            case types.Pairs():
                return UnorderedPairs(*parts)
            case types.Finite(n):
                return Constant(tuple(range(n)))
        variables = dict(zip(self.judgement.type_variables, chosen, strict=True))
        return (variables | self.named)[str(A)]

    def places(self, worlds: bool, orbits: bool) -> list[Place]:
        """All, if they are few, in a seeded order. Those that the `where` rules out are dropped."""
        places, base, random = [], self.T.base, Random(0)
        source = partial(Given, self.U.monad, source=SAMPLES)
        for given in islice(every_choice(source), PLACES):
            with suppress(NoCase):
                places.append(self._place(given, base.empty))
        is_all = len(places) < PLACES and not worlds
        for n in range(0 if is_all else PLACES if self.law.premise else RUNS):
            given, sizes = source(()), [random.randint(0, most) for most in self.U.bound]
            given.choose = lambda xs: random.choice([len(xs) - 1, random.randrange(len(xs))])
            with suppress(NoCase):
                g = random_world(base, sizes, random) if n % 2 and worlds else base.empty
                places.append(self._place(given, g))
        random.shuffle(places)
        places = [x for x in places if orbits or all(map(le, x.world.sizes, self.U.bound))]
        return list(islice(filter(self._is_claimed, places), RUNS))

    def _place(self, given: Given, g: World) -> Place:
        """Values in g; or, if that is empty, in the least world that holds them."""
        chosen = tuple(given.pick(self.U.types) for _ in self.judgement.type_variables)
        plain = [(x.name, x.type) for x in self.variables if _arity(x) is None]
        values: dict[str, tuple[Presheaf, Any]] = {}
        grows = not g.nodes

        def draw(X: Presheaf) -> Any:
            nonlocal g, values
            options: list[tuple[World, Any]] = []
            with suppress(IllFormed):  # Some types list no orbits.
                options += X.orbits(g) if grows else ()
            h, x = given.pick(options or ((g, x) for x in X.at(g)))
            i = Embedding.inclusion(g, h)
            g, values = h, {name: (Y, Y.act(i, y)) for name, (Y, y) in values.items()}
            return x

        for name, A in (*plain, *self.arguments):
            x = draw(X := self.presheaf(A, chosen))
            values[name] = X, x
        return Place(chosen, g, values)

    def _is_claimed(self, place: Place) -> bool:
        own, pure = True, Pointwise(Identity, self.T.base) if self.law.premise else None
        if self.law.premise and pure:
            evaluator = Evaluator(pure, self.files[0].definitions, values=self.values)
            γ = self._environment(place, {})
            own = evaluator.meaning(self.law.premise, γ, place.world, BOOL)(())
        if own != self.judgement.is_claimed(self.T.base, place.types, place.world, _plain(place)):
            raise Differs(f"gives the `where` another value, given {show_value(_plain(place))}")
        return own

    def compare(self, place: Place, given: Given) -> None:
        """One run of both sides, by both routes."""
        judgement, g = self.judgement, place.world
        ranges = judgement.ranges | self.ranges
        bias = cache(lambda name: given.parameter(name, ranges.get(name)))
        if not judgement.is_defined(bias):
            raise NoCase
        arities = {x.name: arity for x in self.variables if (arity := _arity(x))}
        ks = {k: self._unknown(given, place, *arity) for k, arity in arities.items()}
        arrows, trial = {name: k.arrow for name, k in ks.items()}, judgement.claim.trials[0]
        main = judgement.meanings(self.U.monad, trial, place.types, bias, arrows, g, _plain(place))
        γ, state = self._environment(place, ks), given.state(g)
        own = [self._outcome(n, γ, bias, main[n], state) for n in (0, 1)]
        if not (at_most(self.T, given) if self.law.relation == "<=" else eq)(*own):
            raise Differs("finds that the law fails")
        for side, outcome, m in zip(("left", "right"), own, main, strict=True):
            if not outcome == m(state):
                raise Differs(f"gives the {side} side another value")

    def _outcome(
        self,
        n: int,
        γ: Environment,
        bias: Callable[[str], Weight],
        like: Computation,
        state: object,
    ) -> Any:
        term, definitions = self.law.terms[n], self.files[n].definitions
        evaluator = Evaluator(self.T, definitions, bias, self.values, self.budget, self.lazy)
        arguments = [γ[x] for x, _ in self.arguments]
        own = {x: v for x, v in γ.items() if x not in dict(self.arguments)}
        while True:
            try:
                return evaluator.meaning(term, own, like.world, like.type, arguments)(state)
            except IsLazy as found:
                self.lazy.add(*found.args)

    def _environment(self, place: Place, ks: dict[str, Arbitrary]) -> Environment:
        run = History(place.world)
        γ: dict[Any, Any] = {
            x: self.values.value(v, X, run)[0] for x, (X, v) in place.values.items()
        }
        for x in self.variables:
            if x.name in ks and x.arguments is None:
                call = s.Call("f", (s.Var("x"),))
                γ[x.name] = Lambda("x", call, frozendict({("f",): ks[x.name]}))
            elif x.name in ks:
                γ[x.name,] = ks[x.name]
        return γ

    def _unknown(
        self, given: Given, place: Place, arguments: Sequence[types.Type], result: types.Type
    ) -> Arbitrary:
        """Beside a `mem`, a Boolean variable is a coin, which is a body that every model admits."""
        X = Product(tuple(self.presheaf(A, place.types) for A in arguments))
        T, Y = self.U.monad, self.presheaf(result, place.types)
        if not (isinstance(T, Model) and Y == BOOL and self.forms & {s.Mem, s.TypedMem}):
            return Arbitrary(X, given.arrow(X, Y, place.world))
        bias = cache(lambda _: given.coefficient("θ"))

        def coin(i: Embedding, xs: tuple[Any, ...]) -> Computation:
            parts = zip(X.factors, xs, strict=True)
            old = [Z.pull(i, x) if {*Z.support(i.cod, x)} <= {*i.image} else ... for Z, x in parts]
            return T.flip(i.cod, bias(tuple(old)))

        return Arbitrary(X, coin)


def _arity(x: Variable) -> tuple[Sequence[types.Type], types.Type] | None:
    """That of a computation variable or a function. A value has none."""
    if x.arguments is not None:
        return x.arguments, x.type
    return ([x.type.left], x.type.right) if isinstance(x.type, types.Arrow) else None


def _plain(place: Place) -> dict[str, Any]:
    return {name: x for name, (_, x) in place.values.items()}
