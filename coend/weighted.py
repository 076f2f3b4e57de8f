"""The coend monad with weights in any commutative semiring, in place of probabilities.

    T(X)(g) = State(g) → S⟨∫^{g ↪ h} X(h) × Record(g ↪ h)⟩

>>> from cat import Inj, Names
>>> class Counting(Weighted):
...     base, semiring = Inj, NATURALS
>>> T, g = Counting(), Names(0)
>>> print(T.pair(T.weigh(g, 2), T.weigh(g, 3)))
6 |[((), ())]⟩
"""

from collections.abc import Hashable

from cat.errors import IllFormed
from cat.worlds.world import World
from coend.monad import CoendMonad
from coend.sums import SemiringSums
from presheaf.constructions import UNIT
from presheaf.monads.choices import Mass
from presheaf.monads.computation import Computation, State
from presheaf.monads.given import Given
from presheaf.weights.semiring import NATURALS, Semiring, assumed


class Weighted(CoendMonad):
    """Outcomes are `Sum`s of classes. With `Mass.ONE`, the weights must add up to one."""

    semiring: Semiring = NATURALS
    mass = Mass.ANY

    def weigh(self, g: World, weight: Hashable) -> Computation:
        """Do nothing, with this weight."""
        return self.computation(UNIT, g, lambda s: {(g, (), self.store.initial(g, s)): weight})

    @property
    def formal_sums(self) -> SemiringSums:
        if not isinstance(self.semiring, Semiring):
            raise IllFormed(f"`semiring` must be an instance of Semiring, not {self.semiring!r}")
        if self.store._needs_probabilities:
            raise IllFormed(f"{type(self.store).__name__} needs rational weights, not a semiring")
        return SemiringSums(self.semiring, self.mass)

    def arbitrary_state(self, g: World, given: Given) -> State:
        """Every law asks for a state, and every law rests on the semiring's axioms."""
        given.assumes |= dict.fromkeys(assumed(self.formal_sums.S))
        return super().arbitrary_state(g, given)
