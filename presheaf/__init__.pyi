import cat.budget as _budget

from .bigraphs import ATOMS, EDGE, EXTENSION, FUNCTIONS
from .constant import BOOL, UNIT, Constant
from .coproduct import Coproduct
from .exponential import Exponential, Table, curry, uncurry
from .finite.graphs import GRAPH, from_networkx, graph, to_networkx
from .finite.homs import Presheaves, homs, isomorphisms
from .finite.limits import Cocone, Cone, coequalizer, colimit, equalizer, limit, pullback, pushout
from .finite.omega import (
    Sieve,
    characteristic,
    check_classifier,
    classified,
    initial,
    omega,
    terminal,
)
from .finite.subobjects import Subobject, subobjects
from .finite.tables import FinitePresheaf
from .finite.yoneda import Elements, check_exponential, check_yoneda, yoneda
from .maps import Isomorphism, Map
from .monads.algebra.monad import algebraic
from .monads.algebra.presentation import check_presentation
from .monads.case import Counterexample
from .monads.choices import Mass
from .monads.computation import Computation, Undecided
from .monads.distributive import DistributiveLaw
from .monads.exceptions import ExceptT
from .monads.given import Given
from .monads.guard import MonadFault
from .monads.law import equation
from .monads.monad import Kleisli, Monad
from .monads.morphism import Morphism
from .monads.operations import Body, TypeVariable, operation
from .monads.pointwise import Pointwise
from .monads.sets import Identity, Lists, SetMonad
from .monads.state import ReaderT, StateT
from .monads.writer import Monoid, WriterT
from .natural import Family
from .orbit import UnorderedPairs, decomposition, orbit_of
from .presheaf import Presheaf
from .product import Product
from .representable import Nodes, Representable
from .weights import Symbolic, SymbolicBranch, Weight, substitute, unknown
from .weights.distribution import Dist
from .weights.formal_sum import FormalSum
from .weights.semiring import BOOLEANS, NATURALS, Semiring
from .weights.sums import Sum
from .weights.tropical import INFINITY, TROPICAL

max_states = _budget.max_states

__all__ = [
    "ATOMS",
    "BOOL",
    "BOOLEANS",
    "EDGE",
    "EXTENSION",
    "FUNCTIONS",
    "GRAPH",
    "INFINITY",
    "NATURALS",
    "TROPICAL",
    "UNIT",
    "Body",
    "Cocone",
    "Computation",
    "Cone",
    "Constant",
    "Coproduct",
    "Counterexample",
    "Dist",
    "DistributiveLaw",
    "Elements",
    "ExceptT",
    "Exponential",
    "Family",
    "FinitePresheaf",
    "FormalSum",
    "Given",
    "Identity",
    "Isomorphism",
    "Kleisli",
    "Lists",
    "Map",
    "Mass",
    "Monad",
    "MonadFault",
    "Monoid",
    "Morphism",
    "Nodes",
    "Pointwise",
    "Presheaf",
    "Presheaves",
    "Product",
    "ReaderT",
    "Representable",
    "Semiring",
    "SetMonad",
    "Sieve",
    "StateT",
    "Subobject",
    "Sum",
    "Symbolic",
    "SymbolicBranch",
    "Table",
    "TypeVariable",
    "Undecided",
    "UnorderedPairs",
    "Weight",
    "WriterT",
    "algebraic",
    "characteristic",
    "check_classifier",
    "check_exponential",
    "check_presentation",
    "check_yoneda",
    "classified",
    "coequalizer",
    "colimit",
    "curry",
    "decomposition",
    "equalizer",
    "equation",
    "from_networkx",
    "graph",
    "homs",
    "initial",
    "isomorphisms",
    "limit",
    "max_states",
    "omega",
    "operation",
    "orbit_of",
    "pullback",
    "pushout",
    "subobjects",
    "substitute",
    "terminal",
    "to_networkx",
    "uncurry",
    "unknown",
    "yoneda",
]
