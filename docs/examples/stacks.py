"""Stacks of transformers."""

from operator import add

from coend import Memo
from presheaf import ExceptT, Identity, Monoid, StateT, WriterT

Rollback = StateT(ExceptT(Identity))  # S → (X × S) + 1
Keep = ExceptT(StateT(Identity))  # S → (X + 1) × S

FallibleMemo = ExceptT(Memo)
Logging = WriterT(Identity, Monoid("", add, ["a", "b"]), tell={False: "a", True: "b"})

COUNT = Monoid(0, lambda m, n: (m + n) % 3, range(3))
Counting = WriterT(Identity, COUNT)  # X × W
KeptLog = ExceptT(Counting)  # (X + 1) × W
LostLog = WriterT(ExceptT(Identity), COUNT)  # (X × W) + 1
