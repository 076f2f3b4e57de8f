"""Finite sets and functions.

>>> three = FiniteSet(range(3))
>>> successor = Function.of(three, three, lambda n: (n + 1) % 3)
>>> successor >> successor >> successor == FinSet.identity(three)
True
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from itertools import product
from typing import Any, Generic, cast

from frozendict import frozendict
from typing_extensions import TypeVar

from cat.category import Category
from cat.errors import IllFormed
from cat.pictures.text import count
from cat.verdict import brief

E = TypeVar("E", default=Any)
F = TypeVar("F", default=Any)


class FiniteSet(Set[E]):
    """A set that lists its elements in the order given, so that output is repeatable."""

    def __init__(self, elements: Iterable[E] = ()) -> None:
        self._elements = dict.fromkeys(elements)

    def __contains__(self, x: object) -> bool:
        return x in self._elements

    def __iter__(self) -> Iterator[E]:
        return iter(self._elements)

    def __len__(self) -> int:
        return len(self._elements)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, FiniteSet):
            return self is other or self._elements == other._elements
        return super().__eq__(other)

    def __hash__(self) -> int:
        return hash(frozenset(self))

    def __repr__(self) -> str:
        return f"FiniteSet({list(self)!r})"

    def __str__(self) -> str:
        return "{" + ", ".join(map(str, self)) + "}"


@dataclass(frozen=True)
class Function(Generic[E, F]):
    """A function between finite sets, by its table."""

    dom: FiniteSet[E]
    cod: FiniteSet[F]
    table: Mapping[E, F]

    def __post_init__(self) -> None:
        try:
            object.__setattr__(self, "table", frozendict(self.table))
        except (TypeError, ValueError):
            raise IllFormed(f"a function's table is a dict, not {brief(self.table)}") from None
        if self.dom != FiniteSet(self.table):
            odd = [f"{x!r} has no value" for x in self.dom if x not in self.table]
            odd += [f"{x!r} is outside it" for x in self.table if x not in self.dom]
            raise IllFormed(
                f"the table is not defined on exactly the domain {brief(self.dom)}: "
                + next(iter(odd), "that is no FiniteSet")
            )
        try:
            for x, y in self.table.items():
                if y not in self.cod:
                    raise IllFormed(f"{x!r} is sent to {y!r}, which is outside the codomain")
        except TypeError:
            raise IllFormed(f"{x!r} is sent to {y!r}, which is not hashable") from None

    @staticmethod
    def of(dom: FiniteSet[E], cod: FiniteSet[F], rule: Callable[[E], F]) -> Function[E, F]:
        return Function(dom, cod, {x: rule(x) for x in dom})

    @staticmethod
    def read(dom: FiniteSet[E], cod: FiniteSet[F], rule: object, name: object) -> Function[E, F]:
        """From a dict, a callable, or the values in the domain's order. An error gives the name."""
        try:
            if isinstance(rule, Function):
                return Function(dom, cod, rule.table)
            if callable(rule):
                return Function.of(dom, cod, rule)
            if isinstance(rule, Sequence):
                if len(rule) != len(dom):
                    raise IllFormed(f"{count(len(rule), 'value')} for {count(len(dom), 'element')}")
                return Function(dom, cod, dict(zip(dom, rule, strict=True)))
            return Function(dom, cod, cast("Mapping[E, F]", rule))
        except IllFormed as error:
            raise IllFormed(f"the function for {brief(name)} is wrong: {error}") from None
        except LookupError as error:
            raise IllFormed(f"the function for {brief(name)} lacks a value: {error}") from error

    @staticmethod
    def unchecked(
        dom: FiniteSet[E], cod: FiniteSet[F], pairs: Iterable[tuple[E, F]]
    ) -> Function[E, F]:
        """For constructions that give a function by their nature."""
        function: Function[E, F] = object.__new__(Function)
        function.__dict__.update(dom=dom, cod=cod, table=frozendict(pairs))
        return function

    def __call__(self, x: E) -> F:
        return self.table[x]

    def __rshift__(self, other: Function) -> Function:
        if self.cod != other.dom:
            raise IllFormed(
                f"a function into {brief(self.cod)} does not compose with one on {brief(other.dom)}"
            )
        values = map(other.table.__getitem__, map(self.table.__getitem__, self.dom))
        return Function.unchecked(self.dom, other.cod, zip(self.dom, values, strict=True))

    @property
    def is_bijective(self) -> bool:
        return len(self.dom) == len(set(self.table.values())) == len(self.cod)

    def __str__(self) -> str:
        return ", ".join(f"{x} ↦ {y}" for x, y in self.table.items()) or "the empty function"


class FiniteSets(Category[FiniteSet, Function]):
    def hom(self, a: FiniteSet, b: FiniteSet) -> Iterator[Function]:
        return (Function(a, b, dict(zip(a, ys, strict=True))) for ys in product(b, repeat=len(a)))

    def dom(self, f: Function) -> FiniteSet:
        return f.dom

    def cod(self, f: Function) -> FiniteSet:
        return f.cod

    def identity(self, a: FiniteSet) -> Function:
        return Function.unchecked(a, a, zip(a, a, strict=True))

    def has_object(self, a: object) -> bool:
        return isinstance(a, Set)

    def has_arrow(self, f: object) -> bool:
        return isinstance(f, Function)

    def then(self, f: Function, g: Function) -> Function:
        return f >> g

    def up_to(self, size: int) -> Category[FiniteSet, Function]:
        """One set of each size up to the given one."""
        return self.on(FiniteSet(range(n)) for n in range(size + 1))


FinSet = FiniteSets()
