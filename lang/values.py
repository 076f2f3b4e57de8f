"""Values at run time: (), Booleans, nodes, literals, and pairs and injections of values."""

from collections.abc import Mapping
from typing import Any, TypeAlias

from rpds import HashTrieMap

from lang.syntax import Bool, FiniteValue, Inject, Pair, Term, Unit, Var
from presheaf.injection import Injection

Environment: TypeAlias = "HashTrieMap[str, Any]"
"""The paper's γ. It is persistent, so a long chain of bindings copies nothing."""


def evaluate_value(v: Term, γ: Mapping[str, Any]) -> Any:
    """The paper's ⦅v⦆_γ."""
    match v:
        case Var():
            return γ[v.name]
        case Pair():
            return evaluate_value(v.left, γ), evaluate_value(v.right, γ)
        case Bool():
            return v.value
        case Unit():
            return ()
        case FiniteValue():
            return v.value
        case Inject():
            return Injection(v.side, evaluate_value(v.value, γ))
    raise TypeError(f"{v} is not a value")


def leaves(value: Any) -> list[Any]:
    """The parts of a value that are neither pairs nor injections, left to right."""
    found, stack = [], [value]
    while stack:
        if type(part := stack.pop()) is tuple:
            stack += reversed(part)
        elif type(part) is Injection:
            stack.append(part.value)
        else:
            found.append(part)
    return found
