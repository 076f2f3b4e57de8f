"""The order on a monad's outcomes, for laws t ≤ u: each result weighs no more in t than in u.

Two results that hold unknowns may be one result at some values of them. Their weights then
add up on both sides, which keeps the order. So it is enough to compare them apart.

>>> from cat import Inj
>>> from coend import Powerset
>>> from presheaf import BOOL
>>> T, g = Powerset(), Inj.empty
>>> below = at_most(T, Given(T))
>>> one, both = T.unit(BOOL, g, True).outcome, T.choose(g).outcome
>>> below(one, both), below(both, one)
(True, False)
"""

from collections import Counter
from collections.abc import Callable, Set
from functools import partial
from typing import Any

from cat.errors import IllFormed
from cat.watch import unwatched
from presheaf.constant import UNIT
from presheaf.monads.choices import Mass
from presheaf.monads.computation import Outcome
from presheaf.monads.given import Given
from presheaf.monads.law import Relation
from presheaf.monads.layer import Layer
from presheaf.monads.monad import Monad
from presheaf.monads.operations import operations_of
from presheaf.monads.pointwise import Pointwise
from presheaf.monads.sets import Tabulated
from presheaf.weights import ZERO, Symbolic, Weight, unknowns_in
from presheaf.weights.bernstein import Region, Sign
from presheaf.weights.distribution import Dist
from presheaf.weights.order import natural_order, sign
from presheaf.weights.sums import Sum

IN_THE_CUBE = (
    "each weight that a state or a record holds lies in [0, 1]; nothing is proved of larger ones, "
    "so check those by hand if your store makes them"
)
UNSETTLED = (
    "not proved: the left density may be above the right one somewhere, though it was at no point "
    "that was tried; check that inequality by hand"
)

Order = Callable[[Given, Outcome, Outcome], bool]


def at_most(T: Monad, given: Given) -> Relation:
    """≤ on the outcomes of T, in one run of a law."""
    return unwatched()(partial(require_order(T), given))


def _order(T: Monad) -> Order | None:
    owner = T.monad if isinstance(T, Pointwise) else T
    own: Any = getattr(owner, "at_most", None)
    if callable(own) and "at_most" not in operations_of(owner):
        return lambda given, left, right: bool(own(_element(left), _element(right)))
    if isinstance(T, Layer):
        return _order(T.inner)
    g = T.base.empty
    match T.unit(UNIT, g, ())(T.states(g)[0]):
        case Dist() if T.mass is not Mass.DIRAC:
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


def weighs_at_most(given: Given, a: Weight, b: Weight) -> bool:
    """a ≤ b, at every value of the unknowns that `given` has handed out.

    Any other unknown is a node's hidden number, in [0, 1], or an integral of any function.
    """
    if not isinstance(gap := b - a, Symbolic):
        return gap >= 0
    simplices, unbounded = given.simplices, given.unbounded
    handed = unknowns_in(gap) & {*unbounded, *(x for simplex in simplices for x in simplex)}
    hidden = [] if given.stands_in else sorted(unknowns_in(gap) - handed)
    simplices = [*simplices, *((x,) for x in hidden)]
    # Where d terms stand for any number, only a certificate on the whole simplex carries over.
    whole = bool(given.masses) and given.has_records
    alone = [*(simplex[0] for simplex in simplices if len(simplex) == 1), *given.ranges]
    halved = hidden if whole else alone
    found = sign(gap, Region(simplices, unbounded, halved))
    if found.certain and given.has_records:
        given.assumes[IN_THE_CUBE] = None
    if found == Sign(False) and not (handed or given.stands_in):
        given.within(UNSETTLED)  # No number is left to choose, so false would be a refutation.
        return True
    return found.certain


def _termwise(below: Callable[[Any, Any], bool], left: Any, right: Any, zero: object) -> bool:
    return all(below(left.get(x, zero), right.get(x, zero)) for x in {**left, **right})


def _element(outcome: Outcome) -> object:
    return outcome.element if isinstance(outcome, Tabulated) else outcome
