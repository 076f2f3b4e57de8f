"""Deciding the cases of a law one by one, with a guard on any code of a user's."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from cat.errors import LimitExceeded, MemocatError
from cat.world import World
from presheaf.laws import cases
from presheaf.laws.case import Case
from presheaf.laws.decide.effort import effort_on
from presheaf.laws.decide.verdict import Finding, decide
from presheaf.laws.guard import (
    adds_only_operations,
    faults_reported,
    guarded,
    is_our_function,
    is_ours,
)
from presheaf.laws.law import Law
from presheaf.laws.premises.assumptions import declared_linear, linearity
from presheaf.laws.premises.presheaves import examine, users_parts
from presheaf.laws.tasks import Tally
from presheaf.monad import Monad
from presheaf.presheaf import Presheaf

OURS_RENUMBERED = 3
"""The toolkit's own monads meet renumbered worlds one by one up to so many nodes."""


@dataclass(frozen=True)
class Goal:
    """A law at some types, and the worlds of one size in which its cases end."""

    law: Law
    types: tuple[Presheaf, ...]
    worlds: Sequence[World]


class Prover:
    def __init__(self, T: Monad) -> None:
        self.base, self._ours = T.base, is_ours(T)
        self.monad = T if self._ours else guarded(T)
        self._structure_is_ours = adds_only_operations(T)
        self.linearity = tuple(linearity(T))
        self._trusted: dict[tuple[str, cases.Types], bool] = {}
        self._examined: set[str] = set()

    def trusts(self, law: Law, types: tuple[Presheaf, ...]) -> bool:
        """Whether no code of a user's runs."""
        ours = self._ours or (law.structural and self._structure_is_ours)
        if ours and (key := (law.name, types)) not in self._trusted:
            self._trusted[key] = is_our_function(law.equations) and not list(users_parts(types))
        return ours and self._trusted[key]

    def cases(self, goal: Goal) -> Iterator[Case]:
        for h in goal.worlds:
            yield from cases.between_representatives(self.base, goal.law, h, goal.types)
            if len(h.nodes) <= OURS_RENUMBERED or not self.trusts(goal.law, goal.types):
                yield from cases.renumbered(self.base, goal.law, h, goal.types)

    def decide(self, case: Case) -> Finding | None:
        T, law, linear = self.monad, case.law, declared_linear(case.law)
        if linear and len(case.world.nodes) <= 1:  # Two terms of each shape put that to a test.
            case = replace(case, law=replace(law, degree=2))
        try:
            with faults_reported(T, lambda: f"{law.name}, at {case}", law.equations):
                if self.trusts(law, case.types) and (self._ours or not law.premise):
                    return decide(T, case)
                finding = decide(T, case, effort_on(case), self.examine)
        except LimitExceeded:
            advice = cases.smaller_check(case.world.sorts, case.world.sizes, case.types)
            raise LimitExceeded(f"{law.name}, at {case}, has too many terms; {advice}") from None
        if not finding:
            return None
        more = (*linear * finding.quantified, *self.linearity * finding.has_records)
        return replace(finding, assumes=(*finding.assumes, *more))

    def examine(self, X: Presheaf) -> None:
        """Blame a user's presheaf, before the monad can be blamed for it."""
        for part in users_parts(X):
            if (key := f"{type(part)} {getattr(part, '__dict__', '')}") not in self._examined:
                examine(part, self.base)
                self._examined.add(key)

    def one_by_one(self, goal: Goal) -> Tally:
        every = (cases.meets_every_numbering(self.base, h) for h in goal.worlds)
        numbering = () if self.trusts(goal.law, goal.types) or all(every) else (cases.NUMBERING,)
        return Tally(0, assumes=numbering).plus(self.through(self.cases(goal)))

    def through(self, listed: Iterable[Case], *, while_proved: bool = False) -> Tally:
        """Up to the first failure; or, if asked, to the first case that is not proved."""
        tally = Tally(0)
        for position, case in enumerate(listed):
            try:
                finding = self.decide(case)
            except MemocatError:
                return tally._replace(failure=position)  # Deciding it again raises again.
            if finding:
                tally = tally.plus(Tally.of(finding, counted=not case.renumbered))
                if finding.counterexample:
                    return tally._replace(failure=position)
                if while_proved and tally.unproved:
                    break
        return tally
