"""A check of many laws, cut into tasks that can run anywhere and in any order."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product
from typing import NamedTuple

from cat.errors import IllFormed, LimitExceeded, MemocatError
from cat.verdict import Check, Verdict
from cat.worlds import Sizes
from presheaf.laws import standard
from presheaf.laws.case import Case
from presheaf.laws.decide import SPOT_CHECKS, Finding, decide, sample
from presheaf.laws.guard import faults_reported, guarded, is_ours
from presheaf.laws.law import Law, declared, named_apart
from presheaf.laws.reductions import prove_at_size
from presheaf.monad import Monad
from presheaf.presheaf import Presheaf

SPOT_CASES = 10


def laws_of(T: Monad) -> dict[str, Law]:
    """The standard laws, then those that T's classes declare."""
    laws = [*declared([standard]), *declared(reversed(type(T).__mro__))]
    return named_apart(law for law in laws if law.applies(T))


class Task(NamedTuple):
    """One law at some of the plan's types, at one world of a size or at all of them."""

    law: str
    sizes: Sizes
    types: tuple[int, ...]
    world: int | None


class Tally(NamedTuple):
    """A task's result. `failure` is the position of a case that is refuted or raises."""

    cases: int
    unproved: int = 0
    samples: int = 0
    failure: int | None = None
    assumes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Plan:
    """What to check. `reduce` allows the tuning in `presheaf.laws.reductions`."""

    monad: Monad
    bound: Sizes
    types: tuple[Presheaf, ...]
    laws: tuple[str, ...]
    reduce: bool
    theory: tuple[Law, ...] = ()
    """Laws from outside the monad's code, which `laws` may name too."""

    @property
    def worlds(self) -> int:
        """How many worlds lie within the bound, up to isomorphism."""
        base = self.monad.base
        return sum(base.count(*sizes) for sizes in base.sizes_up_to(*self.bound))

    def tasks(self) -> Iterator[Task]:
        """Law by law, and smallest worlds first, so that the first failure is a smallest."""
        base = self.monad.base
        for name, sizes in product(self.laws, base.sizes_up_to(*self.bound)):
            if self._laws[name].everywhere and any(sizes):
                continue
            worlds: Sequence[int | None] = [None] if self.reduce else range(base.count(*sizes))
            for types in product(range(len(self.types)), repeat=self._laws[name].types):
                yield from (Task(name, sizes, types, world) for world in worlds)

    def law(self, name: str) -> Law:
        return self._laws[name]

    def key(self, task: Task) -> str:
        """What a task checks, in words that do not depend on the rest of the plan."""
        types = [repr(self.types[n]) for n in task.types]
        text = self.law(task.law).text
        return " ".join([task.law, str(task.sizes), str(task.world), *types, *filter(None, [text])])

    def run(self, task: Task) -> Tally:
        if self.reduce and (proved := self._prove_at_once(task)) is not None:
            return Tally(proved)
        cases = unproved = samples = 0
        for position, case in enumerate(self.cases(task)):
            try:
                finding = self.decide(case)
            except MemocatError:
                return Tally(cases, unproved, samples, position)  # `checks` raises it again.
            if finding:
                cases += 1
                unproved += finding.verdict is Verdict.TESTED
                samples += finding.samples
                if finding.counterexample:
                    return Tally(cases, unproved, samples, position)
        return Tally(cases, unproved, samples)

    def cases(self, task: Task) -> Iterator[Case]:
        """At the task's worlds, or along embeddings between representatives that end there."""
        base, (law, types) = self.monad.base, self._subject(task)
        worlds = base.of_size(*task.sizes)
        for h in worlds if task.world is None else [worlds[task.world]]:
            paths = base.paths_into(h, law.arrows, lambda g: g in base.of_size(*g.sizes))
            yield from (Case(law, h, path, types) for path in paths)

    def decide(self, case: Case) -> Finding | None:
        T = self.monad
        try:
            with faults_reported(T, lambda: f"{case.law.name}, at {case}", case.law.equations):
                return decide(self._watched, case, spot_checks=not is_ours(T))
        except LimitExceeded:
            advice = "choose a smaller bound or simpler types"
            raise LimitExceeded(
                f"{case.law.name}, at {case}, has too many terms; {advice}"
            ) from None

    def checks(self, tallies: Mapping[Task, Tally]) -> tuple[Check, ...]:
        """The verdicts. Tasks after a law's first failure are ignored, and may be missing."""
        checks = {name: Check(name, Verdict.PROVED, 0) for name in self.laws}
        for task in self.tasks():
            if not (so_far := checks[task.law]).refuted:
                tally = tallies[task]
                verdict, counterexample = Verdict.TESTED if tally.unproved else so_far.verdict, None
                if tally.failure is not None:
                    finding = self.decide(next(islice(self.cases(task), tally.failure, None)))
                    if not (counterexample := finding and finding.counterexample):
                        raise IllFormed(
                            f"{task.law} failed once and not again: the monad is impure"
                        )
                    verdict = Verdict.REFUTED
                cases, samples = so_far.cases + tally.cases, so_far.samples + tally.samples
                checks[task.law] = Check(task.law, verdict, cases, counterexample, samples)
        return tuple(c if c.cases else Check(c.name, Verdict.TESTED, 0) for c in checks.values())

    def _prove_at_once(self, task: Task) -> int | None:
        """The cases that the reductions prove. For a user's monad, samples back the first few."""
        T, (law, types) = self._watched, self._subject(task)
        backing = () if is_ours(self.monad) else islice(self.cases(task), SPOT_CASES)
        # A fault recurs when the cases are decided in turn, at a world that can be named.
        with suppress(MemocatError), faults_reported(T, lambda: task.law):
            if not any(sample(T, case, SPOT_CHECKS).counterexample for case in backing):
                return prove_at_size(T, law, task.sizes, types)
        return None

    def _subject(self, task: Task) -> tuple[Law, tuple[Presheaf, ...]]:
        return self._laws[task.law], tuple(self.types[n] for n in task.types)

    @cached_property
    def _laws(self) -> dict[str, Law]:
        return named_apart([*laws_of(self.monad).values(), *self.theory])

    @cached_property
    def _watched(self) -> Monad:
        return self.monad if is_ours(self.monad) else guarded(self.monad)
