"""Running a closed program, by a named engine or by the quickest.

>>> from lang import parse
>>> print(run(parse("flip(p) and flip(p)")))
p**2 |true⟩ + (1 - p**2) |false⟩
"""

from collections.abc import Hashable
from functools import partial
from importlib import import_module

from cat.errors import IllFormed
from lang.limits import deep
from lang.observation import Observation, observations
from lang.operational.race import Lane, race
from lang.operational.work import Work
from lang.program import Program
from lang.slicing import sliced
from lang.syntax import Term
from presheaf.weights.distribution import Dist

SEMANTICS = ("small-step", "big-step", "merging", "diagram", "elimination", "branching")
"""Each is a function in the module of its name, imported only if it is used."""

SHARES = {"elimination": 2, "merging": 2, "diagram": 1}
"""By default these take turns, of these lengths. Each is far the quickest on some programs."""
WITH_TABLES = 5
"""The turn of `branching`, which joins them if the program has a lazy table."""


def run(program: Program, semantics: str | None = None) -> Dist[Observation]:
    """The exact distribution of the result. With `observe`, its mass is the evidence."""
    program = program.in_the_papers_language()
    program.require_closed()
    require_known(semantics)

    def results(term: Term) -> Dist[Hashable]:
        if semantics == "small-step":  # It is the reference, and takes every step.
            return _engine(semantics, term)
        term = sliced(term)
        if semantics:
            return _engine(semantics, term)
        branching = WITH_TABLES * program.has_tables
        circuit, merging = SHARES["elimination"] + SHARES["diagram"] + branching, SHARES["merging"]
        return race(
            [
                (partial(_on_the_circuit, term, branching), circuit),
                (partial(_engine, "merging", term), merging),
            ]
        )

    with deep():
        outcomes = observations(program, results)
        if semantics not in (None, "diagram", "elimination", "branching"):
            return outcomes
        # One order, whichever search has won: true before false, as the rule for `flip` has it.
        return Dist(sorted(outcomes.items(), key=lambda term: str(term[0]), reverse=True))


def require_known(semantics: str | None) -> None:
    if semantics not in (None, *SEMANTICS):
        raise IllFormed(f"unknown semantics {semantics!r}; choose from {', '.join(SEMANTICS)}")


def _on_the_circuit(term: Term, branching: int, lane: Lane) -> Dist[Hashable]:
    """Several engines need the circuit, so it is compiled once, in the turns of them all."""
    from lang.operational.compilation import compiled
    from lang.operational.elimination import by_elimination

    def diagrams(lane: Lane) -> Dist[Hashable]:
        from lang.operational.diagram import by_diagrams

        return by_diagrams(program, lane)

    program = compiled(term, lane)
    if branching:
        from lang.operational.branching import by_branching

        lane.fork(partial(by_branching, program), branching)
    lane.fork(diagrams, SHARES["diagram"])
    return by_elimination(program, lane)


def _engine(semantics: str, term: Term, *work: Work) -> Dist[Hashable]:
    name = semantics.replace("-", "_")
    results: Dist[Hashable] = getattr(import_module(f"lang.operational.{name}"), name)(term, *work)
    return results
