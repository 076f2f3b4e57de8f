import memocat.checker.texts.equivalence as _moved

from .binding import free_variables, rename_apart, substitute
from .denotational.denotation import (
    Instance,
    Programs,
    denotation,
    denote,
    denote_open,
    is_invariant,
)
from .denotational.soundness import check_agreement, check_soundness
from .errors import Position, ProgramError
from .inference.engines import run
from .observation import Observation, posterior
from .operational.small_step import Configuration, Step, Trace, traces
from .parser import parse_term, parse_type
from .program import Program, parse
from .syntax import (
    And,
    Apply,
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
    Term,
    Unit,
    Var,
)
from .types import ATOM, BOOL, FUN, UNIT, Type
from .typing import type_of

Witness = _moved.Witness
distinguish = _moved.distinguish
equivalent = _moved.equivalent

__all__ = [
    "ATOM",
    "BOOL",
    "FUN",
    "UNIT",
    "And",
    "Apply",
    "Bool",
    "Call",
    "Configuration",
    "Equal",
    "Flip",
    "Fresh",
    "If",
    "Instance",
    "Let",
    "Match",
    "Mem",
    "Not",
    "Observation",
    "Observe",
    "Or",
    "Pair",
    "Parameter",
    "Position",
    "Program",
    "ProgramError",
    "Programs",
    "Return",
    "Sequence",
    "Step",
    "Term",
    "Trace",
    "Type",
    "Unit",
    "Var",
    "Witness",
    "check_agreement",
    "check_soundness",
    "denotation",
    "denote",
    "denote_open",
    "distinguish",
    "equivalent",
    "free_variables",
    "is_invariant",
    "parse",
    "parse_term",
    "parse_type",
    "posterior",
    "rename_apart",
    "run",
    "substitute",
    "traces",
    "type_of",
]
