"""The small programs of a monad, by type and size.

A program is some lines and then a value or a branch. A line calls an operation or a function that
is held, or compares two values. The *size* counts the lines, with those of functions that are
passed or returned. A branch with no line in it counts as one.

>>> from coend import LocalState
>>> from lang.denotational.operations import signature_of
>>> small = Enumerator(signature_of(LocalState()), ["get", "set"])
>>> for stock, term in small.terms(Holding().binding("c", ATOM)[0], BOOL, 1, Stock()):
...     if not stock.nodes and "get" in str(term):
...         print(term)
get(c)
let y <- get(c) in not y
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import count, product
from typing import NamedTuple

from cat.budget import spend
from lang import syntax as s
from lang.biases import weight
from lang.binding import free_variables
from lang.denotational.operations import at_each_orbit
from lang.signature import Signature, Unrun
from lang.types import ATOM, BOOL, FUN, UNIT, Arrow, Context, Finite, Plus, Times, Type, factors
from presheaf import constructions
from presheaf.presheaf import Map

PREDICATE, HALF = Arrow(ATOM, BOOL), (Fraction(1, 2),)
Around = Callable[[s.Term], s.Term]


class Holding(NamedTuple):
    """The variables that a program may use, and the names that are taken, with theirs."""

    held: Context = ()
    taken: frozenset[str] = frozenset()

    def named(self, stem: str) -> str:
        names = (f"{stem}_{n}" if n > 1 else stem for n in count(1))
        return next(x for x in names if x not in self.taken)

    def without(self, x: str) -> Holding:
        return Holding(tuple(v for v in self.held if v[0] != x), self.taken | {x})

    def binding(self, x: str, A: Type) -> tuple[Holding, Around]:
        """With x too. A pair is held as its parts, and is taken apart if one is used."""
        Γ = self.without(x)
        if not isinstance(A, Times):
            return Γ._replace(held=(*Γ.held, (x, A))), lambda rest: rest
        Γ, first = Γ.binding(y := Γ.named(stem(A.left)), A.left)
        Γ, second = Γ.binding(z := Γ.named(stem(A.right)), A.right)

        def opened(rest: s.Term) -> s.Term:
            rest = first(second(rest))
            return s.Match(y, z, s.Var(x), rest) if {y, z} & {*free_variables(rest)} else rest

        return Γ, opened


class Stock(NamedTuple):
    """What all parts of one program share."""

    calls: int = 0
    """How many more functions it may call."""
    nodes: tuple[tuple[str, Type, s.Term], ...] = ()
    """Those that must be made before it runs, such as a cell for a callback to write."""
    only_read: frozenset[str] = frozenset()
    """Those of them that none but idle lines have used so far."""

    def idling(self, earlier: Stock) -> Stock:
        """After an idle line, which began with the `earlier` stock."""
        new = {a for a, _, _ in self.nodes[len(earlier.nodes) :]}
        return self._replace(only_read=earlier.only_read | new)

    def using(self, v: s.Term) -> Stock:
        return self._replace(only_read=self.only_read - {v.name}) if isinstance(v, s.Var) else self


class Instruction(NamedTuple):
    """A line. One that is idle does nothing but give its result."""

    term: s.Term
    type: Type
    is_idle: bool = False
    aborts: bool = False


Found = Iterator[tuple[Stock, s.Term]]


@dataclass(frozen=True)
class Enumerator:
    """Each method lists, in a fixed order, all that have just the size that it is given."""

    signature: Signature
    operations: Sequence[str]
    """Those that a line may call, with any "mem". A type variable stands for unit or bool."""
    biases: Sequence[s.Bias] = (Fraction(1, 3),)
    """The default is no fair coin, whose symmetry would hide some differences."""
    handled: type[s.Term] = s.Term
    """The form that the first computation of a handler must have."""
    compares: bool = True
    """Whether a line may test two values for equality."""

    def terms(self, Γ: Holding, A: Type, size: int, stock: Stock) -> Found:
        yield from self.values(Γ, A, size, stock)
        for n in range(size, 0, -1):
            for later, line in self.lines(Γ, n, stock):
                if not line.aborts:
                    yield from self._after(line, Γ, A, size - n, later)
                elif n == size:
                    yield later, line.term
        for x, B in Γ.held if size else ():
            if B == BOOL or isinstance(B, Plus):
                yield from self._branches(x, B, Γ.without(x), A, size, stock)

    def _after(self, line: Instruction, Γ: Holding, A: Type, size: int, stock: Stock) -> Found:
        Δ, opened = Γ.binding(y := Γ.named(stem(line.type)), line.type)
        is_new = line.is_idle and not (self.is_finite(line.type) or free_variables(line.term))
        for later, body in self.terms(Δ, A, size, stock):
            match rest := opened(body):
                case s.Unit() if line.type == UNIT and not line.is_idle:
                    yield later, line.term
                case s.Var(x) if x == y:
                    yield later, line.term
                case _ if y in free_variables(rest):
                    if not (is_new and _is_private(y, rest)):
                        yield later, s.Let(y, line.term, rest)
                case _ if not line.is_idle:
                    yield later, s.Sequence(line.term, rest)

    def _branches(self, x: str, B: Type, Γ: Holding, A: Type, size: int, stock: Stock) -> Found:
        y = Γ.named("y")
        (Γ1, first), (Γ2, second) = (Γ.binding(y, C) for C in B.parts or (UNIT, UNIT))
        for m, n in [(0, 0)] * (size == 1) + [(size - n, n) for n in range(size + 1)]:
            for later, t in self.terms(Γ1, A, m, stock):
                for last, u in self.terms(Γ2, A, n, later):
                    if B != BOOL:
                        branches = s.Branch(y, first(t)), s.Branch(y, second(u))
                        yield last, s.MatchSum(s.Var(x), *branches)
                    elif {type(t), type(u)} != {s.Bool} and (type(t) is not type(u) or t != u):
                        yield last, s.If(s.Var(x), t, u)

    def lines(self, Γ: Holding, size: int, stock: Stock) -> Iterator[tuple[Stock, Instruction]]:
        for f, F in Γ.held if stock.calls else ():
            if is_function(F):
                A, B = F.parts or PREDICATE.parts
                for later, x in self.values(Γ, A, size - 1, stock._replace(calls=stock.calls - 1)):
                    yield later, Instruction(s.Apply(s.Var(f), x), B)
        for name in self.operations:
            yield from self._calls(name, Γ, size, stock)
        for n, (y, A) in enumerate(Γ.held if size == 1 and self.compares else ()):
            if A != BOOL and (A in self.signature.comparable or isinstance(A, Finite)):
                for later, z in self.values(Γ._replace(held=Γ.held[:n]), A, 0, stock, own=True):
                    yield later.idling(stock), Instruction(s.Equal(s.Var(y), z), BOOL, is_idle=True)

    def _calls(
        self, name: str, Γ: Holding, size: int, stock: Stock
    ) -> Iterator[tuple[Stock, Instruction]]:
        arity = self.signature.arity_of(name)
        bodies = [n for n, A in enumerate(arity.arguments) if isinstance(A, Unrun) and not A.table]
        if size == 1 and bodies:
            return  # A handler needs something to handle.
        is_idle = size == 1 and name in self.idle
        for types in product((UNIT, BOOL), repeat=len(arity.variables)):
            due = arity.at(*types)
            for later, xs in self._tuples(Γ, due.arguments, size - 1, stock, own=True):
                if not bodies or isinstance(xs[bodies[0]], self.handled):
                    for θs in self._parameters(name, self.biases):
                        line = Instruction(_call(name, xs, θs), due.result, is_idle, due.aborts)
                        yield later.idling(stock) if is_idle else later, line

    def values(self, Γ: Holding, A: Type, size: int, stock: Stock, *, own: bool = False) -> Found:
        """If they are for the program's `own` use, one way to make a new node is enough."""
        spend(1)
        held = [] if size or A == UNIT else [*Γ.held, *(node[:2] for node in stock.nodes)]
        variables = [s.Var(x) for x, B in held if B == A or (B, A) == (FUN, PREDICATE)]
        plain = [*variables, *(s.Not(x) for x in variables if A == BOOL)]
        yield from ((stock.using(x), x) for x in ([] if size else [*self.constants(A), *plain]))
        match A:
            case Times():
                pairs = self._tuples(Γ, A.parts, size, stock, own=own)
                yield from ((later, s.Pair(*xs)) for later, xs in pairs)
            case Plus():
                for side, B in zip(s.SIDES, A.parts, strict=True):
                    tagged = self.values(Γ, B, size, stock, own=own)
                    yield from ((later, s.Tag(side, (x,))) for later, x in tagged)
            case Unrun(B, None):
                yield from self.terms(Γ, B, size, stock)
            case Unrun() if not (size and A.table):
                yield from self._functions(s.Fn, Γ, A.written, size, stock)
            case Arrow():
                yield from self._functions(s.Fn, Γ, A, size, stock)
                if A == PREDICATE and self.signature.has_mem and size > 1:
                    yield from self._functions(s.TypedMem, Γ, A, size - 1, stock)
            case _ if A == FUN and self.signature.has_mem:
                yield from self._functions(s.TypedMem, Γ, PREDICATE, size, stock)
            case _ if not (size or self.constants(A)):
                a = Holding((), Γ.taken.union(dict(held))).named("a")
                for maker in self._makers(A)[: 1 if own else None]:
                    yield stock._replace(nodes=(*stock.nodes, (a, A, maker))), s.Var(a)

    def _functions(
        self, form: type[s.Abstraction], Γ: Holding, F: Type, size: int, stock: Stock
    ) -> Found:
        A, B = F.parts
        Δ, opened = Γ.binding(x := Γ.named("g" if is_function(A) else "x"), A)
        return ((later, form(x, A, opened(t))) for later, t in self.terms(Δ, B, size, stock))

    def _tuples(
        self, Γ: Holding, types: Sequence[Type], size: int, stock: Stock, *, own: bool
    ) -> Iterator[tuple[Stock, list[s.Term]]]:
        if not (types or size):
            yield stock, []
        for n in range(size + 1 if types[1:] else len(types)):
            for later, xs in self._tuples(Γ, types[:-1], n, stock, own=own):
                for last, x in self.values(Γ, types[-1], size - n, later, own=own):
                    yield last, [*xs, x]

    def constants(self, A: Type) -> list[s.Term]:
        if A in (UNIT, BOOL):
            return [s.Unit()] if A == UNIT else [s.Bool(False), s.Bool(True)]
        if isinstance(A, Finite):
            return [s.Parameter(n) for n in range(A.count)]
        spellings = {x: text for text, x in reversed([*self.signature.literals.get(A, {}).items()])}
        return [s.FiniteValue(text) for text in reversed(spellings.values())]

    def is_finite(self, A: Type) -> bool:
        return not isinstance(A, Arrow) and (
            all(map(self.is_finite, A.parts)) if A.parts else bool(self.constants(A))
        )

    def _makers(self, A: Type) -> list[s.Term]:
        """The calls that make a node, of the first operation that needs no node to do so."""
        for name, arity in self.signature.operations.items():
            needs = all(self.constants(B) for C in arity.arguments for B in factors(C))
            if arity.result == A and needs and not arity.is_generic:
                arguments = self._tuples(Holding(), arity.arguments, 0, Stock(), own=False)
                return [_call(name, xs, self._parameters(name, HALF)[0]) for _, xs in arguments]
        return []

    def _parameters(self, name: str, biases: Sequence[s.Bias]) -> list[tuple[s.Bias, ...]]:
        arity = self.signature.arity_of(name)
        return [*product(*([1] if θ in arity.integers else biases for θ in arity.parameters))]

    @cached_property
    def idle(self) -> set[str]:
        """The operations that can be dropped if their result is not used, as `get` can."""
        return {*filter(self._is_idle, self.operations)}

    def _is_idle(self, name: str) -> bool:
        T, one, (θs,) = self.signature.monad, constructions.UNIT, self._parameters(name, HALF)
        try:
            return T is not None and all(
                T.map(Map(m.type, one, lambda h, x: ()), m).equals(T.unit(one, m.world, ()))
                for m in at_each_orbit(T, self.signature.declared[name], [*map(weight, θs)])
            )
        except Exception:  # A fault in the operation is reported when a program runs it.
            return False


def _call(name: str, xs: Sequence[s.Term], θs: Sequence[s.Bias]) -> s.Term:
    """As the parser gives it."""
    match name, xs, θs:
        case "fresh", [], []:
            return s.Fresh()
        case "flip", [], [θ]:
            return s.Flip(θ)
        case "observe", [b], []:
            return s.Observe(b)
        case "mem", [s.Fn(x, _, body)], []:
            return s.Mem(x, body)
    return s.Call(name, (*xs, *map(s.Parameter, θs)))


def _is_private(x: str, term: s.Term) -> bool:
    """Whether a node only meets operations. One that was made beforehand does as much."""
    if isinstance(term, s.Equal) or (s.as_call(term) and not isinstance(term, s.Tag)):
        return True
    return term.name != x if isinstance(term, s.Var) else all(_is_private(x, t) for t in term.parts)


def is_function(A: Type) -> bool:
    return isinstance(A, Arrow) or A == FUN


def stem(A: Type) -> str:
    return "f" if is_function(A) else "y"
