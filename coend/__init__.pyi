from .classes import Class
from .coend import Coend, compose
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
)
from .effects.random_graph import Graphs, RandomGraph
from .effects.state import Cells, GlobalState, LocalState
from .end import End, natural_transformations
from .isomorphisms import Presentation, at_atoms, at_constant, at_functions
from .kan.left import LeftKan, check_left_kan, generation, left_kan, left_kan_adjunction
from .kan.restriction import restrict
from .kan.right import RightKan, check_right_kan, right_kan, right_kan_adjunction
from .literal.instances import LocalStateLiteral, NamesLiteral
from .literal.monad import Literal, MemoLiteral
from .literal.normalisation import Normalisation, check_normal_form, literal_coend
from .monad import CoendMonad
from .profunctor import Profunctor
from .store import RestrictedStore, Store
from .store.densities import Densities, ReweightingStore, hidden
from .weighted import Weighted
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
