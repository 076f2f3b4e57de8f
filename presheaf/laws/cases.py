"""The cases of a law that end in one world: between representatives, and then renumbered."""

from collections.abc import Iterable, Iterator, Sequence

from cat.bigraph import FUN
from cat.embedding import Embedding
from cat.world import World
from cat.worlds import Sizes, Worlds
from presheaf.constant import BOOL
from presheaf.laws import standard
from presheaf.laws.case import Case
from presheaf.laws.law import Law
from presheaf.laws.paths import generators, labellings, presentation, relations
from presheaf.presheaf import Presheaf

MAX_LABELLINGS = 6
"""A world with no more numberings than this is checked in each of them."""
NUMBERING = (
    f"the code does not read a node's number: a world with over {MAX_LABELLINGS} numberings "
    "was checked in two of them at most"
)

Types = tuple[Presheaf, ...]
Path = tuple[Embedding, ...]


def is_composition(law: Law) -> bool:
    return law.equations is standard.functor_composition


def at_the_identity(law: Law, g: World, types: Types) -> Case:
    return Case(law, g, (Embedding.inclusion(g, g),) * law.arrows, types, renumbered=True)


def between_representatives(base: Worlds, law: Law, h: World, types: Types) -> Iterator[Case]:
    """These are the cases that a report counts."""
    paths = base.paths_into(h, law.arrows, base.is_representative)
    return (Case(law, h, path, types) for path in paths)


def renumbered(base: Worlds, law: Law, h: World, types: Types) -> Iterator[Case]:
    """The cases that code could tell from those only by reading a node's number."""
    worlds, complete = labellings(base, h), meets_every_numbering(base, h)
    if not complete:
        worlds = [h, worlds[-1]] if law.arrows or len(set(types)) <= 1 else []
    for k in worlds:
        paths: Iterable[Path]
        if is_composition(law):
            paths = presentation(k) if complete else relations(k)
        elif complete or not law.arrows:
            paths = base.paths_into(k, law.arrows)
        else:
            paths = ((s,) for s in generators(k)) if law.arrows == 1 else ()
        for path in paths:
            if not all(map(base.is_representative, [k, *(e.dom for e in path)])):
                yield Case(law, k, path, types, renumbered=True)


def meets_every_numbering(base: Worlds, h: World) -> bool:
    return len(labellings(base, h)) <= MAX_LABELLINGS


def smaller_check(sorts: Sequence[str], sizes: Sizes, types: Types) -> str:
    """What to try instead of a law's cases at this size. Smaller worlds came before them."""
    flags: dict[str, object] = {}
    if any(sizes):
        n = sizes.index(max(sizes))
        bound = dict(zip(sorts, (*sizes[:n], sizes[n] - 1, *sizes[n + 1 :]), strict=True))
        flags |= {"--functions": bound.pop(FUN)} if FUN in bound else {}
        flags |= {"--atoms": min(bound.values())} if bound else {}
    flags |= {"--types": "bool"} if any(X != BOOL for X in types) else {}
    smaller = " ".join(f"{flag} {value}" for flag, value in flags.items())
    return f"try a smaller bound or type: {smaller}" if flags else "leave it out, with --law"
