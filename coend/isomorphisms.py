"""T at the base types, without coends: the paper's lemma and proposition, as maps.

    T(S)(g) ≅ Pf(S)^Λ      T(A)(g) ≅ Pf(g_R + 2^{g_L})^Λ      T(F)(g) ≅ Pf(g_L + 2^{g_R} × [0,1])^Λ

Here Λ = [0,1]^{g_L}. In a sum, an old node stands for itself.

>>> from cat import Bigraph
>>> g, T = Bigraph.of(1, 0), Memo()
>>> print(at_atoms(T, g).forward(T.fresh(g))({Node("fun", 0): 1}))
1 |(true)⟩
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, Generic, TypeAlias, cast

from frozendict import frozendict
from typing_extensions import TypeVar

from cat.worlds.bigraph import ATOM, FUN, Bigraph, Row, as_bigraph
from cat.worlds.world import Node
from coend.classes import Class
from coend.effects.memo import Bias, Memo
from presheaf.bigraphs import ATOMS, FUNCTIONS
from presheaf.constructions import Constant
from presheaf.monads.computation import Computation
from presheaf.presheaf import Presheaf
from presheaf.weights import Weight
from presheaf.weights.distribution import Dist

S = TypeVar("S", bound=Hashable, default=Any)
Reader: TypeAlias = Callable[[Bias], Dist[S]]
Term: TypeAlias = tuple[Bigraph, object, Bias]
"""A world, a value and a record."""


@dataclass(frozen=True)
class Presentation(Generic[S]):
    """A bijection between the classes over g and a plain set S, lifted through Pf(-)^Λ."""

    monad: Memo
    type: Presheaf
    world: Bigraph
    encode: Callable[[Class], S]
    decode: Callable[[S], Term]

    def forward(self, m: Computation) -> Reader[S]:
        return lambda λ: m(λ).map(self.encode)

    def backward(self, reader: Reader[S]) -> Computation:
        return self.monad.computation(self.type, self.world, lambda λ: reader(λ).map(self.decode))


def at_constant(T: Memo, g: Bigraph, S: Constant) -> Presentation:
    """A class is just its value."""
    return Presentation(T, S, g, lambda c: c.value, lambda s: (g, s, frozendict()))


def at_atoms(T: Memo, g: Bigraph) -> Presentation[Node | Row]:
    """A class is an old atom, or the row of a new one."""
    new = Node(ATOM, g.atoms)

    def decode(x: Node | Row) -> Term:
        return (g, x, frozendict()) if isinstance(x, Node) else (g.with_atom(x), new, frozendict())

    return Presentation(
        T, ATOMS, g, lambda c: as_bigraph(c.world).row(new) if c.value == new else c.value, decode
    )


def at_functions(T: Memo, g: Bigraph) -> Presentation[Node | tuple[Row, Weight]]:
    """A class is an old function, or the edges and the bias of a new one."""
    new = Node(FUN, g.functions)

    def encode(c: Class) -> Node | tuple[Row, Weight]:
        if (f := cast(Node, c.value)) != new:
            return f
        return tuple(as_bigraph(c.world).edge(new, a) for a in ATOMS.at(g)), c.record[new]

    def decode(x: Node | tuple[Row, Weight]) -> Term:
        if isinstance(x, Node):
            return g, x, frozendict()
        return g.with_function(x[0]), new, frozendict({new: x[1]})

    return Presentation(T, FUNCTIONS, g, encode, decode)
