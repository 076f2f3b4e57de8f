"""What a law is given: values, computations, functions and types."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from lang import syntax as s
from lang.binding import Supply
from lang.errors import Position, ProgramError
from lang.file import Formal, Variable
from lang.signature import Arity, Signature
from lang.theories.experiments import takes_a_function
from lang.types import Arrow, Base, Context, Type, factors, has_arrow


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
        require_first_order(A, f"the variable {name}", position)
        if arguments is not None:
            k = renamed[name] = supply(f"{name}′") if name in called else name
            arity = Arity(tuple(map(signature.known, arguments)), A)
        else:
            k = functions[name] = supply(f"{name}′")
            arity = Arity((A.left,), A.right) if isinstance(A, Arrow) else Arity((), A)
        if any(map(has_arrow, (*arity.arguments, arity.result))):
            message = (
                f"{name} cannot range over all that its type has: a law's variable may have one "
                "'->', at the top, and a computation variable none. Give it a pair as its argument"
            )
            raise ProgramError("type", message, position)
        computations[k] = arity
    extended = replace(signature, operations={**signature.operations, **computations})
    return Declarations(tuple(values), computations, renamed, functions, extended)


def require_first_order(A: Type, what: str, position: Position | None) -> None:
    if takes_a_function(A):
        message = (
            f"{what} has type {A}, so it takes a function, and those cannot all be tried: "
            "apply it to the functions that you have in mind"
        )
        raise ProgramError("type", message, position)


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
