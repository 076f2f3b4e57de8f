"""Does a theory make two terms equal? Yes by a derivation, no by a finite model, or unknown.

>>> from presheaf.monads.algebra.terms import parse
>>> monoids = parse("f/2 e/0", "f(f(x, y), z) = f(x, f(y, z))", "f(e, x) = x = f(x, e)")
>>> claims = parse("f/2 e/0", "f(f(x, e), f(y, x)) = f(f(x, y), x)", "f(x, y) = f(y, x)")
>>> [follows(monoids, claim) for claim in claims.equations]
[True, False]
>>> next(by_search(monoids, claims.equations[1], 3)).model.size
3
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice, product
from operator import mul
from random import Random
from typing import NamedTuple

from more_itertools import consume

from cat.budget import Budget
from cat.errors import LimitExceeded
from cat.text import cut
from presheaf.monads.algebra.certificates import BadDerivation, Facts, FiniteAlgebra, work_to_check
from presheaf.monads.algebra.closure import CongruenceClosure
from presheaf.monads.algebra.terms import (
    Equation,
    Symbol,
    Term,
    Theory,
    applied,
    fold,
    unknowns_of,
    variables_of,
)

SHORT = 60_000
"""The work allowed to the first search for a derivation."""
LONG, MAX_NAMES = 2_000_000, 30_000
"""The work allowed to a long search for a derivation, and its names."""
MAX_SIZE = 500
"""Of a free algebra, by default."""
MAX_SIGNS = 250
"""Tried in the search for a model on the integers."""
MAX_ASSIGNMENTS = 100
"""Tried in a model that is known already."""
MAX_INSTANCES, MAX_EVALUATIONS = 2_000, 40_000
"""In the search at one size."""
MAX_CELLS = 400
MAX_CHECK = 20_000_000
"""The entries read to check a model that is made of terms."""

Cell = tuple[Symbol | int, tuple[int, ...]]
"""An entry of an operation's table, or the value of one of the equation's variables."""
Ground = tuple[Equation, tuple[int, ...]]
"""An axiom, with values for its variables."""


class Allowance(NamedTuple):
    """The most elements, the work allowed to find them, and the closure's `width` to start with."""

    size: int
    work: int
    width: int | None = None

    @staticmethod
    def of_size(size: int) -> Allowance:
        return Allowance(size, 40_000 * max(size, MAX_SIZE), 6)


QUICK, FULL = Allowance(MAX_SIZE, 700_000), Allowance.of_size(MAX_SIZE)


