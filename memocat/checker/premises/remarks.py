"""What a report adds to the kernel's hypotheses, so that a reader can judge them."""

import inspect
from collections.abc import Iterator, Sequence
from functools import partial

from cat.worlds.world import World
from memocat.checker.kernel.hypotheses import every_computation, every_state
from memocat.checker.premises.offers import Offers
from presheaf.monads.monad import Monad
from presheaf.monads.wrapper import Wrapper
from presheaf.presheaf import Presheaf

_IF_NOT = "; nothing is proved of one that is left out, so add any that you know of"


def sizes_of_states(T: Monad, g: World) -> dict[str, str]:
    """The details of the hypothesis that every state is offered."""
    count = _count(Offers.of(T, partial(T.arbitrary_state, g)))
    return {every_state(T): f" (it lists {count} at the world {g}){_IF_NOT}"}


def sizes_of_computations(T: Monad, types: Sequence[Presheaf], g: World) -> dict[str, str]:
    if T._offers_all:
        return {}
    counts = (f"{_count(Offers.of(T, partial(T.arbitrary, X, g)))} in T({X})" for X in types)
    return {every_computation(T): f" ({', '.join(counts)} at the world {g}){_IF_NOT}"}


def undeclared(T: Monad) -> Iterator[str]:
    """The methods that T's own class adds, which build a computation and yet are no operation."""
    cls = type(T)
    for name, method in vars(cls).items() if not isinstance(T, Wrapper) else ():
        new = not (name.startswith("_") or any(hasattr(base, name) for base in cls.__bases__))
        plain = new and inspect.isfunction(method) and not hasattr(method, "law")
        if plain and {"computation", "Computation"} & {*method.__code__.co_names}:
            yield (
                f"what `{method.__qualname__}` returns is offered too; "
                "declare it an @operation to have that checked"
            )


def _count(offers: Offers | None) -> str:
    return f"{offers.count:,}" if offers else "too many"
