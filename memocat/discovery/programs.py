"""The sides of a law that may be discovered: straight lines of calls that return some values.

Here every step is a `Call`, even a memoized coin or an application. A bias is a value, and its
negation is 1 − p. `surface` gives the term that the language has for each.

>>> from coend import LocalState
>>> from lang.denotational.operations import signature_of
>>> for word in Vocabulary(signature_of(LocalState()), ["get"], 2).lefts(2, lambda word: True):
...     print(*(line.call for line in word))
get(atom 0) get(atom 1)
get(atom 0) get(atom 0)
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, reduce
from itertools import product
from typing import NamedTuple

from cat.budget import spend
from lang import syntax as s
from lang.biases import combined
from lang.errors import Position
from lang.file import Variable
from lang.signature import Arity, Signature, Unrun
from lang.theories.enumerator import Enumerator, Found, Holding, Instruction, Stock
from lang.types import ATOM, BOOL, FUN, UNIT, Base, Pairs, Times, Type, factors
from presheaf.weights import Range

ANY = Base("any type")
"""The type of a handler's values. No name of a user's has a space in it."""
BIAS, POSITIVE, INTEGER = map(Base, ["a bias", "a positive number", "an integer"])
NUMBERS: dict[Type, list[s.Bias]] = {
    BIAS: [Fraction(0), Fraction(1, 2), Fraction(1)],
    POSITIVE: [Fraction(1, 2), Fraction(1)],
    INTEGER: [Fraction(1)],
}
MOST_CONSTANTS = 4
"""Of one type."""

Value = tuple[s.Term, Type]
Variables = tuple[Variable, ...]


@dataclass(frozen=True, eq=False)
class Line:
    """A call, with a name for its result: none if that is (), and two if it is a pair."""

    call: s.Call
    results: tuple[Value, ...]
    aborts: bool
    uses: list[tuple[Variable, bool]]
    """Each use of a variable in turn, and whether it is negated."""
    handlers: int


Word = tuple[Line, ...]


class Straight(NamedTuple):
    """Some lines, and the values that are then returned."""

    word: Word
    values: tuple[Value, ...] = ()

    @property
    def term(self) -> s.Term:
        return before(self.word, tupled([v for v, _ in self.values]))


def before(word: Word, rest: s.Term) -> s.Term:
    for line in reversed(word):
        match line.results:
            case [(s.Var(x), _)]:
                rest = s.Let(x, line.call, rest)
            case [(s.Var(x), _), (s.Var(y), _)]:
                rest = s.Match(x, y, line.call, rest)
            case _:
                rest = line.call if line.aborts else s.Sequence(line.call, rest)
    return rest


def tupled(terms: Sequence[s.Term]) -> s.Term:
    return reduce(lambda rest, t: s.Pair(t, rest), reversed(terms)) if terms else s.Unit()


def results(word: Word) -> tuple[Value, ...]:
    return () if word and word[-1].aborts else tuple(x for line in word for x in line.results)


def given_in(word: Word) -> Variables:
    """Its variables, in the order of their first uses."""
    return (*dict.fromkeys(x for line in word for x, _ in line.uses),)


def variable(name: str, A: Type, arguments: tuple[Type, ...] | None = None) -> Variable:
    return Variable(name, arguments, A, Position(1, 1))


def surface(term: s.Term, biases: Collection[str]) -> s.Term:
    match term := term.mapped(lambda t: surface(t, biases)):
        case s.Call("mem", θs):
            return s.Mem("x", s.Call("flip", θs))
        case s.Call("@", (f, a)):
            return s.Apply(f, a)
        case s.Not(s.Var(p)) if p in biases:
            return s.Parameter(combined("-", 1, p))
    return term


def _arities(signature: Signature, operations: Sequence[str]) -> dict[str, Arity]:
    """With parameters as arguments. A function can be applied, if some operation has one."""
    arities = {}
    for name in operations:
        arity = Arity((), FUN, ("θ",)) if name == "mem" else signature.operations[name]
        if arity.result in arity.variables and not arity.arguments:  # An algebra's constant.
            arity = Arity((), UNIT, aborts=True)
        kinds = {θ: POSITIVE for θ, due in arity.ranges if due is Range.POSITIVE}
        numbers = (INTEGER if θ in arity.integers else kinds.get(θ, BIAS) for θ in arity.parameters)
        arities[name] = arity._replace(arguments=(*arity.arguments, *numbers))
    met = {B for A in arities.values() for C in (*A.arguments, A.result) for B in factors(C)}
    applies = FUN in met and signature.has_functions
    return arities | ({"@": Arity((FUN, ATOM), BOOL)} if applies else {})


@dataclass(frozen=True)
class _Calls(Enumerator):
    """Calls on `given` variables. A handler is taken at one type, and makes no node for itself."""

    given: Variables = ()
    instance: Type = ANY

    def _calls(
        self, name: str, Γ: Holding, size: int, stock: Stock
    ) -> Iterator[tuple[Stock, Instruction]]:
        arity = self.signature.operations[name]
        due = arity.at(*[self.instance] * len(arity.variables))
        for _, xs in self._tuples(Γ, due.arguments, size - 1, stock, own=True):
            yield stock, Instruction(s.Call(name, (*xs,)), due.result, aborts=due.aborts)

    def terms(self, Γ: Holding, A: Type, size: int, stock: Stock) -> Found:
        """A handler's argument: some calls that give (), and then a call or a variable."""
        if not size:
            yield from ((stock, t) for t in self._ends(Γ, A))
        for n in range(size, 0, -1):
            for _, line in self.lines(Γ, n, stock):
                if n == size and (line.aborts or line.type == A):
                    yield stock, line.term
                elif line.type == UNIT and not line.aborts:
                    rests = self.terms(Γ, A, size - n, stock)
                    yield from ((stock, s.Sequence(line.term, rest)) for _, rest in rests)

    def _ends(self, Γ: Holding, A: Type) -> Iterator[s.Term]:
        """A computation variable is only passed what the law itself has bound."""
        given = {x.name for x in self.given}
        for k in self.given:
            if k.arguments is not None and k.type == A:
                bound = ([x for x, C in Γ.held if C == B and x not in given] for B in k.arguments)
                yield from (s.Call(k.name, (*map(s.Var, xs),)) for xs in product(*bound))
        yield from [s.Unit()] if A == UNIT else (s.Var(x) for x, B in Γ.held if B == A)

    def values(self, Γ: Holding, A: Type, size: int, stock: Stock, *, own: bool = False) -> Found:
        if isinstance(A, Unrun) and A.of and A.table:  # It has no effect, so its body is a value.
            bodies = self.values(Γ.binding("x", A.of)[0], A.result, size, stock)
            yield from ((stock, s.Fn("x", None, v)) for _, v in bodies)
            return
        yield from super().values(Γ, A, size, stock)
        biases = [] if size else [s.Var(x) for x, B in Γ.held if B == BIAS]
        if A in (BIAS, POSITIVE):
            yield from ((stock, θ) for θ in (map(s.Not, biases[:1]) if A == BIAS else biases))

    def constants(self, A: Type) -> list[s.Term]:
        return [*map(s.Parameter, NUMBERS.get(A, [])), *super().constants(A)[:MOST_CONSTANTS]]

    def _makers(self, A: Type) -> list[s.Term]:
        return []


