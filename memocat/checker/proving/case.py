"""`prove`: a theorem about one case, or the reason why there is none."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from enum import Flag, auto

from cat.budget import Budget, OutOfWork, spend
from cat.errors import LimitExceeded
from cat.watch import unwatched
from cat.worlds.opaque import Inspected
from memocat.checker.kernel.identity import Run, identity
from memocat.checker.kernel.theorem import Hypothesis, Theorem, of_the_values, vanishing
from memocat.checker.proving.tables import by_tables, is_out_of_reach
from memocat.checker.refuting.search import FIRST_RUNS, MAX_RUNS, PROBES, SPREAD_RUNS, telling
from memocat.checker.refuting.trial import RUN_WORK, Trial
from presheaf.monads.choices import FREE, GENERIC, LISTED, Mass, Reason, Source, Unproved
from presheaf.monads.computation import Undecided
from presheaf.monads.given import Given
from presheaf.monads.guard import clear_caches
from presheaf.monads.law import Case
from presheaf.monads.monad import Monad
from presheaf.presheaf import Presheaf
from presheaf.weights import HASH, Symbolic
from presheaf.weights.distribution import Dist
from presheaf.weights.sums import NotLinear, Sum

BOUNDED_RUNS = 1_000
"""The most runs of a case that leaves values out, and so cannot be proved, past the smallest."""
FEW_RUNS = 200
"""For a case that the tables did not prove, and that nothing else could."""
SYMMETRY = 4
"""A term of a type with symmetries costs about so many others."""


class Saw(Flag):
    """What some run of a case had or did."""

    CLAIMS = auto()
    WEIGHTS = auto()
    COMPUTATIONS = auto()
    SEMIRINGS = auto()
    OPAQUE = auto()
    LOOKS = auto()
    TABLES = auto()
    DIVIDED_RECORDS = auto()


@dataclass
class Limits:
    opaque: bool = False
    """Whether to try first with opaque cells and new edges. That ends once one is read."""
    most_runs: int = MAX_RUNS
    budget: Budget | None = None


@dataclass
class Attempt:
    """One try of a rule on a case: a theorem or a reason, and what the code was seen to do."""

    case: Case
    source: Source
    theorem: Theorem | None = None
    reason: Reason | None = None
    detail: str = ""
    failed_on: Given | None = None
    saw: Saw = Saw(0)  # noqa: RUF009
    masses: set[Mass] = field(default_factory=set)
    divisors: dict[Symbolic, Given] = field(default_factory=dict)
    """Each factor that may be 0, with a run that divided by it."""
    hypotheses: dict[Hypothesis, None] = field(default_factory=dict)
    types: dict[tuple[Presheaf, bool], None] = field(default_factory=dict)
    """Each that it met, and whether it was given a computation of that type."""

    @property
    def is_short(self) -> bool:
        """Whether it fell short of exhausting the values that are offered."""
        return self.reason not in (None, Reason.BOUNDED)

    @property
    def is_suspect(self) -> bool:
        """Whether the code did what an unknown or an opaque value could mislead."""
        return bool(self.divisors) or Saw.LOOKS in self.saw


def prove(T: Monad, case: Case, limits: Limits) -> Attempt:
    """By tables, on generic elements, or on each element in turn: the first that applies."""
    if isinstance(tabled := by_tables(T, case), Theorem):
        saw = Saw.TABLES | Saw.COMPUTATIONS | (Saw(0) if tabled.vacuous else Saw.CLAIMS)
        return Attempt(case, GENERIC, tabled, saw=saw)
    if tabled:
        return Attempt(case, GENERIC, None, Reason.DIFFER, failed_on=tabled, saw=Saw.CLAIMS)
    attempt = generically(T, case, limits)
    if Saw.OPAQUE in attempt.saw and (attempt.is_suspect or attempt.is_short):
        limits.opaque = False
        attempt = generically(T, case, limits)
    certain = attempt.masses == {Mass.DIRAC} and not T.piecewise
    certain |= attempt.reason is Reason.UNDECIDED
    if attempt.is_short and (certain or Saw.SEMIRINGS in attempt.saw):
        # Polynomials that differ may be one function on the sums that there really are.
        listed = attempted(T, case, LISTED, replace(limits, opaque=False))
        return listed if listed.theorem or listed.failed_on or certain else attempt
    return attempt


def generically(T: Monad, case: Case, limits: Limits) -> Attempt:
    """Free weights are quicker, so they come first."""
    try:
        for source in (GENERIC,) if case.law.normalised else (FREE, GENERIC):
            attempt = attempted(T, case, source, limits)
            if not (attempt.masses and (attempt.failed_on or attempt.divisors)):
                break
    except Inspected:
        if not limits.opaque:
            raise
        limits.opaque = False
        return generically(T, case, limits)
    return attempt


def attempted(T: Monad, case: Case, source: Source, limits: Limits) -> Attempt:
    """The rule `identity`, which is stopped where it would take too many runs."""
    attempt, runs = Attempt(case, source), 0
    most = FEW_RUNS if is_out_of_reach(T, case) else limits.most_runs

    def observe(run: Run) -> None:
        nonlocal runs, most
        runs += 1
        spend(RUN_WORK)
        _note(T, attempt, run)
        if attempt.failed_on:
            return
        if limits.budget:
            limits.budget.spend(1 + sum(terms_in(each.outcomes[0]) for each in run.sides))
        if run.given.bounded and (case.world.nodes or not case.is_homogeneous):
            most = min(most, BOUNDED_RUNS)
        if runs == FIRST_RUNS:
            _look_ahead(T, attempt, limits.opaque, most)
        if runs > most:
            raise Unproved(Reason.TOO_MANY)

    try:
        attempt.theorem = identity(T, case, source, opaque=limits.opaque, observe=observe)
    except Unproved as error:
        attempt.reason = error.reason
    except NotLinear:
        attempt.reason, attempt.saw = Reason.NOT_LINEAR, attempt.saw | Saw.SEMIRINGS
    except Undecided as error:
        attempt.reason, attempt.detail = Reason.UNDECIDED, str(error)
    except LimitExceeded as error:
        if (case.law.degree or 1) == 1 or limits.budget or isinstance(error, OutOfWork):
            raise
        attempt.reason = Reason.TOO_LARGE
    if attempt.reason and not runs:  # The first run did not end, so assume the most.
        attempt.saw |= Saw.CLAIMS | Saw.WEIGHTS | Saw.COMPUTATIONS
        attempt.saw |= Saw.OPAQUE if limits.opaque else Saw(0)
    return attempt


def _note(T: Monad, attempt: Attempt, run: Run) -> None:
    given, looks = run.given, {what for what, _ in run.looks}
    seen = [
        (Saw.CLAIMS, run.sides),
        (Saw.WEIGHTS, given.has_weights),
        (Saw.COMPUTATIONS, given.met or given.masses),
        (Saw.SEMIRINGS, given.semirings),
        (Saw.OPAQUE, given.has_opaque),
        (Saw.LOOKS, looks - {HASH}),
        (Saw.DIVIDED_RECORDS, run.divisors and (given.has_records or given.met)),
    ]
    attempt.saw |= Saw(sum([flag._value_ for flag, evidence in seen if evidence]))
    attempt.masses |= given.masses
    attempt.hypotheses |= dict.fromkeys(of_the_values(given))
    types = [*((X, True) for X, _, _ in given.met), *((x.left.type, False) for x in run.sides)]
    attempt.types |= dict.fromkeys(types)
    for factor in vanishing(given, run.divisors):
        attempt.divisors.setdefault(factor, given)
    if HASH in looks:  # A cache would hide the next division.
        clear_caches(T)
    if not all(each.agree for each in run.sides):
        attempt.failed_on = given


def _look_ahead(T: Monad, attempt: Attempt, opaque: bool, most: int) -> None:
    """Where there are many runs, try telling ones before the rest. With too many, give up."""
    case, trial = attempt.case, Trial(T, attempt.case, attempt.source, opaque=opaque)
    share = 1 if case.is_homogeneous and not case.embeddings else 6

    def runs() -> Iterator[Given]:
        estimate = yield from telling(trial.start, most, PROBES, min(SPREAD_RUNS // share, most))
        if estimate > most * (1 if most <= BOUNDED_RUNS else 2):
            raise Unproved(Reason.TOO_MANY)

    if trial.each(runs()).failure:
        attempt.failed_on = trial.failed_on
        raise Unproved(Reason.DIFFER)


def terms_in(outcome: object) -> int:
    """How many terms an outcome has, if it is a formal sum."""
    if not isinstance(outcome, Dist | Sum):
        return 0
    with unwatched():
        return len(outcome.formal() if isinstance(outcome, Sum) else outcome)
