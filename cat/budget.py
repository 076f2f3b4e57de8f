"""The limit on how many states one distribution or search may hold."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from cat.errors import LimitExceeded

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


def too_many_states() -> LimitExceeded:
    """The error for having passed the limit now in force."""
    return LimitExceeded(
        f"this needs more than {state_limit():,} states; raise the limit with --max-states"
    )


class Budget:
    """A cap on the steps of a search, so that one past the limit ends quickly."""

    def __init__(self, steps: int) -> None:
        self.left = steps

    def spend(self, steps: int = 1) -> None:
        self.left -= steps
        if self.left < 0:
            raise too_many_states()
