"""Types of terms: the paper's rules in `paper`, and those of the whole language in `inference`.

>>> from lang import FUN, parse_term
>>> print(type_of(parse_term("(f, f @ fresh())"), {"f": FUN}))
fun * bool
>>> print(type_of(parse_term("mem x. fn b. if b then inl(x) else inr(2)")))
atom -> bool -> atom + 3
"""

from collections.abc import Mapping

from rpds import HashTrieMap

from lang.limits import deep
from lang.signature import PAPER, Signature
from lang.syntax import Term
from lang.types import Type
from lang.typing.inference import Inference

__all__ = ["type_of"]


def type_of(
    term: Term, context: Mapping[str, Type] | None = None, signature: Signature = PAPER
) -> Type:
    inference = Inference(signature=signature)
    with deep():
        return inference.finish(inference.infer(term, HashTrieMap(context or {})))
