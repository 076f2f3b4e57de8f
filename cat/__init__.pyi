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
from .functor import Functor, NaturalTransformation
from .homomorphism import BiGrphHom, GraphPushout, Homomorphism, graph_pushout
from .inj import Inj, Names
from .limits import Limit, equalizer, limit, product, pullback
from .opposite import Opposite
from .partial import PartialBigraph
from .product_category import ProductCategory
from .universal import check_pushout
from .verdict import Check, Checks, Verdict
from .world import Node, World
from .worlds import Worlds

IMPORTED: float

__all__ = [
    "Amalgam",
    "BiGrph",
    "BiGrphHom",
    "Bigraph",
    "Category",
    "Check",
    "Checks",
    "Colimit",
    "Coslice",
    "Embedding",
    "FinSet",
    "FiniteCategory",
    "FiniteSet",
    "Function",
    "Functor",
    "GraphPushout",
    "Homomorphism",
    "IllFormed",
    "Inj",
    "Limit",
    "LimitExceeded",
    "MemocatError",
    "Names",
    "NaturalTransformation",
    "Node",
    "Opposite",
    "PartialBigraph",
    "ProductCategory",
    "Triangle",
    "Verdict",
    "World",
    "Worlds",
    "amalgams",
    "check_pushout",
    "coequalizer",
    "colimit",
    "coproduct",
    "equalizer",
    "graph_pushout",
    "limit",
    "product",
    "pullback",
    "pushout",
]
