"""Running a closed program, by a named engine or by several in turn.

>>> from lang import parse
>>> print(run(parse("flip(p) and flip(p)")))
p**2 |true⟩ + (1 - p**2) |false⟩
"""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import partial

from cat.errors import IllFormed, LimitExceeded
from lang.inference.branching import branching
from lang.inference.circuit import compiled
from lang.inference.diagram import causes_first, latest_first
from lang.inference.elimination import elimination
from lang.inference.merging import merging
from lang.inference.slicing import sliced
from lang.limits import deep
from lang.observation import Observation, observations
from lang.operational.big_step import big_step
from lang.program import Program
from lang.syntax import Term
from lang.work import Work, allowance
from presheaf.weights.distribution import Dist

SEMANTICS = ("small-step", "big-step", "merging", "diagram", "elimination", "branching")

ALLOWANCES = 2
"""The searches that are tried in turn divide so many allowances, in their last round."""
GROWTH = 8
"""Each round gives a search this many times the steps of the round before."""
SHORTEST = 50_000
"""A round that would give a search fewer steps is left out, unless it is the last."""

Search = Callable[[Work], Dist[Hashable]]


def run(program: Program, semantics: str | None = None) -> Dist[Observation]:
    """The exact distribution of the result. With `observe`, its mass is the evidence."""
    program = program.in_the_papers_language()
    program.require_closed()
    require_known(semantics)
    with deep():
        outcomes = observations(program, partial(_results, semantics, program.has_tables))
        if semantics in ("small-step", "big-step", "merging"):
            return outcomes
        # One order, whichever search has answered: true before false, as in the rule for `flip`.
        return Dist(sorted(outcomes.items(), key=lambda term: str(term[0]), reverse=True))


def require_known(semantics: str | None) -> None:
    if semantics not in (None, *SEMANTICS):
        raise IllFormed(f"unknown semantics {semantics!r}; choose from {', '.join(SEMANTICS)}")


def _results(semantics: str | None, has_tables: bool, term: Term) -> Dist[Hashable]:
    """The distribution of the value that a closed core term returns."""
    if semantics == "small-step":  # It is the reference, and takes every step.
        from lang.operational.small_step import small_step

        return small_step(term)
    term, work = sliced(term), Work()
    match semantics:
        case "big-step":
            return big_step(term, work)
        case "merging":
            return merging(term, work)
        case "elimination":
            return elimination(compiled(term, work), work)
        case "branching":
            return branching(compiled(term, work), work)
        case "diagram":
            program = compiled(term, work)
            return in_turn([partial(causes_first, program), partial(latest_first, program)])
    return in_turn(searches(term, has_tables))


def searches(term: Term, has_tables: bool) -> list[Search]:
    """What the default tries, the likeliest first. Each is far the quickest on some programs.

    Only a lazy table calls for `branching`, and only `merging` can do without the circuit.
    """
    try:
        program = compiled(term, Work())
    except LimitExceeded:
        return [partial(merging, term)]
    on_the_circuit = [branching] * has_tables + [elimination, causes_first, latest_first]
    return [*(partial(search, program) for search in on_the_circuit), partial(merging, term)]


def in_turn(searches: Sequence[Search]) -> Dist[Hashable]:
    """The first answer. If there is none, the last refusal stands.

    Short rounds come first, so that a hopeless search does not long delay an easy one, however
    high the limit is. Each turn starts afresh, and has the steps that the one before left over.
    """
    rounds = [min(allowance(), ALLOWANCES * allowance() // len(searches))]
    while rounds[0] // GROWTH >= SHORTEST:
        rounds.insert(0, rounds[0] // GROWTH)
    *turns, (last, most) = [(search, steps) for steps in rounds for search in searches]
    unused = 0
    for search, steps in turns:
        work = Work(steps + unused)
        with suppress(LimitExceeded):
            return search(work)
        unused = max(work.left, 0)
    return last(Work(most + unused))
