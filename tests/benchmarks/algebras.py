"""The speed of free algebras, in CPU seconds within one process. Every size is checked."""

import time

from timing import heading, row

from presheaf.monads.algebra.equality import FULL, free_algebra, free_algebra_or_why_not
from presheaf.monads.algebra.terms import parse


def lattice_axioms(a, b):
    return [
        f"{a}({a}(x, y), z) = {a}(x, {a}(y, z))",
        f"{a}(x, y) = {a}(y, x)",
        f"{a}(x, {b}(x, y)) = x = {a}(x, x)",
    ]


ASSOCIATIVE = "mul(mul(x, y), z) = mul(x, mul(y, z))"
BAND = ["mul/2", ASSOCIATIVE, "mul(x, x) = x"]
MONOID = ["mul/2 one/0", ASSOCIATIVE, "mul(one, x) = x = mul(x, one)"]
LATTICE = ["meet/2 join/2", *lattice_axioms("meet", "join"), *lattice_axioms("join", "meet")]
DISTRIBUTIVE = [*LATTICE, "meet(x, join(y, z)) = join(meet(x, y), meet(x, z))"]
BOOLEAN = [*DISTRIBUTIVE, "not/1 top/0 bottom/0", "meet(x, not(x)) = bottom; join(x, not(x)) = top"]
IMPLICATION = [
    "imp/2",
    "imp(imp(x, y), x) = x",
    "imp(imp(x, y), y) = imp(imp(y, x), x)",
    "imp(x, imp(y, z)) = imp(y, imp(x, z))",
]
MEDIAN = [
    "m/3",
    "m(x, x, y) = x",
    "m(x, y, z) = m(y, x, z) = m(x, z, y)",
    "m(m(x, w, y), w, z) = m(x, w, m(y, w, z))",
]
THEORIES = {
    "band": (BAND, 3, 159),
    "semilattice": ([*BAND, "mul(x, y) = mul(y, x)"], 7, 127),
    "group of exponent 3": ([*MONOID, "mul(x, mul(x, x)) = one"], 2, 27),
    "left regular band": ([*BAND, "mul(x, mul(y, x)) = mul(x, y)"], 4, 64),
    "implication algebra": (IMPLICATION, 3, 38),
    "distributive lattice": (DISTRIBUTIVE, 4, 166),
    "median algebra, of 81 elements": (MEDIAN, 5, None),
    "Boolean algebra, of 256 elements": (BOOLEAN, 3, None),
    "band, past the limit": (BAND, 4, None),
    "lattice, which is infinite": (LATTICE, 3, None),
}


def benchmark_algebras():
    """Against the same search when it tries every instance of an equation."""
    heading("theory", "generators", "elements", "seconds", "every instance / this")
    for name, (lines, generators, size) in THEORIES.items():
        seconds = []
        for limit in [FULL, FULL._replace(width=None, work=10**9)][: 2 if size else 1]:
            free_algebra_or_why_not.cache_clear()
            start = time.process_time()
            found = free_algebra(parse(*lines), generators, limit)
            seconds.append(time.process_time() - start)
            assert (found and found.model.size) == size, name
        ratio = f"{seconds[1] / seconds[0]:.1f}" if size else ""
        row(name, generators, size or "refused", f"{seconds[0]:.1f}", ratio)


if __name__ == "__main__":
    benchmark_algebras()
