"""The law that bind respects the coend: it cannot tell representatives of a class apart."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import permutations
from typing import TYPE_CHECKING

from cat.embedding import Embedding
from cat.world import World
from coend.classes import Class
from presheaf.laws.given import Given
from presheaf.laws.law import Equation, equation
from presheaf.monad import Computation
from presheaf.presheaf import Presheaf

if TYPE_CHECKING:
    from coend.monad import CoendMonad


@equation("bind-well-defined", types=2, linear=True)
def bind_well_defined(
    T: CoendMonad, given: Given, g: World, X: Presheaf, Y: Presheaf
) -> Iterator[Equation]:
    """Bind agrees on a normal form and on its copies with a dead node or renumbered."""
    dead = given.pick([None, *g.sorts])

    def related() -> Iterator[tuple[Class, Class]]:
        for k, x in T.shapes(X, g, given):
            for h in given.extensions(k, dead) if dead else [k]:
                for order in permutations(h.beyond(g)):
                    renumber = Embedding.onto(h, (*g.nodes, *order))
                    e = Embedding(k, renumber.dom, tuple(map(renumber.preimage, k.nodes)))
                    for record in T.store.records(g, e.cod, given):
                        least = Class(g, k, x, T.store.forget(g, e, record))
                        yield Class(g, e.cod, X.act(e, x), record), least

    pairs = given.function(lambda s: "(m, m′)", lambda s: given.mixture(related(), T.mass))
    padded = Computation(T, X, g, lambda s: pairs(s).map(lambda pair: pair[0]))
    least = Computation(T, X, g, lambda s: pairs(s).map(lambda pair: pair[1]))
    k = given.arrow(X, Y, g)
    yield "m >>= k = m′ >>= k, for m ~ m′", T.bind(padded, Y, k), T.bind(least, Y, k)
