"""A job as it is sent to a process that does not share our memory, and how it runs there."""

from __future__ import annotations

import pickle
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import NamedTuple
from uuid import UUID, uuid4

from cat.errors import MemocatError
from cat.packages import PACKAGES
from memocat.checker.digest import Fingerprints
from memocat.checker.digest.modules import digest_of, edited
from memocat.checker.goals import Finding, Goal
from memocat.checker.job import Job
from memocat.checker.plan import Plan
from memocat.checker.workers import OtherCode
from memocat.monads import MonadFile
from memocat.siblings import Text
from presheaf.monads.guard import explain

ADVICE = "put it in a file and name it as FILE.py:NAME, or use one job"
_DIFFERENT = (
    "a worker does not run the same code as this program. If a value of yours depends on the order "
    "of a set, as list({'a', 'b'}) does, sort it, or give every process one PYTHONHASHSEED. If a "
    "module or a global has changed since its import, start this program afresh. Otherwise their "
    "Python, libraries or environment differ"
)
_ONE_AT_A_TIME = threading.Lock()
"""A worker's threads share `sys.modules`, and two jobs may differ on a module."""


class Parcel(NamedTuple):
    toolkit: str
    job: bytes
    digest: str
    modules: tuple[tuple[str, str, bytes, bool], ...]
    stamp: UUID
    """Tells one run from the next, so that a worker keeps nothing of the last."""

    @staticmethod
    def of(job: Job, subject: Fingerprints, *, with_modules: bool) -> Parcel:
        _require_unedited("this program")
        try:
            data = pickle.dumps(job)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise MemocatError(
                f"the monad cannot be sent to a worker ({error}); {ADVICE}"
            ) from None
        texts = subject.modules.items() if with_modules else ()
        modules = tuple((name, t.path, t.source, t.package) for name, t in sorted(texts))
        return Parcel(digest_of(*PACKAGES), data, subject.running, modules, uuid4())

    def run(self, goals: list[Goal]) -> list[Finding]:
        with _ONE_AT_A_TIME, (opened := _opened(self)).installed():
            plan = opened.plan()
            return [plan.run(goal) for goal in goals]


class _Opened(MetaPathFinder):
    """A parcel's plan, and its modules, which hide any of the worker's while it runs."""

    def __init__(self, parcel: Parcel) -> None:
        self.parcel = parcel
        self.texts = {module[0]: Text(*module[1:]) for module in parcel.modules}
        self.modules: dict[str, ModuleType] = {}
        self._plan: Plan | None = None

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if (text := self.texts.get(name)) is None:
            return None
        return ModuleSpec(name, text, origin=text.path, is_package=text.package)

    @contextmanager
    def installed(self) -> Iterator[None]:
        hidden = self._take()
        sys.modules.update(self.modules)
        sys.meta_path.insert(0, self)
        try:
            yield
        finally:
            sys.meta_path.remove(self)
            self.modules = self._take()
            sys.modules.update(hidden)

    def _take(self) -> dict[str, ModuleType]:
        return {name: sys.modules.pop(name) for name in self.texts if name in sys.modules}

    def plan(self) -> Plan:
        if self._plan is None:
            if self.parcel.toolkit != digest_of(*PACKAGES):
                raise MemocatError(
                    "a worker has another version of memocat; install the same one on all"
                )
            _require_unedited("a worker")
            job = self._job()
            if isinstance(job.monad, MonadFile):
                job.monad.refresh()
            if Fingerprints(job).running != self.parcel.digest:
                raise OtherCode(_DIFFERENT)
            self._plan = job.plan()
        return self._plan

    def _job(self) -> Job:
        try:
            job: Job = pickle.loads(self.parcel.job)
        except Exception as error:
            raise MemocatError(
                f"a worker cannot load the monad or a type ({explain(error)}), as happens to a "
                f"class defined in a notebook or a script; {ADVICE}"
            ) from None
        return job


_opened = lru_cache(maxsize=4)(_Opened)


def _require_unedited(who: str) -> None:
    if file := edited(*PACKAGES):
        raise MemocatError(f"{file} has changed since {who} imported memocat; restart {who}")
