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

from memocat.checker.digest.modules import texts, toolkit_digest
from memocat.checker.digest.values import Walk, sha
from memocat.siblings import Text

__all__ = ["Fingerprint", "toolkit_digest"]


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
