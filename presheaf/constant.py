"""Constant presheaves: the same set at every object."""

from dataclasses import dataclass, field

from cat.budget import spend
from cat.finset import E
from cat.text import repr_in_full
from cat.worlds.world import World
from presheaf.presheaf import Extend, Presheaf, every_extension
from presheaf.weights.notation import show_value


@repr_in_full
@dataclass(frozen=True)
class Constant(Presheaf[E]):
    elements: tuple[E, ...]
    name: str = field(default="", compare=False)
    _has_booleans: bool = field(init=False, repr=False)
    """Python has 1 == True, and this keeps the numerals 0 and 1 apart from bool."""
    rigid = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "_has_booleans", bool in map(type, self.elements))

    def at(self, g: object) -> tuple[E, ...]:
        return self.elements

    def act(self, f: object, x: E) -> E:
        return x

    pull = act

    def support(self, h: World, x: E) -> tuple[()]:
        return ()

    def orbits(self, g: World, extend: Extend = every_extension) -> list[tuple[World, E]]:
        spend(len(self.elements) // 4)
        return [(g, x) for x in self.elements]

    def __str__(self) -> str:
        return self.name or "{" + ", ".join(map(show_value, self.elements)) + "}"


@dataclass(frozen=True)
class Unbounded(Constant):
    """A set of which only some elements are listed."""

    def contains(self, g: object, x: object) -> bool:
        return True


UNIT = Constant(((),), "1")
BOOL = Constant((False, True), "bool")
