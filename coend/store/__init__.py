"""Stores: the contravariant half of the coend.

A computation at g reads a *state*. Each of its outcomes lives at some h that extends g,
and leaves a *record* from which the state at h can be rebuilt.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from typing import Any, Generic, cast

from typing_extensions import TypeVar

from cat.amalgam import Amalgam
from cat.embedding import Embedding
from cat.world import World
from presheaf.laws.given import Given
from presheaf.notation import show_value
from presheaf.weight import Weight

S = TypeVar("S", default=Any)
R = TypeVar("R", default=Any)


class Store(Generic[S, R]):
    """The trivial store, with one state and one record. Override what an effect needs.

    States have the type S, and records the type R. Both must be hashable.
    """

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

    @abstractmethod
    def likelihood(self, g: World, h: World, state: S) -> Weight:
        """A polynomial in the state at g, which is 0 exactly if no outcome may live at h."""


def _words(value: object) -> str:
    return "" if isinstance(value, tuple) and not value else show_value(value)


def _field(name: str, value: object, words: str) -> dict[str, object]:
    """A table becomes an object, unless the store has other words for it."""
    if isinstance(value, Mapping) and words == show_value(value):
        entries = value.items()
        return {name: {show_value(k): v if type(v) is bool else show_value(v) for k, v in entries}}
    return {name: words} if words else {}
