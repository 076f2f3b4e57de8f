"""Finite sets and functions. A set that may be too large to list is lazy, and is refused by size.

>>> three = FiniteSet(range(3))
>>> successor = Function.of(three, three, lambda n: (n + 1) % 3)
>>> successor >> successor >> successor == FinSet.identity(three)
True
>>> bits = LazySet.product([range(2)] * 40)
>>> bits.size, next(iter(bits)) in bits
(1099511627776, True)
>>> list(bits)  # doctest: +ELLIPSIS
Traceback (most recent call last):
cat.errors.LimitExceeded: the product has 1,099,511,627,776 elements, too many to list...
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence, Set, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from itertools import product
from typing import Any, Generic, cast

from frozendict import frozendict
from more_itertools import ilen
from typing_extensions import TypeVar

from cat.category import Category, CategoryOfMaps
from cat.errors import IllFormed, LimitExceeded, brief
from cat.text import count

E = TypeVar("E", default=Any)
F = TypeVar("F", default=Any)
T = TypeVar("T")

_limit = ContextVar("max_elements", default=5_000_000)
_FEW = 1_000
"""Up to so many elements are counted, before a formula for the size is tried."""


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


class FiniteSets(CategoryOfMaps[FiniteSet, Function]):
    def hom(self, a: FiniteSet, b: FiniteSet) -> Iterator[Function]:
        return (Function(a, b, dict(zip(a, ys, strict=True))) for ys in product(b, repeat=len(a)))

    def identity(self, a: FiniteSet) -> Function:
        return Function.unchecked(a, a, zip(a, a, strict=True))

    def has_object(self, a: object) -> bool:
        return isinstance(a, Set)

    def has_arrow(self, f: object) -> bool:
        return isinstance(f, Function)

    def up_to(self, size: int) -> Category[FiniteSet, Function]:
        """One set of each size up to the given one."""
        return self.on(FiniteSet(range(n)) for n in range(size + 1))


FinSet = FiniteSets()


@contextmanager
def max_elements(limit: int) -> Iterator[None]:
    """Within this block, a set of up to `limit` elements may be listed."""
    token = _limit.set(limit)
    try:
        yield
    finally:
        _limit.reset(token)


def most_listed(width: int = 1) -> int:
    """How many elements may be listed. One with many entries counts once for every four."""
    return _limit.get() // max(1, width // 4)


def show_size(n: int) -> str:
    return f"{n:,}" if n < 10**40 else f"about 10^{round(math.log10(n))}"


def too_large(what: str, size: str, most: int) -> LimitExceeded:
    return LimitExceeded(
        f"{what} has {size} elements, too many to list (the limit is {most:,}: see max_elements)"
    )


@dataclass(eq=False, repr=False)
class LazySet(Collection[T]):
    """Iteration, `in` and `size` have no limit. `len` and `list` refuse a set past the limit."""

    what: str
    elements: Callable[[], Iterator[T]]
    has: Callable[[object], bool]
    formula: Callable[[], int | None] = lambda: None
    """The size, if it can be had without running through the elements."""
    tokens: Callable[[], Iterator[object]] | None = None
    """One thing for each element, where those are cheaper to make."""
    width: int = 1
    """How many entries an element holds."""
    at_least: int = 0
    _size: int | None = None

    @staticmethod
    def product(sets: Iterable[Collection[T]]) -> LazySet[tuple[T, ...]]:
        factors = list(sets)

        def tuples() -> Iterator[tuple[T, ...]]:
            if not all(factors):
                return iter(())
            if any(isinstance(S, LazySet) for S in factors):
                return _lazy_product(factors)
            return itertools.product(*factors)

        def has(xs: object) -> bool:
            if type(xs) is not tuple or len(xs) != len(factors):
                return False
            return all(x in S for x, S in zip(xs, factors, strict=True))

        return LazySet("the product", tuples, has, lambda: math.prod(map(size_of, factors)))

    def __iter__(self) -> Iterator[T]:
        return self.elements()

    def __contains__(self, x: object) -> bool:
        return self.has(x)

    def __bool__(self) -> bool:
        return self._count(1) > 0

    @property
    def size(self) -> int:
        """The exact number of elements."""
        if (size := self.known_size()) is None:
            size = self._size = self._count(None)
        return size

    def __len__(self) -> int:
        most = most_listed(self.width)
        if (size := self.known_size()) is None:
            size = self.at_least if self.at_least > most else self._count(most + 1)
            if size > most:
                raise too_large(self.what, f"more than {most:,}", most)
            self._size = size
        if size > most:
            raise too_large(self.what, show_size(size), most)
        return size

    def _count(self, most: int | None) -> int:
        return ilen(itertools.islice((self.tokens or self.elements)(), most))

    def known_size(self) -> int | None:
        """The size, if it can be had quickly."""
        if self._size is None:
            few = self._count(_FEW) if self.tokens else _FEW
            self._size = few if few < _FEW else self.formula()
        return self._size

    def __repr__(self) -> str:
        size = self.known_size()
        return f"<{self.what}{'' if size is None else f', of size {show_size(size)}'}>"


def size_of(S: Sized) -> int:
    return S.size if isinstance(S, LazySet) else len(S)


def sized(elements: Iterable[T]) -> Collection[T]:
    return elements if isinstance(elements, Collection) else list(elements)


def listed(elements: Iterable[T], what: str = "the set") -> list[T]:
    """The elements, unless they are too many."""
    most = most_listed()
    if isinstance(elements, range) and elements[most:]:
        raise too_large(what, show_size(elements.index(elements[-1]) + 1), most)
    if isinstance(elements, Sized) and len(elements) > most:
        raise too_large(what, show_size(len(elements)), most)
    found = list(itertools.islice(elements, most + 1))
    if len(found) > most:
        raise too_large(what, f"more than {most:,}", most)
    return found


def _lazy_product(factors: list[Collection[T]]) -> Iterator[tuple[T, ...]]:
    if not factors:
        return iter([()])
    return ((x, *rest) for x in factors[0] for rest in _lazy_product(factors[1:]))
