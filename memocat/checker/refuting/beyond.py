"""Samples of a law beyond the bound: more nodes, and larger types.

The search is seeded, and its work is counted. So it finds the same on every machine.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count, islice
from random import Random

from more_itertools import ilen

from cat.budget import Budget, max_states
from cat.errors import IllFormed, LimitExceeded
from cat.worlds import Worlds
from cat.worlds.world import Embedding, World
from memocat.checker.kernel.cases import Types, Universe
from memocat.checker.proving.case import SYMMETRY, terms_in
from memocat.checker.refuting.search import at_random
from memocat.checker.refuting.sources import SAMPLES
from memocat.checker.refuting.trial import Trial
from presheaf.constructions import BOOL, Constant
from presheaf.monads.choices import NoCase
from presheaf.monads.computation import Computation, Outcome
from presheaf.monads.guard import guarded
from presheaf.monads.law import Case, Counterexample, Law
from presheaf.monads.monad import Monad
from presheaf.monads.sets import Tabulated

MAX_SAMPLES = 300
WORK, STATED_WORK = 2_000, 12_000
"""Outcomes and their terms, for one law; and for one that was written as text."""
SHARES = (3, 2, 1)
"""Of the samples and the work, for one, two and three more nodes or values."""
MAX_STATES, MAX_OPTIONS = 1_000, 300
"""In one outcome; and in one pick, past which the next size is not tried."""
MAX_TABULATED = 8
"""The table of a function may be exponential in its set of values, so none is made past this."""
SHRINKING_SAMPLES = 40


@dataclass
class Beyond:
    """`types` says whether to try types of three, four and five values."""

    U: Universe
    law: Law
    types: bool
    samples: int = 0
    """How many have been run."""
    _budget: Budget = field(default_factory=lambda: Budget(0))
    _is_large: bool = False

    def counterexample(self) -> Counterexample | None:
        work = STATED_WORK if self.law.text else WORK
        work //= 1 if all(X.rigid for X in self.U.types) else 2 * SYMMETRY
        failure = self._among(self._at_orbits(), work)
        for more, share in enumerate(SHARES, start=1):
            if not (failure or self._is_large):
                cases = islice(self._larger(more), MAX_SAMPLES * share // sum(SHARES))
                failure = self._among(cases, work * share // sum(SHARES))
        return failure and self._shrunk(failure)

    @cached_property
    def _metered(self) -> Monad:
        return guarded(self.U.monad, self._count)

    def _count(self, m: Computation, outcome: Outcome) -> None:
        if isinstance(outcome, Tabulated) and ilen(m.type.at(m.world)) > MAX_TABULATED:
            raise NoCase
        self._budget.spend(1 + terms_in(outcome) * (2 + len(m.world.nodes)))

    def _among(self, cases: Iterator[Case], work: int) -> Counterexample | None:
        self._budget = Budget(work)
        try:
            with max_states(MAX_STATES):
                for n, case in enumerate(cases):
                    trial = Trial(self._metered, case, SAMPLES, divides=True)
                    given = at_random(trial.start, f"{self.law.name} {case} {n}")
                    self.samples += trial.each([given]).runs
                    if trial.failure:
                        self._budget = Budget()
                        return trial.shrink().failure
                    picks = given.picks[bool(case.law.context) :]
                    self._is_large |= any(len(options) > MAX_OPTIONS for _, options in picks)
                    self._budget.spend(1)
        except LimitExceeded:
            self._is_large |= self._budget.left >= 0
        return None

    def _at_orbits(self) -> Iterator[Case]:
        """Each orbit of the context that the bound does not hold, with up to two nodes to spare."""
        U, law, random = self.U, self.law, Random(self.law.name)
        if law.context is None or law.everywhere:
            return
        types = U.types[-1:] * law.types
        Γ = law.context(*types)
        orbits = []
        with suppress(IllFormed), max_states(100 * MAX_STATES):  # Some types list no orbits.
            orbits = [(k, x) for k, x in Γ.orbits(U.monad.base.empty) if not self._holds(k)]
        for k, values in random.sample(orbits, len(orbits)):
            h = _grown(k, [random.choice(k.sorts) for _ in range(random.randrange(3))], random)
            yield Case(law, h, (), types, values=Γ.act(Embedding.inclusion(k, h), values))

    def _holds(self, k: World) -> bool:
        return all(n <= most for n, most in zip(k.sizes, self.U.bound, strict=True))

    def _larger(self, more: int) -> Iterator[Case]:
        """By turns: so many more nodes of one sort, and so many more values than bool has."""
        U, law, random = self.U, self.law, Random(f"{self.law.name} {more}")
        values = Constant(tuple(map(str, range(2 + more))), str(2 + more))
        for n in count():
            sizes = [random.randint(0, most) for most in U.bound]
            types: Types = tuple(random.choice(U.types) for _ in range(law.types))
            if self.types and law.types and n % 2:
                types, sizes = (values,) * law.types, [min(size, 1) for size in sizes]
            else:
                widened = random.randrange(len(sizes))
                sizes[widened] = U.bound[widened] + more
            h = random_world(U.monad.base, sizes, random)
            yield Case(law, h, _path_into(h, law.arrows, random), types)

    def _shrunk(self, failure: Counterexample) -> Counterexample:
        """With a node less, or bool for a type, for as long as the law still fails."""
        for case in _smaller(failure.case):
            if found := self._among(iter([case] * SHRINKING_SAMPLES), STATED_WORK):
                return self._shrunk(found)
        return failure


def random_world(base: Worlds, sizes: Sequence[int], random: Random) -> World:
    sorts = [sort for sort, n in zip(base.empty.sorts, sizes, strict=True) for _ in range(n)]
    return _grown(base.empty, sorts, random)


def _grown(g: World, sorts: list[str], random: Random) -> World:
    """With one more node of each of these sorts, as far as there is room for one."""
    for sort in sorts:
        g = random.choice(list(islice(g.extensions(sort), 256)) or [g])
    return g


def _path_into(h: World, length: int, random: Random) -> tuple[Embedding, ...]:
    if not length:
        return ()
    kept = random.sample(h.nodes, max(0, len(h.nodes) - random.randrange(3)))
    e = Embedding.onto(h, kept)
    return (*_path_into(e.dom, length - 1, random), e)


def _smaller(case: Case) -> Iterator[Case]:
    case = replace(case, values=None)
    for node in case.world.nodes:
        i = Embedding.onto(case.world, (n for n in case.world.nodes if n != node))
        path: list[Embedding] = []
        for e in reversed(case.embeddings):  # The pullback of the path along i.
            kept = [n for n in e.dom.nodes if e(n) in i.image]
            path.insert(0, Embedding.onto(i.dom, (i.preimage(e(n)) for n in kept)))
            i = Embedding.onto(e.dom, kept)
        yield replace(case, world=path[-1].cod if path else i.dom, embeddings=tuple(path))
    for n, X in enumerate(case.types):
        if X != BOOL:
            yield replace(case, types=(*case.types[:n], BOOL, *case.types[n + 1 :]))
