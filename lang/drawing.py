"""Pictures of configurations."""

from textwrap import shorten

from cat.pictures.figure import FAINT, Figure, above, beside, draw, figure_of, text
from lang.operational.small_step import Configuration
from presheaf.weights.notation import show_value


@draw.register
def _configuration(c: Configuration) -> Figure:
    closures = (f"{f} = {closure}" for f, closure in sorted(c.closures.items()))
    fields = {
        "expression": [str(c.expression)],
        "environment": [show_value(c.bindings) or "∅"],
        "closures": list(closures) or ["∅"],
    }
    blocks = [
        above([text(name, FAINT, 11), *(text(shorten(line, 600), wrap=70) for line in lines)], 1, 0)
        for name, lines in fields.items()
    ]
    table = above([text("memo table", FAINT, 11), figure_of(c.table)], 4, 0)
    return beside([table, above(blocks, 8, 0)], 20, 0)
