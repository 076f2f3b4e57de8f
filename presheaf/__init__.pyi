import cat.budget as _budget

from .bigraphs import ATOMS, EDGE, EXTENSION, FUNCTIONS
from .constructions import BOOL, UNIT, Constant, Coproduct, Nodes, Product, Representable
from .exponential import Exponential, Table, curry, uncurry
from .finite.homs import (
    Elements,
    Presheaves,
    check_exponential,
    check_yoneda,
    homs,
    isomorphisms,
    yoneda,
)
from .finite.limits import Cocone, Cone, coequalizer, colimit, equalizer, limit, pullback, pushout
from .finite.subobjects import (
    Sieve,
    Subobject,
    characteristic,
    check_classifier,
    classified,
    initial,
    omega,
    subobjects,
    terminal,
)
from .finite.tables import GRAPH, FinitePresheaf, from_networkx, graph, to_networkx
from .monads.algebra.monad import algebraic
from .monads.algebra.presentation import check_presentation
from .monads.choices import Mass
from .monads.computation import Computation, Undecided
from .monads.distributive import DistributiveLaw
from .monads.exceptions import ExceptT
from .monads.given import Given
from .monads.guard import MonadFault
from .monads.law import Counterexample, equation
from .monads.monad import Kleisli, Monad
from .monads.morphism import Morphism
from .monads.operations import Body, TypeVariable, operation
from .monads.pointwise import Pointwise
from .monads.sets import Identity, Lists, SetMonad
from .monads.state import ReaderT, StateT
from .monads.writer import Monoid, WriterT
from .natural import Family
from .orbit import UnorderedPairs, decomposition, orbit_of
from .presheaf import Isomorphism, Map, Presheaf
from .weights import Symbolic, SymbolicBranch, Weight, substitute, unknown
from .weights.distribution import Dist
from .weights.formal_sum import FormalSum
from .weights.semiring import BOOLEANS, INFINITY, NATURALS, TROPICAL, Semiring
from .weights.sums import Sum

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
