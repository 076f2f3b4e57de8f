"""Whether a monad denotes a program, which is decided once, and which lines it may drop."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from cat.errors import IllFormed
from cat.inspection.attributes import attributes
from coend.effects.distribution import conditioned
from coend.effects.memo import Memo
from coend.effects.model import Model
from lang import syntax as s
from lang.denotational.affinity import declares_affine
from lang.denotational.chains import ChainedInterpretation
from lang.denotational.interpretation import plainly_invariant
from lang.denotational.invariance import Invariance
from lang.denotational.operations import at_each_orbit, signature_of
from lang.errors import ProgramError
from lang.limits import room_for
from lang.program import Program
from lang.signature import PAPER
from lang.slicing import sliced
from presheaf.laws.law import operations_of
from presheaf.monad import Monad
from presheaf.weight import Symbolic, Weight


def monad_for(model: Monad | None, *programs: Program) -> Monad:
    """The given monad; or else the one that the programs were read for, or `Memo`."""
    return next(filter(None, [model, *(p.signature.monad for p in programs)]), None) or Memo()


def model_for(model: Monad | None, *programs: Program) -> Monad:
    """The same; with sub-probabilities, if it has probabilities and a program uses `observe`."""
    T = monad_for(model, *programs)
    observes = any(program.observes for program in programs)
    return conditioned(T) if observes else T


def admitted(program: Program, model: Monad | None = None) -> Program:
    """The program as the monad should run it. Raises if the monad gives it no denotation."""
    T = monad_for(model, program)
    key: Hashable = id(T) if attributes(T) else type(T)
    if key not in program.admissions:
        try:
            with room_for(program.term):
                program.admissions[key] = T, _admit(program, T)
        except ProgramError as error:
            program.admissions[key] = T, error
    if isinstance(answer := program.admissions[key][1], ProgramError):
        raise answer
    return answer


def _admit(program: Program, T: Monad) -> Program:
    if program.signature.monad is not T:
        signature = signature_of(T, conditioned=True)
        if not (program.signature is PAPER and signature.extends(PAPER)):
            program = program.under(signature)
    program.require_first_order()
    require_parameters_fit(program, T)
    if isinstance(T, Model) and T.needs_invariance and any(map(_doubtful, program.term.subterms())):
        model = T.conditioned() if program.observes else T
        deciding = ChainedInterpretation(model, program, admit=Invariance(model, program.spelling))
        deciding.term(sliced(program.term, keep=_doubtful))
    return replace(program, term=sliced(program.term)) if declares_affine(T) else program


def _doubtful(term: s.Term) -> bool:
    return isinstance(term, s.Mem) and not plainly_invariant(term)


def require_parameters_fit(program: Program, T: Monad) -> None:
    """A number above 1 may be a cost, but no bias: the operation's outcomes show which."""
    signature, tried = program.signature, set()
    for call in (t for t in program.term.subterms() if isinstance(t, s.Call)):
        θs = tuple(θ.value for θ in call.arguments if isinstance(θ, s.Parameter))
        if θs and (call.name, θs) not in tried:
            from lang.typing.ranges import largest

            tried.add((call.name, θs))
            weights = [1 if signature.excuses(θ) else largest(θ, signature.ranges) for θ in θs]
            if error := refusal(T, call.name, weights):
                message = f"{call.name} cannot take a parameter that large: {error}"
                raise ProgramError("type", message, call.position)


def refusal(T: Monad, operation: str, weights: Sequence[Weight]) -> IllFormed | None:
    """Why an operation cannot take these parameters, if one is too large for it."""
    if any(not isinstance(w, Symbolic) and w > 1 for w in weights):
        try:
            for m in at_each_orbit(T, operations_of(T)[operation], weights):
                for _, outcome in m.outcomes():
                    T.validate(m.type, m.world, outcome)
        except IllFormed as error:
            return error
    return None
