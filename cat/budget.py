"""Limits that do not depend on the machine: on the states held at once, and on the work done.

>>> budget = Budget(3, lambda: LimitExceeded("this search is too long"))
>>> budget.spend(2)
>>> budget.spend(2)
Traceback (most recent call last):
cat.errors.LimitExceeded: this search is too long
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from itertools import islice
from typing import TypeVar, cast

from cat.errors import LimitExceeded, MemocatError

F = TypeVar("F", bound=Callable[..., object])
A = TypeVar("A")

DEFAULT_MAX_STATES = 100_000

_limit = ContextVar("max_states", default=DEFAULT_MAX_STATES)
state_limit = _limit.get


@contextmanager
def max_states(limit: int) -> Iterator[None]:
    """Within this block, holding more than `limit` states raises `LimitExceeded`."""
    token = _limit.set(limit)
    try:
        yield
    finally:
        _limit.reset(token)


def too_many_states(what: str = "this") -> LimitExceeded:
    """The error for having passed the limit now in force."""
    return LimitExceeded(
        f"{what} needs more than {state_limit():,} states; raise the limit with --max-states"
    )


class OutOfWork(LimitExceeded):
    """The budget of a `working` block is spent."""

    def __init__(self, message: str = "this would take too long") -> None:
        super().__init__(message)


class Budget:
    """A cap on the steps of a search, so that one past the limit ends quickly, with its `error`."""

    def __init__(
        self, steps: int = 1 << 60, error: Callable[[], MemocatError] = too_many_states
    ) -> None:
        self.steps, self.left, self.error = steps, steps, error

    @property
    def spent(self) -> int:
        return self.steps - self.left

    def spend(self, steps: int = 1) -> None:
        self.left -= steps
        if self.left < 0:
            raise self.error()


_budget: ContextVar[Budget | None] = ContextVar("budget", default=None)


@contextmanager
def working(steps: int | None) -> Iterator[Budget]:
    """Within this block, `spend` draws on a new budget alone. With None, work is only counted."""
    token = _budget.set(budget := Budget() if steps is None else Budget(steps, OutOfWork))
    try:
        yield budget
    finally:
        _budget.reset(token)


def spend(steps: int) -> None:
    """Count work wherever it is done. One step is about the work of one term of a formal sum."""
    if budget := _budget.get():
        budget.spend(steps)


def uncounted(function: F) -> F:
    """A function whose answers are kept needs this, so that no count depends on what ran before."""

    @wraps(function)
    def aside(*arguments: object) -> object:
        with working(None):
            return function(*arguments)

    return cast(F, aside)


def drawn(items: Iterable[A], of: object, per_state: int = 1) -> Iterator[A]:
    """The parts of a type, counted as they are drawn. So many take the room of one state."""
    rest, room, per_step = iter(items), per_state * state_limit(), 4 * per_state
    while batch := list(islice(rest, per_step)):
        if (room := room - len(batch)) < 0:
            raise too_many_states(f"the type {of}")
        spend(len(batch) // per_step)
        yield from batch
