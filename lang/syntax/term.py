"""What all forms of term share: their parts, equality and printing."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, singledispatch
from typing import Any, TypeVar, dataclass_transform

from lang.errors import Position

T = TypeVar("T")


@dataclass_transform(frozen_default=True, eq_default=False)
def form(cls: type[T]) -> type[T]:
    """A form of term. Equality and printing come from `Term`, which does not recurse."""
    cls.__doc__ = cls.__doc__ or f"The form {cls.__name__}."  # `dataclass` is slow to write one.
    return dataclass(frozen=True, eq=False, repr=False)(cls)


@dataclass(frozen=True, eq=False, repr=False)
class Term:
    """Two terms are equal if they are spelled alike, wherever they stand."""

    position: Position | None = field(default=None, kw_only=True)

    @property
    def fields(self) -> list[Any]:
        names: tuple[str, ...] = self.__match_args__
        return [*map(self.__dict__.get, names)]

    @property
    def parts(self) -> list[Term]:
        return [part for part in self.fields if isinstance(part, Term)]

    @property
    def binders(self) -> list[str]:
        """The names that this form binds, in its last part."""
        return []

    def rebuilt(self, *fields: object) -> Term:
        """The same form at the same place, with other fields."""
        build: Callable[..., Term] = type(self)
        return build(*fields, position=self.position)

    def subterms(self) -> Iterator[Term]:
        """This term and all within it, outermost first and left to right."""
        stack: list[Term] = [self]
        while stack:
            yield (term := stack.pop())
            stack += reversed(term.parts)

    @cached_property
    def _spelling(self) -> tuple[object, ...]:
        return tuple(
            (type(t), *(... if isinstance(x, Term) else x for x in t.fields))
            for t in self.subterms()
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Term) and self._spelling == other._spelling

    def __hash__(self) -> int:
        return hash(self._spelling)

    def __str__(self) -> str:
        return text_of(self)

    def __repr__(self) -> str:
        return f"parse_term({str(self)!r})"


@singledispatch
def text_of(term: object) -> str:
    """The text of a term. `lang.syntax.printer` gives it, once the forms exist."""
    raise TypeError(f"{term!r} is not a term")
