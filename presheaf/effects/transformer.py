"""Monad transformers that change the type of the result: T′(X) = T(F X).

    lift(η x) = η x        lift(m >>= k) = lift(m) >>= lift ∘ k

T's generic elements at F X are those of T′ at X, so its laws are proved as T's are.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Set
from dataclasses import replace
from functools import partial
from itertools import islice

from cat.errors import IllFormed, LimitExceeded
from cat.world import World
from presheaf.computation import Computation, E
from presheaf.constant import Constant
from presheaf.effects.layer import Layer
from presheaf.effects.morphism import Morphism
from presheaf.effects.wrapper import Method, as_operation
from presheaf.laws.given import Given
from presheaf.laws.law import Operation, operations_of
from presheaf.notation import show_value
from presheaf.orbit import in_print
from presheaf.presheaf import Presheaf

FiniteSet = Constant | Iterable[Hashable]
MAX_VALUES = 256
"""In a set of errors, logs, environments or states."""


class Transformer(Layer):
    """It has each operation of `inner`, lifted. One whose name is taken becomes inner_NAME."""

    @abstractmethod
    def lift(self, m: Computation[E]) -> Computation[E]:
        """TX → T′X."""

    @property
    def lifting(self) -> Morphism:
        """`lift` as a morphism of monads, to be checked."""
        return Morphism(self.inner, self, self.lift, name=f"lift into {self}")

    def _signatures(self) -> Iterable[tuple[Operation, Method]]:
        """Its own operations, whose types depend on its parts."""
        return ()

    def _members(self) -> Iterator[Mapping[str, object]]:
        members = {op.name: as_operation(op, method) for op, method in self._signatures()}
        lifted: dict[str, Method] = {}
        for name, op in operations_of(self.inner).items():
            while op.name in {*members, *lifted} or self._needs(op.name):
                op = replace(op, name=f"inner_{op.name}")
            lifted[op.name] = as_operation(op, partial(_lifted, name))
        yield from super()._members()
        yield lifted | members

    def _needs(self, name: str) -> bool:
        return name in vars(self) or hasattr(type(self), name)

    def _higher_operations(self, given: Given, g: World) -> Iterator[tuple[str, Computation]]:
        return ((name, self.lift(m)) for name, m in self.inner._higher_operations(given, g))

    def _title(self) -> str:
        return f"{type(self).__name__}({self.inner})"

    def _after(self, m: Computation[E], Y: Presheaf, f: Callable[[E], object]) -> Computation:
        """x ← m; η(f x), in the inner monad. f must commute with the action."""
        return self.inner.bind(m, Y, lambda i, x: self.inner.unit(Y, i.cod, f(x)))


def _lifted(name: str, T: Transformer, /, *arguments: object, **named: object) -> Computation:
    return T.lift(getattr(T.inner, name)(*arguments, **named))


def finite(values: FiniteSet, name: str) -> Constant:
    """A constant presheaf, from itself or from its elements."""
    listed = values.elements if isinstance(values, Constant) else values
    if isinstance(listed, str) or not isinstance(listed, Iterable):
        raise IllFormed(f"the {name}s must be a finite set, such as BOOL or range(3), not {values}")
    try:
        elements = tuple(dict.fromkeys(islice(listed, MAX_VALUES + 1)))
    except TypeError as error:
        raise IllFormed(f"the {name}s must be hashable: {error}") from None
    if not elements:
        raise IllFormed(f"there must be at least one {name}")
    if len(elements) > MAX_VALUES:
        raise LimitExceeded(f"over {MAX_VALUES} {name}s are out of reach")
    if isinstance(listed, Set):  # Its order may differ from one process to the next.
        elements = tuple(sorted(elements, key=in_print))
    return values if isinstance(values, Constant) else Constant(elements, name)


def member(values: Constant, x: Hashable) -> Hashable:
    if not values.contains(None, x):
        raise IllFormed(f"{show_value(x)} is not one of {show_value(set(values.elements))}")
    return x
