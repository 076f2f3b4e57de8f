"""Monads on sets, as Kleisli triples, and the lists of their elements over a finite set.

bind(pure(x), f) = f(x)        bind(m, pure) = m
    bind(bind(m, f), g) = bind(m, lambda x: bind(f(x), g))

>>> from presheaf import Lists
>>> Lists().bind([1, 2], lambda x: [x, -x])
[1, -1, 2, -2]
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import islice, product
from typing import Any, Generic

from more_itertools import unique_everseen
from typing_extensions import TypeVar

from cat.errors import IllFormed, LimitExceeded
from cat.worlds import Inj, Worlds
from cat.worlds.world import World
from presheaf.constructions import BOOL, UNIT
from presheaf.monads.given import Given
from presheaf.monads.operations import Body, Operation, TypeVariable, operation, operations_of
from presheaf.monads.unshared import frozen, hash_of, unshared
from presheaf.presheaf import Presheaf
from presheaf.weights.notation import show_value

M = TypeVar("M", default=Any)
Values = Sequence[Hashable]


class SetMonad(ABC, Generic[M]):
    """Give `pure`, `bind`, and `elements` or `of_size`. An element has the type M.

    An `@operation` takes no world, declares its `result`, and returns an element. A `Body`
    reaches it as an element, or as a function from values to elements.

    Any `map(f, m)`, `join(mm)`, `pair(m, n)` or `strength(x, m)` is checked against `bind`.
    """

    name = ""
    base: Worlds = Inj
    """Where its laws are checked, unless `Pointwise` is given another base."""
    size = 2
    """The largest size that `of_size` is asked for."""
    total_size: int | None = None
    """If set, the sizes of the elements that one run of a law meets add up to no more."""

    @abstractmethod
    def pure(self, x: Hashable, /) -> M: ...

    @abstractmethod
    def bind(self, m: M, f: Callable[[Hashable], M], /) -> M: ...

    def elements(self, values: Values, /) -> Iterable[M]:
        """All elements over a finite set. Where it raises LimitExceeded, `of_size` takes over."""
        raise NotImplementedError

    def of_size(self, values: Values, n: int, /) -> Iterable[M]:
        """The elements of exactly this size, counting from 0."""
        raise NotImplementedError

    def tabulate(self, m: M, values: Values, /) -> object:
        """An element as data, to be compared and shown. Give this if elements are functions."""
        return m

    def _generic(self, values: Values, name: str, /) -> M | None:
        """One element that stands for all, if there is such."""
        return None

    def _is_costly(self, values: Values, /) -> bool:
        """Whether a check should go by size here, without asking `elements` first."""
        return False

    def _operations(self) -> Mapping[str, tuple[Operation, Callable[..., object]]]:
        """Each operation's signature and function, by name."""
        return {name: (op, getattr(self, name)) for name, op in operations_of(self).items()}

    def __str__(self) -> str:
        return str(vars(type(self)).get("name") or type(self).__name__)


class Identity(SetMonad[Hashable]):
    """No effect: the bottom of a stack of transformers."""

    name = "identity"

    def pure(self, x: Hashable) -> Hashable:
        return x

    def bind(self, m: Hashable, f: Callable[[Hashable], Hashable]) -> Hashable:
        return f(m)

    def elements(self, values: Values) -> Values:
        return values


List = list[Hashable]


class Lists(SetMonad[List]):
    """Nondeterminism that keeps order and repeats. The size of a list is its length."""

    name = "list"
    total_size: int | None = 6

    def pure(self, x: Hashable) -> List:
        return [x]

    def bind(self, m: List, f: Callable[[Hashable], List]) -> List:
        return [y for x in m for y in f(x)]

    def of_size(self, values: Values, n: int) -> Iterable[List]:
        return map(list, product(values, repeat=n))

    @operation(result=BOOL)
    def choose(self) -> List:
        return [True, False]

    @operation(result=UNIT)
    def fail(self) -> List:
        return []

    @operation(Body(TypeVariable()), result=TypeVariable(), linear=True)
    def once(self, m: List) -> List:
        return m[:1]


MAX_ELEMENTS = 5_000
"""Over one set."""


def gives(monad: SetMonad, method: str) -> bool:
    """Whether it has a method of its own, in place of the default."""
    return method in vars(monad) or getattr(type(monad), method) is not getattr(SetMonad, method)


