"""Pictures of quivers: labelled nodes, and curved arrows that keep clear of each other."""

import cmath
import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

import drawsvg
from more_itertools import map_reduce

from cat.pictures.figure import INK, Figure, text
from cat.text import cut

Places = Mapping[Hashable, complex]

_Curve = tuple[list[complex], complex]
"""The points of an arrow, and the place of its label."""
_TIMES = [n / 200 for n in range(201)]


class Edge(NamedTuple):
    dom: Hashable
    cod: Hashable
    label: str = ""
    colour: str = INK


def label(words: str, colour: str = INK, size: int = 13) -> Figure:
    """One line, cut short."""
    return text(cut(words.replace("\n", " "), 24), colour, size)


def on_a_circle(nodes: Mapping[Hashable, Figure], edges: Sequence[Edge]) -> Places:
    """The first node is on the left. The others follow clockwise, each by a neighbour if it can."""
    widest = max(figure.width for figure in nodes.values())
    side = widest + 70 + max((label(e.label, size=11).width for e in edges), default=0)
    radius = side / (2 * math.sin(math.pi / max(len(nodes), 2)))
    radius = min(radius, max(side + 9 * len(nodes), len(nodes) * (widest + 12) / 6))
    joined = {frozenset(edge[:2]) for edge in edges}
    walk, rest = list(nodes)[:1], list(nodes)[1:]
    while rest:
        walk.append(next((n for n in rest if frozenset((walk[-1], n)) in joined), rest[0]))
        rest.remove(walk[-1])
    return {n: -cmath.rect(radius, 2 * math.pi * k / len(nodes)) for k, n in enumerate(walk)}


def quiver(
    nodes: Mapping[Hashable, Figure], edges: Sequence[Edge], places: Places | None = None
) -> Figure:
    """Points are complex numbers. By default, the nodes stand on a circle."""
    if not nodes:
        return text("∅", size=16)
    at = on_a_circle(nodes, edges) if places is None else places
    order, centre = {n: k for k, n in enumerate(nodes)}, sum(at.values()) / len(at)
    strokes, words = [], [(figure, at[n]) for n, figure in nodes.items()]
    points: list[complex] = []
    bundles = map_reduce(edges, lambda e: tuple(sorted((e.dom, e.cod), key=order.__getitem__)))
    for (a, b), bundle in bundles.items():
        names = [label(edge.label, edge.colour, 11) for edge in bundle]
        if a == b:
            curves = _loops(at[a], _unit(at[a] - centre), nodes[a], names)
        else:
            curves = _arcs(at[a], at[b], names, places is None and len(nodes) > 2, centre)
        for edge, name, (curve, spot) in zip(bundle, names, curves, strict=True):
            line = [
                z
                for z in (curve if edge.dom == a else curve[::-1])
                if not (_covers(nodes[a], z - at[a]) or _covers(nodes[b], z - at[b]))
            ]
            strokes.append(_stroke(line, edge.colour))
            points += line
            words += [(name, spot)] * bool(edge.label)
    points += [z + s * complex(f.width, f.height) / 2 for f, z in words for s in (-1, 1)]
    xs, ys = [z.real for z in points], [z.imag for z in points]
    whole = Figure(0, 0, [*strokes, *(f.around(z.real, z.imag) for f, z in words)])
    return Figure(
        max(xs) - min(xs) + 8, max(ys) - min(ys) + 8, [whole.at(4 - min(xs), 4 - min(ys))]
    )


def _arcs(
    p: complex, q: complex, names: list[Figure], out: bool, centre: complex
) -> Iterator[_Curve]:
    """A fan. Labels stand off the middle, where the chords of a circle cross."""
    normal, middle = _unit(q - p) * -1j, (p + q) / 2
    if out and ((middle - centre) / normal).real < -1:
        normal = -normal
    gap = 12 + 2 * max(_reach(name, normal) for name in names)
    for k, name in enumerate(names):
        bend = gap * ((len(names) - 1) / 2 - k)
        curve = [p + (q - p) * t + 4 * t * (1 - t) * bend * normal for t in _TIMES]
        side = normal if bend >= 0 else -normal
        yield (
            curve,
            curve[70 if out and len(names) == 1 else 100] + side * (_reach(name, normal) + 2),
        )


def _loops(p: complex, outward: complex, node: Figure, names: list[Figure]) -> Iterator[_Curve]:
    """Nested circles through the node, each with its label just outside."""
    diameter = _reach(node, outward) + 30
    for name in names:
        middle = outward * diameter / 2
        curve = [p + middle - middle * cmath.rect(1, 2 * math.pi * t) for t in _TIMES]
        yield curve, p + outward * (diameter + _reach(name, outward) + 3)
        diameter += 2 * _reach(name, outward) + 10


def _unit(z: complex) -> complex:
    return z / abs(z) if abs(z) > 1e-6 else -1j


def _reach(figure: Figure, direction: complex) -> float:
    return (abs(direction.real) * figure.width + abs(direction.imag) * figure.height) / 2


def _covers(figure: Figure, z: complex) -> bool:
    return abs(z.real) < figure.width / 2 + 4 and abs(z.imag) < figure.height / 2 + 2


def _stroke(line: Sequence[complex], colour: str) -> object:
    path = drawsvg.Path(stroke=colour, fill="none", stroke_width=1.3)
    if len(line) > 1:
        back = 7 * _unit(line[-2] - line[-1])
        barbs = [line[-1] + back * cmath.rect(1, turn) for turn in (-0.45, 0.45)]
        for first, *rest in ([*line[:-1:6], line[-1]], [barbs[0], line[-1], barbs[1]]):
            path.M(round(first.real, 1), round(first.imag, 1))
            for z in rest:
                path.L(round(z.real, 1), round(z.imag, 1))
    return path
