"""The elements of a binary sum. They stand apart, so that `memocat run` needs no presheaves.

>>> print(Injection(1, True))
inr(true)
"""

from typing import Any, NamedTuple

from presheaf.weights.notation import show_value


class Injection(NamedTuple):
    """An element of X + Y on worlds. It equals the plain pair, and prints as a program has it."""

    side: int
    value: Any

    def __str__(self) -> str:
        return f"{'inr' if self.side else 'inl'}({show_value(self.value)})"
