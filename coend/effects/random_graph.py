"""The Erdős–Rényi graph, grown lazily: a new vertex is joined to each old one by a coin.

    T(X)(g) = Pf colim_{g ↪ h} X(h),  on finite graphs

>>> print(RandomGraph(Fraction(1, 3)).vertex(Graphs.world(1)))
1/3 |[v1; new v1, v0–v1]⟩ + 2/3 |[v1; new v1]⟩
"""

from collections.abc import Iterable
from fractions import Fraction
from itertools import product

from cat.errors import IllFormed
from cat.worlds.structures import as_structure, structures
from cat.worlds.world import Amalgam, Embedding, Node, World
from coend.effects.distribution import Probabilistic
from presheaf.constructions import BOOL, Nodes
from presheaf.monads.computation import Computation
from presheaf.monads.given import Given
from presheaf.monads.law import Equations, equation
from presheaf.monads.operations import operation
from presheaf.weights import Symbolic, Weight, exact, identical
from presheaf.weights.distribution import Dist
from presheaf.weights.notation import show

Graphs = structures("vertex", "edge(vertex, vertex): symmetric irreflexive")
VERTICES = Nodes("vertex")
FAIR = Fraction(1, 2)


class RandomGraph(Probabilistic):
    """Each edge is there with probability p, which may be symbolic."""

    name = "random-graph"
    base = Graphs
    p: Weight = FAIR

    def __init__(self, p: Weight | None = None) -> None:
        if p is not None and not identical(exact(p), self.p):
            if not isinstance(p, Symbolic) and not 0 <= p <= 1:
                raise IllFormed(f"an edge probability must lie in [0, 1], but {show(p)} does not")
            self.p = p

    def joined(self, h: World, pairs: Iterable[tuple[Node, Node]]) -> Dist[World]:
        """Toss a coin for each pair."""
        graph, listed = as_structure(h), list(pairs)
        coins = Dist.independent(Dist.bernoulli(self.p) for _ in listed)
        return coins.map(lambda edges: graph.with_entries("edge", zip(listed, edges, strict=True)))

    def amalgamate(self, square: Amalgam, state: object, record: object) -> Dist[World]:
        return self.joined(square.apex, product(square.left.complement, square.right.complement))

    @operation()
    def vertex(self, g: World) -> Computation:
        h = next(iter(g.extensions("vertex")))
        v = h.nodes[-1]
        terms = self.joined(h, product(g.nodes, [v])).map(lambda k: (k, v, ()))
        return self.computation(VERTICES, g, lambda state: terms)

    @operation(VERTICES, VERTICES)
    def edge(self, g: World, u: Node, v: Node) -> Computation:
        return self.unit(BOOL, g, as_structure(g).holds("edge", u, v))

    @equation("new-edge")
    def new_edge(self, given: Given, g: World) -> Equations:
        u = given.pick(g.nodes, "u")

        def to_u(i: Embedding, v: Node) -> Computation:
            return self.edge(i.cod, i(u), v)

        yield (
            "edge(u, vertex()) = flip(p)",
            self.bind(self.vertex(g), BOOL, to_u),
            self.flip(g, self.p),
        )

    def __str__(self) -> str:
        return super().__str__() + ("" if identical(self.p, FAIR) else f"({show(self.p)})")
