"""One case of a law, and what it means for that to fail."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from cat.pictures import Drawable
from cat.worlds.world import Embedding, World
from presheaf.monads.choices import Note
from presheaf.monads.computation import Outcome, State
from presheaf.monads.law import Law
from presheaf.presheaf import Presheaf
from presheaf.weights import Symbolic
from presheaf.weights.formal_sum import FormalSum
from presheaf.weights.notation import is_blank, ket, show_point, show_value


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
