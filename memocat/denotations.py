"""Denotations in any monad, as text. The monad's store supplies the words.

A formal sum is shown term by term. Any other outcome is shown whole.
"""

from collections.abc import Hashable, Iterator, Mapping

from coend.describing import in_words, state_in_words
from lang.denotational.denotation import Instance
from lang.denotational.equivalence import Witness
from lang.program import Program
from memocat.terminal import table
from memocat.text import figures, outcome_lines
from presheaf.distribution import Dist
from presheaf.monad import Computation
from presheaf.notation import show_value


def sections(program: Program, instance: Instance) -> Iterator[tuple[str, object]]:
    """For each state, a heading and the outcome. A closed program seldom needs a heading."""
    m = instance.computation
    outcomes = m.outcomes()
    for state, outcome in outcomes:
        headed = program.context or len(outcomes) > 1
        yield _heading(instance.environment, m, state) if headed else "", in_words(m.monad, outcome)


def lines(outcome: object, observes: bool, indent: str) -> list[str]:
    if isinstance(outcome, Dist):
        return outcome_lines(outcome, observes, indent) or [f"{indent}no outcome"]
    return [indent + show_value(outcome)]


def denotation_lines(program: Program, instances: list[Instance]) -> list[str]:
    found = []
    for instance in instances:
        for heading, outcome in sections(program, instance):
            found += [f"  {heading}"] if heading else []
            found += lines(outcome, program.observes, "    " if heading else "  ")
    return found


def witness_lines(witness: Witness) -> list[str]:
    state, *outcomes = witness.difference
    left, right = (in_words(witness.left.monad, outcome) for outcome in outcomes)
    if isinstance(left, Dist) and isinstance(right, Dist):
        differences = set(left.differences(right))
        rows: list[tuple[str, ...]] = [("outcome", "left", "right", "")]
        for x in sorted({*left, *right}, key=str):
            weights = (figures(side.probability(x)) for side in (left, right))
            rows.append((show_value(x), *weights, "≠" * (x in differences)))
    else:
        rows = [("left", show_value(left)), ("right", show_value(right))]
    return [_heading(witness.environment, witness.left, state), *table(rows, "  ")]


def _heading(γ: Mapping[str, Hashable], m: Computation, state: object) -> str:
    words = state_in_words(m.monad, m.world, state)
    return f"in {m.world}" + f", given {show_value(γ)}" * bool(γ) + f", where {words}" * bool(words)
