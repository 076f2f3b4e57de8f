"""Results as JSON data. docs/commands.md describes the fields."""

from collections.abc import Mapping
from typing import Any

from cat.bigraph import FUN, Row
from cat.world import Node, World
from coend.classes import Class
from lang.observation import Observation, posterior
from presheaf.distribution import Dist
from presheaf.monad import Computation
from presheaf.numerals import show
from presheaf.weight import is_zero

Json = dict[str, Any]


def value_json(value: Any) -> Any:
    if isinstance(value, Node):
        return str(value)
    return value if isinstance(value, bool) else [value_json(part) for part in value]


def world_json(g: World) -> Json:
    nodes = {f"{'function' if s == FUN else s}s": list(map(str, g.nodes_of(s))) for s in g.sorts}
    return {**nodes, "edges": _edges(g)}


def context_json(g: World, environment: Mapping[str, Any]) -> Json:
    return {"world": world_json(g), "context": {x: value_json(v) for x, v in environment.items()}}


def outcomes_json(outcomes: Dist[Any], observes: bool, record: str | None = None) -> Json:
    """Outcomes, normalised if the program observes. `record` is "biases" or "rows"."""
    evidence = {"evidence": show(outcomes.mass)} if observes else {}
    if observes and not is_zero(outcomes.mass):
        outcomes = posterior(outcomes)[0]
    rows = [{**_outcome(x, record), "probability": show(p)} for x, p in in_order(outcomes)]
    return {"outcomes": rows, **evidence}


def computation_json(m: Computation, observes: bool) -> Json:
    """A denotation, at the symbolic state."""
    ((state, outcomes),) = m.outcomes()
    if not isinstance(state, Dist):
        return outcomes_json(outcomes, observes, "biases")
    functions = m.world.nodes_of(FUN)
    law = [{"true": _true(functions, row), "probability": show(p)} for row, p in state.items()]
    return ({"state": law} if functions else {}) | outcomes_json(outcomes, observes, "rows")


def in_order(outcomes: Dist[Any]) -> list[tuple[Any, Any]]:
    """Outcomes in an order that does not depend on the engine."""
    return sorted(outcomes.items(), key=lambda term: str(term[0]))


def _outcome(x: Observation | Class, record: str | None) -> Json:
    fields = {"value": value_json(x.value), "edges": _edges(x.world)}
    if isinstance(x, Class) and record == "biases":
        fields["biases"] = {str(f): show(bias) for f, bias in x.record.items()}
    elif isinstance(x, Class):
        old, new = x.base.nodes_of(FUN), x.world.nodes_of(FUN)[x.base.size(FUN) :]
        kernel = x.record or ({} if old else {(): Dist.dirac(())})
        fields["rows"] = [
            ({"given": _true(old, seen)} if old else {})
            | {"true": _true(new, row), "probability": show(p)}
            for seen, law in kernel.items()
            for row, p in sorted(law.items(), key=lambda term: term[0])
        ]
    return fields


def _true(functions: tuple[Node, ...], row: Row) -> list[str]:
    return [str(f) for f, edge in zip(functions, row, strict=True) if edge]


def _edges(g: World) -> list[list[str]]:
    return [list(map(str, link)) for link in g.links()]
