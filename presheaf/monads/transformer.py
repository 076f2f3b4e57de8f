"""Monad transformers that change the type of the result: T′(X) = T(F X).

    lift(η x) = η x        lift(m >>= k) = lift(m) >>= lift ∘ k

T's generic elements at F X are those of T′ at X, so its laws are proved as T's are.

A handler h: T(A)ⁿ → T(A × C), for any type A, is taken at A = F X. Then the strength follows:

    T′(X)ⁿ = T(F X)ⁿ → T(F X × C) → T(F(X × C)) = T′(X × C)
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Set
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any, cast

from cat.errors import IllFormed, LimitExceeded
from cat.worlds.world import Embedding, World
from presheaf.constructions import Constant, Product
from presheaf.monads.computation import Computation, E
from presheaf.monads.given import Given
from presheaf.monads.layer import Layer, Opening
from presheaf.monads.monad import Monad
from presheaf.monads.morphism import Morphism
from presheaf.monads.operations import (
    Body,
    Entry,
    Method,
    Operation,
    TypeVariable,
    operations_of,
    variables_in,
)
from presheaf.orbit import in_print
from presheaf.presheaf import Map, Presheaf
from presheaf.weights.notation import show_value

FiniteSet = Constant | Iterable[Hashable]
MAX_VALUES = 256
"""In a set of errors, logs, environments or states."""


class Transformer(Layer):
    """It has each operation of `inner` that can be lifted.

    One whose name is taken becomes inner_NAME, and also NAME_n, if it lies n layers down.
    """

    _types: Mapping[str, Constant] = {}
    """Its own types, by the names that programs have for them."""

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

    @abstractmethod
    def _handled(self, X: Presheaf, g: World, h: Callable[[Opening], Computation]) -> Computation:
        """An element of T′X from one of T(F X), for which h may open any others."""

    def _entries(self) -> Mapping[str, Entry]:
        own = {op.method: replace(op, function=method) for op, method in self._signatures()}
        lifted: dict[str, Operation] = {}

        def is_taken(name: str) -> bool:
            return name in own or name in lifted or self._is_taken(name)

        missing = {name: why for name, why in self.inner._added.items() if isinstance(why, str)}
        for op in (op for op in operations_of(self.inner).values() if not op.synonym):
            if why := _obstacle(op):
                missing[op.name] = f"it does not lift through {type(self).__name__}, as {why}"
                continue
            function, origin = partial(_lifted, op), op.origin or op.name
            op = replace(op, function=function, origin=origin, depth=op.depth + 1)
            while is_taken(op.method):
                op = replace(op, name=f"inner_{op.name}", attribute="")
            lifted[op.method] = op
        for op in [op for op in lifted.values() if op.name != op.origin]:
            if not is_taken(name := f"{op.origin}_{op.depth}"):
                lifted[name] = replace(op, name=name, synonym=op.name)
        missing = {name: why for name, why in missing.items() if not is_taken(name)}
        return {**super()._entries(), **missing, **lifted, **own}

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
        named |= {f"{x}_{depth}" if x in named else x: X for x, X in T._types.items()}
        T, depth = T.inner, depth + 1
    lowest = (X for op in operations_of(T).values() for X in (*op.arguments, op.result))
    hidden = (X for X in lowest if isinstance(X, Constant) and X.name in named)
    return named | {f"{X.name}_{depth}": X for X in hidden}


def _obstacle(op: Operation) -> str:
    """Why an operation has no lift, if it has none."""
    if not op.bodies:
        return ""
    A, inputs = op.bodies[0].result, (X.of if isinstance(X, Body) else X for X in op.arguments)
    if any(body.arbitrary for body in op.bodies):
        return "it takes only some computations"
    if not isinstance(A, TypeVariable) or any(body.result != A for body in op.bodies):
        return "its computations must all have one type variable as their type"
    if variables_in(*inputs):
        return "it takes a value whose type varies, and the layer has nothing to add to that"
    if variables_in(op.result) != [A] or not _is_a_factor(A, op.result):
        return f"its result {op.result} is not {A} or {A} * C, so the layer's effect has no place"
    return ""


def _is_a_factor(A: Presheaf, X: Presheaf | None) -> bool:
    return X == A or (isinstance(X, Product) and any(_is_a_factor(A, Y) for Y in X.factors))


def _lifted(op: Operation, T: Transformer, /, *arguments: Any, **named: object) -> Computation:
    """An operation on values is followed by `lift`. One on bodies is taken at the type F X."""
    if not op.bodies:
        return T.lift(getattr(T.inner, op.method)(*arguments, **named))
    g, (instance, xs) = arguments[0], op.called_with(*arguments[1:])
    X, Y = instance.bodies[0].result, cast(Presheaf, instance.result)
    FX = T.carrier(X)

    def strength(i: Embedding, result: object) -> Computation:
        """F X × C → T′(X × C)."""
        y, around = _factor(op.result, result)
        m = T._handled(X, i.cod, lambda _: T.inner.unit(FX, i.cod, y))
        return T.map(Map(X, Y, lambda h, x: around(x)), m)

    def handler(opened: Opening) -> Computation:
        m = op.at(FX).call(T.inner, g, *op.on_bodies(opened, xs))
        return m if X == Y else T.inner.bind(m, T.carrier(Y), lambda i, z: opened(strength(i, z)))

    return T._handled(Y, g, handler)


def _factor(shape: Presheaf | None, xs: Any) -> tuple[object, Callable[[object], object]]:
    """The part of a tuple whose type varies, and the tuple as a function of that part."""
    if not isinstance(shape, Product):
        return xs, lambda x: x
    n = next(n for n, X in enumerate(shape.factors) if variables_in(X))
    part, around = _factor(shape.factors[n], xs[n])
    return part, lambda x: (*xs[:n], around(x), *xs[n + 1 :])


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
