"""Probability alone: the finite distribution monad Pf, pointwise. And conditioning and scores."""

from dataclasses import replace
from typing import Self, TypeVar

from cat.worlds.bigraph import BiGrph
from cat.worlds.world import World
from coend.effects.nondeterminism import Weighted
from coend.monad import CoendMonad
from presheaf.constructions import BOOL, UNIT
from presheaf.monads.choices import Mass
from presheaf.monads.computation import Computation, State
from presheaf.monads.monad import Monad
from presheaf.monads.operations import extend, operation, operations_of
from presheaf.weights import Weight
from presheaf.weights.distribution import Dist

M = TypeVar("M", bound=Monad)


class Probabilistic(CoendMonad):
    """Any coend monad with coins."""

    affine = False
    """Whether an operation whose result is unused may be dropped, but for `observe`.

    Each class says so for itself: a subclass does not inherit it.
    """

    @operation(parameters=["θ"])
    def flip(self, g: World, θ: Weight) -> Computation:
        def terms(state: State) -> Dist[tuple[World, bool, object]]:
            return Dist.bernoulli(θ).map(lambda b: (g, b, self.store.initial(g, state)))

        return self.computation(BOOL, g, terms)

    def conditioned(self) -> Self:
        """The same monad with sub-probabilities and `observe`."""
        return conditioned(self)


class Conditioning(CoendMonad):
    """Any coend monad with sub-probabilities, so that runs can be discarded."""

    mass = Mass.AT_MOST_ONE

    @operation(BOOL)
    def observe(self, g: World, b: bool) -> Computation:
        return self.unit(BOOL, g, True) if b else self.computation(BOOL, g, lambda state: {})


class Scoring(CoendMonad):
    """Any coend monad with finite measures, so that runs can be weighed."""

    mass = Mass.ANY

    @operation(parameters=["c"], result=UNIT)
    def score(self, g: World, c: Weight) -> Computation:
        return self.computation(UNIT, g, lambda s: {(g, (), self.store.initial(g, s)): c})


class Distribution(Probabilistic):
    """Pf(X)(g) = Pf(X(g))."""

    name = "distribution"
    affine = True
    base = BiGrph
    allocates = False


def conditioned(T: M) -> M:
    """T with sub-probabilities and `observe`, if it has probabilities. Otherwise it is T itself.

    >>> print(conditioned(Distribution()))
    distribution-observe
    """
    has_probabilities = isinstance(T, Probabilistic) or (
        isinstance(T, CoendMonad) and T.mass is not Mass.DIRAC
    )
    if not has_probabilities or isinstance(T, Weighted) or "observe" in operations_of(T):
        return T
    observing, observe = T._twin(), Conditioning.observe
    mass = Mass.ANY if T.mass is Mass.ANY else Conditioning.mass
    try:
        object.__setattr__(observing, "mass", mass)
    except AttributeError:  # Only a subclass can hide a read-only property.
        own = {x: y for x, y in vars(type(T)).items() if x in ("__module__", "name", "affine")}
        observing = T._twin(type(type(T).__name__, (type(T),), {**own, "mass": mass}))
    vars(observing)["_suffix"] = "-observe"
    extend(observing, {"observe": replace(vars(observe)["operation"], function=observe)})
    return observing
