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
from typing import Any, cast

from cat.errors import IllFormed, LimitExceeded
from cat.worlds.world import World
from presheaf.constant import Constant
from presheaf.monads.computation import Computation, E
from presheaf.monads.given import Given
from presheaf.monads.layer import Layer
from presheaf.monads.monad import Monad
from presheaf.monads.morphism import Morphism
from presheaf.monads.operations import Body, Entry, Method, Operation, operations_of, variables_in
from presheaf.orbit import in_print
from presheaf.presheaf import Presheaf
from presheaf.weights.notation import show_value

FiniteSet = Constant | Iterable[Hashable]
Opening = Callable[[Computation], Computation]
"""T′X → T(F X)."""
MAX_VALUES = 256
"""In a set of errors, logs, environments or states."""


class Transformer(Layer):
    """It has each operation of `inner` that can be lifted.

    One whose name is taken becomes inner_NAME, and also NAME_n, if it lies n layers down.
    """

    @abstractmethod
    def lift(self, m: Computation[E]) -> Computation[E]:
        """TX → T′X."""

    @property
    def lifting(self) -> Morphism:
        """`lift` as a morphism of monads, to be checked."""
        return Morphism(self.inner, self, self.lift, name=f"lift into {self}", linear=True)

    def _signatures(self) -> Iterable[tuple[Operation, Method]]:
        """Its own operations, whose types depend on its parts."""
        return ()

    def _types(self) -> Mapping[str, Constant]:
        """Its own types, by the names that programs have for them."""
        return {}

    def _handled(
        self, X: Presheaf[E], g: World, handler: Callable[[Opening], Computation]
    ) -> Computation[E]:
        """An element of T′X from one of T(F X), for which the handler may open others."""

        def opened(m: Computation) -> Computation:
            return Computation(self.inner, self.carrier(X), m.world, m.run)

        return Computation(self, X, g, handler(opened).run)

    def _entries(self) -> Mapping[str, Entry]:
        own = {op.method: replace(op, function=method) for op, method in self._signatures()}
        lifted: dict[str, Operation] = {}

        def is_taken(name: str) -> bool:
            return name in own or name in lifted or self._is_taken(name)

        for op in filter(_has_a_lift, operations_of(self.inner).values()):
            function, origin = partial(_lifted, op), op.origin or op.name
            op = replace(op, function=function, origin=origin, depth=op.depth + 1)
            while is_taken(op.method):
                op = replace(op, name=f"inner_{op.name}", attribute="")
            lifted[op.method] = op
        for op in [op for op in lifted.values() if op.name != op.origin]:
            if not is_taken(name := f"{op.origin}_{op.depth}"):
                lifted[name] = replace(op, name=name, synonym=op.name)
        return {**super()._entries(), **lifted, **own}

    def _higher_operations(self, given: Given, g: World) -> Iterator[tuple[str, Computation]]:
        """An operation with no lift, such as `mem`, still gives elements that `lift` takes."""
        for name, m in self.inner._higher_operations(given, g):
            yield name, self.lift(m)
        for op in operations_of(self.inner).values():
            if op.bodies and all(body.arbitrary for body in op.bodies):
                yield f"`{op.name}`", self.lift(op.any_call(self.inner, given, g))

    def _title(self) -> str:
        return f"{type(self).__name__}({self.inner})"

    def _after(self, m: Computation[E], Y: Presheaf, f: Callable[[E], object]) -> Computation:
        """x ← m; η(f x), in the inner monad. f must commute with the action."""
        return self.inner.bind(m, Y, lambda i, x: self.inner.unit(Y, i.cod, f(x)))


def types_of(T: Monad) -> dict[str, Constant]:
    """The named types of a stack. One whose name is taken is NAME_n, if it lies n layers down."""
    named: dict[str, Constant] = {}
    depth = 0
    while isinstance(T, Transformer):
        named |= {f"{x}_{depth}" if x in named else x: X for x, X in T._types().items()}
        T, depth = T.inner, depth + 1
    lowest = (X for op in operations_of(T).values() for X in (*op.arguments, op.result))
    hidden = (X for X in lowest if isinstance(X, Constant) and X.name in named)
    return named | {f"{X.name}_{depth}": X for X in hidden}


def _has_a_lift(op: Operation) -> bool:
    """Whether it takes only values, or else bodies of the type of its result, which is any type."""
    inputs = [X.of if isinstance(X, Body) else X for X in op.arguments]
    is_scoped = (
        op.variables == (op.result,)
        and all(body.result == op.result and not body.arbitrary for body in op.bodies)
        and not any(A for X in inputs for A in variables_in(X))
    )
    return not op.synonym and (is_scoped or not op.bodies)


def _lifted(op: Operation, T: Transformer, /, *arguments: Any, **named: object) -> Computation:
    """An operation on values is followed by `lift`. One on bodies is taken at the type F X."""
    if not op.bodies:
        return T.lift(getattr(T.inner, op.method)(*arguments, **named))
    g, (instance, xs) = arguments[0], op.called_with(*arguments[1:])
    X = cast(Presheaf, instance.result)
    inner = op.at(T.carrier(X))
    return T._handled(X, g, lambda opened: inner.call(T.inner, g, *op.on_bodies(opened, xs)))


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
    if set(elements) == set(range(len(elements))):  # These are the type bool, or a numeral's.
        elements = tuple(sorted(elements, key=hash))
    return values if isinstance(values, Constant) else Constant(elements, name)


def member(values: Constant, x: Hashable) -> Hashable:
    if not values.contains(None, x):
        raise IllFormed(f"{show_value(x)} is not one of {show_value(set(values.elements))}")
    return x
