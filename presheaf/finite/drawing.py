"""Pictures of finite presheaves.

A graph is drawn as one, and any other presheaf as its category of elements. A subobject is blue
within its whole. What is too large to draw is written out, as on a board.
"""

from collections.abc import Callable, Hashable
from itertools import cycle, islice

from more_itertools import map_reduce

from cat.category import Category
from cat.pictures.figure import (
    AMBER,
    BLUE,
    FAINT,
    GREEN,
    INK,
    RED,
    Edge,
    Figure,
    above,
    arrow,
    beside,
    boxed,
    draw,
    flow,
    label,
    quiver,
    text,
)
from presheaf.board import Labels, named_generators, show_action
from presheaf.finite.subobjects import Subobject
from presheaf.finite.tables import incidence
from presheaf.presheaf import Map, Presheaf

MOST_DRAWN = 30
"""Elements in any one set."""

_PALE, _COLOURS = "#a3abb9", (INK, RED, GREEN, AMBER, "#6a1b9a", "#00838f")
Shade = Callable[[Hashable, Hashable, str], str]
"""The colour of an element at an object, given the one that it would have."""


@draw.register
def _presheaf(X: Presheaf) -> Figure:
    return _picture(X, X, lambda c, x, colour: colour)


@draw.register
def _subobject(A: Subobject) -> Figure:
    return _picture(A.whole, A, lambda c, x, colour: BLUE if A.contains(c, x) else _PALE)


@draw.register
def _map(α: Map) -> Figure:
    if α.schema is None:
        return text(str(α))
    ends = beside([draw(α.dom), arrow(), draw(α.cod)])
    return above([ends, text(str(α), FAINT, 12)], 10)


def _picture(X: Presheaf, written: Presheaf, shade: Shade) -> Figure:
    C = X.schema
    if C is None or any(list(islice(X.at(c), MOST_DRAWN, MOST_DRAWN + 1)) for c in C.objects()):
        return boxed(text(str(written)))
    name = Labels(C, X, MOST_DRAWN)
    picture = (_graph if incidence(C) else _elements)(C, X, name, shade)
    legend = [text(line, FAINT, 11) for line in name.legend()]
    return boxed(above([picture, above(legend, 0, 0)] if legend else [picture]))


def _graph(C: Category, X: Presheaf, name: Labels, shade: Shade) -> Figure:
    ends = incidence(C) or {}
    s, t = ends.values()
    E, V = C.dom(s), C.cod(s)
    nodes = {v: _node(name(V, v), shade(V, v, INK)) for v in X.at(V)}
    edges = [Edge(X.act(s, e), X.act(t, e), name(E, e), shade(E, e, INK)) for e in X.at(E)]
    rest = [
        text(f"{g}: {show_action(C, X, f, name)}", FAINT, 11, 60)
        for g, f in named_generators(C).items()
        if g not in ends
    ]
    return above([quiver(nodes, edges), *rest])


def _elements(C: Category, X: Presheaf, name: Labels, shade: Shade) -> Figure:
    """Each generator has a colour. Sets stand in columns, if all generators lead one step right."""
    generators, objects = named_generators(C), list(C.objects())
    colours = dict(zip(generators, cycle(_COLOURS)))
    edges = [
        Edge((C.dom(f), x), (C.cod(f), X.act(f, x)), "", shade(C.dom(f), x, colours[g]))
        for g, f in generators.items()
        for x in X.at(C.dom(f))
    ]
    elements = [(c, x) for c in objects for x in X.at(c)]
    nodes: dict[Hashable, Figure] = {}
    for c, x in elements:
        node = _node(name(c, x), shade(c, x, INK))
        nodes[c, x] = beside([label(str(c), FAINT, 10), node], 3) if len(objects) > 1 else node
    places: dict[Hashable, complex] | None = None
    if generators and (depth := _depths(C)):
        width = 130 + max((node.width for node in nodes.values()), default=0)
        places = {
            element: complex(k * width, 40 * (n - len(column) / 2))
            for k, column in map_reduce(elements, lambda element: depth[element[0]]).items()
            for n, element in enumerate(column)
        }
    key = [label(f"{g}: {C.dom(f)} → {C.cod(f)}", colours[g], 11) for g, f in generators.items()]
    return above([quiver(nodes, edges, places), flow(key, 420)], 10)


def _depths(C: Category) -> dict[Hashable, int] | None:
    """The longest way to each object, if every generator adds just one to it."""
    depth = dict.fromkeys(C.objects(), 0)
    ends = [(C.dom(f), C.cod(f)) for f in named_generators(C).values()]
    for a, b in ends * len(depth):
        depth[b] = max(depth[b], depth[a] + 1)
    return depth if all(depth[b] == depth[a] + 1 for a, b in ends) else None


def _node(words: str, colour: str) -> Figure:
    return boxed(label(words, colour, 12), colour, "white", 3)
