"""The checks of `memocat laws`, as one call.

>>> report = check_laws("memo-pushout", functions=1, atoms=1)
>>> report.refuted
['fresh-naturality', 'mem-naturality']
>>> print(report["associativity"])
associativity: proved on 135 cases
"""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from cat.budget import state_limit
from cat.errors import LimitExceeded, MemocatError
from cat.verdict import Check
from lang.limits import CALLS
from memocat.checker.job import Job, TheoryFile
from memocat.checker.report import Report, worded
from memocat.checker.schedule import Progress, Schedule
from memocat.checker.workers import (
    OtherCode,
    WorkerLost,
    cores,
    forks,
    note_place,
    refuse_a_second_start,
)
from memocat.exits import BadChoice
from memocat.monads import locate
from memocat.terminal import complain, warn
from presheaf.monads.pointwise import AnyMonad
from presheaf.presheaf import Presheaf

if TYPE_CHECKING:
    from memocat.checker.checkpoint import Checkpoint
    from memocat.checker.workers.parcel import Parcel

WORTH_A_POOL = 0.3
"""With `jobs=None`, workers start only if the check lasts longer than so many seconds."""
MAX_JOBS = 256


def check_laws(
    monad: str | AnyMonad | None = None,
    *,
    functions: int | None = None,
    atoms: int | None = None,
    types: Sequence[str | Presheaf] | None = None,
    laws: Sequence[str] | None = None,
    theory: str | os.PathLike[str] | TheoryFile | None = None,
    reduce: bool | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    explain: bool = False,
    calls: int = CALLS,
    max_states: int | None = None,
) -> Report:
    """Check a monad's laws at every world within a bound.

    `monad` is a name, FILE.py:NAME, a monad or its class. By default it is the `effect`
    of `theory`, a file of laws, or else memo. The types default to bool and one for each
    sort, and the laws to all but the optional ones. If neither `functions` nor `atoms` is
    given, the bound is 2 of each and larger worlds are sampled too. `reduce=False` decides each
    case in turn. `jobs=None` uses all cores where that pays, and `scheduler` is the address of a
    Dask scheduler. `explain` adds the proof of each law that is named, or else of the first.
    `calls` is the most calls in an experiment, for a law whose sides return functions.
    `max_states` is the most terms in an outcome.

    If the check is interrupted, or some law meets a limit or an error, then the exception's
    `finished` is a report of the verdicts that were reached.
    """
    require_jobs(jobs)
    types = types.split(",") if isinstance(types, str) else types
    laws = [laws] if isinstance(laws, str) else laws
    source = None if monad is None else locate(monad)
    file = theory if theory is None or isinstance(theory, TheoryFile) else TheoryFile.read(theory)
    if file and not file.text.isascii():
        warn(file.path, file.parsed().warnings)
    job = Job(
        source, functions, atoms, types, laws, reduce, file, calls, max_states or state_limit()
    )
    sent = scheduler is not None or ((jobs or cores()) > 1 and not forks())
    subject = parcel = None
    if sent or checkpoint is not None:
        from memocat.checker.digest import Fingerprints
        from memocat.checker.workers.parcel import Parcel

        # This comes first, since even making the plan runs a user's code.
        subject = Fingerprints(job)
        parcel = Parcel.of(job, subject, with_modules=bool(scheduler)) if sent else None
    plan, faults = job.planned()
    if subject and subject.doubts and scheduler is not None:
        complain(f"memocat: the workers cannot confirm all that they run: {subject.doubts[0]}")
    with ExitStack() as stack:
        kept = None
        if subject:
            stack.callback(subject.ran)
        if subject and checkpoint is not None:
            from memocat.checker.checkpoint import Checkpoint

            kept = stack.enter_context(Checkpoint(Path(checkpoint), plan, subject).locked())
        stack.enter_context(_resumption_explained(kept))
        schedule = Schedule(plan, kept, progress)
        errors: dict[str, MemocatError] = {}
        try:
            _run(schedule, jobs, scheduler, parcel)
            ends = faults | {name: schedule.verdicts[name] for name in plan.laws}
            errors = {name: end for name, end in ends.items() if isinstance(end, MemocatError)}
            if errors:  # Bad input comes before a limit.
                raise min(errors.values(), key=lambda error: isinstance(error, LimitExceeded))
            return _report(schedule, job, explain)
        except (KeyboardInterrupt, MemocatError) as error:
            vars(error)["finished"] = replace(_report(schedule, job), errors=tuple(errors.items()))
            raise


def _run(
    schedule: Schedule, jobs: int | None, scheduler: str | None, parcel: Parcel | None
) -> None:
    if parcel and scheduler is not None:
        from memocat.checker.workers.cluster import cluster

        with cluster(scheduler, parcel) as pool:
            schedule.on(pool)
    elif (processes := jobs or cores()) == 1:
        schedule.here()
    elif jobs or not schedule.here(WORTH_A_POOL):
        from memocat.checker.workers.local import local

        try:
            with local(processes, parcel or schedule.plan) as pool:
                schedule.on(pool)
        except OtherCode as error:
            complain(f"memocat: going on in one process, since {error}")
            schedule.here()


def require_jobs(jobs: int | None) -> None:
    if jobs is not None and not 1 <= jobs <= MAX_JOBS:
        raise BadChoice(f"--jobs cannot be {jobs}; choose from 1 to {MAX_JOBS}")
    if jobs != 1:
        refuse_a_second_start()


def _report(schedule: Schedule, job: Job, explain: bool = False) -> Report:
    """Of the verdicts that have been reached."""
    plan = schedule.plan
    checks = tuple(c for c in map(schedule.verdicts.get, plan.laws) if isinstance(c, Check))
    report = Report.of(plan, checks, schedule.findings)
    if explain:
        from memocat.checker.explanation import explained

        shown = [check for check in checks if check][: None if job.laws or job.theory else 1]
        report = replace(report, proofs=tuple(explained(plan, c, schedule.findings) for c in shown))
    return worded(report, plan, job.laws or ())


@contextmanager
def _resumption_explained(kept: Checkpoint | None) -> Iterator[None]:
    def advice() -> str:
        if kept and kept.is_kept:
            return f"run the same command again to resume from {kept.path}"
        return "run it again, with --checkpoint FILE to be able to resume"

    try:
        yield
    except WorkerLost as error:
        error.args = (f"{error}; {advice()}",)
        raise
    except KeyboardInterrupt as interrupt:
        note_place(interrupt)
        if kept and kept.is_kept:
            interrupt.add_note(advice())
        raise
