"""From a claim to a law for the checker.

>>> from coend import LocalState
>>> text = "law again: given a: atom, m(): unit in m(); m(); get(a) === m(); get(a)"
>>> (law,) = theory(text, LocalState())
>>> law.name, law.degree, law.everywhere
('again', 2, False)
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial

from more_itertools import consume

from cat.budget import OutOfWork, drawn, state_limit, too_many_states, working
from cat.errors import IllFormed, LimitExceeded
from cat.text import cut
from cat.verdict import Check
from cat.worlds import Sizes
from cat.worlds.world import World
from lang.denotational.interpretation import Values
from lang.denotational.operations import presheaf_of
from lang.errors import ProgramError
from lang.parser import parse_file
from lang.theories.claims import Claim, claims_of
from lang.theories.experiments import takes_a_function
from lang.theories.judgement import Judgement
from memocat.checker.plan import Plan, usual_bound, usual_types
from memocat.checker.texts.naturality import Naturality
from memocat.checker.texts.opinion import second_opinion
from memocat.checker.texts.refutations import explained
from memocat.checker.verdict import verdict
from presheaf.monads.given import Given
from presheaf.monads.law import Counterexample, Equations, Law
from presheaf.monads.monad import Monad
from presheaf.presheaf import Presheaf

MAX_CHOICES = 5_000
"""Of the types for a law's type variables."""


def theory(text: str, T: Monad) -> list[Law]:
    """The laws of a text, for the `theory` of a `Plan`."""
    naturality, claims = Naturality(T), claims_of(parse_file(text), T)
    return [widened(law_of(claim, T), claim, naturality) for claim in claims]


@dataclass(frozen=True)
class Stated:
    """The equations of a law that was written as text."""

    judgement: Judgement

    def __call__(
        self, T: Monad, given: Given, g: World, values: Values, *types: Presheaf
    ) -> Equations:
        return self.judgement.sides(T, given, g, *types)(g, values)


def law_of(claim: Claim, T: Monad) -> Law:
    """The claim, at each world within a bound."""
    judgement = Judgement(claim)
    return Law(
        claim.statement.name,
        Stated(judgement),
        types=judgement.types,
        degree=claim.degree,
        context=judgement.context,
        schematic=bool(claim.computations),
        long=claim.is_long
        and (takes_a_function(claim.sides.left.type) or not claim.is_by_experiment),
        assumes=judgement.assumes(T),
        reading=judgement.reading(T),
        second_opinion=partial(second_opinion, judgement),
        text=claim.text + f"  # by {claim.sides.calls} calls" * claim.is_by_experiment,
        has_nodes=judgement.has_nodes,
        normalised=judgement.normalised,
        refutable=claim.otherwise is None,
    )


def widened(law: Law, claim: Claim, naturality: Naturality) -> Law:
    """To be decided by its orbits, if it has no computation variable and seems to be natural."""
    if claim.computations:
        return law
    if (model := Judgement(claim).monad(naturality.T)) is not naturality.T:
        naturality = Naturality(model, naturality.asked)
    if doubt := naturality.doubt_about(*claim.programs):
        bounded = f"nothing is claimed beyond the bound, as {doubt.words}; --law shows why"
        return replace(law, assumes=(*law.assumes, bounded))
    return replace(law, everywhere=True, evidence=naturality.evidence)


