"""Removing sums and numerals, so that the engines see only the paper's core.

    A + B  is  bool * A * B,  with a blank on the side that is not taken
    n      is  enough Booleans to spell its numerals in binary

Each type has one blank, so two values are equal just if their spellings are.

>>> from lang import parse
>>> print(without_sums(parse("(inl(2), inr(true) = inl(()))")).type)
(bool * (bool * bool) * unit) * bool
"""

from collections.abc import Hashable
from dataclasses import replace
from functools import reduce

from lang import syntax as s
from lang.binding import Supply, names_in
from lang.desugar import FALSE, TRUE, equality
from lang.limits import deep
from lang.program import Program
from lang.types import ATOM, BOOL, FUN, UNIT, Finite, Pairs, Plus, Times, Type, within
from lang.values import leaves
from presheaf.injection import Injection


def without_sums(program: Program) -> Program:
    """A program of the paper's language, spelled in its core. `decoded` reads its results."""
    types = [B for A in (program.type, *dict(program.context).values()) for B in within(A)]
    if not (program.is_elaborated or any(isinstance(B, Plus | Finite | Pairs) for B in types)):
        return program
    spelling = _Spelling(Supply({*names_in(program.term), *dict(program.context)}))
    with deep():
        term = spelling.term(program.term)
        context = tuple((x, encoded(A)) for x, A in program.context)
        for A, blank in spelling.blanks.items():
            made = s.Fresh() if A == ATOM else s.Mem(spelling.supply("x"), FALSE)
            term = s.Let(blank, made, term)
        A = encoded(program.type)
    return replace(program, context=context, term=term, type=A, source=None, is_elaborated=False)


def encoded(A: Type) -> Type:
    match A:
        case Plus(left, right):
            return BOOL * (encoded(left) * encoded(right))
        case Finite(count):
            return BOOL if count <= 2 else BOOL * encoded(Finite((count + 1) // 2))
        case Pairs():
            return UNIT  # No term makes or opens one.
    return A.mapped(encoded)


def decoded(value: Hashable, A: Type) -> Hashable:
    match A, value:
        case Times(left, right), (x, y):
            return decoded(x, left), decoded(y, right)
        case Plus(left, right), (is_left, (x, y)):
            return Injection(0, decoded(x, left)) if is_left else Injection(1, decoded(y, right))
        case Finite(), _:
            return sum(digit << k for k, digit in enumerate(leaves(value)))
    return value


def _bits(count: int) -> int:
    return max(1, (count - 1).bit_length())


class _Spelling:
    def __init__(self, supply: Supply) -> None:
        self.supply = supply
        self.blanks: dict[Type, str] = {}

    def term(self, term: s.Term) -> s.Term:
        match term:
            case s.Inject(side, A, v):
                sides = [self.blank(encoded(A.parts[1 - side]))]
                sides.insert(side, self.term(v))
                return s.Pair(s.Bool(not side), s.Pair(*sides))
            case s.FiniteValue(_, Finite(count), int(n)):
                digits: list[s.Term] = [s.Bool(bool(n >> k & 1)) for k in range(_bits(count))]
                return reduce(lambda rest, digit: s.Pair(digit, rest), reversed(digits))
            case s.MatchSum(v, left, right):
                tag, both = self.supply("is_left"), self.supply("sides")
                choice = s.If(s.Var(tag), self.term(left.body), self.term(right.body))
                opened = s.Match(left.name, right.name, s.Var(both), choice)
                return s.Match(tag, both, self.term(v), opened, position=term.position)
            case s.Same(A, v, w):
                return self.same(encoded(A), self.term(v), self.term(w))
        return term.mapped(self.term)

    def blank(self, A: Type) -> s.Term:
        if isinstance(A, Times):
            return s.Pair(self.blank(A.left), self.blank(A.right))
        if A not in (ATOM, FUN):
            return s.Unit() if A == UNIT else s.Bool(False)
        if A not in self.blanks:
            self.blanks[A] = self.supply(f"no_{A}")
        return s.Var(self.blanks[A])

    def same(self, A: Type, v: s.Term, w: s.Term) -> s.Term:
        if not isinstance(A, Times):
            return TRUE if A == UNIT else equality(A, v, w)
        if not isinstance(v, s.Pair):
            x, y = self.supply("t"), self.supply("t")
            return s.Match(x, y, v, self.same(A, w, s.Pair(s.Var(x), s.Var(y))))
        if not isinstance(w, s.Pair):
            return self.same(A, w, v)
        first, rest = self.supply("same"), self.same(A.right, v.right, w.right)
        return s.Let(first, self.same(A.left, v.left, w.left), s.If(s.Var(first), rest, FALSE))
