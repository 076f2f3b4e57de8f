"""The paper's probabilistic local state monad.

    T(X)(g) = ( Pf ∫^{g ↪ h} X(h) × [0,1]^{(h−g)_L} ) ^ ([0,1]^{g_L})

>>> from cat import Bigraph
>>> print(Memo().fresh(Bigraph.of(1, 0)))
λ(f0) |[a0; new a0, f0–a0]⟩ + (1 - λ(f0)) |[a0; new a0]⟩
"""

from typing import TypeAlias

from frozendict import frozendict

from cat.errors import MemocatError
from cat.tables import EMPTY, table, union
from cat.watch import memoized
from cat.worlds.amalgam import Amalgam
from cat.worlds.bigraph import FUN, Row, all_rows, as_bigraph
from cat.worlds.bigraphs import cross_edges
from cat.worlds.embedding import Embedding
from cat.worlds.world import Node, World
from coend.effects.distribution import Conditioning
from coend.effects.model import Model
from coend.store import Store
from presheaf.bigraphs import FUNCTIONS
from presheaf.constant import BOOL
from presheaf.monads.computation import Arrow, Computation, Outcome
from presheaf.monads.given import Given
from presheaf.weights import Weight, identical
from presheaf.weights.distribution import Dist
from presheaf.weights.notation import show_value

Bias: TypeAlias = frozendict[Node, Weight]


class Biases(Store[Bias, Bias]):
    """A state λ gives each function a bias. A record gives one to each new function."""

    def state(self, g: World, given: Given) -> Bias:
        return table({f: given.parameter(f"λ({f})") for f in FUNCTIONS.at(g)})

    def restrict(self, e: Embedding, state: Bias) -> Bias:
        return table({f: state[e(f)] for f in FUNCTIONS.at(e.dom)})

    def records(self, g: World, h: World, given: Given) -> list[Bias]:
        return [table({f: given.bias() for f in h.beyond(g) if f.sort == FUN})]

    def initial(self, g: World, state: Bias) -> Bias:
        return EMPTY

    def resume(self, g: World, h: World, state: Bias, record: Bias) -> Bias:
        return union(state, record)

    def compose(self, g: World, h: World, first: Bias, second: Bias) -> Bias:
        return union(first, second)

    def forget(self, g: World, e: Embedding, record: Bias) -> Bias:
        return table({f: record[e(f)] for f in e.dom.beyond(g) if f.sort == FUN})

    def transport(self, square: Amalgam, state: Bias, record: Bias) -> Bias:
        return table({square.left(f): bias for f, bias in record.items()})

    # In words. The bias of an old function f is called λ(f), so the state goes without saying.

    def show_state(self, g: World, state: Bias) -> str:
        return ""

    def state_fields(self, g: World, state: Bias) -> dict[str, object]:
        return {}

    def record_fields(self, g: World, h: World, record: Bias) -> dict[str, object]:
        return {"biases": {str(f): show_value(bias) for f, bias in record.items()}}


class NotInvariant(MemocatError):
    """A body's chance at a fresh atom depends on the atom's row."""

    def __init__(self, first: tuple[Row, Weight], second: tuple[Row, Weight]) -> None:
        super().__init__(first, second)
        self.rows = first, second

    def __str__(self) -> str:
        chances = (f"{show_value(p)} on the row {show_value(row)}" for row, p in self.rows)
        return f"the body is not freshness-invariant: it has chance {' and '.join(chances)}"


class Memo(Model):
    """T. Moving along an embedding draws each cross edge with its function's bias."""

    name = "memo"
    affine = True
    store: Store[Bias, Bias] = Biases()
    needs_invariance = True

    def amalgamate(self, square: Amalgam, state: Bias, record: Bias) -> Dist[World]:
        λ, cross, pushout = {**state, **record}, cross_edges(square), as_bigraph(square.apex)
        coins = Dist.independent(Dist.bernoulli(λ[f]) for f, _ in cross)
        return coins.map(lambda edges: pushout.with_edges(zip(cross, edges, strict=True)))

    def rows(self, g: World, state: Bias) -> Dist[Row]:
        return Dist.independent(Dist.bernoulli(state[f]) for f in FUNCTIONS.at(g))

    def remember(self, g: World, body: Arrow, state: Bias, *, invariant: bool) -> Bias:
        """The paper's p̃_u, which must not depend on the fresh atom's row."""
        chances = ((row, self.at_fresh_atom(g, body, state, row)) for row in all_rows(g.size(FUN)))
        first = next(chances)
        for other in () if invariant else chances:
            if not identical(first[1], other[1]):
                raise NotInvariant(first, other)
        return table({Node(FUN, g.size(FUN)): first[1]})

    def arbitrary_body(self, g: World, given: Given) -> Arrow:
        """One unknown function of λ for each atom of g, and one for all fresh atoms."""
        θ = memoized(lambda a, λ: given.coefficient(f"θ({a})"))

        def body(i: Embedding, x: Node) -> Computation:
            a = i.preimage(x) if x in i.image else "new"

            def run(state: Bias) -> Outcome:
                return self.flip(i.cod, θ(a, self.store.restrict(i, state)))(state)

            return Computation(self, BOOL, i.cod, run)

        return body


class MemoPushout(Memo):
    """T as printed: moving along an embedding takes the pushout, with no cross edge."""

    name = "memo-pushout"
    affine = True

    def amalgamate(self, square: Amalgam, state: Bias, record: Bias) -> Dist[World]:
        return Dist.dirac(square.apex)


class MemoObserve(Conditioning, Memo):
    """T with sub-probabilities."""

    name = "memo-observe"
    affine = True
