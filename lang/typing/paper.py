"""The paper's typing rules, Γ ⊢ t : A, for its core. A test holds `inference` equal to them.

>>> from lang import parse
>>> print(type_in_the_paper(parse("let f <- mem x. flip(p) in (f, f @ fresh())").term, {}))
fun * bool
"""

from collections.abc import Mapping

from rpds import HashTrieMap

from lang import syntax as s
from lang.errors import ProgramError
from lang.limits import deep
from lang.types import ATOM, BOOL, FUN, UNIT, Times, Type


def type_in_the_paper(term: s.Term, context: Mapping[str, Type]) -> Type:
    with deep():
        return _type(term, HashTrieMap(context))


def _type(term: s.Term, Γ: "HashTrieMap[str, Type]") -> Type:
    match term:
        case s.Unit():
            return UNIT
        case s.Bool() | s.Flip():
            return BOOL
        case s.Var(x) if x in Γ:
            return Γ[x]
        case s.Pair(v, w):
            return _type(v, Γ) * _type(w, Γ)
        case s.Return(v):
            return _type(v, Γ)
        case s.Let(x, u, t):
            return _type(t, Γ.insert(x, _type(u, Γ)))
        case s.If(v, u, t) if _type(v, Γ) == BOOL and (A := _type(u, Γ)) == _type(t, Γ):
            return A
        case s.Match(x, y, v, t) if isinstance(AB := _type(v, Γ), Times):
            return _type(t, Γ.insert(x, AB.left).insert(y, AB.right))
        case s.Fresh():
            return ATOM
        case s.Equal(v, w) if _type(v, Γ) == _type(w, Γ) == ATOM:
            return BOOL
        case s.Mem(x, u) if _type(u, Γ.insert(x, ATOM)) == BOOL:
            return FUN
        case s.Apply(v, w) if (_type(v, Γ), _type(w, Γ)) == (FUN, ATOM):
            return BOOL
        case s.Observe(v) if _type(v, Γ) == BOOL:
            return BOOL
    raise ProgramError("type", f"no rule of the paper's gives {term} a type", term.position)
