"""Pictures of configurations, and of what tells two programs apart."""

from textwrap import shorten

from cat.pictures.figure import FAINT, Figure, above, beside, draw, figure_of, text
from coend.store.describing import in_words, state_in_words
from lang.denotational.equivalence import Witness
from lang.operational.configuration import Configuration
from presheaf.drawing import sides
from presheaf.notation import show_value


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


@draw.register
def _witness(w: Witness) -> Figure:
    given = f"given {show_value(w.environment)}" if w.environment else ""
    place = beside([text("in the world", FAINT), figure_of(w.world), text(given, wrap=60)])
    T, (state, left, right) = w.left.monad, w.difference
    words = state_in_words(T, w.world, state)
    start = [text(f"where {words}", wrap=80)] if words else []
    return above([place, *start, sides(in_words(T, left), in_words(T, right))], 14, 0)
