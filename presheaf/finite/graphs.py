"""Graphs as presheaves, and their conversion to and from NetworkX.

>>> print(graph("ab", ["ab", "bb"]))
V = {a, b}
E = {0, 1}
s: 0 ↦ a, 1 ↦ b
t: 0 ↦ b, 1 ↦ b
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from cat.category import Category
from cat.errors import IllFormed, MemocatError, brief
from cat.finset import listed
from cat.presentation import presented
from presheaf.board import named_generators
from presheaf.finite.tables import FinitePresheaf, K, schema_of
from presheaf.presheaf import Presheaf

if TYPE_CHECKING:
    import networkx

GRAPH = presented(["V", "E"], {"s": ("E", "V"), "t": ("E", "V")})
"""The schema of directed graphs, with loops and parallel edges."""

Ends = Sequence[Hashable]


def graph(
    vertices: Iterable[Hashable],
    edges: Iterable[Ends] | Mapping[K, Ends],
    schema: Category = GRAPH,
) -> FinitePresheaf:
    """An edge is a pair (source, target). A list numbers its edges, and a dict names them."""
    named = dict(edges.items() if isinstance(edges, Mapping) else enumerate(edges))
    for ends in named.values():
        if not (isinstance(ends, Sequence) and len(ends) == 2):
            raise IllFormed(f"an edge is a pair (source, target), not {brief(ends)}")
    if (found := incidence(schema)) is None or len(named_generators(schema)) != 2:
        raise IllFormed(f"{brief(schema)} is not the schema of graphs: two parallel generators")
    (s, f), (t, _) = found.items()
    sets = {schema.cod(f): vertices, schema.dom(f): named}
    return FinitePresheaf(schema, sets, {s: lambda e: named[e][0], t: lambda e: named[e][1]})


def incidence(C: Category) -> dict[Hashable, Hashable] | None:
    """The source and target by name, if C has two objects and two generators from one to the other.

    So reflexive and symmetric graphs are graphs too.
    """
    objects, generators = list(C.objects()), named_generators(C)
    for ends in (objects, objects[::-1]) if len(objects) == 2 else ():
        parallel = {name: f for name, f in generators.items() if [C.dom(f), C.cod(f)] == ends}
        if len(parallel) == 2:
            return parallel
    return None


def from_networkx(G: networkx.Graph, schema: Category = GRAPH) -> FinitePresheaf:
    """An edge is named (u, v), or (u, v, key) in a multigraph. An undirected one goes both ways."""
    if not isinstance(G, _networkx().Graph):
        raise IllFormed(f"expected a NetworkX graph, not {brief(G)}")
    directed = G if G.is_directed() else G.to_directed(as_view=True)
    return graph(G.nodes, {edge: edge[:2] for edge in directed.edges}, schema)


def to_networkx(X: Presheaf) -> networkx.MultiDiGraph:
    """The key of each edge is the element that it is."""
    C = schema_of(X)
    if (found := incidence(C)) is None:
        raise IllFormed(f"a presheaf on {brief(C)} is no graph")
    s, t = found.values()
    if X.contains(C.cod(s), None):
        raise IllFormed("NetworkX does not allow None as a vertex")
    G = _networkx().MultiDiGraph()
    G.add_nodes_from((v, {}) for v in listed(X.at(C.cod(s))))
    for e in listed(X.at(C.dom(s))):
        G.add_edge(X.act(s, e), X.act(t, e), key=e)
    return G


def _networkx() -> ModuleType:
    try:
        return import_module("networkx")
    except ImportError:
        raise MemocatError("this needs NetworkX: pip install 'memocat[graphs]'") from None
