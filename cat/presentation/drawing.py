"""The picture of a presentation: its generators as a quiver, with its equations below."""

from cat.pictures.figure import FAINT, Figure, above, draw, text
from cat.pictures.quiver import Edge, label, quiver
from cat.presentation.category import Presented


@draw.register
def _presentation(C: Presented) -> Figure:
    nodes = {a: label(str(a), size=15) for a in C.objects()}
    edges = [Edge(a, b, str(name)) for name, (a, b) in C.generators.items()]
    equations = [text(f"{p} = {q}", FAINT, 12) for p, q in C.equations]
    return above([quiver(nodes, edges), *equations], 4)
