"""The divisors that a result rests on, and where one may be 0.

Each unknown lies in its range, or else in [0, 1].

>>> from presheaf import unknown
>>> a, b = unknown("a"), unknown("b")
>>> [str(factor) for factor in doubtful([1 + a * b, 1 - a + a * a, (5 * a - 2) * (2 - b)])]
['-2 + 5*a']
>>> list(zeros(5 * a - 2))
[{'a': Fraction(2, 5)}]
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache, wraps
from itertools import islice, product

from cat.budget import uncounted
from cat.watch import A, memoized
from presheaf.weights.bernstein import Region, negated, polynomial, unknowns
from presheaf.weights.polynomials import Expression, factors, terms
from presheaf.weights.symbolic import (
    ONE,
    ZERO,
    Range,
    Symbolic,
    Weight,
    dividing,
    is_proving,
    is_zero,
    parts,
    ratio,
    substitute,
    unknowns_in,
)

MAX_POINTS = 30
"""Tried for each unknown of a divisor, in the search for its zeros."""
MOST_ENTRIES = 1 << 14
"""In the table of one function."""
_GRID = (ZERO, ONE, Fraction(1, 2))


def doubtful(divisors: Iterable[Weight], ranges: Mapping[str, Range] = {}) -> list[Symbolic]:
    """The irreducible factors of the divisors, but for those that plainly keep one sign."""
    known = tuple(ranges.items())
    return [Symbolic(x) for x in _factors(divisors) if not _keeps_its_sign(x, known)]


@contextmanager
def nonzero(weight: Weight) -> Iterator[None]:
    """This block is not reached where the weight is 0, so it may divide by its factors."""
    divisors: list[Symbolic] = []
    with dividing(divisors) as outer:
        yield
    if divisors and outer is not None:
        excused = _factors([weight])
        outer += (Symbolic(x) for x in _factors(divisors) if x not in excused)


def tabulated(function: Callable[..., A]) -> Callable[..., A]:
    """`memoized`, which also reports the function's divisors again with each answer.

    A proof rests on each divisor being other than 0, so a table must not hide a division.

    >>> from presheaf import unknown
    >>> inverse = tabulated(lambda p: 1 / p)
    >>> first = inverse(unknown("p"))
    >>> with dividing(divisors := []):
    ...     inverse(unknown("p")) is first, divisors
    (True, [unknown('p')])
    """

    @uncounted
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


def vanishes_with(weight: Weight, factor: Weight) -> bool:
    """Whether the weight is plainly 0 wherever the factor is: it is a multiple of it."""
    if is_zero(factor):
        return is_zero(weight)
    with dividing():
        return not isinstance(factor, Symbolic) or parts(ratio(weight, factor))[1] is None


def seems_a_bias(weight: Weight) -> bool:
    """Whether it lies in [0, 1] at the centre of the unit cube, and at some corners."""
    if not isinstance(weight, Symbolic):
        return 0 <= weight <= 1
    return (weight.bottom is None and weight.top.is_Symbol) or _seems_a_bias(weight)


@lru_cache(maxsize=1024)
def _seems_a_bias(weight: Symbolic) -> bool:
    names = sorted(unknowns_in(weight))
    points = [
        *((x,) * len(names) for x in _GRID),
        *islice(product(_GRID[:2], repeat=len(names)), 16),
    ]
    try:
        values = [substitute(weight, dict(zip(names, point, strict=True))) for point in points]
    except ZeroDivisionError:
        return False
    return all(isinstance(value, Symbolic) or 0 <= value <= 1 for value in values)


def zeros(divisor: Symbolic, ranges: Mapping[str, Range] = {}) -> Iterator[dict[str, Fraction]]:
    """Some rational zeros: all unknowns but one lie on a grid, and that one is solved for."""
    names, found = sorted(unknowns_in(divisor)), []
    for name in names:
        others = [other for other in names if other != name]
        points = [(x,) * len(others) for x in _GRID]
        for values in (*points, *islice(product(_GRID, repeat=len(others)), MAX_POINTS)):
            point = dict(zip(others, values, strict=True))
            for root in _roots(substitute(divisor, point)):
                zero = point | {name: root}
                if zero not in found and all(zero[x] in ranges.get(x, Range.UNIT) for x in zero):
                    found.append(zero)
                    yield zero


def _roots(weight: Weight) -> Iterator[Fraction]:
    """The rational roots of a polynomial in one unknown; for the polynomial 0, the grid."""
    if is_zero(weight):
        yield from _GRID
    for factor in _factors([weight]):
        by_degree = {sum(n for _, n in powers): c for powers, c in terms(factor).items()}
        if max(by_degree) == 1:
            yield -by_degree.get(0, ZERO) / by_degree[1]


def _factors(weights: Iterable[Weight]) -> dict[Expression, None]:
    tops = dict.fromkeys(weight.top for weight in weights if isinstance(weight, Symbolic))
    return dict.fromkeys(factor for top in tops for factor in factors(top))


@lru_cache(maxsize=4096)
def _keeps_its_sign(factor: Expression, ranges: tuple[tuple[str, Range], ...]) -> bool:
    p = polynomial(Symbolic(factor))
    region = Region.of(unknowns(p), dict(ranges))
    return region.is_positive(p) or region.is_positive(negated(p))