class Vocabulary:
    """The words of up to `size` calls. A computation variable inside a handler is no call."""

    def __init__(self, signature: Signature, operations: Sequence[str], size: int) -> None:
        self.arities = arities = _arities(signature, operations)
        self.signature = replace(signature, operations=arities, has_mem=False)
        plain = (A.result for A in arities.values() if not A.is_generic and A.result != UNIT)
        self.instances = [*dict.fromkeys(plain)]
        """The types at which a handler is taken besides `ANY`, if a call inside it gives one."""
        self.variables = {x.name: x for x in self._variables(size)}
        self.lines, self._line = cache(self._lines), cache(self._new_line)

    def _variables(self, size: int) -> Iterator[Variable]:
        """Enough of each kind for the arguments of all the calls to differ, and two biases."""
        most = Counter[tuple[Type, tuple[Type, ...] | None]]()
        for arity, B in product(self.arities.values(), [ANY, *self.instances]):
            arguments = arity.at(*[B] * len(arity.variables)).arguments
            bodies = [A for A in arguments if isinstance(A, Unrun) and not A.table]
            most |= Counter((A.result, (A.of,) if A.of else ()) for A in bodies)
            values = [A for A in arguments if A not in bodies] + bodies[:1]
            most |= Counter((C, None) for A in values for C in _leaves(A))
        yield from (variable(f"{BIAS} {n}", BIAS) for n in range(2))
        for (A, xs), each in most.items():
            if xs is not None:  # Only one line has handlers, and a nested one takes up a place.
                kind = f"from ({', '.join(map(str, xs))}) to {A}"
                yield from (variable(f"{kind} {n}", A, xs) for n in range(size * (each - 1) + 1))
            elif A not in (UNIT, *NUMBERS):
                yield from (variable(f"{A} {n}", A) for n in range(size * each))

    def lefts(self, size: int, is_least: Callable[[Word], bool]) -> list[Word]:
        """One for each way of sharing variables. Each comes before its instances."""

        def generality(word: Word) -> tuple[int, ...]:
            calls, given = ([*self.arities].index(line.call.name) for line in word), given_in(word)
            weights = (1 if x.arguments is None else 2 + len(x.arguments) for x in given)
            negations = sum(is_negated for line in word for _, is_negated in line.uses)
            return len(word), *calls, -sum(weights), -sum(x.type == ANY for x in given), negations

        words = self.words(size, (*self.variables.values(),), is_least, is_left=True)
        return sorted(words, key=generality)

    def words(
        self,
        size: int,
        given: Variables,
        is_least: Callable[[Word], bool],
        *,
        is_left: bool = False,
    ) -> Iterator[Word]:
        """Each goes on from one that no law reduces, and has a handler in one line at most."""
        if not size:
            yield ()
        for n in range(size):
            for word in self.words(n, given, is_least, is_left=is_left):
                if not (word and word[-1].aborts) and is_least(word):
                    held = tuple(x for x in results(word) if x[1] != ANY)
                    lines = self.lines(given, held, len(word), size - n, is_left)
                    spend(len(lines))
                    is_free = not any(line.handlers for line in word)
                    words = ((*word, line) for line in lines if is_free or not line.handlers)
                    yield from filter(_is_canonical, words) if is_left else words

    def _lines(
        self, given: Variables, held: tuple[Value, ...], n: int, size: int, is_left: bool
    ) -> list[Line]:
        """Those that can be the nth of a word. On the right, a computation variable is one."""
        Γ, found = _holding(given, held), list[Instruction]()
        for k in given if size == 1 and not is_left else ():
            if k.arguments is not None:
                choices = product(*(self.values(given, A, held) for A in k.arguments))
                found += [Instruction(s.Call(k.name, xs), k.type) for xs in choices]
        for A in [ANY, *self.instances * (size > 1)]:
            calls = _Calls(self.signature, [*self.arities], compares=False, given=given, instance=A)
            gives = {name for name, arity in self.arities.items() if arity.result == A}
            lines = (line for _, line in calls.lines(Γ, size, Stock()))
            found += [line for line in lines if A == ANY or gives & {*calls_in(line.term)}]
        return [*dict.fromkeys(self._line(line, n) for line in found)]

    def _new_line(self, line: Instruction, n: int) -> Line:
        call = line.term
        assert isinstance(call, s.Call)
        parts = line.type.parts if isinstance(line.type, Times) else [line.type]
        named = (
            (s.Var(f"result {n}" + "′" * m), A) for m, A in enumerate(parts) if line.type != UNIT
        )
        terms = ((t.operand, True) if isinstance(t, s.Not) else (t, False) for t in call.subterms())
        uses = [(x, sign) for t, sign in terms if (x := self.variables.get(getattr(t, "name", "")))]
        handlers = sum(self.arities[x].is_generic for x in calls_in(call) if x in self.arities)
        return Line(call, (*named,), line.aborts, uses, handlers)

    def values(self, given: Variables, A: Type, held: tuple[Value, ...] = ()) -> list[s.Term]:
        """The constants of a type, its variables, and their negations."""
        values = _Calls(self.signature, []).values(_holding(given, held), A, 0, Stock())
        return [v for _, v in values]


def _leaves(A: Type) -> list[Type]:
    """The types of the variables of which a program builds a value."""
    is_built = A.parts and not isinstance(A, Pairs)
    return [C for B in A.parts for C in _leaves(B)] if is_built else [A]


def _holding(given: Variables, held: tuple[Value, ...]) -> Holding:
    values = [(x.name, x.type) for x in given if x.arguments is None]
    return Holding((*values, *((str(x), A) for x, A in held)))


def _is_canonical(word: Word) -> bool:
    """Whether the variables of each kind first appear in their order, and not negated."""
    seen, counts = set(), Counter[str]()
    for x, is_negated in (use for line in word for use in line.uses):
        if x.name not in seen:
            kind, _, n = x.name.rpartition(" ")
            if is_negated or int(n) != counts[kind]:
                return False
            seen.add(x.name)
            counts[kind] += 1
    return True


def calls_in(term: s.Term) -> list[str]:
    """The names that it calls, from left to right. An injection is no call."""
    return [t.name for t in term.subterms() if type(t) is s.Call]
