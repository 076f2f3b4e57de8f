"""A model for every definable function: remember the joint law of a fresh atom's row.

T keeps one independent bias for each function, so it cannot memoize `mem x. not f @ x`.
Here a new function leaves a kernel instead. docs/paper.md has the definition and the proofs.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any, TypeAlias, TypeVar

from frozendict import frozendict

from cat.budget import state_limit, too_many_states, uncounted
from cat.watch import memoized, primitive
from cat.worlds.amalgam import Amalgam
from cat.worlds.bigraph import ATOM, FUN, Row, all_rows, as_bigraph
from cat.worlds.embedding import Embedding
from cat.worlds.world import Node, World
from coend.effects.distribution import Conditioning
from coend.effects.model import Model
from coend.store import RestrictedStore, Store
from presheaf.bigraphs import ATOMS
from presheaf.constant import BOOL
from presheaf.monads.computation import Arrow, Computation
from presheaf.monads.given import Given
from presheaf.orbit import orbit_of
from presheaf.weights import ONE, Symbolic, Weight, is_zero, ratio, times, total, unknown
from presheaf.weights.distribution import Dist
from presheaf.weights.notation import show_orbit, show_value

A = TypeVar("A")
Kernel: TypeAlias = frozendict[Row, Dist[Row]]


def _recent(f: Callable[..., A]) -> Callable[..., A]:
    """The terms of one outcome share their kernels, so most calls repeat a recent one."""
    return memoized(uncounted(f), 256)


def select(row: Row, numbers: Iterable[int]) -> Row:
    return tuple([row[n] for n in numbers])


def kernel(g: World, rule: Callable[[Row], Dist[Row]]) -> Kernel:
    """The kernel out of the rows of g. The empty table stands for "no new function"."""
    if 2 ** g.size(FUN) > state_limit():
        raise too_many_states()
    return frozendict({row: rule(row) for row in all_rows(g.size(FUN))})


@_recent
def extend(law: Dist[Row], K: Kernel, old: Row = ()) -> Dist[Row]:
    """μ ⋉ K: draw a row, then its continuation. K also sees the `old` entries before it."""
    return law.bind(lambda row: K[old + row].map(lambda more: row + more)) if K else law


@_recent
def marginal(law: Dist[Row], numbers: tuple[int, ...]) -> Dist[Row]:
    return law.map(lambda row: select(row, numbers))


@dataclass(frozen=True)
class Kernels(Store[Dist[Row], Kernel]):
    """A state μ is a distribution on rows. A record K continues each row of g to h − g."""

    positive: bool = False

    def state(self, g: World, given: Given) -> Dist[Row]:
        return given.distribution(all_rows(g.size(FUN)), "μ", positive=self.positive)

    def restrict(self, e: Embedding, state: Dist[Row]) -> Dist[Row]:
        return marginal(state, tuple(e.numbers(FUN)))

    def records(self, g: World, h: World, given: Given) -> list[Kernel]:
        if not (new := h.size(FUN) - g.size(FUN)):
            return [frozendict()]
        return [kernel(g, lambda row: given.distribution(all_rows(new), positive=self.positive))]

    def initial(self, g: World, state: Dist[Row]) -> Kernel:
        return frozendict()

    def resume(self, g: World, h: World, state: Dist[Row], record: Kernel) -> Dist[Row]:
        return extend(state, record)

    def compose(self, g: World, h: World, first: Kernel, second: Kernel) -> Kernel:
        if not (first and second):
            return first or second
        return kernel(g, lambda row: extend(first[row], second, row))

    def forget(self, g: World, e: Embedding, record: Kernel) -> Kernel:
        """Dropping a function takes a marginal."""
        old = g.size(FUN)
        if not (kept := tuple(n - old for n in e.numbers(FUN)[old:])):
            return frozendict()
        if kept == tuple(range(e.cod.size(FUN) - old)):
            return record
        return kernel(g, lambda row: marginal(record[row], kept))

    def transport(self, square: Amalgam, state: Dist[Row], record: Kernel) -> Kernel:
        larger, shared = square.j.cod, square.j.numbers(FUN)
        return kernel(larger, lambda row: record[select(row, shared)]) if record else record

    # In words. A row is given by the functions that are true on it.

    def show_state(self, g: World, state: Dist[Row]) -> str:
        return f"a fresh atom has the row {state}" if g.size(FUN) else ""

    def state_fields(self, g: World, state: Dist[Row]) -> dict[str, object]:
        rows = state.items()
        law = [
            {"true": _true(g.nodes_of(FUN), row), "probability": show_value(p)} for row, p in rows
        ]
        return {"state": law} if g.size(FUN) else {}

    def record_fields(self, g: World, h: World, record: Kernel) -> dict[str, object]:
        old, new = g.nodes_of(FUN), h.nodes_of(FUN)[g.size(FUN) :]
        kernel = record or ({} if old else {(): Dist.dirac(())})
        rows = [
            {"given": _true(old, seen), "true": _true(new, row), "probability": show_value(p)}
            for seen, law in kernel.items()
            for row, p in sorted(law.items(), key=lambda term: term[0])
        ]
        return {"rows": [{k: v for k, v in row.items() if old or k != "given"} for row in rows]}


def _true(functions: tuple[Node, ...], row: Row) -> list[str]:
    return [str(f) for f, edge in zip(functions, row, strict=True) if edge]


class SupportedKernels(Kernels, RestrictedStore):
    """At the state μ, each new atom has a row on g to which μ gives a probability above 0."""

    def likelihood(self, g: World, h: World, state: Dist[Row]) -> Weight:
        rows = as_bigraph(h).rows[g.size(ATOM) :]
        chances: list[Weight] = [state.probability(row[: g.size(FUN)]) for row in rows]
        return reduce(times, chances) if chances else ONE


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
