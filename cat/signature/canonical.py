"""Tuning: isomorphism of structures, without trying every renumbering.

Nodes are coloured by how they are related, until the colours split no further. If some
still share a colour, each in turn is given one of its own. No step reads the numbering,
so isomorphic structures reach the same tables, and the least is a canonical form.
"""

from collections.abc import Iterator, Mapping
from functools import lru_cache

from more_itertools import map_reduce

from cat.signature.structure import Structure
from cat.signature.table import Entry
from cat.world import Node

Colours = Mapping[Node, int]


@lru_cache(maxsize=1 << 15)
def canonical(g: Structure) -> Structure:
    """The same renumbering for all structures isomorphic to g."""
    facts = [entry for entry, value in zip(g.table.entries, g.values, strict=True) if value]

    def twins(m: Node, n: Node) -> bool:
        return g.restrict([{m: n, n: m}.get(node, node) for node in g.nodes]) == g

    def numberings(colours: Colours) -> Iterator[Structure]:
        colours = _refined(colours, facts)
        classes = map_reduce(g.nodes, colours.__getitem__)
        shared = [colour for colour, nodes in classes.items() if len(nodes) > 1]
        if not shared:
            yield g.restrict(sorted(g.nodes, key=colours.__getitem__))
            return
        tried: list[Node] = []
        for node in classes[min(shared)]:
            if not any(twins(node, other) for other in tried):
                tried.append(node)
                yield from numberings({**colours, node: len(g.nodes) + len(g.sorts)})

    return min(numberings({n: g.sorts.index(n.sort) for n in g.nodes}), key=lambda h: h.values)


def _refined(colours: Colours, facts: list[Entry]) -> Colours:
    while True:
        seen: dict[Node, list[tuple[str, int, list[int]]]] = {node: [] for node in colours}
        for relation, nodes in facts:
            around = [colours[node] for node in nodes]
            for place, node in enumerate(nodes):
                seen[node].append((relation, place, around))
        views = {node: (colours[node], sorted(seen[node])) for node in colours}
        ranked = sorted(views.values())
        finer = {node: ranked.index(view) for node, view in views.items()}
        if len(set(finer.values())) == len(set(colours.values())):
            return finer
        colours = finer
