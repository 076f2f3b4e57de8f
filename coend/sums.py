"""The formal sums that a coend monad takes of its classes: distributions, or over a semiring."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from cat.errors import IllFormed
from presheaf.monads.choices import Mass
from presheaf.monads.computation import Outcome
from presheaf.monads.given import Given
from presheaf.weights import Symbolic, Weight
from presheaf.weights.distribution import Dist
from presheaf.weights.semiring import Semiring
from presheaf.weights.sums import Sum

Terms: TypeAlias = Mapping[Any, Any] | Iterable[tuple[Any, Any]]
"""Each outcome with its weight."""


@dataclass(frozen=True)
class Distributions:
    """Pf, or its kin whose weights need not sum to 1."""

    mass: Mass

    def dirac(self, outcome: Hashable) -> Outcome:
        return Dist.dirac(outcome)

    def of(self, terms: Terms) -> Outcome:
        return terms if isinstance(terms, Dist) else Dist(terms)

    def arbitrary(self, given: Given, options: Iterable[Hashable]) -> Outcome:
        return given.mixture(options, self.mass)

    def terms(self, outcome: object) -> Iterable[Hashable]:
        """Those that may be present. Raises if this is no such sum."""
        if not isinstance(outcome, Dist):
            raise IllFormed(f"ill-formed element: {outcome!r} is not a Dist of classes")
        return outcome

    def validate(self, outcome: Outcome, chance: Callable[[Any, Weight], Weight]) -> None:
        """Check the mass, if the chance of each term is a number."""
        chances = [chance(x, w) for x, w in outcome.items()]
        numbers = [p for p in chances if not isinstance(p, Symbolic)]
        fits = {
            Mass.DIRAC: numbers == [1],
            Mass.ONE: sum(numbers) == 1,
            Mass.AT_MOST_ONE: sum(numbers) <= 1,
            Mass.ANY: True,
        }
        if len(numbers) == len(chances) and not (fits[self.mass] and min([0, *numbers]) == 0):
            expected = f"expected {self.mass.value}, none negative"
            raise IllFormed(f"ill-formed element: {expected}; got {outcome}")


@dataclass(frozen=True)
class SemiringSums:
    """S⟨-⟩, or its part whose weights add up to one."""

    S: Semiring
    mass: Mass

    def dirac(self, outcome: Hashable) -> Outcome:
        return Sum.dirac(self.S, outcome)

    def of(self, terms: Terms) -> Outcome:
        return Sum(self.S, terms)

    def arbitrary(self, given: Given, options: Iterable[Hashable]) -> Outcome:
        return given.sum(self.S, options, self.mass)

    def terms(self, outcome: object) -> Iterable[Hashable]:
        if not (isinstance(outcome, Sum) and outcome.semiring == self.S):
            what = f"{outcome!r} is not a Sum with weights in {self.S}"
            raise IllFormed(f"ill-formed element: {what}")
        return outcome.formal()

    def validate(self, outcome: Outcome, chance: object) -> None:
        if self.mass is Mass.ONE and not outcome.has_unknowns and outcome.mass != self.S.one:
            expected = f"expected {self.mass.value} in {self.S}"
            raise IllFormed(f"ill-formed element: {expected}; got {outcome}")


Sums: TypeAlias = Distributions | SemiringSums
