"""A piece of a check that can run anywhere, and what came of it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from enum import StrEnum
from typing import Any, NamedTuple

from cat.errors import MemocatError
from cat.worlds import Sizes
from memocat.checker.kernel.theorem import Theorem, received
from presheaf.monads.case import Counterexample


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
    quantified: bool = False
    divides_records: bool = False
    notes: dict[str, None] = field(default_factory=dict)
    """What to print if the law is only tested."""
    doubts: dict[str, None] = field(default_factory=dict)
    """What to print in any case."""
    details: dict[str, str] = field(default_factory=dict)
    """What to add to some of the theorem's hypotheses."""
    missed: str = ""
    """Why the generic elements are not generic, at a type that this goal met."""

    def __reduce__(self) -> tuple[object, ...]:
        values = replace(self, failure=bool(self.failure))
        return Finding, tuple(getattr(values, each.name) for each in fields(self))

    def saved(self) -> dict[str, Any]:
        """As JSON, for a checkpoint."""
        theorem = self.theorem and self.theorem.sent()
        return vars(self) | {"failure": bool(self.failure), "theorem": theorem}

    @staticmethod
    def restored(saved: Mapping[str, Any]) -> Finding:
        """The converse. The caller vouches that it was saved by the same code."""
        theorem = saved["theorem"] and received(saved["theorem"])
        return Finding(**{**saved, "theorem": theorem})


class Refuted(Exception):
    def __init__(self, counterexample: Counterexample) -> None:
        self.counterexample = counterexample
