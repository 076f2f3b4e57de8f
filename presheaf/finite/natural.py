"""The set Nat(X, Y), by propagation. It is the fast path of the end ∫_c Set(X c, Y c).

Each element of X is a variable that ranges over Y, and naturality gives the equations

    α(X(f)(x)) = Y(f)(α(x))        for each generator f
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeVar

from frozendict import frozendict
from more_itertools import map_reduce

from cat.category import Category
from cat.finset.lazy import LazySet
from cat.limits.joins.plan import Domain, Row, Step, plan
from cat.limits.joins.search import number_of_solutions, solutions
from presheaf.finite.board import show_pairs
from presheaf.finite.numbering import Element, Numbering, SetValued
from presheaf.finite.pruning import iso_domains, monic_domains

T = TypeVar("T")
Kind = Literal["maps", "monos", "isomorphisms"]


@dataclass(frozen=True)
class Family:
    """A natural transformation as an element of a set, such as an exponential: by its table."""

    entries: Mapping[Element, Hashable]

    def __call__(self, c: Hashable, x: Hashable) -> Hashable:
        return self.entries[c, x]

    def __str__(self) -> str:
        rows = map_reduce(self.entries.items(), lambda e: e[0][0], lambda e: (e[0][1], e[1]))
        return "{" + "; ".join(f"{c}: {show_pairs(pairs)}" for c, pairs in rows.items()) + "}"


class Natural:
    """Y is listed only once the set is searched."""

    def __init__(self, C: Category, X: SetValued, Y: SetValued, kind: Kind = "maps") -> None:
        self.category, self.source, self.cod, self.kind = C, Numbering(C, X), Y, kind

    @cached_property
    def target(self) -> Numbering:
        return Numbering(self.category, self.cod)

    @cached_property
    def _steps(self) -> list[Step]:
        X, Y = self.source, self.target
        domains: list[Domain] | None = [Y.spans[c] for c, _ in X.elements]
        if self.kind != "maps":
            domains = monic_domains(X, Y) if self.kind == "monos" else iso_domains(X, Y)
        if domains is None or not all(domains):
            return plan([frozenset()], [])
        links = [(n, Y.tables[f], m) for f, table in X.tables.items() for n, m in table.items()]
        return plan(domains, links, self.kind != "maps")

    def rows(self) -> Iterator[Row]:
        """Each transformation, as the number in Y of the image of each element of X."""
        return solutions(self._steps, self.kind != "maps")

    def component(self, row: Row) -> Callable[[Hashable, Hashable], Hashable]:
        return lambda c, x: self.target.elements[row[self.source.number[c, x]]][1]

    def as_set(
        self, what: str, make: Callable[[Row], T], has: Callable[[object], bool], width: int = 1
    ) -> LazySet[T]:
        def formula() -> int | None:
            return number_of_solutions(self._steps) if self.kind == "maps" else None

        return LazySet(what, lambda: map(make, self.rows()), has, formula, self.rows, width)

    def families(self, what: str) -> LazySet[Family]:
        keys = self.source.elements

        def family(row: Row) -> Family:
            values = (self.target.elements[m][1] for m in row)
            return Family(frozendict(zip(keys, values, strict=True)))

        return self.as_set(what, family, self.has, len(keys))

    def tabulate(self, rule: Callable[..., Hashable]) -> Family:
        """The family of a natural `rule(c, x)`."""
        return Family(frozendict({(c, x): rule(c, x) for c, x in self.source.elements}))

    def has(self, φ: object) -> bool:
        """Whether φ is a natural family."""
        X, Y = self.source, self.cod
        return (
            isinstance(φ, Family)
            and φ.entries.keys() == X.number.keys()
            and all(Y.contains(c, y) for (c, _), y in φ.entries.items())
            and all(
                Y.act(f, φ(*X.elements[n])) == φ(*X.elements[m])
                for f, table in X.tables.items()
                for n, m in table.items()
            )
        )
