"""Laws, their cases, and what it means for a case to fail.

A law is stated as equations between computations, at a world or along embeddings.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from cat.errors import IllFormed
from cat.pictures import Drawable
from cat.worlds.world import Embedding, World
from presheaf.monads.choices import Note
from presheaf.monads.computation import Computation, Outcome, State
from presheaf.monads.monad import Monad
from presheaf.presheaf import Presheaf
from presheaf.weights import Symbolic
from presheaf.weights.formal_sum import FormalSum
from presheaf.weights.notation import is_blank, ket, show_point, show_value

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


@dataclass(frozen=True)
class Case:
    """A law at some types, along embeddings that end in `world`, or at `world` itself."""

    law: Law
    world: World
    embeddings: tuple[Embedding, ...]
    types: tuple[Presheaf, ...]
    renumbered: bool = field(default=False, compare=False)
    """Whether it is isomorphic to another case, and so is not counted."""
    values: tuple[object, ...] | None = None
    """For a law with a context: one element of it. None stands for every element."""

    @property
    def start(self) -> World:
        return self.embeddings[0].dom if self.embeddings else self.world

    @property
    def is_homogeneous(self) -> bool:
        return all(X is self.types[0] for X in self.types)

    def __str__(self) -> str:
        place = " then ".join(map(str, self.embeddings)) or f"the world {self.world}"
        return place + (f", types {', '.join(map(str, self.types))}" if self.types else "")


@dataclass(frozen=True)
class Counterexample(Drawable):
    """The values on which the two sides of a claim differ, and the two outcomes."""

    case: Case
    claim: str
    notes: tuple[Note, ...]
    state: State
    left: Outcome
    right: Outcome
    point: Mapping[str, Fraction] = field(default_factory=dict, compare=False)
    """Values of the unknowns, at which the sides were run again and differed."""

    @property
    def given(self) -> list[tuple[str, object]]:
        """The values that the law was run on, by name. Unknowns stand for themselves."""
        return [(n.name(), n.value) for n in self.notes if not isinstance(n.value, Symbolic)]

    @property
    def differences(self) -> list[object]:
        """The outcomes that the sides weigh differently, if the sides are formal sums."""
        if isinstance(self.left, FormalSum) and type(self.right) is type(self.left):
            return self.left.differences(self.right)
        return []

    def rows(self) -> list[tuple[str, str]]:
        """The counterexample as (label, text) lines."""
        case = self.case
        rows = [("claim", self.claim)]
        rows += [(f"e{'′' * n}", str(e)) for n, e in enumerate(case.embeddings)]
        rows += [] if case.embeddings else [("world", str(case.world))]
        rows += [("types", ", ".join(map(str, case.types)))] if case.types else []
        rows += [("state", show_value(self.state))] if not is_blank(self.state) else []
        rows += [("given", f"{name} = {show_value(value)}") for name, value in self.given]
        rows += [("left", show_value(self.left)), ("right", show_value(self.right))]
        sums = isinstance(self.left, FormalSum) and isinstance(self.right, FormalSum)
        for outcome in (
            self.differences if sums and max(len(self.left), len(self.right)) > 1 else ()
        ):
            left, right = (ket(outcome, d.weight(outcome)) for d in (self.left, self.right))
            rows.append(("differ", f"{left}  ≠  {right}"))
        rows += [("as at", show_point(self.point))] if self.point else []
        return rows

    def __str__(self) -> str:
        return "\n".join(f"{label:>6}  {text}" for label, text in self.rows())