def require_listing(monad: SetMonad) -> None:
    if not (gives(monad, "elements") or gives(monad, "of_size")):
        raise IllFormed(
            f"{monad} needs one of `elements(values)`, for all its elements over a finite set, "
            "and `of_size(values, n)`, for those of each size"
        )
    for name, n in {"size": monad.size, "total_size": monad.total_size or 0}.items():
        if type(n) is not int or n < 0:
            raise IllFormed(f"the `{name}` of {monad} cannot be {n!r}; choose from 0, 1, 2, …")


def listed(monad: SetMonad, values: Values, size: int | None) -> list[object]:
    """The elements of one size, or else all."""
    for n in (3, 4, 5, 6, 8, 16) if size is None else ():
        if n < len(values) and (why := _out_of_reach(monad, tuple(values[:n]))):
            raise LimitExceeded(why)
    every = monad.elements(values) if size is None else monad.of_size(values, size)
    if len(found := list(islice(every, MAX_ELEMENTS + 1))) > MAX_ELEMENTS:
        raise LimitExceeded(f"{monad} has over {MAX_ELEMENTS:,} elements on {len(values)} values")
    if values and size is None and not found:
        raise IllFormed(
            f"`{type(monad).__name__}.elements` lists nothing over {show_value(values)}, not even "
            "what `pure` returns; if it goes through an iterator, keep a list instead"
        )
    return found


def _out_of_reach(monad: SetMonad, values: Values) -> str:
    """Why these are too many, if so. More values are then not asked for: that may never end."""
    why = _why_too_many.__wrapped__ if hash_of(monad) is None else _why_too_many
    return why(monad, values)


@lru_cache(maxsize=256)
def _why_too_many(monad: SetMonad, values: Values) -> str:
    try:
        listed(monad, values, None)
    except LimitExceeded as error:
        return str(error)
    return ""


def why_by_size(monad: SetMonad, values: Values) -> str | None:
    """None if all the elements are listed. Otherwise the reason, if there is one to give."""
    if not gives(monad, "of_size"):
        return None
    if not gives(monad, "elements"):
        return ""
    if monad._is_costly(values):
        return (
            f"the elements of {monad} on {len(values)} values would take too long to find, "
            "so only small ones were tried; raise `max_size` to search for longer"
        )
    return _out_of_reach(monad, tuple(values)).partition(";")[0] or None


def some_elements(monad: SetMonad, values: Values) -> tuple[list[object], str]:
    """All the elements; or else some, with a sentence that says which."""

    def over(values: Values) -> tuple[list[object], str]:
        if why_by_size(monad, values) is None:
            return listed(monad, values, None), ""
        sized = (m for n in range(monad.size + 1) for m in listed(monad, values, n))
        return list(sized), _only_small(monad)

    try:
        return over(values)
    except LimitExceeded:
        if len(values) <= 2:
            raise
    pairs = ((x, y) for n, y in enumerate(values) for x in values[:n])
    found = unique_everseen((m for pair in pairs for m in over(pair)[0]), key=frozen)
    why = f"{monad} has too many elements, so only some with two values in them were tried"
    return list(islice(found, MAX_ELEMENTS // 5)), why


def _only_small(monad: SetMonad, in_all: str = "") -> str:
    tried = f"only the elements of {monad} of size at most {monad.size} were tried"
    return f"{tried}{in_all}; raise `size`{' and `total_size`' if in_all else ''} to try more"


class _Size(int):
    """A size, among the picks of a run."""


def any_size(monad: SetMonad, given: Given) -> int:
    """Any size that the bounds still allow in this run."""
    most, in_all = monad.size, ""
    if monad.total_size is not None:
        picked = (options[index] for index, options in given.picks)
        most = min(most, monad.total_size - sum(n for n in picked if isinstance(n, _Size)))
        in_all = f", with sizes that add up to at most {monad.total_size} in one run"
    given.within(_only_small(monad, in_all))
    return int(given.pick(map(_Size, range(most + 1))))


class Tabulated:
    """An element over X(g) that is compared and shown by its table."""

    def __init__(self, monad: SetMonad, X: Presheaf, g: World, element: object) -> None:
        self.element = element
        self._tabulate: Callable[[], object] = lambda: monad.tabulate(
            unshared(element), tuple(X.at(g))
        )

    @cached_property
    def table(self) -> object:
        return self._tabulate()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tabulated) and self.table == other.table

    def __hash__(self) -> int:
        return 0  # A table may be a dict, and is costly to make.

    def __repr__(self) -> str:
        return show_value(self.table)
