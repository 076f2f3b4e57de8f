"""The rule for one case: both sides agree on generic elements, for every sequence of picks.

Code that runs on unknowns has used them only by arithmetic. So giving them values commutes with
the run, and an identity of polynomials holds of every element.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from operator import eq
from typing import NamedTuple

from cat.errors import IllFormed
from cat.watch import Looks, unwatched, watching
from cat.worlds.opaque import EDGE, Inspected
from memocat.checker.kernel.seal import SEAL
from memocat.checker.kernel.theorem import Hypothesis, Kind, Theorem, of_a_run, require
from presheaf.monads.choices import FREE, GENERIC, LISTED, NoCase, Reason, Source
from presheaf.monads.computation import Computation, Outcome, State
from presheaf.monads.given import Given, every_choice
from presheaf.monads.law import Case, Equation
from presheaf.monads.monad import Monad
from presheaf.weights import Symbolic, dividing, proving

RULES = {FREE: "identity", GENERIC: "identity", LISTED: "table"}
RUNS_KEPT = 8


class Sides(NamedTuple):
    """One equation, with its two outcomes at a state."""

    claim: str
    left: Computation
    right: Computation
    state: State
    outcomes: tuple[Outcome, Outcome]
    agree: bool


class Run(NamedTuple):
    given: Given
    sides: tuple[Sides, ...]
    looks: Looks
    divisors: list[Symbolic]


def identity(
    T: Monad,
    case: Case,
    source: Source = GENERIC,
    *,
    opaque: bool = False,
    observe: Callable[[Run], None] = lambda run: None,
) -> Theorem:
    """With the source `LISTED`, this is the rule `table`. `observe` may raise, to give up."""
    require(source in RULES, "these are no generic elements")
    law, assumed, types = case.law, dict[Hypothesis, None](), set[object]()
    kept, quantified, stateful, bounded = list[Run](), False, False, False

    for given in every_choice(lambda script: Given(T, script, source)):
        given.copies, given.opaque = law.degree or 1, opaque
        divisors: list[Symbolic] = []
        with watching() as looks, dividing(divisors):
            sides = evaluate(T, case, given)
        if any(what == EDGE for what, _ in looks):
            raise Inspected("an opaque value was looked at")
        observe(run := Run(given, sides, looks, divisors))

        require(all(each.agree for each in sides), Reason.DIFFER)
        require(not given.sampled, Reason.SAMPLED)
        if given.mixing and given.has_records and not law.linear:
            # A real sum may hold many terms of one shape. At degree d, d of them are enough.
            require(law.degree is not None, Reason.TWICE)
            require(not given.lacks_copies, Reason.NO_COPIES)

        assumed |= dict.fromkeys(of_a_run(law, given, looks, divisors))
        types.update([X for X, _, _ in given.met], [each.left.type for each in sides])
        bounded |= given.bounded
        quantified |= bool(given.met or given.masses)
        stateful |= any(not isinstance(each.state, tuple) or len(each.state) for each in sides)
        if sides and len(kept) < RUNS_KEPT:
            kept.append(run)

    require(not bounded, Reason.BOUNDED)
    lists = [Hypothesis(Kind.STATES)] if stateful else []
    lists += [Hypothesis(Kind.COMPUTATIONS)] if quantified or law.schematic else []
    said = (*lists, *assumed), ((RULES[source], 1),), tuple(sorted(map(repr, types)))
    return Theorem(str(T), case, *said, not kept, quantified, tuple(kept), seal=SEAL)


def evaluate(T: Monad, case: Case, given: Given) -> tuple[Sides, ...]:
    """Run both sides of each of a case's equations, and then compare them."""
    results, compared = [], []
    with proving(), suppress(NoCase):  # The claims before an empty pick still stand.
        for claim, left, right, *relation in map(_well_formed, equations(T, case, given)):
            state = given.state(left.world)
            results.append(((claim, left, right, state, (left(state), right(state))), relation))
    with unwatched():
        for sides, relation in results:
            with suppress(NoCase):  # An outcome that is a function may pick as it is compared.
                related = relation[0] if relation else eq
                compared.append(Sides(*sides, agree=bool(related(*sides[-1]))))
    return tuple(compared)


def equations(T: Monad, case: Case, given: Given) -> Iterable[Equation]:
    law, place = case.law, case.embeddings or (case.world,)
    if law.context is None:
        return law.equations(T, given, *place, *case.types)
    values = case.values
    if values is None:
        values = given.pick(law.context(*case.types).at(case.world))
    return law.equations(T, given, *place, values, *case.types)


def _well_formed(equation: Equation) -> Equation:
    match equation:
        case (str(claim), Computation() as left, Computation() as right, *_):
            if (left.type, left.world) == (right.type, right.world):
                return equation
            raise IllFormed(
                f"the two sides of “{claim}” lie in T({left.type})({left.world}) "
                f"and T({right.type})({right.world})"
            )
    raise IllFormed("an equation is a claim in words and two computations")
