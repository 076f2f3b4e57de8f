"""A check of many laws, cut into tasks that can run anywhere and in any order."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice, product

from cat.errors import IllFormed, MemocatError
from cat.verdict import Check, Verdict
from cat.worlds import Sizes
from presheaf.laws import derived, standard
from presheaf.laws.case import Case, Counterexample
from presheaf.laws.cases import NUMBERING
from presheaf.laws.decide.verdict import Finding
from presheaf.laws.guard import is_our_function, is_ours
from presheaf.laws.law import Law, declared, named_apart
from presheaf.laws.premises.assumptions import listings
from presheaf.laws.premises.closure import Closure, Missed
from presheaf.laws.premises.presheaves import PresheafFault
from presheaf.laws.prover import Goal, Prover
from presheaf.laws.reductions.generators import at_every_numbering, by_generators
from presheaf.laws.reductions.opaque import opaquely
from presheaf.laws.tasks import Tally, Task, merged
from presheaf.monad import Monad
from presheaf.presheaf import Presheaf

__all__ = ["Plan", "Tally", "Task", "laws_of", "laws_with"]

COMPOSITION = "functor-composition"
CLOSED = "`arbitrary` offers all that the monad returns"
PREMISE_NODES = 4
"""Premises are checked on worlds of so many nodes at most, if --reduce lets larger ones in."""


def laws_of(T: Monad) -> dict[str, Law]:
    """The standard laws, then those that T's classes declare, then those of its overrides."""
    laws = [*declared([standard]), *declared(reversed(type(T).__mro__)), *declared([derived])]
    return named_apart(law for law in laws if law.applies(T))


def laws_with(T: Monad, theory: Sequence[Law]) -> dict[str, Law]:
    """T's laws and a theory's, named apart."""
    return named_apart([*laws_of(T).values(), *theory])


