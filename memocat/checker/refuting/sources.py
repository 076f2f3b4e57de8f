"""Where the values come from in a search for a counterexample: numbers, and certain outcomes."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, cast

from cat.worlds.world import World
from presheaf.monads.choices import (
    GENERIC,
    H,
    Mass,
    NoCase,
    Note,
    Source,
    any_simplex,
    each_known_sum,
)
from presheaf.monads.computation import Outcome, State
from presheaf.monads.given import Given, on_a_grid
from presheaf.monads.monad import Monad
from presheaf.monads.operations import after_an_operation
from presheaf.presheaf import Presheaf
from presheaf.weights import ONE, ZERO, Range, Weight, exact
from presheaf.weights.distribution import Dist
from presheaf.weights.polynomials import private_name
from presheaf.weights.semiring import Semiring, W
from presheaf.weights.sums import Sum

HALF = Fraction(1, 2)
CORNER = (ZERO, ONE, HALF)
BIASES = (ZERO, ONE) * 2 + tuple(Fraction(n, 12) for n in (3, 4, 6, 6, 8, 5, 11))
LADDER = (ONE, ZERO, 2, HALF, 3, 10, Fraction(1, 10), 10**4, 10**9)
"""The values that are tried for a parameter with no upper limit."""


def at_a_point(source: Source, point: dict[str, Fraction], scale: int = 1) -> Source:
    """The same picks, with numbers for unknowns. One that the point lacks is added to it.

    A parameter with no upper limit is multiplied by the scale.
    """

    def value(given: Given, name: str, among: Fraction | int) -> Fraction:
        if given.seed:
            number = Fraction(given.random.randrange(1, 1009), 1009)
        else:
            number = Fraction(1, len(point) + 2)
        return point.setdefault(private_name(name), number / among)

    def simplex(given: Given, letter: str, count: int, positive: bool) -> Sequence[Weight]:
        weights = any_simplex(given, letter, count, positive)
        if weights[-1] < 0 or (positive and 0 in weights):
            raise NoCase
        return weights

    def any_sum(given: Given, S: Semiring[W], options: list[H], mass: Mass) -> Sum[H, W]:
        return _of_mass(mass, Sum(S, [(x, given.random.choice(S.known)) for x in options]))

    return source._replace(
        unknown=value,
        number=lambda given, name, within: value(given, name, Fraction(1, scale)),
        scalar=_known_scalar,
        simplex=simplex,
        sum=any_sum if source.formal else source.sum,
        formal=False,
        is_numeric=True,
    )


def _known_scalar(given: Given, name: str, known: Sequence[Any]) -> Weight:
    element = given.random.choice(known if given.seed else known[2:] or known)
    given.has_weights = given.stands_in = True
    given.notes.append(Note(lambda: name, element))
    return cast(Weight, element)


def _on_the_ladder(given: Given, name: str, within: Range) -> Weight:
    return given.pick(exact(x) for x in LADDER if x in within)


def _one_of(given: Given, options: list[H], mass: Mass) -> list[H]:
    index = given.pick(range(len(options) + mass.may_vanish))
    return options[index : index + 1]


def _of_mass(mass: Mass, terms: Sum[H, W]) -> Sum[H, W]:
    """The sum itself, if its mass will do. Otherwise one that is near it."""
    S = terms.semiring
    if mass is Mass.ANY or terms.mass == S.one:
        return terms
    if not terms:
        raise NoCase
    certain = Sum.dirac(S, next(iter(terms)))
    return terms + certain if (terms + certain).mass == S.one else certain


CERTAIN = Source(
    mixture=lambda given, xs, mass, _: Dist((x, ONE) for x in _one_of(given, xs, mass)),
    sum=lambda given, S, xs, mass: Sum(S, [(x, S.one) for x in _one_of(given, xs, mass)]),
    formal=False,
)
"""Computations with one certain outcome, or none, each in turn. Biases stay unknown."""

SCALARS = GENERIC._replace(sum=each_known_sum, formal=False)
"""Each weight is each known element of its semiring in turn. Biases stay unknown."""

_NUMBERS = CERTAIN._replace(number=_on_the_ladder, scalar=_known_scalar, is_numeric=True)

GRID = _NUMBERS._replace(weight=on_a_grid((0, 1)).weight, simplex=on_a_grid((0, 1)).simplex)
"""Certain outcomes, with every bias 0 or 1."""


def _shared(given: Given, name: str = "", named: bool = False) -> Weight:
    if _shared not in given.kept:
        given.kept[_shared] = given.pick(CORNER)
    return cast(Weight, given.kept[_shared])


def _shared_simplex(given: Given, letter: str, count: int, positive: bool) -> Sequence[Weight]:
    if positive or _shared(given) == HALF:
        return [Fraction(1, count)] * count
    certain = given.pick(range(count)) if given._in_state else (count - 1) * _shared(given)
    return [Fraction(n == certain) for n in range(count)]


VERTICES = _NUMBERS._replace(weight=_shared, simplex=_shared_simplex)
"""Certain outcomes, where every bias has one value: 0, 1 or 1/2."""


def _all_outcomes(given: Given, options: list[H], mass: Mass, _: object) -> Dist[H]:
    if mass is Mass.DIRAC:
        return Dist.dirac(given.random.choice(options))
    parts = [given.random.randint(1, 5) for _ in options]
    whole = 2 if mass is Mass.ANY else sum(parts) + (mass is Mass.AT_MOST_ONE)
    return Dist((x, Fraction(part, whole)) for x, part in zip(options, parts, strict=True))


def _all_terms(given: Given, S: Semiring[W], options: list[H], mass: Mass) -> Sum[H, W]:
    return _of_mass(mass, Sum(S, [(x, given.random.choice(S.known[1:])) for x in options]))


CORNERS = VERTICES._replace(
    weight=lambda given, name, named: given.pick(CORNER) if named else _shared(given),
    mixture=_all_outcomes,
    sum=_all_terms,
)
"""Each of a law's parameters is 0, 1 or 1/2 in turn. A computation has all its outcomes."""


