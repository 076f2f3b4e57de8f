"""Running a case on numbers: to confirm a refutation, and to try what unknowns cannot see."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice, takewhile
from typing import cast

from cat.budget import spend, uncounted
from cat.errors import IllFormed
from cat.worlds.world import Embedding
from memocat.checker.kernel.identity import evaluate
from memocat.checker.refuting.search import at_random, search, shrunk
from memocat.checker.refuting.sources import CORNER, at_a_point
from presheaf.monads.choices import FREE, GENERIC, NoCase, Source
from presheaf.monads.computation import Undecided
from presheaf.monads.given import Given
from presheaf.monads.law import Case, Counterexample, Law
from presheaf.monads.monad import Monad
from presheaf.presheaf import Presheaf
from presheaf.weights import Range, Symbolic
from presheaf.weights.divisors import zeros
from presheaf.weights.polynomials import spelled
from presheaf.weights.sums import NotLinear

CONFIRMATIONS = 4
"""Points tried before a symbolic difference is given up as unconfirmed."""
SCALES = (4, 4, 20, 20, 100, 10**4, 10**9)
"""Then a parameter with no upper limit is tried up to each of these."""
MAX_ZEROS, EXTREME_RUNS = 8, 2
RUN_WORK = 10
"""To start a run costs about as much as so many terms."""


def along(law: Law, e: Embedding, types: tuple[Presheaf, ...]) -> Case:
    """An extra case: at the codomain of e, or along e after as many identities as are needed."""
    path = (*[Embedding.inclusion(e.dom, e.dom)] * law.arrows, e)[1:]
    return Case(law, e.cod, path, types, renumbered=True)


def counterexample(T: Monad, case: Case, given: Given) -> Counterexample | None:
    """The first equation that fails in one run. If the run has none, this raises NoCase."""
    spend(RUN_WORK)
    if not (sides := evaluate(T, case, given)):
        raise NoCase
    for claim, left, _, state, (ours, theirs), agree in sides:
        if not agree:
            if left(state) != ours:
                raise IllFormed(
                    f"the left side of “{claim}” differs from itself when it is run again; the "
                    "code must be pure, and outcomes need an `==`, or on sets a `tabulate`"
                )
            if case.law.context and case.values is None:
                index, options = given.picks[0]
                case = replace(case, values=cast(tuple[object, ...], options[index]))
            return Counterexample(case, claim, tuple(given.notes), state, ours, theirs)
    return None


@dataclass
class Trial:
    """Runs of one case on the values of one source, until one fails.

    What is then done with a failure is `uncounted`, so that no limit can lose a counterexample.
    """

    monad: Monad
    case: Case
    source: Source
    divides: bool = False
    """Whether unknowns met a divisor that may be 0, so that numbers may meet 0."""
    opaque: bool = False
    runs: int = 0
    failure: Counterexample | None = None
    failed_on: Given | None = None

    def start(self, script: Sequence[int]) -> Given:
        given = Given(self.monad, script, self.source)
        given.copies, given.opaque = max(given.copies, self.case.law.degree or 1), self.opaque
        return given

    def run(self, given: Given) -> Counterexample | None:
        try:
            return counterexample(self.monad, self.case, given)
        except (NotLinear, Undecided):
            raise NoCase from None
        except ZeroDivisionError:
            if self.divides:
                raise NoCase from None
            raise

    def each(self, givens: Iterable[Given]) -> Trial:
        for given in givens if not self.failure else ():
            with suppress(NoCase):
                self.failure, self.failed_on = self.run(given), given
                self.runs += 1
                if self.failure:
                    break
        return self

    @uncounted
    def replay(self, given: Given) -> Trial:
        """The run that makes the same picks."""
        again = self.start([index for index, _ in given.picks])
        again.seed = given.seed
        return self.each([again])

    def search(self, limit: int) -> Trial:
        return self.each(search(self.start, limit))

    def sample(self, count: int) -> Trial:
        return self.each(at_random(self.start, f"{self.case} {n}") for n in range(count))

    def at_the_extremes(self) -> Trial:
        """A few samples for a law that speaks of operations, and one for any other."""
        return self.sample(1 if self.case.law.structural else EXTREME_RUNS)

    def claims_anything(self) -> bool:
        return self.each(takewhile(lambda _: not self.runs, search(self.start, 200))).runs > 0

    def uniform(self) -> Trial:
        """The corners at which every parameter is 0, and at which every one is 1."""

        def at(corner: int) -> Given:
            given = at_random(self.start, f"{self.case} {corner}")
            randomly = given.choose
            given.choose = lambda options: (
                corner if options[-1] is CORNER[-1] else randomly(options)
            )
            return given

        return self.each(map(at, (0, 1)))

    @uncounted
    def shrink(self) -> Trial:
        if self.failed_on and self.failure:
            self.failed_on, self.failure = shrunk(
                self.start, self.run, self.failed_on, self.failure
            )
        return self

    @uncounted
    def confirmed(self) -> Counterexample | None:
        """The failure, if it is still one when each unknown is given a number."""
        failure, given = self.failure, self.failed_on
        if not (failure and given and given.has_weights and not given.source.is_numeric):
            return failure
        beyond_one = self.monad.parameter_scales or SCALES
        beyond_one = beyond_one if {*given.ranges.values()} - {Range.UNIT} else ()
        for n, scale in enumerate([*[1] * CONFIRMATIONS, *beyond_one]):
            with suppress(NoCase, ZeroDivisionError, Undecided):
                point: dict[str, Fraction] = {}
                again = self._at(point, given, given.seed or "point" * n, scale)
                if actual := counterexample(self.monad, self.case, again):
                    if given.stands_in or again.stands_in:
                        return actual
                    shown = str(failure)
                    named = {
                        name: x for name, x in point.items() if _mentions(shown, spelled(name))
                    }
                    return replace(failure, point=named)
        return None

    def at_zeros(
        self, divisor: Symbolic, given: Given
    ) -> Iterator[Counterexample | dict[str, Fraction]]:
        """Where a divisor of this run is 0: each failure, and each point that divides by 0."""
        for zero in islice(zeros(divisor, given.ranges), MAX_ZEROS):
            again = self._at(dict(zero), given, given.seed, 1)
            try:
                if failure := counterexample(self.monad, self.case, again):
                    yield failure
            except NoCase:
                continue
            except ZeroDivisionError:
                yield zero

    def _at(self, point: dict[str, Fraction], given: Given, seed: str, scale: int) -> Given:
        """The same picks, with numbers for unknowns. Free weights must now sum to 1."""
        source = at_a_point(GENERIC if self.source is FREE else self.source, point, scale)
        again = Given(self.monad, [index for index, _ in given.picks], source)
        again.seed, again.copies = seed, given.copies
        return again


def _mentions(text: str, name: str) -> bool:
    return bool(re.search(rf"(?<!\w){re.escape(name)}(?![\w′])", text))
