"""Pictures of worlds, their maps, and presentations. A function is a hollow node.

A unary relation is a word by its node. A binary one is a line with dashes of its own, and a
head if it is ordered. A wider one shades the span of its nodes, and is written out below.
"""

import cmath
import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise, product

import drawsvg
from more_itertools import map_reduce

from cat.pictures.figure import (
    AMBER,
    BLUE,
    FAINT,
    INK,
    RED,
    Edge,
    Figure,
    above,
    arrow,
    beside,
    boxed,
    draw,
    label,
    quiver,
    square,
    text,
)
from cat.presentation import Presented
from cat.worlds.bigraph import ATOM, FUN, PartialBigraph
from cat.worlds.entries import Link
from cat.worlds.homomorphism import GraphPushout, Homomorphism
from cat.worlds.signature import applied
from cat.worlds.world import Amalgam, Embedding, Node, World

Point = tuple[float, float]
Links = Iterable[tuple[Node, ...]]
Colour = Callable[[Sequence[Node]], str]

_ROW, _COLUMN, _LABEL = 26, 60, 40
_LOOP, _LOOP_STEP, _BEND, _NODE = 8, 3, 24, 6


def graph(
    nodes: Sequence[Node],
    links: Links,
    *,
    undefined: Links = (),
    new: Collection[Node] = (),
    dropped: Collection[Node] = (),
    ringed: Collection[Node] = (),
) -> Figure:
    """New nodes are blue, dropped ones red and dashed, and undefined edges dotted."""
    if not nodes:
        return text("∅", size=16)
    links = list(links)
    declared = [link for link in links if isinstance(link, Link)]
    plain = [link for link in links if not isinstance(link, Link)]

    def style(touched: Sequence[Node]) -> dict[str, str]:
        if any(n in dropped for n in touched):
            return {"stroke": RED, "stroke_dasharray": "4 3"}
        return {"stroke": BLUE if any(n in new for n in touched) else INK}

    def colour(touched: Sequence[Node]) -> str:
        return style(touched)["stroke"]

    starred = {link[0] for link in plain if len(set(link)) == 1}
    labels = {
        n: text(f"{n}{'*' * (n in starred)}{_marks(n, declared)}", colour([n]), 12) for n in nodes
    }
    margin = max(_LABEL, *(label.width + 18 for label in labels.values()))
    rim = _ROW / 2 + _headroom(declared)
    if any(m.sort == n.sort for link in links for m, n in pairwise(link)) or (
        declared and len({n.sort for n in nodes}) > 2
    ):
        radius = max(32, 11 * len(nodes)) if declared else max(22, 6 * len(nodes))
        places = _circle(nodes, radius, (margin, rim))
    else:
        places = _columns(nodes, margin)
    middle = (min(x for x, _ in places.values()) + max(x for x, _ in places.values())) / 2

    dotted = {"stroke": FAINT, "stroke_dasharray": "1 4", "stroke_linecap": "round"}
    lines = [(link, dotted) for link in undefined] + [(link, style(link)) for link in plain]
    rings = [point for node, point in places.items() if node in ringed]
    elements = [drawsvg.Circle(x, y, 10, fill="#fff3c4", stroke=AMBER) for x, y in rings]
    elements += [
        drawsvg.Line(*places[m], *places[n], stroke_width=1.6, **look)
        for link, look in lines
        for m, n in pairwise(link)
    ]
    elements += [figure.at(0, 0) for figure in _strokes(declared, places, colour)]
    for node, (x, y) in places.items():
        ink, label = colour([node]), labels[node]
        fill = "white" if node.sort == FUN else ink
        elements.append(drawsvg.Circle(x, y, 5, fill=fill, stroke=ink, stroke_width=1.6))
        side = -1 if x < middle or (x == middle and node.sort == FUN) else 1
        elements.append(label.around(x + side * (15 + label.width / 2), y))
    width, height = (max(p[axis] for p in places.values()) for axis in (0, 1))
    picture, legend = Figure(width + margin, height + rim, elements), _key(declared, colour)
    return above([picture, *legend], 2) if legend else picture


def _columns(nodes: Sequence[Node], margin: float) -> dict[Node, Point]:
    sorts = list(dict.fromkeys(n.sort for n in nodes))
    step = _COLUMN + (margin - _LABEL) * (len(sorts) > 2)
    return {n: (margin + step * sorts.index(n.sort), _ROW * (n.number + 0.5)) for n in nodes}


def _circle(nodes: Sequence[Node], radius: float, corner: Point) -> dict[Node, Point]:
    turns = {n: 2 * math.pi * k / len(nodes) for k, n in enumerate(nodes)}
    xs, ys = ({n: -radius * f(t) for n, t in turns.items()} for f in (math.cos, math.sin))
    x, y = corner[0] - min(xs.values()), corner[1] - min(ys.values())
    return {n: (round(x + xs[n], 1), round(y + ys[n], 1)) for n in nodes}


@draw.register(World)
def _world(g: World, new: Collection[Node] = ()) -> Figure:
    return boxed(graph(g.nodes, g.links(), new=new))


@draw.register
def _partial(g: PartialBigraph) -> Figure:
    pairs = product(g.nodes_of(FUN), g.nodes_of(ATOM))
    true = [pair for pair, edge in g.edges.items() if edge]
    return boxed(graph(g.nodes, true, undefined=[pair for pair in pairs if pair not in g.edges]))


def moves(e: Embedding | Homomorphism) -> str:
    """The nodes that a map does not send to their namesakes."""
    return ", ".join(f"{n}↦{e(n)}" for n in e.dom.nodes if e(n) != n)


@draw.register(Embedding)
@draw.register(Homomorphism)
def _map(e: Embedding | Homomorphism) -> Figure:
    return beside([_world(e.dom), arrow(moves(e)), _world(e.cod, new=_missed(e))])


@draw.register(Amalgam)
@draw.register(GraphPushout)
def _square(s: Amalgam | GraphPushout) -> Figure:
    corners = [_world(s.i.dom), _world(s.i.cod, new=_missed(s.i)), _world(s.j.cod)]
    corners.append(_world(s.apex, new=_missed(s.right)))
    return square(corners, [moves(e) for e in (s.i, s.left, s.j, s.right)])


@draw.register
def _presentation(C: Presented) -> Figure:
    nodes = {a: label(str(a), size=15) for a in C.objects()}
    edges = [Edge(a, b, str(name)) for name, (a, b) in C.generators.items()]
    equations = [text(f"{p} = {q}", FAINT, 12) for p, q in C.equations]
    return above([quiver(nodes, edges), *equations], 4)


def _missed(e: Embedding | Homomorphism) -> set[Node]:
    return set(e.cod.nodes) - set(e.image)


# The links of a signature's relations.


def _marks(node: Node, links: Sequence[Link]) -> str:
    return "".join(f" {link.relation}" for link in links if list(link) == [node])


def _headroom(links: Sequence[Link]) -> float:
    """The space that loops and bent lines need, above and below the nodes."""
    pairs = Counter(frozenset(link) for link in links if len(link) == 2)
    needs = (
        2 * (_LOOP + _LOOP_STEP * (n - 1)) - 10 if len(ends) == 1 else _BEND * (n - 3) / 4
        for ends, n in pairs.items()
    )
    return max([0, *needs])


def _strokes(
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


def _key(links: Sequence[Link], colour: Colour) -> list[Figure]:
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
