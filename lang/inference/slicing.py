"""Dropping the lines that bear on neither the result nor an `observe`.

    let x <- u in t  =  t        if x is not free in t, and u can be discarded

That is the affine half of the paper's dataflow property, so it holds in every affine model.

>>> from lang import parse
>>> text = "let a <- flip(p) in let b <- flip(q) in let c <- not b in let o <- observe a in true"
>>> print(sliced(parse(text).term))
let a <- flip(p) in let o <- observe a in return true
"""

from collections.abc import Callable
from operator import is_

from lang import syntax as s
from lang.binding import free_variables
from lang.limits import deep

_VALUES = {s.Var, s.Unit, s.Bool, s.Pair, s.Inject, s.FiniteValue}
_PURE = _VALUES | {s.Return, s.Let, s.If, s.Match, s.MatchSum, s.Branch, s.Equal, s.Same, s.Apply}
_DISCARDABLE = _PURE | {s.Flip, s.Fresh, s.Mem}


def sliced(term: s.Term, keep: Callable[[s.Term], bool] = lambda _: False) -> s.Term:
    """A core term without its idle lines, at any depth. What remains keeps its positions.

    An `observe`, a call of another effect and a subterm for which `keep` holds
    all stay just as they are, with the lines that they read.
    """
    # An '@' may run the body of any `mem`, and so have its effect.
    in_mems = {type(u) for t in term.subterms() if type(t) is s.Mem for u in t.subterms()}
    discardable = _DISCARDABLE if in_mems <= _DISCARDABLE else _DISCARDABLE - {s.Apply}
    live: set[str] = set()  # The names read so far, from the last line to the first.
    needed: dict[int, bool] = {}

    def stays(t: s.Term) -> bool:
        return type(t) not in discardable or keep(t)

    def must_run(t: s.Term) -> bool:
        if id(t) not in needed:
            needed[id(t)] = stays(t) or True in [must_run(part) for part in t.parts]
        return needed[id(t)]

    def slice_(t: s.Term) -> s.Term:
        if isinstance(t, s.Var):
            live.add(t.name)
            return t
        if stays(t):
            live.update(free_variables(t))
            return t
        if not (names := t.binders):
            return t.mapped(slice_)
        *bound, body = parts = t.parts
        shadowed = live.intersection(names)
        live.difference_update(names)
        rest, is_read = slice_(body), not live.isdisjoint(names)
        live.difference_update(names)
        live.update(shadowed)
        if bound and not (is_read or must_run(*bound)):
            return rest
        new = [slice_(u) for u in bound] + [rest]
        return t if all(map(is_, new, parts)) else t.rebuilt(*names, *new)

    with deep():
        return slice_(term)
