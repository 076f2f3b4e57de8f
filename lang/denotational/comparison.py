"""Comparing two programs, and saying how far an equality reaches.

>>> from coend import Memo, MemoPushout
>>> from lang import parse
>>> compare(parse("fresh(); ()"), parse("()"), Memo()).scope
'at all worlds and biases'
>>> compare(parse("fresh() = fresh()"), parse("false"), MemoPushout()).scope
'at each orbit of the context, and with up to 2 nodes of each sort'
"""

from typing import NamedTuple

from lang.denotational.equivalence import Witness, distinguish
from lang.denotational.naturality import FEWEST, Naturality
from lang.program import Program
from presheaf.laws.guard import is_ours
from presheaf.monad import Monad


class Comparison(NamedTuple):
    witness: Witness | None
    scope: str = ""
    assumes: tuple[str, ...] = ()


def compare(left: Program, right: Program, T: Monad) -> Comparison:
    """At the orbits of the context; and at small worlds too, unless the operations are natural."""
    if witness := distinguish(left, right, T):
        return Comparison(witness)
    natural, assumes = Naturality(T).of(left, right)
    assumes += () if is_ours(T) else ("the monad laws hold, which `memocat laws` checks",)
    if natural:
        return Comparison(None, "at all worlds and biases", assumes)
    if witness := distinguish(left, right, T, within=(FEWEST,) * len(T.base.empty.sorts)):
        return Comparison(witness)
    scope = f"at each orbit of the context, and with up to {FEWEST} nodes of each sort"
    return Comparison(None, scope, assumes)
