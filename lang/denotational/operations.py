"""The signature of a monad: its operations are calls, and their presheaves are types.

>>> from coend import LocalState
>>> signature_of(LocalState()).listing()
['new(bool): atom', 'get(atom): bool', 'set(atom, bool): unit']
>>> reader = TypeReader([])
>>> print(reader.type_of(Constant((True, False)) * Constant(("red", "green"), "colour")))
bool * colour
>>> print(*reader.literals[types.Base("colour")])
red green 0 1
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from itertools import product, repeat
from math import isfinite
from numbers import Real

from cat.errors import IllFormed
from cat.worlds.bigraph import Bigraph
from cat.worlds.world import World
from coend.effects import distribution
from lang import types
from lang.limits import room_for
from lang.signature import MEM, PAPER, Arity, Generic, Signature, Unrun
from presheaf.constructions import BOOL, UNIT, Constant, Coproduct, Nodes, Product
from presheaf.exponential import Exponential
from presheaf.monads.computation import Computation
from presheaf.monads.given import usual_range
from presheaf.monads.guard import explain
from presheaf.monads.monad import Monad
from presheaf.monads.operations import Body, Operation, TypeVariable, operations_of
from presheaf.monads.transformer import types_of
from presheaf.orbit import UnorderedPairs
from presheaf.presheaf import Presheaf
from presheaf.weights import Range, Weight
from presheaf.weights.notation import show_value

ABORTS = ("raise", "fail")
"""In any monad, an operation of such a name and of type unit is taken never to return."""


def presheaf_of(A: types.Type, signature: Signature = PAPER) -> Presheaf:
    """⟦A⟧, for a type with no `->`."""
    match A:
        case types.Times(left, right):
            return presheaf_of(left, signature) * presheaf_of(right, signature)
        case types.Plus(left, right):
            return presheaf_of(left, signature) + presheaf_of(right, signature)
        case types.Pairs(B):
            return UnorderedPairs(presheaf_of(B, signature))
        case types.BOOL | types.UNIT:
            return BOOL if A == types.BOOL else UNIT
        case _ if A in signature.presheaves:
            return signature.presheaves[A]
        case types.Finite(count):
            return Constant(tuple(range(count)), str(count))
    return Nodes(str(A))


def reordered(X: Presheaf, Y: Presheaf) -> bool:
    """Whether two presheaves differ only in their elements' order, or by 0 and 1 for Booleans."""
    match X, Y:
        case Constant(xs), Constant(ys):
            return {*xs} == {*ys}
        case (Product(Xs), Product(Ys)) | (Coproduct(Xs), Coproduct(Ys)):
            return len(Xs) == len(Ys) and all(map(reordered, Xs, Ys))
    return X == Y


