"""Pictures of a signature's relations, for `cat.drawing`.

A unary relation is a word by its node. A binary one is a line with dashes of its own, and a
head if it is ordered. A wider one shades the span of its nodes, and is written out below.
"""

import cmath
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence

import drawsvg
from more_itertools import map_reduce

from cat.pictures.figure import FAINT, Figure, beside, text
from cat.signature.links import Link
from cat.signature.syntax import applied
from cat.world import Node

Point = tuple[float, float]
Colour = Callable[[Sequence[Node]], str]
_LOOP, _LOOP_STEP, _BEND, _NODE = 8, 3, 24, 6


def marks(node: Node, links: Sequence[Link]) -> str:
    return "".join(f" {link.relation}" for link in links if list(link) == [node])


def headroom(links: Sequence[Link]) -> float:
    """The space that loops and bent lines need, above and below the nodes."""
    pairs = Counter(frozenset(link) for link in links if len(link) == 2)
    needs = (
        2 * (_LOOP + _LOOP_STEP * (n - 1)) - 10 if len(ends) == 1 else _BEND * (n - 3) / 4
        for ends, n in pairs.items()
    )
    return max([0, *needs])


def strokes(
    links: Sequence[Link], places: Mapping[Node, Point], colour: Colour
) -> Iterator[Figure]:
    at = {node: complex(*point) for node, point in places.items()}
    centre = sum(at.values()) / len(at)
    for ends in dict.fromkeys(frozenset(link) for link in links if len(link) > 2):
        yield _shade([at[node] for node in places if node in ends], colour(list(ends)))
    for ends, parallel in map_reduce((link for link in links if len(link) == 2), frozenset).items():
        for k, link in enumerate(parallel):
            start, end = at[link[0]], at[link[1]]
            if len(ends) == 1:
                radius = _LOOP + _LOOP_STEP * k
                x, y = _point(start + radius * (1j if start.imag > centre.imag + 1 else -1j))
                yield Figure(0, 0, [drawsvg.Circle(x, y, radius, **_pen(link, colour(link)))])
            else:
                bend = _BEND * (k - (len(parallel) - 1) / 2) * (1 if link[0] < link[1] else -1)
                yield _line(link, start, end, bend, colour(link))


def key(links: Sequence[Link], colour: Colour) -> list[Figure]:
    """What each kind of line stands for, and the wider links in words."""
    rows = []
    for link in {link.rank: link for link in links if len(link) == 2 and link.named}.values():
        name = link.relation if link.relation.isidentifier() else applied(link.relation, ("x", "y"))
        sample = Figure(44, 12, _line(link, 6j, 44 + 6j, 0, FAINT).elements)
        rows.append(beside([sample, text(name, FAINT, 11)], 4))
    return rows + [text(str(link), colour(link), 11) for link in links if len(link) > 2]


def _line(link: Link, start: complex, end: complex, bend: float, colour: str) -> Figure:
    control = (start + end) / 2 + 1j * bend * _direction(end - start)
    heading = _direction(end - control)
    tip = end - _NODE * heading * link.ordered
    path = drawsvg.Path(**_pen(link, colour)).M(*_point(start)).Q(*_point(control), *_point(tip))
    head = [tip, *(tip - cmath.rect(9, turn) * heading for turn in (-0.4, 0.4))]
    heads = [drawsvg.Lines(*_flat(head), close=True, fill=colour)] if link.ordered else []
    return Figure(0, 0, [path, *heads])


def _shade(corners: Sequence[complex], colour: str) -> Figure:
    look = {"fill": colour, "stroke": colour, "stroke_linejoin": "round", "stroke_linecap": "round"}
    shape = drawsvg.Lines(*_flat(corners), close=True, opacity=0.13, stroke_width=18, **look)
    return Figure(0, 0, [shape])


def _pen(link: Link, colour: str) -> dict[str, object]:
    """Solid, dashed, dotted, and then a dash with ever more dots."""
    dashes = (
        ["none", "7 3", "2 2"][link.rank] if link.rank < 3 else "8 2" + " 2 2" * (link.rank - 2)
    )
    return {"stroke": colour, "stroke_width": 1.6, "stroke_dasharray": dashes, "fill": "none"}


def _direction(z: complex) -> complex:
    return z / abs(z)


def _point(z: complex) -> Point:
    return round(z.real, 1), round(z.imag, 1)


def _flat(points: Sequence[complex]) -> list[float]:
    return [coordinate for z in points for coordinate in _point(z)]
