"""A law's text and name, as a person would write them."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import reduce
from itertools import chain, count, takewhile
from string import ascii_lowercase

from lang import syntax as s
from lang.binding import free_variables
from lang.errors import Position
from lang.file import Statement, Variable
from lang.signature import Signature
from lang.types import ATOM, BOOL, UNIT, Base, Type
from memocat.discovery.programs import ANY, BIAS, calls_in, surface, variable
from memocat.discovery.rewriting import Apart


def written(
    left: s.Term, right: s.Term, given: Sequence[Variable], apart: Apart, signature: Signature
) -> str:
    """Each variable takes the first free letter from that of its kind, such as a for an atom."""
    A = Base(_free("A", {*map(str, (*signature.types, *signature.aliases))}))
    has_atoms = any(x.type == ATOM for x in given)
    letters: dict[Type, str] = {BIAS: "p", ANY: "x", BOOL: "v" if has_atoms else "b"}
    names = {x: x for x in (*signature.operations, *signature.constants, *signature.declared)}
    for x in sorted(given, key=lambda x: x.arguments is None):
        own = letters.get(x.type) or str(x.type)[0].replace("m", "w")
        first = own if x.arguments is None else "k" if x.arguments else "m"
        names[x.name] = _free(first, names.values())

    def typed(B: Type) -> Type:
        return A if B == ANY else B.mapped(typed)

    def side(term: s.Term) -> s.Term:
        biases = [names[x.name] for x in given if x.type == BIAS]
        return surface(_renamed(_inlined(term, signature), names), biases)

    values = sorted((names[x], B, xs) for x, xs, B, _ in given if B != BIAS)
    variables = (variable(x, typed(B), xs and (*map(typed, xs),)) for x, B, xs in values)
    unequal: list[s.Term] = [s.Not(s.Equal(s.Var(names[x]), s.Var(names[y]))) for x, y in apart]
    premise = reduce(s.And, unequal) if unequal else None
    return str(Statement("", (*variables,), side(left), side(right), Position(1, 1), premise))


def _free(first: str, taken: Collection[str]) -> str:
    first = first if first.isidentifier() else "n"
    later = ascii_lowercase.partition(first)[2] + "uvw" * (first == "x")
    return next(x for x in chain(first, later, (f"{first}{n}" for n in count(2))) if x not in taken)


def _renamed(term: s.Term, names: Mapping[str, str]) -> s.Term:
    """A binder is x or the like, or f if it names a function. Its type is left to inference."""
    inner, is_mem = dict(names), term.parts and calls_in(term.parts[0]) == ["mem"]
    for x in term.binders:
        inner[x] = _free("f" if is_mem else "x", inner.values())

    def field(x: object) -> object:
        if isinstance(x, s.Term):
            return _renamed(x, inner if x is term.fields[-1] else names)
        return inner.get(x, x) if isinstance(x, str) else None if isinstance(x, Type) else x

    return term.rebuilt(*map(field, term.fields))


def _inlined(term: s.Term, signature: Signature) -> s.Term:
    """A call stands where its result is used, if that is once and before any other call."""
    handlers = [name for name, arity in signature.operations.items() if arity.is_generic]
    commands = [name for name, arity in signature.operations.items() if arity.result == UNIT]

    def evaluated(t: s.Term) -> Iterator[s.Term]:
        """Its parts, in the order in which they are worked out."""
        for part in [] if isinstance(t, s.Call) and t.name in handlers else t.parts:
            yield from evaluated(part)
        yield t

    def put(t: s.Term, x: s.Term, call: s.Term) -> s.Term:
        return call if t == x else t.mapped(lambda u: put(u, x, call))

    match term := term.mapped(lambda t: _inlined(t, signature)):
        case s.Match(x, y, call, s.Pair(s.Var(v), s.Var(w))) if (x, y) == (v, w):
            return call
        case s.Sequence(s.Call(name) as call, s.Unit()) if name in commands:
            return call
        case s.Let(x, call, rest) if x not in free_variables(rest):
            return s.Sequence(call, rest)
        case s.Let(x, call, rest) if [*rest.subterms()].count(s.Var(x)) == 1:
            if s.Var(x) in takewhile(lambda t: not isinstance(t, s.Call), evaluated(rest)):
                return put(rest, s.Var(x), call)
    return term


def name_for(left: s.Term, right: s.Term) -> str:
    """From two normal forms: the left's operations, and what the law says of them."""
    ours, theirs, terms = calls_in(left), calls_in(right), [*left.subterms()]
    words = [str(t) for t in terms if isinstance(t, s.Bool | s.Parameter | s.FiniteValue)]
    given = [t.name for t in terms if isinstance(t, s.Var) and "#" not in t.name]
    if sorted(ours) == sorted(theirs):
        is_one_line = isinstance(left, s.Let) and not isinstance(left.body, s.Let)
        words = ["commute" if not is_one_line else "regroup" if ours[1:] else "symmetry"]
    elif not (words or ours[1:] or theirs):
        is_repeated = len({*given}) < len(given)
        words = ["same" if is_repeated else "discard" if terms[-1] == s.Unit() else "return"]
    return "-".join([*ours, *words]).replace("@", "apply").replace("1/2", "half")
