"""Results as lines of text."""

from __future__ import annotations

from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from typing import TYPE_CHECKING

from cat.text import count
from memocat.results import A, in_order, normalised
from memocat.terminal import table
from presheaf.weights import Weight
from presheaf.weights.distribution import Dist
from presheaf.weights.notation import show, show_value

if TYPE_CHECKING:
    from cat.verdict import Check
    from lang.operational.small_step import Trace

EXPRESSION_WIDTH = 400
SHORT_FRACTION = 9
"""A fraction of more characters gets a decimal beside it."""

_ROUNDING = Context(prec=6, Emin=MIN_EMIN, Emax=MAX_EMAX)


def outcome_lines(outcomes: Dist[A], observes: bool, indent: str = "  ") -> list[str]:
    """One outcome a line, with its probability. With `observe`, normalised."""
    return posterior_lines(outcomes, outcomes.mass if observes else None, indent)


def posterior_lines(outcomes: Dist[A], evidence: Weight | None, indent: str) -> list[str]:
    rows = [(show_value(x), figures(p)) for x, p in in_order(normalised(outcomes, evidence))]
    given = (
        [] if evidence is None else [f"{indent}given evidence of probability {figures(evidence)}"]
    )
    return table(rows, indent) + given


def figures(weight: object) -> str:
    """A weight, exactly; and if that is a long fraction, also to six significant digits.

    >>> figures(Fraction(2, 3)), figures(Fraction(2, 3) ** 20)
    ('2/3', '1048576/3486784401  ≈ 0.000300729')
    """
    exact = show_value(weight)
    if not isinstance(weight, Fraction) or "/" not in exact or len(exact) <= SHORT_FRACTION:
        return exact
    return f"{exact}  ≈ {_ROUNDING.divide(*map(Decimal, exact.split('/'))):g}"


def check_lines(invariant: bool, soundness: Check | None, agreement: Check) -> list[str]:
    if soundness is None:
        sound = "not asked: there is no denotation (try --monad memo-joint)"
    elif soundness.refuted:
        from textwrap import indent

        sound = f"no:\n{indent(str(soundness.counterexample), '    ')}"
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
