"""Stores: the contravariant half of the coend.

A computation at g reads a *state*. Each of its outcomes lives at some h that extends g,
and leaves a *record* from which the state at h can be rebuilt.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, Generic, TypeAlias, cast

from typing_extensions import TypeVar

from cat.watch import memoized
from cat.worlds.world import Amalgam, Embedding, World
from coend.classes import Class, R
from coend.sums import Sums
from presheaf.monads.computation import Outcome
from presheaf.monads.given import Given
from presheaf.presheaf import Presheaf
from presheaf.weights import Weight
from presheaf.weights.divisors import nonzero
from presheaf.weights.notation import show_value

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
