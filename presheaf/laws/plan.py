"""From the results of a check's tasks to its verdicts, and what those rest on."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice

from cat.errors import IllFormed, MemocatError
from cat.verdict import Check, Verdict
from cat.world import World
from presheaf.laws.agenda import COMPOSITION, PREMISE_NODES, Agenda, laws_of, laws_with
from presheaf.laws.case import Counterexample
from presheaf.laws.cases import NUMBERING
from presheaf.laws.choices import INTEGERS
from presheaf.laws.decide.attempt import IN_THE_CUBE
from presheaf.laws.guard import faults_reported, is_ours
from presheaf.laws.premises.assumptions import listings
from presheaf.laws.premises.closure import STRETCHED, UNSURE, Missed
from presheaf.laws.premises.presheaves import PresheafFault
from presheaf.laws.reductions.generators import at_every_numbering
from presheaf.laws.tasks import Tally, Task, merged
from presheaf.notation import is_blank

__all__ = ["Plan", "Tally", "Task", "laws_of", "laws_with"]

CLOSED = "`arbitrary` offers all that the monad returns"


@dataclass(frozen=True)
class Plan(Agenda):
    """Run `tasks`, then `outstanding` until it is empty, and then ask for `checks`."""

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
        stands = COMPOSITION in self.laws and not self._total(COMPOSITION, tallies)[1]
        proved = stands and self._check(COMPOSITION, tallies).proved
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
        if not any(STRETCHED in self._total(p, tallies)[0].assumes for p in self._premises):
            assumes = [sentence for sentence in assumes if sentence != IN_THE_CUBE]
        assumes += self._listings if total.quantified else self._state_listings
        assumes += doubts if total.quantified and verdict is Verdict.PROVED else ()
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
            doubts += [text for text in total.assumes if text in (NUMBERING, UNSURE, INTEGERS)]
        if self.reduce and sum(self.bound) > PREMISE_NODES and not is_ours(self.monad):
            doubts.append(f"{CLOSED} past {PREMISE_NODES} nodes too")
        return doubts, missed

    def _why_missed(self, task: Task, tally: Tally) -> tuple[str, bool]:
        if task not in self._whys:
            try:
                miss = self._counterexample(task, tally).right
                if isinstance(miss, Missed):  # A record that is missed may lead to a state that is.
                    with faults_reported(self.monad, lambda: "listing the states"):
                        stateful = not all(map(is_blank, self.monad.states(self._largest)))
                    self._whys[task] = miss.why, miss.of_states or stateful
                else:
                    self._whys[task] = f"it rests on {task.law}, which is refuted", False
            except PresheafFault:
                raise
            except MemocatError as error:
                self._whys[task] = f"a premise cannot be checked: {error}", False
        return self._whys[task]

    @cached_property
    def _listings(self) -> list[str]:
        return self._listed(quantified=True)

    @cached_property
    def _state_listings(self) -> list[str]:
        return self._listed(quantified=False)

    def _listed(self, *, quantified: bool) -> list[str]:
        T, g = self.monad, self._largest
        with faults_reported(T, lambda: f"listing what is arbitrary at {g}"):
            return list(listings(T, self.types, g, quantified=quantified))

    @cached_property
    def _largest(self) -> World:
        """The largest world at which it is quick to list things."""
        base = self.monad.base
        small = [sizes for sizes in base.sizes_up_to(*self.bound) if sum(sizes) <= PREMISE_NODES]
        return base.of_size(*small[-1])[0]

    @cached_property
    def _whys(self) -> dict[Task, tuple[str, bool]]:
        return {}
