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
from functools import lru_cache
from itertools import islice, product
from random import Random
from typing import NamedTuple

from cat.budget import Budget
from cat.errors import LimitExceeded
from cat.text import cut
from presheaf.monads.algebra.certificates import BadDerivation, Facts, FiniteAlgebra, work_to_check
from presheaf.monads.algebra.closure import CongruenceClosure
from presheaf.monads.algebra.free import (
    FULL,
    LONG,
    MAX_NAMES,
    QUICK,
    Allowance,
    collapses,
    free_algebra,
    least_terms,
)
from presheaf.monads.algebra.terms import Equation, Symbol, Term, Theory, unknowns_of, variables_of

SHORT = 60_000
"""The work allowed to the first search for a derivation."""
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


@lru_cache(maxsize=65_536)
def follows(theory: Theory, equation: Equation, limit: Allowance = FULL) -> bool | None:
    """None if neither was found. An equation with unknown operations is never refuted."""
    if equation.left == equation.right or collapses(theory):
        return True
    if unknowns_of(equation.left + equation.right):
        return _by_closure(theory, equation, 10 * SHORT)

    def in_the_free_algebra(limit: Allowance) -> bool | None:
        F = free_algebra(theory, equation.variables, limit)
        return None if F is None else F.value(equation.left) == F.value(equation.right)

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


def _in_a_model(theory: Theory, equation: Equation, tries: Iterable[Countermodel]) -> bool | None:
    return False if any(x.separates(equation) and x.model.obeys(theory) for x in tries) else None


# The search for a model in which an equation fails.


class Countermodel(NamedTuple):
    model: FiniteAlgebra
    values: tuple[int, ...]

    def separates(self, equation: Equation) -> bool:
        left, right = equation.left, equation.right
        return self.model.value(left, self.values) != self.model.value(right, self.values)


def by_assignment(model: FiniteAlgebra, equation: Equation) -> Iterator[Countermodel]:
    """Values for the variables in a model that is known: all, or else some at random."""
    elements, count, random = range(model.size), equation.variables, Random(0)
    if model.size**count <= MAX_ASSIGNMENTS:
        return (Countermodel(model, values) for values in product(elements, repeat=count))
    drawn = (tuple(random.choices(elements, k=count)) for _ in range(MAX_ASSIGNMENTS))
    return (Countermodel(model, values) for values in drawn)


def by_truncation(facts: Facts) -> Iterator[Countermodel]:
    """The terms that have names, and one more element for all the others."""
    variables = [facts.find(x) for x in range(facts.variables)]
    names = dict.fromkeys([*variables, *map(facts.find, facts.table.values())])
    number, rest = {name: n for n, name in enumerate(names)}, len(names)
    if work_to_check(facts.theory, rest + 1) <= MAX_CHECK:
        tables = {
            symbol: dict.fromkeys(product(range(rest + 1), repeat=symbol.arity), rest)
            for symbol in facts.theory.symbols
        }
        for (symbol, xs), c in facts.table.items():
            tables[symbol][tuple(number[facts.find(x)] for x in xs)] = number[facts.find(c)]
        yield Countermodel(FiniteAlgebra(rest + 1, tables), tuple(number[x] for x in variables))


def by_search(theory: Theory, equation: Equation, most: int) -> Iterator[Countermodel]:
    """Fill in the tables of each size, entry by entry, and go back at a contradiction."""
    for size in range(2, most + 1):
        instances = sum(size**e.variables for e in theory.equations)
        cells = equation.variables + sum(size**symbol.arity for symbol in theory.symbols)
        if instances <= MAX_INSTANCES and cells <= MAX_CELLS:
            with suppress(LimitExceeded):
                yield from islice(_ModelSearch(theory, equation, size).models(), 1)


class _ModelSearch:
    """Each instance of an axiom waits on the first entry that it needs and that is still empty."""

    def __init__(self, theory: Theory, goal: Equation, size: int) -> None:
        self.theory, self.goal, self.size = theory, goal, size
        self.budget = Budget(MAX_EVALUATIONS)

    def models(self) -> Iterator[Countermodel]:
        elements, axioms = range(self.size), self.theory.equations
        woken = [(e, xs) for e in axioms for xs in product(elements, repeat=e.variables)]
        for cells in self._completed({}, {}, woken):
            tables = {
                f: {xs: cells.get((f, xs), 0) for xs in product(elements, repeat=f.arity)}
                for f in self.theory.symbols
            }
            values = tuple(cells[x, ()] for x in range(self.goal.variables))
            yield Countermodel(FiniteAlgebra(self.size, tables), values)

    def _completed(
        self, cells: dict[Cell, int], waiting: dict[Cell, list[Ground]], woken: list[Ground]
    ) -> Iterator[dict[Cell, int]]:
        while woken:
            equation, values = instance = woken.pop()
            (a, a_is_whole), (b, b_is_whole) = self._sides(equation, cells, values)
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
        (a, _), (b, _) = self._sides(self.goal, cells, None)
        needed = [x for x in (a, b) if not isinstance(x, int)]
        if a == b and not needed:
            return
        if not (needed or waiting):
            yield cells
            return
        cell = needed[0] if needed else min(waiting, key=lambda c: max(c[1], default=0))
        # Elements that have not been met yet are all alike, so one of them is enough.
        met = max([-1, *cell[1], *cells.values(), *(x for _, xs in cells for x in xs)])
        for value in range(min(met + 2, self.size)):
            rest = waiting.copy()
            yield from self._completed({**cells, cell: value}, rest, list(rest.pop(cell, ())))

    def _sides(
        self, equation: Equation, cells: dict[Cell, int], values: tuple[int, ...] | None
    ) -> list[tuple[int | Cell, bool]]:
        self.budget.spend()
        return [_value(side, cells, values) for side in (equation.left, equation.right)]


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
