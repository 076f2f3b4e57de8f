"""What a proof takes on a user's word, in the sentences that a report prints."""

from collections.abc import Iterator, Sequence
from functools import partial

from cat.world import World
from presheaf.laws.guard import is_our_function
from presheaf.laws.law import Law
from presheaf.laws.premises.offers import Offers
from presheaf.monad import Monad
from presheaf.presheaf import Presheaf


def declared_linear(law: Law) -> tuple[str, ...]:
    if law.linear and not is_our_function(law.equations):
        return ("no side runs a computation twice along one path, as `linear=True` declares",)
    return ()


def linearity(T: Monad) -> Iterator[str]:
    """What one term for each shape needs of a user's own bind and action."""
    for method in (T.bind, T.act):
        if not is_our_function(method):
            yield f"`{method.__qualname__}` is linear in the weights of each computation"


def listings(T: Monad, types: Sequence[Presheaf], g: World, *, quantified: bool) -> Iterator[str]:
    """The user's own lists of what is arbitrary, with their sizes at the world g."""
    for kind, method in T._listings().items():
        if is_our_function(method) or not (quantified or kind == "state"):
            continue
        if kind == "body":
            yield f"`{method.__qualname__}` offers every body on which `mem` is defined"
            continue
        if kind == "state":
            gave = _count(Offers.of(T, partial(T.arbitrary_state, g)))
        else:
            counts = ((_count(Offers.of(T, partial(T.arbitrary, X, g))), X) for X in types)
            gave = ", ".join(f"{count} in T({X})" for count, X in counts)
        what = "states" if kind == "state" else "elements"
        yield f"`{method.__qualname__}` offers every {kind}; the {what} given at {g}: {gave}"


def _count(offers: Offers | None) -> str:
    return f"{offers.count:,}" if offers else "too many to list"
