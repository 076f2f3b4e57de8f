"""The free algebra of a theory on so many generators, where it is finite and small.

It is a model whose elements are terms, with every entry of its tables derived. So two terms
have one value in it exactly if the theory makes them equal.

>>> from presheaf.monads.algebra.terms import parse, show
>>> theory = parse("or/2", "or(x, x) = x", "or(x, y) = or(y, x)", "or(x, or(x, y)) = or(x, y)")
>>> [show(term) for term in free_algebra(theory, 2).terms]
['x', 'y', 'or(x, y)']
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice, product
from operator import mul
from typing import NamedTuple

from more_itertools import consume

from cat.errors import LimitExceeded
from presheaf.monads.algebra.certificates import BadDerivation, Facts, FiniteAlgebra, work_to_check
from presheaf.monads.algebra.closure import CongruenceClosure
from presheaf.monads.algebra.terms import Equation, Symbol, Term, Theory, applied, fold

MAX_SIZE = 500
LONG, MAX_NAMES = 2_000_000, 30_000
"""The work allowed to a long search for a derivation, and its names."""
MAX_SIGNS = 250
"""Tried in the search for a model on the integers."""


class Allowance(NamedTuple):
    """The most elements, the work allowed to find them, and the closure's `width` to start with."""

    size: int
    work: int
    width: int | None = None

    @staticmethod
    def of_size(size: int) -> Allowance:
        return Allowance(size, 40_000 * max(size, MAX_SIZE), 6)


QUICK, FULL = Allowance(MAX_SIZE, 700_000), Allowance.of_size(MAX_SIZE)


@dataclass(frozen=True, eq=False)
class FreeAlgebra:
    model: FiniteAlgebra
    generators: tuple[int, ...]
    terms: tuple[Term, ...]
    """The least term for each element, in order."""

    def value(self, term: Term) -> int:
        return self.model.value(term, self.generators)


def free_algebra(theory: Theory, generators: int, limit: Allowance = FULL) -> FreeAlgebra | None:
    """None if it is infinite, or was not found within the limit."""
    found = free_algebra_or_why_not(theory, generators, limit)
    return None if isinstance(found, str) else found


@lru_cache(maxsize=1024)
def free_algebra_or_why_not(theory: Theory, generators: int, limit: Allowance) -> FreeAlgebra | str:
    if generators and is_plainly_infinite(theory):
        return "is infinite"
    if (generators or any(not f.arity for f in theory.symbols)) and collapses(theory):
        point = FiniteAlgebra(1, {f: {(0,) * f.arity: 0} for f in theory.symbols})
        term = (0,) if generators else (min(theory.symbols, key=lambda f: f.arity),)
        return FreeAlgebra(point, (0,) * generators, (term,))
    if limit == QUICK or not (found := free_algebra(theory, generators, QUICK)):
        fewer = generators - 1 if generators <= 4 else 1 << (generators - 1).bit_length() - 1
        if fewer > 0 and isinstance(why := free_algebra_or_why_not(theory, fewer, limit), str):
            return f"is no smaller than that on {fewer}, which {why}"
        try:
            found = _enumerated(theory, generators, limit)
        except LimitExceeded as error:
            allowed = f"the work allowed for {limit.size:,} elements (see max_size)"
            return f"was not found within {allowed}, as {error}"
    if (size := found.model.size) > limit.size:
        return f"has {size:,} elements, and the limit is {limit.size:,} (see max_size)"
    return found


def _enumerated(theory: Theory, generators: int, limit: Allowance) -> FreeAlgebra:
    closure = CongruenceClosure(theory, generators, limit.work, 4 * limit.size)
    closure.width = limit.width
    consume(closure.levels())
    while True:
        found = _algebra(closure.facts())
        if work_to_check(theory, size := found.model.size) > 20 * limit.work:
            raise LimitExceeded(f"a model of {size:,} elements takes too long to check")
        if found.model.obeys(theory):
            return found
        if closure.width is None:
            raise BadDerivation("the closure is no model")
        closure.widen()


@lru_cache(maxsize=64)
def collapses(theory: Theory) -> bool:
    """Whether x = y is derived. That makes all terms equal, and is easiest with two variables."""
    if is_plainly_infinite(theory):
        return False
    closure = CongruenceClosure(theory, 2, LONG, MAX_NAMES)
    with suppress(LimitExceeded):
        consume(closure.levels())
    return closure.find(1) == 0 and closure.facts().find(1) == 0


@lru_cache(maxsize=64)
def is_plainly_infinite(theory: Theory) -> bool:
    """Whether the integers are a model in which some operation makes large numbers ever larger.

    Each operation adds, drops or subtracts each argument, and one operation may also add 1.
    """
    signs = product(*(product((1, 0, -1), repeat=f.arity) for f in theory.symbols))

    def value(term: Term, xs: list[int]) -> int:
        return fold(term, xs.__getitem__, lambda f, ys: sum(map(mul, of[f], ys)) + (f == counted))

    def holds(e: Equation) -> bool:
        """Both sides are affine, so the origin and the unit vectors decide."""
        points = ([int(x == n) for x in range(e.variables)] for n in range(e.variables + 1))
        return all(value(e.left, xs) == value(e.right, xs) for xs in points)

    for chosen, counted in product(islice(signs, MAX_SIGNS), [None, *theory.symbols]):
        of = dict(zip(theory.symbols, chosen, strict=True))
        grows = any(sum(of[f]) + (f == counted) > 1 for f in theory.symbols)
        if grows and all(map(holds, theory.equations)):
            return True
    return False


def least_terms(facts: Facts) -> dict[int, Term]:
    """For each name, the least term that the facts make equal to it."""
    order, find = facts.theory.order, facts.find
    least: dict[int, Term] = {find(x): (x,) for x in reversed(range(facts.variables))}
    rows = [(f, tuple(map(find, xs)), find(c)) for (f, xs), c in facts.table.items()]
    changed = True
    while changed:
        changed = False
        for symbol, xs, c in rows:
            if None in (parts := list(map(least.get, xs))):
                continue
            if c not in least or sum(map(len, filter(None, parts))) < len(least[c]):
                term = applied(symbol, filter(None, parts))
                if c not in least or order(term) < order(least[c]):
                    least[c], changed = term, True
    return least


def _algebra(facts: Facts) -> FreeAlgebra:
    """The names, numbered in the order of their least terms."""
    least = least_terms(facts)
    names = sorted(least, key=lambda name: facts.theory.order(least[name]))
    numbers = {name: n for n, name in enumerate(names)}

    def number(name: int) -> int:
        return numbers[facts.find(name)]

    tables: dict[Symbol, dict[tuple[int, ...], int]] = {f: {} for f in facts.theory.symbols}
    for (symbol, xs), c in facts.table.items():
        tables[symbol][tuple(map(number, xs))] = number(c)
    generators = tuple(map(number, range(facts.variables)))
    return FreeAlgebra(
        FiniteAlgebra(len(names), tables), generators, tuple(map(least.__getitem__, names))
    )
