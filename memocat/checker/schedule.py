"""Working through a plan's goals. The verdicts are the same in any order and on any workers."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import TYPE_CHECKING

from cat.errors import MemocatError
from cat.verdict import Check
from cat.worlds import embeddings_into
from memocat.checker.goals import Finding, Goal, Part
from memocat.checker.plan import Plan
from memocat.checker.verdict import verdict
from memocat.checker.wording import smaller_check
from memocat.checker.workers import OtherCode, Pool
from memocat.status import STATUS

if TYPE_CHECKING:
    from memocat.checker.checkpoint import Checkpoint


Progress = Callable[[str, int, int], None]
"""Called with the law in hand, the work done and the work in all."""
BATCH_SECONDS = 0.05
"""Quick goals travel in batches that take about this long."""
WATCH_SECONDS = 1.0
"""How often to ask after workers that finish nothing."""


class Schedule:
    """`verdicts` has those reached so far. A law whose check raised has its error instead."""

    def __init__(
        self, plan: Plan, checkpoint: Checkpoint | None, progress: Progress | None
    ) -> None:
        self.plan, self.checkpoint, self.progress = plan, checkpoint, progress
        self.findings: dict[Goal, Finding] = {}
        self.verdicts: dict[str, Check | MemocatError] = {}
        self._done = self._total = 0
        self._pending = self._queue(plan.goals())

    def _queue(self, goals: Iterable[Goal]) -> Iterator[Goal]:
        """Take on a round of goals."""
        self._goals = list(dict.fromkeys(goals))
        self._failed, self._work = set[str](), Counter[str]()
        self._left = Counter(goal.law for goal in self._goals)
        for goal in self._goals:
            saved = self.checkpoint and self.checkpoint.get(goal)
            if finding := self.findings.get(goal) or saved:
                self._note(goal, finding)
        self._total += sum(self._cost(goal) for goal in self._goals if goal not in self.findings)
        return self._needed()

    def _next_round(self) -> bool:
        """Take on the goals that the findings so far call for, and say if there are any."""
        self._settle(self.plan.laws)
        names = (name for name in self.plan.laws if name not in self.verdicts)
        goals = [goal for name in names for goal in self.plan.outstanding(name, self.findings)]
        self._pending = self._queue(goals)
        return bool(goals)

    def here(self, seconds: float | None = None) -> bool:
        """Run goals in this process, for about so long. Say whether all are done."""
        start = time.monotonic()
        while True:
            for goal in self._pending:
                self._announce(goal)
                self._finish(goal, self.plan.run(goal))
                if seconds is not None and time.monotonic() - start > seconds:
                    return False
            if not self._next_round():
                return True

    def on(self, pool: Pool) -> None:
        """Run the remaining goals elsewhere. Ctrl-C notes where the earliest had got to."""
        try:
            self._feed(pool)
            while self._next_round():
                self._feed(pool)
        except OtherCode:
            self._total = self._done
            self._pending = self._queue(self._goals)  # With those that were handed out.
            raise
        except KeyboardInterrupt as interrupt:
            places = {self._goals.index(goal): text for goal, text in pool.stop() if goal}
            interrupt.add_note(places[min(places)] if places else f"in {STATUS.subject}")
            raise

    def _feed(self, pool: Pool) -> None:
        """Keep each worker's queue full."""
        from concurrent.futures import FIRST_COMPLETED, Future, wait

        running: dict[Future[list[Finding]], tuple[list[Goal], float]] = {}
        size = 1
        while True:
            while len(running) < 3 * pool.size and (batch := list(islice(self._pending, size))):
                with _failure_reported(pool, batch):
                    running[pool.submit(batch)] = batch, time.monotonic()
            if not running:
                return
            oldest, _ = next(iter(running.values()))
            self._announce(oldest[0])
            while not (done := wait(running, WATCH_SECONDS, FIRST_COMPLETED).done):
                pool.require_alive()
            for future in [future for future in running if future in done]:
                batch, sent = running.pop(future)
                with _failure_reported(pool, batch):
                    findings = future.result()
                for goal, finding in zip(batch, findings, strict=True):
                    self._finish(goal, finding)
                size = min(size + 1, 8) if time.monotonic() - sent < 3 * BATCH_SECONDS else 1

    def _announce(self, goal: Goal) -> None:
        def advice() -> str:
            sizes = goal.sizes or self.plan.bound
            sorts, types = self.plan.monad.base.empty.sorts, self.plan.types_named(goal.types)
            size, instead = "×".join(map(str, sizes)), smaller_check(sorts, sizes, types)
            return f"this may take long, as {goal.law} is only at size {size}; {instead}"

        STATUS.subject = goal.law
        STATUS.advice = advice if self.progress and not self.plan.monad.most_nodes else None

    def _needed(self) -> Iterator[Goal]:
        """The goals still to do. None is, once its law has failed or taken too much work.

        If a checkpoint's failure comes after some that are not done, the next round has those.
        """
        for goal in (goal for goal in self._goals if goal not in self.findings):
            if goal.law in self._failed or self.plan.is_too_much(self._work[goal.law], goal):
                self._total -= self._cost(goal)
            else:
                yield goal

    def _finish(self, goal: Goal, finding: Finding) -> None:
        self._note(goal, finding)
        self._work[goal.law] += finding.work
        if self.checkpoint and not finding.is_cut:
            self.checkpoint.add(goal, finding)
        self._done += self._cost(goal)
        if self.progress:
            self.progress(goal.law, self._done, self._total)
        if goal.law in self._failed or not self._left[goal.law]:
            self._settle([goal.law])

    def _note(self, goal: Goal, finding: Finding) -> None:
        self.findings[goal] = finding
        self._left[goal.law] -= 1
        if finding.failure:
            self._failed.add(goal.law)

    def _settle(self, names: Iterable[str]) -> None:
        """Reach each verdict that waits for nothing."""
        for name in names:
            if name not in self.verdicts and not self.plan.outstanding(name, self.findings):
                try:
                    self.verdicts[name] = check = verdict(self.plan, name, self.findings)
                    if self.progress:
                        STATUS.announce(f"{name}: {check.verdict}")
                except MemocatError as error:
                    self.verdicts[name] = error

    def _cost(self, goal: Goal) -> int:
        """A rough measure of work, for the estimate of the time left."""
        law, sizes = self.plan.law(goal.law), goal.sizes or self.plan.bound
        if self.plan.reduce:
            classes = sum(sizes) + 1
        else:
            classes = self.plan.monad.base.count(*sizes) * sum(2**n for n in sizes)
        generated = self.plan.reduce and law.square and goal.part is not Part.WHOLE
        paths = 1 + sum(sizes) if generated else embeddings_into(sizes) if law.arrows else 1
        return int(paths * classes ** max(len(goal.types), 1))


@contextmanager
def _failure_reported(pool: Pool, batch: list[Goal]) -> Iterator[None]:
    try:
        yield
    except (MemocatError, MemoryError):
        raise
    except Exception as error:
        raise pool.failure(error, batch[0].law) from None


@contextmanager
def progress_display() -> Iterator[Progress]:
    """A bar on a terminal; elsewhere, a line now and then. Pass it to `check_laws`."""
    with STATUS.shown("laws"):
        yield lambda law, done, total: STATUS.advance(done, total)
