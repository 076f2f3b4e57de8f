"""A piece of a check that can run anywhere, and what came of it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

from cat.errors import MemocatError
from cat.worlds import Sizes
from memocat.checker.kernel.theorem import Hypothesis, Theorem, hypothesis, received
from presheaf.monads.choices import Reason
from presheaf.monads.law import Counterexample


class Part(StrEnum):
    """Which of a law's cases a goal is about."""

    SIZE = "size"
    """Those at the worlds of one size. A naturality square may be shown along generators only."""
    WHOLE = "whole"
    """The same, along every embedding."""
    ORBITS = "orbits"
    ROOM = "room"
    """Those at the orbits of its context, with one node to spare."""
    SAMPLES = "samples"
    """Some that no theorem covers. These can only refute."""


class Goal(NamedTuple):
    """One law at some of the plan's types, each given by its name."""

    law: str
    part: Part
    types: tuple[str, ...] = ()
    sizes: Sizes = ()


@dataclass
class Finding:
    theorem: Theorem | None = None
    failure: Counterexample | MemocatError | bool = False
    """True stands for one that was found elsewhere, and must be found again to be shown."""
    cases: int = 0
    samples: int = 0
    work: int = 0
    divides_records: bool = False
    reasons: dict[Reason, str] = field(default_factory=dict)
    """Why some case has no proof, each with any detail."""
    hypotheses: dict[Hypothesis, None] = field(default_factory=dict)
    """What to print if the law is only tested."""
    doubts: dict[Hypothesis, None] = field(default_factory=dict)
    """What to print in any case."""
    poles: dict[Hypothesis, str] = field(default_factory=dict)
    """For some divisors, a point at which the code divides by 0."""
    missed: str = ""
    """Why the generic elements are not generic, at a type that this goal met."""

    @property
    def is_cut(self) -> bool:
        """Whether it was given up, as a check with no bound given must end."""
        return Reason.TOO_LONG in self.reasons

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"failure": bool(self.failure)}

    def saved(self) -> dict[str, Any]:
        """As JSON, for a checkpoint."""
        tables = {name: [*getattr(self, name).items()] for name in _KEYS}
        theorem = self.theorem and self.theorem.sent()
        return self.__getstate__() | tables | {"theorem": theorem}

    @staticmethod
    def restored(saved: Mapping[str, Any]) -> Finding:
        """The converse. The caller vouches that it was saved by the same code."""
        theorem = saved["theorem"] and received(saved["theorem"])
        tables = {name: {key(x): y for x, y in saved[name]} for name, key in _KEYS.items()}
        return Finding(**{**saved, **tables, "theorem": theorem})


_KEYS: dict[str, Callable[[Any], object]] = {"reasons": Reason}
_KEYS |= dict.fromkeys(("hypotheses", "doubts", "poles"), hypothesis)
"""The tables of a finding, each with the way back from JSON to a key."""


class Refuted(Exception):
    def __init__(self, counterexample: Counterexample) -> None:
        self.counterexample = counterexample
