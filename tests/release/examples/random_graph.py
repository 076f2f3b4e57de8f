"""Random graphs as an effect: a new vertex is joined to each old one by a fair coin."""

from dataclasses import dataclass
from fractions import Fraction

from more_itertools import powerset

from cat import Node, World, Worlds, amalgams
from coend import CoendMonad
from presheaf import Dist, Nodes, operation


@dataclass(frozen=True)
class Graph(World):
    sizes: tuple = (0,)
    edges: frozenset = frozenset()  # Of sets of two nodes.
    sorts = ("vertex",)

    def restrict(self, nodes):
        new = {node: Node("vertex", n) for n, node in enumerate(nodes)}
        kept = (edge for edge in self.edges if edge <= new.keys())
        return Graph((len(nodes),), frozenset(frozenset(map(new.get, edge)) for edge in kept))

    def extensions(self, sort):
        v = Node(sort, len(self.nodes))
        for others in powerset(self.nodes):
            yield Graph((v.number + 1,), self.edges | {frozenset({u, v}) for u in others})

    def links(self):
        return sorted(tuple(sorted(edge)) for edge in self.edges)


def uniform(outcomes):
    return Dist({outcome: Fraction(1, len(outcomes)) for outcome in outcomes})


class FirstTry(CoendMonad):
    base = Worlds(Graph())

    @operation()
    def vertex(self, g):
        v = Node("vertex", len(g.nodes))
        terms = uniform([(h, v, ()) for h in g.extensions("vertex")])
        return self.computation(Nodes("vertex"), g, lambda state: terms)


class RandomGraph(FirstTry):
    def amalgamate(self, square, state, record):
        return uniform([each.apex for each in amalgams(square.i, square.j, disjoint=True)])
