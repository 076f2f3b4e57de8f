"""Deciding one case of a law. docs/proofs.md gives the argument for each step."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field

from cat.verdict import Verdict
from presheaf.laws.case import Case, Counterexample
from presheaf.laws.given import Given, Mass, NoCase
from presheaf.laws.sources import Free, Generic, Grid, Points, Samples, every_run
from presheaf.monad import Monad

MAX_RUNS = 20_000
"""Sequences of picks tried in one case before exhaustion is given up."""
WITNESS_RUNS = 500
"""Certain outcomes tried in the search for a counterexample simpler than the generic one."""
SAMPLES = 10
"""Samples for a case that is not proved."""
SPOT_CHECKS = 3
"""Samples that back each proof about a user's monad, in case its bind is not linear."""

Source = Callable[[Monad, list[int]], Given]


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    samples: int = 0
    counterexample: Counterexample | None = None


@dataclass
class Attempt:
    """What came of running a case on all the values of one source."""

    runs: int = 0
    failure: Counterexample | None = None
    exhaustive: bool = True
    masses: set[Mass] = field(default_factory=set)
    has_records: bool = False

    @staticmethod
    def of(T: Monad, case: Case, source: Source, limit: int = MAX_RUNS) -> Attempt:
        attempt = Attempt()

        def run(given: Given) -> Counterexample | None:
            try:
                return case.run(given)
            finally:
                attempt.exhaustive &= not given.sampled

        for given, failure in every_run(lambda script: source(T, script), run):
            attempt.runs += 1
            attempt.failure = failure
            attempt.masses |= given.masses
            attempt.has_records |= given.has_records
            attempt.exhaustive &= attempt.runs < limit
            if failure or attempt.runs == limit:
                break
        return attempt

    @property
    def holds(self) -> bool:
        return self.exhaustive and not self.failure


def by_generic_elements(
    T: Monad, case: Case, sources: Iterable[Source] = (Free, Generic)
) -> tuple[bool, Attempt]:
    """Whether an identity of polynomials proves the case, and the last attempt at one."""
    for source in sources:
        attempt = Attempt.of(T, case, source)
        if not (attempt.failure and attempt.masses):
            break
    # One term for each shape stands for every mixture only if the law is linear.
    covers = case.law.linear or not (attempt.masses and attempt.has_records)
    return attempt.holds and covers, attempt


def decide(T: Monad, case: Case, *, spot_checks: bool) -> Finding | None:
    """The verdict on one case, or None if the law says nothing there."""
    proved, generic = by_generic_elements(T, case)
    if not generic.runs:
        return None
    deterministic = generic.masses == {Mass.DIRAC}
    if not proved and (generic.failure or deterministic):
        source = Grid if T.piecewise else Points
        points = Attempt.of(T, case, source, MAX_RUNS if deterministic else WITNESS_RUNS)
        if points.failure:
            return Finding(Verdict.REFUTED, 0, points.failure)
        if generic.failure and not T.piecewise and Mass.DIRAC not in generic.masses:
            return Finding(Verdict.REFUTED, 0, generic.failure)
        proved = points.holds and points.masses == {Mass.DIRAC} and not T.piecewise
    sampled = sample(T, case, SPOT_CHECKS * spot_checks if proved else SAMPLES)
    return Finding(Verdict.PROVED) if proved and not sampled.counterexample else sampled


def sample(T: Monad, case: Case, count: int) -> Finding:
    """Run a case on seeded random values."""
    samples = 0
    for seed in range(count):
        with suppress(NoCase):
            if failure := case.run(Samples(T, f"{case.law.name} {case} {seed}")):
                return Finding(Verdict.REFUTED, 0, failure)
            samples += 1
    return Finding(Verdict.TESTED, samples)
