"""A piece of a check that can run anywhere, and its result."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from cat.verdict import Verdict
from cat.worlds import Sizes
from presheaf.laws.decide.numbers import NONZERO
from presheaf.laws.decide.verdict import Finding

MAX_DIVISORS_SHOWN = 3
_MORE_DIVISORS = "no further divisor is 0 either"


class Task(NamedTuple):
    """One law at some of the plan's types, at one world of a size or at all of them."""

    law: str
    sizes: Sizes
    types: tuple[int, ...]
    world: int | None
    whole: bool = False
    """Whether it may not take functoriality for granted."""


class Tally(NamedTuple):
    """A task's result. `failure` is the position of a case that is refuted or raises."""

    cases: int
    unproved: int = 0
    samples: int = 0
    failure: int | None = None
    assumes: tuple[str, ...] = ()
    quantified: bool = False
    """Whether a case speaks of all computations."""
    types: tuple[str, ...] = ()
    """The reprs of the types of the computations that it met."""
    functorial: bool = False
    """Whether it stands only if T is a functor at those types."""

    def plus(self, other: Tally) -> Tally:
        return Tally(
            self.cases + other.cases,
            self.unproved + other.unproved,
            self.samples + other.samples,
            other.failure,
            merged([*self.assumes, *other.assumes]) if other.assumes else self.assumes,
            self.quantified or other.quantified,
            tuple(dict.fromkeys([*self.types, *other.types])),
            self.functorial or other.functorial,
        )

    @staticmethod
    def of(finding: Finding, *, counted: bool = True) -> Tally:
        return Tally(
            int(counted),
            int(finding.verdict is Verdict.TESTED),
            finding.samples,
            assumes=finding.assumes,
            quantified=finding.quantified,
            types=tuple(map(repr, finding.types)),
        )


def merged(assumptions: Iterable[str]) -> tuple[str, ...]:
    """Each once, and only the first few divisors."""
    distinct = dict.fromkeys(assumptions)
    extra = [text for text in distinct if text.startswith(NONZERO)][MAX_DIVISORS_SHOWN:]
    return tuple(dict.fromkeys(_MORE_DIVISORS if text in extra else text for text in distinct))
