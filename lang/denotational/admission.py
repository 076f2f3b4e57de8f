"""Whether a monad denotes a program, which is decided once, and which lines it may drop.

By naturality it is enough to try each orbit of the `mem`'s free variables, with symbolic λ.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace

from cat.errors import IllFormed
from cat.inspection import attributes
from cat.worlds.bigraph import Row
from cat.worlds.world import Node, World
from coend.effects.distribution import conditioned
from coend.effects.memo import Memo, NotInvariant
from coend.effects.model import Model
from lang import syntax as s
from lang.denotational.chains import ChainedInterpretation, declares_affine
from lang.denotational.interpretation import Body, Environment, Scope, plainly_invariant
from lang.denotational.operations import at_each_orbit, signature_of
from lang.errors import ProgramError
from lang.inference.slicing import sliced
from lang.limits import room_for
from lang.program import Program
from lang.signature import PAPER
from presheaf.monads.monad import Monad
from presheaf.monads.operations import operations_of
from presheaf.weights import Symbolic, Weight
from presheaf.weights.notation import show_value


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


@dataclass(frozen=True)
class Invariance:
    """Admits the `mem`s on which a model is defined, and raises at the first other one."""

    T: Model
    spelling: Mapping[str, str]

    def __call__(self, mem: s.Mem, Γ: Scope, body: Body) -> None:
        T = self.T
        if not T.needs_invariance or plainly_invariant(mem):
            return
        for g, values in Γ.presheaf.orbits(T.base.empty):
            γ = Γ.unpack(values)
            try:
                for state in T.states(g):
                    T.remember(g, body(γ), state, invariant=False)
            except NotInvariant as error:
                message = self._explain(mem, g, γ, error.rows)
                raise ProgramError("not-invariant", message, mem.position) from None

    def _explain(
        self, mem: s.Mem, g: World, γ: Environment, rows: tuple[tuple[Row, Weight], ...]
    ) -> str:
        written = {self.spelling.get(name, name): value for name, value in γ.items()}
        x = self.spelling.get(mem.name, mem.name)
        names = {value: name for name, value in written.items() if isinstance(value, Node)}

        def on(row: Row, chance: Weight) -> str:
            edges = zip(g.nodes_of("fun"), row, strict=True)
            calls = ", ".join(f"{names.get(f, f)} @ {x} = {show_value(edge)}" for f, edge in edges)
            return f"{show_value(chance)} on the row [{calls}]"

        only_functions = len(names) == len(γ) == len(g.nodes) == g.size("fun")
        where = "" if only_functions else f", given {show_value(written)} in {g}"
        return (
            f"this mem is not freshness-invariant: at a fresh atom {x}, its body is true with "
            f"probability {on(*rows[0])}, but {on(*rows[1])}{where}"
        )
