"""Choosing a default bound at which a check will end, by counting the work of one large case."""

from dataclasses import replace
from functools import partial

from cat.budget import Budget
from cat.errors import LimitExceeded
from cat.worlds import Sizes
from cat.worlds.opaque import Inspected
from cat.worlds.world import World
from memocat.checker.kernel.cases import Universe, opaque_world
from memocat.checker.kernel.identity import evaluate
from memocat.checker.proving.case import SYMMETRY, terms_in
from presheaf.monads import standard
from presheaf.monads.choices import FREE
from presheaf.monads.computation import Arrow, Computation, E, F, Outcome, State, running
from presheaf.monads.given import Given
from presheaf.monads.law import Case
from presheaf.presheaf import Presheaf

WORK = 25_000
"""Terms, in the runs of associativity at the largest size. That is some seconds' work."""
COSTLY = ("associativity", "strength", "bind-naturality")
"""The bound is lowered only for the sake of these laws."""


def affordable(U: Universe) -> Sizes:
    """U's bound, with one node less of each sort for as long as the work is too much."""
    if max(U.bound) and not all(_fits(U, X) for X in U.types):
        return affordable(replace(U, bound=tuple(max(0, n - 1) for n in U.bound)))
    return U.bound


def _fits(U: Universe, X: Presheaf) -> bool:
    """One run stands for those at every choice of types, and at every world if it is not opaque."""
    base, law = U.monad.base, vars(standard.associativity)["law"]
    worlds = base.of_size(*U.bound)
    one = opaque_world(base, U.bound) or (worlds[0] if len(worlds) == 1 else None)
    tries = [(one, True, 1), (one, False, 1)] if one else []
    for h, opaque, copies in [*tries, (worlds[-1], False, len(worlds))]:
        given, share = _Metered(U.monad, (), FREE), WORK // (copies * len(U.types) ** 3)
        given.opaque, given.budget = opaque, Budget(share)
        try:
            evaluate(U.monad, Case(law, h, (), (X, X, X)), given)
        except LimitExceeded:
            return False
        except Inspected:
            continue
        except (Exception, SystemExit):  # The law itself will meet the same fault.
            pass
        break
    return True


class _Metered(Given):
    """Each call of an arrow costs its terms."""

    budget: Budget

    def arrow(self, X: Presheaf[E], Y: Presheaf[F], g: World, name: str = "k") -> Arrow[E, F]:
        k = super().arrow(X, Y, g, name)

        def counted(m: Computation[F], state: State) -> Outcome:
            self.budget.spend(terms_in(outcome := m(state)) * (1 if Y.rigid else SYMMETRY))
            return outcome

        return lambda i, x: running(m := k(i, x), partial(counted, m))
