from .classes import Class
from .coend import Coend
from .effects.distribution import Conditioning, Distribution, Probabilistic
from .effects.generation import NameGeneration, NodeGeneration
from .effects.joint import MemoJoint, MemoJointObserve, MemoJointPositive
from .effects.memo import Biases, Memo, MemoObserve, MemoPushout, NotInvariant
from .effects.model import Model
from .effects.state import GlobalState, LocalState
from .isomorphisms import Presentation, at_atoms, at_constant, at_functions
from .literal import check_normal_form, literal_coend
from .monad import CoendMonad
from .profunctor import Profunctor
from .store import Store
from .zigzags import Collection, Zigzag, collection, zigzag

__all__ = [
    "Biases",
    "Class",
    "Coend",
    "CoendMonad",
    "Collection",
    "Conditioning",
    "Distribution",
    "GlobalState",
    "LocalState",
    "Memo",
    "MemoJoint",
    "MemoJointObserve",
    "MemoJointPositive",
    "MemoObserve",
    "MemoPushout",
    "Model",
    "NameGeneration",
    "NodeGeneration",
    "NotInvariant",
    "Presentation",
    "Probabilistic",
    "Profunctor",
    "Store",
    "Zigzag",
    "at_atoms",
    "at_constant",
    "at_functions",
    "check_normal_form",
    "collection",
    "literal_coend",
    "zigzag",
]
