"""The order on a monad's outcomes, for laws t ≤ u: each result weighs no more in t than in u.

Two results that hold unknowns may be one result at some values of them. Their weights then
add up on both sides, which keeps the order. So it is enough to compare them apart.

>>> from cat import Inj
>>> from coend import Powerset
>>> from presheaf import BOOL
>>> from presheaf.laws.given import Seeded
>>> T, g = Powerset(), Inj.empty
>>> below = at_most(T, Seeded(T))
>>> one, both = T.unit(BOOL, g, True).outcome, T.choose(g).outcome
>>> below(one, both), below(both, one)
(True, False)
"""

from collections import Counter
from collections.abc import Callable, Set
from functools import partial
from typing import Any

from cat.errors import IllFormed
from cat.inspection.watch import unwatched
from presheaf.computation import Outcome
from presheaf.constant import UNIT
from presheaf.distribution import Dist
from presheaf.effects.layer import Layer
from presheaf.effects.listing import Tabulated
from presheaf.effects.pointwise import Pointwise
from presheaf.laws.given import Given, Mass
from presheaf.laws.law import Relation
from presheaf.monad import Monad
from presheaf.order.scalars import natural_order
from presheaf.order.weights import lies_in, weighs_at_most
from presheaf.semiring import Sum
from presheaf.weight import ZERO

__all__ = ["at_most", "lies_in", "require_order"]

Order = Callable[[Given, Outcome, Outcome], bool]


def at_most(T: Monad, given: Given) -> Relation:
    """≤ on the outcomes of T, in one run of a law."""
    return unwatched()(partial(require_order(T), given))


def _order(T: Monad) -> Order | None:
    owner = T.monad if isinstance(T, Pointwise) else T
    own: Any = getattr(owner, "at_most", None)
    if callable(own) and not hasattr(own, "operation"):
        return lambda given, left, right: bool(own(_element(left), _element(right)))
    if isinstance(T, Layer):
        return _order(T.inner)
    g = T.base.empty
    match T.unit(UNIT, g, ())(T.states(g)[0]):
        case Dist() if getattr(T, "mass", None) is not Mass.DIRAC:
            return _of_distributions
        case Sum(semiring=S) if below := natural_order(S):
            return lambda given, left, right: _termwise(
                below, left.formal(), right.formal(), S.zero
            )
        case Set() | Counter():
            return lambda given, left, right: bool(left <= right)
    return None


def require_order(T: Monad) -> Order:
    if (order := _order(T)) is None:
        raise IllFormed(
            f"`<=` compares the weights of outcomes, and {T} has no such order; sets, "
            "multisets and probabilities have one, and so does a monad with `at_most(left, right)`"
        )
    return order


def _of_distributions(given: Given, left: Dist[Any], right: Dist[Any]) -> bool:
    return _termwise(partial(weighs_at_most, given), dict(left.items()), dict(right.items()), ZERO)


def _termwise(below: Callable[[Any, Any], bool], left: Any, right: Any, zero: object) -> bool:
    return all(below(left.get(x, zero), right.get(x, zero)) for x in {**left, **right})


def _element(outcome: Outcome) -> object:
    return outcome.element if isinstance(outcome, Tabulated) else outcome
