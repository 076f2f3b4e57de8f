"""The tactic for one case: try to `prove` it, try to `refute` it, and keep count."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from cat.budget import OutOfWork
from cat.errors import LimitExceeded
from cat.worlds.opaque import Inspected
from memocat.checker.goals import Finding, Refuted
from memocat.checker.kernel.theorem import Theorem
from memocat.checker.premises.parts import require_elements
from memocat.checker.proving.case import Attempt, Limits, Saw, attempted, generically, prove
from memocat.checker.refuting.case import refute
from memocat.checker.wording import smaller_check
from presheaf.monads.choices import Unproved
from presheaf.monads.guard import faults_reported
from presheaf.monads.law import Case, Counterexample
from presheaf.monads.monad import Monad
from presheaf.presheaf import Presheaf


@dataclass
class Decide:
    """Call it on a case. It gives a theorem or None, or raises `Refuted`."""

    monad: Monad
    guarded: Monad
    """The same monad, with its outcomes validated. No theorem is about this copy."""
    limits: Limits = field(default_factory=Limits)
    finding: Finding = field(default_factory=Finding)
    types: dict[tuple[Presheaf, bool], None] = field(default_factory=dict)
    """Each that it met, and whether it was given a computation of that type."""

    def __call__(self, case: Case) -> Theorem | None:
        law = case.law
        try:
            with faults_reported(self.monad, lambda: f"{law.name}, at {case}", law.equations):
                found = self._decided(case)
        except LimitExceeded as error:
            if self.limits.budget or law.everywhere or isinstance(error, OutOfWork):
                raise
            advice = smaller_check(case.world.sorts, case.world.sizes, case.types)
            raise LimitExceeded(f"{law.name}, at {case}, has too many terms; {advice}") from None
        if isinstance(found, Counterexample):
            self.finding.cases += not case.renumbered
            raise Refuted(found)
        return found

    def proof(self, case: Case) -> Theorem:
        """The same, for a rule that is of no use unless every case is proved."""
        if (theorem := self(case)) is None:
            raise Unproved(f"the case at {case} is not proved")
        return theorem

    def without_numbers(self, case: Case) -> Theorem | None:
        """For an opaque world, on which no number can be run. Where one is called for, raise."""
        attempt = generically(self.monad, case, self.limits)
        if attempt.is_suspect or attempt.is_short:
            raise Inspected("this case needs an actual world")
        self.types |= attempt.types
        return self._counted(attempt)

    def _decided(self, case: Case) -> Theorem | Counterexample | None:
        T, law = self.monad, case.law
        try:
            attempt = prove(T, case, self.limits)
        except (LimitExceeded, Inspected, MemoryError):
            raise
        except Exception:  # The guarded copy meets the fault sooner, and knows whose it is.
            prove(self.guarded, case, replace(self.limits, opaque=False))
            raise
        self.types |= attempt.types
        if failure := refute(self.guarded, attempt, self.finding):
            return failure
        is_declared = law.linear and not law.premise and Saw.COMPUTATIONS in attempt.saw
        if is_declared and not attempt.is_short and len(case.world.nodes) <= 1:
            # Two terms of each shape put that declaration to a test.
            twice = replace(case, law=replace(law, degree=2))
            again = attempted(T, twice, attempt.source, replace(self.limits, opaque=False))
            if again.failed_on and (failure := refute(self.guarded, again, self.finding)):
                return failure
        if attempt.theorem and not (attempt.theorem.quantified or law.premise):
            require_elements(T, attempt.theorem)
        return self._counted(attempt)

    def _counted(self, attempt: Attempt) -> Theorem | None:
        found = self.finding
        found.cases += Saw.CLAIMS in attempt.saw and not attempt.case.renumbered
        found.divides_records |= Saw.DIVIDED_RECORDS in attempt.saw
        found.hypotheses |= attempt.hypotheses
        if attempt.reason and attempt.is_short:
            found.reasons.setdefault(attempt.reason, attempt.detail)
        return attempt.theorem
