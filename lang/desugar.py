"""From sugar to the core, in one pass.

A value where a computation is due is returned. A computation where a value is due is
let-bound, left to right.

>>> from lang import parse
>>> print(parse("flip(p) and flip(q)").term)
let t <- flip(p) in if t then flip(q) else return false
"""

from collections.abc import Mapping, Set
from dataclasses import dataclass

from lang import syntax as s
from lang.binding import Supply
from lang.signature import Arity

Bindings = list[tuple[str, s.Term]]
TRUE, FALSE = s.Return(s.Bool(True)), s.Return(s.Bool(False))


@dataclass(frozen=True)
class Desugaring:
    """`boolean_equalities` holds the `id` of each `=` that the types show to be on Booleans."""

    supply: Supply
    boolean_equalities: Set[int]
    operations: Mapping[str, Arity]

    def computation(self, term: s.Term) -> s.Term:
        bindings: Bindings = []
        core = self._operation(term, bindings)
        for name, bound in reversed(bindings):
            core = s.Let(name, bound, core, position=bound.position)
        return core

    def _value(self, term: s.Term, bindings: Bindings) -> s.Term:
        match term:
            case s.Var() | s.Bool() | s.Unit():
                return term
            case s.Pair(left, right):
                return s.Pair(self._value(left, bindings), self._value(right, bindings))
        bound = self._operation(term, bindings)
        bindings.append((self.supply("t"), bound))
        return s.Var(bindings[-1][0])

    def _operation(self, term: s.Term, bindings: Bindings) -> s.Term:
        """The term's last step. What must run before it goes on the list of bindings."""
        computation = self.computation
        match term:
            case s.Var() | s.Bool() | s.Pair() | s.Unit():
                return s.Return(self._value(term, bindings))
            case s.Let(x, bound, body):
                return term.rebuilt(x, computation(bound), computation(body))
            case s.If(v, then, otherwise):
                return s.If(self._value(v, bindings), computation(then), computation(otherwise))
            case s.Flip() | s.Fresh():
                return term
            case s.Not(v):
                return s.If(self._value(v, bindings), FALSE, TRUE)
            case s.And(v, right):
                return s.If(self._value(v, bindings), computation(right), FALSE)
            case s.Or(v, right):
                return s.If(self._value(v, bindings), TRUE, computation(right))
            case s.Equal(left, right) if id(term) in self.boolean_equalities:
                v, w = self._value(left, bindings), self._value(right, bindings)
                return s.If(v, s.Return(w), s.If(w, FALSE, TRUE))
            case s.Match(x, y, v, body):
                return term.rebuilt(x, y, self._value(v, bindings), computation(body))
            case s.Mem(x, body):
                return term.rebuilt(x, computation(body))
            case s.Sequence(first, second):
                bound, name = computation(first), self.supply("_")
                return s.Let(name, bound, computation(second), position=term.position)
            case s.Ascription(inner):
                return self._operation(inner, bindings)
            case s.Call(name, arguments):
                count = len(self.operations[name].arguments)
                values = [self._value(t, bindings) for t in arguments[:count]]
                θs = [s.Parameter(θ.name) if isinstance(θ, s.Var) else θ for θ in arguments[count:]]
                return term.rebuilt(name, *values, *θs)
        return term.rebuilt(*[self._value(part, bindings) for part in term.parts])
