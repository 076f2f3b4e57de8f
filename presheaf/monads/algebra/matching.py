"""Finding the instances of an equation among known facts, as a join of tables.

A fact f(a, b) = c is the row (a, b, c) of the table of f. A term is a list of such rows with
slots in place of names, and a match is those rows of the tables, laid end to end.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from cat.joins import Row, pick
from presheaf.monads.algebra.terms import Equation, Symbol, Term, Theory, fold, variables_of

Picker = Callable[[Row], Row]

ELEMENT = Symbol("", 0)
"""Its table has the row (a,) for each name a."""


class Subgoal(NamedTuple):
    """A row that a match must hold."""

    symbol: Symbol
    slots: Row
    """Of the arguments, and then of the result. The first slots are the variables."""


class Join(NamedTuple):
    """Extend a match by each row of a table that has its `key` at some `places`."""

    symbol: Symbol
    places: Row
    key: Picker
    repeats: tuple[tuple[int, int], ...]
    """Pairs of places of the longer match that must then agree."""


class Side(NamedTuple):
    """From a match: the arguments of a side's operation, or the variable that it is."""

    symbol: Symbol | None
    arguments: Picker


@dataclass(frozen=True)
class Query:
    """The first join is that of a new fact, if the query is for one."""

    equation: int
    joins: tuple[Join, ...]
    values: Picker
    sides: tuple[Side, ...] = ()


@lru_cache(maxsize=64)
def consequences(theory: Theory) -> dict[Symbol, list[Query]]:
    """For a new fact: the instances that hold it, where the arguments of both sides have names."""
    queries: dict[Symbol, list[Query]] = {}
    for n, equation in enumerate(theory.equations):
        subgoals, results = _flattened(equation, equation.left, equation.right)
        inner = [a for a in subgoals if any(a.slots[-1] in b.slots[:-1] for b in subgoals)]
        needed = _with_elements(inner, range(equation.variables))
        roots = {subgoal.slots[-1]: subgoal for subgoal in subgoals}
        for seed in dict.fromkeys([*needed, *subgoals]):
            others = [a for a in needed if a != seed and not _is_implied(a, seed)]
            joins, place = _planned([seed], others)
            sides = tuple(
                Side(root.symbol, pick([place[slot] for slot in root.slots[:-1]]))
                if (root := roots.get(result))
                else Side(None, pick([place[result]]))
                for result in results
            )
            values = pick([place[x] for x in range(equation.variables)])
            queries.setdefault(seed.symbol, []).append(Query(n, joins, values, sides))
    return queries


@lru_cache(maxsize=64)
def rewritings(theory: Theory) -> list[Query]:
    """The instances in which one whole side has a name, if that side holds every variable."""
    queries = []
    for n, equation in enumerate(theory.equations):
        for side in (equation.left, equation.right):
            if len(variables_of(side)) == equation.variables:
                subgoals = _with_elements(_flattened(equation, side)[0], range(equation.variables))
                joins, place = _planned([], subgoals)
                values = pick([place[x] for x in range(equation.variables)])
                queries.append(Query(n, joins, values))
    return queries


def _flattened(equation: Equation, *terms: Term) -> tuple[list[Subgoal], list[int]]:
    """A subgoal for each distinct subterm, and the slot of each term."""
    slots: dict[tuple[Symbol, Row], int] = {}

    def slot(symbol: Symbol, arguments: Row) -> int:
        return slots.setdefault((symbol, arguments), equation.variables + len(slots))

    results = [fold(term, int, slot) for term in terms]
    return [Subgoal(symbol, (*xs, result)) for (symbol, xs), result in slots.items()], results


def _with_elements(subgoals: list[Subgoal], variables: Iterable[int]) -> list[Subgoal]:
    """A variable that is in no subgoal ranges over all names."""
    met = {slot for subgoal in subgoals for slot in subgoal.slots}
    return [*subgoals, *(Subgoal(ELEMENT, (x,)) for x in variables if x not in met)]


def _is_implied(subgoal: Subgoal, by: Subgoal) -> bool:
    return subgoal.symbol == ELEMENT and subgoal.slots[0] in by.slots


def _planned(
    first: list[Subgoal], others: list[Subgoal]
) -> tuple[tuple[Join, ...], dict[int, int]]:
    """The joins, most constrained first; and the place of each slot in a match."""
    joins, place, length = [], dict[int, int](), 0

    def freedom(subgoal: Subgoal) -> tuple[int, int]:
        free = {slot for slot in subgoal.slots[:-1] if slot not in place}
        return len(free) - (bool(free) and subgoal.slots[-1] in place), len(free)

    while first or others:
        subgoal = first.pop() if first else others.pop(others.index(min(others, key=freedom)))
        known = tuple(n for n, slot in enumerate(subgoal.slots) if slot in place)
        key, repeats = pick([place[subgoal.slots[n]] for n in known]), []
        for n, slot in enumerate(subgoal.slots):
            if n not in known and place.setdefault(slot, length + n) != length + n:
                repeats.append((place[slot], length + n))
        joins.append(Join(subgoal.symbol, known, key, tuple(repeats)))
        length += len(subgoal.slots)
    return tuple(joins), place
