"""Running one case on the values of one source."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from cat.errors import LimitExceeded
from cat.inspection.watch import Looks, watching
from presheaf.laws.case import Case, Counterexample
from presheaf.laws.given import Given, Mass, Subject
from presheaf.laws.guard import clear_caches
from presheaf.laws.search import MAX_RUNS, Search, shrunk
from presheaf.monad import Monad
from presheaf.presheaf import Presheaf
from presheaf.semiring.sums import NotLinear
from presheaf.weight import Symbolic, dividing
from presheaf.weight.divisors import doubtful
from presheaf.weight.polynomials import terms
from presheaf.weight.symbolic import HASH

IN_THE_CUBE = "no divisor is 0 where a record or a state holds a weight outside [0, 1], as some do"
"""A report prints this only if the premises have met such a weight."""

Examine = Callable[[Presheaf], None] | None
Kind = Callable[[Subject, Sequence[int]], Given]
"""A class of `presheaf.laws.sources`."""


@dataclass
class Attempt:
    """What came of the runs, and what they rested on."""

    monad: Monad
    case: Case
    kind: Kind
    examine: Examine = None
    """Sees the type of each side before it is run. Given, it means that a user's code runs."""
    runs: int = 0
    exhaustive: bool = True
    bounded: bool = False
    """Whether some values were left out, by `Given.within`."""
    failure: Counterexample | None = None
    failed_on: Given | None = None
    masses: set[Mass] = field(default_factory=set)
    types: list[Presheaf] = field(default_factory=list)
    """Of the computations that were given, and of the sides."""
    has_semirings: bool = False
    nonlinear: bool = False
    """Whether some run was cut short, as it read a sum whose weights were unknown."""
    too_large: bool = False
    """Whether some run was cut short, as a power of a generic element had too many terms."""
    lacks_copies: bool = False
    has_records: bool = False
    has_weights: bool = False
    quantified: bool = False
    assumes: dict[str, None] = field(default_factory=dict)
    divisors: dict[Symbolic, Given] = field(default_factory=dict)
    """Each factor that may be 0, with a run that divided by it."""
    looks: Looks = field(default_factory=dict)

    def source(self, script: Sequence[int]) -> Given:
        given = self.kind(self.monad, script)
        given.copies = max(given.copies, self.case.law.degree or 1)
        return given

    def search(self, limit: int = MAX_RUNS) -> Attempt:
        """Run until one fails."""
        search = Search(self.source, self._watched if self.examine else self.run, limit)
        for given, self.failure in search:
            self.runs += 1
            if self.failure:
                self.failed_on = given
                break
        self.exhaustive &= search.exhausted
        return self

    def run(self, given: Given) -> Counterexample | None:
        divisors: list[Symbolic] = []
        try:
            with dividing(divisors):
                failure = self.case.run(self.monad, given, self._meet)
        except NotLinear:
            failure, self.nonlinear, self.exhaustive = None, True, False
        except LimitExceeded:
            if not (given.stands_in and (self.case.law.degree or 1) > 1):
                raise
            failure, self.too_large, self.exhaustive = None, True, False
        finally:
            self.exhaustive &= not given.sampled
        for X, _, _ in given.met:
            self._meet(X)
        self.masses |= given.masses
        self.bounded |= given.bounded
        self.has_semirings |= bool(given.semirings)
        self.lacks_copies |= given.lacks_copies
        self.has_records |= given.has_records
        self.has_weights |= given.has_weights
        self.quantified |= bool(given.met or given.masses)
        self.assumes |= given.assumes
        for factor in doubtful(divisors) if divisors else ():
            self.divisors.setdefault(factor, given)
        if divisors and (given.has_records or given.met):
            self.assumes[IN_THE_CUBE] = None
        for divisor in divisors if Mass.ANY in given.masses else ():
            if len({c > 0 for c in terms(divisor.top).values()}) > 1:  # It may be 0 beyond 1.
                self.divisors.setdefault(Symbolic(divisor.top), given)
        return failure

    def _meet(self, X: Presheaf) -> None:
        if X not in self.types:
            if self.examine:
                self.examine(X)
            self.types.append(X)

    def _watched(self, given: Given) -> Counterexample | None:
        with watching() as looks:
            try:
                return self.run(given)
            finally:
                self.looks |= looks
                if any(what == HASH for what, _ in looks):  # A cache would hide the next division.
                    clear_caches(self.monad)

    def shrink(self) -> Attempt:
        if self.failed_on and self.failure:
            self.failed_on, self.failure = shrunk(
                self.source, self.run, self.failed_on, self.failure
            )
        return self

    @property
    def holds(self) -> bool:
        return self.exhaustive and not self.failure

    @property
    def covers(self) -> bool:
        """Whether the generic terms stand for every mixture: d of each shape, at degree d."""
        law = self.case.law
        copied = law.degree is not None and not self.lacks_copies
        return law.linear or copied or not (self.masses and self.has_records)
