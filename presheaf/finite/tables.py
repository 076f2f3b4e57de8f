"""A presheaf given by its tables: a set for each object, and a function for each generator.

>>> from cat import presented
>>> Gr = presented(["V", "E"], {"s": ("E", "V"), "t": ("E", "V")})
>>> print(FinitePresheaf(Gr, {"V": "abc", "E": range(2)}, {"s": ["a", "b"], "t": ["b", "c"]}))
V = {a, b, c}
E = {0, 1}
s: 0 ↦ a, 1 ↦ b
t: 0 ↦ b, 1 ↦ c

Graphs are such presheaves, and convert to and from NetworkX.

>>> print(graph("ab", ["ab", "bb"]))
V = {a, b}
E = {0, 1}
s: 0 ↦ a, 1 ↦ b
t: 0 ↦ b, 1 ↦ b
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any, TypeVar

from frozendict import frozendict

from cat.category import Category, alike
from cat.errors import IllFormed, MemocatError, brief
from cat.finset import E, FiniteSet, FinSet, Function, listed
from cat.functor import Functor, Lawful
from cat.presentation import Presented, exactly, presented
from presheaf.board import named_generators
from presheaf.presheaf import Presheaf, shared_schema

K = TypeVar("K", bound=Hashable)
N = TypeVar("N", bound=Hashable)

_UNORDERED = (set, frozenset)


class FinitePresheaf(Presheaf[E]):
    """It is checked when made. Two are equal if they have the same elements and tables.

    A set may be given by its size, and a function by a dict, a list of values or a callable.
    A category that is not presented needs a function for each arrow but the identities.
    """

    def __init__(
        self,
        category: Category,
        sets: Mapping[K, Iterable[E] | int],
        maps: Mapping[N, object] = frozendict(),
    ) -> None:
        if not (isinstance(category, Category) and category.is_schema):
            raise IllFormed(
                "a finite presheaf needs a finite category, or one that `presented` gives"
            )
        C = self.category = category
        self.sets: Mapping[Hashable, FiniteSet[E]] = frozendict(
            {c: _read_set(c, S) for c, S in exactly(C.objects(), sets, "object").items()}
        )
        arrows = named_generators(C)
        if not isinstance(C, Presented) and isinstance(maps, Mapping):
            arrows |= {f: f for f in map(C.identity, C.objects()) if f in maps}
        self.maps: Mapping[Hashable, Function[E, E]] = frozendict(
            {
                name: Function.read(
                    self.at(C.dom(f := arrows[name])), self.at(C.cod(f)), rule, name
                )
                for name, rule in exactly(arrows, maps, "generator").items()
            }
        )
        self._tables = {arrows[name]: function.table for name, function in self.maps.items()}
        self._identities = {C.identity(c): S for c, S in self.sets.items()}
        self._validate()

    def _validate(self) -> None:
        C, maps = self.category, self.maps
        if not isinstance(C, Presented):
            same = {one: FinSet.identity(S) for one, S in self._identities.items()}
            Functor(C, FinSet, self.at, {**same, **maps}.__getitem__).validated()
            return
        for p, q in C.equations:
            for x in self.sets[p.dom]:
                y, z = (_along([maps[name].table for name in side.word], x) for side in (p, q))
                if y != z:
                    raise IllFormed(
                        f"not a presheaf: the equation {brief(p)} = {brief(q)} fails at {x!r},"
                        f" which its sides send to {y!r} and {z!r}"
                    )

    @staticmethod
    def of(X: Presheaf[E], category: Category | None = None) -> FinitePresheaf[E]:
        """Any presheaf, listed on its schema or on the given finite category."""
        C = schema_of(X) if category is None else category
        if X.schema is not None and not alike(X.schema, C):
            raise IllFormed(f"the presheaf lies on {brief(X.schema)}, and not on {brief(C)}")
        if isinstance(X, FinitePresheaf):
            return X
        try:
            sets = {c: X.at(c) for c in C.objects()}
        except AttributeError as error:  # As when a presheaf on worlds is given other objects.
            raise IllFormed(f"this {type(X).__name__} is no presheaf on {brief(C)}") from error
        return FinitePresheaf(C, sets, actions(C, X.act))

    @property
    def schema(self) -> Category:
        return self.category

    def at(self, c: Hashable) -> FiniteSet[E]:
        if c not in self.sets:
            raise IllFormed(f"{brief(c)} is no object: there are {brief(list(self.sets))}")
        return self.sets[c]

    def act(self, f: object, x: E) -> E:
        """In a presented category, f may also be a generator's name, or a list of them."""
        C = self.category
        try:
            if isinstance(f, Hashable) and f in self._tables:
                return self._tables[f][x]
            if isinstance(f, Hashable) and x in self._identities.get(f, ()):
                return x
            if isinstance(C, Presented) and f == []:
                return x
            if x in self.at(C.dom(f)):
                return _along([self._tables[g] for g in C.factors(f)], x)
        except KeyError:
            pass
        raise IllFormed(f"{brief(f)} does not act on {brief(x)}")

    def functor(self, category: Category | None = None) -> Functor[Any, Any, FiniteSet, Function]:
        F = super().functor(category)
        by_generators = F.dom.is_unlisted and alike(F.dom, self.category)  # As `act` goes.
        return Lawful(F.dom, F.cod, F.on_objects, F.on_arrows) if by_generators else F

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, FinitePresheaf)
            and alike(self.category, other.category)
            and self.sets == other.sets
            and all(self._tables[f] == other._tables[f] for f in self.category.generating_arrows())
        )

    def __hash__(self) -> int:
        return hash(frozenset((c, len(S)) for c, S in self.sets.items()))

    def __repr__(self) -> str:
        return f"<presheaf with {', '.join(f'{len(S):,} at {c}' for c, S in self.sets.items())}>"


def actions(C: Category, act: Callable[..., Hashable]) -> dict[Hashable, object]:
    """The maps of a finite presheaf, from its `act(f, x)`."""
    return {name: partial(act, f) for name, f in named_generators(C).items()}


def schema_of(*presheaves: Presheaf) -> Category:
    """The schema that some presheaves share. If there is none, raise."""
    for X in presheaves:
        if not isinstance(X, Presheaf):
            raise IllFormed(f"expected a presheaf, not {brief(X)}")
    if (C := shared_schema(presheaves)) is None:
        raise IllFormed("this needs presheaves on a finite category C: use FinitePresheaf.of(X, C)")
    return C


def lying_on(C: Category, X: Presheaf) -> Presheaf:
    """X itself, if its schema is C. One with no schema is listed on C, and so checked."""
    if not isinstance(X, Presheaf):
        raise IllFormed(f"expected a presheaf, not {brief(X)}")
    return X if X.schema is not None and alike(X.schema, C) else FinitePresheaf.of(X, C)


def _read_set(c: Hashable, given: Iterable[E] | int) -> FiniteSet:
    try:
        if isinstance(given, int) and given < 0:
            raise TypeError
        elements = listed(range(given) if isinstance(given, int) else given, f"the set at {c}")
        # Python lists a set of strings differently on each run.
        return FiniteSet(sorted(elements, key=_place) if type(given) in _UNORDERED else elements)
    except TypeError:
        raise IllFormed(
            f"the set at {brief(c)} must be a size or list hashable elements, unlike {brief(given)}"
        ) from None


def _place(x: object) -> tuple[int, str]:
    return len(repr(x)), repr(x)


def _along(tables: Iterable[Mapping[E, E]], x: E) -> E:
    for table in tables:
        x = table[x]
    return x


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
