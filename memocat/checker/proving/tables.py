"""When to use the kernel's tables, and how a failure in them becomes a run that fails."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from contextlib import suppress
from functools import cache
from itertools import pairwise, product, starmap

from cat.errors import LimitExceeded
from cat.worlds.world import World, remembered
from memocat.checker.kernel import tables
from memocat.checker.kernel.theorem import Theorem
from memocat.checker.refuting.trial import counterexample
from presheaf.monads import standard
from presheaf.monads.choices import Unproved
from presheaf.monads.computation import Arrow, Computation, E, F, Undecided
from presheaf.monads.given import Given, Subject
from presheaf.monads.law import Case
from presheaf.monads.monad import Monad
from presheaf.monads.pointwise import Pointwise
from presheaf.monads.sets import SetMonad
from presheaf.monads.unshared import unshared
from presheaf.presheaf import Presheaf

FEW_ELEMENTS = 4
"""With no more than this over each set, trying every element is as quick, and assumes less."""
MANY_ELEMENTS, MANY_FOR_ASSOCIATIVITY = 27, 12
"""With more than this, there are too many choices to try each."""
MAX_BINDS = 8_000_000
"""To fill the tables between two sets."""


def by_tables(T: Monad, case: Case) -> Theorem | Given | None:
    """A theorem, or a run that fails. None if tables do not settle the case."""
    if case.law.equations not in tables.BY_TABLES:
        return None
    if not (isinstance(T, Pointwise) and _tabulated(T, tables.sizes_in(case))):
        return None
    try:
        theorem = tables.table(T, case)
        return theorem if all(_treats_alike(T.monad, xs) for xs in _values_in(case)) else None
    except tables.NotAssociative as failure:
        m, (a, b, k), (_, c, l) = failure.args
        here = tuple(len(list(X.at(case.world))) for X in case.types)
        if case.law.equations is not standard.associativity or here != (a, b, c):
            return None
        named = {"m": (a, [m]), "k": (b, k), "l": (c, l)}.items()
        places = {f: [tables.carrier(T.monad, s).places[n] for n in ns] for f, (s, ns) in named}
        return given if counterexample(T, case, given := _Tabled(places, T)) else None
    except (Unproved, Undecided):
        return None


def is_out_of_reach(T: Monad, case: Case) -> bool:
    """Whether tables were the only hope: there are too many pairs of an element and an arrow."""
    if case.law.equations not in tables.BY_TABLES or case.law.equations is standard.commutativity:
        return False
    if not isinstance(T, Pointwise):
        return False
    M = _tabulated(T, sizes := tables.sizes_in(case))
    most = MANY_FOR_ASSOCIATIVITY if case.law.equations is standard.associativity else MANY_ELEMENTS
    return M is not None and len(tables.carrier(M, max(sizes)).elements) > most


def is_closed(T: Monad, sizes: frozenset[int]) -> bool:
    """Whether tables show that bind returns only listed elements. Raises `NotClosed` if not."""
    if not (M := _tabulated(T, sizes)):
        return False
    try:
        for a, b in product(sizes, repeat=2):
            tables.extensions(M, a, b)
    except tables.NotClosed:
        raise
    except (Unproved, Undecided):
        return False
    return True


def _tabulated(T: Monad, sizes: frozenset[int]) -> SetMonad | None:
    """The monad on sets, if its tables are worth making."""
    if T._offers_all or not sizes:
        return None
    with suppress(Unproved, Undecided, LimitExceeded):
        M = tables.on_sets(T)
        most = max(len(tables.carrier(M, a).elements) for a in sizes)
        if most > FEW_ELEMENTS and most ** (1 + max(sizes)) <= MAX_BINDS:
            return M
    return None


def _values_in(case: Case) -> Iterator[tuple[Hashable, ...]]:
    """The values of each type, and the pairs that the strength makes of them."""
    sets = [tuple(X.at(case.world)) for X in case.types]
    yield from sets
    yield from (tuple((xs[0], y) for y in ys) for xs, ys in pairwise(sets) if xs)


@remembered(256)
def _treats_alike(M: SetMonad, values: tuple[Hashable, ...]) -> bool:
    """Whether one element and then another, over these values, give what the tables say."""
    size = len(values)
    A, star = tables.carrier(M, size), tables.extensions(M, size, size)
    renamed: dict[Hashable, Hashable] = dict(zip(A.values, values, strict=True))
    own = [M.bind(unshared(m), lambda x: M.pure(renamed[x])) for m in A.elements]
    expected = [M.tabulate(m, values) for m in own]

    def agrees(m: int, n: int) -> bool:
        both = M.bind(unshared(own[m]), lambda _: unshared(own[n]))
        return bool(M.tabulate(both, values) == expected[star[bytes([n] * size)][m]])

    return all(starmap(agrees, product(range(len(own)), repeat=2)))


class _Tabled(Given):
    """Each computation and arrow is the one that a table gives, by the numbers of elements."""

    def __init__(self, numbers: dict[str, list[int]], T: Subject) -> None:
        super().__init__(T)
        self.numbers = numbers

    def computation(self, X: Presheaf[E], g: World, name: str = "m") -> Computation[E]:
        return self._element(X, g, self.numbers[name][0])

    def arrow(self, X: Presheaf[E], Y: Presheaf[F], g: World, name: str = "k") -> Arrow[E, F]:
        at = cache(lambda x: self._element(Y, g, self.numbers[name][list(X.at(g)).index(x)]))
        return lambda i, x: at(x)

    def _element(self, X: Presheaf[E], g: World, number: int) -> Computation[E]:
        m = super().computation(X, g)
        self.choose = lambda options: number % len(options)
        m(())
        return m
