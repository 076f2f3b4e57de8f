"""Stating laws and declaring operations. Nothing here decides a law."""

from presheaf.laws.law.operations import Body, Operation, TypeVariable, operation, operations_of
from presheaf.laws.law.statement import (
    Equation,
    Equations,
    Law,
    Opinion,
    Relation,
    called,
    declared,
    equation,
    named_apart,
    stating,
)

__all__ = [
    "Body",
    "Equation",
    "Equations",
    "Law",
    "Operation",
    "Opinion",
    "Relation",
    "TypeVariable",
    "called",
    "declared",
    "equation",
    "named_apart",
    "operation",
    "operations_of",
    "stating",
]
