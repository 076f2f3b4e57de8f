"""Formal sums over any commutative semiring. docs/weights.md gives the argument for proofs.

>>> for S, w in ((BOOLEANS, True), (NATURALS, 1), (TROPICAL, 3)):
...     choice = Sum(S, {True: w, False: w})
...     print(choice.bind(lambda x: choice.map(lambda y: x and y)))
{true, false}
1 |true⟩ + 3 |false⟩
6 |true⟩ + 6 |false⟩
"""

from presheaf.semiring.instances import BOOLEANS, NATURALS
from presheaf.semiring.semiring import Semiring
from presheaf.semiring.sums import Sum
from presheaf.semiring.tropical import INFINITY, TROPICAL

__all__ = ["BOOLEANS", "INFINITY", "NATURALS", "TROPICAL", "Semiring", "Sum"]
