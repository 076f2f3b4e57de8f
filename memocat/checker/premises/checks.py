"""Running the checks of the kernel's hypotheses, on small worlds and within a budget."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from itertools import product
from typing import NamedTuple

from cat.budget import Budget, max_states, working
from cat.errors import LimitExceeded, MemocatError, overlooking
from cat.worlds import Sizes
from cat.worlds.world import Embedding, World
from memocat.checker.decide import Decide
from memocat.checker.goals import Refuted
from memocat.checker.kernel.cases import opaque_world
from memocat.checker.kernel.tables import NotClosed
from memocat.checker.kernel.theorem import Hypothesis, Kind
from memocat.checker.premises.closure import Closure, Missed
from memocat.checker.premises.offers import Offers
from memocat.checker.premises.parts import examine, leaves
from memocat.checker.proving.case import Limits
from memocat.checker.proving.goals import Prover
from memocat.checker.proving.tables import is_closed
from memocat.checker.refuting.search import fails_plainly
from memocat.checker.refuting.sources import OPERATIONS
from memocat.checker.refuting.trial import along
from presheaf.constructions import BOOL
from presheaf.monads import standard
from presheaf.monads.guard import faults_reported
from presheaf.monads.law import Case, Law
from presheaf.monads.operations import operations_of, table_of
from presheaf.monads.wrapper import Wrapper
from presheaf.presheaf import Presheaf
from presheaf.weights.notation import is_blank, show_value

MAX_NODES = 4
WORK, RUNS = 30_000, 600
"""The budget of one check, in runs and terms; and the most runs of one of its cases."""
ARGUMENTS = 5_000
"""The most runs of a case that tries an operation at each of its arguments."""
SAMPLES, MAX_STATES = 8, 1_000
UNOFFERED = (
    "not proved: it fails on computations that the monad's own operations give, so the lists of "
    "its elements leave some out; extend them"
)
SAMPLED = (
    "the monad's own code returns nothing that is not offered; "
    "there were too many cases to try them all, so make sure of it by hand"
)
UNSURE = (
    "the formulas in what `arbitrary` offers can give each weight that the monad returns; "
    "they could not be solved, so offer a plain `given.bias()` for each weight if you can"
)
IF_NOT = "; nothing is proved of one that is left out, so add any that you know of"


@dataclass
class Closed:
    """What the checks of closure found."""

    missed: str = ""
    """Why a proof must be withdrawn, if it must."""
    doubts: dict[Hypothesis, None] = field(default_factory=dict)
    stretched: bool = False
    """Whether a record or a state held a weight outside [0, 1]."""


class _Check(NamedTuple):
    """A premise, the most nodes of its worlds, and its budget."""

    law: Law
    nodes: int
    runs: int = RUNS
    work: int = WORK
    among: Sequence[Sizes] | None = None
    """The sizes of its worlds, if not those within the bound."""
    may_raise: bool = False
    """Whether an error in it is one of another law, which its own row reports."""


class Premises:
    """Each check is run once, when a proof first needs it."""

    def __init__(self, prover: Prover, equations: Sequence[Law]) -> None:
        self.prover, self.U, self.equations = prover, prover.U, equations
        self.T, self.closure = prover.U.monad, Closure(prover.U.monad)
        self.closed, self.details = cache(self._closed), cache(self._details)
        self.at_a_type = cache(self._at_a_type)
        self._examined: list[Presheaf] = []

    def examine_the_signature(self) -> None:
        """Blame a wrong presheaf, before the monad can be blamed for it."""
        operations = operations_of(self.T).values()
        for X in (*self.U.types, *(A for op in operations for A in op.values)):
            self.examine([*leaves(X), X])

    def examine(self, types: Iterable[Presheaf]) -> None:
        for X in types:
            if X not in self._examined:
                examine(X, self.T.base)
                self._examined.append(X)

    def _at_a_type(self, X: Presheaf, *, beyond: bool = False) -> Closed:
        """At the small worlds within the bound, or at those beyond it."""
        law, base = self.closure.at_a_type(X), self.T.base
        within = list(base.sizes_up_to(*self.U.bound))
        every = base.sizes_up_to(*[MAX_NODES] * len(self.U.bound))
        sizes = [each for each in every if each not in within] if beyond else within
        check = _Check(law, MAX_NODES, work=WORK // 20 if beyond else WORK // 5, among=sizes)
        with working(3 * WORK):  # At a wide type, even one run may be too long.
            return self._checked([check])

    def on_the_operations(self, law: Law) -> str:
        """Why a proof must be withdrawn, if the law fails on what the operations give.

        That cannot happen if the checks of closure pass, and so it is a check of them.
        """
        T, types = self.T, self.U.types[:1] * law.types
        g = T.base.of_size(*(min(n, 1) for n in self.U.bound))[-1]
        case = along(law, T.base.identity(g), types)
        with suppress(MemocatError), max_states(MAX_STATES):
            if operations_of(T) and T._structural and fails_plainly(T, case, OPERATIONS, SAMPLES):
                return UNOFFERED
        return ""

    def _closed(self, quantified: bool) -> Closed:
        """A law about no computation needs only that the states be closed."""
        closure, most = self.closure, MAX_NODES if quantified else 1
        sizes = frozenset(len(list(X.at(g))) for X in self.U.types for g in self._worlds(most))
        try:
            binds = quantified and is_closed(self.T, sizes)
        except NotClosed as miss:
            remedy = self.T._remedy(BOOL, self.T.base.empty, None)
            element = show_value(miss.args[1])
            return Closed(f"not proved: `bind` returns {element}, which is not listed; {remedy}")
        checks = [_Check(closure.of_the_operations, most, runs=ARGUMENTS)]
        checks += [] if binds else [_Check(law, 0) for law in closure.after_the_operations]
        if quantified or self._has_states:
            checks += [_Check(closure.of_unit_and_action, most)]
            checks += [] if binds else [_Check(closure.of_bind, most)]
        for law in self.equations if quantified else ():
            sides = _Check(closure.of_the_sides(law), 1, may_raise=True)
            checks += [_Check(law, most) if law.premise else sides]
        return self._checked(checks, quantified)

    def _checked(self, checks: Iterable[_Check], quantified: bool = True) -> Closed:
        closed = Closed()
        for law, nodes, runs, work, among, may_raise in checks:
            tactic = Decide(self.T, self.T, Limits(False, runs, Budget(work)))
            self.closure.met = []
            try:
                if None in [tactic(case) for case in self._cases(law, nodes, among)]:
                    closed.doubts[Hypothesis(Kind.CODE, (SAMPLED,))] = None
            except LimitExceeded:
                closed.doubts[Hypothesis(Kind.CODE, (SAMPLED,))] = None
            except Refuted as refuted:
                miss = refuted.counterexample.right
                if not isinstance(miss, Missed):
                    advice = f"give --law {law.name} to see why"
                    return Closed(f"not proved: it rests on {law.name}, which is refuted; {advice}")
                # A record that is missed may lead to a state that is.
                if quantified or miss.of_states or self._has_states:
                    return Closed(f"not proved: {miss.why}")
            except MemocatError as error:
                if quantified and not may_raise:
                    return Closed(f"not proved: {error}")
            closed.stretched |= any(offers.stretched for offers in self.closure.met)
            if any(offers.unsure for offers in self.closure.met):
                closed.doubts[Hypothesis(Kind.CODE, (UNSURE,))] = None
        return closed

    def _cases(self, law: Law, nodes: int, among: Iterable[Sizes] | None) -> Iterator[Case]:
        """Past one node, all the types of a case are the same."""
        for g in self._worlds(nodes, among):
            mixed = product(self.U.types, repeat=law.types)
            alike = [(X,) * law.types for X in self.U.types[: len(self.U.types) * law.types or 1]]
            for types in mixed if len(g.nodes) <= 1 else alike:
                yield Case(law, g, (Embedding.inclusion(g, g),) * law.arrows, types)

    def _worlds(self, nodes: int, among: Iterable[Sizes] | None = None) -> Iterator[World]:
        """Of each size, all; or only the most joined, if bind and the action read no edge."""
        base = self.T.base
        for sizes in base.sizes_up_to(*self.U.bound) if among is None else among:
            if sum(sizes) <= nodes:
                worlds = base.of_size(*sizes)
                yield from worlds[-1:] if len(worlds) > 1 and self._is_blind else worlds

    @cached_property
    def _is_blind(self) -> bool:
        base, law = self.T.base, vars(standard.bind_naturality)["law"]
        worlds = (opaque_world(base, sizes) for sizes in base.sizes_up_to(*self.U.bound))
        if not (self.prover.reduce and (h := next(filter(None, worlds), None))):
            return False
        with overlooking(SystemExit):
            for X, node in product(self.U.types, h.nodes):
                e = Embedding.onto(h, [node])
                self.prover.tactic(law).without_numbers(Case(law, h, (e,), (X, X)))
            return self.prover.may_be_opaque(law)
        return False

    def _details(self, quantified: bool) -> dict[Hypothesis, str]:
        """How much is offered, so that a reader can judge if that is all."""
        T, g = self.T, self._largest

        def count(arbitrary: Callable[..., object], *arguments: object) -> str:
            offers = Offers.of(T, partial(arbitrary, *arguments, g))
            return f"{offers.count:,}" if offers else "too many"

        with faults_reported(T, lambda: f"listing what is arbitrary at {g}"):
            sizes = {Kind.STATES: f"it lists {count(T.arbitrary_state)}"}
            if quantified and not T._offers_all:
                each = (f"{count(T.arbitrary, X)} in T({X})" for X in self.U.types)
                sizes[Kind.COMPUTATIONS] = ", ".join(each)
        return {Hypothesis(kind): f" ({n} at the world {g}){IF_NOT}" for kind, n in sizes.items()}

    def undeclared(self) -> Iterator[Hypothesis]:
        """The methods that T's own class adds, which build a computation but are no operation."""
        cls = type(self.T)
        for name, method in vars(cls).items() if not isinstance(self.T, Wrapper) else ():
            new = not (name.startswith("_") or any(hasattr(base, name) for base in cls.__bases__))
            plain = new and inspect.isfunction(method) and name not in table_of(self.T)
            if plain and {"computation", "Computation"} & {*method.__code__.co_names}:
                offered = f"what `{method.__qualname__}` returns is offered too"
                advice = "declare it an @operation to have that checked"
                yield Hypothesis(Kind.CODE, (f"{offered}; {advice}",))

    @cached_property
    def _has_states(self) -> bool:
        with faults_reported(self.T, lambda: "listing the states"):
            return not all(map(is_blank, self.T.states(self._largest)))

    @cached_property
    def _largest(self) -> World:
        """The largest world at which it is quick to list things."""
        base = self.T.base
        small = [sizes for sizes in base.sizes_up_to(*self.U.bound) if sum(sizes) <= MAX_NODES]
        return base.of_size(*small[-1])[0]
