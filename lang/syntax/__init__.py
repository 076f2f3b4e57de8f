"""Terms.

The core is the paper's fine-grained call-by-value calculus:

    v, w ::= () | true | false | x | (v, w)
    u, t ::= return v | let x <- u in t | if v then u else t | match v as (x, y) in t
           | flip(θ) | fresh() | v = w | mem x. u | v @ w | observe v | op(v, …, θ, …)

The last is a `Call`, of an operation of some other effect. The same classes also hold
sugar: any term may stand in any place, and `Sequence`, `And`, `Or` and `Not` exist.
`lang.desugar` removes it. What the paper lacks is in `lang.syntax.extensions`.

>>> from fractions import Fraction
>>> print(Let("f", Mem("x", Flip(Fraction(1, 3))), Apply(Var("f"), Fresh())))
let f <- mem x. flip(1/3) in f @ fresh()
"""

from lang.syntax.biases import Arithmetic, Bias
from lang.syntax.extensions import (
    SIDES,
    Abstraction,
    Branch,
    Case,
    Fn,
    GenericCall,
    Inject,
    Literal,
    Same,
    Suspended,
    Table,
    Tag,
)
from lang.syntax.forms import (
    And,
    Apply,
    Ascription,
    Bool,
    Call,
    Equal,
    Flip,
    Fresh,
    If,
    Let,
    Match,
    Mem,
    Not,
    Observe,
    Or,
    Pair,
    Parameter,
    Return,
    Sequence,
    Unit,
    Var,
    as_call,
)
from lang.syntax.printer import show
from lang.syntax.term import Term, form

__all__ = [
    "SIDES",
    "Abstraction",
    "And",
    "Apply",
    "Arithmetic",
    "Ascription",
    "Bias",
    "Bool",
    "Branch",
    "Call",
    "Case",
    "Equal",
    "Flip",
    "Fn",
    "Fresh",
    "GenericCall",
    "If",
    "Inject",
    "Let",
    "Literal",
    "Match",
    "Mem",
    "Not",
    "Observe",
    "Or",
    "Pair",
    "Parameter",
    "Return",
    "Same",
    "Sequence",
    "Suspended",
    "Table",
    "Tag",
    "Term",
    "Unit",
    "Var",
    "as_call",
    "form",
    "show",
]
