"""What makes an outcome of a coend monad well formed."""

from typing import Any

from cat.errors import IllFormed
from cat.world import World
from coend.classes import Class
from presheaf.distribution import Dist
from presheaf.laws.given import Mass
from presheaf.notation import show_value
from presheaf.presheaf import Presheaf
from presheaf.weight import Symbolic


def validate_class(X: Presheaf, g: World, term: Any) -> Class:
    """The class of a term (h, x, record), if h extends g and x lies in X(h)."""
    if not (isinstance(term, tuple) and len(term) == 3 and isinstance(term[0], type(g))):
        raise IllFormed(f"ill-formed element: {term!r} is not a triple (world, value, record)")
    h, x, record = term
    if h is not g and not (set(g.nodes) <= set(h.nodes) and h.restrict(g.nodes) == g):
        raise IllFormed(f"ill-formed element: the world {h} does not extend {g}")
    if not X.contains(h, x):
        raise IllFormed(f"ill-formed element: {show_value(x)} is no value of type {X} at {h}")
    return Class(g, h, x, record)


def validate_outcome(X: Presheaf, g: World, outcome: Any, mass: Mass) -> None:
    """Check each class, and the weights too where they are all numbers."""
    if not (isinstance(outcome, Dist) and all(isinstance(c, Class) for c in outcome)):
        raise IllFormed(f"ill-formed element: {outcome!r} is not a Dist of classes")
    for c in outcome:
        if c.base != g:
            raise IllFormed(f"ill-formed element: {c} lies over {c.base}, not over {g}")
        validate_class(X, g, (c.world, c.value, c.record))
    numbers = [weight for weight in outcome.values() if not isinstance(weight, Symbolic)]
    fits = {
        Mass.DIRAC: numbers == [1],
        Mass.ONE: sum(numbers) == 1,
        Mass.AT_MOST_ONE: sum(numbers) <= 1,
    }
    if len(numbers) == len(outcome) and not (fits[mass] and all(n > 0 for n in numbers)):
        raise IllFormed(f"ill-formed element: expected {mass.value}, none negative; got {outcome}")
