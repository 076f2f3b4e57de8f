"""Figures: boxes of SVG that can be set side by side, or at the nodes of a square or a quiver."""

from __future__ import annotations

import cmath
import math
import textwrap
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import singledispatch
from importlib import import_module
from typing import NamedTuple, TypeAlias

import drawsvg
from more_itertools import map_reduce

from cat.packages import PACKAGES
from cat.text import columns, cut, printable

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


Places = Mapping[Hashable, complex]

_Curve = tuple[list[complex], complex]
"""The points of an arrow, and the side on which its label stands."""
_TIMES = [n / 200 for n in range(201)]


class Edge(NamedTuple):
    dom: Hashable
    cod: Hashable
    label: str | Figure = ""
    colour: str = INK
    dashes: str | None = None
    head: bool = True
    """An arrow stops short of its ends. A line with no head runs under them."""

    @property
    def name(self) -> Figure:
        return label(self.label, self.colour, 11) if isinstance(self.label, str) else self.label


def label(words: str, colour: str = INK, size: int = 13) -> Figure:
    """One line, cut short."""
    return text(cut(words.replace("\n", " "), 24), colour, size)


def on_a_circle(nodes: Mapping[Hashable, Figure], edges: Sequence[Edge]) -> Places:
    """The first node is on the left. The others follow clockwise, each by a neighbour if it can."""
    widest = max(figure.width for figure in nodes.values())
    side = widest + 70 + max((edge.name.width for edge in edges), default=0)
    radius = side / (2 * math.sin(math.pi / max(len(nodes), 2)))
    radius = min(radius, max(side + 9 * len(nodes), len(nodes) * (widest + 12) / 6))
    joined = {frozenset(edge[:2]) for edge in edges}
    walk, rest = list(nodes)[:1], list(nodes)[1:]
    while rest:
        walk.append(next((n for n in rest if frozenset((walk[-1], n)) in joined), rest[0]))
        rest.remove(walk[-1])
    return {n: -cmath.rect(radius, 2 * math.pi * k / len(nodes)) for k, n in enumerate(walk)}


