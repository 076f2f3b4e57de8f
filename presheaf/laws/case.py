"""One instance of a law, and what it means for that instance to fail."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import Any

from cat.drawable import Drawable
from cat.embedding import Embedding
from cat.errors import IllFormed
from cat.world import World
from presheaf.distribution import Dist
from presheaf.laws.given import Given, NoCase, Note
from presheaf.laws.law import Law
from presheaf.monad import Computation
from presheaf.notation import ket, show_value
from presheaf.presheaf import Presheaf
from presheaf.weight import Symbolic, proving


@dataclass(frozen=True)
class Case:
    """A law at some types, along embeddings that end in `world`, or at `world` itself."""

    law: Law
    world: World
    embeddings: tuple[Embedding, ...]
    types: tuple[Presheaf, ...]

    @property
    def start(self) -> World:
        return self.embeddings[0].dom if self.embeddings else self.world

    def run(self, given: Given) -> Counterexample | None:
        """Evaluate both sides of each equation on the given values, and compare them."""
        T, results = given.monad, []
        state_at = cache(lambda g: T.arbitrary_state(g, given))
        with proving():
            place = self.embeddings or (self.world,)
            for equation in self.law.equations(T, given, *place, *self.types):
                match equation:
                    case (str(claim), Computation() as left, Computation() as right):
                        pass
                    case _:
                        raise IllFormed("an equation is a claim in words and two computations")
                if (left.type, left.world) != (right.type, right.world):
                    raise IllFormed(
                        f"the two sides of “{claim}” lie in T({left.type})({left.world}) "
                        f"and T({right.type})({right.world})"
                    )
                state = state_at(left.world)
                results.append((claim, state, left(state), right(state)))
        if not results:
            raise NoCase
        for claim, state, left_outcome, right_outcome in results:
            if left_outcome != right_outcome:
                notes = tuple(given.notes)
                return Counterexample(self, claim, notes, state, left_outcome, right_outcome)
        return None

    def __str__(self) -> str:
        place = " then ".join(map(str, self.embeddings)) or f"the world {self.world}"
        return place + (f", types {', '.join(map(str, self.types))}" if self.types else "")


@dataclass(frozen=True)
class Counterexample(Drawable):
    """The values on which the two sides of a claim differ, and the two outcomes."""

    case: Case
    claim: str
    notes: tuple[Note, ...]
    state: Any
    left: Any
    right: Any

    @property
    def given(self) -> list[tuple[str, Any]]:
        """The values that the law was run on, by name. Unknowns stand for themselves."""
        return [(n.name(), n.value) for n in self.notes if not isinstance(n.value, Symbolic)]

    @property
    def differences(self) -> list[Any]:
        """The outcomes that the sides weigh differently, if the sides are distributions."""
        if isinstance(self.left, Dist) and isinstance(self.right, Dist):
            return self.left.differences(self.right)
        return []

    def rows(self) -> list[tuple[str, str]]:
        """The counterexample as (label, text) lines."""
        case = self.case
        rows = [("claim", self.claim)]
        rows += [(f"e{'′' * n}", str(e)) for n, e in enumerate(case.embeddings)]
        rows += [] if case.embeddings else [("world", str(case.world))]
        rows += [("types", ", ".join(map(str, case.types)))] if case.types else []
        rows += [("state", show_value(self.state))] if self.state else []
        rows += [("given", f"{name} = {show_value(value)}") for name, value in self.given]
        rows += [("left", show_value(self.left)), ("right", show_value(self.right))]
        for outcome in self.differences:
            left, right = (ket(outcome, d.probability(outcome)) for d in (self.left, self.right))
            rows.append(("differ", f"{left}  ≠  {right}"))
        return rows

    def __str__(self) -> str:
        return "\n".join(f"{label:>6}  {text}" for label, text in self.rows())
