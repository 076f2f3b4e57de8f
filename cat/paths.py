"""Paths of generators, and their classes modulo some equations.

>>> quiver = Quiver.read(["V", "E"], {"s": ("E", "V"), "r": ("V", "E")})
>>> print(quiver.path(["r", "s"]), "=", quiver.path([], "V"))
r;s = id(V)
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

from more_itertools import duplicates_everseen, ilen, map_reduce

from cat.budget import Budget
from cat.errors import IllFormed, LimitExceeded, brief

Word = Sequence[Hashable]
_POWERS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")

# How many nodes may stand at once, and how many edges be followed, for each arrow allowed.
_NODES, _STEPS = 30, 2_500
_ADVICE = "finite presheaves need no list of arrows, if you present it with finite=False"


class Path(NamedTuple):
    """An arrow of a presented category is the first of the shortest paths equal to it."""

    dom: Hashable
    cod: Hashable
    word: tuple[Hashable, ...]

    def __str__(self) -> str:
        runs = ((name, ilen(run)) for name, run in groupby(self.word))
        powers = (f"{name}{str(n).translate(_POWERS) * (n > 1)}" for name, n in runs)
        return ";".join(powers) or f"id({self.dom})"

    def __repr__(self) -> str:
        return str(self)


@dataclass(frozen=True)
class Quiver:
    """Objects, and generators with their ends."""

    objects: tuple[Hashable, ...]
    generators: Mapping[Hashable, tuple[Hashable, Hashable]]

    @staticmethod
    def read(objects: Iterable[Hashable], generators: object) -> Quiver:
        try:
            known = tuple(objects)
            hash(known)
        except TypeError:
            raise IllFormed(f"the objects are a list of names, not {brief(objects)}") from None
        for a in duplicates_everseen(known):
            raise IllFormed(f"the object {a!r} is listed twice")
        if not isinstance(generators, Mapping):
            raise IllFormed(f"the generators are a dict of pairs, not {brief(generators)}")
        for name, ends in generators.items():
            if not _is_pair(ends):
                raise IllFormed(f"the generator {name!r} needs a pair (from, to), not {ends!r}")
            for a in ends:
                if a not in known:
                    raise IllFormed(f"the generator {name!r} has the end {a!r}, which is no object")
        return Quiver(known, {name: (a, b) for name, (a, b) in generators.items()})

    def names(self, word: object) -> tuple[Hashable, ...]:
        """The generators in a list of them, a path, or a single one."""
        if isinstance(word, Path):
            word = word.word
        elif self._is_generator(word):
            word = [word]
        if not isinstance(word, list | tuple):
            raise IllFormed(f"{word!r} is neither a generator nor a list of generators")
        for name in word:
            if not self._is_generator(name):
                raise IllFormed(f"{name!r}, in the path {brief(list(word))}, is no generator")
        return tuple(word)

    def path(self, word: object, start: Hashable = None) -> Path:
        """The path along some generators. An empty one stays at `start`."""
        names, ends = self.names(word), self.generators
        for f, g in pairwise(names):
            if ends[f][1] != ends[g][0]:
                raise IllFormed(
                    f"{brief(list(names))} is no path: {f!r} ends at {ends[f][1]!r},"
                    f" and {g!r} starts at {ends[g][0]!r}"
                )
        if names:
            return Path(ends[names[0]][0], ends[names[-1]][1], names)
        if (start := word.dom if isinstance(word, Path) else start) not in self.objects:
            raise IllFormed(f"an empty path needs an object to stay at, not {start!r}")
        return Path(start, start, ())

    def equations(self, given: Iterable[object]) -> tuple[tuple[Path, Path], ...]:
        """Pairs of parallel paths. An empty side is the identity where the other side starts."""
        if not isinstance(given, Iterable):
            raise IllFormed(f"the equations are a list of pairs of paths, not {brief(given)}")
        found = []
        for sides in given:
            if not (isinstance(sides, list | tuple) and len(sides) == 2):
                raise IllFormed(f"an equation is a pair of paths, not {brief(sides)}")
            if first := self.names(sides[0]) or self.names(sides[1]):
                p, q = (self.path(side, self.generators[first[0]][0]) for side in sides)
                if (p.dom, p.cod) != (q.dom, q.cod):
                    raise IllFormed(
                        f"the equation {brief(p)} = {brief(q)} has sides that are not parallel:"
                        f" {p.dom} → {p.cod} and {q.dom} → {q.cod}"
                    )
                found.append((p, q))
        return tuple(found)

    def _is_generator(self, name: object) -> bool:
        try:
            return name in self.generators
        except TypeError:
            return False


def _is_pair(ends: object) -> bool:
    return isinstance(ends, Sequence) and len(ends) == 2


Cayley = dict[Path, dict[Hashable, Path]]
"""Each arrow, with its composite with each generator that can follow it."""


def enumerate_arrows(quiver: Quiver, equations: Sequence[tuple[Path, Path]], most: int) -> Cayley:
    graph = _Graph(quiver, equations, most)
    graph.complete()
    arrows = {graph.find(n): Path(a, a, ()) for n, a in enumerate(quiver.objects)}
    queue, cayley = list(arrows), {}
    for n in queue:  # Breadth first, so that each arrow is named by its first shortest path.
        p, edges = arrows[n], {name: graph.find(graph.edges[n][name]) for name in graph.leaving(n)}
        for name, m in edges.items():
            if m not in arrows:
                arrows[m] = Path(p.dom, graph.ends[m], (*p.word, name))
                queue.append(m)
        cayley[p] = {name: arrows[m] for name, m in edges.items()}
    return cayley


class _Graph:
    """Todd and Coxeter's enumeration. It stops exactly if the category is finite.

    A node stands for an arrow, and its edge under a generator for the composite with it. Start
    from the identities. At each node in turn, follow both sides of each equation, making the nodes
    that are missing, and identify the two ends.
    """

    def __init__(self, quiver: Quiver, equations: Sequence[tuple[Path, Path]], most: int) -> None:
        self.quiver, self.most = quiver, most
        self.generators = map_reduce(quiver.generators, lambda name: quiver.generators[name][0])
        sides = (sorted(pair, key=lambda p: len(p.word)) for pair in equations)
        self.equations = map_reduce(sides, lambda ps: ps[0].dom, lambda ps: [p.word for p in ps])
        self.ends = list(quiver.objects)
        self.edges: list[dict[Hashable, int]] = [{} for _ in self.ends]
        self.parent = list(range(len(self.ends)))
        self.alive, self.room = len(self.ends), max(most, 10_000)
        self.budget = Budget(_STEPS * self.room, self._unfinished)

    def leaving(self, n: int) -> Sequence[Hashable]:
        return self.generators.get(self.ends[n], ())

    def complete(self) -> None:
        crowded = 5_000
        for n, _ in enumerate(self.ends):
            if self.parent[n] == n:
                self.impose(n, making=True)
                for name in self.leaving(n):
                    self.follow(n, [name], making=True)
            if self.alive > crowded:  # Look ahead for what is equal already.
                for m in range(n + 1, len(self.ends)):
                    if self.parent[m] == m and self.edges[m]:
                        self.impose(m, making=False)
                crowded = max(crowded, 2 * self.alive)
            if self.alive > _NODES * self.room:
                raise self._unfinished()
        if self.alive > self.most:
            raise LimitExceeded(
                f"the category has {self.alive:,} arrows, and the limit is {self.most:,}"
                f" (see max_arrows); {_ADVICE}"
            )

    def impose(self, n: int, making: bool) -> None:
        """Make each equation hold at a node, as far as its paths exist or may be made."""
        for short, long in self.equations.get(self.ends[n], ()):
            end, before = self.follow(n, short, making), self.follow(n, long[:-1], making)
            if end is not None and before is not None:
                self.merge(self.edges[before].setdefault(long[-1], end), end)

    def follow(self, n: int, word: Word, making: bool) -> int | None:
        edges, parent, n = self.edges, self.parent, self.find(n)
        self.budget.spend(len(word) + 4)
        for name in word:
            m = edges[n].get(name)
            if m is None:
                if not making:
                    return None
                m = edges[n][name] = len(edges)
                edges.append({})
                parent.append(m)
                self.ends.append(self.quiver.generators[name][1])
                self.alive += 1
                self.budget.spend(20)
            elif parent[m] != m:
                m = edges[n][name] = self.find(m)
            n = m
        return n

    def find(self, n: int) -> int:
        parent = self.parent
        while parent[n] != n:
            parent[n] = parent[parent[n]]
            n = parent[n]
        return n

    def merge(self, m: int, n: int) -> None:
        """Identify two nodes, and so their composites. The older of two stays."""
        pending = [(m, n)]
        while pending:
            kept, gone = sorted(map(self.find, pending.pop()))
            if kept != gone:
                self.parent[gone] = kept
                self.alive -= 1
                for name, k in self.edges[gone].items():
                    pending.append((self.edges[kept].setdefault(name, k), k))
                self.edges[gone].clear()

    def _unfinished(self) -> LimitExceeded:
        return LimitExceeded(
            f"the category is infinite, or too large: its arrows were not all found within"
            f" the work allowed for {self.most:,} (see max_arrows); {_ADVICE}"
        )
