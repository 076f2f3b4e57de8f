"""The speed of finite category theory.

Times are CPU seconds within one process: the best of three, or of fewer once three seconds are
spent. Every answer is checked. The inputs are random, from fixed seeds.
"""

import gc
import random
import time
from collections import Counter, defaultdict
from functools import partial
from itertools import pairwise

from cat import FiniteSet, FinSet, Function, LimitExceeded, limit, presented, pullback
from presheaf import from_networkx, homs

COSPAN = presented("ABC", {"f": ("A", "C"), "g": ("B", "C")})
SIZES = 10_000, 100_000, 1_000_000
PATTERNS = {
    "triangle": [(0, 1), (1, 2), (2, 0)],
    "square": [(0, 1), (1, 2), (2, 3), (3, 0)],
    "path of 3 edges": [(0, 1), (1, 2), (2, 3)],
    "diamond": [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)],
    "4-clique": [(u, v) for u in range(4) for v in range(u)],
}
MONOIDS = {
    "A5": (["aa", "bbb", "ab" * 5], 60),
    "PSL(2, 13)": (["aa", "bbb", "ab" * 7, "ababb" * 7], 1092),
    "the (2, 3, 7) triangle group": (["aa", "bbb", "ab" * 7], "refused"),
}


def timed(work):
    times = []
    while len(times) < 3 and sum(times) < 3:
        gc.collect()
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return min(times), result


def table(*rows):
    for row in rows[0], ["---"] * len(rows[0]), *rows[1:]:
        print(f"| {' | '.join(map(str, row))} |")
    print()


def cospan(f, g):
    sets = {"A": f.dom, "B": g.dom, "C": f.cod}
    return limit(COSPAN.functor(FinSet, sets, {"f": f, "g": g})).apex


def bare_join(f, g):
    """The pairs alone, by one dict. Its growth is what the processor's cache costs."""
    fibres = {}
    for x, y in f.table.items():
        fibres.setdefault(y, []).append(x)
    return {(x, z) for z, y in g.table.items() for x in fibres.get(y, ())}


def limits():
    constructions = {
        "`pullback`": lambda f, g: pullback(f, g).apex,
        "`limit`": cospan,
        "a bare hash join": bare_join,
    }
    times = defaultdict(list)
    for n in SIZES:
        rng, S = random.Random(n), FiniteSet(range(n))
        spread = [Function(S, S, {x: rng.randrange(n) for x in S}) for _ in "fg"]
        for kind, (f, g) in {"identities": [FinSet.identity(S)] * 2, "random": spread}.items():
            fibres = Counter(g.table.values())
            for name, construction in constructions.items():
                took, apex = timed(partial(construction, f, g))
                assert len(apex) == sum(fibres[y] for y in f.table.values())
                times[kind, name].append(took)
                del apex
    rows = (
        [*key, *(f"{t:.3f} s" for t in ts), ", ".join(f"{b / a:.0f}×" for a, b in pairwise(ts))]
        for key, ts in times.items()
    )
    table(["cospan", "by", *(f"{n:,}" for n in SIZES), "growth"], *rows)


def monos():
    try:
        import networkx as nx
    except ImportError:
        print("NetworkX is not installed.\n")
        return

    def row(name, kind, P, G):
        matcher = nx.isomorphism.DiGraphMatcher if G.is_directed() else nx.isomorphism.GraphMatcher
        theirs, n = timed(lambda: sum(1 for _ in matcher(G, P).subgraph_monomorphisms_iter()))
        ours, m = timed(lambda: sum(1 for _ in homs(*map(from_networkx, (P, G)), monic=True)))
        assert m == n
        return name, kind, f"{n:,}", f"{ours:.3f} s", f"{theirs:.2f} s", f"{theirs / ours:.0f}×"

    directed = nx.gnm_random_graph(200, 1200, seed=0, directed=True)
    clustered = nx.powerlaw_cluster_graph(200, 3, 0.5, seed=0)
    table(
        ["monos from", "into 200 vertices", "found", "memocat", "NetworkX", "ratio"],
        *(row(name, "directed", nx.DiGraph(P), directed) for name, P in PATTERNS.items()),
        *(row(name, "undirected", nx.Graph(P), clustered) for name, P in PATTERNS.items()),
    )


def presentations():
    def order(words):
        try:
            C = presented("*", dict.fromkeys("ab", ("*", "*")), [(list(w), []) for w in words])
        except LimitExceeded:
            return "refused"
        return len(C.hom("*", "*"))

    rows = []
    for name, (words, expected) in MONOIDS.items():
        took, found = timed(partial(order, words))
        assert found == expected
        rows.append([name, found, f"{took:.3f} s"])
    table(["`presented`", "arrows", "time"], *rows)
