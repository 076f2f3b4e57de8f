"""`verdict`: from the findings of a law's goals to a row. Only the kernel says `proved`."""

from dataclasses import replace
from functools import partial

from cat.errors import IllFormed, MemocatError
from cat.verdict import Check, Verdict
from memocat.checker import wording
from memocat.checker.goals import Finding, Goal, Part
from memocat.checker.kernel import cover
from memocat.checker.kernel.cases import Universe
from memocat.checker.kernel.theorem import Hypothesis, Kind, Orbits, Theorem, stated
from memocat.checker.plan import Findings, Plan
from presheaf.monads.choices import Reason
from presheaf.monads.law import Counterexample, Law

IN_THE_CUBE = (
    "no divisor is 0 where a record or a state holds a weight outside [0, 1]; some do, and "
    "divisors were checked only from 0 to 1, so check them by hand"
)
LOWERED = "larger worlds would take too long, and are not covered; to cover them, give --atoms"


def verdict(plan: Plan, name: str, findings: Findings) -> Check:
    law, own = plan.law(name), plan.findings_of(name, findings)
    parts = {goal: f for goal, f in own.items() if goal.part is not Part.SAMPLES}
    cases, samples = sum(f.cases for f in parts.values()), sum(f.samples for f in parts.values())
    for goal, finding in own.items():
        if finding.failure and not law.refutable:
            return Check(name, Verdict.TESTED, cases, None, samples)
        if finding.failure:
            found = wording.BEYOND if goal not in parts else wording.AT_AN_ORBIT * (not goal.sizes)
            failure = _counterexample(plan, goal, finding)
            return Check(name, Verdict.REFUTED, cases, failure, samples, law.reading, found)

    U = plan.reached(name, findings)
    if theorem := plan.theorem(U, name, findings):
        check = _proved(plan, U, law, theorem, parts)
        # This checks the checks of closure, so it stands apart from them.
        if check.proved and theorem.quantified and (missed := plan.premises.on_the_operations(law)):
            check = _withdrawn(check, missed)
    else:
        reach = "at the orbits of its values" if law.everywhere else wording.nodes_up_to(U)
        said = _why_not(U, law, parts)
        check = Check(name, Verdict.TESTED, cases, None, samples, said, reach * bool(cases))
    doubts = [doubt for finding in own.values() for doubt in finding.doubts]
    doubts += [stated(LOWERED)] * (U.bound != plan.bound)
    larger = sum(f.samples for goal, f in own.items() if goal not in parts)
    assumes = dict.fromkeys([*check.assumes, *wording.sentences(plan.monad, doubts)])
    return replace(check, assumes=tuple(assumes), larger_samples=larger)


def _why_not(U: Universe, law: Law, parts: Findings) -> tuple[str, ...]:
    """Each reason once, at the first goal that had it; and then what the runs assumed."""
    reasons: dict[Reason, str] = {}
    for goal, finding in parts.items():
        if law.everywhere or not (finding.is_cut and (any(goal.sizes) or not goal.sizes)):
            for reason, detail in finding.reasons.items():
                reasons.setdefault(reason, wording.not_proved(U, law, goal, reason, detail))
    assumed = [*(h for f in parts.values() for h in f.hypotheses), *map(stated, law.assumes)]
    has_cases = any(finding.cases for finding in parts.values())
    return *reasons.values(), *wording.sentences(U.monad, assumed if has_cases else [])


def _proved(plan: Plan, U: Universe, law: Law, theorem: Theorem, parts: Findings) -> Check:
    """The kernel's verdict, unless a check of one of its hypotheses fails."""
    premises = plan.premises
    beyond = [goal for goal in plan.goals_of(law.name) if goal.part in (Part.ORBITS, Part.ROOM)]
    further = {goal: parts[goal].theorem if goal in parts else None for goal in beyond}
    theorems = [each for each in further.values() if each]
    quantified = any(Hypothesis(Kind.COMPUTATIONS) in t.hypotheses for t in (theorem, *theorems))
    details = {} if theorem.vacuous and not theorems else premises.details(quantified)
    details = details | {Hypothesis(Kind.NATURAL): law.evidence}
    for divisor, point in (pole for finding in parts.values() for pole in finding.poles.items()):
        details.setdefault(divisor, f" (at {point}, the code divides by 0)")
    cases = sum(finding.cases for finding in parts.values())
    worded = partial(wording.sentences, U.monad, details=details)
    if not (check := cover.verdict(U, law, theorem, cases, worded, theorems)).proved:
        return check

    is_lowered = U.bound != plan.bound  # Then the bound no longer holds the smaller orbits.
    check = replace(check, reach=wording.reach_of(U, theorem, {} if is_lowered else further))
    closed = premises.closed(quantified)
    if missed := next(filter(None, [closed.missed, *(f.missed for f in parts.values())]), None):
        return _withdrawn(check, missed)
    more = [*closed.doubts, *premises.undeclared()] if quantified else []
    if law.second_opinion:
        orbits = [t and t.scope for goal, t in further.items() if goal.part is Part.ORBITS]
        whole = not is_lowered and all(isinstance(x, Orbits) and x.nodes is None for x in orbits)
        agrees, remark = law.second_opinion(U, worlds=not law.everywhere, orbits=whole)
        if not agrees:
            return _withdrawn(check, remark)
        more += [stated(remark)] if remark else []
    if closed.stretched and any(finding.divides_records for finding in parts.values()):
        more.append(stated(IN_THE_CUBE))
    return replace(check, assumes=(*check.assumes, *worded(more)))


def _withdrawn(check: Check, why: str) -> Check:
    return replace(check, verdict=Verdict.TESTED, assumes=(why, *check.assumes))


def _counterexample(plan: Plan, goal: Goal, finding: Finding) -> Counterexample:
    failure = finding.failure
    if isinstance(failure, bool):  # It was found elsewhere.
        failure = plan.run(goal).failure
    if isinstance(failure, MemocatError):
        raise failure
    if not isinstance(failure, Counterexample):
        raise IllFormed(f"{goal.law} failed once and not again: the monad is impure")
    return failure
