from .classes import Class
from .coend import Coend, End, Profunctor, compose, natural_transformations
from .effects.beta_bernoulli import BetaBernoulli, Urns
from .effects.distribution import Conditioning, Distribution, Probabilistic, Scoring, conditioned
from .effects.generation import NameGeneration, NodeGeneration
from .effects.joint import MemoJoint, MemoJointObserve, MemoJointPositive, MemoJointUnrestricted
from .effects.memo import Biases, Memo, MemoObserve, MemoPushout, NotInvariant
from .effects.model import Model
from .effects.nondeterminism import (
    Choosing,
    Failing,
    Multiset,
    NonemptyPowerset,
    Powerset,
    Tropical,
    Weighted,
)
from .effects.random_graph import Graphs, RandomGraph
from .effects.state import Cells, GlobalState, LocalState
from .extensions import (
    LeftKan,
    RightKan,
    check_left_kan,
    check_right_kan,
    generation,
    left_kan,
    left_kan_adjunction,
    restrict,
    right_kan,
    right_kan_adjunction,
)
from .isomorphisms import Presentation, at_atoms, at_constant, at_functions
from .literal.instances import LocalStateLiteral, NamesLiteral
from .literal.monad import Literal, MemoLiteral
from .literal.normalisation import Normalisation, check_normal_form, literal_coend
from .monad import CoendMonad
from .store import Densities, RestrictedStore, ReweightingStore, Store, hidden
from .zigzags import Collection, Zigzag, collection, zigzag

__all__ = [
    "BetaBernoulli",
    "Biases",
    "Cells",
    "Choosing",
    "Class",
    "Coend",
    "CoendMonad",
    "Collection",
    "Conditioning",
    "Densities",
    "Distribution",
    "End",
    "Failing",
    "GlobalState",
    "Graphs",
    "LeftKan",
    "Literal",
    "LocalState",
    "LocalStateLiteral",
    "Memo",
    "MemoJoint",
    "MemoJointObserve",
    "MemoJointPositive",
    "MemoJointUnrestricted",
    "MemoLiteral",
    "MemoObserve",
    "MemoPushout",
    "Model",
    "Multiset",
    "NameGeneration",
    "NamesLiteral",
    "NodeGeneration",
    "NonemptyPowerset",
    "Normalisation",
    "NotInvariant",
    "Powerset",
    "Presentation",
    "Probabilistic",
    "Profunctor",
    "RandomGraph",
    "RestrictedStore",
    "ReweightingStore",
    "RightKan",
    "Scoring",
    "Store",
    "Tropical",
    "Urns",
    "Weighted",
    "Zigzag",
    "at_atoms",
    "at_constant",
    "at_functions",
    "check_left_kan",
    "check_normal_form",
    "check_right_kan",
    "collection",
    "compose",
    "conditioned",
    "generation",
    "hidden",
    "left_kan",
    "left_kan_adjunction",
    "literal_coend",
    "natural_transformations",
    "restrict",
    "right_kan",
    "right_kan_adjunction",
    "zigzag",
]
