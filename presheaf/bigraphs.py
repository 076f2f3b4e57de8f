"""The presheaves on bigraphs that interpret the language's types, and the maps between them.

>>> from cat import BiGrph
>>> EDGE.check(BiGrph.up_to(2, 2)).proved
True
"""

from cat.worlds.bigraph import ATOM, FUN
from presheaf.constructions import BOOL, Nodes
from presheaf.exponential import curry
from presheaf.presheaf import Map

ATOMS = Nodes(ATOM)
FUNCTIONS = Nodes(FUN)

EDGE = Map(FUNCTIONS * ATOMS, BOOL, lambda g, pair: g.edge(*pair))
"""The paper's ℰ: F × A → 2, which is application."""

EXTENSION = curry(EDGE)
"""F → 2^A, from a function's label to the function itself."""
