"""The tactic for the orbits of a law's values."""

from dataclasses import replace

from cat.budget import Budget, max_states
from cat.errors import LimitExceeded
from memocat.checker.kernel.cases import Universe, at_orbits
from memocat.checker.kernel.theorem import Orbits, Theorem
from memocat.checker.tactics.decide import Decide
from presheaf.monads.case import Case
from presheaf.monads.choices import Unproved
from presheaf.monads.law import Law

WORK, MAX_STATES = 10_000, 2_000
"""The budget for one goal: runs and terms in all, and terms in one outcome."""


def at_every_orbit(U: Universe, law: Law, scope: Orbits, tactic: Decide) -> Theorem | None:
    """For `yoneda`. Together they count as one case."""
    tactic.opaque = False
    try:
        return at_orbits(U, law, scope, tactic)
    finally:
        tactic.finding.cases = min(tactic.finding.cases, 1)


def at_the_smallest_orbits(U: Universe, law: Law, scope: Orbits, tactic: Decide) -> Theorem | None:
    """At as many as the budget allows. The theorem's scope says how large they are."""
    tactic.budget, known, reached = Budget(WORK), dict[Case, Theorem](), 0

    def remembering(case: Case) -> Theorem:
        nonlocal reached
        if case not in known:
            reached = len(case.world.nodes) - scope.spare
            with max_states(MAX_STATES):
                known[case] = tactic.proof(case)
        return known[case]

    try:
        return at_orbits(U, law, scope, remembering)
    except (LimitExceeded, Unproved):
        smaller = replace(scope, nodes=reached - 1)
        return at_orbits(U, law, smaller, remembering) if known and reached else None
