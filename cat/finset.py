"""Finite sets and functions.

>>> three = FiniteSet(range(3))
>>> successor = Function.of(three, three, lambda n: (n + 1) % 3)
>>> successor >> successor >> successor == FinSet.identity(three)
True
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass
from itertools import product
from typing import Any

from frozendict import frozendict

from cat.category import Category
from cat.errors import IllFormed


class FiniteSet(Set[Any]):
    """A set that lists its elements in the order given, so that output is repeatable."""

    def __init__(self, elements: Iterable[Any] = ()) -> None:
        self._elements = dict.fromkeys(elements)

    def __contains__(self, x: object) -> bool:
        return x in self._elements

    def __iter__(self) -> Iterator[Any]:
        return iter(self._elements)

    def __len__(self) -> int:
        return len(self._elements)

    def __hash__(self) -> int:
        return hash(frozenset(self))

    def __repr__(self) -> str:
        return f"FiniteSet({list(self)!r})"

    def __str__(self) -> str:
        return "{" + ", ".join(map(str, self)) + "}"


@dataclass(frozen=True)
class Function:
    """A function between finite sets, by its table."""

    dom: FiniteSet
    cod: FiniteSet
    table: Mapping[Any, Any]

    def __post_init__(self) -> None:
        object.__setattr__(self, "table", frozendict(self.table))
        if self.dom != FiniteSet(self.table):
            raise IllFormed(f"the table is not defined on exactly the domain {self.dom}")
        for x, y in self.table.items():
            if y not in self.cod:
                raise IllFormed(f"{x!r} is sent to {y!r}, which is outside the codomain")

    @staticmethod
    def of(dom: FiniteSet, cod: FiniteSet, rule: Callable[[Any], Any]) -> Function:
        return Function(dom, cod, {x: rule(x) for x in dom})

    def __call__(self, x: Any) -> Any:
        return self.table[x]

    def __rshift__(self, other: Function) -> Function:
        if self.cod != other.dom:
            raise IllFormed(f"a function into {self.cod} does not compose with one on {other.dom}")
        return Function.of(self.dom, other.cod, lambda x: other(self(x)))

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
        return Function.of(a, a, lambda x: x)

    def then(self, f: Function, g: Function) -> Function:
        return f >> g

    def up_to(self, size: int) -> Category[FiniteSet, Function]:
        """One set of each size up to the given one."""
        return self.on(FiniteSet(range(n)) for n in range(size + 1))


FinSet = FiniteSets()
