"""How hard a case is tried on numbers."""

from __future__ import annotations

from typing import NamedTuple

from presheaf.laws.case import Case
from presheaf.laws.guard import is_our_function


class Effort(NamedTuple):
    """How many runs to spend on each source of numbers."""

    corners: int = 0
    vertices: int = 0
    samples: int = 0

    def at_least(self, other: Effort) -> Effort:
        return Effort(*map(max, self, other))


LIGHT = Effort(corners=2, samples=1)
"""Every parameter 0, every parameter 1, and a sample."""
UNPROVED = Effort(30, 30, 10)
"""The least for a case that unknowns neither prove nor refute."""


def effort_on(case: Case) -> Effort:
    """To back a proof: most on the smallest worlds, and on a user's own laws and operations."""
    law, nodes = case.law, len(case.world.nodes)
    if case.renumbered:
        return Effort()
    if law.premise:
        at_the_start = Effort(2 if law.structural else 12, samples=1)
        return [at_the_start, Effort(samples=1), Effort()][min(nodes, 2)]
    of_an_operation = law.square and not law.types
    if not is_our_function(law.equations) or law.text or (of_an_operation and nodes <= 1):
        return Effort(750, 100, 10) if nodes <= 1 else Effort(90, 6, 3)
    return [Effort(2, 6, 2), Effort(2), Effort(samples=1)][min(nodes, 2)]


def effort_after_a_look(case: Case) -> Effort:
    """The least, if a user's code has looked at what an unknown hides."""
    if case.renumbered:
        return Effort()
    return [Effort(30, 12, 3), Effort(2, 6, 1), Effort(2, 2, 1)][min(len(case.world.nodes), 2)]
