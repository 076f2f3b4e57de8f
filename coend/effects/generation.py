"""Generation alone: N(X)(g) = colim_{g ↪ h} X(h), the coend with the trivial store."""

from collections.abc import Iterator

from cat.worlds import Inj
from cat.worlds.bigraph import ATOM, FUN, BiGrph
from cat.worlds.world import Node, World
from coend.monad import CoendMonad
from presheaf.bigraphs import ATOMS
from presheaf.constructions import BOOL, Nodes
from presheaf.monads.choices import Mass
from presheaf.monads.computation import Computation
from presheaf.monads.given import Given
from presheaf.monads.law import Equation, equation
from presheaf.monads.operations import operation
from presheaf.presheaf import Map


class Generative(CoendMonad):
    """Any coend monad with fresh atoms."""

    @operation()
    def fresh(self, g: World) -> Computation:
        return self.isolated(g, ATOM)

    def isolated(self, g: World, sort: str) -> Computation:
        """A new node that is joined to nothing."""
        h, node = next(iter(g.extensions(sort))), Node(sort, g.size(sort))
        return self.computation(Nodes(sort), g, lambda state: self.formal_sums.dirac((h, node, ())))

    @equation("diffuseness")
    def diffuseness(self, given: Given, g: World) -> Iterator[Equation]:
        """As text:

        fresh() = fresh() === false
        """
        equal = Map(ATOMS * ATOMS, BOOL, lambda h, pair: pair[0] == pair[1])
        two = self.bind(
            self.fresh(g), equal.dom, lambda i, a: self.strength(ATOMS, a, self.fresh(i.cod))
        )
        yield "(fresh() = fresh()) = false", self.map(equal, two), self.unit(BOOL, g, False)


class NameGeneration(Generative):
    """Moggi's and Stark's monad for the ν-calculus."""

    name = "names"
    base = Inj
    mass = Mass.DIRAC


class NodeGeneration(Generative):
    """The paper's N: the same code, on bigraphs."""

    name = "nodes"
    base = BiGrph
    mass = Mass.DIRAC

    @operation()
    def function(self, g: World) -> Computation:
        return self.isolated(g, FUN)
