"""States and outcomes in the words of their monad's store. docs/commands.md has the fields.

>>> from cat import Names
>>> from coend import LocalState
>>> T, g = LocalState(), Names(1)
>>> [state_in_words(T, g, state) for state in T.states(g)]
['a0 ↦ false', 'a0 ↦ true']
"""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from frozendict import frozendict

from cat.worlds.bigraph import FUN, Row
from cat.worlds.world import Node, World
from coend.classes import Class
from coend.store import Store
from presheaf.monads.computation import Effect
from presheaf.weights import Weight
from presheaf.weights.distribution import Dist
from presheaf.weights.notation import show_value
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
    store = getattr(T, "store", None)
    return store if isinstance(store, Store) else Store()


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


Bias: TypeAlias = frozendict[Node, Weight]
Kernel: TypeAlias = frozendict[Row, Dist[Row]]


class DescribesBiases(Store[Bias, Bias]):
    """The bias of an old function f is called λ(f), so the state goes without saying."""

    def show_state(self, g: World, state: Bias) -> str:
        return ""

    def state_fields(self, g: World, state: Bias) -> dict[str, object]:
        return {}

    def record_fields(self, g: World, h: World, record: Bias) -> dict[str, object]:
        return {"biases": {str(f): show_value(bias) for f, bias in record.items()}}


class DescribesKernels(Store[Dist[Row], Kernel]):
    """A row is given by the functions that are true on it."""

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
