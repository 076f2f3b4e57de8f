"""One run on a world whose edges cannot be read stands for every world of its size."""

import ast
import inspect
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache, lru_cache, partial
from itertools import chain, islice
from types import ModuleType

from cat.embedding import Embedding
from cat.errors import MemocatError
from cat.inspection.opaque import Inspected, opaque
from cat.world import World
from cat.worlds import Sizes, Worlds
from presheaf.laws.case import Case
from presheaf.laws.cases import Types, at_the_identity, between_representatives
from presheaf.laws.decide.attempt import Attempt
from presheaf.laws.decide.effort import LIGHT
from presheaf.laws.decide.numbers import on_numbers
from presheaf.laws.decide.verdict import by_generic_elements, proof
from presheaf.laws.given import A, Given
from presheaf.laws.guard import faults_reported, users_modules
from presheaf.laws.law import Law
from presheaf.laws.paths import labellings
from presheaf.laws.premises.assumptions import declared_linear
from presheaf.laws.prover import Goal, Prover
from presheaf.laws.reductions.counting import count_cases
from presheaf.laws.reductions.generators import (
    extended,
    generating,
    is_generated,
    pays,
)
from presheaf.laws.sources import Free, Generic
from presheaf.laws.tasks import Tally
from presheaf.weight.symbolic import HASH

SPOT_CASES = 12
"""About so many cases of each size back the reduction of a user's monad, on numbers."""
OPAQUE = (
    "--reduce: the code treats all edges and cells alike, since a read that Python cannot trap "
    "would have shown only in the cases that were also run on numbers"
)


class _Opaque(Given):
    """Edges and cells are opaque, so that one shape stands for all that differ in them."""

    def cells(self, values: Sequence[A], count: int) -> Iterable[tuple[A, ...]]:
        self.has_records = True
        return [opaque(count)]

    def extensions(self, g: World, sort: str) -> Iterable[World]:
        self.has_records = True
        one = self.monad.base.opaque_extension(g, sort)
        return g.extensions(sort) if one is None else [one]


class _OpaqueFree(_Opaque, Free):
    pass


class _OpaqueGeneric(_Opaque, Generic):
    pass


_LEVELS = ((_OpaqueFree, _OpaqueGeneric), (Free, Generic))
"""First the edges of new nodes are opaque too. If they are read, only the world's own are."""


@lru_cache(maxsize=256)
def opaque_world(base: Worlds, sizes: Sizes) -> World | None:
    """One world that stands for all of these sizes, in every numbering."""
    world: World | None = base.empty
    for sort, size in zip(base.empty.sorts, sizes, strict=True):
        for _ in range(size):
            world = world and base.opaque_extension(world, sort)
    return world


def opaquely(prover: Prover, goal: Goal, functors: Types | None) -> Tally | None:
    """The goal's tally, or None if this falls short. With `functors`, generators are used too."""
    # A fault recurs when the cases are decided in turn, at a world that can be named.
    with suppress(Inspected, MemocatError), faults_reported(prover.monad, lambda: goal.law.name):
        world = opaque_world(prover.base, goal.worlds[0].sizes)
        if world and (prover.trusts(goal.law, goal.types) or _is_backed(prover, goal)):
            return _prove(prover, goal, world, functors)
    return None