def _any_face(given: Given, letter: str, count: int, positive: bool) -> Sequence[Weight]:
    parts = [1 if positive else given.pick([0, 1]) for _ in range(count)]
    parts = parts if any(parts) else [1] * count
    return [Fraction(part, sum(parts)) for part in parts]


MIXED_CORNERS = CORNERS._replace(weight=lambda given, *_: given.pick(CORNER), simplex=_any_face)
"""The same for each weight apart: a state's and a record's too."""


def _small_simplex(given: Given, letter: str, count: int, positive: bool) -> Sequence[Weight]:
    parts = [given.pick([1, 2, 3] if positive else [0, 0, 1, 2]) for _ in range(count)]
    parts[given.pick(range(count))] += 1
    return [Fraction(part, sum(parts)) for part in parts]


def _a_few(given: Given, options: list[H], mass: Mass) -> list[H]:
    count = 1 if mass is Mass.DIRAC else given.pick([1, 2, 3, 3])
    return [options[given.pick(range(len(options)))] for _ in range(count)]


def _few_outcomes(given: Given, options: list[H], mass: Mass, _: object) -> Dist[H]:
    chosen = _a_few(given, options, mass)
    weights = _small_simplex(given, "w", len(chosen) + mass.may_vanish, False)
    scale = given.pick([1, 2, 6]) if mass is Mass.ANY else 1
    return Dist((x, scale * w) for x, w in zip(chosen, weights, strict=False))


def _few_terms(given: Given, S: Semiring[W], options: list[H], mass: Mass) -> Sum[H, W]:
    terms = [(x, S.known[given.pick(range(len(S.known)))]) for x in _a_few(given, options, mass)]
    return _of_mass(mass, Sum(S, terms))


SAMPLES = _NUMBERS._replace(
    weight=lambda given, *_: given.pick(BIASES),
    simplex=_small_simplex,
    mixture=_few_outcomes,
    sum=_few_terms,
    copies=2,
)
"""Small rational values. They favour what unknowns hide: zeros, ones and repeated shapes."""

EXTREMES = SAMPLES._replace(extreme=True)
"""However code reads an opaque value, it takes that for one value. So it goes wrong at these."""


def _after_an_operation(given: Given, X: Presheaf, g: World, state: State) -> Outcome:
    given.source = SAMPLES  # What follows the operation is offered.
    try:
        made = [m for _, m in after_an_operation(cast(Monad, given.monad), given, g, X)]
        return given.pick(m for m in made if m.world == g)(state)
    finally:
        given.source = OPERATIONS


OPERATIONS = SAMPLES._replace(outcome=_after_an_operation)
"""Each outcome starts with one of the monad's own operations, whether or not it is offered."""
