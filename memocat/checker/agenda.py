"""A check of many laws, cut into goals that can run anywhere and in any order."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from cat.budget import Budget, max_states
from cat.errors import IllFormed, LimitExceeded, MemocatError
from cat.worlds import Sizes, Worlds
from memocat.checker.catalogue import laws_of, laws_with
from memocat.checker.goals import Finding, Goal, Part, Refuted
from memocat.checker.kernel.cases import Universe
from memocat.checker.premises.checks import Premises
from memocat.checker.premises.presheaves import PresheafFault, leaves
from memocat.checker.refutation.beyond import MAX_STATES, Beyond
from memocat.checker.tactics.prover import Prover
from presheaf.constant import BOOL
from presheaf.monads.case import Case
from presheaf.monads.guard import faults_reported
from presheaf.monads.law import Law
from presheaf.monads.monad import Monad
from presheaf.presheaf import Presheaf
from presheaf.representable import Nodes

COMPOSITION = "functor-composition"
USUAL_NODES = 2
"""Of each sort, where no bound is given."""
SWEEP_WORK = 1_500
"""Runs and terms, for trying a law at the worlds of the bound when its orbits have proved it."""


def usual_types(base: Worlds) -> dict[str, Presheaf]:
    """bool, and one for each sort."""
    return {"bool": BOOL, **{sort: Nodes(sort) for sort in sorted(base.empty.sorts)}}


def usual_bound(T: Monad) -> Sizes:
    """Two nodes of each sort, or as many as the monad says that it can manage."""
    sorts = len(T.base.empty.sorts)
    return (min(USUAL_NODES, (T.most_nodes or USUAL_NODES * sorts) // sorts),) * sorts


@dataclass(frozen=True)
class Agenda(Universe):
    """What to check."""

    laws: tuple[str, ...]
    reduce: bool = True
    theory: tuple[Law, ...] = ()
    """Laws from outside the monad's code, which `laws` may name too."""
    beyond: bool = False
    """Whether the bound is only a default, so that larger worlds are tried too."""
    larger_types: bool = False
    """Whether the types are only a default."""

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
            self._goals[name] = list(self._goals_of(self.law(name)))
        return self._goals[name]

    def run(self, goal: Goal) -> Finding:
        law = self.law(goal.law)
        if goal.part is Part.SAMPLES:
            return self._sampled(law)
        tactic = self.prover.run(law, goal)
        finding = tactic.finding
        try:
            self.premises.examine(leaves((*tactic.given_types, *tactic.result_types)))
        except PresheafFault as fault:
            finding.failure = fault
        for X in tactic.given_types if finding.theorem else ():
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
            finding.doubts[f"{early}: {error}"] = None
        finding.samples = search.samples
        return finding

    def _sweep(self, law: Law) -> None:
        """If the sides are not natural, the law may fail at a world that is no orbit's."""
        tactic = self.prover.tactic(law)
        tactic.budget = Budget(SWEEP_WORK * 100 // (100 + len(law.text)))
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
        return laws_with(self.monad, self.theory)

    @cached_property
    def _goals(self) -> dict[str, list[Goal]]:
        return {}
