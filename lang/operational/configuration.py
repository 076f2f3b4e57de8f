"""Configurations (γ, e, 𝖌, λ) of the small-step semantics, and their typing."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from rpds import HashTrieMap

from cat.pictures import Drawable
from cat.worlds.bigraph import PartialBigraph
from cat.worlds.world import Node
from lang.binding import free_variables
from lang.errors import ProgramError
from lang.syntax import Let, Mem, Term, form
from lang.types import BOOL, UNIT, Base, Type
from lang.typing.paper import type_in_the_paper
from lang.values import Environment
from presheaf.weights.notation import show_value


@form
class Frame(Term):
    """{{e}}^{f,a}_γ: work out e, store it as f's value at a, and go back to γ."""

    body: Term
    function: Node
    atom: Node
    saved: Environment

    def __str__(self) -> str:
        return f"{{{{{self.body}}}}}[{self.function} @ {self.atom}]"


@dataclass(frozen=True)
class MemClosure:
    definition: Mem
    environment: Environment

    def __str__(self) -> str:
        used = {name: self.environment[name] for name in sorted(free_variables(self.definition))}
        return f"{self.definition}" + (f", where {show_value(used)}" if used else "")


@dataclass(frozen=True)
class Configuration(Drawable):
    """An environment, an extended expression, a partial memo table, and the closures."""

    expression: Term
    environment: Environment = field(default_factory=HashTrieMap)
    table: PartialBigraph = field(default_factory=PartialBigraph)
    closures: HashTrieMap[Node, MemClosure] = field(default_factory=HashTrieMap)

    def judgement(self) -> tuple[list[tuple[Node, Node]], Type]:
        """The stack Δ and the type A in Γ | Δ ⊢ e : A. If there are none, raise.

        What surrounds a frame is typed in the environment that the frame will restore.
        """

        def derive(e: Term) -> tuple[list[tuple[Node, Node]], Type, Environment]:
            match e:
                case Frame(body, f, a, saved):
                    stack, A, _ = derive(body)
                    if A != BOOL or (f, a) in stack:
                        raise ProgramError("type", f"the frame for {f} @ {a} is ill typed")
                    return [(f, a), *stack], BOOL, saved
                case Let(x, bound, body):
                    stack, A, γ = derive(bound)
                    return stack, type_in_the_paper(body, {**context_of(γ), x: A}), γ
            return [], type_in_the_paper(e, context_of(self.environment)), self.environment

        for closure in self.closures.values():
            type_in_the_paper(closure.definition, context_of(closure.environment))
        return derive(self.expression)[:2]

    @property
    def stack(self) -> list[tuple[Node, Node]]:
        """The memoization stack Δ: the entries being worked out, outermost first."""
        return [(e.function, e.atom) for e in self.expression.subterms() if isinstance(e, Frame)]

    @property
    def bindings(self) -> dict[str, object]:
        """The environment, in the order of its names."""
        return dict(sorted(self.environment.items()))

    def __str__(self) -> str:
        return f"({{{show_value(self.bindings)}}}, {self.expression}, {self.table})"


def context_of(γ: Mapping[str, object]) -> dict[str, Type]:
    """The Γ with γ in ⦅Γ⦆."""

    def type_of_value(value: object) -> Type:
        if isinstance(value, Node):
            return Base(value.sort)
        if isinstance(value, tuple):
            return type_of_value(value[0]) * type_of_value(value[1]) if value else UNIT
        return BOOL

    return {name: type_of_value(value) for name, value in γ.items()}
