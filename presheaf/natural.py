"""The set Nat(X, Y), by propagation. It is the fast path of the end ∫_c Set(X c, Y c).

Each element of X is a variable that ranges over Y, and naturality gives the equations

    α(X(f)(x)) = Y(f)(α(x))        for each generator f
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import chain, islice
from operator import le
from typing import TypeVar

from disjoint_set import DisjointSet
from frozendict import frozendict
from more_itertools import map_reduce

from cat.category import Category
from cat.errors import IllFormed, brief
from cat.finset import LazySet, listed
from cat.joins import Domain, HashJoin, Row, number_of_solutions, plan, solutions
from cat.symmetry import refinements
from presheaf.board import Element, show_pairs
from presheaf.presheaf import Map, Presheaf

T = TypeVar("T")

_ROUNDS = 16
"""Of colour refinement. A long path would need a round for each of its points."""


class Numbering:
    """A finite presheaf with its elements numbered.

    `spans[c]` holds the numbers of X(c), and `tables[f]` is a generator's action on them.
    """

    def __init__(self, C: Category, X: Presheaf) -> None:
        self.category = C
        self.elements: list[Element] = []
        self.spans: dict[Hashable, range] = {}
        for c in C.objects():
            start = len(self.elements)
            self.elements += [(c, x) for x in dict.fromkeys(listed(X.at(c)))]
            self.spans[c] = range(start, len(self.elements))
        self.number = {element: n for n, element in enumerate(self.elements)}
        self.tables = {f: self._table(X, f, C.dom(f), C.cod(f)) for f in C.generating_arrows()}

    def _table(self, X: Presheaf, f: Hashable, a: Hashable, b: Hashable) -> dict[int, int]:
        table = {}
        for n in self.spans[a]:
            x = self.elements[n][1]
            if (moved := (b, X.act(f, x))) not in self.number:
                raise IllFormed(
                    f"not a presheaf: {brief(f)} sends {brief(x)} out of the set at {b}"
                )
            table[n] = self.number[moved]
        return table

    def moves(self) -> list[tuple[int, int]]:
        """Each element with its image under each generator."""
        return [move for table in self.tables.values() for move in table.items()]


@dataclass(frozen=True)
class Family:
    """A natural transformation as an element of a set, such as an exponential: by its table."""

    entries: Mapping[Element, Hashable]

    def __call__(self, c: Hashable, x: Hashable) -> Hashable:
        return self.entries[c, x]

    def __str__(self) -> str:
        rows = map_reduce(self.entries.items(), lambda e: e[0][0], lambda e: (e[0][1], e[1]))
        return "{" + "; ".join(f"{c}: {show_pairs(pairs)}" for c, pairs in rows.items()) + "}"


@dataclass(eq=False)
class Natural:
    """The maps that are injective at `monic`, surjective at `epic`, and extend `initial`.

    The codomain is listed only once the set is searched.
    """

    category: Category
    dom: Presheaf
    cod: Presheaf
    monic: frozenset[Hashable] = frozenset()
    epic: frozenset[Hashable] = frozenset()
    initial: Mapping[Element, Hashable] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.source = Numbering(self.category, self.dom)

    @cached_property
    def target(self) -> Numbering:
        return Numbering(self.category, self.cod)

    @cached_property
    def _repeats(self) -> dict[Hashable, int]:
        """How often a component may take a value again. It is onto if |X| - |Y| times at most."""
        X, Y = self.source, self.target
        repeats = {c: len(X.spans[c]) - len(Y.spans[c]) for c in self.epic}
        return repeats | {c: min(0, repeats.get(c, 0)) for c in self.monic}

    @cached_property
    def _scarce(self) -> frozenset[int]:
        return frozenset(m for c, n in self._repeats.items() if not n for m in self.target.spans[c])

    def _domains(self) -> list[Domain] | None:
        """Where each element of X may go, or None if there is plainly no map."""
        X, Y = self.source, self.target
        if min(self._repeats.values(), default=0) < 0:
            return None
        if not (monic := {c for c, n in self._repeats.items() if not n}):
            return [Y.spans[c] for c, _ in X.elements]
        if all(c in monic and len(span) == len(Y.spans[c]) for c, span in X.spans.items()):
            return iso_domains(X, Y)
        return monic_domains(X, Y, monic)

    @cached_property
    def _steps(self) -> list[HashJoin]:
        X, Y, domains = self.source, self.target, self._domains()
        if domains:
            for (c, x), y in self.initial.items():
                n, m = X.number[c, x], Y.number[c, y]
                domains[n] = frozenset([m] if m in domains[n] else [])
        if domains is None or not all(domains):
            return plan([frozenset()], [])
        links = [(n, Y.tables[f], m) for f, table in X.tables.items() for n, m in table.items()]
        return plan(domains, links, self._scarce)

    def rows(self) -> Iterator[Row]:
        """Each transformation, as the number in Y of the image of each element of X."""
        quotas = [(self.target.spans[c], n) for c, n in self._repeats.items() if n > 0]
        return solutions(self._steps, self._scarce, quotas)

    def _set_of(
        self, what: str, make: Callable[[Row], T], has: Callable[[object], bool], width: int = 1
    ) -> LazySet[T]:
        def formula() -> int | None:
            return None if self._repeats else number_of_solutions(self._steps)

        return LazySet(what, lambda: map(make, self.rows()), has, formula, self.rows, width)

    def maps(self, what: str, X: Presheaf, Y: Presheaf) -> LazySet[Map]:
        """As maps from X to Y, which the domain and codomain list."""

        def make(row: Row) -> Map:
            return Map(X, Y, lambda c, x: self.target.elements[row[self.source.number[c, x]]][1])

        def has(α: object) -> bool:
            return isinstance(α, Map) and (α.dom, α.cod) == (X, Y) and self._admits(α)

        return self._set_of(what, make, has)

    def families(self, what: str) -> LazySet[Family]:
        keys = self.source.elements

        def family(row: Row) -> Family:
            values = (self.target.elements[m][1] for m in row)
            return Family(frozendict(zip(keys, values, strict=True)))

        return self._set_of(what, family, self.has, len(keys))

    def tabulate(self, rule: Callable[..., Hashable]) -> Family:
        """The family of a natural `rule(c, x)`."""
        return Family(frozendict({(c, x): rule(c, x) for c, x in self.source.elements}))

    def has(self, φ: object) -> bool:
        """Whether φ is a natural family."""
        return (
            isinstance(φ, Family)
            and φ.entries.keys() == self.source.number.keys()
            and self._admits(Map(self.dom, self.cod, φ))
        )

    def _admits(self, α: Map) -> bool:
        if α.fault(self.category):
            return False
        image = {c: [α(c, x) for x in listed(self.dom.at(c))] for c in self.monic | self.epic}
        return (
            all(len(set(image[c])) == len(image[c]) for c in self.monic)
            and all(set(image[c]).issuperset(listed(self.cod.at(c))) for c in self.epic)
            and all(α(c, x) == y for (c, x), y in self.initial.items())
        )


def monic_domains(X: Numbering, Y: Numbering, monic: Collection[Hashable]) -> list[Domain]:
    """If a map is injective at c, it loses no preimage of x under a generator out of c."""
    generators = [f for f in X.tables if X.category.dom(f) in monic]
    ours, theirs = _degrees(X, generators), _degrees(Y, generators)

    @cache
    def domain(c: Hashable, degrees: tuple[int, ...]) -> Domain:
        if c in monic and len(X.spans[c]) > len(Y.spans[c]):
            return frozenset()
        return frozenset(m for m in Y.spans[c] if all(map(le, degrees, theirs[m])))

    return [domain(c, ours[n]) for n, (c, _) in enumerate(X.elements)]


def _degrees(X: Numbering, generators: list[Hashable]) -> list[tuple[int, ...]]:
    preimages = [Counter(X.tables[f].values()) for f in generators]
    return [tuple(counts[n] for counts in preimages) for n in range(len(X.elements))]


def iso_domains(X: Numbering, Y: Numbering) -> list[Domain] | None:
    """An isomorphism keeps the colours of X + Y, as they are refined. None if there can be none."""
    size, palette = len(X.elements), dict[Hashable, int]()
    first = [palette.setdefault(k, len(palette)) for k in (*_first_colours(X), *_first_colours(Y))]
    graphs = (
        [*table.items(), *((size + n, size + m) for n, m in Y.tables[f].items())]
        for f, table in X.tables.items()
    )
    for colours in chain([first], islice(refinements(first, graphs), _ROUNDS)):
        ours, theirs = colours[:size], colours[size:]
        if Counter(ours) != Counter(theirs):
            return None
    domains = map_reduce(range(size), theirs.__getitem__, reducefunc=frozenset)
    return [domains[colour] for colour in ours]


def _first_colours(X: Numbering) -> list[Hashable]:
    """The object, and the size of the connected component."""
    components = DisjointSet[int]()
    for move in X.moves():
        components.union(*move)
    roots = [components.find(n) for n in range(len(X.elements))]
    sizes = Counter(roots)
    return [(c, sizes[root]) for (c, _), root in zip(X.elements, roots, strict=True)]
