"""A check of many laws, cut into goals that can run anywhere and in any order."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from operator import le

from cat.budget import DEFAULT_MAX_STATES, Budget, max_states, working
from cat.errors import IllFormed, LimitExceeded, MemocatError
from cat.worlds import Sizes, Worlds
from memocat.checker.goals import Finding, Goal, Part, Refuted
from memocat.checker.kernel import cover
from memocat.checker.kernel.cases import Universe, is_composition
from memocat.checker.kernel.theorem import Size, Theorem, stated
from memocat.checker.premises.checks import Premises
from memocat.checker.premises.parts import PresheafFault, leaves
from memocat.checker.proving.goals import Prover
from memocat.checker.refuting.beyond import MAX_STATES, Beyond
from presheaf.constructions import BOOL, Nodes
from presheaf.monads import derived, standard
from presheaf.monads.choices import Reason, Unproved
from presheaf.monads.guard import faults_reported
from presheaf.monads.law import Case, Counterexample, Law, named_apart
from presheaf.monads.monad import Monad
from presheaf.monads.operations import declared, laws_in, table_of
from presheaf.presheaf import Presheaf

COMPOSITION = "functor-composition"
USUAL_NODES = 2
"""Of each sort, where no bound is given."""
SWEEP_WORK = 1_500
"""Runs and terms, for trying a law at the worlds of the bound when its orbits have proved it."""
WORK = 500_000
"""With no bound given: for one goal, and for all those of a law before another starts."""
Findings = Mapping[Goal, Finding]


def laws_of(T: Monad) -> dict[str, Law]:
    """The standard laws, then those of T's table, then those of its overrides."""
    tables = declared(standard), table_of(T), declared(derived)
    return named_apart(law for table in tables for law in laws_in(table) if law.applies(T))


def usual_types(base: Worlds) -> dict[str, Presheaf]:
    """bool, and one for each sort."""
    return {"bool": BOOL, **{sort: Nodes(sort) for sort in sorted(base.empty.sorts)}}


