"""A finite presheaf, and a map out of one, as one would write them on a board."""

from collections.abc import Callable, Hashable, Iterable
from itertools import islice
from typing import Protocol

from cat.category import Category
from cat.finset import LazySet, show_size, sized
from cat.presentation import Presented
from cat.text import printable
from presheaf.weights.notation import show_value

Element = tuple[Hashable, Hashable]
"""An object c, and some x in X(c)."""

MOST_SHOWN, LONGEST_NAME = 12, 24
_LOW = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class SetValued(Protocol):
    """All that is asked of a presheaf here."""

    def at(self, c: Hashable, /) -> Iterable[Hashable]: ...
    def act(self, f: Hashable, x: Hashable, /) -> Hashable: ...
    def contains(self, c: Hashable, x: Hashable, /) -> bool: ...


def _some(words: Iterable[str]) -> str:
    shown = list(islice(words, MOST_SHOWN + 1))
    return printable(", ".join(shown[:MOST_SHOWN] + ["…"] * (len(shown) > MOST_SHOWN)))


def show_pairs(pairs: Iterable[tuple[Hashable, Hashable]]) -> str:
    return _some(f"{show_value(x)} ↦ {show_value(y)}" for x, y in pairs) or "∅"


def named_generators(C: Category) -> dict[Hashable, Hashable]:
    """The arrows by which a presheaf is given, under the names by which it gives them."""
    if isinstance(C, Presented):
        return {name: C.arrow(name) for name in C.generators}
    return {f: f for f in C.generating_arrows()}


class Labels:
    """What elements are called. In a set where some are long, the first few are V₀, V₁, …"""

    def __init__(self, C: Category, X: SetValued, most: int = MOST_SHOWN) -> None:
        self.short: dict[Element, str] = {}
        for c in C.objects():
            first = list(islice(X.at(c), most))
            if any(len(show_value(x)) > LONGEST_NAME for x in first):
                self.short |= {(c, x): f"{c}{str(n).translate(_LOW)}" for n, x in enumerate(first)}

    def __call__(self, c: Hashable, x: Hashable) -> str:
        return self.short.get((c, x)) or show_value(x)

    def legend(self) -> list[str]:
        return [f"{name} = {show_value(x)}" for (_, x), name in self.short.items()]


def show_action(C: Category, X: SetValued, f: Hashable, name: Labels) -> str:
    a, b = C.dom(f), C.cod(f)
    return show_pairs((name(a, x), name(b, X.act(f, x))) for x in X.at(a))


def board(C: Category, X: SetValued) -> str:
    """A line for each set, one for each generator, and one for each element that needs a name."""
    name = Labels(C, X)

    def show_set(c: Hashable) -> str:
        S = sized(X.at(c))
        size = S.known_size() if isinstance(S, LazySet) else len(S)
        total = f"  ({show_size(size)} elements)" if size and size > MOST_SHOWN else ""
        return f"{c} = {{{_some(name(c, x) for x in S)}}}{total}"

    maps = [f"{g}: {show_action(C, X, f, name)}" for g, f in named_generators(C).items()]
    return printable("\n".join([*map(show_set, C.objects()), *maps, *name.legend()]))


def components(C: Category, X: SetValued, α: Callable[..., Hashable]) -> str:
    """A line for each component of a map out of X."""
    lines = (f"{c}: {show_pairs((x, α(c, x)) for x in X.at(c))}" for c in C.objects())
    return printable("\n".join(lines))
