"""Pictures of worlds, their maps, and presentations. A function is a hollow node.

A unary relation is a word by its node. A binary one is a line with dashes of its own, and a
head if it is ordered. A wider one shades the span of its nodes, and is written out below.
"""

from collections.abc import Collection, Hashable, Iterable, Sequence
from itertools import pairwise, product

import drawsvg

from cat.pictures.figure import (
    AMBER,
    BLUE,
    FAINT,
    INK,
    RED,
    Edge,
    Element,
    Figure,
    above,
    arrow,
    beside,
    boxed,
    draw,
    label,
    on_a_circle,
    quiver,
    rounded,
    square,
    stroke,
    text,
)
from cat.presentation import Presented
from cat.worlds.bigraph import ATOM, FUN, PartialBigraph
from cat.worlds.entries import Link
from cat.worlds.homomorphism import GraphPushout, Homomorphism
from cat.worlds.signature import applied
from cat.worlds.world import Amalgam, Embedding, Node, World

Links = Iterable[tuple[Node, ...]]

_ROW, _COLUMN = 26, 60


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

    def colour(touched: Sequence[Hashable]) -> str:
        if any(n in dropped for n in touched):
            return RED
        return BLUE if any(n in new for n in touched) else INK

    edges = [Edge(f, a, "", FAINT, "1.5 3.5", head=False) for f, a in undefined]
    for link in plain:
        ink, dashes = colour(link), "4 3" if colour(link) == RED else None
        edges += [Edge(m, n, "", ink, dashes, head=False) for m, n in pairwise(link) if m != n]
    pairs = [link for link in declared if len(link) == 2]
    for link in pairs:
        m, n = link
        edges.append(Edge(m, n, "", colour(link), _dashes(link), link.ordered and m != n))

    names = {n: text(f"{n}{_marks(n, plain, declared)}", colour([n]), 12) for n in nodes}
    figures: dict[Hashable, Figure] = {n: _dot(n, colour([n])) for n in nodes}
    sorts = list(dict.fromkeys(n.sort for n in nodes))
    if any(m.sort == n.sort for link in links for m, n in pairwise(link)) or (
        declared and len(sorts) > 2
    ):
        at = dict(on_a_circle(figures, edges))
    else:
        step = max(_COLUMN, *(name.width + 38 for name in names.values())) if sorts[2:] else _COLUMN
        at = {n: complex(step * sorts.index(n.sort), _ROW * n.number) for n in nodes}
    middle = (min(z.real for z in at.values()) + max(z.real for z in at.values())) / 2
    for n, name in names.items():
        x = at[n].real
        side = -1 if x < middle or (x == middle and n.sort == FUN) else 1
        figures[n, "name"], at[n, "name"] = name, at[n] + side * (15 + name.width / 2)

    wide = [link for link in declared if len(link) > 2]
    spans = dict.fromkeys(tuple(n for n in at if n in link) for link in wide)
    rings = (rounded(at[n]) for n in nodes if n in ringed)
    ground = [drawsvg.Circle(x, y, 10, fill="#fff3c4", stroke=AMBER) for x, y in rings]
    ground += [_shade([at[n] for n in span], colour(span)) for span in spans]
    legend = [_key(link) for link in {link.rank: link for link in pairs if link.named}.values()]
    legend += [text(str(link), colour(link), 11) for link in wide]
    return above([quiver(figures, edges, at, ground), *legend], 2)


def _dot(node: Node, ink: str) -> Figure:
    fill = "white" if node.sort == FUN else ink
    return Figure(10, 10, [drawsvg.Circle(5, 5, 5, fill=fill, stroke=ink, stroke_width=1.6)])


def _marks(node: Node, plain: Links, declared: Sequence[Link]) -> str:
    """A star if it is linked to itself alone, and the unary relations that hold of it."""
    star = "*" * any(set(link) == {node} for link in plain)
    return star + "".join(f" {link.relation}" for link in declared if list(link) == [node])


def _dashes(link: Link) -> str | None:
    """Solid, dashed, dotted, and then a dash with ever more dots."""
    return [None, "7 3", "2 2"][link.rank] if link.rank < 3 else "8 2" + " 2 2" * (link.rank - 2)


def _key(link: Link) -> Figure:
    """What one kind of line stands for."""
    name = link.relation if link.relation.isidentifier() else applied(link.relation, ("x", "y"))
    sample = Figure(44, 12, [stroke([6j, 40 + 6j], FAINT, _dashes(link), link.ordered)])
    return beside([sample, text(name, FAINT, 11)], 4)


def _shade(corners: Sequence[complex], colour: str) -> Element:
    look = {"fill": colour, "stroke": colour, "stroke_linejoin": "round", "stroke_linecap": "round"}
    flat = [coordinate for z in corners for coordinate in rounded(z)]
    return drawsvg.Lines(*flat, close=True, opacity=0.13, stroke_width=18, **look)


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
