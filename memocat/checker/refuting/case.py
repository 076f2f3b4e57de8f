"""`refute`: a counterexample to one case, on numbers.

The sources are always tried in one order, those whose counterexamples are simplest to read first.
How many runs each gets depends on what the attempt at a proof saw.

Python cannot trap every read of an opaque edge, so `fails_on_numbers` and `may_be_opaque` look for
one that it misses.
"""

import dis
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from types import CodeType, FrameType

from cat.budget import OutOfWork
from cat.errors import overlooking
from cat.worlds.world import Embedding
from memocat.checker.goals import Finding
from memocat.checker.kernel.cases import Universe
from memocat.checker.kernel.theorem import Size, nonzero
from memocat.checker.proving.case import Attempt, Saw
from memocat.checker.refuting import sources
from memocat.checker.refuting.search import fails_plainly
from memocat.checker.refuting.sources import EXTREMES, SAMPLES
from memocat.checker.refuting.trial import Trial, along
from presheaf.monads.choices import LISTED, Mass, Reason, Source
from presheaf.monads.law import Counterexample, Law
from presheaf.monads.monad import Monad
from presheaf.weights.notation import show_point

WITNESS_RUNS = 500
"""Certain outcomes tried in the search for a counterexample simpler than the generic one."""
MIXED_CORNERS = 90
"""Tried if the code has looked at a weight: all those of four weights. With computations, 30."""
MAX_DIVISORS = 6
"""So many are tried at their zeros."""
EARLY_CASES = 3
"""Of one goal, so many are run on numbers too; all are, if their code was seen to look."""


def refute(T: Monad, attempt: Attempt, finding: Finding) -> Counterexample | None:
    """The goal's finding is told how many samples passed, and where divisors are 0."""
    if Saw.CLAIMS not in attempt.saw:
        return None
    return next(filter(None, _failures(T, attempt, finding)), None)


def _failures(T: Monad, attempt: Attempt, finding: Finding) -> Iterator[Counterexample | None]:
    case, saw, differed = attempt.case, attempt.saw, attempt.failed_on

    def trial(source: Source) -> Trial:
        return Trial(T, case, source, divides=bool(attempt.divisors))

    def found(source: Source, runs: int) -> Counterexample | None:
        return trial(source).search(runs).shrink().confirmed() if runs else None

    def sampled(source: Source, runs: int) -> Counterexample | None:
        samples = trial(source).sample(runs)
        finding.samples += samples.runs if attempt.is_short and not samples.failure else 0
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
        with suppress(OutOfWork):  # The generic difference must still have its turn.
            yield found(sources.CERTAIN, WITNESS_RUNS)
            yield generic.shrink().confirmed() if is_plain else None
            scalars = Saw.SEMIRINGS in saw and not (differed and is_plain)
            yield found(sources.SCALARS, WITNESS_RUNS * (4 if differed else 1) * scalars)
            yield trial(sources.SAMPLES).sample(20 * bool(differed)).shrink().failure
        yield generic.confirmed() if is_plain or Mass.DIRAC not in attempt.masses else None

    for divisor, given in [] if attempt.is_short else [*attempt.divisors.items()][:MAX_DIVISORS]:
        for at_a_zero in generic.at_zeros(divisor, given):
            if isinstance(at_a_zero, Counterexample):
                yield at_a_zero
            else:
                finding.poles.setdefault(nonzero(divisor), show_point(at_a_zero))

    is_early = finding.cases < EARLY_CASES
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


SPOT_NODES = 4
"""Up to so many nodes, a mixed world is tried too, with every outcome validated."""


def fails_on_numbers(U: Universe, guarded: Monad, law: Law, scope: Size) -> bool:
    """Whether the law fails at the empty or the complete world of the size, or at a mixed one.

    The sizes take the types by turns.
    """
    worlds, types = U.monad.base.of_size(*scope.sizes), U.types_named(scope.types)
    nodes, names = sum(scope.sizes), list(U.named_types)
    if {*scope.types} - {names[nodes % len(names)]}:
        return False
    trials = []
    for h in (worlds[0], worlds[-1]):
        last = {node.sort: node for node in h.nodes}.values()
        for missed in [{x} for x in last] if law.arrows and not law.structural else [{*last}]:
            e = Embedding.onto(h, (x for x in h.nodes if x not in missed))
            trials.append(Trial(U.monad, along(law, e, types), EXTREMES, divides=True))
    if any(trial.at_the_extremes().failure for trial in trials):
        return True
    h = worlds[len(worlds) // 2]
    case = along(law, Embedding.onto(h, h.nodes[1:]), types)
    return nodes <= SPOT_NODES and bool(
        Trial(guarded, case, SAMPLES, divides=True).sample(1).failure
    )


def may_be_opaque(U: Universe, law: Law) -> bool:
    """Not if the code that the law runs on a small world has a test such as `edge is True`."""
    most = 2 if len(U.bound) == 1 else 1
    h = U.monad.base.of_size(*(min(n, most) for n in U.bound))[-1]
    reached: set[CodeType] = set()

    def note(frame: FrameType, event: str, argument: object) -> None:
        reached.add(frame.f_code)

    before = sys.gettrace()
    sys.settrace(note)
    try:
        with overlooking(SystemExit):  # The law itself will meet the same fault.
            for nodes in ((), h.nodes) if law.arrows else [h.nodes]:
                case = along(law, Embedding.onto(h, nodes), U.types[-1:] * law.types)
                fails_plainly(U.monad, case, SAMPLES, 2)
    finally:
        sys.settrace(before)
    return not any(map(_tests_identity, reached))


@lru_cache(maxsize=4096)
def _tests_identity(code: CodeType) -> bool:
    """Whether it compares by `is` with True, False or bool."""
    if any(_tests_identity(inner) for inner in code.co_consts if isinstance(inner, CodeType)):
        return True
    if dis.opmap["IS_OP"] not in code.co_code[::2]:
        return False
    return any(
        test.opname == "IS_OP" and (isinstance(load.argval, bool) or load.argval == "bool")
        for load, test in pairwise(dis.get_instructions(code))
    )
