"""The checks of `memocat laws`, as one call.

>>> report = check_laws("memo-pushout", functions=1, atoms=1)
>>> report.refuted
['fresh-naturality', 'mem-naturality']
>>> print(report["associativity"])
associativity: proved on 135 cases
"""

import os
from collections.abc import Sequence
from pathlib import Path

from lang.errors import ProgramError
from memocat.checking import workers
from memocat.checking.checkpoint import Checkpoint
from memocat.checking.job import Job, TheoryFile
from memocat.checking.report import Report
from memocat.checking.schedule import Progress, Schedule
from memocat.errors import BadChoice
from memocat.files import read_text
from memocat.monads import locate
from presheaf.monad import Monad
from presheaf.presheaf import Presheaf

WORTH_A_POOL = 0.3
"""With `jobs=None`, workers start only if the check lasts longer than so many seconds."""
MAX_JOBS = 256


def check_laws(
    monad: str | Monad | type[Monad] | None = None,
    *,
    functions: int = 2,
    atoms: int = 2,
    types: Sequence[str | Presheaf] | None = None,
    laws: Sequence[str] | None = None,
    theory: str | os.PathLike[str] | None = None,
    reduce: bool | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Report:
    """Check a monad's laws at every world within a bound.

    `monad` is a name, FILE.py:NAME, a monad or its class. By default it is the `effect`
    of `theory`, a file of laws, or else memo. The types default to bool and one for each
    sort, and the laws to all but the optional ones. `reduce` allows opaque worlds, and by
    default is on for the toolkit's own monads only. `jobs=None` uses all cores where that
    pays, and `scheduler` is the address of a Dask scheduler.
    """
    if jobs is not None and not 1 <= jobs <= MAX_JOBS:
        raise BadChoice(f"--jobs cannot be {jobs}; choose from 1 to {MAX_JOBS}")
    types = types.split(",") if isinstance(types, str) else types
    laws = [laws] if isinstance(laws, str) else laws
    source = None if monad is None else locate(monad)
    job = Job(source, functions, atoms, types, laws, reduce, _read(theory))
    plan = job.plan()
    kept = None if checkpoint is None else Checkpoint(Path(checkpoint), plan, job.monad)
    schedule = Schedule(plan, kept, progress)
    if scheduler is not None:
        with workers.cluster(scheduler) as (executor, count):
            schedule.on(executor, count, workers.pack(job))
    elif (processes := jobs or workers.cores()) == 1:
        schedule.here()
    elif jobs or not schedule.here(WORTH_A_POOL):
        with workers.local(processes) as (executor, count):
            schedule.on(executor, count, workers.pack(job))
    return Report.of(plan, plan.checks(schedule.tallies))


def _read(theory: str | os.PathLike[str] | None) -> TheoryFile | None:
    if theory is None:
        return None
    path = os.fspath(theory)
    try:
        return TheoryFile(path, read_text(path))
    except ProgramError as error:
        raise ProgramError(error.kind, f"{path}: {error.message}") from None
