"""An outcome must be an element. Code with no `return` gives None, and None == None."""

from collections.abc import Iterable
from contextlib import suppress
from functools import partial

from cat.errors import IllFormed, LimitExceeded
from cat.watch import unwatched
from memocat.checker.kernel.theorem import Theorem
from memocat.checker.premises.offers import Offers
from memocat.checker.premises.patterns import parts, terms_of
from presheaf.constructions import BOOL
from presheaf.monads.computation import Computation, Outcome
from presheaf.monads.monad import Monad
from presheaf.monads.sets import Tabulated
from presheaf.presheaf import Presheaf
from presheaf.weights.notation import show_value


@unwatched()
def require_elements(T: Monad, theorem: Theorem) -> None:
    """For a theorem with no computation variable, which the checks of closure leave alone.

    A list of elements may be short by honest mistake, and that does such a theorem no harm. So
    only an outcome that is unlike all those listed is refused: by its class, or by a None in it.
    """
    if T._offers_all or not T._structural:  # Then its list does not show what a side may be.
        return
    for side in (side for run in theorem.runs for side in run.sides):
        m, outcome = side.left, side.outcomes[0]
        if isinstance(outcome, Tabulated) and outcome.table is None:
            raise IllFormed("`tabulate` gives None; does it lack a `return`?")
        if _holds_none(outcome) and not any(
            map(_holds_none, _listed(m, BOOL) + _listed(m, m.type))
        ):
            raise IllFormed(f"{_no_element(m, outcome)}; does a method of {T} lack a `return`?")
        listed = _listed(m, m.type) if type(outcome) is not _class_of_unit(m, side.state) else []
        if listed and not any(isinstance(outcome, type(x)) or outcome == x for x in listed):
            raise IllFormed(f"{_no_element(m, outcome)}: none is a {type(outcome).__name__}")


def _class_of_unit(m: Computation, state: object) -> type:
    return type(m.monad.unit(BOOL, m.world, True)(state))


def _listed(m: Computation, X: Presheaf) -> list[object]:
    """The outcomes of a type at its world, or none if they cannot be listed."""
    T = m.monad
    with suppress(LimitExceeded):
        if isinstance(T, Monad) and (offers := Offers.of(T, partial(T.arbitrary, X, m.world))):
            return list(offers.patterns)
    return []


def _holds_none(value: object, depth: int = 8) -> bool:
    if isinstance(value, Tabulated):
        value = value.element
    inside: Iterable[object] = terms_of(value) or (
        value if isinstance(value, set | frozenset) else ()
    )
    inside = inside or (parts(value) or {}).values()
    return value is None or (depth > 0 and any(_holds_none(x, depth - 1) for x in inside))


def _no_element(m: Computation, outcome: Outcome) -> str:
    return f"a side gives {show_value(outcome)}, which is no element of T({m.type})"
