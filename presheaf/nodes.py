"""The presheaf of the nodes of one sort. On bigraphs, ⟦A⟧ ≅ よ(•) and ⟦F⟧ ≅ よ(∘)."""

from dataclasses import dataclass

from cat.embedding import Embedding
from cat.errors import IllFormed
from cat.world import Node, World
from presheaf.presheaf import Extend, Presheaf, every_extension


@dataclass(frozen=True)
class Nodes(Presheaf[Node]):
    sort: str
    rigid = True

    def at(self, g: World) -> tuple[Node, ...]:
        try:
            return g.nodes_of(self.sort)
        except (AttributeError, ValueError):
            raise IllFormed(f"{g!r} is no world with nodes of the sort {self.sort}") from None

    def act(self, e: Embedding, x: Node) -> Node:
        return e(x)

    def pull(self, e: Embedding, x: Node) -> Node:
        return e.preimage(x)

    def support(self, h: World, x: Node) -> tuple[Node]:
        return (x,)

    def orbits(self, g: World, extend: Extend = every_extension) -> list[tuple[World, Node]]:
        new = [(k, self.at(k)[-1]) for k in extend(g, self.sort)]
        return [*((g, old) for old in self.at(g)), *new]

    def __str__(self) -> str:
        return self.sort
