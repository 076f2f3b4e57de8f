"""The paper's node generation, as a Kan extension.

    N(X)(g) = colim_{g ↪ h} X(h) = Lan_!(U*X)

Here U: g/C → C forgets the arrow out of g, and ! goes from the coslice to the point.

>>> from cat import Bigraph, BiGrph
>>> from presheaf import ATOMS
>>> N = generation(BiGrph, ATOMS, Bigraph.of(1, 1), (1, 1))
>>> len(N.at("*"))  # the old atom, or a new one that is joined to the old function or is not
3
"""

from cat.coslice import Coslice
from cat.embedding import Embedding
from cat.functor import Lawful
from cat.presentation.category import presented
from cat.world import World
from cat.worlds import Sizes, Worlds
from coend.kan.left import LeftKan, left_kan
from coend.kan.restriction import Restriction
from presheaf.presheaf import Presheaf

POINT = presented(["*"], {})


def generation(worlds: Worlds, X: Presheaf, g: World, new: Sizes) -> LeftKan:
    """N(X)(g), over the extensions of g by at most `new` nodes of each sort.

    The set is `.at("*")`, and `.unit(g ↪ h, x)` is the class of an x in X(h). It is all of
    N(X)(g) once the bound has room for the support of each element of X.
    """
    coslice = Coslice(worlds, g).on(Embedding.inclusion(g, h) for h in worlds.extensions(g, *new))
    forget = Lawful(coslice, worlds, lambda i: i.cod, lambda t: t.arrow)
    collapse = Lawful(coslice, POINT, lambda i: "*", lambda t: POINT.identity("*"))
    return left_kan(collapse, Restriction(forget, X))
