"""What a check found, and how much of the claim it covered."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import SupportsIndex, overload

from cat.text import count


class Verdict(StrEnum):
    """`proved`: every case within the bound. `tested`: some. `refuted`: one fails."""

    PROVED = "proved"
    TESTED = "tested"
    REFUTED = "refuted"


@dataclass(frozen=True)
class Check:
    """The verdict on one law, with the cases behind it and the samples that stood in for any."""

    name: str
    verdict: Verdict
    cases: int
    counterexample: object = None
    samples: int = 0
    assumes: tuple[str, ...] = ()
    """What the verdict rests on besides the bound, in short sentences."""
    reach: str = ""
    """How far it reaches, in words, such as "up to 2 atoms"."""
    larger_samples: int = 0
    """How many samples beyond the bound were run."""

    @property
    def proved(self) -> bool:
        return self.verdict is Verdict.PROVED

    @property
    def refuted(self) -> bool:
        return self.verdict is Verdict.REFUTED

    def __bool__(self) -> bool:
        """True only for a proof, so that `assert check` cannot pass on less."""
        return self.proved

    def __str__(self) -> str:
        if self.refuted:
            return f"{self.name}: refuted by {self.counterexample}"
        return f"{self.name}: {self.verdict} on {count(self.cases, 'case')}"


class Checks(tuple[Check, ...]):
    """Several verdicts. Like each of them, the whole is true only if it is all proved.

    >>> both = Checks([exhaust("one", [(0, True)]), exhaust("other", [(0, False)])])
    >>> bool(both), bool(both[:1]), bool(both[:1] + both[1:])
    (False, True, False)
    """

    __slots__ = ()

    @property
    def proved(self) -> bool:
        return len(self) > 0 and all(self)

    @property
    def refuted(self) -> bool:
        return any(check.refuted for check in self)

    def __bool__(self) -> bool:
        return self.proved

    def __add__(self, other: tuple[Check, ...]) -> Checks:  # type: ignore[override]
        return Checks((*self, *other))

    def __radd__(self, other: tuple[Check, ...]) -> Checks:
        return Checks((*other, *self))

    @overload
    def __getitem__(self, index: SupportsIndex) -> Check: ...
    @overload
    def __getitem__(self, index: slice) -> Checks: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Check | Checks:
        return Checks(tuple(self)[index]) if isinstance(index, slice) else tuple(self)[index]

    def __str__(self) -> str:
        return "\n".join(map(str, self))


def exhaust(name: str, cases: Iterable[tuple[object, bool]]) -> Check:
    """Run through (case, whether the law holds there), up to the first failure.

    >>> print(exhaust("small", ((n, n < 2) for n in range(5))))
    small: refuted by 2
    >>> print(exhaust("vacuous", []))
    vacuous: tested on 0 cases
    """
    n = 0
    for n, (case, holds) in enumerate(cases, start=1):
        if not holds:
            return Check(name, Verdict.REFUTED, n, case)
    return Check(name, Verdict.PROVED if n else Verdict.TESTED, n)
