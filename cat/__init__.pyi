from .adjunction import Adjunction, InducedMonad
from .category import Category, Opposite, ProductCategory
from .coslice import Coslice, Triangle
from .errors import IllFormed, LimitExceeded, MemocatError
from .finset import FiniteSet, FinSet, Function, LazySet, max_elements
from .functor import Functor, NaturalTransformation
from .limits import (
    Colimit,
    Diagram,
    Limit,
    coequalizer,
    colimit,
    coproduct,
    equalizer,
    limit,
    product,
    pullback,
    pushout,
)
from .paths import Path
from .presentation import FiniteCategory, Presented, presented
from .universal import check_colimit, check_limit, check_pushout, check_universal
from .verdict import Check, Checks, Verdict
from .worlds import Inj, Names, Worlds
from .worlds.bigraph import Bigraph, BiGrph, PartialBigraph
from .worlds.homomorphism import BiGrphHom, GraphPushout, Homomorphism, graph_pushout
from .worlds.structures import Structure, Structures, structures
from .worlds.world import Amalgam, Embedding, Node, World, amalgams

IMPORTED: float

__all__ = [
    "Adjunction",
    "Amalgam",
    "BiGrph",
    "BiGrphHom",
    "Bigraph",
    "Category",
    "Check",
    "Checks",
    "Colimit",
    "Coslice",
    "Diagram",
    "Embedding",
    "FinSet",
    "FiniteCategory",
    "FiniteSet",
    "Function",
    "Functor",
    "GraphPushout",
    "Homomorphism",
    "IllFormed",
    "InducedMonad",
    "Inj",
    "LazySet",
    "Limit",
    "LimitExceeded",
    "MemocatError",
    "Names",
    "NaturalTransformation",
    "Node",
    "Opposite",
    "PartialBigraph",
    "Path",
    "Presented",
    "ProductCategory",
    "Structure",
    "Structures",
    "Triangle",
    "Verdict",
    "World",
    "Worlds",
    "amalgams",
    "check_colimit",
    "check_limit",
    "check_pushout",
    "check_universal",
    "coequalizer",
    "colimit",
    "coproduct",
    "equalizer",
    "graph_pushout",
    "limit",
    "max_elements",
    "presented",
    "product",
    "pullback",
    "pushout",
    "structures",
]
