from .amalgam import Amalgam, amalgams
from .bigraph import Bigraph
from .bigraphs import BiGrph
from .category import Category
from .colimits import Colimit, coequalizer, colimit, coproduct, pushout
from .coslice import Coslice, Triangle
from .embedding import Embedding
from .errors import IllFormed, LimitExceeded, MemocatError
from .finite import FiniteCategory
from .finset import FiniteSet, FinSet, Function
from .finset.lazy import LazySet, max_elements
from .functor import Functor, NaturalTransformation
from .functor.adjunction import Adjunction, InducedMonad
from .homomorphism import BiGrphHom, GraphPushout, Homomorphism, graph_pushout
from .inj import Inj, Names
from .limits import Limit, equalizer, limit, product, pullback
from .limits.diagram import Diagram
from .opposite import Opposite
from .partial import PartialBigraph
from .presentation.category import Presented, presented
from .presentation.path import Path
from .product_category import ProductCategory
from .signature.structure import Structure
from .signature.structures import Structures, structures
from .universal import check_colimit, check_limit, check_pushout, check_universal
from .verdict import Check, Checks, Verdict
from .world import Node, World
from .worlds import Worlds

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
