"""Dropping the lines that bear on neither the result nor an `observe`.

    let x <- u in t  =  t        if x is not free in t, and u can be discarded

That is the affine half of the paper's dataflow property, so it holds in every affine model.

>>> from lang import parse
>>> text = "let a <- flip(p) in let b <- flip(q) in let c <- not b in let o <- observe a in true"
>>> print(sliced(parse(text).term))
let a <- flip(p) in let o <- observe a in return true
"""

from collections.abc import Callable

from lang import syntax as s
from lang.binding import free_variables
from lang.limits import deep

_VALUES = {s.Var, s.Unit, s.Bool, s.Pair, s.Inject, s.Literal}
_PURE = _VALUES | {s.Return, s.Let, s.If, s.Match, s.Case, s.Branch, s.Equal, s.Same, s.Apply}
_DISCARDABLE = _PURE | {s.Flip, s.Fresh, s.Mem}


def sliced(term: s.Term, keep: Callable[[s.Term], bool] = lambda _: False) -> s.Term:
    """A core term without its idle lines, at any depth. What remains keeps its positions.

    An `observe`, a call of another effect and a subterm for which `keep` holds
    all stay just as they are, with the lines that they read.
    """
    with deep():
        slicer = _Slicer(lambda t: type(t) not in _DISCARDABLE or keep(t))
        result = slicer.slice(term)
        if slicer.foreign_mem:
            # A call may run that function's body, and so have its effect.
            return _Slicer(lambda t: type(t) is s.Apply or slicer.fixed(t)).slice(term)
        return result


class _Slicer:
    """One pass from the last line to the first. `live` holds the names read so far."""

    def __init__(self, fixed: Callable[[s.Term], bool]) -> None:
        self.fixed = fixed
        self.live: set[str] = set()
        self.foreign_mem = False
        """Whether a `mem` holds a form that cannot be discarded."""
        self._mems = 0
        self._needed: dict[int, bool] = {}

    def slice(self, term: s.Term) -> s.Term:
        if self.fixed(term):
            self.live.update(free_variables(term))
            forms = set(map(type, term.subterms()))
            if (self._mems or s.Mem in forms) and forms - _DISCARDABLE:
                self.foreign_mem = True
            return term
        match term:
            case s.Var():
                self.live.add(term.name)
            case s.Flip() | s.Bool() | s.Fresh():
                pass
            case s.Let(x, bound, body):
                rest, read = self._under({x}, body)
                if not (read or self._is_needed(bound)):
                    return rest
                if (first := self.slice(bound)) is not bound or rest is not body:
                    return term.rebuilt(x, first, rest)
            case s.If(v, then, otherwise) | s.Case(v, then, otherwise):
                self.slice(v)
                left, right = self.slice(then), self.slice(otherwise)
                if left is not then or right is not otherwise:
                    return term.rebuilt(v, left, right)
            case s.Match(x, y, v, body):
                rest, read = self._under({x, y}, body)
                if not read:
                    return rest
                self.slice(v)
                return term if rest is body else term.rebuilt(x, y, v, rest)
            case s.Mem(x, body):
                self._mems += 1
                rest, _ = self._under({x}, body)
                self._mems -= 1
                return term if rest is body else term.rebuilt(x, rest)
            case s.Branch(x, body):
                rest, _ = self._under({x}, body)
                return term if rest is body else term.rebuilt(x, rest)
            case _:
                for value in term.parts:
                    self.slice(value)
        return term

    def _under(self, names: set[str], body: s.Term) -> tuple[s.Term, bool]:
        """The slice of a binder's scope, and whether it reads any of the names bound."""
        shadowed = names & self.live
        self.live -= names
        rest = self.slice(body)
        read = not names.isdisjoint(self.live)
        self.live -= names
        self.live |= shadowed
        return rest, read

    def _is_needed(self, term: s.Term) -> bool:
        """Whether a term must run though its value is not read."""
        if id(term) not in self._needed:
            needed = self.fixed(term)
            for part in term.parts:
                needed = needed or self._is_needed(part)
            self._needed[id(term)] = needed
        return self._needed[id(term)]
