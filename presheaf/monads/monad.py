"""Strong monads on presheaves over a category of worlds, and their Kleisli categories.

A monad is strong exactly if it is enriched: `bind` takes not a map X → TY but an element
of (TY)^X, a natural family k(g ↪ h, x). The strength and the rest are derived from that.
The laws are in `presheaf.monads.standard`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, product
from types import MethodType
from typing import Any, Generic, Self

from cat.budget import drawn
from cat.category import Category
from cat.errors import IllFormed
from cat.inspection import attributes, held_methods
from cat.verdict import Check, exhaust
from cat.worlds import Worlds
from cat.worlds.world import Embedding, Node, World
from presheaf.monads.choices import LISTED, Mass, NoCase, Unproved
from presheaf.monads.computation import Arrow, Computation, E, F, Outcome, State, constantly
from presheaf.monads.given import Given, every_choice, every_value
from presheaf.monads.unshared import frozen
from presheaf.presheaf import Map, Presheaf
from presheaf.weights import holds_an_unknown


class Monad(ABC):
    """Give `base`, `unit`, `bind` and `act`; and `arbitrary`, so that laws can be checked."""

    base: Worlds
    name = ""
    assumption = ""
    """Printed with every report, if the monad is a restriction of a better known one."""
    piecewise = False
    """True if unknowns stand in for definitions by cases. Then only numbers can refute."""
    most_nodes: int | None = None
    """If a check can end only on worlds of so many nodes in all, a larger bound is refused."""
    store: object = None
    semiring: object = None
    mass: Mass | None = None
    """What its outcomes record, what their weights are, and what those add up to, if it says."""
    parameter_scales: Sequence[int] | None = None
    """If given, a parameter is any number from 0 up, and is tried up to each of these."""
    _added: Mapping[str, Any] = {}
    """The part of its table of operations and laws that no class declares."""
    _suffix = ""
    """What was done to it, for its name."""
    _structural = True
    """Whether the laws of unit, bind and the action are asked of it."""

    @abstractmethod
    def unit(self, X: Presheaf[E], g: World, x: E) -> Computation[E]: ...

    @abstractmethod
    def bind(self, m: Computation[E], Y: Presheaf[F], k: Arrow[E, F]) -> Computation[F]: ...

    @abstractmethod
    def act(self, e: Embedding, m: Computation[E]) -> Computation[E]:
        """T(X)(e): move a computation to a larger world."""

    def map(self, α: Map[E, F], m: Computation[E]) -> Computation[F]:
        """T(α): TX → TY."""
        return self.bind(m, α.cod, lambda i, x: self.unit(α.cod, i.cod, α(i.cod, x)))

    def join(self, mm: Computation[Computation[E]]) -> Computation[E]:
        """T(TX) → TX."""
        if not isinstance(mm.type, Computations):
            raise IllFormed(f"join needs a computation of computations, not one of {mm.type}")
        return self.bind(mm, mm.type.results, lambda i, m: m)

    def strength(self, X: Presheaf[E], x: E, m: Computation[F]) -> Computation[tuple[E, F]]:
        """X × TY → T(X × Y)."""
        XY = X * m.type
        return self.bind(m, XY, lambda i, y: self.unit(XY, i.cod, (X.act(i, x), y)))

    def pair(self, m: Computation[E], n: Computation[F]) -> Computation[tuple[E, F]]:
        """TX × TY → T(X × Y), running m first."""
        return self.bind(m, m.type * n.type, lambda i, x: self.strength(m.type, x, self.act(i, n)))

    def chain(self, m: Computation, steps: Sequence[tuple[Presheaf, Arrow]]) -> Computation:
        """((m >>= k1) >>= k2) >>= …"""
        for Y, k in steps:
            m = self.bind(m, Y, k)
        return m

    def __call__(self, X: Presheaf[E]) -> Computations[E]:
        """The presheaf TX."""
        return Computations(self, X)

    # The rest is for the checker.

    @abstractmethod
    def arbitrary(self, X: Presheaf, g: World, given: Given) -> Outcome:
        """Any outcome of an element of T(X)(g), built from the choices of `given`."""

    def arbitrary_at(self, X: Presheaf, g: World, state: State, given: Given) -> Outcome:
        """Any of those outcomes that may occur at this state. By default, all may."""
        return self.arbitrary(X, g, given)

    def arbitrary_state(self, g: World, given: Given) -> State:
        """Any state at g. It must be hashable."""
        return ()

    def states(self, g: World) -> list[State]:
        """All states at g, with unknowns for their weights."""
        return every_value(self, lambda given: given.state(g))

    def validate(self, X: Presheaf, g: World, outcome: Outcome) -> None:  # noqa: B027
        """Raise IllFormed if this is no outcome of an element of T(X)(g)."""

    @property
    def _offers_all(self) -> bool:
        """Whether one formal outcome stands for all, as an unknown term does in a free algebra."""
        return False

    def _listings(self) -> Mapping[str, Callable[..., object]]:
        """The methods that list what is arbitrary, by what they list."""
        return {"computation": self.arbitrary, "state": self.arbitrary_state}

    def _higher_operations(self, given: Given, g: World) -> Iterator[tuple[str, Computation]]:
        """Any result of each operation that takes a computation, with the operation's name."""
        yield from ()

    def _remedy(self, X: Presheaf, g: World, part: object) -> str:
        """What to change, so that `arbitrary` offers this part of an outcome."""
        return f"extend `{self.arbitrary.__qualname__}`"

    def _twin(self, subclass: type[Self] | None = None) -> Self:
        """A copy, to which the methods that this one holds are bound in its place."""
        twin = object.__new__(subclass or type(self))
        for name, x in attributes(self).items():
            object.__setattr__(twin, name, x)
        vars(twin).update({name: MethodType(f, twin) for name, f in held_methods(self).items()})
        return twin

    def __str__(self) -> str:
        # A subclass does not inherit a name: a report must say what was checked.
        return str(vars(type(self)).get("name") or type(self).__name__) + self._suffix


