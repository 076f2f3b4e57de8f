"""That the topos is cartesian closed: the universal property of an exponential.

    Nat(W × X, Y) ≅ Nat(W, Y^X)

>>> from presheaf import graph
>>> edge = graph("ab", ["ab"])
>>> print(check_exponential((edge**edge).eval))
exponential: proved on 10 cases
"""

from collections.abc import Iterable

from cat.errors import IllFormed
from cat.functor import Functor
from cat.universal import check_universal
from cat.verdict import Check
from presheaf.finite.homs import Presheaves
from presheaf.finite.tables import schema_of
from presheaf.finite.yoneda import representables
from presheaf.maps import Map
from presheaf.presheaf import Presheaf
from presheaf.product import Product


def times(X: Presheaf) -> Functor[Presheaf, Map, Presheaf, Map]:
    """The functor - × X."""
    topos = Presheaves(schema_of(X))

    def on_maps(α: Map) -> Map:
        return Map(α.dom * X, α.cod * X, lambda c, pair: (α(c, pair[0]), pair[1]))

    return Functor(topos, topos, lambda W: W * X, on_maps)


def check_exponential(eval: Map, tests: Iterable[Presheaf] | None = None) -> Check:
    """Whether each map W × X → Y factors exactly once through `eval`: E × X → Y.

    The default tests W are the representables, which decide it for all presheaves.
    """
    if not isinstance(eval.dom, Product) or len(eval.dom.factors) != 2:
        raise IllFormed("an evaluation is a map out of a product E * X")
    E, X = eval.dom.factors
    tried = representables(schema_of(E, X)) if tests is None else tests
    return check_universal("exponential", times(X).opposite, E, eval, tried)
