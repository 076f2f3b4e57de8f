"""Tuning: counting worlds with independent cells, by Burnside's lemma.

A renumbering fixes 2^c worlds, where c is the number of its cycles on the cells.
"""

from itertools import product
from math import prod

from more_itertools import split_into

from cat.bigraphs import cycle_types
from cat.signature.cells import cells, members
from cat.signature.table import Table


def count_classes(t: Table) -> int:
    """The number of isomorphism classes of one size."""
    related = {node.sort for entry in t.entries for node in entry.nodes}
    moved = [nodes for sort, nodes in t.of_sort.items() if sort in related]
    total = 0
    for types in product(*(cycle_types(len(nodes)) for nodes in moved)):
        to = {
            node: cycle[n - 1]
            for nodes, (lengths, _) in zip(moved, types, strict=True)
            for cycle in split_into(nodes, lengths)
            for n, node in enumerate(cycle)
        }
        places = t.places(t, (to.get(node, node) for node in t.nodes))
        after = {cell: cells(t)[places[cell]] for cell in members(t)}
        total += prod(share for _, share in types) * 2 ** _cycles(after)
    return int(total)


def _cycles(after: dict[int, int]) -> int:
    count = 0
    while after:
        count, (_, point) = count + 1, after.popitem()
        while point in after:
            point = after.pop(point)
    return count
