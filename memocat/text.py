"""Results as lines of text."""

from __future__ import annotations

from textwrap import indent as indented
from typing import TYPE_CHECKING, Any

from cat.text import count
from lang.observation import posterior
from memocat.results import in_order
from memocat.terminal import table
from presheaf.distribution import Dist
from presheaf.notation import show_value
from presheaf.numerals import show

if TYPE_CHECKING:
    from cat.verdict import Check
    from lang.denotational.denotation import Instance
    from lang.denotational.equivalence import Witness
    from lang.operational.small_step import Trace
    from lang.program import Program
    from presheaf.monad import Computation

EXPRESSION_WIDTH = 400


def outcome_lines(outcomes: Dist[Any], observes: bool, indent: str = "  ") -> list[str]:
    """One outcome a line, with its probability. With `observe`, normalised."""
    evidence = [f"{indent}given evidence of probability {show(outcomes.mass)}"] if observes else []
    if observes and outcomes:
        outcomes = posterior(outcomes)[0]
    return table([(show_value(x), show(p)) for x, p in in_order(outcomes)], indent) + evidence


def context_line(γ: dict[str, Any], m: Computation) -> str:
    """One orbit of a context."""
    ((state, _),) = m.outcomes()
    joint = isinstance(state, Dist) and len(state) > 1
    law = f", where a fresh atom has the row {state}" if joint else ""
    return f"in {m.world}" + (f", given {show_value(γ)}" if γ else "") + law


def denotation_lines(program: Program, instances: list[Instance]) -> list[str]:
    if not program.context:
        return outcome_lines(instances[0].computation.outcome, program.observes)
    lines = []
    for i in instances:
        lines.append(f"  {context_line(i.environment, i.computation)}")
        lines += outcome_lines(i.computation.outcome, program.observes, "    ")
    return lines


def witness_lines(witness: Witness) -> list[str]:
    left, right = witness.left.outcome, witness.right.outcome
    differences = set(left.differences(right))
    rows = [
        (
            show_value(x),
            show(left.probability(x)),
            show(right.probability(x)),
            "≠" * (x in differences),
        )
        for x in sorted({*left, *right}, key=str)
    ]
    heading = context_line(witness.environment, witness.left)
    return [heading, *table([("outcome", "left", "right", ""), *rows], "  ")]


def check_lines(invariant: bool, soundness: Check | None, agreement: Check) -> list[str]:
    if soundness is None:
        sound = "not asked: there is no denotation (try --monad memo-joint)"
    elif soundness.refuted:
        sound = f"no:\n{indented(str(soundness.counterexample), '    ')}"
    else:
        sound = f"yes, at every step ({soundness.cases:,} in all)"
    agree = f"no: {agreement.counterexample}" if agreement.refuted else "yes"
    rows = [
        ("invariant", "yes" if invariant else "no"),
        ("sound", sound),
        ("semantics agree", agree),
    ]
    return table(rows, "  ")


def trace_lines(branches: list[Trace]) -> list[str]:
    """Each branch in full, though they may begin alike."""
    lines = []
    for number, trace in enumerate(branches, start=1):
        lines += ["", f"branch {number} of {len(branches)}: {branch_summary(trace)}"]
        lines.append(f"     {_shortened(trace.start.expression)}")
        for n, step in enumerate(trace.steps, start=1):
            c = step.target
            lines += [
                f"{n:>3}  {step.rule}, with probability {show(step.probability)}",
                f"       environment  {{{show_value(c.bindings)}}}",
                f"       memo table   {c.table}",
                f"       expression   {_shortened(c.expression)}",
            ]
    return lines


def branch_summary(trace: Trace) -> str:
    end = (
        "discarded by an observe"
        if trace.discarded
        else f"ends in {_shortened(trace.end.expression)}"
    )
    return f"{count(len(trace.steps), 'step')}, probability {show(trace.probability)}, {end}"


def _shortened(expression: object) -> str:
    text = str(expression)
    return text if len(text) <= EXPRESSION_WIDTH else text[:EXPRESSION_WIDTH] + " …"
