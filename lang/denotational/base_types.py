"""Types as presheaves, and the presheaves in a monad's operations as types.

>>> from presheaf import Constant
>>> reading = Reading([])
>>> print(reading.type_of(Constant((True, False)) * Constant(("red", "green"), "colour")))
bool * colour
>>> print(*reading.literals[types.Base("colour")])
red green 0 1
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from enum import Enum
from math import isfinite
from numbers import Real

from lang import types
from lang.signature import PAPER, Generic, Signature, Unrun
from presheaf.constant import BOOL, UNIT, Constant
from presheaf.coproduct import Coproduct
from presheaf.exponential import Exponential
from presheaf.monads.operations import Body, TypeVariable
from presheaf.orbit import UnorderedPairs
from presheaf.presheaf import Presheaf
from presheaf.product import Product
from presheaf.representable import Nodes
from presheaf.weights.notation import show_value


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


class Reading:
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
