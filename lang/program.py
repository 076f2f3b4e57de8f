"""Programs: well-typed core terms in a context, with their binders renamed apart.

>>> program = parse("given f: fun in f @ fresh()")
>>> print(program, ":", program.type)
given f: fun in let t <- fresh() in f @ t : bool
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from rpds import HashTrieMap

from lang.binding import Supply, rename_apart, survey
from lang.desugar import Desugaring
from lang.errors import Position, ProgramError
from lang.limits import MAX_NESTING, deep
from lang.signature import PAPER, Signature
from lang.syntax import Term
from lang.types import Context, Type
from lang.typing import Derivation

if TYPE_CHECKING:
    from lang.file import File
    from presheaf.monad import Monad


@dataclass(frozen=True)
class Program:
    """The judgement `context ⊢ term : type`. Build one with `parse` or `Program.of`."""

    context: Context
    term: Term
    type: Type
    observes: bool = field(compare=False)
    spelling: Mapping[str, str] = field(compare=False)
    """How each renamed variable was written."""
    position: Position | None = field(default=None, compare=False)
    signature: Signature = field(default=PAPER, compare=False)
    parameters: tuple[str, ...] = field(default=(), compare=False)
    """The names that stand for any bias."""
    admissions: dict[Hashable, tuple[Monad, Program | ProgramError]] = field(
        default_factory=dict, init=False, compare=False
    )
    """What `lang.denotational.admission` has decided of it, for each monad."""

    @staticmethod
    def of(
        term: Term,
        given: Mapping[str, Type] | Iterable[tuple[str, Type]] = (),
        *,
        max_nesting: int = MAX_NESTING,
        signature: Signature = PAPER,
    ) -> Program:
        """Rename a term apart, check its type, and remove its sugar."""
        context = dict(given)
        derivation = Derivation(max_nesting, signature)
        with deep():
            names, binders = survey(term)
            supply = Supply({*names, *context})
            apart = len({*binders, *context}) == len(binders) + len(context)
            renamed = term if apart else rename_apart(term, context, supply)
            type_ = derivation.infer(renamed, HashTrieMap(context))
            desugaring = Desugaring(supply, derivation.boolean_equalities, signature.operations)
            core = desugaring.computation(renamed)
        for name, position in derivation.parameters.items():
            if name in derivation.binders or name in context:
                name = supply.origin.get(name, name)
                message = f"'{name}' is a variable: as a bias, expected a number or a new name"
                raise ProgramError("type", message, position)
        facts = derivation.observes, supply.origin, None, signature, tuple(derivation.parameters)
        return Program(tuple(context.items()), core, type_, *facts)

    def in_the_papers_language(self) -> Program:
        """The same program, or an error if it needs another effect. The engines ask this."""
        return self if self.signature is PAPER else self.under(PAPER)

    def under(self, signature: Signature) -> Program:
        """The same program, if it has its type with these operations too."""
        Γ = HashTrieMap({x: signature.known(A) for x, A in self.context})
        with deep():
            type_ = Derivation(4 * MAX_NESTING, signature).infer(self.term, Γ)
        if type_ != self.type:
            message = f"expected type {self.type}, but in {signature.name} this has type {type_}"
            raise ProgramError("type", message, self.position)
        return replace(self, signature=signature)

    def require_closed(self) -> None:
        if self.context:
            names = ", ".join(name for name, _ in self.context)
            raise ProgramError(
                "type", f"expected a closed program, but this one is given {names}", self.position
            )

    def __str__(self) -> str:
        given = ", ".join(f"{name}: {type_}" for name, type_ in self.context)
        return f"given {given} in {self.term}" if given else str(self.term)

    def __repr__(self) -> str:
        return f"parse({str(self)!r})"


def parse(text: str, monad: Monad | None = None) -> Program:
    """The program that a text spells, in a monad's operations or else in the paper's language.

    Anything wrong with it raises `ProgramError`.
    """
    from lang.parser import parse_file

    return program_of(parse_file(text), monad)


def program_of(file: File, monad: Monad | None = None) -> Program:
    """The program of a file, with its definitions written out."""
    if file.term is None:
        message = "expected a program, but this file holds laws: use `memocat laws --theory`"
        raise ProgramError("syntax", message, file.position)
    signature = PAPER
    if monad is not None:
        from lang.denotational.operations import signature_of

        signature = signature_of(monad, conditioned=True)
    context, term = signature.context(file.variables), file.term
    if file.definitions or signature.flip_is_unusual:
        from lang.definitions.expansion import Expansion

        expansion = Expansion(file, signature)
        term = expansion.of(term)
        expansion.check_unused()
    return replace(Program.of(term, context, signature=signature), position=file.position)