@dataclass(frozen=True)
class Plan:
    """What to check. `reduce` allows opaque worlds, and `generators` the other reduction."""

    monad: Monad
    bound: Sizes
    types: tuple[Presheaf, ...]
    laws: tuple[str, ...]
    reduce: bool
    theory: tuple[Law, ...] = ()
    """Laws from outside the monad's code, which `laws` may name too."""
    generators: bool = True

    @property
    def worlds(self) -> int:
        """How many worlds lie within the bound, up to isomorphism."""
        base = self.monad.base
        return sum(base.count(*sizes) for sizes in base.sizes_up_to(*self.bound))

    def law(self, name: str) -> Law:
        return self._laws.get(name) or self._premises[name]

    def tasks(self) -> Iterator[Task]:
        """Law by law, and smallest worlds first, so that the first failure is a smallest."""
        for X in self.types:
            self._prover.examine(X)
        for name in self.laws:
            yield from self._tasks(name)

    def key(self, task: Task) -> str:
        """What a task checks, in words that do not depend on the rest of the plan."""
        types = [repr(self.types[n]) for n in task.types]
        more = filter(None, [self.law(task.law).text, "whole" * task.whole])
        return " ".join([task.law, str(task.sizes), str(task.world), *types, *more])

    def run(self, task: Task) -> Tally:
        goal, prover = self._goal(task), self._prover
        functors = self.types if COMPOSITION in self.laws and not task.whole else ()
        tally = None
        if self.reduce and not (goal.law.everywhere or goal.law.premise):
            tally = opaquely(prover, goal, functors if self.generators else None)
        if tally is None and self.generators and goal.law.arrows:
            tally = by_generators(prover, goal, functors)
        return prover.one_by_one(goal) if tally is None else tally

    def cases(self, task: Task) -> Iterator[Case]:
        return self._prover.cases(self._goal(task))

    def decide(self, case: Case) -> Finding | None:
        return self._prover.decide(case)

    def outstanding(self, tallies: Mapping[Task, Tally]) -> list[Task]:
        """The tasks that these results call for, once those of `tasks` are done.

        First the premises, if any law still stands. Then, whole, each task that rested on a
        functoriality which is not proved.
        """
        totals = [self._total(name, tallies) for name in self.laws]
        if all(failed and not total.functorial for total, failed in totals):
            return []
        premises = [task for name in self._premises for task in self._undone(name, tallies)]
        return premises or [task for task in self._whole(tallies) if task not in tallies]

    def checks(self, tallies: Mapping[Task, Tally]) -> tuple[Check, ...]:
        """The verdicts. Tasks after a law's first failure are ignored, and may be missing."""
        tallies = dict(tallies)
        while tasks := self.outstanding(tallies):
            tallies[tasks[0]] = self.run(tasks[0])
        again = set(self._whole(tallies))
        return tuple(self._check(name, tallies, again) for name in self.laws)

    def _undone(self, name: str, tallies: Mapping[Task, Tally]) -> Iterator[Task]:
        for task in self._tasks(name):
            if task not in tallies:
                yield task
            elif tallies[task].failure is not None:
                return

    def _whole(self, tallies: Mapping[Task, Tally]) -> Iterator[Task]:
        if not any(tally.functorial for tally in tallies.values()):
            return
        proved = COMPOSITION in self.laws and self._check(COMPOSITION, tallies).proved
        functors = set(map(repr, self.types)) if proved else set()
        for name in self.laws:
            for task in self._tasks(name):
                tally = tallies.get(task)
                if tally and tally.functorial and not functors >= set(tally.types):
                    yield (task := task._replace(whole=True))
                if task in tallies and tallies[task].failure is not None:
                    break

    def _check(
        self, name: str, tallies: Mapping[Task, Tally], again: set[Task] | None = None
    ) -> Check:
        law, (total, failed) = self.law(name), self._total(name, tallies, again)
        if failed:
            counterexample = self._counterexample(failed, total)
            return Check(name, Verdict.REFUTED, total.cases, counterexample, total.samples)
        if not total.cases:
            return Check(name, Verdict.TESTED, 0)
        doubts, misses = self._state_of_premises(tallies)
        missed = [why for why, of_states in misses if total.quantified or of_states][:1]
        verdict = Verdict.TESTED if total.unproved or missed else Verdict.PROVED
        assumes = [*missed, *law.assumes, *total.assumes]
        if total.functorial:
            assumes += self._total(COMPOSITION, tallies)[0].assumes
        assumes += [*self._listings[total.quantified], *doubts * total.quantified * (not missed)]
        return Check(name, verdict, total.cases, None, total.samples, merged(assumes))

    def _total(
        self, name: str, tallies: Mapping[Task, Tally], again: set[Task] | None = None
    ) -> tuple[Tally, Task | None]:
        """The sum of a law's tallies up to its first failure, and the task that failed."""
        total = Tally(0)
        for task in self._tasks(name):
            if again and (whole := task._replace(whole=True)) in again:
                total = total.plus(tallies[whole])
            else:
                total = total.plus(tallies[task])
            if total.failure is not None:
                return total, task
        return total, None

    def _counterexample(self, task: Task, tally: Tally) -> Counterexample:
        cases = chain(self.cases(task), at_every_numbering(self.monad.base, self._goal(task)))
        finding = self.decide(next(islice(cases, tally.failure, None)))
        if not (finding and finding.counterexample):
            raise IllFormed(f"{task.law} failed once and not again: the monad is impure")
        return finding.counterexample

    def _state_of_premises(
        self, tallies: Mapping[Task, Tally]
    ) -> tuple[list[str], list[tuple[str, bool]]]:
        """What they leave in doubt; and why each that fails does, with whether for a state."""
        doubts, missed = [], []
        for name in self._premises:
            total, failed = self._total(name, tallies)
            if failed:
                why, of_states = self._why_missed(failed, total)
                missed.append((f"not proved: {why}", of_states))
            elif total.unproved:
                doubts.append(f"{CLOSED}, which was only tested")
            doubts += [text for text in total.assumes if text == NUMBERING]
        if self.reduce and sum(self.bound) > PREMISE_NODES and not is_ours(self.monad):
            doubts.append(f"{CLOSED} past {PREMISE_NODES} nodes too")
        return doubts, missed

    def _why_missed(self, task: Task, tally: Tally) -> tuple[str, bool]:
        if task not in self._whys:
            try:
                miss = self._counterexample(task, tally).right
                found = (miss.why, miss.of_states) if isinstance(miss, Missed) else None
                self._whys[task] = found or (f"it rests on {task.law}, which is refuted", False)
            except PresheafFault:
                raise
            except MemocatError as error:
                self._whys[task] = f"a premise cannot be checked: {error}", False
        return self._whys[task]

    def _tasks(self, name: str) -> Iterator[Task]:
        base, law = self.monad.base, self.law(name)
        for sizes in base.sizes_up_to(*self.bound):
            if sum(sizes) > self._most_nodes(law):
                break
            worlds: Sequence[int | None] = [None] if self.reduce else range(base.count(*sizes))
            for types in product(range(len(self.types)), repeat=law.types):
                yield from (Task(name, sizes, types, world) for world in worlds)

    def _most_nodes(self, law: Law) -> int:
        if law.everywhere:
            return 0
        if not law.premise or law.name in self.laws:
            return sum(self.bound)
        if self._prover.trusts(
            law, self.types
        ):  # Theirs are argued in docs/proofs.md, and tested further.
            return 1 if law.nodes is None else law.nodes
        if law.nodes is not None:
            return law.nodes
        return PREMISE_NODES if self.reduce else sum(self.bound)

    def _goal(self, task: Task) -> Goal:
        worlds = self.monad.base.of_size(*task.sizes)
        types = tuple(self.types[n] for n in task.types)
        return Goal(
            self.law(task.law), types, worlds if task.world is None else [worlds[task.world]]
        )

    @cached_property
    def _laws(self) -> dict[str, Law]:
        return laws_with(self.monad, self.theory)

    @cached_property
    def _premises(self) -> dict[str, Law]:
        own = [law for law in laws_of(self.monad).values() if law.default]
        closure = Closure(self.monad).laws(law for law in own if not is_our_function(law.equations))
        return {law.name: law for law in (*closure, *own) if law.premise}

    @cached_property
    def _listings(self) -> list[list[str]]:
        """For the laws that are not over all computations, and for those that are."""
        T = self.monad
        small = [sizes for sizes in T.base.sizes_up_to(*self.bound) if sum(sizes) <= PREMISE_NODES]
        g = T.base.of_size(*small[-1])[0]
        return [list(listings(T, self.types, g, quantified=q)) for q in (False, True)]

    @cached_property
    def _prover(self) -> Prover:
        return Prover(self.monad)

    @cached_property
    def _whys(self) -> dict[Task, tuple[str, bool]]:
        return {}