class Extensional(Computation[E]):
    """An element of a T(X)(g) that is listed. Its `==` compares outcomes."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Computation) and self.equals(other)

    def __hash__(self) -> int:
        return hash(self.world)


@dataclass(frozen=True)
class Computations(Presheaf[Computation[E]], Generic[E]):
    """TX. Its elements are functions, so each counts as supported by its whole world."""

    monad: Monad
    results: Presheaf[E]
    rigid = True

    def at(self, g: World) -> Iterator[Computation[E]]:
        """The functions from states to outcomes, if the monad offers all of those one by one."""
        T, X = self.monad, self.results
        unlisted = IllFormed(f"the elements of {self} at {g} are not known to be finitely many")

        def every(arbitrary: Callable[[Given], object]) -> Iterator[object]:
            for given in every_choice(partial(Given, T, source=LISTED)):
                try:
                    with suppress(NoCase):
                        yield arbitrary(given)
                except Unproved:
                    raise unlisted from None
                if given.assumes or given.sampled:
                    raise unlisted

        def distinct(values: Iterable[object]) -> list[object]:
            return list({frozen(x): x for x in drawn(values, self)}.values())

        states = distinct(every(partial(T.arbitrary_state, g)))
        outcomes = [distinct(every(partial(T.arbitrary_at, X, g, s))) for s in states]
        if holds_an_unknown(outcomes):
            raise unlisted
        if holds_an_unknown(states):  # They are infinitely many, so a function must have no choice.
            if len(only := distinct(chain(*outcomes))) > 1:
                raise unlisted
            return (Extensional(T, X, g, constantly(y)) for y in only)
        tables = (dict(zip(states, ys, strict=True)) for ys in product(*outcomes))
        return (Extensional(T, X, g, table.__getitem__) for table in tables)

    def act(self, e: Embedding, m: Computation[E]) -> Computation[E]:
        moved = self.monad.act(e, m)
        return replace(m, world=e.cod, run=moved.run) if isinstance(m, Extensional) else moved

    def contains(self, g: World, m: object) -> bool:
        return isinstance(m, Computation) and (m.type, m.world) == (self.results, g)

    def support(self, h: World, m: Computation[E]) -> Iterable[Node]:
        return h.nodes

    def pull(self, e: Embedding, m: Computation[E]) -> Computation[E]:
        inverse = Embedding.unchecked(e.cod, e.dom, tuple(map(e.preimage, e.cod.nodes)))
        return self.act(inverse, m)

    def __str__(self) -> str:
        return f"T({self.results})"


@dataclass(frozen=True)
class Kleisli(Category[Presheaf, Map]):
    monad: Monad

    def dom(self, f: Map) -> Presheaf:
        return f.dom

    def cod(self, f: Map) -> Presheaf:
        if not isinstance(f.cod, Computations):
            raise IllFormed(f"a map into {f.cod} is no Kleisli arrow")
        return f.cod.results

    def identity(self, X: Presheaf) -> Map:
        return Map(X, self.monad(X), lambda g, x: self.monad.unit(X, g, x))

    def then(self, f: Map, g: Map) -> Map:
        if self.cod(f) != g.dom:
            raise IllFormed(f"an arrow into {self.cod(f)} does not compose with one from {g.dom}")
        T, Z = self.monad, self.cod(g)
        return Map(f.dom, g.cod, lambda h, x: T.bind(f(h, x), Z, lambda i, y: g(i.cod, y)))

    def equal(self, f: Map, g: Map) -> bool:
        return self.difference(f, g) is None

    def difference(self, f: Map, g: Map) -> tuple[World, Any] | None:
        """The smallest orbit on which two natural maps differ. By Yoneda, orbits decide."""
        orbits = sorted(f.dom.orbits(self.monad.base.empty), key=lambda orbit: len(orbit[0].nodes))
        return next(((k, x) for k, x in orbits if not f(k, x).equals(g(k, x))), None)

    def check_naturality(self, f: Map, part: Category[World, Any]) -> Check:
        """Naturality of an arrow at every embedding of a finite part, in every state."""
        T, X = self.monad, f.dom
        cases = (
            ((e, x), T.act(e, f(e.dom, x)).equals(f(e.cod, X.act(e, x))))
            for e in part.arrows()
            for x in X.at(e.dom)
        )
        return exhaust("naturality", cases)
