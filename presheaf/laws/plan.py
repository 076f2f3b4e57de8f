"""A check of many laws, cut into tasks that can run anywhere and in any order."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product
from typing import NamedTuple

from cat.embedding import Embedding
from cat.errors import IllFormed, MemocatError
from cat.verdict import Check, Verdict
from cat.world import World
from cat.worlds import Sizes
from presheaf.laws import standard
from presheaf.laws.case import Case
from presheaf.laws.decide import SPOT_CHECKS, Finding, decide, sample
from presheaf.laws.guard import faults_reported, guarded, is_ours
from presheaf.laws.law import Law, declared
from presheaf.laws.reductions import prove_at_size
from presheaf.monad import Monad
from presheaf.presheaf import Presheaf

SPOT_CASES = 10


def laws_of(T: Monad) -> dict[str, Law]:
    """The standard laws, then those that T's classes declare."""
    return declared([standard, *reversed(type(T).__mro__)])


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


@dataclass(frozen=True)
class Plan:
    """What to check. `reduce` allows the tuning in `presheaf.laws.reductions`."""

    monad: Monad
    bound: Sizes
    types: tuple[Presheaf, ...]
    laws: tuple[str, ...]
    reduce: bool

    @property
    def worlds(self) -> int:
        """How many worlds lie within the bound, up to isomorphism."""
        base = self.monad.base
        return sum(base.count(*sizes) for sizes in base.sizes_up_to(*self.bound))

    def tasks(self) -> Iterator[Task]:
        """Law by law, and smallest worlds first, so that the first failure is a smallest."""
        base = self.monad.base
        for name, sizes in product(self.laws, base.sizes_up_to(*self.bound)):
            worlds: Sequence[int | None] = [None] if self.reduce else range(base.count(*sizes))
            for types in product(range(len(self.types)), repeat=self._laws[name].types):
                yield from (Task(name, sizes, types, world) for world in worlds)

    def run(self, task: Task) -> Tally:
        if self.reduce:
            law, types = self._laws[task.law], tuple(self.types[n] for n in task.types)
            try:
                with faults_reported(self.monad, lambda: task.law):
                    proved = prove_at_size(self._watched, law, task.sizes, types)
                    if proved is not None and (is_ours(self.monad) or self._spot_checked(task)):
                        return Tally(proved)
            except MemocatError:
                pass  # It recurs below, at a world that can be named.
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
        law, types = self._laws[task.law], tuple(self.types[n] for n in task.types)
        worlds = self.monad.base.of_size(*task.sizes)
        for g in worlds if task.world is None else [worlds[task.world]]:
            yield from (Case(law, g, path, types) for path in self._paths(g, law.arrows))

    def decide(self, case: Case) -> Finding | None:
        T = self.monad
        with faults_reported(T, lambda: f"{case.law.name}, at {case}", case.law.equations):
            return decide(self._watched, case, spot_checks=not is_ours(T))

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

    def _spot_checked(self, task: Task) -> bool:
        """A reduced proof about a user's monad is backed by samples at its first cases."""
        cases = islice(self.cases(task), SPOT_CASES)
        return not any(sample(self._watched, case, SPOT_CHECKS).counterexample for case in cases)

    def _paths(self, h: World, length: int) -> Iterator[tuple[Embedding, ...]]:
        """All composable embeddings between representatives that end in h."""
        if length == 0:
            yield ()
            return
        base = self.monad.base
        for sizes in base.sizes_up_to(*h.sizes):
            representatives = set(base.of_size(*sizes))
            for last in base.into(h, sizes):
                if last.dom in representatives:
                    yield from ((*path, last) for path in self._paths(last.dom, length - 1))

    @cached_property
    def _laws(self) -> dict[str, Law]:
        return laws_of(self.monad)

    @cached_property
    def _watched(self) -> Monad:
        return self.monad if is_ours(self.monad) else guarded(self.monad)
