"""Results as JSON data. docs/commands.md describes the fields."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from cat.bigraph import ATOM, FUN, Row
from cat.world import Node, World
from lang.observation import Observation, posterior
from presheaf.distribution import Dist
from presheaf.numerals import show

if TYPE_CHECKING:
    from coend.classes import Class
    from lang.denotational.denotation import Instance
    from lang.denotational.equivalence import Witness
    from lang.operational.configuration import Configuration
    from lang.operational.small_step import Trace
    from lang.program import Program
    from presheaf.monad import Computation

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
    if observes and outcomes:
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


def denotation_json(program: Program, instances: list[Instance]) -> Json:
    if not program.context:
        return computation_json(instances[0].computation, program.observes)
    orbits = [
        context_json(i.computation.world, i.environment)
        | computation_json(i.computation, program.observes)
        for i in instances
    ]
    return {"orbits": orbits}


def witness_json(witness: Witness) -> Json:
    """Both denotations are left unnormalised, as they were compared."""
    sides = {"left": witness.left, "right": witness.right}
    return context_json(witness.world, witness.environment) | {
        side: computation_json(m, False) for side, m in sides.items()
    }


def trace_json(trace: Trace) -> Json:
    steps = [
        {"rule": step.rule, "probability": show(step.probability), **_configuration(step.target)}
        for step in trace.steps
    ]
    return {
        "probability": show(trace.probability),
        "discarded": trace.discarded,
        "start": _configuration(trace.start),
        "steps": steps,
    }


def _configuration(c: Configuration) -> Json:
    table = {
        "functions": list(map(str, c.table.nodes_of(FUN))),
        "atoms": list(map(str, c.table.nodes_of(ATOM))),
        "entries": [[str(f), str(a), edge] for (f, a), edge in c.table.edges.items()],
    }
    environment = {x: value_json(v) for x, v in c.bindings.items()}
    return {"expression": str(c.expression), "environment": environment, "table": table}


def in_order(outcomes: Dist[Any]) -> list[tuple[Any, Any]]:
    """Outcomes in an order that does not depend on the engine."""
    return sorted(outcomes.items(), key=lambda term: str(term[0]))


def _outcome(x: Observation | Class, record: str | None) -> Json:
    fields = {"value": value_json(x.value), "edges": _edges(x.world)}
    if isinstance(x, Observation):
        return fields
    if record == "biases":
        fields["biases"] = {str(f): show(bias) for f, bias in x.record.items()}
    else:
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
