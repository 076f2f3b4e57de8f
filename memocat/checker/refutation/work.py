"""A measure of work that is counted and never timed, so that every machine does the same."""

from cat.watch import unwatched
from presheaf.weights.distribution import Dist
from presheaf.weights.sums import Sum

SYMMETRY = 4
"""A term of a type with symmetries costs about so many others."""


def terms_in(outcome: object) -> int:
    """How many terms an outcome has, if it is a formal sum."""
    if not isinstance(outcome, Dist | Sum):
        return 0
    with unwatched():
        return len(outcome.formal() if isinstance(outcome, Sum) else outcome)
