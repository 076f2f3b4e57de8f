"""Working through a plan's tasks. The tallies are the same in any order and on any workers."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import TYPE_CHECKING

from cat.errors import MemocatError
from cat.worlds import embeddings_into
from memocat.checking.workers.pool import Pool
from memocat.status import STATUS
from presheaf.laws.cases import smaller_check
from presheaf.laws.plan import Plan, Tally, Task

if TYPE_CHECKING:
    from memocat.checking.checkpoint import Checkpoint

Progress = Callable[[str, int, int], None]
"""Called with the law in hand, the work done and the work in all."""

BATCH_SECONDS = 0.05
"""Quick tasks travel in batches that take about this long."""
WATCH_SECONDS = 1.0
"""How often to ask after workers that finish nothing."""


class Schedule:
    def __init__(
        self, plan: Plan, checkpoint: Checkpoint | None, progress: Progress | None
    ) -> None:
        self.plan, self.checkpoint, self.progress = plan, checkpoint, progress
        self.tallies: dict[Task, Tally] = {}
        self._order: dict[Task, int] = {}
        self._failures: dict[str, int] = {}
        self._done = self._total = 0
        self._pending = self._queue(plan.tasks())

    def _queue(self, tasks: Iterable[Task]) -> Iterator[Task]:
        """Take on a round of tasks."""
        self._order = {task: n for n, task in enumerate(tasks)}
        self._failures = {}
        for task in self._order:
            if self.checkpoint and (tally := self.checkpoint.get(task)):
                self._note(task, tally)
        self._total += sum(self._cost(task) for task in self._order if task not in self.tallies)
        return self._needed()

    def _next_round(self) -> bool:
        """Take on the tasks that the results so far call for, and say if there are any."""
        tasks = self.plan.outstanding(self.tallies)
        self._pending = self._queue(tasks)
        return bool(tasks)

    def here(self, seconds: float | None = None) -> bool:
        """Run tasks in this process, for about so long. Say whether all are done."""
        start = time.monotonic()
        while True:
            for task in self._pending:
                self._announce(task)
                self._finish(task, self.plan.run(task))
                if seconds is not None and time.monotonic() - start > seconds:
                    return False
            if not self._next_round():
                return True

    def on(self, pool: Pool) -> None:
        """Run the remaining tasks elsewhere. Ctrl-C notes where the earliest had got to."""
        try:
            self._feed(pool)
            while self._next_round():
                self._feed(pool)
        except KeyboardInterrupt as interrupt:
            places = {self._order[place.task]: place.text for place in pool.stop() if place.task}
            interrupt.add_note(places[min(places)] if places else f"in {STATUS.subject}")
            raise

    def _feed(self, pool: Pool) -> None:
        """Keep each worker's queue full."""
        from concurrent.futures import FIRST_COMPLETED, Future, wait

        running: dict[Future[list[Tally]], tuple[list[Task], float]] = {}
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
                    tallies = future.result()
                for task, tally in zip(batch, tallies, strict=True):
                    self._finish(task, tally)
                size = min(size + 1, 8) if time.monotonic() - sent < 3 * BATCH_SECONDS else 1

    def _announce(self, task: Task) -> None:
        def advice() -> str:
            types = tuple(self.plan.types[n] for n in task.types)
            instead = smaller_check(self.plan.monad.base.empty.sorts, task.sizes, types)
            size = "×".join(map(str, task.sizes))
            return f"this may take long, as {task.law} is only at size {size}; {instead}"

        STATUS.subject, STATUS.advice = task.law, advice

    def _needed(self) -> Iterator[Task]:
        """The tasks still to do. Those after a law's first failure are not."""
        for task, position in self._order.items():
            if task not in self.tallies:
                if position < self._failures.get(task.law, len(self._order)):
                    yield task
                else:
                    self._total -= self._cost(task)

    def _finish(self, task: Task, tally: Tally) -> None:
        self._note(task, tally)
        if self.checkpoint:
            self.checkpoint.add(task, tally)
        self._done += self._cost(task)
        if self.progress:
            self.progress(task.law, self._done, self._total)

    def _note(self, task: Task, tally: Tally) -> None:
        self.tallies[task] = tally
        if tally.failure is not None:
            position = self._order[task]
            self._failures[task.law] = min(position, self._failures.get(task.law, position))

    def _cost(self, task: Task) -> int:
        """A rough measure of work, for the estimate of the time left."""
        law = self.plan.law(task.law)
        classes = sum(task.sizes) + 1 if self.plan.reduce else sum(2**n for n in task.sizes)
        embeddings = embeddings_into(task.sizes)
        generated = self.plan.generators and law.square and not task.whole
        paths = 1 + sum(task.sizes) if generated else embeddings if law.arrows else 1
        return int(paths * classes ** max(law.types, 1))


@contextmanager
def _failure_reported(pool: Pool, batch: list[Task]) -> Iterator[None]:
    try:
        yield
    except MemocatError:
        raise
    except Exception as error:
        raise pool.failure(error, batch[0].law) from None
