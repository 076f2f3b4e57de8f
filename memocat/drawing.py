"""The picture of a report: its verdicts, then its counterexamples."""

from cat.pictures.figure import AMBER, GREEN, RED, Figure, above, draw, figure_of, text
from cat.verdict import Verdict
from memocat.checking.report import Report

_COLOURS = {Verdict.PROVED: GREEN, Verdict.TESTED: AMBER, Verdict.REFUTED: RED}


@draw.register
def _report(report: Report) -> Figure:
    rows = [
        text(row, _COLOURS[check.verdict])
        for row, check in zip(report.rows(), report.laws, strict=True)
    ]
    parts = [text(report.heading), above(rows, 1, 0)]
    if report.notes:
        parts.append(above([text(note, wrap=90) for note in report.footnotes()], 4, 0))
    for check in report.laws:
        if check.refuted:
            parts += [text(f"{check.name} is refuted", RED, 15), figure_of(check.counterexample)]
    return above(parts, 16, 0)
