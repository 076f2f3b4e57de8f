"""Inj, the category of finite sets and injections.

>>> len(list(Inj.hom(Names(2), Names(3))))
6
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from cat.worlds import Worlds
from cat.worlds.world import Node, World


@dataclass(frozen=True)
class Names(World):
    """The set of atoms a0, a1, …, with no structure."""

    atoms: int
    sorts = ("atom",)

    @property
    def sizes(self) -> tuple[int]:
        return (self.atoms,)

    def restrict(self, nodes: Sequence[Node]) -> Names:
        return Names(len(nodes))

    def extensions(self, sort: str) -> list[Names]:
        return [Names(self.atoms + 1)]

    def links(self) -> tuple[()]:
        return ()


class _Injections(Worlds):
    def signature(self, g: World) -> World:
        return g

    def opaque_extension(self, g: World, sort: str) -> World:
        return Names(g.size(sort) + 1)


Inj: Worlds = _Injections(Names(0))