def require_few_cases(law: Law, claim: Claim, plan: Plan) -> None:
    """Refuse a law whose variables have too many values, even with one node of each sort."""
    base, position = plan.monad.base, claim.statement.position if claim.placed else None
    if (choices := len(plan.types) ** law.types) > MAX_CHOICES:
        names = ", ".join(map(str, claim.type_variables))
        message = f"the type variables {names} can be chosen in {choices:,} ways, and the limit is"
        raise ProgramError("limit", f"{message} {MAX_CHOICES:,}; give fewer --types", position)

    @contextmanager
    def listing(what: str) -> Iterator[None]:
        try:
            with working(2 * state_limit()), suppress(IllFormed):  # Some types list no orbits.
                yield
        except LimitExceeded:
            why = too_many_states(f"trying each {cut(what, 160)}")
            raise ProgramError("limit", str(why), position) from None

    g, types = base.of_size(*(min(n, 1) for n in plan.bound))[0], plan.types[:1] * law.types
    with listing("value of " + ", ".join(f"{x}: {A}" for x, A in claim.left.context)):
        Γ = Judgement(claim).context(*types)
        consume(Γ.orbits(base.empty) if law.everywhere else Γ.at(g))
    for k in claim.computations:
        with listing(f"result of {k.name}, of type {k.arity.result},"):
            consume(drawn(presheaf_of(k.arity.result, claim.left.signature).at(g), k.name))


def decided(
    claim: Claim, T: Monad, within: Sizes | None = None, *, experiments: bool = True
) -> tuple[Law, Check]:
    """The law and its verdict: that of `memocat laws`, or that of each world `within` a bound."""
    law = replace(law_of(claim, T), name="the comparison")
    law = law if within else widened(law, claim, Naturality(T))
    bound, types = within or usual_bound(T), tuple(usual_types(T.base).values())
    beyond = not (within or T.most_nodes)
    plan = Plan(T, bound, types, (law.name,), theory=(law,), beyond=beyond, larger_types=True)
    plan = replace(plan, max_states=state_limit())
    require_few_cases(law, claim, plan)
    check = verdict(plan, law.name, plan.settle(law.name))
    return law, in_its_own_terms(check, plan) if experiments else check


def in_its_own_terms(check: Check, plan: Plan) -> Check:
    """A verdict with the names of its type variables, and with a smallest experiment.

    A law that was not proved at `fun` gets the verdict of its experiments.
    """
    T, law = plan.monad, plan.law(check.name)
    if not isinstance(law.equations, Stated):
        return check
    claim, bound = law.equations.judgement.claim, plan.bound

    def alone(other: Claim, *, everywhere: bool, long: bool = True) -> tuple[Check, bool]:
        """The verdict on another form of the claim, and whether the work ran out."""
        own = replace(law_of(other, T), name="an experiment", everywhere=everywhere, long=long)
        smaller = replace(plan, bound=bound, laws=(own.name,), theory=(own,))
        found = verdict(smaller, own.name, findings := smaller.settle(own.name))
        return replace(found, name=check.name), any(each.is_cut for each in findings.values())

    def decide(shorter: Claim) -> Check:
        found, is_cut = alone(shorter, everywhere=law.everywhere)
        if is_cut and not found.refuted:
            raise OutOfWork
        return found

    if claim.otherwise and not check.proved:
        claim, why_not = claim.otherwise, check.assumes[:1]
        check, _ = alone(claim, everywhere=law.everywhere, long=False)
        check = check if check.refuted else replace(check, assumes=check.assumes + why_not)

    # Where not even one case ended in time, the largest experiments are left out until one does.
    for size in range(claim.trials[-1].size, 1, -1) if plan.beyond else ():
        if check.cases or check.refuted:
            break
        sides = replace(claim.sides, calls=min(size - 1, claim.sides.calls))
        fewer = replace(claim, trials=tuple(x for x in claim.trials if x.size < size), sides=sides)
        if (found := alone(fewer, everywhere=False)[0]).cases:
            check, claim = found, fewer

    # Where the model has refuted a law, larger worlds could make the search far longer than that.
    failure = check.counterexample
    if isinstance(failure, Counterexample) and not (claim.is_by_experiment or law.everywhere):
        bound = tuple(map(min, bound, failure.case.world.sizes))
    if claim.type_variables and not check.refuted:
        names, types = ", ".join(map(str, claim.type_variables)), ", ".join(map(str, plan.types))
        return replace(check, reach=f"{check.reach}, with {names} among {types}".removeprefix(", "))
    return explained(check, claim, T, decide, " in worlds this small" * (bound != plan.bound))