@lru_cache(maxsize=65_536)
def follows(theory: Theory, equation: Equation, limit: Allowance = FULL) -> bool | None:
    """None if neither was found. An equation with unknown operations is never refuted."""
    if equation.left == equation.right or collapses(theory):
        return True
    if unknowns_of(equation.left + equation.right):
        return _by_closure(theory, equation, 10 * SHORT)

    def in_the_free_algebra(limit: Allowance) -> bool | None:
        F = free_algebra(theory, equation.variables, limit)
        return None if F is None else not F.separates(equation)

    def in_a_smaller_one() -> bool | None:
        algebras = filter(None, (free_algebra(theory, n, QUICK) for n in (2, 1)))
        tries = (each for F in algebras for each in by_assignment(F.model, equation))
        return False if any(each.separates(equation) for each in tries) else None

    cheapest_first: list[Callable[[], bool | None]] = [
        lambda: in_the_free_algebra(QUICK),
        in_a_smaller_one,
        lambda: _by_closure(theory, equation, SHORT),
        lambda: _in_a_model(theory, equation, by_search(theory, equation, 2)),
        lambda: _by_closure(theory, equation, LONG // 4),
        lambda: _in_a_model(theory, equation, by_search(theory, equation, 3)),
        lambda: in_the_free_algebra(limit),
        lambda: _by_closure(theory, equation, LONG),
        lambda: _by_closure(theory, equation, LONG, enumerating=True),
        lambda: _in_a_model(theory, equation, by_search(theory, equation, 6)),
    ]
    for method in cheapest_first:
        if (answer := method()) is not None:
            return answer
    return None


def unsettled(equation: Equation) -> str:
    """What to say where `follows` has no answer."""
    return (
        f"not proved: no derivation was found of {cut(str(equation), 160)}, and no finite model in "
        "which it fails; if it is true, add it to the equations"
    )


@lru_cache(maxsize=4096)
def shortened(theory: Theory, term: Term, limit: Allowance = FULL) -> Term:
    """The least term equal to this one; or, with no finite algebra, the least that is found."""
    count = 1 + max(variables_of(term), default=-1)
    if not unknowns_of(term) and (F := free_algebra(theory, count, limit)):
        return F.terms[F.value(term)]
    with suppress(LimitExceeded):
        closure = CongruenceClosure(theory, count, SHORT + 200 * len(term), MAX_NAMES)
        closure.add(term, range(count))
        with suppress(LimitExceeded):
            while closure.rewrite():
                pass
        facts = closure.facts()
        return least_terms(facts)[facts.value(term)]
    return term


def _by_closure(
    theory: Theory, equation: Equation, work: int, *, enumerating: bool = False
) -> bool | None:
    """Rewrite both sides in every way. If that comes to an end, the terms met may be a model.

    Or else enumerate all terms, as a derivation may need one that no rewriting reaches: x · x⁻¹.
    """
    with suppress(LimitExceeded):
        closure = CongruenceClosure(theory, variables := equation.variables, work, MAX_NAMES)
        left, right = (closure.add(t, range(variables)) for t in (equation.left, equation.right))
        with suppress(LimitExceeded):
            rounds = closure.levels() if enumerating else iter(closure.rewrite, False)
            while closure.find(left) != closure.find(right) and next(rounds, False):
                pass
            is_refutable = not (enumerating or unknowns_of(equation.left + equation.right))
            if is_refutable and closure.find(left) != closure.find(right):
                return _in_a_model(theory, equation, by_truncation(closure.facts()))
        if closure.find(left) == closure.find(right):
            facts = closure.facts()
            if facts.value(equation.left) != facts.value(equation.right):
                raise BadDerivation(f"the steps do not show that {equation}")
            return True
    return None


def _in_a_model(theory: Theory, equation: Equation, tries: Iterable[Valuation]) -> bool | None:
    return False if any(x.separates(equation) and x.model.obeys(theory) for x in tries) else None


# Models that are made of terms.


@dataclass(frozen=True, eq=False)
class Valuation:
    """An algebra, and a value in it for each variable."""

    model: FiniteAlgebra
    values: tuple[int, ...]

    def value(self, term: Term) -> int:
        return self.model.value(term, self.values)

    def separates(self, equation: Equation) -> bool:
        return self.value(equation.left) != self.value(equation.right)


@dataclass(frozen=True, eq=False)
class FreeAlgebra(Valuation):
    """The free algebra of a theory on some variables, where it is finite and small.

    It is a model whose elements are terms, with every entry of its tables derived. So two terms
    have one value in it exactly if the theory makes them equal.

    >>> from presheaf.monads.algebra.terms import parse, show
    >>> axioms = "or(x, x) = x", "or(x, y) = or(y, x)", "or(x, or(x, y)) = or(x, y)"
    >>> [show(term) for term in free_algebra(parse("or/2", *axioms), 2).terms]
    ['x', 'y', 'or(x, y)']
    """

    terms: tuple[Term, ...]
    """The least term for each element, in order."""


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
        least = least_terms(facts := closure.facts())
        terms = dict(sorted(least.items(), key=lambda named: theory.order(named[1])))
        found = FreeAlgebra(*_numbered(facts, terms), tuple(terms.values()))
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


def _numbered(facts: Facts, names: Iterable[int]) -> tuple[FiniteAlgebra, tuple[int, ...]]:
    """The facts as tables on the names in this order, maybe with gaps; and the variables."""
    numbers = {name: n for n, name in enumerate(names)}

    def number(name: int) -> int:
        return numbers[facts.find(name)]

    tables: dict[Symbol, dict[tuple[int, ...], int]] = {f: {} for f in facts.theory.symbols}
    for (symbol, xs), c in facts.table.items():
        tables[symbol][tuple(map(number, xs))] = number(c)
    return FiniteAlgebra(len(numbers), tables), tuple(map(number, range(facts.variables)))


# The search for a model in which an equation fails.


def by_assignment(model: FiniteAlgebra, equation: Equation) -> Iterator[Valuation]:
    """Values for the variables in a model that is known: all, or else some at random."""
    elements, count, random = range(model.size), equation.variables, Random(0)
    if model.size**count <= MAX_ASSIGNMENTS:
        return (Valuation(model, values) for values in product(elements, repeat=count))
    drawn = (tuple(random.choices(elements, k=count)) for _ in range(MAX_ASSIGNMENTS))
    return (Valuation(model, values) for values in drawn)


def by_truncation(facts: Facts) -> Iterator[Valuation]:
    """The terms that have names, and one more element for all the others."""
    names = dict.fromkeys(map(facts.find, [*range(facts.variables), *facts.table.values()]))
    if work_to_check(facts.theory, size := len(names) + 1) <= MAX_CHECK:
        known, variables = _numbered(facts, names)
        tables = {
            f: {**dict.fromkeys(product(range(size), repeat=f.arity), len(names)), **table}
            for f, table in known.tables.items()
        }
        yield Valuation(FiniteAlgebra(size, tables), variables)


def by_search(theory: Theory, equation: Equation, most: int) -> Iterator[Valuation]:
    """Fill in the tables of each size, entry by entry, and go back at a contradiction."""
    for size in range(2, most + 1):
        instances = sum(size**e.variables for e in theory.equations)
        cells = equation.variables + sum(size**symbol.arity for symbol in theory.symbols)
        if instances <= MAX_INSTANCES and cells <= MAX_CELLS:
            with suppress(LimitExceeded):
                yield from islice(_countermodels(theory, equation, size), 1)


def _countermodels(theory: Theory, goal: Equation, size: int) -> Iterator[Valuation]:
    """Each instance of an axiom waits on the first entry that it needs and that is still empty."""
    elements, budget = range(size), Budget(MAX_EVALUATIONS)

    def completed(
        cells: dict[Cell, int], waiting: dict[Cell, list[Ground]], woken: list[Ground]
    ) -> Iterator[dict[Cell, int]]:
        while woken:
            budget.spend()
            axiom, values = instance = woken.pop()
            a, a_is_whole = _value(axiom.left, cells, values)
            b, b_is_whole = _value(axiom.right, cells, values)
            if isinstance(a, int):
                a, b, a_is_whole = b, a, b_is_whole
            if isinstance(a, int):
                if a != b:
                    return
            elif isinstance(b, int) and a_is_whole:
                cells[a] = b
                woken += waiting.pop(a, ())
            else:
                cell = b if a_is_whole and not isinstance(b, int) and not b_is_whole else a
                waiting[cell] = [*waiting.get(cell, ()), instance]
        budget.spend()
        a, b = (_value(side, cells, None)[0] for side in (goal.left, goal.right))
        needed = [x for x in (a, b) if not isinstance(x, int)]
        if a == b and not needed:
            return
        if not (needed or waiting):
            yield cells
            return
        cell = needed[0] if needed else min(waiting, key=lambda c: max(c[1], default=0))
        # Elements that have not been met yet are all alike, so one of them is enough.
        met = max([-1, *cell[1], *cells.values(), *(x for _, xs in cells for x in xs)])
        for value in elements[: met + 2]:
            rest = waiting.copy()
            yield from completed({**cells, cell: value}, rest, list(rest.pop(cell, ())))

    instances = [(e, xs) for e in theory.equations for xs in product(elements, repeat=e.variables)]
    for cells in completed({}, {}, instances):
        tables = {
            f: {xs: cells.get((f, xs), 0) for xs in product(elements, repeat=f.arity)}
            for f in theory.symbols
        }
        values = tuple(cells[x, ()] for x in range(goal.variables))
        yield Valuation(FiniteAlgebra(size, tables), values)


def _value(
    term: Term, cells: dict[Cell, int], values: tuple[int, ...] | None
) -> tuple[int | Cell, bool]:
    """Its value, or else an empty entry that it needs; and whether that is the last it needs."""
    stack: list[int] = []
    for n in reversed(range(len(term))):
        token = term[n]
        if isinstance(token, int) and values is not None:
            stack.append(values[token])
            continue
        arity = 0 if isinstance(token, int) else token.arity
        if (cell := (token, tuple([stack.pop() for _ in range(arity)]))) not in cells:
            return cell, n == 0
        stack.append(cells[cell])
    return stack[0], True
