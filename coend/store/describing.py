"""States and outcomes in the words of their monad's store. docs/commands.md has the fields.

>>> from cat import Names
>>> from coend import LocalState
>>> T, g = LocalState(), Names(1)
>>> [state_in_words(T, g, state) for state in T.states(g)]
['a0 ↦ false', 'a0 ↦ true']
"""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace

from cat.worlds.world import World
from coend.classes import Class
from coend.store import Store
from presheaf.monads.computation import Effect
from presheaf.weights.distribution import Dist
from presheaf.weights.sums import Sum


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
