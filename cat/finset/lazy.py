"""Finite sets that may be too large to list. They are lazy, and listing one is refused by size.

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
from collections.abc import Callable, Collection, Iterable, Iterator, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

from more_itertools import ilen

from cat.errors import LimitExceeded

T = TypeVar("T")

_limit = ContextVar("max_elements", default=5_000_000)
_FEW = 1_000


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
