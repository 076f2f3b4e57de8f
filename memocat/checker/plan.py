"""From the findings of a check's goals to its verdicts. Only the kernel says `proved`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from cat.errors import IllFormed, MemocatError
from cat.verdict import Check, Verdict
from memocat.checker.agenda import COMPOSITION, Agenda
from memocat.checker.catalogue import laws_of, laws_with
from memocat.checker.goals import Finding, Goal, Part
from memocat.checker.kernel import cover
from memocat.checker.kernel.cases import is_composition
from memocat.checker.kernel.hypotheses import every_computation
from memocat.checker.kernel.theorem import Orbits, Size, Theorem
from memocat.checker.premises.remarks import undeclared
from memocat.checker.reach import AT_AN_ORBIT, BEYOND, nodes_up_to, reach_of
from presheaf.monads.case import Counterexample
from presheaf.monads.choices import Unproved
from presheaf.monads.law import Law

__all__ = ["Finding", "Goal", "Plan", "laws_of", "laws_with"]

IN_THE_CUBE = (
    "no divisor is 0 where a record or a state holds a weight outside [0, 1]; some do, and "
    "divisors were checked only from 0 to 1, so check them by hand"
)
Findings = Mapping[Goal, Finding]


@dataclass(frozen=True)
class Plan(Agenda):
    """Run the `goals`, then any that are `outstanding`, and then ask for each law's `check`."""

    def outstanding(self, name: str, findings: Findings) -> list[Goal]:
        """The goals that a law's verdict still waits for."""
        return [goal for goal in self._deciding(name, findings) if goal not in findings]

    def settled(self, name: str, findings: dict[Goal, Finding] | None = None) -> Check:
        """The verdict on a law. What is outstanding is run here, and added to the findings."""
        findings = {} if findings is None else findings
        while goals := self.outstanding(name, findings):
            findings[goals[0]] = self.run(goals[0])
        return self.check(name, findings)

    def check(self, name: str, findings: Findings) -> Check:
        law, own = self.law(name), self._own(name, findings)
        parts = [f for goal, f in own.items() if goal.part is not Part.SAMPLES]
        cases, samples = sum(f.cases for f in parts), sum(f.samples for f in parts)
        for goal, finding in own.items():
            if finding.failure:
                failure = self._counterexample(goal, finding)
                found = BEYOND if goal.part is Part.SAMPLES else AT_AN_ORBIT * (not goal.sizes)
                return Check(name, Verdict.REFUTED, cases, failure, samples, law.reading, found)

        if theorem := self.theorem(name, findings):
            check = self._proved(law, theorem, own, cases)
        else:
            notes = [note for f in parts for note in f.notes]
            said = (*notes, *law.assumes) if cases else ()
            reach = "at the orbits of its values" if law.everywhere else nodes_up_to(self)
            check = Check(name, Verdict.TESTED, cases, None, samples, said, reach * bool(cases))
        doubts = (doubt for f in own.values() for doubt in f.doubts)
        larger = sum(f.samples for goal, f in own.items() if goal.part is Part.SAMPLES)
        assumes = tuple(dict.fromkeys([*check.assumes, *doubts]))
        return replace(check, assumes=assumes, larger_samples=larger)

    def theorem(self, name: str, findings: Findings) -> Theorem | None:
        """The law for the whole bound, if the findings prove that."""
        law = self.law(name)
        theorems = [f.theorem for f in self._own(name, findings).values() if f.theorem]
        try:
            if law.everywhere:
                return cover.yoneda(self, law, theorems)
            if not any(map(_is_along_generators, theorems)):
                return cover.cover(self, law, theorems)
            if is_composition(law):
                return cover.presentation(self, law, theorems)
            functor = self._functor(findings)
            return functor and cover.paste(self, law, theorems, functor)
        except Unproved:
            return None

    def _proved(self, law: Law, theorem: Theorem, own: Findings, cases: int) -> Check:
        """The kernel's verdict, unless a check of one of its hypotheses fails."""
        further = {
            goal: f.theorem for goal, f in own.items() if goal.part in (Part.ORBITS, Part.ROOM)
        }
        theorems = [each for each in further.values() if each]
        listing = every_computation(self.monad)
        quantified = any(listing in each.hypotheses for each in (theorem, *theorems))
        details = {} if theorem.vacuous and not theorems else self.premises.details(quantified)
        details = details | {cover.NATURAL: law.evidence}
        for finding in own.values():
            details = finding.details | details
        check = cover.verdict(self, law, theorem, cases, theorems, details)
        if not check.proved:
            return check

        check = replace(check, reach=reach_of(self, theorem, further))
        closed = self.premises.closed(quantified)
        if missed := next(filter(None, [closed.missed, *(f.missed for f in own.values())]), None):
            return replace(check, verdict=Verdict.TESTED, assumes=(missed, *check.assumes))
        if theorem.quantified and (missed := self.premises.on_the_operations(law)):
            return replace(check, verdict=Verdict.TESTED, assumes=(missed, *check.assumes))
        more = [*closed.doubts, *undeclared(self.monad)] if quantified else []
        if law.second_opinion:
            orbits = [t and t.scope for goal, t in further.items() if goal.part is Part.ORBITS]
            whole = all(isinstance(scope, Orbits) and scope.nodes is None for scope in orbits)
            agrees, remark = law.second_opinion(self, worlds=not law.everywhere, orbits=whole)
            if not agrees:
                return replace(check, verdict=Verdict.TESTED, assumes=(remark, *check.assumes))
            more += [remark] if remark else []
        if closed.stretched and any(f.divides_records for f in own.values()):
            more.append(IN_THE_CUBE)
        return replace(check, assumes=(*check.assumes, *more))

    def _own(self, name: str, findings: Findings) -> dict[Goal, Finding]:
        return {goal: findings[goal] for goal in self._deciding(name, findings) if goal.law == name}

    def _deciding(self, name: str, findings: Findings) -> Iterator[Goal]:
        """The goals on which a verdict rests, as far as is known, and up to the first failure.

        One that was proved along generators gives way to the whole, unless T is a functor.
        """
        goals, is_functor = self.goals_of(name), None
        for goal in goals:
            finding = findings.get(goal)
            if finding and self.law(name).square and _is_along_generators(finding.theorem):
                if is_functor is None:
                    waiting = self.outstanding(COMPOSITION, findings)
                    yield from waiting
                    is_functor = bool(waiting or self._functor(findings))
                if not (is_functor and self._is_at_listed_types(finding)):
                    finding = findings.get(goal := goal._replace(part=Part.WHOLE))
            yield goal
            if finding and finding.failure:
                return

    def _functor(self, findings: Findings) -> Theorem | None:
        failed = any(f.failure for f in self._own(COMPOSITION, findings).values())
        return None if failed else self.theorem(COMPOSITION, findings)

    def _is_at_listed_types(self, finding: Finding) -> bool:
        return bool(finding.theorem and {*finding.theorem.types} <= {*map(repr, self.types)})

    def _counterexample(self, goal: Goal, finding: Finding) -> Counterexample:
        failure = finding.failure
        if isinstance(failure, bool):  # It was found elsewhere.
            failure = Agenda.run(self, goal).failure
        if isinstance(failure, MemocatError):
            raise failure
        if not isinstance(failure, Counterexample):
            raise IllFormed(f"{goal.law} failed once and not again: the monad is impure")
        return failure


def _is_along_generators(theorem: Theorem | None) -> bool:
    return bool(theorem and isinstance(theorem.scope, Size) and theorem.scope.generators)
