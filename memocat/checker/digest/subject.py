"""The fingerprints of what a job checks, taken before any of it runs."""

from __future__ import annotations

import sys

from memocat.checker.digest import Fingerprint
from memocat.checker.digest.modules import edited_toolkit, texts, toolkit_digest
from memocat.checker.digest.values import sha
from memocat.checker.job import Job
from memocat.checker.plan import Plan
from memocat.monads import MonadFile, load
from presheaf.presheaf import Presheaf

_BEFORE: dict[str, Fingerprint] = {}
"""What a value was before a check filled its caches, by what it was afterwards."""


class Fingerprints:
    """The monad, and the types that were given as presheaves. Text stands for itself."""

    def __init__(self, job: Job) -> None:
        monad = job.plan().monad if job.monad is None else load(job.monad)
        self._values = [monad, *(X for X in job.types or () if isinstance(X, Presheaf))]
        now = map(Fingerprint.of, self._values)
        self._prints = [_BEFORE.get(each.whole, each) for each in now]
        own = texts([job.monad.module().__name__] if isinstance(job.monad, MonadFile) else [])
        self._file = Fingerprint("", "", own, ())
        self.modules = {n: t for p in (*self._prints, self._file) for n, t in p.modules.items()}
        """The user's modules, for a worker that cannot see them."""
        edited = [
            f"{file} has changed since it was imported" for file in [edited_toolkit()] if file
        ]
        self.doubts = [*edited, *(doubt for each in self._prints for doubt in each.doubts)]
        """Why the digests may fail to tell this code from another."""

    @property
    def code(self) -> str:
        """The digest that a checkpoint's header holds."""
        python = str(sys.version_info[:2])
        return sha(toolkit_digest(), python, self._prints[0].whole, self._file.whole)

    @property
    def running(self) -> str:
        """The digest that a worker must arrive at."""
        return sha(*(each.code for each in self._prints))

    def types_of(self, plan: Plan) -> list[str]:
        given = {id(X): each for X, each in zip(self._values, self._prints, strict=True)}
        return [(given.get(id(X)) or Fingerprint.of(X)).whole[:32] for X in plan.types]

    def ran(self) -> None:
        """Note that what has changed since is the check's own doing, so that it can resume."""
        for value, before in zip(self._values, self._prints, strict=True):
            after = Fingerprint.of(value)
            if not after.doubts:
                _BEFORE.setdefault(after.whole, before)