def _prove(prover: Prover, goal: Goal, world: World, functors: Types | None) -> Tally | None:
    base, law, types = prover.base, goal.law, goal.types
    generated = functors is not None and is_generated(law, functors)
    assumes = (
        () if prover.trusts(law, types) else (OPAQUE, *declared_linear(law), *prover.linearity)
    )
    tally, starts = Tally(0, assumes=assumes), set()
    every = (Case(law, world, path, types) for path in base.paths_into(world, law.arrows))
    for case in generating(law, world, types) if generated else every:
        try:
            idle = generated and all(e.image == world.nodes for e in case.embeddings)
            found = _idle(prover, law, types, world.sizes) if idle else _at_once(prover, case)
        except Inspected:
            if not (generated and all(pays(base, law, h) for h in goal.worlds)):
                raise
            found = prover.through(_instances(base, case, goal.worlds), while_proved=True)
        if found is None or found.failure is not None or (found.unproved and generated):
            return None
        tally = tally.plus(found)
        starts |= {case.start.sizes} if found.cases else set()
    if not generated:
        return tally._replace(cases=count_cases(base, goal.worlds, law.arrows, starts))
    found = extended(base, goal, tally, functors or (), partial(_has_cases, prover, law, types))
    return found or _prove(prover, goal, world, None)


def _at_once(prover: Prover, case: Case) -> Tally | None:
    """One case on an opaque world: its tally if it is proved, with nothing left to check."""
    examine = None if prover.trusts(case.law, case.types) else prover.examine
    try:
        attempt = by_generic_elements(prover.monad, case, _LEVELS[0], examine)
    except Inspected:
        attempt = by_generic_elements(prover.monad, case, _LEVELS[1], examine)
    looked = any(what != HASH for what, _ in attempt.looks)
    if looked or attempt.divisors or not (attempt.holds and attempt.covers):
        return None
    return Tally.of(proof(attempt)) if attempt.runs else Tally(0)


def _instances(base: Worlds, case: Case, worlds: Sequence[World]) -> Iterator[Case]:
    """The cases that one on an opaque world stands for."""
    for k in chain.from_iterable(labellings(base, h) for h in worlds):
        path: list[Embedding] = []
        for e in reversed(case.embeddings):
            path.insert(0, Embedding.onto(path[0].dom if path else k, e.image))
        yield Case(case.law, k, tuple(path), case.types, renumbered=True)


@lru_cache(maxsize=1 << 12)
def _idle(prover: Prover, law: Law, types: Types, sizes: Sizes) -> Tally | None:
    """The case along the identity."""
    world = opaque_world(prover.base, sizes) or prover.base.empty
    return _at_once(prover, at_the_identity(law, world, types))


def _has_cases(prover: Prover, law: Law, types: Types, sizes: Sizes) -> set[bool]:
    tally = _idle(prover, law, types, sizes)
    return {True, False} if tally is None else {bool(tally.cases)}


def _is_backed(prover: Prover, goal: Goal) -> bool:
    """Whether a user's code passes what checks there are of reads that cannot be trapped."""
    T = prover.monad
    modules = users_modules(T, *goal.types)
    if len(goal.worlds[0].nodes) <= 1 or any(map(_tests_identity, modules)):
        return False
    attempts = (Attempt(T, case, Generic, has_weights=True) for case in _spread(prover.base, goal))
    return not any(on_numbers(attempt, LIGHT)[0] for attempt in attempts)


def _spread(base: Worlds, goal: Goal) -> Iterator[Case]:
    """Some cases, from the world least joined to the one most joined."""
    worlds = dict.fromkeys([*goal.worlds[:: len(goal.worlds) // SPOT_CASES + 1], goal.worlds[-1]])
    for n, h in enumerate(worlds):
        cases = list(islice(between_representatives(base, goal.law, h, goal.types), 500))
        step = len(cases) * len(worlds) // SPOT_CASES + 1
        yield from cases[n % min(step, len(cases)) :: step]


@cache
def _tests_identity(module: ModuleType) -> bool:
    """Whether it uses `is` other than with None, or matches on True or False, which does."""
    try:
        tree = ast.parse(inspect.getsource(module))
    except (OSError, TypeError, SyntaxError):
        return False
    for node in ast.walk(tree):
        match node:
            case ast.MatchSingleton(bool()):
                return True
            case ast.Compare(_, [ast.Is() | ast.IsNot(), *_], [right, *_]):
                if not (isinstance(right, ast.Constant) and right.value is None):
                    return True
    return False
