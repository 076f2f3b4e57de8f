"""The built-in monads."""

from types import MappingProxyType

import coend
from presheaf.monads.pointwise import Pointwise
from presheaf.monads.sets import Lists

MONADS = MappingProxyType(
    {
        T.name: T
        for T in (
            coend.Memo(),
            coend.MemoLiteral(),
            coend.MemoPushout(),
            coend.MemoObserve(),
            coend.MemoJoint(),
            coend.MemoJointPositive(),
            coend.MemoJointUnrestricted(),
            coend.MemoJointObserve(),
            coend.Distribution(),
            coend.NodeGeneration(),
            coend.NameGeneration(),
            coend.LocalState(),
            coend.GlobalState(),
            coend.Powerset(),
            coend.NonemptyPowerset(),
            coend.Multiset(),
            coend.Tropical(),
            Pointwise(Lists()),
            coend.RandomGraph(),
            coend.BetaBernoulli(),
        )
    }
)
"""The monads that `--monad` knows by name."""
