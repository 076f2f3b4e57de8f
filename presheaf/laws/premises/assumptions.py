"""What a proof takes on a user's word, in the sentences that a report prints."""

import inspect
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from cat.world import World
from presheaf.laws.guard import is_our_class, is_our_function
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
        if not is_users_list(method) or not (quantified or kind == "state"):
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
        yield f"`{name_of(method)}` offers every {kind}; the {what} given at {g}: {gave}"
    for name in _undeclared(T) if quantified else ():
        yield f"what `{name}` returns is offered too; declare it an @operation to have that checked"


def is_users_list(method: Callable[..., object]) -> bool:
    """A user's store lists its records even by default, and so its states, if they can change."""
    if not is_our_function(method):
        return True
    store = getattr(method, "__self__", None)
    if method.__name__ == "state":
        return not is_our_function(getattr(store, "resume", method))
    return method.__name__ == "records" and not is_our_class(type(store))


def name_of(method: Callable[..., object]) -> str:
    """A default of ours goes by the class that would override it."""
    owner = getattr(method, "__self__", None)
    if owner is not None and is_our_function(method):
        return f"{type(owner).__name__}.{method.__name__}"
    return method.__qualname__


def _undeclared(T: Monad) -> Iterator[str]:
    """A user's public methods that build a computation, yet are no operation."""
    classes = type(T).__mro__
    known = {
        name
        for cls in classes
        for name, x in vars(cls).items()
        if is_our_class(cls) or hasattr(x, "law")
    }
    for name, method in inspect.getmembers(type(T), inspect.isfunction):
        builds = {"computation", "Computation"} & {*method.__code__.co_names}
        if builds and name not in known and not name.startswith("_"):
            yield method.__qualname__


def _count(offers: Offers | None) -> str:
    return f"{offers.count:,}" if offers else "too many to list"
