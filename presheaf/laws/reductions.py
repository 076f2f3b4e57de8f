"""Tuning: one run that stands for every world of a size. docs/proofs.md has the argument.

A reduction can only prove. Where it does not, the cases are decided one by one.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import pairwise

from more_itertools import powerset

from cat.embedding import Embedding
from cat.opaque import Inspected, opaque
from cat.world import World
from cat.worlds import Sizes, Worlds
from presheaf.laws import standard
from presheaf.laws.case import Case
from presheaf.laws.decide import by_generic_elements
from presheaf.laws.given import A, Given
from presheaf.laws.law import Law
from presheaf.laws.sources import Free, Generic
from presheaf.monad import Monad
from presheaf.presheaf import Presheaf


class _Opaque(Given):
    """Edges and cells are opaque, so that one shape stands for all that differ in them."""

    def cells(self, values: Sequence[A], count: int) -> Iterable[tuple[A, ...]]:
        self.has_records = True
        return [opaque(count)]

    def extensions(self, g: World, sort: str) -> Iterable[World]:
        self.has_records = True
        one = self.monad.base.opaque_extension(g, sort)
        return g.extensions(sort) if one is None else [one]


class _OpaqueFree(_Opaque, Free):
    pass


class _OpaqueGeneric(_Opaque, Generic):
    pass


def prove_at_size(T: Monad, law: Law, sizes: Sizes, types: tuple[Presheaf, ...]) -> int | None:
    """The number of cases proved by runs on one opaque world, or None if those fall short."""
    world: World | None = T.base.empty
    for sort, size in zip(T.base.empty.sorts, sizes, strict=True):
        for _ in range(size):
            world = world and T.base.opaque_extension(world, sort)
    if world is None:
        return None
    starts = set()
    try:
        for path in _paths(T.base, law, world):
            case = Case(law, world, path, types)
            proved, attempt = by_generic_elements(T, case, (_OpaqueFree, _OpaqueGeneric))
            if not proved:
                return None
            if attempt.runs:
                starts.add(case.start.sizes)
    except Inspected:
        return None
    if not law.arrows:
        return T.base.count(*sizes) * len(starts)
    worlds = T.base.of_size(*sizes)
    return sum(_count_paths(T.base, g, law.arrows)[start] for g in worlds for start in starts)


def _paths(base: Worlds, law: Law, world: World) -> Iterator[tuple[Embedding, ...]]:
    """Embeddings that end in the world. For composition, the last may be a generator."""
    if law.equations is standard.functor_composition:
        return ((*p, last) for last in _generators(world) for p in base.paths_into(last.dom, 1))
    return base.paths_into(world, law.arrows)


def _generators(h: World) -> Iterator[Embedding]:
    """The identity, the swaps of neighbours, and the inclusions that miss a last node."""
    yield Embedding.inclusion(h, h)
    for sort in h.sorts:
        nodes = h.nodes_of(sort)
        for m, n in pairwise(nodes):
            yield Embedding.onto(h, ({m: n, n: m}.get(node, node) for node in h.nodes))
        if nodes:
            yield Embedding.onto(h, (node for node in h.nodes if node != nodes[-1]))


@cache
def _count_paths(base: Worlds, h: World, length: int) -> Counter[Sizes]:
    """How many paths through representatives end in h, by the size of their first world."""
    if length == 0:
        return Counter([h.sizes])
    counts = Counter[Sizes]()
    for g, embeddings in _sources(base, h).items():
        for start, paths in _count_paths(base, g, length - 1).items():
            counts[start] += embeddings * paths
    return counts


@cache
def _sources(base: Worlds, h: World) -> Counter[World]:
    """|hom(g, h)| for each representative g: its copies in h, times its automorphisms."""
    counts = Counter[World]()
    for part in map(h.restrict, powerset(h.nodes)):
        g, automorphisms = _representatives(base, part.sizes)[base.signature(part)]
        counts[g] += automorphisms
    return counts


@cache
def _representatives(base: Worlds, sizes: Sizes) -> dict[object, tuple[World, int]]:
    return {base.signature(g): (g, len(list(base.hom(g, g)))) for g in base.of_size(*sizes)}
