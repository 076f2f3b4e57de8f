"""Choice, with weights in a semiring: sets, multisets and least costs, pointwise.

>>> from cat import Names
>>> from presheaf import UNIT
>>> g = Names(0)
>>> for T in (Powerset(), Multiset()):
...     print(T.bind(T.choose(g), UNIT, lambda i, b: T.unit(UNIT, g, ())))
{[()]}
2 |[()]⟩
"""

from cat.worlds.inj import Inj
from cat.worlds.world import World
from coend.weighted import Weighted
from presheaf.constant import BOOL, UNIT
from presheaf.monads.choices import Mass
from presheaf.monads.computation import Computation
from presheaf.monads.operations import operation
from presheaf.weights import Weight
from presheaf.weights.semiring import BOOLEANS, NATURALS
from presheaf.weights.tropical import TROPICAL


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