def usual_bound(T: Monad) -> Sizes:
    """Two nodes of each sort, or as many as the monad says that it can manage."""
    sorts = len(T.base.empty.sorts)
    return (min(USUAL_NODES, (T.most_nodes or USUAL_NODES * sorts) // sorts),) * sorts


@dataclass(frozen=True)
class Plan(Universe):
    """Run the `goals`, then any that are `outstanding`, and then ask for each `verdict`."""

    laws: tuple[str, ...]
    reduce: bool = True
    theory: tuple[Law, ...] = ()
    """Laws from outside the monad's code, which `laws` may name too."""
    beyond: bool = False
    """Whether the bound is only a default, so that larger worlds are tried too."""
    larger_types: bool = False
    """Whether the types are only a default."""
    max_states: int = DEFAULT_MAX_STATES

    @property
    def worlds(self) -> int:
        """How many worlds lie within the bound, up to isomorphism."""
        base = self.monad.base
        return sum(base.count(*sizes) for sizes in base.sizes_up_to(*self.bound))

    def law(self, name: str) -> Law:
        return self._laws[name]

    def goals(self) -> list[Goal]:
        """The quick ones of every law come first, so that a wrong monad is soon heard of."""
        self.premises.examine_the_signature()
        every = [goal for name in self.laws for goal in self.goals_of(name)]
        return sorted(every, key=lambda goal: goal.part is not Part.SIZE or sum(goal.sizes) > 1)

    def goals_of(self, name: str) -> list[Goal]:
        """Smallest worlds first, so that the first failure is a smallest."""
        if name not in self._goals:
            with working(WORK // 10):  # Past that, a context is taken to outgrow the bound.
                self._goals[name] = list(self._goals_of(self.law(name)))
        return self._goals[name]

    def run(self, goal: Goal) -> Finding:
        with max_states(self.max_states):
            law = self.law(goal.law)
            return self._sampled(law) if goal.part is Part.SAMPLES else self._proved(law, goal)

    def is_too_much(self, work: int, goal: Goal) -> bool:
        """Whether a goal is left out, once its law has taken so much work."""
        return self.beyond and work > WORK and goal.part is not Part.SAMPLES

    def outstanding(self, name: str, findings: Findings) -> list[Goal]:
        """The goals that a law's verdict still waits for."""
        return [goal for goal in self._deciding(name, findings) if goal not in findings]

    def settle(self, name: str) -> Findings:
        """Run here all that a law's verdict waits for."""
        findings: dict[Goal, Finding] = {}
        while goals := self.outstanding(name, findings):
            findings[goals[0]] = self.run(goals[0])
        return findings

    def findings_of(self, name: str, findings: Findings) -> dict[Goal, Finding]:
        """Those of a law's own on which its verdict rests."""
        return {goal: findings[goal] for goal in self._deciding(name, findings) if goal.law == name}

    def reached(self, name: str, findings: Findings) -> Universe:
        """The largest bound that holds no goal of the law's that was cut or left out."""
        if not self.beyond:  # One that was given is never lowered.
            return self
        own = self.findings_of(name, findings)
        done = {(goal.types, goal.sizes) for goal, finding in own.items() if not finding.is_cut}
        undone = [
            x.sizes for x in self.goals_of(name) if x.sizes and (x.types, x.sizes) not in done
        ]

        def merit(bound: Sizes) -> tuple[bool, int, int]:
            is_done = not any(all(map(le, sizes, bound)) for sizes in undone)
            cases = sum(f.cases for x, f in own.items() if x.sizes and all(map(le, x.sizes, bound)))
            return is_done, cases * is_done, sum(bound) * is_done

        best = max(self.monad.base.sizes_up_to(*self.bound), key=merit) if undone else self.bound
        return Universe(self.monad, best, self.types)

    def theorem(self, U: Universe, name: str, findings: Findings) -> Theorem | None:
        """The law for the whole of a bound, if the findings prove that."""
        law = self.law(name)
        own = self.findings_of(name, findings).values()
        theorems = [f.theorem for f in own if f.theorem]
        if any(f.failure for f in own):
            return None
        try:
            if law.everywhere:
                return cover.yoneda(U, law, theorems)
            if not any(map(_is_along_generators, theorems)):
                return cover.cover(U, law, theorems)
            if is_composition(law):
                return cover.presentation(U, law, theorems)
            functor = self.theorem(U, COMPOSITION, findings)
            return functor and cover.paste(U, law, theorems, functor)
        except Unproved:
            return None

    def _deciding(self, name: str, findings: Findings) -> Iterator[Goal]:
        """The goals on which a verdict rests, as far as is known, and up to the first failure.

        One that was proved along generators gives way to the whole, unless T is a functor.
        """
        is_functor, work = None, 0
        for goal in self.goals_of(name):
            if self.is_too_much(work, goal):
                continue
            finding = findings.get(goal)
            if finding and self.law(name).square and _is_along_generators(finding.theorem):
                if is_functor is None:
                    waiting = self.outstanding(COMPOSITION, findings)
                    yield from waiting
                    is_functor = bool(waiting or self.theorem(self, COMPOSITION, findings))
                if not (is_functor and self._is_at_listed_types(finding)):
                    finding = findings.get(goal := goal._replace(part=Part.WHOLE))
            yield goal
            if finding and finding.failure:
                return
            work += finding.work if finding else 0

    def _is_at_listed_types(self, finding: Finding) -> bool:
        return bool(finding.theorem and {*finding.theorem.types} <= {*map(repr, self.types)})

    def _proved(self, law: Law, goal: Goal) -> Finding:
        with working(WORK if self.beyond else None) as budget:
            tactic = self.prover.run(law, goal)
        finding = tactic.finding
        if budget.left < 0 and not isinstance(finding.failure, Counterexample):
            return Finding(work=budget.spent, reasons={Reason.TOO_LONG: ""})
        finding.work = budget.spent
        try:
            self.premises.examine(leaves(tuple(X for X, _ in tactic.types)))
        except PresheafFault as fault:
            finding.failure = fault
        for X in (X for X, is_given in tactic.types if is_given and finding.theorem):
            if X not in self.types:
                closed = self.premises.at_a_type(X)
                finding.missed = finding.missed or closed.missed
                finding.doubts |= closed.doubts
            if goal.part in (Part.ORBITS, Part.ROOM) and not self.monad._offers_all:
                closed = self.premises.at_a_type(X, beyond=True)
                finding.theorem = None if closed.missed else finding.theorem
        return finding

    def _goals_of(self, law: Law) -> Iterator[Goal]:
        choices = list(product(self.named_types, repeat=law.types))
        for sizes in self.monad.base.sizes_up_to(*self.bound) if not law.everywhere else ():
            yield from (Goal(law.name, Part.SIZE, types, sizes) for types in choices)
        for part, spare in [(Part.ORBITS, 0), (Part.ROOM, 1)] if law.context else ():
            wanted = self.beyond and law.schematic if spare else True
            for types in choices if wanted else ():
                if law.everywhere or self._outgrows_the_bound(law, types, spare):
                    yield Goal(law.name, part, types)
        if (self.beyond or law.everywhere) and not law.long:
            yield Goal(law.name, Part.SAMPLES)

    def _outgrows_the_bound(self, law: Law, types: tuple[str, ...], spare: int) -> bool:
        assert law.context
        try:
            orbits = law.context(*self.types_named(types)).orbits(self.monad.base.empty)
            sizes = (pair for k, _ in orbits for pair in zip(k.sizes, self.bound, strict=True))
            return any(n + spare > most for n, most in sizes)
        except IllFormed:  # The context lists no orbits.
            return False
        except LimitExceeded:
            return True

    def _sampled(self, law: Law) -> Finding:
        finding, search = Finding(), Beyond(self, law, self.larger_types)
        try:
            if law.everywhere:
                self._sweep(law)
            with faults_reported(self.monad, lambda: "the code raised an error"):
                finding.failure = (self.beyond and search.counterexample()) or False
        except Refuted as refuted:
            finding.failure = refuted.counterexample
        except MemocatError as error:
            early = "the samples beyond the bound stopped early, which changes nothing within it"
            finding.doubts[stated(f"{early}: {error}")] = None
        finding.samples = search.samples
        return finding

    def _sweep(self, law: Law) -> None:
        """If the sides are not natural, the law may fail at a world that is no orbit's."""
        tactic = self.prover.tactic(law)
        tactic.limits.budget = Budget(SWEEP_WORK * 100 // (100 + len(law.text)))
        with suppress(LimitExceeded), max_states(MAX_STATES):
            for g in self.monad.base.up_to(*self.bound).objects():
                for X in self.types if law.types else self.types[:1]:
                    tactic(Case(law, g, (), (X,) * law.types, renumbered=True))

    @cached_property
    def prover(self) -> Prover:
        return Prover(self, reduce=self.reduce, pasting=COMPOSITION in self.laws)

    @cached_property
    def premises(self) -> Premises:
        own = (law for law in laws_of(self.monad).values() if law.default or law.name in self.laws)
        built = self.monad._structural  # The sides of a morphism's laws lie in another monad.
        equations = [
            law for law in own if law.premise or (built and not (law.structural or law.square))
        ]
        return Premises(self.prover, equations)

    @cached_property
    def _laws(self) -> dict[str, Law]:
        return named_apart([*laws_of(self.monad).values(), *self.theory])

    @cached_property
    def _goals(self) -> dict[str, list[Goal]]:
        return {}


def _is_along_generators(theorem: Theorem | None) -> bool:
    return bool(theorem and isinstance(theorem.scope, Size) and theorem.scope.generators)
