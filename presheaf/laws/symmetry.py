"""Arrows out of a type whose elements have symmetries, such as unordered pairs.

A natural map is still one computation for each orbit, but that computation must be fixed by
the orbit's symmetries.
"""

from collections.abc import Sequence, Set
from dataclasses import replace
from fractions import Fraction

from cat.embedding import Embedding
from cat.errors import IllFormed
from presheaf.computation import Computation, E, Outcome, State
from presheaf.distribution import Dist
from presheaf.laws.mass import Mass, NoCase
from presheaf.weight import Symbolic


def fixed(m: Computation[E], symmetries: Sequence[Embedding], masses: Set[Mass]) -> Computation[E]:
    """Any computation that the symmetries fix, from any computation.

    If the monad mixes outcomes, this is the mean over the group: a fixed element is its own mean.
    Otherwise it is m, where m is fixed.
    """
    images = [m.monad.act(σ, m) for σ in symmetries]

    def run(state: State) -> Outcome:
        outcomes = [image(state) for image in images]
        mixed = masses and all(isinstance(d, Dist) for d in outcomes)
        if mixed and (Mass.DIRAC not in masses or _is_generic(outcomes)):
            share = Fraction(1, len(outcomes))
            return Dist((x, share * p) for d in outcomes for x, p in d.items())
        return _the_same(outcomes)

    return m if len(symmetries) == 1 else replace(m, run=run)


def _is_generic(outcomes: Sequence[Dist[object]]) -> bool:
    return any(isinstance(p, Symbolic) for d in outcomes for p in d.values())


def _the_same(outcomes: Sequence[Outcome]) -> Outcome:
    try:
        if all(outcome == outcomes[0] for outcome in outcomes):
            return outcomes[0]
    except TypeError:  # Unknowns may or may not be equal.
        pass
    else:
        if "unknown(" not in repr(outcomes):
            raise NoCase
    raise IllFormed(
        "an arrow out of this type must be fixed by its symmetries, and the checker cannot list "
        "such elements of this monad, as they hold unknowns and are not distributions"
    )
