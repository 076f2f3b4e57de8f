"""Pictures of worlds and their maps. A function is a hollow node, and any other is solid."""

import math
from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise, product

import drawsvg

from cat.amalgam import Amalgam
from cat.bigraph import ATOM, FUN
from cat.embedding import Embedding
from cat.homomorphism import GraphPushout, Homomorphism
from cat.partial import PartialBigraph
from cat.pictures.figure import (
    AMBER,
    BLUE,
    FAINT,
    INK,
    RED,
    Figure,
    above,
    arrow,
    beside,
    boxed,
    draw,
    square,
    text,
)
from cat.signature import drawing as relations
from cat.signature.drawing import Point
from cat.signature.links import Link
from cat.world import Node, World

Links = Iterable[tuple[Node, ...]]
_ROW, _COLUMN, _LABEL = 26, 60, 40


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
        n: text(f"{n}{'*' * (n in starred)}{relations.marks(n, declared)}", colour([n]), 12)
        for n in nodes
    }
    margin = max(_LABEL, *(label.width + 18 for label in labels.values()))
    rim = _ROW / 2 + relations.headroom(declared)
    if any(m.sort == n.sort for link in links for m, n in pairwise(link)) or (
        declared and len({n.sort for n in nodes}) > 2
    ):
        radius = max(32, 11 * len(nodes)) if declared else max(22, 6 * len(nodes))
        places = _circle(nodes, radius, (margin, rim))
    else:
        places = _columns(nodes, margin)
    middle = (min(x for x, _ in places.values()) + max(x for x, _ in places.values())) / 2

    dotted = {"stroke": FAINT, "stroke_dasharray": "1 4", "stroke_linecap": "round"}
    strokes = [(link, dotted) for link in undefined] + [(link, style(link)) for link in plain]
    rings = [point for node, point in places.items() if node in ringed]
    elements = [drawsvg.Circle(x, y, 10, fill="#fff3c4", stroke=AMBER) for x, y in rings]
    elements += [
        drawsvg.Line(*places[m], *places[n], stroke_width=1.6, **look)
        for link, look in strokes
        for m, n in pairwise(link)
    ]
    elements += [figure.at(0, 0) for figure in relations.strokes(declared, places, colour)]
    for node, (x, y) in places.items():
        ink, label = colour([node]), labels[node]
        fill = "white" if node.sort == FUN else ink
        elements.append(drawsvg.Circle(x, y, 5, fill=fill, stroke=ink, stroke_width=1.6))
        side = -1 if x < middle or (x == middle and node.sort == FUN) else 1
        elements.append(label.around(x + side * (15 + label.width / 2), y))
    width, height = (max(p[axis] for p in places.values()) for axis in (0, 1))
    picture, key = Figure(width + margin, height + rim, elements), relations.key(declared, colour)
    return above([picture, *key], 2) if key else picture


def _columns(nodes: Sequence[Node], margin: float) -> dict[Node, Point]:
    sorts = list(dict.fromkeys(n.sort for n in nodes))
    step = _COLUMN + (margin - _LABEL) * (len(sorts) > 2)
    return {n: (margin + step * sorts.index(n.sort), _ROW * (n.number + 0.5)) for n in nodes}


def _circle(nodes: Sequence[Node], radius: float, corner: Point) -> dict[Node, Point]:
    turns = {n: 2 * math.pi * k / len(nodes) for k, n in enumerate(nodes)}
    xs, ys = ({n: -radius * f(t) for n, t in turns.items()} for f in (math.cos, math.sin))
    x, y = corner[0] - min(xs.values()), corner[1] - min(ys.values())
    return {n: (round(x + xs[n], 1), round(y + ys[n], 1)) for n in nodes}


def world(g: World, **marks: Collection[Node]) -> Figure:
    return boxed(graph(g.nodes, g.links(), undefined=(), **marks))


draw.register(World, world)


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
    return beside([world(e.dom), arrow(moves(e)), world(e.cod, new=_missed(e))])


@draw.register(Amalgam)
@draw.register(GraphPushout)
def _square(s: Amalgam | GraphPushout) -> Figure:
    corners = [world(s.i.dom), world(s.i.cod, new=_missed(s.i)), world(s.j.cod)]
    corners.append(world(s.apex, new=_missed(s.right)))
    return square(corners, [moves(e) for e in (s.i, s.left, s.j, s.right)])


def _missed(e: Embedding | Homomorphism) -> set[Node]:
    return set(e.cod.nodes) - set(e.image)
