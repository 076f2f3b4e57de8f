"""Programs: well-typed core terms in a context, with their binders renamed apart.

>>> program = parse("given f: fun in f @ fresh()")
>>> print(program, ":", program.type)
given f: fun in let t <- fresh() in f @ t : bool
"""

from __future__ import annotations

from collections.abc import Container, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from rpds import HashTrieMap

from lang.binding import Supply, rename_apart, survey
from lang.desugar import Desugaring
from lang.errors import Position, ProgramError
from lang.file import File, Variable
from lang.limits import MAX_NESTING, deep
from lang.signature import PAPER, Passed, Signature
from lang.syntax import Term
from lang.types import Context, Type, has_arrow
from lang.typing.inference import Inference
from lang.typing.unification import Unifier
from presheaf.weights import NAMED_RANGES

if TYPE_CHECKING:
    from presheaf.monads.monad import Monad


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
    source: Term | None = field(default=None, compare=False)
    """The term as it was written."""
    is_elaborated: bool = field(default=False, compare=False)
    """Whether it needed more than the paper's rules: types to be inferred, or a translation."""
    has_tables: bool = field(default=False, compare=False)
    """Whether the translation made a lazy table."""
    assumes: tuple[str, ...] = field(default=(), compare=False)
    """What its meaning rests on, such as a divisor that is not 0."""
    passed: tuple[Passed, ...] = field(default=(), compare=False)
    """The biases in which its parameters stand."""
    file: File | None = field(default=None, compare=False)
    """All that the parser gave, if it was read from text."""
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
        """Rename a term apart, check its type, and remove its sugar and its functions."""
        return alike([term], given, max_nesting=max_nesting, signature=signature)[0]

    @property
    def written(self) -> Term:
        return self.source or self.term

    def as_a_file(self) -> File:
        """What the parser gave; or what it would have, for a program that was built in Python."""
        nowhere = Position(1, 1)
        variables = tuple(Variable(x, None, A, nowhere) for x, A in self.context)
        return self.file or File(nowhere, variables=variables, term=self.written)

    @property
    def is_first_order(self) -> bool:
        """Whether no `->` stands in its type or context. Only then is `term` in the core."""
        return not any(has_arrow(A) for A in (self.type, *dict(self.context).values()))

    def require_first_order(self) -> None:
        if has_arrow(self.type):
            message = (
                f"the result has type {self.type}, and a function cannot be shown: "
                "apply it with '@', or compare it with another by `memocat equiv`"
            )
            raise ProgramError("type", message, self.position)
        for x, A in self.context:
            if has_arrow(A):
                message = f"only `laws` and `equiv` can be given a function, such as {x}: {A}"
                raise ProgramError("type", message, self.position)

    def in_the_papers_language(self) -> Program:
        """The same program, or an error if it needs another effect. The engines ask this."""
        self.require_first_order()
        return self if self.signature is PAPER else self.under(PAPER)

    def under(self, signature: Signature) -> Program:
        """The same program, if it has its type with these operations too."""
        Γ = {x: signature.known(A) for x, A in self.context}
        term = self.written if self.is_elaborated else self.term
        if self.signature.ranges:
            signature = replace(signature, ranges=self.signature.ranges)
        new = Program.of(term, Γ, max_nesting=4 * MAX_NESTING, signature=signature)
        if new.type != self.type:
            message = f"expected type {self.type}, but in {signature.name} this has type {new.type}"
            raise ProgramError("type", message, self.position)
        spelling = {**self.spelling, **new.spelling}
        return replace(new, spelling=spelling, position=self.position, file=self.file)

    def require_closed(self) -> None:
        if self.context:
            names = ", ".join(name for name, _ in self.context)
            raise ProgramError(
                "type", f"expected a closed program, but this one is given {names}", self.position
            )

    def given(self, term: Term, names: Container[str] | None = None) -> str:
        """A term as a whole program, with the declarations of these names or else of all."""
        ranges = {within: word for word, within in NAMED_RANGES.items()}
        declared = [*self.context, *((x, ranges[r]) for x, r in self.signature.ranges.items())]
        given = ", ".join(f"{x}: {A}" for x, A in declared if names is None or x in names)
        return f"given {given} in {term}" if given else str(term)

    def __str__(self) -> str:
        return self.given(self.term)

    def __repr__(self) -> str:
        return f"parse({str(self)!r})"


def alike(
    terms: Sequence[Term],
    given: Mapping[str, Type] | Iterable[tuple[str, Type]],
    *,
    max_nesting: int = MAX_NESTING,
    signature: Signature = PAPER,
    role: str = "like the left side",
) -> list[Program]:
    """Programs of one type. Each may decide what the others leave open of it."""
    context, unifier = dict(given), Unifier()
    drafts = [_Draft(term, context, Inference(max_nesting, signature, unifier)) for term in terms]
    with deep():
        A = drafts[0].infer()
        for draft in drafts[1:]:
            A = draft.inference.join(A, draft.infer(), draft.source, role)
        for draft in drafts:
            draft.inference.require_inferred(A)
        return [draft.program(A) for draft in drafts]


class _Draft:
    """A term on its way to being a program."""

    def __init__(self, source: Term, context: dict[str, Type], inference: Inference) -> None:
        self.source, self.context, self.inference = source, context, inference
        names, binders = survey(source)
        self.supply, self.variables = Supply({*names, *context}), {*binders, *context}
        apart = len(self.variables) == len(binders) + len(context)
        self.term = source if apart else rename_apart(source, context, self.supply)

    def infer(self) -> Type:
        return self.inference.infer(self.term, HashTrieMap(self.context))

    def program(self, A: Type) -> Program:
        typed, supply = self.inference, self.supply
        A, desugaring = typed.finish(A), Desugaring(supply, typed)
        for name, position in typed.parameters.items():
            if (name := supply.origin.get(name, name)) in self.variables:
                message = f"'{name}' is a variable: as a bias, expected a number or a new name"
                raise ProgramError("type", message, position)
        core = desugaring.computation(self.term)
        program = Program(
            tuple(self.context.items()),
            core,
            A,
            typed.observes,
            supply.origin,
            signature=typed.signature,
            parameters=tuple(typed.parameters),
            source=self.source,
            is_elaborated=bool(
                desugaring.has_functions or desugaring.has_sums or typed.unifier.unknowns
            ),
            assumes=tuple(typed.assumes),
            passed=tuple(typed.passed),
        )
        if not (desugaring.has_functions and program.is_first_order):
            return program
        from lang.translation.functions import Translation

        taken = [*self.context, *typed.parameters]
        translation = Translation(typed.signature, supply.origin, core, taken)
        return replace(
            program,
            term=translation.core(self.context),
            spelling=translation.writer.supply.origin,
            has_tables=bool(translation.writer.made),
            assumes=(*program.assumes, *translation.assumes),
        )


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
    signature = signature.with_ranges(file.variables)
    context, term = signature.context(file.variables), file.term
    if file.definitions or signature.flip_is_unusual:
        from lang.definitions import Expansion

        expansion = Expansion(file, signature)
        term = expansion.of(term)
        expansion.check_unused()
    program = Program.of(term, context, signature=signature)
    return replace(program, position=file.position, file=file)
