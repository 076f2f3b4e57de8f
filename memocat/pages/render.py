"""One function for each command's page."""

import re
from base64 import b64encode
from collections.abc import Sequence
from functools import cache
from hashlib import sha256

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from cat.pictures.figure import figure_of
from cat.text import printable
from cat.verdict import Check
from cat.worlds.bigraph import ATOM, FUN
from cat.worlds.world import Node
from lang.denotational.denotation import Instance
from lang.operational.small_step import Configuration, Step, Trace
from lang.program import Program
from memocat import denotations, text
from memocat.checker.report import Report, reach_in_words
from memocat.checker.texts.equivalence import Witness
from memocat.commands.batch import SourceFile
from presheaf.drawing import has_square, outcome
from presheaf.weights.formal_sum import of_outcome
from presheaf.weights.notation import show_value


def laws_page(report: Report) -> str:
    return _render("laws", f"The laws of {report.monad}", report=report, has_square=has_square)


def denote_page(denoted: Sequence[tuple[SourceFile, Program, list[Instance]]]) -> str:
    names = ", ".join(source.name for source, _, _ in denoted)
    return _render(
        "denote", f"The denotation of {names}", denoted=denoted, latex=of_outcome, text=denotations
    )


def equiv_page(
    sources: Sequence[SourceFile], model: str, witness: Witness | None, check: Check
) -> str:
    answer = "Not equivalent" if witness else "Equivalent" if check else "Undecided"
    values = {"sources": sources, "witness": witness, "check": check, "text": denotations}
    return _render("equiv", f"{answer} in {model}", reach=reach_in_words(check), **values)


def trace_page(source: SourceFile, branches: Sequence[Trace]) -> str:
    """Branches share their first steps, so each step has one panel, and a branch lists its own."""
    steps = {id(step): step for trace in branches for step in trace.steps}
    numbers = {key: n for n, key in enumerate(steps, start=1)}
    paths = [
        (text.branch_summary(t), [0, *(numbers[id(step)] for step in t.steps)]) for t in branches
    ]
    panels = [Step("start", 1, branches[0].start), *steps.values()]
    return _render(
        "trace",
        f"The trace of {source.name}",
        source=source,
        paths=paths,
        panels=panels,
        table=_table,
    )


def _table(c: Configuration) -> tuple[Sequence[Node], list[tuple[Node, list[tuple[str, str]]]]]:
    """The memo table's atoms, and for each function its cells as (style, text)."""
    functions, atoms = c.table.nodes_of(FUN), c.table.nodes_of(ATOM)
    running = c.stack

    def cell(f: Node, a: Node) -> tuple[str, str]:
        if (f, a) in c.table.edges:
            return "defined", show_value(c.table.edges[f, a])
        return ("running", "…") if (f, a) in running else ("undefined", "⊥")

    return atoms, [(f, [cell(f, a) for a in atoms]) for f in functions]


def _render(template: str, title: str, **values: object) -> str:
    script = _environment().get_template("stepper.js").render()
    script_hash = b64encode(sha256(script.encode()).digest()).decode()
    page = _environment().get_template(f"{template}.html")
    return page.render(title=title, script=Markup(script), script_hash=script_hash, **values)


def _with_code(sentence: str) -> Markup:
    """Escaped, with what stands between backticks set as code."""
    return Markup(re.sub("`([^`]+)`", r"<code>\1</code>", str(escape(printable(sentence)))))


@cache
def _environment() -> Environment:
    def finalize(value: object) -> str:
        text = value if isinstance(value, str) else show_value(value)
        return text if isinstance(text, Markup) else printable(text.replace("\t", "    "))

    environment = Environment(
        loader=PackageLoader("memocat.pages"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=finalize,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["picture"] = lambda value: Markup(figure_of(value).svg())
    environment.filters["outcome"] = lambda value: Markup(outcome(value).svg())
    environment.filters["with_code"] = _with_code
    return environment
