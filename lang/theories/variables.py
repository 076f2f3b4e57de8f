"""What a law is given, and how its text uses that: values, computations, functions and types.

A computation variable ranges over the natural maps よ(g) × X₁ × … × Xₙ → TY. So it may use all of
g, and of the nodes made later only those that it is passed.

>>> from lang import parse_term
>>> runs(parse_term("let b <- m() in if b then m() else let c <- m() in m()"))
Counter({'m': 3})
"""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from cat.watch import memoized
from cat.worlds.world import Embedding, Node, World
from coend.effects.model import Model, chance
from lang import syntax as s
from lang import types
from lang.binding import Supply, names_in
from lang.denotational.interpretation import Values
from lang.denotational.operations import presheaf_of
from lang.errors import ProgramError
from lang.file import Formal, Variable
from lang.signature import Arity, Signature
from lang.theories.experiments import takes_a_function
from lang.types import Base, Context, Type, factors, has_arrow
from presheaf.constructions import BOOL, Product
from presheaf.injection import Injection
from presheaf.monads.computation import Arrow, Computation
from presheaf.monads.given import Given
from presheaf.monads.monad import Monad
from presheaf.orbit import orbit_of
from presheaf.weights.distribution import Dist
from presheaf.weights.notation import show_value


class Declarations(NamedTuple):
    """A function f: A -> B is `fn x. f′(x)`, for a new computation variable f′."""

    values: Context
    computations: Mapping[str, Arity]
    renamed: Mapping[str, str]
    """The name by which each computation variable is called."""
    functions: Mapping[str, str]
    signature: Signature
    """The monad's, with the law's ranges, and its computation variables as further operations."""

    @property
    def written(self) -> dict[str, str]:
        """The name that the law's author has for each computation variable."""
        return {k: name for name, k in {**self.renamed, **self.functions}.items()}

    def around(self, term: s.Term) -> s.Term:
        for f, k in self.functions.items():
            function = s.Fn(k, self.computations[k].arguments[0], s.Call(k, (s.Var(k),)))
            term = s.Let(f, function, term, position=term.position)
        return term


def declared(
    variables: Sequence[Variable], signature: Signature, names: Iterable[str]
) -> Declarations:
    """No name that this invents is among `names`, which are all those of the text."""
    signature = signature.with_ranges(variables)
    called = {*signature.operations, *signature.faults, *s.SIDES}
    supply = Supply({*names, *called})
    values, computations, renamed, functions = [], {}, {}, {}
    for name, arguments, written, position in variables:
        if name in signature.ranges:
            continue
        A = signature.known(written)
        if arguments is None and not has_arrow(A):
            values.append((name, A))
            continue
        if arguments is not None:
            k = renamed[name] = supply(f"{name}′") if name in called else name
            arity = Arity(tuple(map(signature.known, arguments)), A)
        else:
            k = functions[name] = supply(f"{name}′")
            arity = Arity((A.left,), A.right) if isinstance(A, types.Arrow) else Arity((), A)
        if takes_a_function(A) or any(map(has_arrow, (*arity.arguments, arity.result))):
            message = (
                f"{name} {'takes a function, so it ' * takes_a_function(A)}cannot range over all "
                "that its type has: a law's variable may have one '->', at the top, and a "
                f"computation variable none. Begin each side with `fn ({name}: …).` instead, "
                "and callers will supply it"
            )
            raise ProgramError("type", message, position)
        computations[k] = arity
    extended = replace(signature, operations={**signature.operations, **computations})
    return Declarations(tuple(values), computations, renamed, functions, extended)


def type_variables(
    signature: Signature, variables: Iterable[Variable | Formal], terms: Iterable[s.Term]
) -> tuple[Type, ...]:
    """The single capital letters that name no type of the monad's."""

    def written() -> Iterator[Type | None]:
        for x in variables:
            yield from (*((isinstance(x, Variable) and x.arguments) or ()), x.type)
        for term in terms:
            yield from (
                t.type for t in term.subterms() if isinstance(t, s.Ascription | s.Abstraction)
            )

    bases = (B for A in written() if A for B in factors(A) if isinstance(B, Base))
    letters = (B for B in bases if len(B.name) == 1 and B.name.isupper())
    return tuple(
        dict.fromkeys(B for B in letters if B not in (*signature.types, *signature.aliases))
    )


@dataclass(frozen=True)
class AnyComputation:
    name: str
    """As the law's author wrote it. A side may know it as `called`."""
    called: str
    arity: Arity

    def value(self, T: Monad, given: Given, g: World, signature: Signature) -> Arrow:
        """An arrow out of the product of the arguments."""
        Xs = tuple(presheaf_of(A, signature) for A in self.arity.arguments)
        Y = presheaf_of(self.arity.result, signature)
        match Xs:
            case []:
                m = given.computation(Y, g, self.name)
                return lambda i, _: m if i.cod is g and i.image == g.nodes else T.act(i, m)
            case [X]:
                k = given.arrow(X, Y, g, self.name)
                return lambda i, xs: k(i, xs[0])
        return given.arrow(Product(Xs), Y, g, self.name)


@dataclass(frozen=True)
class AnyBody(AnyComputation):
    """A Boolean variable that stands inside a `mem`.

    For each value of its other arguments, it is a body that the model admits, of the atom at
    `place`. With no such place, it is a body that ignores its atom.
    """

    place: int | None

    def value(self, T: Monad, given: Given, g: World, signature: Signature) -> Arrow:
        assert isinstance(T, Model)
        others = [n for n in range(len(self.arity.arguments)) if n != self.place]
        Y = Product(tuple(presheaf_of(self.arity.arguments[n], signature) for n in others))
        body_at = memoized(lambda h, ys: T.arbitrary_body(h, given))
        note = given.function(lambda call, _: call, lambda _, p: Dist.bernoulli(p))

        def arrow(i: Embedding, xs: Values) -> Computation:
            e, ys = orbit_of(Y, i, tuple(xs[n] for n in others))
            u: Arrow = body_at(e.dom, ys)
            if self.place is None:
                m = T.bind(T.fresh(i.cod), BOOL, lambda j, a: u(e >> j, a))
            else:
                m = u(e, xs[self.place])

            def run(state: Hashable) -> object:
                note(f"{self.name}({', '.join(_seen(i, x) for x in xs)})", chance(m, state))
                return m(state)

            return Computation(T, BOOL, i.cod, run)

        return arrow


def _seen(i: Embedding, x: object) -> str:
    """An argument, as it looks from the law's world."""
    if isinstance(x, Node):
        return str(i.preimage(x)) if x in i.image else f"a new {x.sort}"
    if isinstance(x, Injection):
        return str(Injection(x.side, _seen(i, x.value)))
    return f"({', '.join(_seen(i, y) for y in x)})" if type(x) is tuple else show_value(x)


# What the text says of them.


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


def passed_on(term: s.Term, names: Collection[str]) -> set[str]:
    """Those of the names that may be called by a function which is passed to another."""
    reached = {name: {name} for name in names}

    def held(t: s.Term) -> set[str]:
        match t:
            case s.Var() | s.Abstraction():
                return {name for x in names_in(t) for name in reached.get(x, ())}
            case s.Apply(s.Var(f), _) if f in names:
                return set()
        return set().union(*map(held, t.parts))

    passed = set()
    for t in term.subterms() if names else ():
        if isinstance(t, s.Let | s.Match | s.MatchSum):
            for x in t.binders or [x for branch in t.parts[1:] for x in branch.binders]:
                reached[x] = reached.get(x, set()) | held(t.parts[0])
        elif isinstance(t, s.Apply):
            passed |= held(t.argument)
    return passed
