"""Stores: the contravariant half of the coend.

A computation at g reads a *state*. Each of its outcomes lives at some h that extends g,
and leaves a *record* from which the state at h can be rebuilt.

A store also has words for both, and docs/commands.md has their fields in JSON.

>>> from cat import Names
>>> from coend import LocalState
>>> T, g = LocalState(), Names(1)
>>> [state_in_words(T, g, state) for state in T.states(g)]
['a0 ↦ false', 'a0 ↦ true']

In a `ReweightingStore`, a dead node may change its outcome's weight, as a hidden number does.
For e: k ↪ h under g, the coend then identifies w·[X(e)(x), r] at h with w′·[x, r ∘ e] at k,
where w′ = reweight(g, e, r, w). So it is a quotient of formal sums, and not of classes.

In `Densities`, each node hides a number. A weight is a function of the old nodes' numbers, and a
density in the new ones'. Garbage collection integrates a dead node out:

>>> g, h = Names(0), Names(1)
>>> p = hidden(h.nodes[0])
>>> Densities().reweight(g, Embedding.inclusion(g, h), (), 2 * p * p)
Fraction(2, 3)
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from math import prod
from typing import Any, Generic, TypeAlias, cast

from typing_extensions import TypeVar

from cat.watch import memoized
from cat.worlds.world import Amalgam, Embedding, Node, World
from coend.classes import Class, R, collections
from coend.sums import Sums
from presheaf.monads.choices import Mass
from presheaf.monads.computation import Effect, Outcome
from presheaf.monads.given import Given
from presheaf.presheaf import Presheaf
from presheaf.weights import ONE, Symbolic, Weight, identical, is_zero, ratio, total, unknown
from presheaf.weights.distribution import Dist
from presheaf.weights.divisors import nonzero
from presheaf.weights.integrals import integrated, renamed
from presheaf.weights.notation import show_value
from presheaf.weights.sums import Sum

S = TypeVar("S", default=Any)
NormalForm: TypeAlias = Callable[[Presheaf, Class], Class]
Below: TypeAlias = Callable[[Class], tuple[Class, Sequence[Embedding]]]
"""For a representative: a smaller one of its class, and each embedding that relates the two."""
Move: TypeAlias = Callable[[Class], Outcome]
Leg: TypeAlias = Callable[[Class], Embedding]


class Store(Generic[S, R]):
    """The trivial store, with one state and one record. Override what an effect needs.

    States have the type S, and records the type R. Both must be hashable.
    """

    _needs_probabilities = False
    """Whether it does arithmetic on weights, so that those of a semiring will not do."""

    def state(self, g: World, given: Given) -> S:
        """Any state at g."""
        return cast(S, ())

    def restrict(self, e: Embedding, state: S) -> S:
        """A state at the codomain, seen from the domain."""
        return state

    def records(self, g: World, h: World, given: Given) -> Iterable[R]:
        """Every record over g at h, with unknowns for its weights."""
        return [cast(R, ())]

    def initial(self, g: World, state: S) -> R:
        """The record of doing nothing."""
        return cast(R, ())

    def resume(self, g: World, h: World, state: S, record: R) -> S:
        """The state at h, in which the rest of the program runs."""
        return state

    def compose(self, g: World, h: World, first: R, second: R) -> R:
        """A record over g at h, then one over h, as one record over g."""
        return second

    def forget(self, g: World, e: Embedding, record: R) -> R:
        """The contravariant action: a record at h, pulled back along e: k ↪ h under g."""
        return record

    def transport(self, square: Amalgam, state: S, record: R) -> R:
        """A record over g at h, as one over g′ at the amalgam, given the state at g′."""
        return record

    # What that does to a formal sum of classes. A new kind of store overrides these.

    def normal_sum(self, X: Presheaf, outcome: Outcome, form: NormalForm) -> Outcome:
        """The normal form of a sum of representatives, given that of each."""
        return outcome.map(partial(form, X))

    def pull_sum(self, outcome: Outcome, below: Below) -> Outcome:
        """The same element of the coend, by smaller representatives."""
        return outcome.map(lambda c: below(c)[0])

    def push_sum(self, outcome: Outcome, state: S, move: Move, leg: Leg) -> Outcome:
        """Move each class of an outcome at this state. `leg` embeds its world where it goes."""
        return outcome.bind(move)

    def mass_of_term(self, c: Class, weight: Weight) -> Weight:
        return weight

    def any_sum(self, given: Given, sums: Sums, classes: Iterable[Class]) -> Outcome:
        """Any formal sum of these classes."""
        return sums.arbitrary(given, classes)

    def likelihoods(self, g: World, state: S) -> Callable[[Class], Weight] | None:
        """If a state rules out some classes, a weight for each that is 0 exactly at those."""
        return None

    def _listings(self) -> Mapping[str, Callable[..., object]]:
        """The methods that list what is arbitrary, by what they list."""
        return {"record": self.records, "state": self.state}

    # In words.

    def show_state(self, g: World, state: S) -> str:
        """A state in words, for text and pictures; or nothing, if it goes without saying."""
        return _words(state)

    def show_record(self, g: World, h: World, record: R) -> str:
        """A record in words, for text and pictures."""
        return _words(record)

    def state_fields(self, g: World, state: S) -> dict[str, object]:
        """What a state adds to a denotation's JSON."""
        return _field("state", state, self.show_state(g, state))

    def record_fields(self, g: World, h: World, record: R) -> dict[str, object]:
        """What a record adds to an outcome's JSON."""
        return _field("record", record, self.show_record(g, h, record))


