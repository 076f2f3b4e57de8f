"""Counting an engine's work, so that a refusal is quick, and the same on every machine.

Each engine prices what it does in *steps*, each of very roughly a microsecond.
"""

import mmap
from collections.abc import Collection, Sized
from fractions import Fraction
from typing import TypeVar

from cat.budget import Budget, state_limit, too_many_states
from cat.errors import LimitExceeded
from lang.syntax import Pair, Term
from presheaf.weights import ONE, Symbolic, Weight

S = TypeVar("S", bound=Sized)

STEPS_PER_STATE = 15
"""A run may take this many steps for each state that the limit allows."""
SPARE = 10_000
"""And so many more, so that a low limit on states still lets a small program run."""
HEADROOM, STEPS_PER_PROBE = 64 << 20, 10_000
"""So many bytes must be free, after every so many steps. Native libraries abort if none are."""


def allowance() -> int:
    """The steps that the limit in force allows."""
    return STEPS_PER_STATE * state_limit() + SPARE


class Work(Budget):
    """A budget that progress refills, so that a program's length alone is no limit."""

    def __init__(self, steps: int | None = None) -> None:
        super().__init__(allowance() if steps is None else steps)
        self.capacity = self.left
        self.reached: set[int] = set()
        self._until_probe = STEPS_PER_PROBE

    def spend(self, steps: int = 1) -> None:
        self.left -= steps
        self._until_probe -= steps
        if self.left < 0:
            raise LimitExceeded(
                f"this needs more than {state_limit():,} states' worth of work; "
                "raise the limit with --max-states"
            )
        if self._until_probe < 0:
            self._until_probe = STEPS_PER_PROBE
            _require_headroom()

    def earn(self, steps: int) -> None:
        """Note progress that is worth so many steps. Several times as many are forgiven."""
        self.left = min(self.left + 5 * steps, self.capacity)

    def reach(self, line: Term, steps: int) -> None:
        """Earn steps for a line of the program, the first time that it is met."""
        if id(line) not in self.reached:
            self.reached.add(id(line))
            self.earn(steps)


def _require_headroom() -> None:
    """Raise `MemoryError` while there is still room to report it."""
    try:
        mmap.mmap(-1, HEADROOM, access=mmap.ACCESS_COPY).close()
    except OSError:
        raise MemoryError from None


def limited(states: S) -> S:
    if len(states) > state_limit():
        raise too_many_states()
    return states


def product(p: Weight, q: Weight, work: Work) -> Weight:
    """p · q, paid for first."""
    if type(p) is int and type(q) is int:
        if steps := p.bit_length() * (q.bit_length() + 100) >> 20:
            work.spend(steps)
        return p * q
    if p is ONE or (type(p) is int and p == 1):
        return q
    if q is ONE or (type(q) is int and q == 1):
        return p
    work.spend(2 + size(p) * size(q))
    return p * q


def quotients(numerators: Collection[int], denominator: int, work: Work) -> list[Weight]:
    """Fractions in lowest terms, paid for first. Many outcomes often share one."""
    distinct = set(numerators)
    work.spend(len(distinct) * size(denominator) ** 2)
    reduced = {n: Fraction(n, denominator) for n in distinct}
    return [reduced[n] for n in numerators]


def width(v: Term) -> int:
    """The steps that it takes to evaluate a value: one for each pair in it."""
    if not isinstance(v, Pair):
        return 0
    memo: dict[str, int] = v.__dict__
    if "_width" not in memo:
        memo["_width"] = 1 + width(v.left) + width(v.right)
    return memo["_width"]


def size(weight: Weight) -> int:
    """A product of two weights costs about the product of their sizes, in steps."""
    if isinstance(weight, Symbolic):
        expression = weight.expression
        return 2 * len(expression.args) if expression.is_Add else 3
    return 1 + (weight.numerator.bit_length() + weight.denominator.bit_length()) // 1000
