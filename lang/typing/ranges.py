"""The ranges of parameters, and of the biases that are made of them.

>>> from lang.signature import PAPER
>>> from lang.biases import combined
>>> require_in_range(Passed(combined("+", "p", "q"), "flip", 0, Range.UNIT), PAPER, None)
Traceback (most recent call last):
lang.errors.ProgramError: the bias p + q must lie in [0, 1], but it is 2 at p = 1, q = 1
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache

from frozendict import frozendict

from cat.budget import working
from cat.errors import LimitExceeded
from cat.text import cut
from lang.biases import Bias, divisors, parameters, show_bias, weight
from lang.errors import Position, ProgramError
from lang.signature import Passed, Signature
from presheaf.weights import Range, Weight, dividing, substitute
from presheaf.weights.divisors import doubtful
from presheaf.weights.notation import show_point, show_value
from presheaf.weights.order import Sign, lies_in

Ranges = Mapping[str, Range]
WORK = 50_000
"""For multiplying out one bias."""


def require_in_range(passed: Passed, signature: Signature, position: Position | None) -> list[str]:
    """What is left to assume of a bias. It may pass 1 here, unless its operation forbids that."""
    θ, due = passed.bias, passed.due or Range.NONNEGATIVE
    try:
        w = _weight(θ)
    except ZeroDivisionError:
        raise ProgramError("type", f"{θ} divides by 0, whatever its parameters", position) from None
    except LimitExceeded:
        message = f"the bias {cut(str(θ), 80)} has too many terms to be multiplied out"
        raise ProgramError("limit", message, position) from None
    ranges = ranges_of([passed], signature.ranges)
    may_vanish = (x for x in divisors(θ) if doubtful([_weight(x)], ranges))
    assumes = [f"{show_bias(x)} is not 0; nothing is claimed where it is" for x in may_vanish]
    if signature.excuses(θ):
        return assumes
    certain, point = _lies_in(due, θ, frozendict(signature.ranges))
    if point is not None:
        point = dict.fromkeys(parameters(θ), Fraction(0)) | point
        rule = (
            f"the bias {θ} must lie in {due}" if due is Range.UNIT else f"{θ} must not be negative"
        )
        message = f"{rule}, but it is {show_value(substitute(w, point))} at {show_point(point)}"
        raise ProgramError("type", message, position)
    unsettled = f"{θ} lies in {due}; that could be neither proved nor refuted, so check it by hand"
    return assumes + [unsettled] * (not certain)


def ranges_of(passed: Iterable[Passed], declared: Ranges) -> dict[str, Range]:
    """Each parameter has its declared range, or else the least of its operations'."""
    dues: dict[str, list[Range]] = {}
    for each in passed:
        for name in parameters(each.bias):
            dues.setdefault(name, []).append(each.due or Range.UNIT)
    least = (Range.UNIT, Range.POSITIVE, Range.NONNEGATIVE).index
    return {name: declared.get(name) or min(dues[name], key=least) for name in dues}


def stays_in(due: Range, θ: Bias, ranges: Ranges) -> bool:
    """Whether it is known never to leave a range."""
    if due is Range.POSITIVE:
        return isinstance(θ, str) and ranges[θ] is due
    return _lies_in(due, θ, frozendict(ranges)).certain


def largest(θ: Bias, ranges: Ranges) -> Weight:
    """A number above 1 that it reaches, if one is known; or else its weight."""
    point = lies_in(Range.UNIT, w := _weight(θ), ranges).point
    return w if point is None else substitute(w, point)


@lru_cache(maxsize=256)
def _lies_in(due: Range, θ: Bias, ranges: Ranges) -> Sign:
    """A law's sides are typed again for each experiment."""
    return lies_in(due, _weight(θ), ranges)


@lru_cache(maxsize=256)
def _weight(θ: Bias) -> Weight:
    with dividing(), working(WORK):
        return weight(θ)
