"""A model for every definable function: remember the joint law of a fresh atom's row.

T keeps one independent bias for each function, so it cannot memoize `mem x. not f @ x`.
Here a new function leaves a kernel instead. docs/paper.md has the definition and the proofs.
"""

from fractions import Fraction
from typing import Any

from cat.amalgam import Amalgam
from cat.bigraph import ATOM, FUN, Row, all_rows, as_bigraph
from cat.embedding import Embedding
from cat.inspection.watch import memoized, primitive
from cat.world import Node, World
from coend.effects.distribution import Conditioning
from coend.effects.kernels import Kernel, Kernels, SupportedKernels, kernel, select
from coend.effects.model import Model
from presheaf.bigraphs import ATOMS
from presheaf.constant import BOOL
from presheaf.distribution import Dist
from presheaf.laws.given import Given
from presheaf.monad import Arrow, Computation
from presheaf.notation import show_orbit
from presheaf.orbit import orbit_of
from presheaf.weight import Symbolic, Weight, is_zero, ratio, total, unknown


@primitive
def width(μ: Dist[Row]) -> int:
    """The length of its rows, which is the same whichever of them have the weight 0."""
    return len(next(iter(μ)))


class MemoJoint(Model):
    """The monad of supported elements, in which no new atom has a row of probability 0."""

    name = "memo-joint"
    affine = True
    store: Kernels = SupportedKernels()
    needs_invariance = False

    def rows(self, g: World, state: Dist[Row]) -> Dist[Row]:
        return state

    def remember(self, g: World, body: Arrow, state: Dist[Row], *, invariant: bool) -> Kernel:
        def answer(row: Row) -> Dist[Row]:
            return Dist.bernoulli(self.at_fresh_atom(g, body, state, row)).map(lambda b: (b,))

        return kernel(g, answer)

    def amalgamate(self, square: Amalgam, state: Dist[Row], record: Kernel) -> Dist[World]:
        """An atom of g′ meets h's functions by K; one of h meets those of g′ by μ′, given g."""
        pushout, larger = as_bigraph(square.apex), square.j.cod
        shared = square.j.numbers(FUN)
        of_h = [f for f in square.right.complement if f.sort == FUN]
        of_larger = [f for f in square.left.complement if f.sort == FUN]

        def edges(a: Node, functions: list[Node], law: Dist[Row]) -> Dist[Any]:
            return law.map(
                lambda row: tuple(((f, a), e) for f, e in zip(functions, row, strict=True))
            )

        draws = [
            edges(a, of_h, record[pushout.row(a)[: larger.size(FUN)]])
            for a in square.left.complement
            if a.sort == ATOM and of_h
        ] + [
            edges(a, of_larger, self.conditional(state, shared, select(pushout.row(a), shared)))
            for a in square.right.complement
            if a.sort == ATOM and of_larger
        ]
        return Dist.independent(draws).map(lambda parts: pushout.with_edges(sum(parts, ())))

    def conditional(self, μ: Dist[Row], shared: list[int], seen: Row) -> Dist[Row]:
        """The law of the other entries of a row, given those at the shared functions."""
        agreeing = μ.where(lambda row: select(row, shared) == seen)
        rest = agreeing.map(lambda row: tuple(e for n, e in enumerate(row) if n not in shared))
        *rows, last = all_rows(width(μ) - len(shared))
        joint = [rest.probability(row) for row in (*rows, last)]
        shares = [self.share(n, joint) for n in range(len(rows))]
        return Dist([*zip(rows, shares, strict=True), (last, 1 - total(shares))])

    def share(self, n: int, weights: list[Weight]) -> Weight:
        """The nth weight over the sum. That is 0 only off the supported elements."""
        mass = total(weights)
        return Fraction(1, len(weights)) if is_zero(mass) else ratio(weights[n], mass)

    def arbitrary_body(self, g: World, given: Given) -> Arrow:
        """One unknown function of μ for each orbit of the argument."""
        θ = memoized(lambda k, a, μ: given.coefficient(f"θ({show_orbit(g, k, a)})"))

        def body(i: Embedding, x: Node) -> Computation:
            e, a = orbit_of(ATOMS, i, x)

            def run(state: Dist[Row]) -> Any:
                return self.flip(i.cod, θ(e.dom, a, self.store.restrict(i, state)))(state)

            return Computation(self, BOOL, i.cod, run)

        return body


class MemoJointUnrestricted(MemoJoint):
    """All elements, with the uniform law given a row of probability 0. It is no strong monad."""

    name = "memo-joint-unrestricted"
    affine = True
    store = Kernels()
    piecewise = True

    def share(self, n: int, weights: list[Weight]) -> Weight:
        """A symbolic sum may be 0, so an unknown stands in for the two cases."""
        if isinstance(total(weights), Symbolic):
            return unknown(f"share{n}", *weights)
        return super().share(n, weights)


class MemoJointPositive(MemoJoint):
    """The part of `memo-joint` in which no row has probability 0."""

    name = "memo-joint-positive"
    affine = True
    assumption = "every state and kernel gives every row a probability above 0"
    store = SupportedKernels(positive=True)


class MemoJointObserve(Conditioning, MemoJoint):
    """`memo-joint` with sub-probabilities."""

    name = "memo-joint-observe"
    affine = True
