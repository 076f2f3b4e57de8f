"""From a claim to a law for the checker.

>>> from coend import LocalState
>>> text = "law again: given a: atom, m(): unit in m(); m(); get(a) === m(); get(a)"
>>> (law,) = theory(text, LocalState())
>>> law.name, law.degree, law.everywhere
('again', 2, False)
"""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from cat.embedding import Embedding
from cat.errors import IllFormed, LimitExceeded
from cat.world import World
from coend.monad import CoendMonad
from lang.binding import free_variables
from lang.denotational.chains import ChainedInterpretation
from lang.denotational.interpretation import Component, Interpretation, Scope, Values
from lang.denotational.naturality import Naturality
from lang.denotational.operations import presheaf_of
from lang.limits import deep
from lang.parser import parse_file
from lang.program import Program
from lang.theories.claims import Claim, claims_of
from lang.theories.sides import HERE, Side
from lang.theories.variables import AnyBody
from lang.types import BOOL, UNIT, factors
from presheaf.budget import max_states, state_limit, too_many_states
from presheaf.laws.given import Given
from presheaf.laws.guard import is_ours
from presheaf.laws.law import Equations, Law
from presheaf.monad import Computation, Monad
from presheaf.orbit import orbit_of
from presheaf.product import Product

EXTRA_ORBITS = 200
"""A law that is checked within a bound also meets each orbit of a context with so few."""

Point = tuple[World, Values]


def theory(text: str, T: Monad) -> list[Law]:
    """The laws of a text, for the `theory` of a `Plan`."""
    naturality, claims = Naturality(T), claims_of(parse_file(text), T)
    return [widened(law_of(claim, T), claim, naturality) for claim in claims]


def law_of(claim: Claim, T: Monad) -> Law:
    """The claim, at each world within a bound."""
    bodies = (k.name for k in claim.computations if isinstance(k, AnyBody))
    assumes = tuple(
        f"{u} is inside a mem, so ranges over the bodies that {T} admits" for u in bodies
    )
    holds = _Equation(claim, T).holds
    return Law(claim.statement.name, holds, degree=claim.degree, assumes=assumes, text=claim.text)


def widened(law: Law, claim: Claim, naturality: Naturality) -> Law:
    """For all worlds, if the claim has no computation variable and its sides are natural."""
    if claim.computations:
        return law
    sides = _Equation(claim, naturality.T).is_natural
    natural = replace(law, name="the naturality of its sides", equations=sides)
    premise = naturality.of(claim.left, claim.right, also=[natural])
    return replace(law, everywhere=premise.holds, assumes=premise.assumes)


@dataclass(frozen=True, eq=False)
class _Equation:
    claim: Claim
    T: Monad

    def holds(self, T: Monad, given: Given, g: World) -> Equations:
        """At each value of the context in g. The empty world stands for all its orbits too."""
        h, values = given.pick(self._points(g) if g.nodes else self._orbits)
        left, right = (side(h, values) for side in self._sides(T, given, h, values))
        yield f"{self.claim.statement.left} === {self.claim.statement.right}", left, right

    def is_natural(self, T: Monad, given: Given, g: World) -> Equations:
        """Each side at g is the side at an orbit, moved to g."""
        _, values = given.pick(self._points(g))
        e, least = orbit_of(self._Γ.presheaf, Embedding.inclusion(T.base.empty, g), values)
        for side in self._sides(T, given, g, values):
            yield "T(e)(a side) = that side", T.act(e, side(e.dom, least)), side(g, values)

    def _sides(
        self, T: Monad, given: Given, g: World, values: Values
    ) -> Iterator[Callable[[World, Values], Computation]]:
        claim, Γ = self.claim, self._Γ
        for name, x in Γ.unpack(values).items():
            given.pick([x], name)
        names = dict.fromkeys(claim.left.parameters + claim.right.parameters)
        bias = {name: given.parameter(name) for name in names}.__getitem__
        ks = {k.name: k.value(T, given, g) for k in claim.computations}
        here: dict[str, Hashable] = {HERE.name: T.base.identity(g)}

        def meaning(program: Program) -> Callable[[World, Values], Computation]:
            # A chain is reassociated, which only a monad known to be lawful may have.
            lawful = is_ours(self.T) and isinstance(T, CoendMonad)
            plain = ChainedInterpretation if lawful else Interpretation
            interpretation = (
                Side(T, program, bias, g, ks, claim.placed) if ks else plain(T, program, bias=bias)
            )
            with deep():
                component: Component = interpretation.term(program.term)[1]

            def at(h: World, values: Values) -> Computation:
                m = deep()(component)(h, Γ.unpack(values) | here)
                return replace(m, run=deep()(m.run))

            return at

        return map(meaning, (claim.left, claim.right))

    def _points(self, g: World) -> list[Point]:
        found = [(g, values) for values in islice(self._Γ.presheaf.at(g), state_limit() + 1)]
        if len(found) > state_limit():
            raise too_many_states()
        return found

    @cached_property
    def _orbits(self) -> list[Point]:
        """Smallest first."""
        X, empty = self._Γ.presheaf, self.T.base.empty

        def orbits() -> list[Point]:
            return sorted(X.orbits(empty), key=lambda orbit: len(orbit[0].nodes))

        if not self.claim.computations:
            return orbits()
        try:
            with max_states(EXTRA_ORBITS):
                return orbits()
        except (IllFormed, LimitExceeded):
            return self._points(empty)

    @cached_property
    def _Γ(self) -> Scope:
        """A variable that neither side uses would only multiply the cases.

        But its nodes enlarge the world, and a monad that is not known to be natural may notice.
        """
        left, right = self.claim.left, self.claim.right
        used = {*free_variables(left.term), *free_variables(right.term)}
        idle = is_ours(self.T) and not self.claim.computations
        context = {
            x: presheaf_of(A, left.signature)
            for x, A in left.context
            if x in used or not (idle or {*factors(A)} <= {BOOL, UNIT})
        }
        return Scope(tuple(context), Product(tuple(context.values())))