class TypeReader:
    """The types that have been met so far. A presheaf that has none becomes a base type.

    Those that the monad has `named` have the first claim to their names.
    """

    def __init__(self, sorts: Sequence[types.Type], named: Mapping[str, Constant] = {}) -> None:
        self.sorts = sorts
        self.presheaves: dict[types.Type, Presheaf] = {}
        self.aliases: dict[types.Type, types.Type] = {}
        self.literals: dict[types.Type, dict[str, Hashable]] = {}
        self._named = named
        self._namesakes: dict[str, dict[types.Type, None]] = {}
        for name, X in named.items():
            if (alias := types.Base(name)) not in self._taken():
                A = self._leaf(replace(X, name=name) if name.startswith(X.name or " ") else X)
                self.aliases |= {alias: A} if alias != A else {}

    def argument(self, X: Presheaf) -> types.Type:
        """Where an exponential is due, a program writes a function."""
        if isinstance(X, Exponential):
            return Unrun(self.type_of(X.cod), self.type_of(X.dom), types.Base(str(X)))
        return self.type_of(X)

    def type_of(self, X: Presheaf) -> types.Type:
        match X:
            case TypeVariable():
                return Generic(X.name)
            case Body(result, of):
                return Unrun(self.type_of(result), None if of is None else self.type_of(of))
            case Product([Y, Z]):
                return self.type_of(Y) * self.type_of(Z)
            case Coproduct([Y, Z]) if type(X) is Coproduct:
                return self.type_of(Y) + self.type_of(Z)
            case UnorderedPairs(Y):
                return types.Pairs(self.type_of(Y))
        A = self._leaf(X)
        if isinstance(X, Constant) and X.name and A != types.BOOL:
            # Of several types of one name, the nth to be met also answers to it with n primes.
            (namesakes := self._namesakes.setdefault(X.name, {}))[A] = None
            if (primed := types.Base(X.name + "′" * [*namesakes].index(A))) not in self._taken():
                self.aliases[primed] = A
        return A

    def _leaf(self, X: Presheaf) -> types.Type:
        known = (types.UNIT, *self.sorts, *self.presheaves)
        A = next((A for A in known if self.presheaves.get(A, presheaf_of(A)) == X), None)
        if not isinstance(X, Constant):
            return A or self._new(X)
        spelled = _spelled(X.elements)
        if reordered(X, BOOL):
            A, spelled = self._boolean(X), spelled if bool not in map(type, X.elements) else {}
        elif A is None:
            A = self._new(X, is_numeral=spelled == {str(n): n for n in range(len(X.elements))})
        if spelled and A != types.UNIT:  # Python takes two `IntEnum`s for one set of numbers.
            both = self.literals.get(A, {}) | spelled
            self.literals[A] = {
                text: x for text, x in both.items() if self.literals.get(A, {}).get(text, x) == x
            }
        return A

    def _new(self, X: Presheaf, *, is_numeral: bool = False) -> types.Type:
        A = self._unused(str(X) if type(X).__str__ is not object.__str__ else type(X).__name__)
        if is_numeral and isinstance(X, Constant):
            name, A = A, types.Finite(len(X.elements), str(A) if X.name else "")
            A = self.aliases[name] = self.aliases.setdefault(A, A)
        self.presheaves.setdefault(A, X)
        return A

    def _boolean(self, X: Constant) -> types.Type:
        """The Booleans in any order, or else 0 and 1, which Python takes for them."""
        if X.name and (name := types.Base(X.name)) not in self._taken():
            self.aliases[name] = types.BOOL
        if bool not in map(type, X.elements):
            self.aliases[types.Finite(2)] = types.BOOL
        return types.BOOL

    def _taken(self) -> list[types.Type]:
        return [types.BOOL, types.UNIT, *self.sorts, *self.presheaves, *self.aliases]

    def _unused(self, name: str) -> types.Type:
        if self.aliases.get(A := types.Base(name)) == types.BOOL and name not in self._named:
            del self.aliases[A]  # A type of its own has the better claim to a name.
        return self._unused(name + "′") if A in self._taken() else A


def _spelled(elements: Sequence[Hashable]) -> dict[str, Hashable]:
    """Each by its name, and a number by its numeral. If there is no number, each by its place."""
    texts = [(x.name if isinstance(x, Enum) else show_value(x), x) for x in elements]
    numbers = [x for x in elements if not isinstance(x, bool) and isinstance(x, Real | Decimal)]
    texts += [(str(int(x)), x) for x in numbers if isfinite(x) and x == int(x)]
    spelled = {text: x for text, x in texts if text.isidentifier() or text.isdigit()}
    if numbers or any(map(str.isdigit, spelled)):
        return spelled
    return spelled | {str(n): x for n, x in enumerate(elements)}


@room_for()
def signature_of(T: Monad, *, conditioned: bool = False) -> Signature:
    """If `conditioned`, a monad with probabilities has `observe` too."""
    sorts = [types.Base(sort) for sort in sorted(T.base.empty.sorts)]
    reader, declared, operations = TypeReader(sorts, types_of(T)), operations_of(T), {}
    faults = {name: why for name, why in T._added.items() if isinstance(why, str)}
    usual = None if usual_range(T) is Range.UNIT else usual_range(T)
    for name, op in declared.items():
        try:
            result = _result(T, op)
        except Exception as error:
            faults[name] = explain(error, getattr(T, op.method, None), type(T))
            continue
        operations[name] = Arity(
            tuple(map(reader.argument, op.arguments)),
            reader.type_of(result),
            op.parameters,
            frozenset(op.integers),
            tuple(Generic(A.name) for A in op.variables),
            tuple((θ, due) for θ in op.parameters if (due := dict(op.ranges).get(θ, usual))),
            (op.origin or name) in ABORTS and result == UNIT and not (op.variables or op.bodies),
        )
    has_mem = operations.pop("mem", MEM._replace(result=types.UNIT))[:2] == MEM[:2]
    if conditioned and distribution.conditioned(T) is not T:
        operations["observe"] = PAPER.operations["observe"]
    finite = [A for A, X in reader.presheaves.items() if isinstance(X, Constant)]
    return Signature(
        str(T),
        types=(types.BOOL, *sorts, *reader.presheaves),
        comparable=(*sorts, *finite, types.BOOL),
        operations=operations,
        has_functions=isinstance(T.base.empty, Bigraph),
        has_mem=has_mem,
        monad=T,
        declared=declared,
        presheaves=reader.presheaves,
        faults=faults,
        aliases=reader.aliases,
        literals=reader.literals,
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
