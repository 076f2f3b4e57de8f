"""Results as JSON data. docs/commands.md describes the fields."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from cat.worlds.bigraph import ATOM, FUN
from cat.worlds.world import World
from presheaf.injection import Injection
from presheaf.weights import Weight, ratio
from presheaf.weights.distribution import Dist
from presheaf.weights.formal_sum import FormalSum
from presheaf.weights.notation import by_numerals, show, show_value

if TYPE_CHECKING:
    from lang.denotational.denotation import Instance
    from lang.operational.small_step import Configuration, Trace
    from lang.program import Program
    from memocat.checker.texts.equivalence import Witness
    from presheaf.monads.computation import Computation

Json = dict[str, Any]
A = TypeVar("A", bound=Hashable)
W = TypeVar("W")


def value_json(value: object) -> object:
    if type(value) is tuple:
        return [value_json(part) for part in value]
    if type(value) is Injection:
        return {"inr" if value.side else "inl": value_json(value.value)}
    return value if isinstance(value, bool) else show_value(value)


def world_json(g: World) -> Json:
    nodes = {f"{'function' if s == FUN else s}s": list(map(str, g.nodes_of(s))) for s in g.sorts}
    return nodes | _links(g)


def context_json(g: World, environment: Mapping[str, object]) -> Json:
    return {"world": world_json(g), "context": {x: value_json(v) for x, v in environment.items()}}


def outcomes_json(outcomes: Dist[A], observes: bool) -> Json:
    """Outcomes, normalised if the program observes."""
    return _outcomes(outcomes, outcomes.mass if observes else None, result_json)


def assumes_json(assumes: Sequence[str]) -> Json:
    return {"assumes": list(assumes)} if assumes else {}


def normalised(outcomes: Dist[A], evidence: Weight | None) -> Dist[A]:
    if evidence is None:
        return outcomes
    return Dist((x, ratio(p, evidence)) for x, p in outcomes.items())


def _outcomes(outcomes: Dist[A], evidence: Weight | None, fields: Callable[[A], Json]) -> Json:
    rows = [
        fields(x) | {"probability": show(p)} for x, p in in_order(normalised(outcomes, evidence))
    ]
    return {"outcomes": rows} | ({} if evidence is None else {"evidence": show(evidence)})


def result_json(x: object) -> Json:
    """A value, with the true edges of the world that it lives in, if it has one."""
    if isinstance(world := getattr(x, "world", None), World) and hasattr(x, "value"):
        return {"value": value_json(x.value), **_links(world)}
    return {"value": value_json(x)}


def denotation_json(program: Program, instances: list[Instance]) -> Json:
    if not program.context:
        return computation_json(instances[0].computation, program.observes)
    orbits = [
        context_json(i.computation.world, i.environment)
        | computation_json(i.computation, program.observes)
        for i in instances
    ]
    return {"orbits": orbits}


def computation_json(m: Computation, observes: bool) -> Json:
    """A denotation at its one symbolic state, or under `states` at each of several."""
    states = [_from(m, state, observes) for state, _ in m.outcomes()]
    return states[0] if len(states) == 1 else {"states": states}


def witness_json(witness: Witness) -> Json:
    """Both sides from a state where they differ. They are unnormalised, as they were compared."""
    state, _, _ = witness.difference
    sides = {"left": _from(witness.left, state, False), "right": _from(witness.right, state, False)}
    return context_json(witness.world, witness.environment) | sides


def experiment_json(counterexample: object) -> Json:
    """The experiment, or null and the reason, if one was looked for."""
    experiment, remark = (getattr(counterexample, x, None) for x in ("experiment", "remark"))
    if experiment:
        return {"experiment": experiment.to_json()}
    return {"experiment": None, "no_experiment": remark} if remark else {}


def _from(m: Computation, state: object, observes: bool) -> Json:
    from coend.classes import Class
    from coend.store import store_of
    from lang.denotational.denotation import evidence

    store, outcome = store_of(m.monad), m(state)

    def fields(x: object) -> Json:
        record = store.record_fields(x.base, x.world, x.record) if isinstance(x, Class) else {}
        return result_json(x) | record

    if isinstance(outcome, Dist):
        result = _outcomes(outcome, evidence(m, state) if observes else None, fields)
    elif isinstance(outcome, FormalSum):
        result = {"outcomes": [fields(x) | {"weight": value_json(w)} for x, w in in_order(outcome)]}
    else:
        result = {"outcome": show_value(outcome)}
    return store.state_fields(m.world, state) | result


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


def in_order(outcomes: Mapping[A, W]) -> list[tuple[A, W]]:
    """Outcomes in an order that does not depend on the engine."""
    return sorted(outcomes.items(), key=lambda term: by_numerals(term[0]))


def _links(g: World) -> Json:
    """The true edges; and the same by name, where they belong to a signature's relations."""
    edges, relations = [], dict[str, list[list[str]]]()
    for link in g.links():
        edges.append(list(map(str, link)))
        if name := getattr(link, "relation", None):
            relations.setdefault(name, []).append(edges[-1])
    return {"edges": edges} | ({"relations": relations} if relations else {})