class RestrictedStore(Store[S, R], ABC):
    """A store whose states rule out some outcomes. The monad is that of the *supported* ones."""

    _needs_probabilities = True

    @abstractmethod
    def likelihood(self, g: World, h: World, state: S) -> Weight:
        """A polynomial in the state at g, which is 0 exactly if no outcome may live at h."""

    def likelihoods(self, g: World, state: S) -> Callable[[Class], Weight]:
        at = memoized(lambda h: self.likelihood(g, h, state))
        return lambda c: at(c.world)

    def push_sum(self, outcome: Outcome, state: S, move: Move, leg: Leg) -> Outcome:
        """A class that has occurred has a likelihood above 0, so a move may divide by it."""

        def given_that(c: Class) -> Outcome:
            with nonzero(self.likelihood(c.base, c.world, state)):
                return move(c)

        return super().push_sum(outcome, state, given_that, leg)


def _words(value: object) -> str:
    return "" if isinstance(value, tuple) and not value else show_value(value)


def _field(name: str, value: object, words: str) -> dict[str, object]:
    """A table becomes an object, unless the store has other words for it."""
    if isinstance(value, Mapping) and words == show_value(value):
        entries = value.items()
        return {name: {show_value(k): v if type(v) is bool else show_value(v) for k, v in entries}}
    return {name: words} if words else {}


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


@dataclass(frozen=True)
class Words:
    """A record or state that prints as its store describes it. Two that read alike stay apart."""

    value: Hashable
    text: str = field(compare=False)

    def __str__(self) -> str:
        return self.text


def store_of(T: Effect) -> Store:
    """A monad with no store has its states shown as they are."""
    return T.store if isinstance(T.store, Store) else Store()


def state_in_words(T: Effect, g: World, state: object) -> str:
    return store_of(T).show_state(g, state)


def in_words(T: Effect, outcome: object) -> object:
    """The outcome, to be shown. It is the same one, unless the store has words of its own."""
    store = store_of(T)

    def worded(c: object) -> object:
        if not isinstance(c, Class):
            return c
        return replace(c, record=Words(c.record, store.show_record(c.base, c.world, c.record)))

    own = type(store).show_record is not Store.show_record
    return outcome.map(worded) if own and isinstance(outcome, Dist | Sum) else outcome
