"""Paths of generators, in diagram order, and the reading of a presentation.

>>> quiver = Quiver.read(["V", "E"], {"s": ("E", "V"), "r": ("V", "E")})
>>> print(quiver.path(["r", "s"]), "=", quiver.path([], "V"))
r;s = id(V)
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

from more_itertools import duplicates_everseen, ilen

from cat.errors import IllFormed
from cat.verdict import brief

Word = Sequence[Hashable]
_POWERS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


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
