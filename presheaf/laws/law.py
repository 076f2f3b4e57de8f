"""How a law is stated: as equations between computations, at a world or along embeddings."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from cat.embedding import Embedding
from presheaf.laws.given import Given
from presheaf.monad import Computation, Monad
from presheaf.presheaf import Presheaf

Equation = tuple[str, Computation, Computation]
"""What is claimed, in words, and its two sides."""
Equations = Iterator[Equation]

F = TypeVar("F", bound=Callable[..., Any])


@dataclass(frozen=True)
class Law:
    """`equations(T, given, *place, *types)` must hold for all values of `given`.

    The place is a world, or `arrows` composable embeddings. A law is `linear` if no side
    runs a given computation twice along one path; generic elements then cover mixtures
    of any size. A law that is not `default` is checked only when asked for by name.
    """

    name: str
    equations: Callable[..., Iterable[Equation]]
    arrows: int = 0
    types: int = 0
    linear: bool = False
    default: bool = True
    degree: int | None = None
    """The most runs of one computation along a path, where that is known and not declared."""
    everywhere: bool = False
    """If true, it is run once, at the empty world, and picks the orbits that cover all worlds."""
    assumes: tuple[str, ...] = ()
    """What any proof of it rests on."""
    text: str = ""
    """Its statement, if it was read from text and so is no part of the monad's code."""


def equation(
    name: str, *, arrows: int = 0, types: int = 0, linear: bool = False, default: bool = True
) -> Callable[[F], F]:
    """Declare a law: a method `(self, given, g, *types)` that yields (claim, left, right)."""

    def declare(method: F) -> F:
        vars(method)["law"] = Law(name, method, arrows, types, linear, default)
        return method

    return declare


def operation(*arguments: Presheaf, parameters: Sequence[str] = ()) -> Callable[[F], F]:
    """Declare a method `(self, g, *arguments, *parameters)` to be an operation of the effect.

    That adds the law NAME-naturality. Each parameter stands for any bias.
    """

    def declare(method: F) -> F:
        name = method.__name__

        def naturality(T: Monad, given: Given, e: Embedding) -> Iterator[Equation]:
            xs = [given.pick(X.at(e.dom), f"x{n}") for n, X in enumerate(arguments, start=1)]
            moved = [X.act(e, x) for X, x in zip(arguments, xs, strict=True)]
            θs = [given.parameter(parameter) for parameter in parameters]
            operate = getattr(T, name)
            yield (
                f"T(e)({name} at g) = {name} at g′",
                T.act(e, operate(e.dom, *xs, *θs)),
                operate(e.cod, *moved, *θs),
            )

        law = Law(f"{name.replace('_', '-')}-naturality", naturality, arrows=1, linear=True)
        vars(method)["law"] = law
        return method

    return declare


def declared(namespaces: Iterable[object]) -> dict[str, Law]:
    """The laws declared in some modules or classes. A later one replaces its namesake."""
    members = (member for namespace in namespaces for member in vars(namespace).values())
    laws = (getattr(member, "law", None) for member in members)
    return {law.name: law for law in laws if isinstance(law, Law)}
