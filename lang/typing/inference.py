"""The type of any term, sugar and all, so that an error points at the text as it was written.

A type that the text leaves out starts as an unknown. What the rules found is kept for
`lang.desugar`, which writes it into the core.
"""

from __future__ import annotations

from fractions import Fraction
from typing import TypeAlias

from rpds import HashTrieMap

from lang import syntax as s
from lang.biases import parameters, show_bias
from lang.errors import Position, ProgramError
from lang.limits import MAX_NESTING, too_deep
from lang.signature import PAPER, Arity, Passed, Signature, Unrun
from lang.types import ATOM, BOOL, FUN, UNIT, Arrow, Plus, Times, Type, is_ground, sized, within
from lang.typing.unification import PREDICATE, Unifier, UnknownType, head
from presheaf.weights import Range

Gamma: TypeAlias = "HashTrieMap[str, Type]"

OBSERVE_IN_MEM = "observe cannot stand in a mem: eager and lazy tables would disagree"


class Inference:
    """Call `infer` on each term, and then `finish`. Several may share one `Unifier`."""

    def __init__(
        self,
        max_nesting: int = MAX_NESTING,
        signature: Signature = PAPER,
        unifier: Unifier | None = None,
    ) -> None:
        self.signature, self.unifier = signature, unifier or Unifier()
        self.parameters: dict[str, Position | None] = {}
        self.passed: dict[Passed, None] = {}
        self.assumes: dict[str, None] = {}
        self.observes = False
        self.tables: set[int] = set()
        """The `id` of each argument that is a table, where a function might have stood."""
        self._noted: dict[int, tuple[s.Term, tuple[Type, ...]]] = {}
        self._room, self._mems = max_nesting, 0

    def infer(self, term: s.Term, Γ: Gamma) -> Type:
        match term:
            case s.Var(name) if name in Γ:
                return Γ[name]
            case s.Let(x, bound, body):
                return self.infer(body, Γ.insert(x, self._inner(bound, Γ)))
            case s.If(condition, then, otherwise):
                self._expect(BOOL, condition, Γ, "as the condition")
                A, B = self._inner(then, Γ), self._inner(otherwise, Γ)
                return self.join(A, B, otherwise, "like the other branch")
            case s.Flip():
                return self._flip(term)
            case s.Apply():
                return self._apply(term, Γ)
            case s.Fresh():
                return self._call("fresh", (), term, Γ)
            case s.Bool():
                return BOOL
            case s.Not(operand):
                return self._expect(BOOL, operand, Γ, "after 'not'")
            case s.And(left, right) | s.Or(left, right):
                role = f"beside '{type(term).__name__.lower()}'"
                self._require(BOOL, self.infer(left, Γ), left, role)
                return self._expect(BOOL, right, Γ, role)
            case s.Pair(left, right):
                return sized(self._inner(left, Γ) * self.infer(right, Γ), term.position)
            case s.Return(value):
                return self._inner(value, Γ)
            case s.Match(x, y, pair, body):
                A, B = self._opened(Times, self._inner(pair, Γ), pair, "a pair to match")
                return self.infer(body, Γ.insert(x, A).insert(y, B))
            case s.Equal(left, right) | s.Same(_, left, right):
                A, B = self._inner(left, Γ), self._inner(right, Γ)
                self._note(term, self.join(A, B, right, "like the other side of '='"))
                return BOOL
            case s.Mem() | s.TypedMem():
                return self._mem(term, Γ)
            case s.Fn():
                return self._fn(term, Γ)
            case s.Observe(condition):
                if self._mems:
                    raise ProgramError("type", OBSERVE_IN_MEM, term.position)
                self.observes = True
                return self._call("observe", (condition,), term, Γ)
            case s.Unit():
                return UNIT
            case s.Sequence(first, second):
                self._inner(first, Γ)
                return self.infer(second, Γ)
            case s.Call() if self.signature.is_injection(term):
                return self._injection(term, Γ)
            case s.Call(name, arguments):
                if name in Γ and name not in self.signature.operations:
                    message = f"'{name}' is a value: a function is applied with '@', as in f @ x"
                    raise ProgramError("type", message, term.position)
                return self._call(name, arguments, term, Γ)
            case s.Var() | s.Parameter() | s.FiniteValue():
                return self._literal(term, Γ)
            case s.Ascription(inner, A, role):
                return self._expect(self.signature.known(A), inner, Γ, role or "as it is declared")
            case s.Inject(side, AB, value):
                self._expect(AB.parts[side], value, Γ, f"in {s.SIDES[side]}")
                return AB
            case s.MatchSum():
                return self._case(term, Γ)
        raise ProgramError("type", f"expected a term, but found a {type(term).__name__}")

    def noted(self, term: s.Term) -> tuple[Type, ...]:
        """The types that a term's rule had to choose, if any."""
        return self._noted[id(term)][1] if id(term) in self._noted else ()

    def finish(self, A: Type) -> Type:
        """Choose the types that are still open, check what waited for them, and give A in full."""
        unifier = self.unifier
        for unknown in unifier.open():
            unknown.value = self.signature.type_with(unknown.literals) if unknown.literals else None
        self.require_inferred(A)
        for unknown in unifier.open():  # What nothing decides is unit.
            unknown.value = UNIT
        for key, (term, types) in self._noted.items():
            types = tuple(unifier.resolved(B, term.position) for B in types)
            self._noted[key] = term, types
            self._check(term, *types)
        return unifier.resolved(A)

    def require_inferred(self, A: Type) -> None:
        """A function that is returned must not be given an argument's type by default."""
        resolved = self.unifier.resolved
        seen = {B for B in within(resolved(A)) if isinstance(B, UnknownType) and not B.literals}
        seen -= {B for C in self.unifier.aborted for B in within(resolved(C))}
        for term, types in self._noted.values() if seen else ():
            if isinstance(term, s.Abstraction | s.Mem) and seen & {*within(resolved(types[0]))}:
                x = term.name
                message = f"nothing shows the type of '{x}': write it, as in ({x}: bool)"
                raise ProgramError("type", message, term.position)

    def _check(self, term: s.Term, *types: Type) -> None:
        signature = self.signature
        match term, types:
            case s.Equal() | s.Same(), [A]:
                signature.require_comparable(A, "beside '='", term.position)
            case s.Mem() | s.TypedMem(), [A, _]:
                if not is_ground(A):
                    message = f"a mem takes a ground type, with no fun or '->' in it, and not {A}"
                    raise ProgramError("type", message, term.position)
                signature.require_comparable(A, "as the argument of a mem", term.position)
            case s.Var() | s.Parameter() | s.FiniteValue(), [A]:
                signature.literal(spelling(term), A, term.position)

    def _note(self, term: s.Term, *types: Type) -> None:
        """A term that was built in Python may stand in two places. Then it has one type in both."""
        for A, B in zip(types, self.noted(term), strict=False):
            self._require(B, A, term, "as in the other place where this term stands")
        self._noted[id(term)] = term, types

    def _inner(self, term: s.Term, Γ: Gamma) -> Type:
        if not self._room:
            raise too_deep(term.position)
        self._room -= 1
        A = self.infer(term, Γ)
        self._room += 1
        return A

    def _expect(self, expected: Type, term: s.Term, Γ: Gamma, role: str) -> Type:
        found = self._inner(term.body if isinstance(term, s.Suspended) else term, Γ)
        if isinstance(expected, Unrun) and expected.table == head(found):
            self.tables.add(id(term))
            return found
        due = expected.written if isinstance(expected, Unrun) else expected
        return self._require(due, found, term, role)

    def _require(self, expected: Type, found: Type, term: s.Term, role: str) -> Type:
        if found is not expected:
            expected, found = (self.unifier.resolved(A, term.position) for A in (expected, found))
            if not self.unifier.fits(found, expected):
                raise self._mismatch(expected, found, term, role)
        return expected

    def join(self, A: Type, B: Type, second: s.Term, role: str) -> Type:
        if A is B:
            return A
        A, B = (self.unifier.resolved(each, second.position) for each in (A, B))
        if (both := self.unifier.join(A, B)) is None:
            raise self._mismatch(A, B, second, role)
        return both

    def _mismatch(self, due: Type, found: Type, term: s.Term, role: str) -> ProgramError:
        due, found = self.unifier.resolved(due), self.unifier.resolved(found)
        message = f"expected {due} {role}, but this has type {found}"
        return ProgramError("type", message, term.position)

    def _opened(
        self, former: type[Times | Plus | Arrow], A: Type, term: s.Term, what: str
    ) -> tuple[Type, ...]:
        """The parts of a type that must have this constructor."""
        if isinstance(A := head(A), UnknownType) and not A.literals:
            A.value = former(self.unifier.unknown(), self.unifier.unknown())
        if not isinstance(A := head(A), former):
            is_literal = isinstance(A, UnknownType)
            found = "is a literal" if is_literal else f"has type {self.unifier.resolved(A)}"
            raise ProgramError("type", f"expected {what}, but this {found}", term.position)
        return A.parts

    # Data.

    def _literal(self, term: s.Var | s.Parameter | s.FiniteValue, Γ: Gamma) -> Type:
        match term:
            case s.Var(name) if name not in self.signature.constants:
                raise ProgramError("type", self._unbound(name, Γ), term.position)
            case s.Parameter(n) if not (isinstance(n, Fraction | int) and n.denominator == 1):
                raise ProgramError("type", "expected a term, but this is a number", term.position)
        A = self.unifier.unknown()
        A.literals.append(spelling(term))
        A.value = term.type if isinstance(term, s.FiniteValue) else None
        self._note(term, A)
        return A

    def _unbound(self, name: str, Γ: Gamma) -> str:
        from difflib import get_close_matches

        if name in self.signature.operations:
            return f"'{name}' is no value: run it, as in {name}(…)"
        if name in self.signature.ranges:
            return f"'{name}' is a parameter, so it can stand only in a bias"
        if name.lower() in ("true", "false"):
            return f"unbound name '{name}': Booleans are in lower case, so write '{name.lower()}'"
        if near := get_close_matches(name, sorted(Γ)[:1000], n=1):
            return f"unbound name '{name}': did you mean '{near[0]}'?"
        return f"unbound name '{name}': expected one bound by let, match, mem or given"

    def _injection(self, term: s.Call, Γ: Gamma) -> Type:
        if len(term.arguments) != 1:
            message = f"{term.name} takes 1 argument, but is given {len(term.arguments)}"
            raise ProgramError("type", message + ": a pair has its own brackets", term.position)
        A, B = self._inner(term.arguments[0], Γ), self.unifier.unknown()
        self._note(term, AB := sized(A + B if term.name == "inl" else B + A, term.position))
        return AB

    def _case(self, term: s.MatchSum, Γ: Gamma) -> Type:
        sides = self._opened(Plus, self._inner(term.value, Γ), term.value, "a sum to match")
        A, B = [
            self._inner(branch.body, Γ.insert(branch.name, side))
            for branch, side in zip((term.left, term.right), sides, strict=True)
        ]
        return self.join(A, B, term.right.body, "like the other branch")

    # Functions.

    def _fn(self, term: s.Fn, Γ: Gamma) -> Type:
        """Whether it observes inside a `mem` shows only where it is called."""
        A = self.signature.known(term.type) if term.type else self.unifier.unknown()
        mems, self._mems = self._mems, 0
        B = self._inner(term.body, Γ.insert(term.name, A))
        self._mems = mems
        self._note(term, A)
        return sized(Arrow(A, B), term.position)

    def _mem(self, term: s.Mem | s.TypedMem, Γ: Gamma) -> Type:
        signature = self.signature
        if isinstance(term, s.TypedMem) and term.type:
            A = signature.known(term.type)
        else:
            A = ATOM if ATOM in signature.types else self.unifier.unknown()
        self._mems += 1
        B = self._inner(term.body, Γ.insert(term.name, A))
        self._mems -= 1
        is_fun = signature.has_mem and (A, head(B)) == (ATOM, BOOL)
        self._note(term, A, type_ := FUN if is_fun else sized(Arrow(A, B), term.position))
        return type_

    def _apply(self, term: s.Apply, Γ: Gamma) -> Type:
        if (F := head(self._inner(term.function, Γ))) == FUN:
            self.signature.require_functions(term.position)
            A, B = PREDICATE.parts
        else:
            A, B = self._opened(Arrow, F, term.function, "fun or another function before '@'")
        self._expect(A, term.argument, Γ, "on the right of '@'")
        return B

    # Operations.

    def _flip(self, term: s.Flip) -> Type:
        if isinstance(θ := term.bias, str | s.Arithmetic):
            self._pass(Passed(θ, "flip", 0, Range.UNIT), term.position)
        elif not (isinstance(θ, Fraction | int) and 0 <= θ.numerator <= θ.denominator):
            found = θ if isinstance(θ, Fraction) else repr(θ)
            message = f"expected an exact bias between 0 and 1, but found {found}"
            raise ProgramError("type", message, term.position)
        return self.signature.arity("flip", 1, term.position).result

    def _call(self, name: str, arguments: tuple[s.Term, ...], call: s.Term, Γ: Gamma) -> Type:
        arity = self.signature.arity(name, len(arguments), call.position)
        if arity.is_generic or arity.aborts:
            types = [self.unifier.unknown() for _ in range(arity.aborts or len(arity.variables))]
            self._note(call, *types)
            self.unifier.aborted += types * arity.aborts
            arity = arity.at(*types)
        for n, (A, argument) in enumerate(zip(arity.arguments, arguments, strict=False), start=1):
            role = "after 'observe'" if name == "observe" else f"as argument {n} of {name}"
            self._expect(A, argument, Γ, role)
        for n, θ in enumerate(arguments[len(arity.arguments) :]):
            self._parameter(θ, name, arity, n)
        return arity.result

    def _parameter(self, term: s.Term, operation: str, arity: Arity, n: int) -> None:
        formal = arity.parameters[n]
        integer, due = formal in arity.integers, dict(arity.ranges).get(formal)
        match term:
            case s.Var(θ) | s.Parameter(str() | s.Arithmetic() as θ) if not integer:
                self._pass(Passed(θ, operation, n, due), term.position)
            case s.Parameter(Fraction() | int() as x) if (
                x >= 1 and x.denominator == 1 if integer else x in (due or Range.NONNEGATIVE)
            ):
                pass
            case _:
                number = f"a number in {due}" if due else "a number"
                expected = "a positive integer" if integer else f"{number} or a new name"
                message = f"expected {expected} as the parameter {formal} of {operation}"
                raise ProgramError("type", message, term.position)

    def _pass(self, passed: Passed, position: Position | None) -> None:
        if passed in self.passed:
            return
        self.passed[passed] = None
        for name in parameters(passed.bias):
            self.parameters.setdefault(name, position)
        if isinstance(passed.bias, s.Arithmetic) or passed.bias in self.signature.ranges:
            from lang.typing.ranges import require_in_range

            self.assumes |= dict.fromkeys(require_in_range(passed, self.signature, position))


def spelling(literal: s.Var | s.Parameter | s.FiniteValue) -> str:
    if isinstance(literal, s.Parameter):
        return show_bias(literal.value)
    return literal.name if isinstance(literal, s.Var) else literal.spelling
