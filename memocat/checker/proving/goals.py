"""The tactics for a goal. Each reduction is tried in turn, and the last resort is every case.

A reduction can only prove. Where it does not, the cases are decided one by one, which also
finds the smallest counterexample.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from itertools import islice

from more_itertools import ilen, last

from cat.budget import Budget, OutOfWork, max_states, uncounted, working
from cat.errors import LimitExceeded, MemocatError, overlooking
from cat.worlds import Sizes, Worlds, embeddings_into
from cat.worlds.generators import generators, numberings
from cat.worlds.world import World
from memocat.checker.decide import Decide
from memocat.checker.goals import Goal, Part, Refuted
from memocat.checker.kernel import cases
from memocat.checker.kernel.cases import (
    Universe,
    at_orbits,
    has_few_numberings,
    is_composition,
    title,
)
from memocat.checker.kernel.theorem import Orbits, Size, Theorem
from memocat.checker.proving.case import Limits
from memocat.checker.refuting.case import fails_on_numbers, may_be_opaque
from memocat.checker.refuting.sources import VERTICES
from memocat.checker.refuting.trial import Trial, along
from presheaf.monads.choices import Unproved
from presheaf.monads.guard import guarded
from presheaf.monads.law import Case, Law

ORBITS_WORK, ORBITS_STATES = 10_000, 2_000
"""The budget for the orbits beyond a bound: runs and terms in all, and terms in one outcome."""
PROBE_WORK = 20_000
"""For seeing what code a law reaches."""


class Prover:
    """`reduce` allows the reductions. `pasting` allows generators for naturality squares."""

    def __init__(self, U: Universe, *, reduce: bool = True, pasting: bool = False) -> None:
        self.U, self.base, self.reduce, self.pasting = U, U.monad.base, reduce, pasting
        self.guarded = guarded(U.monad)
        self.may_be_opaque = cache(working(PROBE_WORK)(partial(may_be_opaque, U)))
        self._has_cases = cache(uncounted(self._cases_at))

    def tactic(self, law: Law) -> Decide:
        return Decide(self.U.monad, self.guarded, Limits(self.reduce and self.may_be_opaque(law)))

    def run(self, law: Law, goal: Goal) -> Decide:
        """The tactic that settled the goal, with its finding."""
        if goal.part in (Part.ORBITS, Part.ROOM):
            orbits = Orbits(title(law), goal.types, spare=int(goal.part is Part.ROOM))
            prove = _at_every_orbit if law.everywhere else _at_the_smallest_orbits
            return _settled(self.tactic(law), partial(prove, self.U, law, orbits))
        every = Size(title(law), goal.types, goal.sizes)
        squares = law.square and self.pasting and goal.part is Part.SIZE
        generated = self.reduce and (is_composition(law) or squares)
        scopes = [replace(every, generators=True), every] if generated else [every]
        for scope in scopes if self.reduce else ():
            if tactic := self._opaquely(law, scope):
                return tactic
        shortcut = self._by_generators(law, scopes[0]) if generated else None
        if shortcut and shortcut.finding.theorem:
            return shortcut
        tactic = _settled(self.tactic(law), partial(self._one_by_one, law, every))
        failure = tactic.finding.failure
        if shortcut and shortcut.finding.failure and isinstance(failure, bool | OutOfWork):
            tactic.finding.failure = shortcut.finding.failure
        return tactic

    def _one_by_one(self, law: Law, scope: Size, tactic: Decide) -> Theorem | None:
        theorem = cases.exhaustion(self.U, law, scope, tactic)
        types = self.U.types_named(scope.types)
        for h in self.base.of_size(*scope.sizes):  # The kernel lists one numbering of these.
            if not has_few_numberings(h) and (law.arrows or len(set(scope.types)) <= 1):
                k = last(islice(numberings(h), 60))
                for s in islice(generators(k), None if law.arrows else 1):
                    tactic(along(law, s, types))
        return theorem

    def _opaquely(self, law: Law, scope: Size) -> Decide | None:
        if not (cases.opaque_world(self.base, scope.sizes) and self.may_be_opaque(law)):
            return None
        tactic, starts = self.tactic(law), set[Sizes]()

        def at_once(case: Case) -> Theorem | None:
            before = tactic.finding.cases
            theorem = tactic.without_numbers(case)
            if tactic.finding.cases > before:
                starts.add(case.start.sizes)
            if scope.generators and not theorem:
                raise Unproved("generators serve only a proof")
            return theorem

        # A fault recurs when the cases are decided in turn, at a world that can be named.
        with overlooking(SystemExit):
            if fails_on_numbers(self.U, self.guarded, law, scope):
                return None
            tactic.finding.theorem = cases.instance(self.U, law, scope, at_once)
            return self._counted(law, scope, tactic, None if scope.generators else starts)
        return None

    def _by_generators(self, law: Law, scope: Size) -> Decide | None:
        if not all(self._pays(law, h) for h in self.base.of_size(*scope.sizes)):
            return None
        tactic = self.tactic(law)
        _settled(tactic, lambda _: cases.exhaustion(self.U, law, scope, tactic.proof))
        return self._counted(law, scope, tactic) if tactic.finding.theorem else tactic

    def _counted(
        self, law: Law, scope: Size, tactic: Decide, starts: set[Sizes] | None = None
    ) -> Decide | None:
        """With the number of cases that follow, given the sizes at which those start.

        None if that is not a matter of size alone.
        """
        if starts is None:
            every = self.base.sizes_up_to(*scope.sizes)
            answers = {sizes: self._has_cases(law, scope.types, sizes) for sizes in every}
            if any(len(answer) > 1 for answer in answers.values()):
                return None
            starts = {sizes for sizes, answer in answers.items() if True in answer}
        paths = (count_paths(self.base, h, law.arrows) for h in self.base.of_size(*scope.sizes))
        tactic.finding.cases = sum(counts[start] for counts in paths for start in starts)
        return tactic

    def _cases_at(self, law: Law, names: tuple[str, ...], sizes: Sizes) -> set[bool]:
        """Whether the law claims anything from the most joined world of a size, and the least."""
        worlds, types = self.base.of_size(*sizes), self.U.types_named(names)
        ends = {worlds[-1]} if law.structural else {worlds[0], worlds[-1]}
        trials = (
            Trial(self.U.monad, along(law, self.base.identity(g), types), VERTICES, True)
            for g in ends
        )
        return {trial.claims_anything() for trial in trials}

    def _pays(self, law: Law, h: World) -> bool:
        """A rigid world has many numberings, and few paths through representatives."""
        if len(h.nodes) <= 1 or has_few_numberings(h):
            return len(h.nodes) > 1
        each = embeddings_into(h.sizes) if is_composition(law) else ilen(generators(h))
        return each * ilen(numberings(h)) <= 3 * count_paths(self.base, h, law.arrows).total()


def _settled(tactic: Decide, prove: Callable[[Decide], Theorem | None]) -> Decide:
    """The tactic, with the theorem or the failure put in its finding."""
    try:
        tactic.finding.theorem = prove(tactic)
    except Unproved:
        pass
    except Refuted as refuted:
        tactic.finding.failure = refuted.counterexample
    except MemocatError as error:
        tactic.finding.failure = error
    return tactic


def _at_every_orbit(U: Universe, law: Law, scope: Orbits, tactic: Decide) -> Theorem | None:
    """For `yoneda`. Together they count as one case."""
    tactic.limits.opaque = False
    try:
        return at_orbits(U, law, scope, tactic)
    finally:
        tactic.finding.cases = min(tactic.finding.cases, 1)


def _at_the_smallest_orbits(U: Universe, law: Law, scope: Orbits, tactic: Decide) -> Theorem | None:
    """At as many as the budget allows. The theorem's scope says how large they are."""
    tactic.limits.budget, known, reached = Budget(ORBITS_WORK), dict[Case, Theorem](), 0

    def remembering(case: Case) -> Theorem:
        nonlocal reached
        if case not in known:
            reached = len(case.world.nodes) - scope.spare
            with max_states(ORBITS_STATES):
                known[case] = tactic.proof(case)
        return known[case]

    try:
        return at_orbits(U, law, scope, remembering)
    except (LimitExceeded, Unproved):
        smaller = replace(scope, nodes=reached - 1)
        return at_orbits(U, law, smaller, remembering) if known and reached else None


@cache
def count_paths(base: Worlds, h: World, length: int) -> Counter[Sizes]:
    """How many paths through representatives end in h, by the size of their first world."""
    if length == 0:
        return Counter([h.sizes])
    counts = Counter[Sizes]()
    for (_, start), paths in _by_last_step(base, h, length).items():
        counts[start] += paths
    return counts


@cache
def _by_last_step(base: Worlds, h: World, length: int) -> Counter[tuple[int, Sizes]]:
    """The same, also by how many nodes the last step leaves from.

    A part of h with k nodes lies in all but k of the worlds that lack one node (Kelly's lemma).
    """
    sums, n = Counter[tuple[int, Sizes]](), len(h.nodes)
    for g, copies in _deck(base, h).items():
        for key, paths in _by_last_step(base, g, length).items():
            sums[key] += copies * paths
    counts = Counter({(k, start): paths // (n - k) for (k, start), paths in sums.items()})
    for start, paths in count_paths(base, h, length - 1).items():
        counts[n, start] = base.automorphisms(h) * paths
    return counts


@cache
def _deck(base: Worlds, h: World) -> Counter[World]:
    parts = (h.restrict([n for n in h.nodes if n != node]) for node in h.nodes)
    return Counter(map(base.representative, parts))
