"""Weights in a semiring, and choice: sets, multisets and least costs, pointwise.

>>> from cat import Names
>>> from presheaf import UNIT
>>> g = Names(0)
>>> for T in (Powerset(), Multiset()):
...     print(T.bind(T.choose(g), UNIT, lambda i, b: T.unit(UNIT, g, ())))
{[()]}
2 |[()]⟩
"""

from collections.abc import Hashable

from cat.errors import IllFormed
from cat.worlds import Inj
from cat.worlds.world import World
from coend.monad import CoendMonad
from coend.sums import SemiringSums
from presheaf.constructions import BOOL, UNIT
from presheaf.monads.choices import Mass
from presheaf.monads.computation import Computation, State
from presheaf.monads.given import Given
from presheaf.monads.operations import operation
from presheaf.weights import Weight
from presheaf.weights.semiring import BOOLEANS, NATURALS, TROPICAL, Semiring, assumed


class Weighted(CoendMonad):
    """The coend monad with weights in any commutative semiring, in place of probabilities.

    Outcomes are `Sum`s of classes. With `Mass.ONE`, the weights must add up to one.

        T(X)(g) = State(g) → S⟨∫^{g ↪ h} X(h) × Record(g ↪ h)⟩

    >>> from cat import Inj, Names
    >>> class Counting(Weighted):
    ...     base, semiring = Inj, NATURALS
    >>> T, g = Counting(), Names(0)
    >>> print(T.pair(T.weigh(g, 2), T.weigh(g, 3)))
    6 |[((), ())]⟩
    """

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


class Choosing(Weighted):
    """Any weighted monad with a choice."""

    @operation(result=BOOL)
    def choose(self, g: World) -> Computation:
        one, initial = self.semiring.one, self.store.initial
        return self.computation(
            BOOL, g, lambda state: [((g, b, initial(g, state)), one) for b in (True, False)]
        )


class Failing(Weighted):
    """Any weighted monad with the empty sum."""

    @operation(result=UNIT)
    def fail(self, g: World) -> Computation:
        return self.weigh(g, self.semiring.zero)


class Powerset(Choosing, Failing):
    """Finite sets of outcomes."""

    name = "powerset"
    base, allocates = Inj, False
    semiring = BOOLEANS


class NonemptyPowerset(Choosing):
    """A set is not empty exactly if its weights add up to one."""

    name = "nonempty-powerset"
    base, allocates = Inj, False
    semiring, mass = BOOLEANS, Mass.ONE


class Multiset(Choosing, Failing):
    """Each outcome, with the number of ways to reach it."""

    name = "multiset"
    base, allocates = Inj, False
    semiring = NATURALS


class Tropical(Choosing, Failing):
    """Each outcome, with the least cost of reaching it."""

    name = "tropical"
    base, allocates = Inj, False
    semiring = TROPICAL
    parameter_scales = (4, 4, 20, 20, 100, 10**4, 10**9)

    @operation(parameters=["c"], ranges={"c": "nonnegative"}, result=UNIT)
    def pay(self, g: World, c: Weight) -> Computation:
        return self.weigh(g, c)
