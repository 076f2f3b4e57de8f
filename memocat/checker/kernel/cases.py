"""The rules that put cases together: all those of one size, and all those at orbits.

Each lists the cases that it needs, and asks a *tactic* for a theorem about each. A tactic may
answer None. The rule then goes on asking, so that every case is tried, and concludes nothing.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice

from cat.worlds import Sizes, Worlds
from cat.worlds.generators import generators, numberings, presentation
from cat.worlds.opaque import is_opaque
from cat.worlds.world import Embedding, World
from memocat.checker.kernel.seal import SEAL
from memocat.checker.kernel.theorem import (
    Hypothesis,
    Kind,
    Orbits,
    Size,
    Theorem,
    conclusion,
    require,
)
from presheaf.monads import standard
from presheaf.monads.choices import Unproved
from presheaf.monads.law import Case, Law
from presheaf.monads.monad import Monad
from presheaf.presheaf import Presheaf

Tactic = Callable[[Case], Theorem | None]
Types = tuple[Presheaf, ...]
Path = tuple[Embedding, ...]

MAX_NUMBERINGS = 6


@dataclass(frozen=True)
class Universe:
    """What a check is about: a monad, the most nodes of each sort, and some types."""

    monad: Monad
    bound: Sizes
    types: Types

    @cached_property
    def named_types(self) -> dict[str, Presheaf]:
        """By names that are the same in every process."""
        named: dict[str, Presheaf] = {}
        for X in self.types:
            name = re.sub(" at 0x[0-9a-fA-F]+", "", repr(X))
            while name in named:
                name += "′"
            named[name] = X
        return named

    def types_named(self, names: Iterable[str]) -> Types:
        return tuple(self.named_types[name] for name in names)


def title(law: Law) -> str:
    """The name by which a scope knows a law. Two texts may state different laws under one name."""
    return f"{law.name} {law.text}".strip()


def exhaustion(U: Universe, law: Law, scope: Size, tactic: Tactic) -> Theorem | None:
    """From each case at each world of the size."""
    base, types = U.monad.base, U.types_named(scope.types)
    worlds = base.of_size(*scope.sizes)

    def cases(h: World) -> Iterator[Case]:
        if scope.generators:
            for k in numberings(h):
                yield from (Case(law, k, path, types, k is not h) for path in generating(law, k))
            return
        for path in base.paths_into(h, law.arrows, base.is_representative):
            yield Case(law, h, path, types)
        for k in numberings(h) if has_few_numberings(h) else ():
            for path in base.paths_into(k, law.arrows):
                if not all(map(base.is_representative, [k, *(e.dom for e in path)])):
                    yield Case(law, k, path, types, renumbered=True)

    is_whole = scope.generators or all(map(has_few_numberings, worlds))
    more = [] if is_whole else [Hypothesis(Kind.NUMBERING)]
    every = (case for h in worlds for case in cases(h))
    return _from_each("exhaustion", U, law, scope, every, tactic, *more)


def instance(U: Universe, law: Law, scope: Size, tactic: Tactic) -> Theorem | None:
    """From each case at one world whose edges are opaque.

    A run that ends has read none of them. So it is the same run on every world of the size,
    in every numbering.
    """
    base, types = U.monad.base, U.types_named(scope.types)
    if (h := opaque_world(base, scope.sizes)) is None:
        raise Unproved("no one world stands for all of this size")
    paths = generating(law, h) if scope.generators else base.paths_into(h, law.arrows)
    every = (Case(law, h, path, types) for path in paths)
    return _from_each("instance", U, law, scope, every, tactic, Hypothesis(Kind.OPAQUE))


def at_orbits(U: Universe, law: Law, scope: Orbits, tactic: Tactic) -> Theorem | None:
    """From the case at each orbit of the law's context, with each way to add spare nodes."""
    if law.context is None or law.arrows:
        raise Unproved("the law has no context")
    types = U.types_named(scope.types)
    Γ = law.context(*types)

    def cases() -> Iterator[Case]:
        for k, values in sorted(Γ.orbits(U.monad.base.empty), key=lambda o: len(o[0].nodes)):
            if scope.nodes is None or len(k.nodes) <= scope.nodes:
                worlds = [k]
                for _ in range(scope.spare):
                    worlds = [h for g in worlds for sort in g.sorts for h in g.extensions(sort)]
                for h in worlds:
                    yield Case(law, h, (), types, values=Γ.act(Embedding.inclusion(k, h), values))

    return _from_each("orbits", U, law, scope, cases(), tactic)


def _from_each(
    rule: str,
    U: Universe,
    law: Law,
    scope: Size | Orbits,
    cases: Iterable[Case],
    tactic: Tactic,
    *more: Hypothesis,
) -> Theorem | None:
    require(
        scope.law == title(law) and len(scope.types) == law.types, "that is another law's scope"
    )
    gaps = []

    def premises() -> Iterator[Theorem]:
        for case in cases:
            if (theorem := tactic(case)) is None:
                gaps.append(True)
            else:
                require(theorem.scope == case, "a premise is about another case")
                yield theorem

    theorem = conclusion(rule, scope, premises(), str(U.monad), *more, seal=SEAL)
    return None if gaps else theorem


def is_composition(law: Law) -> bool:
    return law.equations is standard.functor_composition


def generating(law: Law, h: World) -> Iterator[Path]:
    """The paths into h from which `presentation` or `paste` gets all the others."""
    require(is_composition(law) or law.square, "the law does not follow from generators")
    return presentation(h) if is_composition(law) else ((s,) for s in generators(h))


def has_few_numberings(h: World) -> bool:
    return next(islice(numberings(h), MAX_NUMBERINGS, None), None) is None


@lru_cache(maxsize=256)
def opaque_world(base: Worlds, sizes: Sizes) -> World | None:
    """None if these worlds have no edge, or if their edges are not free of one another."""
    world: World | None = base.empty
    for sort, size in zip(base.empty.sorts, sizes, strict=True):
        for _ in range(size):
            world = world and base.opaque_extension(world, sort)
    return world if world and is_opaque(world) else None
