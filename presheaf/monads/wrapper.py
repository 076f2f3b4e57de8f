"""Monads made from parts, whose operations depend on those parts."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import ClassVar, TypeVar

from presheaf.monads.computation import Computation
from presheaf.monads.law import Law
from presheaf.monads.monad import Monad
from presheaf.monads.operations import Operation

Method = Callable[..., Computation]
W = TypeVar("W", bound="Wrapper")


class Wrapper(Monad):
    """Its instance attributes are its parts.

    Operations and theories are declared by classes. So `__init__` ends in `_declare`, which
    moves the instance to a subclass of its own that declares them.
    """

    _written: ClassVar[type[Wrapper]]
    """The class above those that `_declare` made."""

    def _members(self) -> Iterator[Mapping[str, object]]:
        """The bodies of the subclasses to make, in order."""
        yield from ()

    def _declare(self) -> None:
        self.__class__ = written = vars(type(self)).get("_written", type(self))
        names = {"__module__": written.__module__, "__qualname__": written.__qualname__}
        for members in self._members():
            body = {**members, **names, "_written": written, "name": vars(written).get("name", "")}
            self.__class__ = type(written.__name__, (type(self),), body)

    def __reduce__(self) -> tuple[object, ...]:
        return _restored, (vars(type(self)).get("_written", type(self)), vars(self))

    def _title(self) -> str:
        """What a report calls it, unless it has a `name`."""
        return type(self).__name__

    def __str__(self) -> str:
        return str(vars(self).get("name") or vars(type(self)).get("name") or self._title())


def _restored(cls: type[W], parts: Mapping[str, object]) -> W:
    T = object.__new__(cls)
    vars(T).update(parts)
    T._declare()
    return T


def as_operation(signature: Operation, method: Method) -> Method:
    """What `@operation` does, for a signature that is known only now."""

    def operate(*arguments: object, **named: object) -> Computation:
        return method(*arguments, **named)

    operate.__name__ = signature.method
    vars(operate)["operation"] = signature
    if not signature.synonym:
        vars(operate)["law"] = signature.law
    return operate


def as_law(law: Law) -> Callable[..., object]:
    """What `@equation` does, for a law that is known only now."""

    def equations(*arguments: object) -> object:
        return law.equations(*arguments)

    vars(equations)["law"] = law
    return equations
