"""A fingerprint of the code and values that a proof is about.

It is taken from the objects that will run, since a file may have changed after its import,
and one text can make many monads.

>>> from coend import Memo
>>> def biased(θ):
...     return type("Biased", (Memo,), {"flip": lambda T, g, _: Memo.flip(T, g, θ)})()
>>> Fingerprint.of(biased(0)).code == Fingerprint.of(biased(0)).code
True
>>> Fingerprint.of(biased(0)).code == Fingerprint.of(biased(1)).code
False
"""

from __future__ import annotations

import sys
from dataclasses import dataclass

from cat.packages import PACKAGES
from memocat.checker.digest.modules import digest_of, edited, texts
from memocat.checker.digest.values import Walk, sha
from memocat.checker.job import Job
from memocat.checker.plan import Plan
from memocat.monads import MonadFile, load
from memocat.siblings import Text
from presheaf.presheaf import Presheaf


@dataclass(frozen=True)
class Fingerprint:
    code: str
    """Of all that the value can reach. Another process that runs the same gets the same."""
    caches: str
    """Of what `functools.cache` holds, which may date from before a global was changed."""
    modules: dict[str, Text]
    """The user's modules that it comes from, and those that they import."""
    doubts: tuple[str, ...]
    """What it depends on but does not cover."""

    @staticmethod
    def of(value: object) -> Fingerprint:
        while True:  # A walk imports what the code would, and that can add to what it has seen.
            before, walk = len(sys.modules), Walk.from_(value)
            code = walk.digest(value)
            if len(sys.modules) == before or walk.doubts:
                break
        caches = walk.digest(list(walk.caches))
        return Fingerprint(code, caches, texts(walk.modules), tuple(dict.fromkeys(walk.doubts)))

    @property
    def whole(self) -> str:
        """One digest of it all, wherever the files lie."""
        files = sorted(sha(text.source.replace(b"\r\n", b"\n")) for text in self.modules.values())
        return sha(self.code, self.caches, *files)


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
        file = edited(*PACKAGES)
        changed = [f"{file} has changed since it was imported"] if file else []
        self.doubts = [*changed, *(doubt for each in self._prints for doubt in each.doubts)]
        """Why the digests may fail to tell this code from another."""

    @property
    def code(self) -> str:
        """The digest that a checkpoint's header holds."""
        python = str(sys.version_info[:2])
        return sha(digest_of(*PACKAGES), python, self._prints[0].whole, self._file.whole)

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
