"""How hard a case is tried on numbers. That depends on what its code was seen to do."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from memocat.checker.refutation.numbers import Trial
from memocat.checker.refutation.sources import Corners, MixedCorners, Samples, Vertices
from memocat.checker.tactics.attempt import Attempt, is_homogeneous
from presheaf.monads.monad import Monad

MIXED_CORNERS = 90
"""Tried if the code has looked at a weight: all those of four weights. With computations, 30."""


class Effort(NamedTuple):
    """How many runs to spend on each source of numbers."""

    corners: int = 0
    vertices: int = 0
    samples: int = 0

    def at_least(self, other: Effort) -> Effort:
        return Effort(*map(max, self, other))


UNPROVED = Effort(30, 30, 10)
"""The least for a case that unknowns neither prove nor refute."""


def effort_on(attempt: Attempt) -> Effort:
    """To back a proof. The smallest worlds get the most."""
    case, nodes = attempt.case, min(len(attempt.case.world.nodes), 2)
    if case.renumbered or case.law.long:
        return Effort()
    if not attempt.is_suspect:
        few = [Effort(2, samples=1), Effort(2, samples=1), Effort(samples=1)]
        return few[nodes] if is_homogeneous(case) else Effort()
    if case.law.structural or case.law.premise:
        return [Effort(30, 12, 3), Effort(2, 6, 1), Effort(2, 2, 1)][nodes]
    return Effort(750, 100, 10) if nodes <= 1 else Effort(90, 6, 3)


def on_numbers(T: Monad, attempt: Attempt, effort: Effort) -> Iterator[Trial]:
    """Corners, and last the samples."""

    def trial(kind: type[Vertices | Samples]) -> Trial:
        return Trial(T, attempt.case, kind, divides=bool(attempt.divisors))

    if attempt.has_weights and effort.corners:
        yield trial(Corners).uniform()
        if effort.corners > 2:
            yield trial(Corners).search(effort.corners)
        if effort.vertices and attempt.masses:
            yield trial(Vertices).search(effort.vertices)
        if attempt.looks and effort.corners > 2:
            yield trial(MixedCorners).search(MIXED_CORNERS // (3 if attempt.quantified else 1))
    yield trial(Samples).sample(effort.samples)
