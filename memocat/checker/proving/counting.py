"""How many cases a reduction has covered: paths between worlds, counted and not listed."""

from collections import Counter
from collections.abc import Collection, Sequence
from functools import cache

from cat.worlds import Sizes, Worlds
from cat.worlds.world import World


def count_cases(base: Worlds, ends: Sequence[World], length: int, starts: Collection[Sizes]) -> int:
    """The paths that end in one of some representatives, and start at one of some sizes."""
    return sum(count_paths(base, h, length)[start] for h in ends for start in starts)


@cache
def count_paths(base: Worlds, h: World, length: int) -> Counter[Sizes]:
    """How many paths through representatives end in h, by the size of their first world."""
    if length == 0:
        return Counter([h.sizes])
    counts = Counter[Sizes]()
    for (_, start), paths in _by_last_step(base, h, length).items():
        counts[start] += paths
    return counts


@cache
def _by_last_step(base: Worlds, h: World, length: int) -> Counter[tuple[int, Sizes]]:
    """The same, also by how many nodes the last step leaves from.

    A part of h with k nodes lies in all but k of the worlds that lack one node (Kelly's lemma).
    """
    sums, n = Counter[tuple[int, Sizes]](), len(h.nodes)
    for g, copies in _deck(base, h).items():
        for key, paths in _by_last_step(base, g, length).items():
            sums[key] += copies * paths
    counts = Counter({(k, start): paths // (n - k) for (k, start), paths in sums.items()})
    for start, paths in count_paths(base, h, length - 1).items():
        counts[n, start] = base.automorphisms(h) * paths
    return counts


@cache
def _deck(base: Worlds, h: World) -> Counter[World]:
    parts = (h.restrict([n for n in h.nodes if n != node]) for node in h.nodes)
    return Counter(map(base.representative, parts))
