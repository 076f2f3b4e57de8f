"""Urns with a hidden bias, after Staton, Stein, Yang, Ackerman, Freer and Roy.

    T(X)(g) = [0,1]^g → densities on ∫^{g ↪ h} X(h) × [0,1]^{h−g}

>>> T, g = BetaBernoulli(), Urns.empty
>>> print(T.urn(g, 2, 1))
2*p(u0) |[u0; new u0]⟩
>>> print(T.bind(T.urn(g, 2, 3), BOOL, lambda i, u: T.draw(i.cod, u)))
2/5 |[true]⟩ + 3/5 |[false]⟩
"""

from fractions import Fraction
from math import comb

from cat.errors import IllFormed, LimitExceeded
from cat.worlds.structures import structures
from cat.worlds.world import Node, World
from coend.effects.distribution import Probabilistic
from coend.store import Densities, hidden
from presheaf.constructions import BOOL, Nodes
from presheaf.monads.computation import Computation
from presheaf.monads.operations import operation
from presheaf.weights import Weight
from presheaf.weights.notation import show_value

Urns = structures("urn")
URNS = Nodes("urn")
MAX_BALLS = 1_000


def beta(i: int, j: int, p: Weight) -> Weight:
    """The density of Beta(i, j) at p."""
    return (i + j - 1) * comb(i + j - 2, i - 1) * p ** (i - 1) * (1 - p) ** (j - 1)


class BetaBernoulli(Probabilistic):
    """An urn's bias is never drawn. It stays an unknown until the urn is dead."""

    name = "beta-bernoulli"
    base = Urns
    store = Densities()

    @operation(integers=["i", "j"], result=URNS)
    def urn(self, g: World, i: int, j: int) -> Computation:
        """A new urn, whose bias has the law Beta(i, j)."""
        h = next(iter(g.extensions("urn")))
        u = h.nodes_of("urn")[-1]
        density = beta(_balls(i), _balls(j), hidden(u))
        return self.computation(URNS, g, lambda state: {(h, u, ()): density})

    @operation(URNS, result=BOOL)
    def draw(self, g: World, u: Node) -> Computation:
        return self.flip(g, hidden(u))


def _balls(n: object) -> int:
    if not (isinstance(n, int | Fraction) and n.denominator == 1 and n >= 1):
        raise IllFormed(f"an urn needs positive integers, and {show_value(n)} is not one")
    if n > MAX_BALLS:
        raise LimitExceeded(f"an urn may start with {MAX_BALLS:,} balls of a colour, and no more")
    return int(n)