def quiver(
    nodes: Mapping[Hashable, Figure],
    edges: Sequence[Edge],
    places: Places | None = None,
    ground: Sequence[Element] = (),
) -> Figure:
    """Labelled nodes, and curved arrows that keep clear of each other, drawn over the `ground`.

    Points are complex numbers. By default, the nodes stand on a circle and loops point away from
    it. In other places, loops point up or down.
    """
    if not nodes:
        return text("∅", size=16)
    at = on_a_circle(nodes, edges) if places is None else places
    order, centre = {n: k for k, n in enumerate(nodes)}, sum(at.values()) / len(at)
    strokes, words = list(ground), [(figure, at[n]) for n, figure in nodes.items()]
    points: list[complex] = []
    bundles = map_reduce(edges, lambda e: tuple(sorted((e.dom, e.cod), key=order.__getitem__)))
    for (a, b), bundle in bundles.items():
        names, away = [edge.name for edge in bundle], at[a] - centre
        if a == b:
            curves = _loops(at[a], _unit(away.imag * 1j if places else away), nodes[a], names)
        else:
            curves = _arcs(at[a], at[b], names, centre)
        # Labels stand off the middle, where the chords of a circle cross.
        chord = places is None and len(nodes) > 2 and a != b and len(bundle) == 1
        for edge, name, (curve, side) in zip(bundle, names, curves, strict=True):
            line = curve
            for end in (a, b) if edge.head else ():
                line = [z for z in line if not _covers(nodes[end], z - at[end])]
            way = line if edge.dom == a else line[::-1]
            strokes.append(stroke(way, edge.colour, edge.dashes, edge.head))
            points += line
            if edge.label and line:
                spot = line[len(line) // (3 if chord else 2)]
                words.append((name, spot + side * (_reach(name, side) + 4)))
    points += [z + s * complex(f.width, f.height) / 2 for f, z in words for s in (-1, 1)]
    xs, ys = [z.real for z in points], [z.imag for z in points]
    whole = Figure(0, 0, [*strokes, *(f.around(z.real, z.imag) for f, z in words)])
    return Figure(
        max(xs) - min(xs) + 8, max(ys) - min(ys) + 8, [whole.at(4 - min(xs), 4 - min(ys))]
    )


def square(
    corners: Sequence[Figure], labels: Sequence[str], middle: Figure | None = None
) -> Figure:
    """Corners in reading order, and arrows along the top, right, left and bottom."""
    nw, ne, sw, se = corners
    top, right, left, bottom = (text(words, INK, 12, 26) for words in labels)
    width = max(nw.width + ne.width, sw.width + se.width) / 2 + max(top.width, bottom.width, 40)
    height = max(nw.height + sw.height, ne.height + se.height) / 2 + max(left.height, right.height)
    x, y = width + 44, (height + 56) * 1j
    nodes: dict[Hashable, Figure] = dict(enumerate([*corners, middle or Figure(0, 0)]))
    edges = [Edge(0, 1, top), Edge(2, 3, bottom), Edge(0, 2, left), Edge(1, 3, right)]
    return quiver(nodes, edges, dict(enumerate([0, x, y, x + y, (x + y) / 2])))


def arrow(label: str = "", *, backwards: bool = False) -> Figure:
    """A level arrow, with a label above it."""
    words = text(label, FAINT, 11, 24)
    length, y = max(48, words.width + 12), words.height + 4
    ends = [complex(x, y) for x in ((length, 0) if backwards else (0, length))]
    return Figure(length, 2 * y, [words.at((length - words.width) / 2, 0), stroke(ends)])


def _arcs(p: complex, q: complex, names: list[Figure], centre: complex) -> Iterator[_Curve]:
    """A fan. A straight arrow has its label on the side away from the centre."""
    normal, middle = _unit(q - p) * -1j, (p + q) / 2
    if ((middle - centre) / normal).real < -1:
        normal = -normal
    gap = 12 + 2 * max(_reach(name, normal) for name in names)
    for k in range(len(names)):
        bend = gap * ((len(names) - 1) / 2 - k)
        curve = [p + (q - p) * t + 4 * t * (1 - t) * bend * normal for t in _TIMES]
        yield curve, normal if bend >= 0 else -normal


def _loops(p: complex, outward: complex, node: Figure, names: list[Figure]) -> Iterator[_Curve]:
    """Nested circles through the node, each with its label just outside."""
    diameter = _reach(node, outward) + 30
    for name in names:
        middle = outward * diameter / 2
        curve = [p + middle - middle * cmath.rect(1, 2 * math.pi * t) for t in _TIMES]
        yield curve, outward
        diameter += 2 * _reach(name, outward) + 10


def _unit(z: complex) -> complex:
    return z / abs(z) if abs(z) > 1e-6 else -1j


def _reach(figure: Figure, direction: complex) -> float:
    return (abs(direction.real) * figure.width + abs(direction.imag) * figure.height) / 2


def _covers(figure: Figure, z: complex) -> bool:
    return abs(z.real) < figure.width / 2 + 4 and abs(z.imag) < figure.height / 2 + 2


def stroke(
    line: Sequence[complex], colour: str = INK, dashes: str | None = None, head: bool = True
) -> Element:
    """A path through points that lie close together, or on one straight line."""
    path = drawsvg.Path(stroke=colour, fill="none", stroke_width=1.4, stroke_dasharray=dashes)
    if len(line) < 2:
        return path
    start, tip, back = line[0], line[-1], _unit(line[-2] - line[-1])
    straight = abs(back - _unit(start - tip)) < 1e-6
    pieces = [[start, tip] if straight else [*line[:-1:6], tip]]
    # Each barb starts at the tip, so that dashes cannot hide that.
    pieces += [[tip, tip + back * cmath.rect(7, turn)] for turn in (-0.45, 0.45) if head]
    for first, *rest in pieces:
        path.M(*rounded(first))
        for z in rest:
            path.L(*rounded(z))
    return path


def rounded(z: complex) -> tuple[float, float]:
    return round(z.real, 1), round(z.imag, 1)
