from .bigraphs import ATOMS, EDGE, EXTENSION, FUNCTIONS
from .budget import max_states
from .constant import BOOL, UNIT, Constant
from .coproduct import Coproduct
from .distribution import Dist
from .exponential import Exponential, Table, curry
from .kleisli import Kleisli
from .laws.case import Counterexample
from .laws.given import Given, Mass
from .laws.guard import MonadFault
from .laws.law import equation, operation
from .maps import Isomorphism, Map
from .monad import Computation, Monad
from .nodes import Nodes
from .orbit import decomposition, orbit_of
from .presheaf import Presheaf
from .product import Product
from .representable import Representable
from .weight import Symbolic, SymbolicBranch, Weight, substitute, unknown

__all__ = [
    "ATOMS",
    "BOOL",
    "EDGE",
    "EXTENSION",
    "FUNCTIONS",
    "UNIT",
    "Computation",
    "Constant",
    "Coproduct",
    "Counterexample",
    "Dist",
    "Exponential",
    "Given",
    "Isomorphism",
    "Kleisli",
    "Map",
    "Mass",
    "Monad",
    "MonadFault",
    "Nodes",
    "Presheaf",
    "Product",
    "Representable",
    "Symbolic",
    "SymbolicBranch",
    "Table",
    "Weight",
    "curry",
    "decomposition",
    "equation",
    "max_states",
    "operation",
    "orbit_of",
    "substitute",
    "unknown",
]
