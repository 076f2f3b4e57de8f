"""What the text of a law says of its computation variables.

>>> from lang import parse_term
>>> runs(parse_term("let b <- m() in if b then m() else let c <- m() in m()"))
Counter({'m': 3})
"""

from collections import Counter
from collections.abc import Collection, Iterator

from lang import syntax as s


def runs(term: s.Term) -> Counter[str]:
    """The most calls of each name along one path through a core term, whatever the arguments.

    A `mem` runs its body once for each atom, so this says nothing of the calls inside one.
    Any other operation is taken to run each of its computations once.
    """
    match term:
        case s.If(_, then, otherwise) | s.MatchSum(_, then, otherwise):
            return runs(then) | runs(otherwise)
    own = Counter([term.name] if isinstance(term, s.Call) else [])
    return sum([runs(part) for part in term.parts], own)


def steps(term: s.Term) -> int:
    """The most bindings along one path."""
    return isinstance(term, s.Let | s.Match) + max([steps(t) for t in term.parts], default=0)


def under_mem(term: s.Term, names: Collection[str]) -> Iterator[tuple[s.Call, list[int]]]:
    """Each call of those names inside a `mem`, with the places where it is passed the atom."""
    for mem in term.subterms():
        if isinstance(mem, s.Mem):
            atom = {s.Var(mem.name)}
            for t in mem.body.subterms():
                match t:
                    case s.Let(alias, s.Return(v)) if v in atom:
                        atom.add(s.Var(alias))
                    case s.Call(name, arguments) if name in names:
                        yield t, [n for n, v in enumerate(arguments) if v in atom]


def handlers(term: s.Term, names: Collection[str]) -> Iterator[str]:
    """The operations that are passed a computation in which one of those names is called."""
    for call in term.subterms() if names else ():
        if isinstance(call, s.GenericCall):
            inside = (t for argument in call.arguments for t in argument.subterms())
            if any(isinstance(t, s.Call) and t.name in names for t in inside):
                yield call.name


def effects(term: s.Term) -> Iterator[s.Term]:
    return (t for t in term.subterms() if isinstance(t, s.Mem) or s.as_call(t))
