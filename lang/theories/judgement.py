"""What a claim means in a monad: ⟦Γ⟧, and at each of its elements the two sides."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from cat.text import count
from cat.worlds import Worlds
from cat.worlds.world import World
from coend.effects.distribution import conditioned
from lang import syntax as s
from lang.biases import Bias, parameters, show_bias, weight
from lang.binding import free_variables
from lang.denotational.admission import refusal
from lang.denotational.chains import ChainedInterpretation, declares_affine
from lang.denotational.interpretation import (
    HERE,
    Environment,
    Interpretation,
    Schema,
    Scope,
    Values,
    identity_on,
)
from lang.denotational.operations import presheaf_of
from lang.limits import deep, room_for
from lang.program import Program
from lang.signature import Passed, Signature
from lang.theories.claims import Claim
from lang.theories.experiments import takes_a_function
from lang.theories.sides import Probe
from lang.theories.variables import AnyBody, effects, passed_on
from lang.types import BOOL, UNIT, Base, factors
from lang.typing.ranges import ranges_of, stays_in
from presheaf.constructions import Constant, Product
from presheaf.monads.computation import Arrow, Computation
from presheaf.monads.given import Given
from presheaf.monads.law import Equations
from presheaf.monads.layer import Layer
from presheaf.monads.monad import Monad
from presheaf.monads.order import at_most
from presheaf.monads.pointwise import Pointwise
from presheaf.presheaf import Presheaf
from presheaf.weights import Range, Weight, dividing

BODIES = (
    "{u} stands inside a mem, so it ranges only over the bodies that {T} can memoize; "
    "nothing is claimed of others"
)
NO_TABLE = (
    "{f} ranges over the functions that keep no table of their own; "
    "to check the law for a memoized one, write its `mem` in the law"
)
NO_OBSERVING = (
    "the law's variables range over the computations of {T}, which do not observe; "
    "to include those that do, use a monad with `observe`, such as memo-observe"
)
LEAVES = "{θ} lies in {due}, as its operation needs; nothing is claimed where it does not"
MONAD_LAWS = "the monad laws hold; they were not checked here, so run `memocat laws` on this monad"
AFFINE = (
    "{T} is affine, as its class declares; "
    "that was not checked here, so run `memocat laws --law affineness` on it"
)
EXPERIMENTS = (
    "functions are compared by experiments of up to {calls}; "
    "longer ones were not tried, so raise --calls to try them"
)
CALLBACKS = (
    "functions are compared by {n} of up to {calls}, which supply callbacks and are the smallest, "
    "with up to {lines}{skipped}; others were not tried, so raise --calls to try more"
)
NO_REENTRY = (
    "{f} is passed to a function that the law makes, and cannot re-enter that function; "
    "to try callbacks that do, begin each side with `fn (g: …).` and pass g instead"
)
ONLY_READS = (
    "a function that only reads is compared as its `mem`, so {T} must be commutative, and its "
    "`mem` natural and true to its body; that was proved only at one node of each sort"
)
JOINT = (
    "its functions only read, but {T} cannot denote their `mem`s; "
    "memo-joint can, so give --monad memo-joint to look for a proof"
)


@dataclass(frozen=True, eq=False)
class Judgement:
    """Each method takes one presheaf for each of the claim's type variables."""

    claim: Claim

    @property
    def types(self) -> int:
        """How many type variables there are."""
        return len(self.claim.type_variables)

    @property
    def type_variables(self) -> tuple[str, ...]:
        return tuple(map(str, self.claim.type_variables))

    @property
    def normalised(self) -> bool:
        """Whether a side has a meaning only if its variables' weights add up as they should."""
        return self.claim.inside_a_mem

    @property
    def has_nodes(self) -> bool:
        """Whether a node stands in it, or could be met by one of its computation variables."""
        claim, signature = self.claim, self.claim.left.signature
        calls = (s.as_call(t) for side in claim.programs for t in effects(side.term))
        arities = [signature.arity_of(call[0] if call else "mem") for call in calls]
        met = [claim.sides.left.type, *dict(claim.left.context).values()]
        met += (A for arity in arities for A in (*arity.arguments, arity.result))
        bases = {B for A in met for B in factors(A) if isinstance(B, Base)}
        T = signature.monad
        while isinstance(T, Layer):
            T = T.inner
        if claim.type_variables or (claim.computations and not isinstance(T, Pointwise)):
            return True
        return not all(isinstance(presheaf_of(A, signature), Constant) for A in bases)

    def monad(self, T: Monad) -> Monad:
        """That in which the sides run: T, with `observe` if they need it."""
        return self._conditioned or T

    @cached_property
    def _conditioned(self) -> Monad | None:
        """It is made of the monad itself, as the checker may pass a copy that is watched."""
        T = self.claim.left.signature.monad
        observes = any(side.observes for side in self.claim.programs)
        return model if T and observes and (model := conditioned(T)) is not T else None

    def reading(self, T: Monad) -> tuple[str, ...]:
        """What the meaning of the sides rests on, and so a refutation too."""
        claim = self.claim
        found = [sentence for side in claim.programs for sentence in side.assumes]
        if claim.is_long:
            found.append(MONAD_LAWS)
            if declares_affine(T) and not (claim.computations or claim.type_variables):
                found.append(AFFINE.format(T=T))
        return tuple(dict.fromkeys(found))

    def assumes(self, T: Monad) -> tuple[str, ...]:
        """What a proof rests on."""
        claim = self.claim
        bodies = (k.name for k in claim.computations if isinstance(k, AnyBody))
        found = [*(BODIES.format(u=u, T=T) for u in bodies), *self.reading(T)]
        found += [LEAVES.format(θ=show_bias(θ), due=due) for θ, due in self._limits]
        found += [sentence for op in claim.handlers.values() for sentence in op.assumes]
        found += [NO_TABLE.format(f=f) for f in claim.sides.declarations.functions]
        found += [NO_REENTRY.format(f=f) for f in self._callbacks]
        found += [ONLY_READS.format(T=T)] * bool(claim.otherwise)
        found += [JOINT.format(T=T)] * claim.needs_joint
        if claim.computations and self.monad(T) is not T:
            found.append(NO_OBSERVING.format(T=T))
        return tuple(dict.fromkeys(found))

    @cached_property
    def _callbacks(self) -> list[str]:
        """The variables that the law passes to a function, as they are or inside another."""
        sides, Γ = self.claim.sides, self.claim.sides.declarations
        names = {**Γ.written, **{f: f for f in Γ.functions}}
        with deep():
            passed = {k for p in (sides.left, sides.right) for k in passed_on(p.written, names)}
        return sorted({names[k] for k in passed})

    @cached_property
    def ranges(self) -> dict[str, Range]:
        """Of each parameter."""
        return ranges_of(self._passed, self.claim.sides.left.signature.ranges)

    def context(self, *types: Presheaf) -> Presheaf:
        """⟦Γ⟧, for the value variables."""
        return self._scope(self._signature(types)).presheaf

    def values(self, γ: Environment) -> Values:
        """The element of ⟦Γ⟧ that an environment gives."""
        return self._scope(self.claim.left.signature).pack(γ)

    def sides(
        self, T: Monad, given: Given, g: World, *types: Presheaf
    ) -> Callable[[World, Values], Equations]:
        """Choose the parameters, and the computation variables at g. The values come after."""
        claim, signature = self.claim, self._signature(types)
        Γ, trial = self._scope(signature), self._trial(given)
        bias = {x: given.parameter(x, within) for x, within in self.ranges.items()}.__getitem__
        ks = {k.name: k.value(T, given, g, signature) for k in claim.computations}

        def at(h: World, values: Values) -> Equations:
            γ = Γ.unpack(values)
            if not (self.is_defined(bias) and self.is_claimed(T.base, types, h, γ)):
                return
            for name, x in γ.items():
                given.pick([x], name)
            left, right = self.meanings(T, trial, types, bias, ks, h, γ)
            if claim.statement.relation == "<=":
                yield claim.words(trial), left, right, at_most(self.monad(T), given)
            else:
                yield claim.words(trial), left, right

        return at

    def meanings(
        self,
        T: Monad,
        trial: Probe,
        types: tuple[Presheaf, ...],
        bias: Callable[[str], Weight],
        ks: Mapping[str, Arrow],
        g: World,
        γ: Environment,
    ) -> tuple[Computation, Computation]:
        """The two sides, at one value of each parameter and each variable."""
        claim, room = self.claim, room_for(trial.left.term, trial.right.term)
        arrows = {k.called: ks[k.name] for k in claim.computations}
        schema = Schema(g, arrows, claim.placed) if arrows or types else None
        interpretation = ChainedInterpretation if claim.is_long else Interpretation

        def meaning(side: Program) -> Computation:
            program = replace(side, signature=self._signature(types)) if types else side
            with room:
                _, component = interpretation(self.monad(T), program, bias, schema).term(side.term)
                m = component(g, {**γ, HERE: T.base.identity(g)})
            return replace(m, run=room(m.run))

        return meaning(trial.left), meaning(trial.right)

    def _trial(self, given: Given) -> Probe:
        if not self.claim.is_by_experiment:
            return self.claim.trials[0]
        given.within(self._tried)
        return self.claim.trials[given.pick(range(len(self.claim.trials)))]

    @cached_property
    def _tried(self) -> str:
        claim, calls = self.claim, count(self.claim.sides.calls, "call")
        if not takes_a_function(claim.sides.left.type):
            return EXPERIMENTS.format(calls=calls)
        n, lines = count(len(claim.trials), "experiment"), count(claim.trials[-1].size, "line")
        skipped = f" ({claim.skipped:,} more have no denotation)" * bool(claim.skipped)
        return CALLBACKS.format(n=n, calls=calls, lines=lines, skipped=skipped)

    @cached_property
    def _passed(self) -> list[Passed]:
        return [*dict.fromkeys(self.claim.sides.left.passed + self.claim.sides.right.passed)]

    @cached_property
    def _limits(self) -> list[tuple[Bias, Range]]:
        """Each bias that may leave its operation's range, with that range."""
        signature, limits = self.claim.left.signature, []
        for θ, operation, n, due in self._passed:
            if due is Range.POSITIVE or {self.ranges[x] for x in parameters(θ)} != {Range.UNIT}:
                if due is None and signature.monad:
                    large = [
                        1 + (m == n)
                        for m, _ in enumerate(signature.operations[operation].parameters)
                    ]
                    due = Range.UNIT if refusal(signature.monad, operation, large) else None
                if not stays_in(due := due or Range.NONNEGATIVE, θ, self.ranges):
                    limits.append((θ, due))
        return limits

    def is_defined(self, bias: Callable[[str], Weight]) -> bool:
        """Nothing is claimed where a divisor is 0, or where a number leaves its range."""
        try:
            with dividing():
                weights = {each.bias: weight(each.bias, bias) for each in self._passed}
        except ZeroDivisionError:
            return False
        limited = ((weights[θ], due) for θ, due in self._limits)
        return all(x in due for x, due in limited if isinstance(x, Fraction | int))

    def is_claimed(
        self, base: Worlds, types: tuple[Presheaf, ...], h: World, γ: Environment
    ) -> bool:
        """A premise has no effect, so it is worked out in the identity monad."""
        if (premise := self.claim.premise) is None:
            return True
        with room_for(premise.term):
            pure = Interpretation(
                identity_on(base), replace(premise, signature=self._signature(types))
            )
            return bool(pure.term(premise.term)[1](h, γ)(()))

    def _signature(self, types: tuple[Presheaf, ...]) -> Signature:
        signature = self.claim.left.signature
        chosen = dict(zip(self.claim.type_variables, types, strict=True))
        return replace(signature, presheaves={**signature.presheaves, **chosen})

    @cached_property
    def _used(self) -> set[str]:
        programs = [*self.claim.programs, *filter(None, [self.claim.premise])]
        return {x for program in programs for x in free_variables(program.term)}

    def _scope(self, signature: Signature) -> Scope:
        """A Boolean that neither side uses would only multiply the cases.

        An unused node stays, since it enlarges the world, and the monad may notice that.
        """
        context = {
            x: presheaf_of(A, signature)
            for x, A in self.claim.left.context
            if x in self._used or not {*factors(A)} <= {BOOL, UNIT}
        }
        return Scope(tuple(context), Product(tuple(context.values())))
