from .adjunction import Adjunction, InducedMonad
from .category import Category
from .colimits import Colimit, coequalizer, colimit, coproduct, pushout
from .coslice import Coslice, Triangle
from .diagram import Diagram
from .errors import IllFormed, LimitExceeded, MemocatError
from .finite import FiniteCategory
from .finset import FiniteSet, FinSet, Function, LazySet, max_elements
from .functor import Functor, NaturalTransformation
from .limits import Limit, equalizer, limit, product, pullback
from .opposite import Opposite
from .paths import Path
from .presentation import Presented, presented
from .product_category import ProductCategory
from .universal import check_colimit, check_limit, check_pushout, check_universal
from .verdict import Check, Checks, Verdict
from .worlds import Worlds
from .worlds.amalgam import Amalgam, amalgams
from .worlds.bigraph import Bigraph, PartialBigraph
from .worlds.bigraphs import BiGrph
from .worlds.embedding import Embedding
from .worlds.homomorphism import BiGrphHom, GraphPushout, Homomorphism, graph_pushout
from .worlds.inj import Inj, Names
from .worlds.structure import Structure
from .worlds.structures import Structures, structures
from .worlds.world import Node, World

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
