"""The signature of a monad: its sorts are types, and its operations are calls.

>>> from coend import LocalState
>>> signature_of(LocalState()).listing()
['new(bool): atom', 'get(atom): bool', 'set(atom, bool): unit']
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import product, repeat

from cat.errors import IllFormed
from cat.worlds.bigraph import Bigraph
from cat.worlds.world import World
from coend.effects import distribution
from lang import types
from lang.denotational.base_types import Reading, presheaf_of
from lang.limits import room_for
from lang.signature import MEM, PAPER, Arity, Generic, Signature
from presheaf.constant import UNIT, Constant
from presheaf.monads.computation import Computation
from presheaf.monads.given import usual_range
from presheaf.monads.guard import explain
from presheaf.monads.monad import Monad
from presheaf.monads.operations import Body, Operation, operations_of
from presheaf.monads.transformer import types_of
from presheaf.presheaf import Presheaf
from presheaf.product import Product
from presheaf.weights import Range, Weight

__all__ = ["at_each_orbit", "presheaf_of", "signature_of"]

ABORTS = ("raise", "fail")
"""In any monad, an operation of such a name and of type unit is taken never to return."""


@room_for()
def signature_of(T: Monad, *, conditioned: bool = False) -> Signature:
    """If `conditioned`, a monad with probabilities has `observe` too."""
    sorts = [types.Base(sort) for sort in sorted(T.base.empty.sorts)]
    reading, declared, operations = Reading(sorts, types_of(T)), operations_of(T), {}
    faults = {name: why for name, why in T._added.items() if isinstance(why, str)}
    usual = None if usual_range(T) is Range.UNIT else usual_range(T)
    for name, op in declared.items():
        try:
            result = _result(T, op)
        except Exception as error:
            faults[name] = explain(error, getattr(T, op.method, None), type(T))
            continue
        operations[name] = Arity(
            tuple(map(reading.argument, op.arguments)),
            reading.type_of(result),
            op.parameters,
            frozenset(op.integers),
            tuple(Generic(A.name) for A in op.variables),
            tuple((θ, due) for θ in op.parameters if (due := dict(op.ranges).get(θ, usual))),
            (op.origin or name) in ABORTS and result == UNIT and not (op.variables or op.bodies),
        )
    has_mem = operations.pop("mem", MEM._replace(result=types.UNIT))[:2] == MEM[:2]
    if conditioned and distribution.conditioned(T) is not T:
        operations["observe"] = PAPER.operations["observe"]
    finite = [A for A, X in reading.presheaves.items() if isinstance(X, Constant)]
    return Signature(
        str(T),
        types=(types.BOOL, *sorts, *reading.presheaves),
        comparable=(*sorts, *finite, types.BOOL),
        operations=operations,
        has_functions=isinstance(T.base.empty, Bigraph),
        has_mem=has_mem,
        monad=T,
        declared=declared,
        presheaves=reading.presheaves,
        faults=faults,
        aliases=reading.aliases,
        literals=reading.literals,
    )


def at_each_orbit(T: Monad, operation: Operation, θs: Sequence[Weight]) -> list[Computation]:
    """The operation at each orbit of its arguments. A computation among them returns at once."""
    op = operation.at()
    return [op.call(T, g, *xs, *θs) for g, xs in _arguments(T, op)]


def _arguments(T: Monad, operation: Operation) -> list[tuple[World, tuple[object, ...]]]:
    def returning(X: Presheaf, g: World, x: object) -> object:
        if not isinstance(X, Body):
            return x
        m = T.unit(X.result, g, x)
        return m if X.of is None else lambda i, _: T.act(i, m)

    types = operation.arguments
    X = Product(tuple(Y.result if isinstance(Y, Body) else Y for Y in types))
    try:
        orbits = X.orbits(T.base.empty)
    except IllFormed:  # Some presheaf does not list its orbits.
        small = T.base.up_to(*[2] * len(T.base.empty.sorts)).objects()
        orbits = [(g, xs) for g in small for xs in X.at(g)]
    return [(g, tuple(map(returning, types, repeat(g), xs))) for g, xs in orbits]


def _result(T: Monad, operation: Operation) -> Presheaf:
    """The declared result, or else that of the first call that the operation accepts."""
    if operation.result is not None:
        return operation.result
    failure: Exception = IllFormed("it has no arguments to be called with")
    for (g, xs), θ in product(_arguments(T, operation.at()), (1, Fraction(1, 2))):
        try:
            m = operation.call(T, g, *xs, *[θ] * len(operation.parameters))
        except MemoryError:
            raise
        except Exception as error:
            failure = error
        else:
            if not isinstance(m, Computation):
                raise IllFormed(f"it must return a Computation, not {m!r}")
            return m.type
    raise failure
