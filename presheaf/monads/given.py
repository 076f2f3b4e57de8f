"""The "for all" of a law. A law asks a `Given` for its computations, arrows and parameters.

Each request yields a new, independent value. What that value is depends on the `Source`: an
unknown, each choice in turn, or a sample.

A natural map is still one computation for each orbit, but that computation must be fixed by
the orbit's symmetries.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence, Set
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Protocol, TypeVar, cast

from cat.errors import IllFormed
from cat.watch import cached, primitive, unwatched
from cat.worlds.embedding import Embedding
from cat.worlds.world import World
from presheaf.monads.choices import GENERIC, A, Choices, Mass, NoCase, Note, Source
from presheaf.monads.computation import Arrow, Computation, E, Effect, F, Outcome, State, running
from presheaf.monads.unshared import unshared
from presheaf.orbit import least_labelling, symmetries
from presheaf.presheaf import Presheaf
from presheaf.weights import ONE, Range, Symbolic, Weight, exact, total
from presheaf.weights.distribution import Dist
from presheaf.weights.formal_sum import FormalSum
from presheaf.weights.notation import is_blank, show_orbit, show_value
from presheaf.weights.semiring import Semiring
from presheaf.weights.sums import Sum
from presheaf.weights.symbolic import holds_an_unknown

G = TypeVar("G", bound="Given")


class Subject(Effect, Protocol):
    """A `Monad`, as a `Given` sees it."""

    def arbitrary_at(self, X: Presheaf, g: World, state: State, given: Given, /) -> Outcome: ...

    def arbitrary_state(self, g: World, given: Given, /) -> State: ...


class Given(Choices):
    """One run's choices, with the states, computations and arrows of a monad."""

    def __init__(
        self, monad: Subject, script: Sequence[int] = (), source: Source = GENERIC
    ) -> None:
        super().__init__(monad.base, script, source)
        self.monad = monad
        self.met: list[tuple[Presheaf, World, State]] = []
        """Where an arbitrary computation was run."""
        self.lacks_copies = False
        self.of_the_code: set[str] = set()
        """What is assumed for the sake of a state, and so by every law of the monad's."""
        self._states: dict[World, State] = {}

    def parameter(self, name: str, within: Range | None = None) -> Weight:
        """Any number in a range: by default [0, 1], unless the monad says otherwise.

        If weights lie in a semiring that has no fractions, it is any element of that.
        """
        S = self.monad.semiring
        if self._in_state or self._in_outcome or not isinstance(S, Semiring) or has_fractions(S):
            return super().parameter(name, within or usual_range(self.monad))
        elements = f"each parameter is an element of the semiring {S}; no other value was tried"
        self.assumes[elements] = None
        known = [x for x in S.known if within is not Range.POSITIVE or x != 0]
        if S.elements is None:
            return self.source.scalar(self, name, known)
        return cast(Weight, self.pick(known, name))

    @primitive
    def state(self, g: World) -> State:
        """Any state at g: the one at which the law's sides are compared there."""
        if g not in self._states:
            self._in_state, earlier, self.assumes = True, self.assumes, {}
            try:
                self._states[g] = self.monad.arbitrary_state(g, self)
            finally:
                self.of_the_code.update(() if self.bounded else self.assumes)
                self._in_state, self.assumes = False, earlier | self.assumes
        return self._states[g]

    def function(self, name: Callable[..., str], make: Callable[..., A]) -> Callable[..., A]:
        """Any function: its value is chosen by `make` when an argument is first met."""

        def chosen(*arguments: Hashable) -> A:
            value = make(*arguments)
            self.notes.append(Note(lambda: name(*arguments), value))
            return value

        return _remembered(chosen)

    def computation(self, X: Presheaf[E], g: World, name: str = "m") -> Computation[E]:
        """Any element of T(X)(g)."""
        name = self._unused(name)
        return self._computation(X, g, lambda: name)

    def arrow(self, X: Presheaf[E], Y: Presheaf[F], g: World, name: str = "k") -> Arrow[E, F]:
        """Any natural map よ(g) × X → TY: by Yoneda, one computation for each orbit."""
        name = self._unused(name)

        @cached
        def at_orbit(k: World, x: E) -> Computation[F]:
            m = self._computation(Y, k, lambda: f"{name}({show_orbit(g, k, x)})")
            return m if X.rigid else fixed(m, symmetries(X, g, k, x), self.masses)

        @cached
        def moved(e: Embedding, x: E) -> Computation[F]:
            if e.dom is e.cod and e.image == e.cod.nodes:
                return at_orbit(e.dom, x)
            return shared(self.monad.act(e, at_orbit(e.dom, x)))

        def arrow(i: Embedding, x: E) -> Computation[F]:
            return moved(*least_labelling(X, i, x))

        return arrow

    def _computation(self, X: Presheaf[E], g: World, name: Callable[[], str]) -> Computation[E]:
        def make(state: State) -> Outcome:
            self.met.append((X, g, state))
            return (self.source.outcome or Given.offered)(self, X, g, state)

        run = self.function(lambda s: name() + f" from {show_value(s)}" * (not is_blank(s)), make)
        return Computation(self.monad, X, g, run)

    def offered(self, X: Presheaf, g: World, state: State) -> Outcome:
        """Any outcome that the monad offers. If that pays no heed to `copies`, mix so many."""
        arbitrary = partial(self.monad.arbitrary_at, X, g, state, self)
        earlier, self.has_records = self.has_records, False
        self._in_outcome, self._copied = True, False
        outcome = arbitrary()
        heedless = self._copies > 1 and self.has_records and not self._copied
        if heedless and self.masses and Mass.DIRAC not in self.masses:
            if isinstance(outcome, Dist):
                outcomes = [outcome, *(arbitrary() for _ in range(self._copies - 1))]
                outcome = self.mixture(range(self._copies)).bind(outcomes.__getitem__)
            else:
                self.lacks_copies = True
        self._in_outcome, self.has_records = False, earlier or self.has_records
        return outcome


