"""Tuning: the table of a pure function that works on weights.

A proof rests on each divisor being other than 0, so a table must not hide a division.

>>> from presheaf import unknown
>>> inverse = tabulated(lambda p: 1 / p)
>>> first = inverse(unknown("p"))
>>> with dividing(divisors := []):
...     inverse(unknown("p")) is first
True
>>> divisors
[unknown('p')]
"""

from collections.abc import Callable
from functools import wraps

from cat.watch import A, memoized
from presheaf.weights.symbolic import Symbolic, dividing, is_proving

MOST_ENTRIES = 1 << 14


def tabulated(function: Callable[..., A]) -> Callable[..., A]:
    """`memoized`, which also reports the function's divisors again with each answer."""

    def with_divisors(in_a_proof: bool, *arguments: object) -> tuple[A, list[Symbolic]]:
        divisors: list[Symbolic] = []
        with dividing(divisors):
            return function(*arguments), divisors

    table = memoized(with_divisors, MOST_ENTRIES)

    @wraps(function)
    def answer(*arguments: object) -> A:
        value, divisors = table(is_proving(), *arguments)  # `==` differs within a proof.
        if divisors:
            with dividing() as outer:
                if outer is not None:
                    outer += divisors
        return value

    return answer
