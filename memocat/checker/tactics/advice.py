"""What to suggest when a check is too large."""

from collections.abc import Sequence

from cat.worlds import Sizes
from cat.worlds.bigraph import FUN
from memocat.checker.kernel.cases import Types
from presheaf.constant import BOOL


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
