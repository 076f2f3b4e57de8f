"""The tactic for one case: prove it by a rule of the kernel, or else look for a counterexample."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from cat.budget import Budget
from cat.errors import LimitExceeded
from cat.worlds.opaque import Inspected
from memocat.checker.goals import Finding, Refuted
from memocat.checker.kernel.hypotheses import nonzero
from memocat.checker.kernel.identity import BOUNDED, DIFFER, TWICE
from memocat.checker.kernel.theorem import Theorem
from memocat.checker.premises.elements import require_elements
from memocat.checker.refutation.numbers import Trial
from memocat.checker.refutation.search import MAX_RUNS
from memocat.checker.refutation.sources import VALUED, GridPoints, Points, Samples, Scalars
from memocat.checker.tactics.advice import smaller_check
from memocat.checker.tactics.attempt import NOT_LINEAR, Attempt, is_homogeneous
from memocat.checker.tactics.effort import UNPROVED, effort_on, on_numbers
from memocat.checker.tactics.tabulation import by_tables, is_out_of_reach
from memocat.checker.tactics.untrapped import at_the_extremes
from presheaf.monads.case import Case, Counterexample
from presheaf.monads.choices import Mass, Unproved
from presheaf.monads.generic import Free, Generic, Listed
from presheaf.monads.guard import faults_reported
from presheaf.monads.monad import Monad
from presheaf.presheaf import Presheaf

WITNESS_RUNS = 500
"""Certain outcomes tried in the search for a counterexample simpler than the generic one."""
FEW_RUNS = 200
"""For a case that the tables did not prove, and that nothing else could."""
BACKED_CASES = 3
"""Of one goal, so many are run on numbers too; all are, if their code was seen to look."""
MAX_DIVISORS = 6
"""So many are tried at their zeros."""


@dataclass
class Decide:
    """Call it on a case. It gives a theorem or None, or raises `Refuted`, and keeps count."""

    monad: Monad
    guarded: Monad
    """The same monad, with its outcomes validated. No theorem is about this copy."""
    opaque: bool = False
    """Whether to try first with opaque cells and new edges. That ends once one is read."""
    most_runs: int = MAX_RUNS
    budget: Budget | None = None
    finding: Finding = field(default_factory=Finding)
    given_types: list[Presheaf] = field(default_factory=list)
    result_types: list[Presheaf] = field(default_factory=list)

    def __call__(self, case: Case) -> Theorem | None:
        law = case.law
        try:
            with faults_reported(self.monad, lambda: f"{law.name}, at {case}", law.equations):
                found = self._decided(case)
                if isinstance(found, Theorem) and not (found.quantified or law.premise):
                    require_elements(self.monad, found)
        except LimitExceeded:
            if self.budget or law.everywhere:
                raise
            advice = smaller_check(case.world.sorts, case.world.sizes, case.types)
            raise LimitExceeded(f"{law.name}, at {case}, has too many terms; {advice}") from None
        if isinstance(found, Counterexample):
            self.finding.cases += not case.renumbered
            raise Refuted(found)
        return found

    def proof(self, case: Case) -> Theorem:
        """The same, for a rule that is of no use unless every case is proved."""
        if (theorem := self(case)) is None:
            raise Unproved(f"the case at {case} is not proved")
        return theorem

    def without_numbers(self, case: Case) -> Theorem | None:
        """For an opaque world, on which no number can be run. Where one is called for, raise."""
        attempt = self._generic(case)
        if attempt.is_suspect or attempt.shortfall not in ("", BOUNDED):
            raise Inspected("this case needs an actual world")
        self._count(attempt)
        return attempt.theorem

    def _decided(self, case: Case) -> Theorem | Counterexample | None:
        if (tabled := by_tables(self.monad, self.guarded, case)) is not None:
            claims = isinstance(tabled, Theorem) and not tabled.vacuous
            self.finding.cases += claims and not case.renumbered
            self.finding.quantified = True
            return tabled
        try:
            attempt = self._attempt(case)
        except (LimitExceeded, Inspected):
            raise
        except Exception:  # The guarded copy meets the fault sooner, and knows whose it is.
            replace(self, monad=self.guarded, opaque=False)._attempt(case)
            raise
        self.result_types += (X for X in attempt.result_types if X not in self.result_types)
        if attempt.has_claims and (failure := next(filter(None, self._failures(attempt)), None)):
            return failure
        self._count(attempt)
        return attempt.theorem

    def _attempt(self, case: Case) -> Attempt:
        attempt = self._generic(case)
        if attempt.has_opaque and (attempt.is_suspect or attempt.shortfall not in ("", BOUNDED)):
            self.opaque = False
            attempt = self._generic(case)
        certain = attempt.masses == {Mass.DIRAC} and not self.monad.piecewise
        certain |= attempt.is_undecided
        if attempt.shortfall not in ("", BOUNDED) and (certain or attempt.has_semirings):
            # Polynomials that differ may be one function on the sums that there really are.
            listed = self._with(Listed, case, opaque=False)
            return listed if listed.theorem or listed.failed_on or certain else attempt
        return attempt

    def _generic(self, case: Case) -> Attempt:
        """Free weights are quicker, so they come first."""
        try:
            for source in (Generic,) if case.law.normalised else (Free, Generic):
                attempt = self._with(source, case, self.opaque)
                if not (attempt.masses and (attempt.failed_on or attempt.divisors)):
                    break
        except Inspected:
            if not self.opaque:
                raise
            self.opaque = False
            return self._generic(case)
        return attempt

    def _with(self, source: type[Generic], case: Case, opaque: bool) -> Attempt:
        runs = FEW_RUNS if is_out_of_reach(self.monad, case) else self.most_runs
        return Attempt(self.monad, case, source, opaque, runs, self.budget).made()

    def _failures(self, attempt: Attempt) -> Iterator[Counterexample | None]:
        T, case = self.guarded, attempt.case
        if attempt.failed_on:
            yield from _witnesses(T, attempt)
        elif attempt.is_undecided or attempt.shortfall == NOT_LINEAR:
            for kind in (Points, Scalars) if attempt.has_semirings else (Points,):
                yield Trial(T, case, kind).search(WITNESS_RUNS).shrink().confirmed()
        if attempt.shortfall not in ("", BOUNDED):
            trials = on_numbers(T, attempt, UNPROVED.at_least(effort_on(attempt)))
            for trial in trials:
                yield trial.shrink().failure
            self.finding.samples += trial.runs
            return
        generic = Trial(T, case, VALUED[attempt.source])
        for divisor, given in list(attempt.divisors.items())[:MAX_DIVISORS]:
            for found in generic.at_zeros(divisor, given):
                if isinstance(found, Counterexample):
                    yield found
                else:
                    self.finding.details.setdefault(nonzero(divisor), found)
        is_backed = not case.law.structural or self.finding.cases < BACKED_CASES
        if attempt.has_opaque and is_backed and is_homogeneous(case) and not case.renumbered:
            yield at_the_extremes(T, case).shrink().failure
        if attempt.is_suspect or self.finding.cases < BACKED_CASES:
            yield from _shrunk(on_numbers(T, attempt, effort_on(attempt)))
        declared = case.law.linear and not case.law.premise and attempt.quantified
        if declared and len(case.world.nodes) <= 1:  # Two terms of each shape put that to a test.
            twice = replace(case, law=replace(case.law, degree=2))
            if (again := self._with(attempt.source, twice, opaque=False)).failed_on:
                yield from _witnesses(T, again)

    def _count(self, attempt: Attempt) -> None:
        found = self.finding
        found.cases += attempt.has_claims and not attempt.case.renumbered
        found.quantified |= attempt.quantified
        found.divides_records |= attempt.divides_records
        found.notes |= attempt.assumes
        if attempt.shortfall not in ("", BOUNDED):
            found.notes[f"not proved: {_in_words(attempt)}"] = None
        self.given_types += (X for X in attempt.given_types if X not in self.given_types)


def _witnesses(T: Monad, attempt: Attempt) -> Iterator[Counterexample | None]:
    """Real counterexamples, if there are any: first those that are simplest to read."""
    case, generic = attempt.case, Trial(T, attempt.case, VALUED[attempt.source])
    if attempt.failed_on:
        generic.replay(attempt.failed_on)
    if T.piecewise:
        yield Trial(T, case, GridPoints).search(WITNESS_RUNS).failure
    elif not attempt.masses or (attempt.source is Listed and not attempt.has_semirings):
        yield generic.shrink().confirmed()
    else:
        yield Trial(T, case, Points).search(WITNESS_RUNS).shrink().confirmed()
        if attempt.source is Listed:
            yield generic.shrink().confirmed()
        elif attempt.has_semirings:
            yield Trial(T, case, Scalars).search(4 * WITNESS_RUNS).shrink().confirmed()
        yield Trial(T, case, Samples, bool(attempt.divisors)).sample(20).shrink().failure
        yield None if Mass.DIRAC in attempt.masses else generic.confirmed()


def _shrunk(trials: Iterable[Trial]) -> Iterator[Counterexample | None]:
    return (trial.shrink().failure for trial in trials)


def _in_words(attempt: Attempt) -> str:
    if attempt.shortfall == DIFFER:
        return f"{DIFFER}, though at no point that was tried; try numbers of your own"
    if attempt.shortfall == TWICE and attempt.case.law.text:
        return (
            "a mem or a handler may run one of its variables any number of times; "
            "give that variable a Boolean result, or declare the handler `linear=True`"
        )
    if attempt.shortfall == TWICE:
        return f"{TWICE}; if it never does, declare `linear=True`"
    return attempt.shortfall
