"""One try of the rule `identity` on a case, with what the code was seen to do."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from cat.budget import Budget
from cat.errors import LimitExceeded
from cat.watch import Looks
from memocat.checker.kernel.hypotheses import of_the_parameters, vanishing
from memocat.checker.kernel.identity import DIFFER, Run, identity
from memocat.checker.kernel.theorem import Theorem
from memocat.checker.refutation.numbers import Trial
from memocat.checker.refutation.search import FIRST_RUNS, MAX_RUNS, SPREAD_RUNS, probes, spread
from memocat.checker.refutation.sources import VALUED, Valued
from memocat.checker.refutation.work import terms_in
from presheaf.monads.case import Case
from presheaf.monads.choices import Mass, Unproved
from presheaf.monads.computation import Undecided
from presheaf.monads.generic import Generic
from presheaf.monads.given import Given
from presheaf.monads.guard import clear_caches
from presheaf.monads.monad import Monad
from presheaf.presheaf import Presheaf
from presheaf.weights import Symbolic
from presheaf.weights.sums import NotLinear
from presheaf.weights.symbolic import HASH

BOUNDED_RUNS = 1_000
"""The most runs of a case that leaves values out, and so cannot be proved, past the smallest."""
TOO_MANY = "there are too many choices to exhaust; lower the bound, or give fewer --types"
TOO_LARGE = (
    "it runs its variables so often that the formulas grow too large; "
    "lower the bound, or split the law"
)
NOT_LINEAR = (
    "the code reads which outcomes a sum has, so it may not be linear; "
    "write it with `map`, `bind`, `where` and `+`"
)


@dataclass
class Attempt:
    monad: Monad
    case: Case
    source: type[Generic]
    opaque: bool = False
    most_runs: int = MAX_RUNS
    budget: Budget | None = None

    theorem: Theorem | None = None
    shortfall: str = ""
    """Why there is no theorem."""
    is_undecided: bool = False
    """Whether `==` could not tell."""
    failed_on: Given | None = None
    runs: int = 0
    has_claims: bool = False
    masses: set[Mass] = field(default_factory=set)
    has_semirings: bool = False
    has_weights: bool = False
    has_opaque: bool = False
    quantified: bool = False
    divides_records: bool = False
    assumes: dict[str, None] = field(default_factory=dict)
    given_types: list[Presheaf] = field(default_factory=list)
    result_types: list[Presheaf] = field(default_factory=list)
    divisors: dict[Symbolic, Given] = field(default_factory=dict)
    """Each factor that may be 0, with a run that divided by it."""
    looks: Looks = field(default_factory=dict)

    def made(self) -> Attempt:
        T, case = self.monad, self.case
        try:
            self.theorem = identity(T, case, self.source, opaque=self.opaque, observe=self._see)
        except Unproved as error:
            self.shortfall = str(error)
        except NotLinear:
            self.shortfall, self.has_semirings = NOT_LINEAR, True
        except Undecided as error:
            self.shortfall, self.is_undecided = str(error), True
        except LimitExceeded:
            if (case.law.degree or 1) == 1 or self.budget:
                raise
            self.shortfall = TOO_LARGE
        if self.shortfall and not self.runs:  # The first run did not end, so assume the most.
            self.has_claims = self.has_weights = self.quantified = True
            self.has_opaque = self.opaque
        return self

    @property
    def is_suspect(self) -> bool:
        """Whether the code did what an unknown or an opaque value could mislead."""
        return bool(self.divisors or self.looks)

    @property
    def _is_mixed(self) -> bool:
        return not is_homogeneous(self.case)

    def _see(self, run: Run) -> None:
        given = run.given
        self.runs += 1
        self.has_claims |= bool(run.sides)
        self.masses |= given.masses
        self.has_semirings |= bool(given.semirings)
        self.has_weights |= given.has_weights
        self.has_opaque |= given.has_opaque
        self.quantified |= bool(given.met or given.masses)
        self.divides_records |= bool(run.divisors and (given.has_records or given.met))
        self.assumes |= given.assumes | dict.fromkeys(of_the_parameters(given))
        self.looks |= {look: None for look in run.looks if look[0] != HASH}
        _extend(self.given_types, (X for X, _, _ in given.met))
        _extend(self.result_types, (each.left.type for each in run.sides))
        for factor in vanishing(given, run.divisors):
            self.divisors.setdefault(factor, given)
        if any(what == HASH for what, _ in run.looks):  # A cache would hide the next division.
            clear_caches(self.monad)
        if not all(each.agree for each in run.sides):
            self.failed_on = given
            return
        if self.budget:
            self.budget.spend(1 + sum(terms_in(each.outcomes[0]) for each in run.sides))
        if given.bounded and (self.case.world.nodes or self._is_mixed):
            self.most_runs = min(self.most_runs, BOUNDED_RUNS)
        if self.runs == FIRST_RUNS:
            self._look_ahead()
        if self.runs > self.most_runs:
            raise Unproved(TOO_MANY)

    def _look_ahead(self) -> None:
        """Where there are many runs, try telling ones before the rest. With too many, give up."""
        trial = Trial(self.monad, self.case, VALUED[self.source])

        def source(script: Sequence[int]) -> Valued:
            given = trial.source(script)
            given.opaque = self.opaque
            return given

        def telling() -> Iterator[Valued]:
            estimate = yield from probes(source)
            if estimate > min(self.most_runs, 4 * SPREAD_RUNS):
                share = 6 if self._is_mixed or self.case.embeddings else 1
                yield from spread(source, min(SPREAD_RUNS // share, self.most_runs))
            if estimate > self.most_runs * (1 if self.most_runs <= BOUNDED_RUNS else 2):
                raise Unproved(TOO_MANY)

        if trial.each(telling()).failure:
            self.failed_on = trial.failed_on
            raise Unproved(DIFFER)


def is_homogeneous(case: Case) -> bool:
    return all(X is case.types[0] for X in case.types)


def _extend(known: list[Presheaf], more: Iterator[Presheaf]) -> None:
    known += (X for X in more if X not in known)
