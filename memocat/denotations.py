"""Denotations in any monad, as text. The monad's store supplies the words.

A formal sum is shown term by term. Any other outcome is shown whole.
"""

from collections.abc import Hashable, Iterator, Mapping

from cat.text import count
from coend.store import in_words, state_in_words
from lang.denotational.denotation import Instance, evidence
from lang.program import Program
from memocat.checker.texts.equivalence import Witness
from memocat.results import in_order
from memocat.terminal import table
from memocat.text import figures, posterior_lines
from presheaf.monads.computation import Computation
from presheaf.weights import Weight
from presheaf.weights.distribution import Dist
from presheaf.weights.formal_sum import FormalSum
from presheaf.weights.notation import by_numerals, show_point, show_value


def sections(program: Program, instance: Instance) -> Iterator[tuple[str, object, Weight | None]]:
    """For each state, a heading if one is needed, the outcome, and any evidence."""
    m = instance.computation
    outcomes = m.outcomes()
    for state, outcome in outcomes:
        headed = program.context or len(outcomes) > 1
        heading = _heading(instance.environment, m, state) if headed else ""
        yield heading, in_words(m.monad, outcome), evidence(m, state) if program.observes else None


def lines(outcome: object, mass: Weight | None, indent: str) -> list[str]:
    if isinstance(outcome, Dist):
        found = posterior_lines(outcome, mass, indent)
    elif isinstance(outcome, FormalSum):
        # A set's weights are all true, and go without saying.
        rows = [(show_value(x), "" if w is True else figures(w)) for x, w in in_order(outcome)]
        found = table(rows, indent)
    else:
        found = [indent + show_value(outcome)]
    return found or [f"{indent}no outcome"]


def denotation_lines(program: Program, instances: list[Instance]) -> list[str]:
    found = []
    for instance in instances:
        for heading, outcome, mass in sections(program, instance):
            found += [f"  {heading}"] if heading else []
            found += lines(outcome, mass, "    " if heading else "  ")
    return found


def witness_lines(witness: Witness) -> list[str]:
    state, *outcomes = witness.difference
    left, right = (in_words(witness.left.monad, outcome) for outcome in outcomes)
    if isinstance(left, FormalSum) and isinstance(right, FormalSum):
        differences = set(left.differences(right))
        rows: list[tuple[str, ...]] = [("outcome", "left", "right", "")]
        for x in sorted({*left, *right}, key=by_numerals):
            weights = (figures(side.weight(x)) for side in (left, right))
            rows.append((show_value(x), *weights, "≠" * (x in differences)))
    else:
        rows = [("left", show_value(left)), ("right", show_value(right))]
    return [_heading(witness.environment, witness.left, state), *table(rows, "  ")]


def difference_lines(witness: Witness, found: object) -> list[str]:
    """A witness, after the experiment that it is of or before the one that was found for it."""
    from memocat.checker.texts.refutations import Refutation

    lines = witness_lines(witness)
    lines += [f"They differ at {show_point(witness.point)}."] if witness.point else []
    if not isinstance(found, Refutation):
        return lines
    if found.experiment is None:
        return lines + [f"{found.remark[:1].upper()}{found.remark[1:]}."] * bool(found.remark)
    trial, _, answers, _ = found.experiment
    calls = count(trial.calls, "call")
    heading = [f"Here is {found.experiment.title}, with {calls}:"]
    heading += table(list(zip(("left", "right"), trial.texts, strict=True)), "  ")
    if found.is_the_experiment:
        return heading + lines
    return [*lines, *heading, "Its answers are:", *table(answers, "  ")]


def _heading(γ: Mapping[str, Hashable], m: Computation, state: object) -> str:
    words = state_in_words(m.monad, m.world, state)
    return f"in {m.world}" + f", given {show_value(γ)}" * bool(γ) + f", where {words}" * bool(words)
