"""Deciding one case of a law. docs/proofs.md gives the argument for each step."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from cat.verdict import Verdict
from presheaf.formal_sum import SUPPORT
from presheaf.laws.case import Case, Counterexample
from presheaf.laws.decide.attempt import Attempt, Examine, Kind
from presheaf.laws.decide.effort import UNPROVED, Effort, effort_after_a_look
from presheaf.laws.decide.numbers import at_zeros, confirmed, on_numbers
from presheaf.laws.given import Mass
from presheaf.laws.sources import Free, Generic, Grid, Points, Scalars
from presheaf.monad import Monad
from presheaf.presheaf import Presheaf
from presheaf.weight.symbolic import VALUE

WITNESS_RUNS = 500
"""Certain outcomes tried in the search for a counterexample simpler than the generic one."""


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    samples: int = 0
    counterexample: Counterexample | None = None
    assumes: tuple[str, ...] = ()
    quantified: bool = False
    """Whether the case speaks of all computations."""
    has_records: bool = False
    """Whether one term stood for several that differ only in their records."""
    types: tuple[Presheaf, ...] = ()


def by_generic_elements(
    T: Monad, case: Case, kinds: Sequence[Kind] = (Free, Generic), examine: Examine = None
) -> Attempt:
    """The last attempt at an identity of polynomials. Free weights are quicker, so come first."""
    for kind in kinds[-1:] if case.law.normalised else kinds:
        attempt = Attempt(T, case, kind, examine).search()
        if not (attempt.masses and (attempt.failure or attempt.divisors)):
            break
    return attempt


def decide(
    T: Monad, case: Case, effort: Effort | None = None, examine: Examine = None
) -> Finding | None:
    """The verdict on one case, or None if the law says nothing there.

    Where a user's code runs, `effort` is spent on numbers to back a proof.
    """
    attempt = by_generic_elements(T, case, examine=examine)
    if not attempt.runs:
        return None
    proved = attempt.holds and attempt.covers
    if not proved and attempt.masses == {Mass.DIRAC} and not T.piecewise:
        # With one certain outcome, the points are all the elements there are.
        attempt = Attempt(T, case, Points, examine).search()
        proved = attempt.holds
    if not proved and attempt.has_semirings:
        # Polynomials that differ may be one function. The semiring's own elements decide.
        listed = Attempt(T, case, Scalars, examine).search()
        proved = listed.holds and bool(listed.runs) and not listed.has_records
        attempt = listed if proved or listed.failure else attempt
    if attempt.failure and (failure := next(filter(None, _witnesses(attempt)), None)):
        return Finding(Verdict.REFUTED, 0, failure)
    if not proved:
        failure, samples = on_numbers(attempt, UNPROVED.at_least(effort or Effort()))
        tested = replace(
            proof(attempt, _shortfall(attempt)), verdict=Verdict.TESTED, samples=samples
        )
        return Finding(Verdict.REFUTED, 0, failure) if failure else tested
    left = []
    for found in at_zeros(attempt):
        if isinstance(found, Counterexample):
            return Finding(Verdict.REFUTED, 0, found)
        left.append(found)
    if effort and attempt.has_weights:
        looks = [(what, who) for what, who in attempt.looks if what in (SUPPORT, VALUE)]
        left += (
            f"`{who}`, which looks at {what}, is right at the corners not tried"
            for what, who in looks
        )
        effort = effort.at_least(effort_after_a_look(case)) if looks else effort
        if failure := on_numbers(attempt, effort)[0]:
            return Finding(Verdict.REFUTED, 0, failure)
    return proof(attempt, *left)


def proof(attempt: Attempt, *assumes: str) -> Finding:
    """What an attempt that holds has shown."""
    return Finding(
        Verdict.TESTED if attempt.bounded else Verdict.PROVED,
        assumes=(*attempt.assumes, *assumes),
        quantified=attempt.quantified,
        has_records=bool(attempt.masses) and attempt.has_records,
        types=tuple(attempt.types),
    )


def _witnesses(attempt: Attempt) -> Iterator[Counterexample | None]:
    """Real counterexamples, if any: first those that are simplest to read."""
    T, case = attempt.monad, attempt.case
    if T.piecewise:
        yield Attempt(T, case, Grid).search(WITNESS_RUNS).failure
    elif not attempt.masses or attempt.kind is Points:
        yield confirmed(attempt.shrink())
    else:
        yield confirmed(Attempt(T, case, Points).search(WITNESS_RUNS).shrink())
        yield confirmed(attempt.shrink()) if attempt.kind is Scalars else None
        yield on_numbers(attempt, Effort(samples=20))[0]
        yield None if Mass.DIRAC in attempt.masses else confirmed(attempt)


def _shortfall(attempt: Attempt) -> str:
    if attempt.failure:
        return "not proved: the sides differ as formulas, though at no point that was tried"
    if attempt.too_large:
        return "not proved: it runs its variables so often that the formulas grow too large"
    if attempt.lacks_copies:
        return "not proved: `arbitrary` must offer `given.copies` terms of each shape"
    if attempt.nonlinear:
        return "not proved: the code reads which outcomes a sum has, so it may not be linear"
    if not attempt.exhaustive:
        return "not proved: there are too many choices to exhaust"
    if attempt.case.law.text:
        return "not proved: a mem may run one of its variables any number of times"
    return "not proved: it may run a computation twice; if it never does, declare `linear=True`"
