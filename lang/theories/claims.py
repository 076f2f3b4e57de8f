"""A law's text, typed in a monad's signature: Γ; k₁, …, kₙ ⊢ left = right : A."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

from more_itertools import ilen

from cat.errors import IllFormed
from coend.effects.distribution import conditioned
from coend.effects.model import Model
from lang import syntax as s
from lang import types
from lang.binding import free_variables, names_in
from lang.definitions import Expansion
from lang.denotational.admission import Invariance, admitted, require_parameters_fit
from lang.denotational.chains import ChainedInterpretation, declares_affine
from lang.denotational.interpretation import Body, Scope
from lang.denotational.operations import signature_of
from lang.errors import Position, ProgramError
from lang.file import File, Statement, Variable
from lang.limits import CALLS, MAX_STEPS, deep, room_for
from lang.program import Program, alike
from lang.theories.experiments import lazily, takes_a_function
from lang.theories.sides import Probe, TypedSides
from lang.theories.variables import (
    AnyBody,
    AnyComputation,
    Declarations,
    declared,
    effects,
    handlers,
    runs,
    steps,
    type_variables,
    under_mem,
)
from presheaf.monads.choices import Mass
from presheaf.monads.monad import Monad
from presheaf.monads.operations import Operation

MAX_PREMISE = 10_000
"""The terms of a `where`, which each run of the law works out."""
FEW_LIVE = 10
"""A program is long if it has more variables of its own in use at once."""
SHORT, SHORT_IF_AFFINE = (8, MAX_STEPS), (5, 50)
"""So it is if it makes more nodes, or takes more steps. An affine monad gains more by that."""


@dataclass(frozen=True)
class Claim:
    """That some pairs of programs are equal, or in order. `text` includes the definitions.

    There is one pair, unless the sides return functions. Then there is one for each experiment.
    """

    statement: Statement
    text: str
    sides: TypedSides
    files: tuple[File, File]
    """What the parser gave for each side, for the second opinion."""
    trials: tuple[Probe, ...] = ()
    computations: tuple[AnyComputation, ...] = ()
    """Those that a side calls."""
    premise: Program | None = None
    type_variables: tuple[types.Type, ...] = ()
    placed: bool = True
    """Whether its positions are in the file that the user gave."""
    is_long: bool = False
    """If so, its sides are worked out as `denote` does, which takes the monad laws on trust."""
    skipped: int = 0
    """How many experiments are left out, since the monad gives them no meaning."""
    otherwise: Claim | None = None
    """If the sides are compared at `fun`, where a difference refutes nothing: the experiments."""
    needs_joint: bool = False
    """Whether they could be compared there, but for a `mem` that is not freshness-invariant."""

    @property
    def left(self) -> Program:
        return self.trials[-1].left

    @property
    def right(self) -> Program:
        return self.trials[-1].right

    @property
    def programs(self) -> list[Program]:
        return [program for each in self.trials for program in (each.left, each.right)]

    @property
    def is_by_experiment(self) -> bool:
        return self.trials[0].experiment is not None

    def words(self, trial: Probe) -> str:
        """What a trial claims."""
        if trial.experiment is None:
            return self.text if self.is_long else self._words
        return f" {self.statement.relation} ".join(trial.texts)

    @cached_property
    def _words(self) -> str:
        return f"{self.statement.left} {self.statement.relation} {self.statement.right}"

    @cached_property
    def inside_a_mem(self) -> bool:
        """Whether a variable that is no body stands inside a `mem`."""
        return any(any(under_mem(side.term, self._mixtures)) for side in self.programs)

    @cached_property
    def handlers(self) -> dict[str, Operation]:
        """The operations that are passed a computation in which a variable runs."""
        names = (name for side in self.programs for name in handlers(side.term, self._mixtures))
        return {name: self.left.signature.declared[name] for name in names}

    @cached_property
    def degree(self) -> int | None:
        """How often one arbitrary computation may run along a path, if the text bounds that."""
        if not self._mixtures:
            return 1
        if self.inside_a_mem or not all(op.linear for op in self.handlers.values()):
            return None
        with deep():
            counts = [runs(side.term) for side in self.programs]
        return max([1, *(count[name] for count in counts for name in self._mixtures)])

    @property
    def _mixtures(self) -> list[str]:
        """A body has one weight at each state and no mixture, so it does not count."""
        return [k.called for k in self.computations if not isinstance(k, AnyBody)]


def claims_of(
    file: File,
    T: Monad,
    *,
    placed: bool = True,
    calls: int = CALLS,
    faults: dict[str, ProgramError] | None = None,
) -> list[Claim]:
    """Anything wrong raises `ProgramError`. Given `faults`, that of one law goes there instead."""
    if not file.laws:
        message = "expected laws, as in 'law NAME: left === right', but this file holds a program"
        raise ProgramError("syntax", message, file.position)
    signature = replace(signature_of(T, conditioned=True), is_of_a_law=True)
    signature = signature.with_variables(type_variables(signature, file.declared, file.terms))
    with deep():
        expansion = Expansion(file, signature)
    claims = []
    for law in file.laws:
        try:
            claims.append(_claim(law, file, expansion, T, calls))
        except ProgramError as error:
            if faults is None:
                raise
            faults[law.name] = error
    if not faults:
        expansion.check_unused()
    return [replace(claim, placed=placed) for claim in claims]


def _claim(law: Statement, file: File, expansion: Expansion, T: Monad, calls: int) -> Claim:
    if law.relation == "<=":
        _require_order(T, law)
    Γ = declared(law.variables, expansion.signature, expansion.names)
    terms = [expansion.of(term, Γ.renamed) for term in law.terms]
    left, right = alike([*map(Γ.around, terms[:2])], Γ.values, signature=Γ.signature)
    premise = _premise(Γ.around(terms[2]), left) if terms[2:] else None
    used = expansion.used_by(law.terms, Γ.renamed)
    variables = type_variables(signature_of(T), law.variables, terms)
    sides = TypedSides(left, right, Γ, calls, law.position)
    text = " ".join(map(str, [*used, law]))
    claim = Claim(law, text, sides, (file, file), premise=premise, type_variables=variables)
    return _compared(claim, T)


def claim_between(left: Program, right: Program, T: Monad, *, calls: int = CALLS) -> Claim:
    """That two programs are equal. T must have `observe` if either uses it."""
    nowhere, files = Position(1, 1), (left.as_a_file(), right.as_a_file())
    require_alike(replace(left, type=right.type), right)
    variables = tuple(Variable(x, None, A, left.position or nowhere) for x, A in left.context)
    terms, ranges = (
        [left.written, right.written],
        {**left.signature.ranges, **right.signature.ranges},
    )
    statement = Statement("equivalence", variables, terms[0], terms[1], right.position or nowhere)
    names = {*dict(left.context), *names_in(terms[0]), *names_in(terms[1])}
    Γ = declared(variables, replace(signature_of(T, conditioned=True), ranges=ranges), names)
    # One may decide a type of the other's, or the range of a parameter.
    if left.is_elaborated or right.is_elaborated or Γ.computations or ranges:
        role = "like the other program"
        left, right = alike([*map(Γ.around, terms)], Γ.values, signature=Γ.signature, role=role)
    require_alike(left, right)
    sides = TypedSides(left, right, Γ, calls, statement.position)
    claim = Claim(statement, "the two programs are equal", sides, files)
    if not left.is_first_order or Γ.computations:
        return _compared(replace(claim, text=str(statement)), T)
    ready = [admitted(program, T) for program in (left, right)]
    if _is_long(left, T) or _is_long(right, T):
        return replace(claim, trials=(Probe(ready[0], ready[1]),), is_long=True)
    whole = Probe(replace(ready[0], term=left.term), replace(ready[1], term=right.term))
    return replace(claim, text=str(statement), trials=(whole,))


def require_alike(left: Program, right: Program) -> None:
    """Both must have one type and one context, though in any order."""
    if dict(left.context) != dict(right.context):
        ours, theirs = (
            ", ".join(f"{x}: {A}" for x, A in p.context) or "nothing" for p in (left, right)
        )
        message = (
            f"expected the same context: the other program is given {ours}, and this one {theirs}"
        )
        raise ProgramError("type", message, right.position)
    for x, within in left.signature.ranges.items():
        if right.signature.ranges.get(x, within) is not within:
            message = f"expected the same range: in the other program, {x} lies in {within}"
            raise ProgramError("type", message, right.position)
    if left.type != right.type:
        message = (
            f"expected type {left.type} like the other program, but this has type {right.type}"
        )
        raise ProgramError("type", message, right.position)


def experiments_on(claim: Claim, T: Monad) -> Iterator[Claim]:
    """The claim by experiments of each size in turn. None, if its type has no function.

    So the first of these that is refuted has a smallest experiment as its counterexample.
    """
    if claim.is_by_experiment:
        for _, trials in groupby(claim.trials, lambda trial: trial.size):
            yield _comparing(claim, tuple(trials), T)
    elif not types.is_ground(claim.sides.left.type):
        for size in range(claim.sides.calls + 1):
            if experiments := [*replace(claim.sides, calls=size).experiments(least=size)]:
                yield _by_experiments(claim, experiments, T)


def _compared(claim: Claim, T: Monad) -> Claim:
    """The claim, by the first way of comparing its sides that applies."""
    sides, is_equation = claim.sides, claim.statement.relation == "==="
    if not types.has_arrow(sides.left.type):
        return _exactly(claim, Probe(sides.left, sides.right), T)
    if is_equation and (applied := sides.applied()):
        return _exactly(claim, applied, T)
    tested = _by_experiments(claim, [*sides.experiments()], T)  # All are counted before typing.
    if is_equation and isinstance(T, Model) and (memoized := sides.memoized()):
        try:
            return replace(_exactly(claim, memoized, T), otherwise=tested)
        except ProgramError as error:
            return replace(tested, needs_joint=error.kind == "not-invariant")
    return tested


def _exactly(claim: Claim, trial: Probe, T: Monad) -> Claim:
    for side in (trial.left, trial.right):
        _require_short(side, "a side", claim.statement.position)
        _admit(side, claim, T)
    return _comparing(claim, (trial,), T)


def _by_experiments(claim: Claim, experiments: Iterable[tuple[int, s.Term]], T: Monad) -> Claim:
    """With some callbacks a side may have no denotation. That is an error only if all are such."""
    trials, errors, is_open = [], [], takes_a_function(claim.sides.left.type)
    for size, experiment in experiments:
        for term in [experiment, lazily(experiment)] if is_open else [experiment]:
            try:
                trials.append(_ready(claim.sides.probe(size, term), claim, T))
                break
            except ProgramError as error:
                failure = error
        else:
            errors.append(failure)
    if errors and not (is_open and any(trial.calls for trial in trials)):
        raise errors[0]
    return replace(_comparing(claim, tuple(trials), T), is_long=True, skipped=len(errors))


def _ready(trial: Probe, claim: Claim, T: Monad) -> Probe:
    if not (claim.sides.declarations.computations or claim.type_variables):
        return replace(trial, left=admitted(trial.left, T), right=admitted(trial.right, T))
    for side in (trial.left, trial.right):
        _admit(side, claim, T)
    return trial


def _comparing(claim: Claim, trials: tuple[Probe, ...], T: Monad) -> Claim:
    """The claim with these pairs of programs, and the variables that they call."""
    Γ, claim = claim.sides.declarations, replace(claim, trials=trials)
    terms = [program.term for program in claim.programs] if Γ.computations else []
    used = {t.name for term in terms for t in term.subterms() if isinstance(t, s.Call)}
    variables = tuple(_variable(k, Γ, terms, T) for k in Γ.computations if k in used)
    return replace(claim, computations=variables)


def _require_order(T: Monad, law: Statement) -> None:
    from presheaf.monads.order import require_order

    try:
        require_order(T)
    except IllFormed as error:
        raise ProgramError("type", str(error), law.position) from None


def _premise(term: s.Term, side: Program) -> Program:
    condition = s.Ascription(term, types.BOOL, "after 'where'", position=term.position)
    premise = Program.of(condition, side.context, signature=side.signature)
    for effect in effects(premise.term):
        message = "a 'where' must have no effect, so it can run no operation, mem or variable"
        raise ProgramError("type", message, effect.position or term.position)
    _require_short(premise, "the 'where'", term.position)
    if ilen(premise.term.subterms()) > MAX_PREMISE:
        message = f"the 'where' of a law may have {MAX_PREMISE:,} terms once it is written out"
        raise ProgramError("limit", message, term.position)
    return premise


def _require_short(program: Program, part: str, position: Position | None) -> None:
    with deep():
        if steps(program.term) > MAX_STEPS:
            message = f"{part} of a law may take {MAX_STEPS} steps in a row, and no more"
            raise ProgramError("limit", message, position)


def _is_long(program: Program, T: Monad) -> bool:
    """Whether its binds, nested as they are written, would be too deep or keep too much."""
    operations, sorts = program.signature.operations, {*map(types.Base, T.base.empty.sorts)}
    calls = map(s.as_call, effects(program.term))
    results = [operations[call[0]].result if call else types.FUN for call in calls]
    nodes = sum(not sorts.isdisjoint(types.factors(A)) for A in results)
    most_nodes, most_steps = SHORT_IF_AFFINE if declares_affine(T) else SHORT
    with deep():
        live = max(len(free_variables(t)) for t in program.term.subterms()) - len(program.context)
        return nodes > most_nodes or live > FEW_LIVE or steps(program.term) > most_steps


def _admit(side: Program, claim: Claim, T: Monad) -> None:
    """A `mem` that rests on a variable, or on the choice of a type, is decided at each use."""
    T, variables = conditioned(T) if side.observes else T, claim.sides.declarations.computations
    with room_for(side.term):
        require_parameters_fit(side, T)
        if isinstance(T, Model) and not claim.type_variables:
            invariance = Invariance(T, side.spelling)

            def admit(mem: s.Mem, Γ: Scope, body: Body) -> None:
                if not any(under_mem(mem, variables)):
                    invariance(mem, Γ, body)

            ChainedInterpretation(T, side, admit=admit).term(side.term)


def _variable(k: str, Γ: Declarations, terms: list[s.Term], T: Monad) -> AnyComputation:
    name, arity = Γ.written[k], Γ.computations[k]
    calls = [call for term in terms for call in under_mem(term, [k])]
    if calls and isinstance(T, Model) and arity.result == types.BOOL:
        atoms = [n for n, A in enumerate(arity.arguments) if A == types.ATOM]
        places = atoms if len(atoms) == 1 else [n for _, places in calls for n in places]
        return AnyBody(name, k, arity, min(places, default=None))
    if calls and isinstance(T, Model) and T.mass is Mass.AT_MOST_ONE:
        message = f"in {T}, a variable inside a mem must be Boolean: any other might observe"
        raise ProgramError("type", message, calls[0][0].position)
    return AnyComputation(name, k, arity)
