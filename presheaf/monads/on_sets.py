"""Any monad as one on sets: X ↦ T(X)(∅), where X is constant and ∅ is the empty world.

>>> from presheaf import Identity, StateT
>>> M = on_sets(StateT(Identity))
>>> print(M.pure("x"), len(M.elements("xy")), sep="; ")
from false: (x, false), from true: (x, true); 16
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from itertools import islice, product

from cat.errors import IllFormed, LimitExceeded
from presheaf.constant import Constant
from presheaf.monads.choices import H, Mass, NoCase, Source
from presheaf.monads.computation import Computation, Outcome, State
from presheaf.monads.given import Given, every_choice
from presheaf.monads.layer import Layer
from presheaf.monads.monad import Monad
from presheaf.monads.operations import Operation, operations_of
from presheaf.monads.pointwise import AnyMonad, Pointwise, on_presheaves
from presheaf.monads.sets import MAX_ELEMENTS, SetMonad, Values, gives
from presheaf.monads.unshared import frozen, thawed
from presheaf.weights import Weight
from presheaf.weights.distribution import Dist
from presheaf.weights.notation import show_value
from presheaf.weights.semiring import Semiring, W
from presheaf.weights.sums import Sum
from presheaf.weights.symbolic import holds_an_unknown

MAX_SAMPLE = 200
"""The elements of one size, where weights make them infinitely many."""


@dataclass(frozen=True)
class _Anything(Constant):
    def contains(self, g: object, x: object) -> bool:
        return True


_ANYTHING = _Anything((), "any")


@dataclass(frozen=True)
class Outcomes:
    """One for each state."""

    outcomes: tuple[Outcome, ...]
    states: tuple[State, ...] = field(compare=False)

    def __str__(self) -> str:
        if len(self.states) == 1:
            return show_value(self.outcomes[0])
        pairs = zip(self.states, self.outcomes, strict=True)
        return ", ".join(f"from {show_value(s)}: {show_value(y)}" for s, y in pairs)


class OnSets(SetMonad[Outcomes]):
    """Where there are weights, an element has the size n if they lie on a grid of n steps."""

    def __init__(self, T: Monad) -> None:
        self.T, self.world = T, T.base.empty
        self.states = tuple(T.states(self.world))
        bottom = T
        while isinstance(bottom, Layer):
            bottom = bottom.inner
        if holds_an_unknown(self.states):
            raise IllFormed(f"{T} has infinitely many states, so its elements cannot be listed")
        if isinstance(bottom, Pointwise) and gives(bottom.monad, "tabulate"):
            raise IllFormed(f"the elements of {T} hold functions, so they cannot be compared")

    def element(self, m: Computation) -> Outcomes:
        return Outcomes(tuple(frozen(m(state)) for state in self.states), self.states)

    def pure(self, x: Hashable) -> Outcomes:
        return self.element(self.T.unit(_ANYTHING, self.world, x))

    def bind(self, m: Outcomes, f: Callable[[Hashable], Outcomes]) -> Outcomes:
        def computation(m: Outcomes) -> Computation:
            table = dict(zip(self.states, m.outcomes, strict=True))
            return Computation(self.T, _ANYTHING, self.world, lambda state: thawed(table[state]))

        return self.element(self.T.bind(computation(m), _ANYTHING, lambda i, x: computation(f(x))))

    def elements(self, values: Values) -> list[Outcomes]:
        return list(islice(self._listed(values, None), MAX_ELEMENTS + 1))

    def of_size(self, values: Values, n: int) -> Iterable[Outcomes]:
        return islice(self._listed(values, n), MAX_SAMPLE) if n else ()

    def _listed(self, values: Values, steps: int | None) -> Iterator[Outcomes]:
        X = Constant(tuple(values))

        def at(state: State) -> Iterator[Outcome]:
            for given in every_choice(partial(Given, self.T, source=_on_a_grid(steps or 1))):
                with suppress(NoCase):
                    outcome = self.T.arbitrary_at(X, self.world, state, given)
                    if steps is None and (given.bounded or given.sampled):
                        raise LimitExceeded(f"{self} has infinitely many elements")
                    yield frozen(outcome)

        each = (islice(at(state), MAX_ELEMENTS + 1) for state in self.states)
        return (Outcomes(outcomes, self.states) for outcomes in product(*each))

    def _operations(self) -> Mapping[str, tuple[Operation, Callable[..., object]]]:
        """Those that take and give constants."""

        def operate(op: Operation, *arguments: object) -> Outcomes:
            return self.element(op.call(self.T, self.world, *arguments))

        found: dict[str, tuple[Operation, Callable[..., object]]] = {}
        for name, op in operations_of(self.T).items():
            first = [X.elements[0] for X in op.arguments if isinstance(X, Constant)]
            if len(first) == len(op.arguments) and not op.synonym:
                X = op.result or op.call(self.T, self.world, *first, *[1] * len(op.parameters)).type
                if isinstance(X, Constant) or op.variables == (X,):
                    found[name] = replace(op, result=X), partial(operate, op)
        return found

    def __str__(self) -> str:
        return str(self.T)


def _on_a_grid(steps: int) -> Source:
    """Each weight is each of a few in turn. A run is `bounded` unless there are no others."""

    def weight(given: Given, name: str, named: bool) -> Weight:
        given.bounded = True
        return Fraction(given.pick(range(steps + 1)), steps)

    def simplex(given: Given, letter: str, count: int, positive: bool) -> Sequence[Weight]:
        given.bounded = True
        parts, place = [int(positive)] * count, 0
        for _ in range(steps):
            parts[place := given.pick(range(place, count))] += 1
        return [Fraction(part, sum(parts)) for part in parts]

    def mixture(given: Given, options: list[H], mass: Mass, likelihood: object) -> Dist[H]:
        if mass is Mass.DIRAC:
            return Dist.dirac(given.pick(options))
        weights = simplex(given, "", len(options) + mass.may_vanish, False)
        return Dist(zip(options, weights, strict=False))

    def any_sum(given: Given, S: Semiring[W], options: list[H], mass: Mass) -> Sum[H, W]:
        given.bounded |= S.elements is None
        scalars = S.known[: steps + 1] if S.elements is None else S.known
        terms = Sum(S, [(x, given.pick(scalars)) for x in options])
        if mass is Mass.ONE and terms.mass != S.one:
            raise NoCase
        return terms

    return Source(weight=weight, simplex=simplex, mixture=mixture, sum=any_sum)


def on_sets(monad: AnyMonad) -> SetMonad:
    """A monad on sets is taken as it is."""
    T = on_presheaves(monad)
    return T.monad if isinstance(T, Pointwise) and type(T).bind is Pointwise.bind else OnSets(T)