def every_choice(source: Callable[[Sequence[int]], G]) -> Iterator[G]:
    """One `Given` for each sequence of picks. Each must be run before the next is asked for."""
    script: list[int] = []
    while True:
        yield (given := source(script))
        picks = list(given.picks)
        while picks and picks[-1][0] == len(picks[-1][1]) - 1:
            picks.pop()
        if not picks:
            return
        script = [index for index, _ in picks]
        script[-1] += 1


def every_value(T: Subject, arbitrary: Callable[[Given], A], source: Source = GENERIC) -> list[A]:
    """All that `arbitrary` can give: by default, with unknowns for its weights."""
    values = []
    for given in every_choice(partial(Given, T, source=source)):
        with suppress(NoCase):
            values.append(arbitrary(given))
    return values


def on_a_grid(grid: Sequence[Weight]) -> Source:
    """Every bias is each of some numbers in turn."""

    def simplex(given: Given, letter: str, count: int, positive: bool) -> list[Weight]:
        weights: list[Weight] = []
        for _ in range(count - 1):
            weights.append((1 - total(weights)) * given.pick(map(exact, grid)))
        weights.append(1 - total(weights))
        if positive and 0 in weights:
            raise NoCase
        return weights

    return Source(
        weight=lambda given, *_: given.pick(map(exact, grid)), simplex=simplex, formal=False
    )


def usual_range(T: Effect) -> Range:
    """That of a parameter for which none is declared. A monad of costs has `parameter_scales`."""
    return Range.NONNEGATIVE if T.parameter_scales else Range.UNIT


def has_fractions(S: Semiring) -> bool:
    return S.elements is None and S.contains(ONE / 2)


def shared(m: Computation[E]) -> Computation[E]:
    """The same computation, which is run only once at each state."""
    return running(m, _remembered(m.run))


def _remembered(f: Callable[..., A]) -> Callable[..., A]:
    """Each answer is a copy, so that code which changes one cannot change both sides."""
    once = cached(f)
    return lambda *arguments: _copy(once(*arguments))


def _copy(value: A) -> A:
    return value if FormalSum in type(value).__mro__ else cast(A, unshared(value))


def fixed(m: Computation[E], symmetries: Sequence[Embedding], masses: Set[Mass]) -> Computation[E]:
    """Any computation that the symmetries fix, from any computation.

    If the monad mixes outcomes, this is the mean over the group: a fixed element is its own mean.
    Otherwise it is m, where m is fixed.
    """
    images = [m.monad.act(σ, m) for σ in symmetries]

    def run(state: State) -> Outcome:
        return _symmetrised([image(state) for image in images], masses)

    return m if len(symmetries) == 1 else replace(m, run=run)


@unwatched()
def _symmetrised(outcomes: Sequence[Outcome], masses: Set[Mass]) -> Outcome:
    if masses and all(isinstance(d, Sum) for d in outcomes):
        return _one_weight_an_orbit(outcomes, masses)
    mixed = masses and all(isinstance(d, Dist) for d in outcomes)
    if mixed and (Mass.DIRAC not in masses or _is_generic(outcomes)):
        share = Fraction(1, len(outcomes))
        return Dist((x, share * p) for d in outcomes for x, p in d.items())
    return _the_same(outcomes)


def _one_weight_an_orbit(images: Sequence[Sum[Hashable]], masses: Set[Mass]) -> Sum[Hashable]:
    """A semiring has no mean. So each outcome takes the first of its weights in the images."""
    S, tables = images[0].semiring, [image.formal() for image in images]
    weights = {x: [t[x] for t in tables if x in t] for table in tables for x in table}
    first = Sum(S, {x: min(ws, key=lambda w: (w != S.one, str(w))) for x, ws in weights.items()})
    if Mass.ONE in masses and not first.has_unknowns and first.mass != S.one:
        raise NoCase
    return first


def _is_generic(outcomes: Sequence[Dist[object]]) -> bool:
    return any(isinstance(p, Symbolic) for d in outcomes for p in d.values())


def _the_same(outcomes: Sequence[Outcome]) -> Outcome:
    try:
        if all(outcome == outcomes[0] for outcome in outcomes):
            return outcomes[0]
    except TypeError:  # Unknowns may or may not be equal.
        pass
    else:
        if not holds_an_unknown(outcomes):
            raise NoCase
    raise IllFormed(
        "an arrow out of this type must be fixed by its symmetries, and the checker cannot list "
        "such elements of this monad, as they hold unknowns and are not distributions"
    )
