"""Figures: boxes of SVG that can be set side by side."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import singledispatch
from importlib import import_module
from typing import TypeAlias

import drawsvg

from cat.packages import PACKAGES
from cat.text import columns, printable

INK, FAINT, BLUE, RED, GREEN, AMBER = (
    "#1f2430",
    "#667085",
    "#1565c0",
    "#c62828",
    "#2e7d32",
    "#9a6700",
)
FONT = "'DejaVu Sans Mono', Menlo, Consolas, monospace"
_LETTER = 0.61
"""The width of a letter of that font, over its size."""


Element: TypeAlias = "drawsvg.DrawingElement"


@dataclass(frozen=True)
class Figure:
    width: float
    height: float
    elements: Sequence[Element] = ()

    def at(self, x: float, y: float) -> Element:
        """The figure as one element, with its top left corner at a point."""
        return drawsvg.Group(self.elements, transform=f"translate({x:.1f},{y:.1f})")

    def around(self, x: float, y: float) -> Element:
        return self.at(x - self.width / 2, y - self.height / 2)

    def svg(self) -> str:
        width, height = math.ceil(self.width) + 16, math.ceil(self.height) + 16
        drawing = drawsvg.Drawing(width, height, font_family=FONT, role="img")
        drawing.extend([drawsvg.Rectangle(0, 0, width, height, fill="white"), self.at(8, 8)])
        return str(drawing.as_svg(header=""))


@singledispatch
def draw(value: object) -> Figure:
    """A value's picture. The `drawing` modules register theirs here."""
    return text(str(value))


def figure_of(value: object) -> Figure:
    """Import the `drawing` modules that know about a value, and draw it."""
    packages = {cls.__module__.partition(".")[0] for cls in type(value).__mro__}
    modules = [f"{package}.drawing" for package in PACKAGES if package in packages]
    for module in filter(None, [getattr(value, "_drawn_by", None), *modules]):
        import_module(module)
    return draw(value)


def text(words: str, colour: str = INK, size: int = 13, wrap: int = 90) -> Figure:
    paragraphs = printable(words).split("\n")
    lines = [line for paragraph in paragraphs for line in textwrap.wrap(paragraph, wrap) or [""]]
    elements = [
        drawsvg.Text(
            line, size, 0, round((n + 0.75) * size * 1.35, 1), fill=colour, style="white-space:pre"
        )
        for n, line in enumerate(lines)
    ]
    return Figure(max(map(columns, lines)) * size * _LETTER, len(lines) * size * 1.35, elements)


def beside(figures: Iterable[Figure], gap: float = 12, align: float = 0.5) -> Figure:
    """Left to right. `align` is 0 for their tops, and 0.5 for their middles."""
    listed = list(figures)
    height, x, elements = max((f.height for f in listed), default=0), 0.0, []
    for figure in listed:
        elements.append(figure.at(x, (height - figure.height) * align))
        x += figure.width + gap
    return Figure(max(x - gap, 0), height, elements)


def above(figures: Iterable[Figure], gap: float = 6, align: float = 0.5) -> Figure:
    """Top to bottom. `align` is 0 for their left edges, and 0.5 for their middles."""
    listed = list(figures)
    width, y, elements = max((f.width for f in listed), default=0), 0.0, []
    for figure in listed:
        elements.append(figure.at((width - figure.width) * align, y))
        y += figure.height + gap
    return Figure(width, max(y - gap, 0), elements)


def flow(figures: Iterable[Figure], width: float = 760) -> Figure:
    """Left to right, in as many rows as the width asks for."""
    rows: list[list[Figure]] = [[]]
    for figure in figures:
        if rows[-1] and sum(f.width + 12 for f in rows[-1]) + figure.width > width:
            rows.append([])
        rows[-1].append(figure)
    return above(map(beside, rows), 12, 0)


def boxed(figure: Figure, colour: str = "#cfd5df", fill: str = "none", pad: float = 8) -> Figure:
    width, height = figure.width + 2 * pad, figure.height + 2 * pad
    frame = drawsvg.Rectangle(
        0, 0, round(width, 1), round(height, 1), rx=6, fill=fill, stroke=colour
    )
    return Figure(width, height, [frame, figure.at(pad, pad)])


def shaft(start: tuple[float, float], end: tuple[float, float]) -> Element:
    """A straight arrow."""
    angle = math.atan2(end[1] - start[1], end[0] - start[0])
    path = drawsvg.Path(stroke=INK, fill="none", stroke_width=1.3).M(*start).L(*end)
    for turn in (-0.45, 0.45):
        barb = end[0] - 8 * math.cos(angle + turn), end[1] - 8 * math.sin(angle + turn)
        path.M(*end).L(round(barb[0], 1), round(barb[1], 1))
    return path


def arrow(label: str = "", *, backwards: bool = False) -> Figure:
    """A level arrow, with a label above it."""
    words = text(label, FAINT, 11, 24)
    length, y = max(48, words.width + 12), words.height + 4
    ends = ((length, y), (0, y)) if backwards else ((0, y), (length, y))
    return Figure(length, 2 * y, [words.at((length - words.width) / 2, 0), shaft(*ends)])


def square(
    corners: Sequence[Figure], labels: Sequence[str], middle: Figure | None = None
) -> Figure:
    """Corners in reading order, and arrows along the top, right, left and bottom."""
    nw, ne, sw, se = corners
    top, right, left, bottom = (text(label, INK, 12, 26) for label in labels)
    west = max(nw.width / 2, sw.width / 2, left.width + 10)
    east = (
        west
        + max(nw.width + ne.width, sw.width + se.width) / 2
        + max(top.width, bottom.width, 40)
        + 44
    )
    north = max(nw.height / 2, ne.height / 2, top.height + 6)
    south = (
        north
        + max(nw.height + sw.height, ne.height + se.height) / 2
        + max(left.height, right.height)
        + 56
    )
    centre = (north + south) / 2
    elements = [
        nw.around(west, north),
        ne.around(east, north),
        sw.around(west, south),
        se.around(east, south),
    ]
    for start, end, y, label, side in ((nw, ne, north, top, -1), (sw, se, south, bottom, 1)):
        x0, x1 = west + start.width / 2 + 8, east - end.width / 2 - 8
        elements += [
            shaft((x0, y), (x1, y)),
            label.around((x0 + x1) / 2, y + side * (label.height / 2 + 5)),
        ]
    for start, end, x, label, side in ((nw, sw, west, left, -1), (ne, se, east, right, 1)):
        ends = (x, north + start.height / 2 + 6), (x, south - end.height / 2 - 6)
        elements += [shaft(*ends), label.around(x + side * (label.width / 2 + 8), centre)]
    elements += [middle.around((west + east) / 2, centre)] if middle else []
    width = east + max(ne.width / 2, se.width / 2, right.width + 10)
    return Figure(width, south + max(sw.height / 2, se.height / 2, bottom.height + 6), elements)
