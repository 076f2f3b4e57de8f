"""A law over embeddings, from its generating cases.

Functoriality follows from a presentation of the category of worlds. Given functoriality,
naturality squares paste, and so follow from those of the generators.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import chain

from more_itertools import ilen

from cat.world import World
from cat.worlds import Sizes, Worlds, embeddings_into
from presheaf.laws.case import Case
from presheaf.laws.cases import Types, at_the_identity, is_composition, meets_every_numbering
from presheaf.laws.law import Law
from presheaf.laws.paths import generators, labellings, presentation
from presheaf.laws.prover import Goal, Prover
from presheaf.laws.reductions.counting import count_cases, count_paths
from presheaf.laws.tasks import Tally

BACKED_CASES = 8
"""Of the generating cases at a representative, so many are tried on numbers too."""


def is_generated(law: Law, functors: Types) -> bool:
    """`functors` are the types X at which this run proves T(X) a functor, if it can."""
    return is_composition(law) or (law.square and bool(functors))


def generating(law: Law, h: World, types: Types) -> Iterator[Case]:
    """The cases at h from which the rest follow, if they hold at every world and numbering."""
    paths = presentation(h) if is_composition(law) else ((s,) for s in generators(h))
    return (Case(law, h, path, types) for path in paths)


def at_every_numbering(base: Worlds, goal: Goal) -> Iterator[Case]:
    for k in chain.from_iterable(labellings(base, h) for h in goal.worlds):
        backed = BACKED_CASES if base.is_representative(k) else 0
        for n, case in enumerate(generating(goal.law, k, goal.types)):
            yield replace(case, renumbered=n >= backed)


def by_generators(prover: Prover, goal: Goal, functors: Types) -> Tally | None:
    """The goal's tally, or None if generators do not help."""
    base, law = prover.base, goal.law
    if not is_generated(law, functors) or not all(pays(base, law, h) for h in goal.worlds):
        return None
    tally = prover.through(at_every_numbering(base, goal), while_proved=True)
    if tally.failure is not None:  # Report the failure that comes first without the reduction.
        whole = prover.one_by_one(goal)
        last_resort = ilen(prover.cases(goal)) + tally.failure
        return whole._replace(failure=last_resort) if whole.failure is None else whole

    def has_cases(sizes: Sizes) -> set[bool]:
        return {_runs(prover, law, g, goal.types) for g in base.of_size(*sizes)}

    return extended(base, goal, tally, functors, has_cases)


def extended(
    base: Worlds, goal: Goal, tally: Tally, functors: Types, has_cases: Callable[[Sizes], set[bool]]
) -> Tally | None:
    """A tally of generating cases, as one of all the cases that follow from them.

    `has_cases` says, for each world of a size, if the law has a case along the embeddings from it.
    """
    law = goal.law
    if tally.unproved or (law.square and not set(tally.types) <= set(map(repr, functors))):
        return None
    answers = {sizes: has_cases(sizes) for sizes in base.sizes_up_to(*goal.worlds[0].sizes)}
    if any(len(answer) > 1 for answer in answers.values()):  # They cannot be counted by size.
        return None
    starts = [sizes for sizes, answer in answers.items() if True in answer]
    cases = count_cases(base, goal.worlds, law.arrows, starts)
    return tally._replace(cases=cases, functorial=law.square and cases > 0)


def pays(base: Worlds, law: Law, h: World) -> bool:
    """A rigid world has many numberings, and few paths through representatives."""
    if len(h.nodes) <= 1 or meets_every_numbering(base, h):
        return len(h.nodes) > 1
    each = embeddings_into(h.sizes) if is_composition(law) else ilen(generators(h))
    return each * len(labellings(base, h)) <= 3 * count_paths(base, h, law.arrows).total()


@lru_cache(maxsize=1 << 14)
def _runs(prover: Prover, law: Law, g: World, types: Types) -> bool:
    return prover.through([at_the_identity(law, g, types)]) != Tally(0)
