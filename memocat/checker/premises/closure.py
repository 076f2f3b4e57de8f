"""The generic element is generic: `arbitrary` offers whatever the monad's own code returns.

Each premise is a law, m = offered(m), where the right side is `Missed` if it is not offered.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

from cat.text import cut
from cat.watch import memoized, unwatched
from cat.worlds.world import World
from memocat.checker.premises.offers import Offers
from memocat.checker.wording import name_of
from presheaf.constructions import BOOL, UNIT
from presheaf.monads.choices import Mass
from presheaf.monads.computation import Computation, Outcome, State
from presheaf.monads.given import Given
from presheaf.monads.law import Equations, Law
from presheaf.monads.monad import Monad
from presheaf.monads.operations import (
    Made,
    after_an_operation,
    by_an_operation,
    by_bind,
    by_unit_or_action,
)
from presheaf.presheaf import Presheaf
from presheaf.weights import dividing, parts
from presheaf.weights.distribution import Dist
from presheaf.weights.notation import show_value
from presheaf.weights.polynomials import terms


@dataclass(frozen=True)
class Missed:
    """Why an outcome is none that `arbitrary` offers."""

    why: str
    of_states: bool = False


class Closure:
    """The premises for one monad, with what it offers."""

    def __init__(self, T: Monad) -> None:
        self.T = T
        self.met: list[Offers] = []
        """Those in which some value has been looked up."""
        self.outcomes = cache(lambda X, g: Offers.of(T, partial(T.arbitrary, X, g)))
        self.states = cache(lambda g: Offers.of(T, partial(T.arbitrary_state, g)))
        self.of_the_operations = self._law("the operations", by_an_operation)
        self.of_unit_and_action = self._law("unit and the action", by_unit_or_action, 1)
        self.of_bind = self._law("bind", by_bind, 2)
        self.after_the_operations = [
            self._law("bind after an operation", after_an_operation, 1),
            self._law("bind after an operation", partial(after_an_operation, Y=UNIT)),
        ]
        """At the listed types, and at the unit type, which shows the states that they reach."""

    def of_the_sides(self, law: Law) -> Law:
        """An equation may build computations that no operation does."""
        return self._law(f"the sides of {law.name}", partial(_sides, law), law.types)

    def at_a_type(self, X: Presheaf) -> Law:
        """For a type that is not listed, at which some law asks for a computation."""
        return self._law(f"the monad at {X}", partial(_at_a_type, X))

    def _law(self, what: str, made: Callable[..., Iterable[Made]], types: int = 0) -> Law:
        def equations(T: Monad, given: Given, g: World, *Xs: Presheaf) -> Equations:
            for maker, m in made(T, given, g, *Xs):
                m = replace(m, run=memoized(m.run))
                yield maker, m, replace(m, run=partial(self._offered, maker, m, given, Xs))

        name = f"the check that `arbitrary` offers what is returned by {what}"
        return Law(name, equations, types=types, linear=True, normalised=True, premise=True)

    def _offered(
        self, maker: str, m: Computation, given: Given, Xs: Sequence[Presheaf], state: State
    ) -> Outcome:
        T, outcome = self.T, m(state)
        with dividing(), unwatched():
            mixed = bool(given.mixing)
            mixed = mixed and (Mass.DIRAC not in given.masses or _adds_no_chance(outcome, given))
            for _, h, reached in given.met:
                if (states := self.states(h)) and states.missed(reached):
                    return Missed(
                        f"{maker} reaches the state {_short(reached)} at {h}, which is never "
                        f"offered; extend `{name_of(T._listings()['state'])}`",
                        of_states=True,
                    )
            listed = (m.type.rigid or m.type in Xs) and not T._offers_all
            offers = self.outcomes(m.type, m.world) if listed else None
            if offers and (miss := offers.missed(outcome, mixed=mixed)):
                return Missed(
                    f"{maker} returns {_short(outcome)} in T({m.type})({m.world}), which no "
                    f"arbitrary computation can be; {T._remedy(m.type, m.world, miss.part)}"
                )
            met = [offers, *(self.states(h) for _, h, _ in given.met)]
            self.met += (x for x in met if x and not any(x is y for y in self.met))
        return outcome


def _adds_no_chance(outcome: object, given: Given) -> bool:
    """Whether a generic mixture of certain outcomes has led to one, with no coin tossed."""
    weights = outcome.values() if isinstance(outcome, Dist) else ()
    mixing = {name for names in given.mixing for name in names}
    monomials = (item for w in weights for item in terms(parts(w)[0]).items())
    return all(
        c.denominator == 1 and all(str(x) in mixing for x, _ in powers) for powers, c in monomials
    )


def _at_a_type(X: Presheaf, T: Monad, given: Given, g: World) -> Iterator[Made]:
    makers = [partial(by_unit_or_action, X=X), partial(after_an_operation, Y=X)]
    return given.pick([*makers, partial(by_bind, X=BOOL, Y=X)])(T, given, g)


def _sides(law: Law, T: Monad, given: Given, g: World, *Xs: Presheaf) -> Iterator[Made]:
    place = [T.base.identity(g)] * law.arrows if law.arrows else [g]
    for equation in law.equations(T, given, *place, *Xs):
        yield from ((f"a side of {law.name}", side) for side in equation[1:3])


def _short(value: object) -> str:
    return cut(show_value(value), 120)
