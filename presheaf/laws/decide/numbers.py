"""Running a case on numbers: to confirm a refutation, and to try what unknowns cannot see."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice

from presheaf.laws.case import Counterexample
from presheaf.laws.decide.attempt import Attempt, Kind
from presheaf.laws.decide.effort import Effort
from presheaf.laws.given import Given, NoCase
from presheaf.laws.search import at_random
from presheaf.laws.sources import HALF, Corners, Free, Generic, MixedCorners, Samples, Vertices
from presheaf.notation import show_point
from presheaf.weight import Symbolic
from presheaf.weight.divisors import zeros
from presheaf.weight.spelling import spelled

CONFIRMATIONS = 4
"""Points tried before a symbolic difference is given up as unconfirmed."""
MIXED_CORNERS = 90
"""Tried in a thorough case, if a user's code has looked: all those of four weights.
A third of that, where there are computations."""
MAX_DIVISORS, MAX_ZEROS = 6, 8
NONZERO = "the divisor "


@dataclass
class Numbers(Attempt):
    """An attempt on numbers. Where unknowns met a divisor that may be 0, numbers may meet 0."""

    divides: bool = False

    def run(self, given: Given) -> Counterexample | None:
        try:
            return super().run(given)
        except ZeroDivisionError:
            if self.divides:
                raise NoCase from None
            raise

    def sample(self, count: int) -> Attempt:
        return self._each(at_random(self.source, f"{self.case} {n}") for n in range(count))

    def uniform(self) -> Attempt:
        """The corners at which every parameter is 0, and at which every one is 1."""

        def at(corner: int) -> Given:
            given = at_random(self.source, f"{self.case} {corner}")
            randomly = given.choose
            given.choose = lambda options: corner if options[-1] is HALF else randomly(options)
            return given

        return self._each(map(at, (0, 1)))

    def _each(self, givens: Iterator[Given]) -> Attempt:
        for given in givens:
            with suppress(NoCase):
                self.failure, self.failed_on = self.run(given), given
                self.runs += 1
                if self.failure:
                    break
        return self


def on_numbers(generic: Attempt, effort: Effort) -> tuple[Counterexample | None, int]:
    """A counterexample among corners and samples, if there is one; and the samples run."""

    def numbers(kind: Kind) -> Numbers:
        return Numbers(generic.monad, generic.case, kind, divides=bool(generic.divisors))

    def attempts() -> Iterator[Attempt]:
        if effort.corners:
            yield numbers(Corners).uniform()
        if effort.corners > 2:
            yield numbers(Corners).search(effort.corners)
        if effort.vertices and generic.masses:
            yield numbers(Vertices).search(effort.vertices)
        if generic.looks and effort.corners > 2:
            yield numbers(MixedCorners).search(MIXED_CORNERS // (3 if generic.quantified else 1))

    for attempt in attempts() if generic.has_weights else ():
        if attempt.failure:
            return attempt.shrink().failure, 0
    sampled = numbers(Samples).sample(effort.samples).shrink()
    return sampled.failure, sampled.runs


def confirmed(attempt: Attempt) -> Counterexample | None:
    """The attempt's failure, if it is still one when each unknown is given a number."""
    failure, given = attempt.failure, attempt.failed_on
    if not (failure and isinstance(given, Generic) and given.has_weights):
        return failure
    beyond_one = getattr(attempt.monad, "parameter_scales", ())
    for n, scale in enumerate([*[1] * CONFIRMATIONS, *beyond_one]):
        with suppress(NoCase, ZeroDivisionError):
            point: dict[str, Fraction] = {}
            if actual := _replay(attempt, given, point, given.seed or "point" * n, scale):
                if given.stands_in:
                    return actual
                shown = str(failure)
                named = {name: x for name, x in point.items() if _mentions(shown, spelled(name))}
                return replace(failure, point=named)
    return None


def at_zeros(attempt: Attempt) -> Iterator[Counterexample | str]:
    """For each divisor that may be 0: a counterexample at one of its zeros, or else a premise."""
    for n, (divisor, given) in enumerate(attempt.divisors.items()):
        yield _at_zeros_of(divisor, attempt, given, MAX_ZEROS if n < MAX_DIVISORS else 0)


def _at_zeros_of(
    divisor: Symbolic, attempt: Attempt, given: Given, most: int
) -> Counterexample | str:
    where = ""
    for zero in islice(zeros(divisor), most):
        try:
            if failure := _replay(attempt, given, dict(zero), given.seed):
                return failure
        except NoCase:
            continue
        except ZeroDivisionError:
            where = where or f" (at {show_point(zero)}, the code divides by 0)"
    return f"{NONZERO}{divisor} is not 0{where}"


def _mentions(text: str, name: str) -> bool:
    return bool(re.search(rf"(?<!\w){re.escape(name)}(?![\w′])", text))


def _replay(
    attempt: Attempt, given: Given, point: dict[str, Fraction], seed: str, scale: int = 1
) -> Counterexample | None:
    """The same picks, with numbers for unknowns. Free weights must now sum to 1."""
    script = [index for index, _ in given.picks]
    again = (Generic if isinstance(given, Free) else attempt.kind)(attempt.monad, script)
    if isinstance(again, Generic):
        again.point, again.scale = point, scale
    again.seed, again.copies = seed, given.copies
    return attempt.case.run(attempt.monad, again)
