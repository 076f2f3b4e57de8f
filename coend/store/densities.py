"""Stores in which a dead node may change its outcome's weight, as one with a hidden number does.

For e: k ↪ h under g, the coend then identifies w·[X(e)(x), r] at h with w′·[x, r ∘ e] at k,
where w′ = reweight(g, e, r, w). So it is a quotient of formal sums, and not of classes.

In `Densities`, each node hides a number. A weight is a function of the old nodes' numbers, and a
density in the new ones'. Garbage collection integrates a dead node out:

>>> from cat import Embedding, Names
>>> g, h = Names(0), Names(1)
>>> p = hidden(h.nodes[0])
>>> Densities().reweight(g, Embedding.inclusion(g, h), (), 2 * p * p)
Fraction(2, 3)
"""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from math import prod

from cat.worlds.world import Embedding, Node, World
from coend.classes import Class, R, collections
from coend.store import Below, Leg, Move, NormalForm, S, Store
from coend.sums import Sums
from presheaf.monads.choices import Mass
from presheaf.monads.computation import Outcome
from presheaf.monads.given import Given
from presheaf.presheaf import Presheaf
from presheaf.weights import ONE, Symbolic, Weight, identical, is_zero, ratio, total, unknown
from presheaf.weights.distribution import Dist
from presheaf.weights.integrals import integrated, renamed

POLYNOMIAL = (
    "a computation's weights are polynomials in the hidden numbers, of any degree; "
    "nothing is proved of other densities"
)


class ReweightingStore(Store[S, R]):
    """Override `reweight`. If weights mention nodes, override `carry` and `outcomes` too."""

    _needs_probabilities = True

    def reweight(self, g: World, e: Embedding, record: R, weight: Weight) -> Weight:
        """The weight of an outcome at h, pulled back along e: k ↪ h under g. It must be linear."""
        return weight

    def carry(self, e: Embedding, weight: Weight) -> Weight:
        """A weight at the domain, seen from the codomain. An inclusion must not change it."""
        return weight

    def outcomes(self, given: Given, classes: Iterable[Class], mass: Mass) -> Dist[Class]:
        """Any formal sum of these classes, whose `mass` is taken with every new node dead."""
        if type(self).carry is not ReweightingStore.carry:
            given.within(
                "only weights that mention no node were tried; "
                f"give `{type(self).__name__}` the method `outcomes` to try the rest"
            )
        chances = given.mixture(classes, mass)
        if given.formal and not identical(chances.mass, ONE):
            return chances

        def scaled(c: Class) -> Dist[Class]:
            return Dist([(c, ONE if is_zero(scale := self.chance(c, ONE)) else ratio(ONE, scale))])

        return chances.bind(scaled)

    def chance(self, c: Class, weight: Weight) -> Weight:
        """What a term adds to the mass of its sum."""
        return self.reweight(c.base, c.extension, c.record, weight)

    def normal_sum(self, X: Presheaf, outcome: Outcome, form: NormalForm) -> Outcome:
        return self.pull_sum(outcome, partial(collections, X, self))

    def pull_sum(self, outcome: Outcome, below: Below) -> Outcome:
        """A value with symmetries gets the mean of its weight over them."""

        def pulled(c: Class) -> tuple[Class, Callable[[Weight], Weight]]:
            least, es = below(c)
            return least, lambda w: _mean([self.reweight(c.base, e, c.record, w) for e in es])

        return outcome.reweighted(pulled)

    def push_sum(self, outcome: Outcome, state: S, move: Move, leg: Leg) -> Outcome:
        carried = outcome.reweighted(lambda c: (c, partial(self.carry, leg(c))))
        return super().push_sum(carried, state, move, leg)

    def mass_of_term(self, c: Class, weight: Weight) -> Weight:
        return self.chance(c, weight)

    def any_sum(self, given: Given, sums: Sums, classes: Iterable[Class]) -> Outcome:
        given.chance = lambda c, w: self.chance(c, w) if isinstance(c, Class) else w
        return self.outcomes(given, classes, sums.mass)

    def _listings(self) -> Mapping[str, Callable[..., object]]:
        return {"weight": self.outcomes, **super()._listings()}


def _mean(weights: list[Weight]) -> Weight:
    return ratio(total(weights), len(weights)) if len(weights) > 1 else weights[0]


def hidden(node: Node) -> Symbolic:
    """The number that a node hides, written p(node)."""
    return unknown(_name(node))


def _name(node: Node) -> str:
    return f"p({node})"


class Densities(ReweightingStore[tuple[()], tuple[()]]):
    """The state is the old nodes' unknowns themselves, so it goes without saying."""

    def reweight(self, g: World, e: Embedding, record: tuple[()], weight: Weight) -> Weight:
        live = integrated(weight, [_name(node) for node in e.complement])
        return renamed(live, {_name(e(node)): _name(node) for node in e.dom.nodes})

    def carry(self, e: Embedding, weight: Weight) -> Weight:
        return renamed(weight, {_name(node): _name(e(node)) for node in e.dom.nodes})

    def outcomes(self, given: Given, classes: Iterable[Class], mass: Mass) -> Dist[Class]:
        listed = list(classes)
        if not listed:
            return given.mixture(listed, mass)
        return self._generic(given, listed, mass) if given.formal else _actual(given, listed, mass)

    def _generic(self, given: Given, classes: list[Class], mass: Mass) -> Dist[Class]:
        """Each term has an unknown function of each number. Such products span the polynomials."""
        given.assumes[POLYNOMIAL] = None
        # With one node at most, a single term is already any polynomial, so copies merge.
        copies = ((n * (len(c.world.nodes) > 1), c) for n, c in enumerate(classes))
        scales = given.mixture(copies, mass)

        def term(copy: tuple[int, Class]) -> Dist[Class]:
            functions = (given.function_of(hidden(node)) for node in copy[1].world.nodes)
            return Dist([(copy[1], prod(functions, start=ONE))])

        terms = scales.bind(term)
        if not identical(scales.mass, ONE):
            return terms
        taken = terms.reweighted(lambda c: (c, partial(self.chance, c))).mass
        return terms + Dist([(classes[0], ONE - taken)])  # The first class takes up the rest.


def _actual(given: Given, classes: list[Class], mass: Mass) -> Dist[Class]:
    """Toss some coins of the old nodes. Go on by one mixture if all show true, or by another."""
    g = classes[0].base

    def monomial(nodes: Iterable[Node], *, normalised: bool) -> Weight:
        powers = ((hidden(node), given.exponent()) for node in nodes)
        return prod((p**n * (n + 1 if normalised else 1) for p, n in powers), start=ONE)

    def branch(_: bool) -> Dist[Class]:
        return given.mixture(classes, mass).bind(
            lambda c: Dist([(c, monomial(c.world.beyond(g), normalised=True))])
        )

    return Dist.bernoulli(monomial(g.nodes, normalised=False)).bind(branch)
