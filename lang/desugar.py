"""From sugar to the core, in one pass.

A value where a computation is due is returned. A computation where a value is due is
let-bound, left to right.

>>> from lang import parse
>>> print(parse("flip(p) and flip(q)").term)
let t <- flip(p) in if t then flip(q) else return false
"""

from lang import syntax as s
from lang.binding import Supply
from lang.errors import Position
from lang.signature import Unrun
from lang.types import BOOL, FUN, UNIT, Arrow, Base, Plus, Type, has_arrow
from lang.typing.inference import Inference, spelling

Bindings = list[s.Line]
TRUE, FALSE = s.Return(s.Bool(True)), s.Return(s.Bool(False))


def equality(A: Type, v: s.Term, w: s.Term, position: Position | None = None) -> s.Term:
    """The core's form of v = w, at the type A."""
    if A == BOOL:
        return s.If(v, s.Return(w), s.If(w, FALSE, TRUE))
    is_a_sort = isinstance(A, Base) and A != UNIT
    return s.Equal(v, w, position=position) if is_a_sort else s.Same(A, v, w, position=position)


class Desugaring:
    """For a term that `typed` has finished with. Its choices of types go into the core."""

    def __init__(self, supply: Supply, typed: Inference) -> None:
        self.supply, self.noted, self.signature = supply, typed.noted, typed.signature
        self.tables = typed.tables
        self.has_functions = False
        """Whether it met one that `lang.translation` must remove."""
        self.has_sums = False
        """Whether it wrote a form that `lang.translation` must spell out for the engines."""

    def computation(self, term: s.Term) -> s.Term:
        bindings: Bindings = []
        last = self._operation(term, bindings)
        return s.after(bindings, last)

    def _value(self, term: s.Term, bindings: Bindings) -> s.Term:
        match term:
            case s.Var() if not (self.signature.constants and self.noted(term)):
                return term
            case s.Bool() | s.Unit():
                return term
            case s.Var() | s.Parameter() | s.FiniteValue():
                text, (A,), here = spelling(term), self.noted(term), term.position
                return s.FiniteValue(text, A, self.signature.literal(text, A, here), position=here)
            case s.Pair(left, right):
                return s.Pair(self._value(left, bindings), self._value(right, bindings))
            case s.Ascription(inner):
                return self._value(inner, bindings)
            case s.Inject(side, A, v):
                return self._injection(side, A, v, bindings)
            case s.Call(name, [v]) if self.signature.is_injection(term):
                (AB,) = self.noted(term)
                assert isinstance(AB, Plus)
                return self._injection(s.SIDES.index(name), AB, v, bindings)
        bound = self._operation(term, bindings)
        bindings.append((t := self.supply("t"), bound))
        return s.Var(t)

    def _injection(self, side: int, AB: Plus, term: s.Term, bindings: Bindings) -> s.Term:
        """A function on the other side must be removed too, though none is ever made."""
        self.has_sums = True
        self.has_functions |= has_arrow(AB)
        return s.Inject(side, AB, self._value(term, bindings))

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
            case s.Equal(left, right) | s.Same(_, left, right):
                (A,), v, w = self.noted(term), *[self._value(t, bindings) for t in (left, right)]
                test = equality(A, v, w, term.position)
                self.has_sums |= isinstance(test, s.Same)
                return test
            case s.Match(x, y, v, body):
                return term.rebuilt(x, y, self._value(v, bindings), computation(body))
            case s.Mem(x, body) | s.TypedMem(x, _, body):
                A, type_ = self.noted(term)
                if type_ == FUN:
                    return s.Mem(x, computation(body), position=term.position)
                self.has_functions = True
                return s.TypedMem(x, A, computation(body), position=term.position)
            case s.Sequence(first, second):
                bound, name = computation(first), self.supply("_")
                return s.Let(name, bound, computation(second), position=term.position)
            case s.Ascription(inner):
                return self._operation(inner, bindings)
            case s.Call() if not self.signature.is_injection(term):
                return self._call(term, bindings)
            case s.Call() | s.Inject() | s.Parameter() | s.FiniteValue():
                return s.Return(self._value(term, bindings))
            case s.MatchSum(v, left, right):
                v = self._value(v, bindings)
                return term.rebuilt(
                    v, *[t.rebuilt(t.name, computation(t.body)) for t in (left, right)]
                )
            case s.Fn(x, _, body):
                self.has_functions = True
                return term.rebuilt(x, *self.noted(term), computation(body))
        return term.rebuilt(*[self._value(part, bindings) for part in term.parts])

    def _call(self, call: s.Call, bindings: Bindings) -> s.Term:
        arity, types = self.signature.operations[call.name], self.noted(call)
        due = arity.at(*types).arguments if types else arity.arguments
        parts = [
            self._unrun(A, t, bindings)
            if isinstance(A, Unrun) and id(t) not in self.tables
            else self._value(t, bindings)
            for A, t in zip(due, call.arguments, strict=False)
        ]
        for θ in call.arguments[len(due) :]:
            parts.append(s.Parameter(θ.name) if isinstance(θ, s.Var) else θ)
        if not arity.is_generic and (not arity.aborts or types == (UNIT,)):
            return call.rebuilt(call.name, *parts)
        generic = s.GenericCall(call.name, tuple(parts), types, position=call.position)
        if arity.aborts:
            return self._aborting(generic, *types)
        self.has_functions |= any(map(has_arrow, types))
        return generic

    def _aborting(self, call: s.GenericCall, A: Type) -> s.Term:
        """No presheaf stands for a '->'. So the call is followed by a term that is never run."""
        if not has_arrow(A):
            return s.GenericCall(call.name, call.arguments, (A,), position=call.position)
        self.has_functions = True
        x, y = self.supply("x"), self.supply("y")
        if isinstance(A, Arrow):
            return s.Let(
                y, self._aborting(call, BOOL), s.Fn(x, A.left, self._aborting(call, A.right))
            )
        first, second = (self._aborting(call, B) for B in A.parts)
        if isinstance(A, Plus):
            return s.Let(x, first, s.Return(s.Inject(0, A, s.Var(x))))
        return s.Let(x, first, s.Let(y, second, s.Return(s.Pair(s.Var(x), s.Var(y)))))

    def _unrun(self, A: Unrun, term: s.Term, bindings: Bindings) -> s.Term:
        """A computation, or a `fn` that is written in place."""
        if A.of is None:
            return s.Suspended(
                self.computation(term.body if isinstance(term, s.Suspended) else term)
            )
        self.has_functions |= bool(A.table)  # The translation sees that it has no effect.
        if isinstance(term, s.Fn):
            return term.rebuilt(term.name, A.of, self.computation(term.body))
        f, x = self._value(term, bindings), self.supply("x")
        here = term.position
        return s.Fn(x, A.of, s.Apply(f, s.Var(x), position=here), position=here)
