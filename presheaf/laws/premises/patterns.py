"""Patterns: elements in which each free weight is an unknown. And how to take a value apart."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from enum import Enum
from fractions import Fraction

from cat.world import Node, World
from presheaf.distribution import Dist
from presheaf.laws.given import H, Mass
from presheaf.laws.sources import Generic, Likelihood
from presheaf.semiring import Semiring, Sum
from presheaf.semiring.polynomial import Polynomial, polynomials
from presheaf.semiring.semiring import W
from presheaf.weight import Symbolic, Weight, unknown, unknowns_in

_SUMS = {mass: f"({mass.name} " for mass in Mass}


class Patterns(Generic):
    """Generic elements, in which the weights of a free sum are named after its mass."""

    formal = False

    def exponent(self) -> int:
        return 0

    def _unknown(self, name: str, among: Fraction | int = 1) -> Weight:
        return unknown(f"(any {name})")

    def _simplex(self, letter: str, count: int, positive: bool) -> Sequence[Weight]:
        return [unknown(f"{_SUMS[Mass.ONE]}{self._numbered(letter)})") for _ in range(count)]

    def _mixture(self, options: list[H], mass: Mass, likelihood: Likelihood[H]) -> Dist[H]:
        return Dist((x, unknown(f"{_SUMS[mass]}{self._numbered('w')})")) for x in options)

    def _sum(self, S: Semiring[W], options: list[H], mass: Mass) -> Sum[H, W]:
        return Sum(S, dict.fromkeys(options, polynomials(S).unknown(_SUMS[mass])))


def terms_of(value: object) -> Mapping[Hashable, object]:
    return value.formal() if isinstance(value, Sum) else value if isinstance(value, Dist) else {}


def mass_of(pattern: object) -> Mass | None:
    """The mass of a free sum, or None if this is no sum whose weights are free."""
    match next(iter(terms_of(pattern).values()), None):
        case Symbolic() as weight:
            names = unknowns_in(weight)
        case Polynomial(_, terms):
            names = {name for monomial, _ in terms for name, _ in monomial}
        case _:
            return None
    return next((m for m, start in _SUMS.items() if any(n.startswith(start) for n in names)), None)


def is_weight(value: object) -> bool:
    return isinstance(value, Symbolic | Fraction | int) and not isinstance(value, bool)


def parts(value: object) -> Mapping[object, object] | None:
    """What a value is made of, by position or name. None if it is compared as a whole."""
    match value:
        case Node() | World() | Enum() | type():
            return None
        case tuple() | list():
            return dict(enumerate(value))
        case Mapping():
            return value
    if is_dataclass(value):
        return {f.name: getattr(value, f.name) for f in fields(value) if f.compare}
    has_unknown = any(isinstance(x, Symbolic) for x in getattr(value, "__dict__", {}).values())
    return dict(vars(value).items()) if has_unknown else None


def skeleton(value: object) -> Hashable:
    """A value without its weights. A value and a pattern that it fits have one skeleton."""
    if isinstance(value, bool | str | Node | World):
        return value
    if isinstance(value, tuple | list):
        return tuple(map(skeleton, value))
    if is_dataclass(value):
        return type(value), *map(skeleton, (parts(value) or {}).values())
    if isinstance(value, Mapping) and not isinstance(value, Dist | Sum):
        return frozenset((skeleton(x), skeleton(y)) for x, y in value.items())
    return None
