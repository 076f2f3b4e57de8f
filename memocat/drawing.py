"""Pictures of a report, and of what tells two programs apart."""

from cat.pictures.figure import (
    AMBER,
    FAINT,
    GREEN,
    RED,
    Figure,
    above,
    beside,
    draw,
    figure_of,
    text,
)
from cat.verdict import Verdict
from coend.store import in_words, state_in_words
from memocat.checker.report import Report
from memocat.checker.texts.equivalence import Witness
from presheaf.drawing import sides
from presheaf.weights.notation import show_value

_COLOURS = {Verdict.PROVED: GREEN, Verdict.TESTED: AMBER, Verdict.REFUTED: RED}


@draw.register
def _report(report: Report) -> Figure:
    rows = [
        text(row, _COLOURS[check.verdict])
        for row, check in zip(report.rows(), report.laws, strict=True)
    ]
    parts = [text(report.heading), above(rows, 1, 0)]
    for block in filter(None, [report.footnotes(), report.foot()]):
        parts.append(above([text(note, wrap=90) for note in block], 4, 0))
    for check in report.laws:
        if check.refuted:
            parts += [text(f"{check.name} is refuted", RED, 15), figure_of(check.counterexample)]
    return above(parts, 16, 0)


@draw.register
def _witness(w: Witness) -> Figure:
    given = f"given {show_value(w.environment)}" if w.environment else ""
    place = beside([text("in the world", FAINT), figure_of(w.world), text(given, wrap=60)])
    T, (state, left, right) = w.left.monad, w.difference
    words = state_in_words(T, w.world, state)
    start = [text(f"where {words}", wrap=80)] if words else []
    return above([place, *start, sides(in_words(T, left), in_words(T, right))], 14, 0)
