"""Finite limits and colimits of presheaves. They are those of sets, at each object.

    universal(source, cone) >> legs[j] = cone[j]        legs[j] >> universal(…) = cocone[j]

>>> from presheaf import graph, homs
>>> tail, head = homs(graph("v", []), graph("ab", ["ab"]))
>>> loop = coequalizer(tail, head)
>>> loop.apex, loop.check().proved
(<presheaf with 1 at V, 1 at E>, True)
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

from cat.category import Category, Opposite
from cat.errors import IllFormed
from cat.finset import FiniteSet, FinSet, Function
from cat.functor import Functor
from cat.limits import Colimit, Diagram, Limit
from cat.presentation import exactly
from cat.universal import check_colimit, check_limit
from cat.verdict import Check, exhaust
from presheaf.finite.homs import Presheaves, representables
from presheaf.finite.subobjects import omega
from presheaf.finite.tables import FinitePresheaf, K, actions, lying_on, schema_of
from presheaf.presheaf import Map, Presheaf, set_at

U = TypeVar("U")
L = TypeVar("L", bound=Limit | Colimit)


@dataclass(frozen=True)
class _Universal(Generic[L]):
    """A limit or a colimit, and the one of sets that it is at each object."""

    apex: FinitePresheaf
    legs: Mapping[Hashable, Map]
    diagram: Diagram[Presheaf, Map] = field(repr=False)
    pointwise: Mapping[Hashable, L] = field(repr=False)

    def _factored(
        self, X: Presheaf, legs: Mapping[K, Map], ends: Mapping[Hashable, tuple[Presheaf, Presheaf]]
    ) -> Callable[..., object]:
        """The components of the universal map, for legs at X that must have these ends."""
        for j, α in exactly(ends, legs, "leg").items():
            if not isinstance(α, Map) or (α.dom, α.cod) != ends[j]:
                raise IllFormed(f"the leg at {j!r} is no map with the ends that it should have")
            α.validate(self.apex.schema)
        parts = {
            c: sets.universal(set_at(X, c), {j: α.at(c) for j, α in legs.items()})
            for c, sets in self.pointwise.items()
        }
        return lambda c, x: parts[c](x)


class Cone(_Universal[Limit]):
    """A limit. An element of the apex is a tuple, with one entry for each leg."""

    @staticmethod
    def of(C: Category, diagram: Diagram[Presheaf, Map]) -> Cone:
        at = {c: Limit.of(sets) for c, sets in _pointwise(C, diagram).items()}

        def act(f: Hashable, xs: tuple[Hashable, ...]) -> Hashable:
            return tuple([X.act(f, x) for X, x in zip(diagram.objects.values(), xs, strict=True)])

        apex: FinitePresheaf = FinitePresheaf(C, {c: at[c].apex for c in at}, actions(C, act))
        legs = {j: Map(apex, X, _leg(at, j)) for j, X in diagram.objects.items()}
        return Cone(apex, legs, diagram, at)

    def universal(self, source: Presheaf, cone: Mapping[K, Map]) -> Map:
        """The one map into the apex through which a cone factors."""
        ends = {j: (source, leg.cod) for j, leg in self.legs.items()}
        return Map(source, self.apex, self._factored(source, cone, ends))

    def check(self, sources: Iterable[Presheaf] | None = None) -> Check:
        """The universal property. The default sources, the representables, decide it for all."""
        C = self.apex.schema
        if sources is None and C.is_unlisted:
            return _check_pointwise(self, "limit", FinSet, FiniteSet([0]))
        tests = representables(C) if sources is None else sources
        return check_limit(Presheaves(C), self.diagram, self.apex, self.legs, tests)


class Cocone(_Universal[Colimit]):
    """A colimit. An element of the apex is the first pair (j, x) of its class."""

    @staticmethod
    def of(C: Category, diagram: Diagram[Presheaf, Map]) -> Cocone:
        at = {c: Colimit.of(sets) for c, sets in _pointwise(C, diagram).items()}

        def act(f: Hashable, first: tuple[Hashable, Hashable]) -> object:
            j, x = first
            return at[C.cod(f)].legs[j](diagram.objects[j].act(f, x))

        apex: FinitePresheaf = FinitePresheaf(C, {c: at[c].apex for c in at}, actions(C, act))
        legs = {j: Map(X, apex, _leg(at, j)) for j, X in diagram.objects.items()}
        return Cocone(apex, legs, diagram, at)

    def universal(self, target: Presheaf, cocone: Mapping[K, Map]) -> Map:
        """The one map out of the apex through which a cocone factors."""
        ends = {j: (leg.dom, target) for j, leg in self.legs.items()}
        return Map(self.apex, target, self._factored(target, cocone, ends))

    def check(self, targets: Iterable[Presheaf] | None = None) -> Check:
        """The universal property. The default target, Ω, decides it for all."""
        C = self.apex.schema
        if targets is None and C.is_unlisted:
            return _check_pointwise(self, "colimit", Opposite(FinSet), FiniteSet([0, 1]))
        tests = [omega(C)] if targets is None else targets
        return check_colimit(Presheaves(C), self.diagram, self.apex, self.legs, tests)


def limit(diagram: Functor[K, U, Presheaf, Map]) -> Cone:
    """The limit of a functor from a finite category into `Presheaves(C)`."""
    return Cone.of(_schema(diagram.cod), Diagram.of(diagram))


def colimit(diagram: Functor[K, U, Presheaf, Map]) -> Cocone:
    return Cocone.of(_schema(diagram.cod), Diagram.of(diagram.opposite))


def equalizer(α: Map, β: Map) -> Cone:
    """Its leg has the index 0."""
    topos, needs = _topos(α, β), "an equalizer needs two parallel maps"
    return Cone.of(topos.schema, Diagram.parallel(topos, α, β, needs))


def coequalizer(α: Map, β: Map) -> Cocone:
    topos, needs = _topos(α, β), "a coequalizer needs two parallel maps"
    return Cocone.of(topos.schema, Diagram.parallel(Opposite(topos), α, β, needs))


def pullback(α: Map, β: Map) -> Cone:
    """Leg 0 enters α's domain, and leg 1 enters β's."""
    topos, needs = _topos(α, β), "a pullback needs two maps into one presheaf"
    return Cone.of(topos.schema, Diagram.cospan(topos, α, β, needs))


def pushout(α: Map, β: Map) -> Cocone:
    """Leg 0 leaves α's codomain, and leg 1 leaves β's."""
    topos, needs = _topos(α, β), "a pushout needs two maps out of one presheaf"
    return Cocone.of(topos.schema, Diagram.cospan(Opposite(topos), α, β, needs))


def _topos(α: Map, β: Map) -> Presheaves:
    if not (isinstance(α, Map) and isinstance(β, Map)):
        raise IllFormed("expected two maps of presheaves; those of sets have their limits in `cat`")
    C = schema_of(α.dom, α.cod, β.dom, β.cod)
    α.validate(C)
    β.validate(C)
    return Presheaves(C)


def _schema(target: Category) -> Category:
    whole = getattr(target, "whole", target)
    if not isinstance(whole, Presheaves):
        raise IllFormed("a diagram of presheaves on C is a functor into Presheaves(C)")
    return whole.schema


def _pointwise(
    C: Category, diagram: Diagram[Presheaf, Map]
) -> dict[Hashable, Diagram[FiniteSet, Function]]:
    objects = {j: lying_on(C, X) for j, X in diagram.objects.items()}
    return {
        c: Diagram(
            {j: set_at(X, c) for j, X in objects.items()},
            [(i, α.at(c), j, β.at(c)) for i, α, j, β in diagram.equations],
        )
        for c in C.objects()
    }


def _check_pointwise(cone: Cone | Cocone, name: str, sets: Category, test: FiniteSet) -> Check:
    """With no representables and no Ω to test on: natural legs, and a limit at each object."""
    C, checks = cone.apex.schema, list[Check]()
    for leg in cone.legs.values():
        if fault := leg.fault(C):
            return exhaust(name, [(f"a leg that is no map: {fault}", False)])
    for c, diagram in _pointwise(C, cone.diagram).items():
        legs = {j: leg.at(c) for j, leg in cone.legs.items()}
        checks.append(check_limit(sets, diagram, cone.apex.at(c), legs, [test]))
        if checks[-1].refuted:
            break
    last = checks[-1] if checks else exhaust(name, [])
    return replace(last, name=name, cases=sum(check.cases for check in checks))


def _leg(at: Mapping[Hashable, Limit | Colimit], j: Hashable) -> Callable[..., object]:
    return lambda c, x: at[c].legs[j](x)
