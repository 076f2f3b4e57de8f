"""Pictures of coend classes: the old world black, new nodes blue, and the value's ringed."""

from collections.abc import Collection as Container
from collections.abc import Iterator

from cat.drawing import graph, moves
from cat.pictures.figure import FAINT, INK, RED, Figure, above, arrow, beside, boxed, draw, text
from cat.worlds.world import Node
from coend.classes import Class
from coend.zigzags import Collection, Zigzag
from presheaf.weights.notation import show_value


@draw.register(Class)
def _class(c: Class, dropped: Container[Node] = ()) -> Figure:
    h, record = c.world, "" if c.record == () else show_value(c.record)
    new, ringed = h.beyond(c.base), set(_nodes(c.value))
    parts = [graph(h.nodes, h.links(), new=new, dropped=dropped, ringed=ringed)] if h.nodes else []
    parts.append(text(f"returns {show_value(c.value)}", INK, wrap=36))
    parts += [text(record.replace("⟩, ", "⟩\n"), FAINT, 11, 48)] if record else []
    parts += [text(f"dropped: {', '.join(map(str, dropped))}", RED, 11, 40)] if dropped else []
    return boxed(above(parts), fill="white")


@draw.register
def _collection(c: Collection) -> Figure:
    return beside([_representative(c), text("~", size=18), _class(c.normal_form)])


@draw.register
def _zigzag(z: Zigzag) -> Figure:
    left, right = arrow(moves(z.left.embedding), backwards=True), arrow(moves(z.right.embedding))
    middle = _class(z.left.normal_form)
    return beside([_representative(z.left), left, middle, right, _representative(z.right)])


def _representative(c: Collection) -> Figure:
    return _class(c.representative, c.embedding.complement)


def _nodes(value: object) -> Iterator[Node]:
    if isinstance(value, Node):
        yield value
    elif isinstance(value, tuple):
        for part in value:
            yield from _nodes(part)
