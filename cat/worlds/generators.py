"""The embeddings into a world, by generators and relations. docs/proofs.md has the argument.

Every embedding is a composite of swaps of two neighbouring nodes, and of inclusions that miss
the last node of a sort.

>>> from cat import Names
>>> [str(e) for e in generators(Names(2))][1:]
['{a0, a1} ↪ {a0, a1} by a0 ↦ a1, a1 ↦ a0', '{a0} ↪ {a0, a1}']
"""

from collections.abc import Iterator
from itertools import chain, pairwise, permutations, product

from cat.worlds.world import Embedding, Node, World

Pair = tuple[Embedding, Embedding]


def swap(h: World, m: Node, n: Node) -> Embedding:
    return Embedding.onto(h, ({m: n, n: m}.get(node, node) for node in h.nodes))


def drop(h: World, missed: Node) -> Embedding:
    return Embedding.onto(h, (node for node in h.nodes if node != missed))


def generators(h: World) -> Iterator[Embedding]:
    """The identity, the swaps and the inclusions that end in h."""
    yield Embedding.inclusion(h, h)
    for nodes in map(h.nodes_of, h.sorts):
        yield from (swap(h, m, n) for m, n in pairwise(nodes))
        yield from (drop(h, last) for last in nodes[-1:])


def relations(h: World) -> Iterator[Pair]:
    """The steps along both sides of each relation: a word, and then one more generator.

    The relations have two letters, but for the braid relation, and for the one by which a swap
    of two nodes that are both missed does nothing.
    """
    for s in generators(h):
        yield from ((e, s) for e in generators(s.dom))
    for sort in h.sorts:
        nodes = h.nodes_of(sort)
        for one, other in pairwise(pairwise(nodes)):
            for outer, inner in ((one, other), (other, one)):
                s = swap(h, *outer)
                t = swap(s.dom, *inner)
                yield swap(t.dom, *outer) >> t, s
        if len(nodes) >= 2:
            s = swap(h, *nodes[-2:])
            t = drop(s.dom, nodes[-1])
            yield drop(t.dom, nodes[-2]) >> t, s


def factorisations(h: World) -> Iterator[Pair]:
    """Each embedding into h but the identity, once, as a simpler one and then a generator.

    The generator is a step of bubble sort, with the nodes that are missed sorting last.
    """
    steps = {(m, n): swap(h, m, n) for sort in h.sorts for m, n in pairwise(h.nodes_of(sort))}
    drops = {nodes[-1]: drop(h, nodes[-1]) for nodes in map(h.nodes_of, h.sorts) if nodes}
    injections = (
        [image for size in range(len(nodes) + 1) for image in permutations(nodes, size)]
        for nodes in map(h.nodes_of, h.sorts)
    )
    for images in product(*injections):
        rank = {node: n for n, node in enumerate(chain(*images))}
        end = len(rank)
        unsorted = (s for (m, n), s in steps.items() if rank.get(m, end) > rank.get(n, end))
        missing = (s for last, s in drops.items() if last not in rank)
        if s := next(chain(unsorted, missing), None):
            yield Embedding.onto(s.dom, map(s.preimage, rank)), s


def presentation(h: World) -> Iterator[Pair]:
    """Pairs that end in h. A map that respects these, at every world, respects all composites."""
    seen = set()
    for e, s in relations(h):
        seen.add((e.image, s.image))
        yield e, s
    yield from ((e, s) for e, s in factorisations(h) if (e.image, s.image) not in seen)


def numberings(h: World) -> Iterator[World]:
    """Each numbering of a world, starting with its own."""
    found, pending = {h}, [h]
    for g in pending:
        yield g
        for sort in g.sorts:
            for m, n in pairwise(g.nodes_of(sort)):
                if (k := swap(g, m, n).dom) not in found:
                    found.add(k)
                    pending.append(k)
