"""`refute`: a counterexample to one case, on numbers.

The sources are always tried in one order, those whose counterexamples are simplest to read first.
How many runs each gets depends on what the attempt at a proof saw.
"""

from collections.abc import Iterator
from fractions import Fraction

from memocat.checker.kernel.hypotheses import Hypothesis, nonzero
from memocat.checker.proving.case import Attempt, Saw
from memocat.checker.refuting import sources
from memocat.checker.refuting.trial import Trial
from presheaf.monads.choices import LISTED, Mass, Reason, Source
from presheaf.monads.law import Counterexample
from presheaf.monads.monad import Monad

WITNESS_RUNS = 500
"""Certain outcomes tried in the search for a counterexample simpler than the generic one."""
MIXED_CORNERS = 90
"""Tried if the code has looked at a weight: all those of four weights. With computations, 30."""
MAX_DIVISORS = 6
"""So many are tried at their zeros."""


class Search:
    """What `refute` learns on the way: how many samples passed, and where divisors are 0."""

    def __init__(self) -> None:
        self.samples = 0
        self.poles: dict[Hypothesis, dict[str, Fraction]] = {}


def refute(T: Monad, attempt: Attempt, search: Search, *, is_early: bool) -> Counterexample | None:
    """Of a goal's cases that are proved, only the early ones get samples, unless one is suspect."""
    if Saw.CLAIMS not in attempt.saw:
        return None
    return next(filter(None, _failures(T, attempt, search, is_early)), None)


def _failures(
    T: Monad, attempt: Attempt, search: Search, is_early: bool
) -> Iterator[Counterexample | None]:
    case, saw, differed = attempt.case, attempt.saw, attempt.failed_on

    def trial(source: Source) -> Trial:
        return Trial(T, case, source, divides=bool(attempt.divisors))

    def found(source: Source, runs: int) -> Counterexample | None:
        return trial(source).search(runs).shrink().confirmed() if runs else None

    def sampled(source: Source, runs: int) -> Counterexample | None:
        samples = trial(source).sample(runs)
        search.samples += samples.runs * attempt.is_short
        return samples.shrink().confirmed()

    generic = Trial(T, case, attempt.source)
    if differed:
        generic.replay(differed)
    is_plain = not attempt.masses or attempt.source is LISTED
    if differed and T.piecewise:
        yield trial(sources.GRID).search(WITNESS_RUNS).failure
    elif differed and is_plain and Saw.SEMIRINGS not in saw:
        yield generic.shrink().confirmed()
    elif differed or attempt.reason in (Reason.UNDECIDED, Reason.NOT_LINEAR):
        yield found(sources.CERTAIN, WITNESS_RUNS)
        yield generic.shrink().confirmed() if is_plain else None
        scalars = Saw.SEMIRINGS in saw and not (differed and is_plain)
        yield found(sources.SCALARS, WITNESS_RUNS * (4 if differed else 1) * scalars)
        yield trial(sources.SAMPLES).sample(20 * bool(differed)).shrink().failure
        yield None if Mass.DIRAC in attempt.masses else generic.confirmed()

    for divisor, given in [] if attempt.is_short else [*attempt.divisors.items()][:MAX_DIVISORS]:
        for at_a_zero in generic.at_zeros(divisor, given):
            if isinstance(at_a_zero, Counterexample):
                yield at_a_zero
            else:
                search.poles.setdefault(nonzero(divisor), at_a_zero)

    is_counted = case.is_homogeneous and not case.renumbered
    if Saw.OPAQUE in saw and is_counted and (is_early or not case.law.structural):
        yield trial(sources.EXTREMES).at_the_extremes().shrink().failure
    if Saw.TABLES in saw:  # They only stand for the case's own values.
        yield sampled(attempt.source, 8 if case.is_homogeneous else 1)
    elif attempt.is_short or attempt.is_suspect or is_early:
        corners, vertices, samples = _effort(attempt)
        if Saw.WEIGHTS in saw and corners:
            yield trial(sources.CORNERS).uniform().shrink().failure
            yield found(sources.CORNERS, corners * (corners > 2))
            yield found(sources.VERTICES, vertices * bool(attempt.masses))
            mixed = MIXED_CORNERS // (3 if Saw.COMPUTATIONS in saw else 1)
            yield found(sources.MIXED_CORNERS, mixed * (Saw.LOOKS in saw and corners > 2))
        yield sampled(sources.SAMPLES, samples)


def _effort(attempt: Attempt) -> tuple[int, ...]:
    """The runs at corners, at vertices and on samples. The smallest worlds get the most."""
    case, nodes = attempt.case, min(len(attempt.case.world.nodes), 2)
    if case.renumbered or case.law.long or not (attempt.is_suspect or case.is_homogeneous):
        runs = 0, 0, 0
    elif not attempt.is_suspect:
        runs = 2 * (nodes < 2), 0, 1
    elif case.law.structural or case.law.premise:
        runs = [(30, 12, 3), (2, 6, 1), (2, 2, 1)][nodes]
    else:
        runs = (750, 100, 10) if nodes <= 1 else (90, 6, 3)
    return tuple(map(max, runs, (30, 30, 10))) if attempt.is_short else runs
