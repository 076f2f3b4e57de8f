"""The language's fixed limits, and room for the recursion that they allow."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from lang.errors import Position, ProgramError

MAX_NESTING = 500
"""Terms within terms. What follows a `let`, a `match` or a `;` and a left operand do not count."""
MAX_TYPE_SIZE = 1_000
"""The parts of one value that are not pairs."""
MAX_DIGITS = 10_000
"""The digits of a literal, and the size of its exponent."""
MAX_EXPANSION = 200_000
"""The terms that calls of definitions may add to one file."""
MAX_STEPS = 500
"""The `let`s along one path of a law, once its sugar is gone."""
MAX_LIVE = 1_000
"""Variables in use at one point, for the denotation."""


def too_deep(position: Position | None) -> ProgramError:
    return ProgramError("limit", f"terms are nested more than {MAX_NESTING} deep", position)


@contextmanager
def deep() -> Iterator[None]:
    """Let recursion follow a long chain of `let`s.

    That is safe for calls from Python to Python, which use no C stack. So a function that
    recurses into the body of a `let` must not do so through `map` or a generator.
    """
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(max(before, 2_000_000))
    try:
        yield
    except RecursionError:
        raise ProgramError("limit", "terms are nested too deeply for this Python") from None
    finally:
        sys.setrecursionlimit(before)
