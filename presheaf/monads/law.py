"""How a law is stated: as equations between computations, at a world or along embeddings."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeVar

from cat.errors import IllFormed
from presheaf.monads.computation import Computation, Outcome
from presheaf.monads.monad import Monad
from presheaf.presheaf import Presheaf

Relation = Callable[[Outcome, Outcome], bool]
"""It is true only if it holds at every value of the outcomes' unknowns, and is exact on numbers."""
Equation = tuple[str, Computation, Computation] | tuple[str, Computation, Computation, Relation]
"""What is claimed, in words; its two sides; and how they compare, if they need not be equal."""
Equations = Iterator[Equation]

F = TypeVar("F", bound=Callable[..., Any])


class Opinion(NamedTuple):
    """Whether a proof may stand, and anything that the report must then say."""

    agrees: bool
    remark: str = ""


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
    context: Callable[..., Presheaf] | None = None
    """From the types, the presheaf of its value variables. `equations` takes one after `place`."""
    schematic: bool = False
    """Whether it has variables for computations, besides those of its context."""
    everywhere: bool = False
    """Whether its sides are taken to be natural, so that the orbits of its context decide it."""
    evidence: str = ""
    """What was checked of that naturality, in words."""
    long: bool = False
    """Whether one run is so long that none should be spent beyond its proof."""
    assumes: tuple[str, ...] = ()
    """What any proof of it rests on."""
    reading: tuple[str, ...] = ()
    """What the meaning of its sides rests on, and so any refutation of it."""
    second_opinion: Callable[..., Opinion] | None = None
    """Given a check and how far its proof reaches: do the equations say what the text does?"""
    text: str = ""
    """Its statement, if it was read from text and so is no part of the monad's code."""
    has_nodes: bool = True
    """If not, a report need not speak of worlds."""
    namesake: str = ""
    """The name that it was declared under, if another law has that one too."""
    square: bool = False
    """Whether it is a naturality square, so that it holds along a composite if along each part."""
    structural: bool = False
    """Whether it speaks of unit, bind and the action alone, and of no operation."""
    normalised: bool = False
    """Whether it needs weights to sum to 1, so that unconstrained ones are not worth a try."""
    refutable: bool = True
    """If not, its equations are stronger than its claim, so their failure only loses a proof."""
    premise: bool = False
    """Whether every proof over all computations rests on it."""
    applies: Callable[[Monad], bool] = lambda T: True


def equation(
    name: str, *, arrows: int = 0, types: int = 0, linear: bool = False, default: bool = True
) -> Callable[[F], F]:
    """Declare a law: a method `(self, given, g, *types)` that yields (claim, left, right)."""
    if not isinstance(name, str):
        raise IllFormed('@equation needs the name of the law: write @equation("its-name")')
    return stating(name, arrows=arrows, types=types, linear=linear, default=default)


def stating(name: str, **fields: Any) -> Callable[[F], F]:
    """The same, with any of the fields of a `Law`."""
    if fields.get("structural"):
        fields.setdefault("applies", lambda T: T._structural)

    def declare(method: F) -> F:
        vars(method)["law"] = Law(name, method, **fields)
        return method

    return declare


def named_apart(laws: Iterable[Law]) -> dict[str, Law]:
    """The laws by name. One whose name is taken gets NAME/its method, or else NAME/2."""
    named: dict[str, Law] = {}
    for law in laws:
        shared, method = law.namesake or law.name, getattr(law.equations, "__name__", "")
        suffixes = [*([] if law.text else [method]), *map(str, range(2, len(named) + 3))]
        names = (law.name, *(f"{shared}/{suffix}" for suffix in suffixes if suffix))
        name = next(name for name in names if name not in named)
        named[name] = law if name == law.name else replace(law, name=name, namesake=shared)
    return named


def called(name: str, laws: Mapping[str, Law]) -> list[str]:
    """The names of all the laws that answer to a name."""
    return [law.name for law in laws.values() if name in (law.name, law.namesake)]
