"""Whether two programs have one denotation. That is a law, whose variables are their context.

>>> from lang import parse
>>> equivalent(parse("fresh() = fresh()"), parse("false"))
True

>>> from coend import MemoPushout
>>> from lang import parse
>>> compare(parse("fresh(); ()"), parse("()")).check.reach
'at each orbit of its values, and elsewhere only if its sides are natural'
>>> compare(parse("fresh() = fresh()"), parse("false"), MemoPushout()).check.reach
'up to 2 functions and 2 atoms'
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

from cat.pictures import Drawable
from cat.verdict import Check
from cat.worlds import Sizes
from cat.worlds.world import World
from lang.denotational.admission import model_for
from lang.denotational.operations import presheaf_of
from lang.errors import ProgramError
from lang.limits import CALLS, room_for
from lang.program import Program
from lang.theories.claims import Claim, claim_between
from lang.theories.judgement import Judgement
from lang.types import has_arrow
from memocat.checker.texts.laws import decided
from memocat.checker.texts.refutations import Refutation
from presheaf.monads.choices import GENERIC, Source
from presheaf.monads.computation import Computation, State, Undecided, constantly
from presheaf.monads.given import Given
from presheaf.monads.guard import MonadFault
from presheaf.monads.law import Counterexample
from presheaf.monads.monad import Monad
from presheaf.weights import Weight, unknown
from presheaf.weights.notation import show_value
from presheaf.weights.polynomials import MARK


@dataclass(frozen=True)
class Witness(Drawable):
    """A world and values for the context, at which two denotations differ."""

    world: World
    environment: dict[str, Hashable]
    left: Computation
    right: Computation
    point: Mapping[str, Fraction] = field(default_factory=dict, compare=False)
    """Values of the unknowns, at which the sides were run again and differed."""
    states: tuple[State, ...] = field(default=(), compare=False)
    """The state from which they differ, if that is known."""
    experiment: tuple[str, ...] = field(default=(), compare=False)
    """If the programs return functions: the two that call them, whose denotations these are."""

    @property
    def difference(self) -> tuple[object, object, object]:
        """The first state from which the sides differ, and their outcomes there."""
        states = self.states or self.left.monad.states(self.world)
        return next((s, y, z) for s in states if (y := self.left(s)) != (z := self.right(s)))

    def __str__(self) -> str:
        given = f", given {show_value(self.environment)}" if self.environment else ""
        return f"in {self.world}{given}:\n left  {self.left}\nright  {self.right}"


def equivalent(left: Program, right: Program, model: Monad | None = None) -> bool:
    """If that can be neither proved nor refuted, this raises a `LimitExceeded` that says why."""
    return distinguish(left, right, model) is None


def distinguish(
    left: Program, right: Program, model: Monad | None = None, *, within: Sizes | None = None
) -> Witness | None:
    """A witness that the programs differ, or None if they are proved equivalent.

    Given a bound `within`, each world in it is tried, as well as each orbit of the context.
    """
    check, witness, _ = compare(left, right, model, within)
    if not (check.proved or witness):
        raise Undecided(f"the programs were not told apart, but {'; '.join(check.assumes)}")
    return witness


class Comparison(NamedTuple):
    check: Check
    witness: Witness | None
    has_nodes: bool


def compare(
    left: Program,
    right: Program,
    model: Monad | None = None,
    within: Sizes | None = None,
    *,
    calls: int | None = None,
) -> Comparison:
    """Given a number of `calls`, it looks for an experiment where a `fun` differs too."""
    T = model_for(model, left, right)
    claim = claim_between(left, right, T, calls=CALLS if calls is None else calls)
    try:
        experiments = calls is not None or has_arrow(claim.sides.left.type)
        with room_for(claim.left.term, claim.right.term):
            law, check = decided(claim, T, within, experiments=experiments)
    except MonadFault as fault:
        raise fault.__cause__ if isinstance(fault.__cause__, ProgramError) else fault from None
    found = check.counterexample
    witness = (
        _witness(found, claim.otherwise or claim, T) if isinstance(found, Counterexample) else None
    )
    return Comparison(check, witness, law.has_nodes or not law.everywhere)


def _as_spelled(given: Given, name: str, named: object) -> Weight:
    """A program's parameter is the unknown of its own name, as in its denotation."""
    return unknown(name) if named else GENERIC.weight(given, name, named)


def _witness(found: Counterexample, claim: Claim, T: Monad) -> Witness:
    """With whole denotations, if unknowns show the difference; or else with the values that do."""
    g, others, texts = found.case.world, dict(found.given), tuple[str, ...]()
    if isinstance(found, Refutation) and found.experiment and found.is_the_experiment:
        claim, texts = (
            replace(claim, trials=(found.experiment.trial,)),
            found.experiment.trial.texts,
        )
    program = claim.left
    types = {x: presheaf_of(A, program.signature) for x, A in program.context}
    # A variable that has no value in the counterexample is a Boolean that neither side uses.
    γ = {x: others.pop(x) if x in others else next(iter(X.at(g))) for x, X in types.items()}
    if not (others or claim.computations):
        judgement = Judgement(claim)
        given = Given(T, (), Source(weight=_as_spelled, number=_as_spelled))
        ((_, left, right, *_),) = judgement.sides(T, given, g)(g, judgement.values(γ))
        if not left.equals(right):
            own = {x + MARK: x for x in program.parameters + claim.right.parameters}
            point = {own.get(x, x): value for x, value in found.point.items()}
            return Witness(g, γ, left.evaluated(), right.evaluated(), point, (), texts)
    X = presheaf_of(program.type, program.signature)
    left, right = (Computation(T, X, g, constantly(y)) for y in (found.left, found.right))
    return Witness(g, γ | others, left, right, {}, (found.state,), texts)
