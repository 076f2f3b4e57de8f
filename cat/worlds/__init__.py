"""The category of one kind of world, with embeddings as its arrows.

>>> from cat import BiGrph
>>> part = BiGrph.up_to(2, 2)
>>> len(part.objects()), len(list(part.arrows()))
(20, 232)

The simplest is Inj, the category of finite sets and injections.

>>> len(list(Inj.hom(Names(2), Names(3))))
6
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, permutations, product
from math import perm, prod

from more_itertools import ilen, unique_everseen

from cat.category import CategoryOfMaps, FullSubcategory
from cat.errors import IllFormed
from cat.verdict import Check, exhaust
from cat.worlds.generators import drop
from cat.worlds.world import Amalgam, Embedding, Node, World, amalgams, remembered

Sizes = tuple[int, ...]


def embeddings_into(sizes: Sizes) -> int:
    """How many embeddings end in a world of these sizes: one for each injection."""
    return prod(sum(perm(n, k) for k in range(n + 1)) for n in sizes)


class Worlds(CategoryOfMaps[World, Embedding]):
    """All the worlds that can be built from the empty one by adding nodes."""

    def __init__(self, empty: World) -> None:
        if empty.nodes:
            raise IllFormed(f"a category of worlds starts from the empty world, not from {empty}")
        self.empty = empty
        self._representatives: dict[Sizes, tuple[World, ...]] = {empty.sizes: (empty,)}
        self._classes: dict[Sizes, dict[Hashable, World]] = {}
        self._listed: dict[Sizes, frozenset[World]] = {}

    def identity(self, g: World) -> Embedding:
        return Embedding.inclusion(g, g)

    def has_object(self, g: object) -> bool:
        return type(g) is type(self.empty)

    def has_arrow(self, f: object) -> bool:
        if not (isinstance(f, Embedding) and self.has_object(f.cod)):
            return False
        distinct = len(set(f.image).intersection(f.cod.nodes)) == len(f.image)
        return distinct and f.cod.restrict(f.image) == f.dom

    def hom(self, g: World, h: World) -> Iterator[Embedding]:
        return (e for e in self.into(h, g.sizes) if e.dom == g)

    def into(self, h: World, sizes: Sizes) -> Iterator[Embedding]:
        """All embeddings into h from worlds of the given sizes."""
        choices = (permutations(h.nodes_of(s), n) for s, n in zip(h.sorts, sizes, strict=True))
        return (Embedding.onto(h, chain(*images)) for images in product(*choices))

    def paths_into(
        self, h: World, length: int, through: Callable[[World], bool] = lambda g: True
    ) -> Iterator[tuple[Embedding, ...]]:
        """All sequences of so many composable embeddings that end in h, from allowed worlds."""
        if length == 0:
            yield ()
            return
        for sizes in self.sizes_up_to(*h.sizes):
            for last in filter(lambda e: through(e.dom), self.into(h, sizes)):
                yield from (
                    (*path, last) for path in self.paths_into(last.dom, length - 1, through)
                )

    def free_amalgam(self, i: Embedding, j: Embedding) -> Amalgam:
        """The disjoint amalgam that joins least. Of graphs, it is their pushout."""
        return _first_amalgam(i, j)

    def signature(self, g: World) -> Hashable:
        """A value that two worlds share exactly if they are isomorphic."""
        return frozenset(e.dom for e in self.into(g, g.sizes))

    def of_size(self, *sizes: int) -> tuple[World, ...]:
        """One world from each isomorphism class with exactly so many nodes of each sort."""
        if sizes not in self._representatives:
            distinct = unique_everseen(self._candidates(sizes), self.signature)
            self._representatives[sizes] = tuple(distinct)
        return self._representatives[sizes]

    def _candidates(self, sizes: Sizes) -> Iterator[World]:
        """Each way to add the last node to a smaller representative."""
        self._validate(sizes)
        s = sizes.index(max(sizes))
        smaller = self.of_size(*sizes[:s], sizes[s] - 1, *sizes[s + 1 :])
        return (h for g in smaller for h in g.extensions(g.sorts[s]))

    def representative(self, g: World) -> World:
        """The world of `of_size` that is isomorphic to g."""
        if g.sizes not in self._classes:
            self._classes[g.sizes] = {self.signature(h): h for h in self.of_size(*g.sizes)}
        return self._classes[g.sizes][self.signature(g)]

    def is_representative(self, g: World) -> bool:
        if g.sizes not in self._listed:
            self._listed[g.sizes] = frozenset(self.of_size(*g.sizes))
        return g in self._listed[g.sizes]

    def automorphisms(self, g: World) -> int:
        """How many embeddings g has into itself."""
        return ilen(self.hom(g, g))

    def count(self, *sizes: int) -> int:
        """The number of isomorphism classes with exactly so many nodes of each sort."""
        return len(self.of_size(*sizes))

    def sizes_up_to(self, *bound: int) -> list[Sizes]:
        """All sizes within a bound, smallest first."""
        self._validate(bound)
        return sorted(product(*(range(n + 1) for n in bound)), key=sum)

    def up_to(self, *bound: int) -> FullSubcategory[World, Embedding]:
        """The finite part with at most so many nodes of each sort, up to isomorphism."""
        return self.on(g for sizes in self.sizes_up_to(*bound) for g in self.of_size(*sizes))

    def extensions(self, g: World, *bound: int) -> list[World]:
        """All worlds that extend g by at most so many new nodes of each sort."""
        self._validate(bound)
        found = [g]
        for sort, most in zip(g.sorts, bound, strict=True):
            layer = found
            for _ in range(most):
                layer = [k for h in layer for k in h.extensions(sort)]
                found = found + layer
        return found

    def near(self, g: World, n: int) -> list[World]:
        """All worlds that extend g by at most n new nodes, the smaller ones first."""
        found, layer = [g], [g]
        for _ in range(n):
            layer = list(dict.fromkeys(k for h in layer for s in h.sorts for k in h.extensions(s)))
            found += layer
        return found

    def check_structure(self, *bound: int) -> Check:
        """Whether `restrict` and `extensions` fit together, on the worlds within a bound."""

        def cases() -> Iterator[tuple[str, bool]]:
            for h in self.up_to(*bound).objects():
                yield f"{h!r} changes when restricted to all its nodes", h.restrict(h.nodes) == h
                for sort in h.sorts:
                    for k in h.extensions(sort):
                        adds_one = k.beyond(h) == (Node(sort, h.size(sort)),)
                        yield f"{k!r} does not extend {h!r}", adds_one and k.restrict(h.nodes) == h
                for e in self.into(h, h.sizes):
                    g = e.dom
                    for last in (g.nodes_of(sort)[-1] for sort in g.sorts if g.size(sort)):
                        i = drop(g, last)
                        yield (
                            f"restricting {h!r} in two steps differs",
                            h.restrict((i >> e).image) == i.dom,
                        )
                        yield (
                            f"{g!r} is not among the extensions of {i.dom!r}",
                            g in i.dom.extensions(last.sort),
                        )

        return exhaust("structure", cases())

    def opaque_extension(self, g: World, sort: str) -> World | None:
        """One world that stands for all of `g.extensions(sort)`; see `cat.worlds.opaque`."""
        return None

    def _validate(self, sizes: Sizes) -> None:
        if len(sizes) != len(self.empty.sorts) or min(sizes) < 0:
            sorts = ", ".join(self.empty.sorts)
            raise IllFormed(f"expected a number, 0 or more, for each of {sorts}; got {sizes}")


@remembered(1 << 12)
def _first_amalgam(i: Embedding, j: Embedding) -> Amalgam:
    for square in amalgams(i, j, disjoint=True):
        return square
    raise IllFormed(f"{i} and {j} have no disjoint amalgam")


@dataclass(frozen=True)
class Names(World):
    """The set of atoms a0, a1, …, with no structure."""

    atoms: int
    sorts = ("atom",)

    @property
    def sizes(self) -> tuple[int]:
        return (self.atoms,)

    def restrict(self, nodes: Sequence[Node]) -> Names:
        return Names(len(nodes))

    def extensions(self, sort: str) -> list[Names]:
        return [Names(self.atoms + 1)]

    def links(self) -> tuple[()]:
        return ()


class _Injections(Worlds):
    def signature(self, g: World) -> World:
        return g

    def opaque_extension(self, g: World, sort: str) -> World:
        return Names(g.size(sort) + 1)


Inj: Worlds = _Injections(Names(0))
