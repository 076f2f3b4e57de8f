"""How the stores of the memoizing models describe themselves. docs/commands.md has the fields."""

from typing import TypeAlias

from frozendict import frozendict

from cat.bigraph import FUN, Row
from cat.world import Node, World
from coend.store import Store
from presheaf.distribution import Dist
from presheaf.notation import show_value
from presheaf.weight import Weight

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
