"""What a proof takes for granted, as data. It is the same of every monad, whoever wrote it."""

from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from cat.watch import Looks
from presheaf.monads.choices import Mass
from presheaf.monads.given import Given
from presheaf.monads.law import Law
from presheaf.weights import HASH, Symbolic
from presheaf.weights.divisors import doubtful
from presheaf.weights.polynomials import spelled, terms


class Kind(StrEnum):
    """Each comment says what is assumed, and after a colon what the subject holds."""

    # Of the monad's code.
    STATES = "states"  # Every state is offered.
    COMPUTATIONS = "computations"  # So is every computation.
    LINEAR = "linear"  # Bind and the action run a computation once along a path.
    OPAQUE = "opaque"  # No opaque edge or cell is read unseen.
    NUMBERING = "numbering"  # No node's number is read.
    NATURAL = "natural"  # No unused node changes a side.
    ALIKE = "alike"  # A monad on sets treats all values alike: its name.
    CODE = "code"  # What the monad itself says of all its laws: the sentence.
    # Of one law.
    DECLARED_LINEAR = "declared linear"  # No side runs a computation twice.
    LOOK = "look"  # Code that looks is right for all weights: what it looks at, and its name.
    DIVISOR = "divisor"  # It is not 0: the divisor.
    RANGE = "range"  # Parameters lie in a range: that, and their names.
    STATED = "stated"  # What the law or its monad says of this law: the sentence.


class Hypothesis(NamedTuple):
    kind: Kind
    subject: tuple[str, ...] = ()


def stated(sentence: str) -> Hypothesis:
    return Hypothesis(Kind.STATED, (sentence,))


def nonzero(divisor: Symbolic) -> Hypothesis:
    return Hypothesis(Kind.DIVISOR, (str(divisor),))


def of_the_values(given: Given) -> Iterator[Hypothesis]:
    """What the values of a run were taken to be."""
    for sentence in given.assumes:
        yield Hypothesis(Kind.CODE if sentence in given.of_the_code else Kind.STATED, (sentence,))
    for within in dict.fromkeys(given.ranges.values()):
        names = sorted(spelled(x) for x, own in given.ranges.items() if own is within)
        yield Hypothesis(Kind.RANGE, (str(within), *names))


def of_a_run(
    law: Law, given: Given, looks: Looks, divisors: list[Symbolic]
) -> Iterator[Hypothesis]:
    """Each stays, unless the run was seen not to need it."""
    yield from of_the_values(given)
    if given.mixing and given.has_records:
        yield Hypothesis(Kind.LINEAR)
    if law.linear and (given.met or given.masses):
        yield Hypothesis(Kind.DECLARED_LINEAR)
    if given.has_opaque:
        yield Hypothesis(Kind.OPAQUE)
    yield from (Hypothesis(Kind.LOOK, (what, who)) for what, who in looks if what != HASH)
    yield from map(nonzero, vanishing(given, divisors))


def vanishing(given: Given, divisors: list[Symbolic]) -> list[Symbolic]:
    """The factors that may be 0: within their ranges, or beyond them if the mass is free."""
    found = doubtful(divisors, given.ranges) if divisors else []
    for divisor in divisors if Mass.ANY in given.masses else ():
        if len({c > 0 for c in terms(divisor.top).values()}) > 1:
            found.append(Symbolic(divisor.top))
    return found
