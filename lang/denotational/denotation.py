"""The denotation, as a functor from programs to the Kleisli category of a model.

>>> from lang import parse
>>> print(denote(parse("let f <- mem x. flip(θ) in f @ fresh()")))
θ |[true]⟩ + (1 - θ) |[false]⟩
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from cat.functor import Functor
from cat.world import World
from coend.effects.memo import Memo
from coend.effects.model import Model
from lang.denotational.interpretation import Admit, presheaf_of
from lang.denotational.invariance import Invariance
from lang.denotational.locality import LocalInterpretation
from lang.denotational.programs import Programs
from lang.errors import ProgramError
from lang.limits import deep
from lang.program import Program
from lang.types import Type
from presheaf.constant import UNIT
from presheaf.kleisli import Kleisli
from presheaf.maps import Map
from presheaf.monad import Computation
from presheaf.presheaf import Presheaf


def denotation(model: Model | None = None) -> Functor[Type | None, Program | None, Presheaf, Map]:
    """⟦-⟧, into the given model; by default into `Memo`."""
    T = model or Memo()
    kleisli = Kleisli(T)
    return Functor(
        Programs(), kleisli, _on_objects, lambda f: arrow(f, T) if f else kleisli.identity(UNIT)
    )


def _on_objects(A: Type | None) -> Presheaf:
    return UNIT if A is None else presheaf_of(A)


def presheaf_of_context(program: Program) -> Presheaf:
    """⟦Γ⟧."""
    return _on_objects(Programs().dom(program))


def arrow(program: Program, T: Model, admit: Admit | None = None) -> Map:
    """⟦Γ⟧ → T⟦A⟧. A `mem` on which T is undefined raises `ProgramError`."""
    with deep():
        interpretation = LocalInterpretation(
            T, program.context, admit or Invariance(T, program.spelling)
        )
        X, component = interpretation.term(program.term)

    def at(g: World, values: Any) -> Computation:
        with deep():
            m = component(g, environment(program, values))
        return replace(m, run=deep()(m.run))

    return Map(presheaf_of_context(program), T(X), at)


def environment(program: Program, values: Any) -> dict[str, Any]:
    """An element of ⟦Γ⟧, which is a nest of pairs, by the names of Γ."""
    γ = {}
    for name, _ in program.context[:-1]:
        γ[name], values = values
    return γ | {name: values for name, _ in program.context[-1:]}


def model_for(model: Model | None, *programs: Program) -> Model:
    """The given model or `Memo`; with sub-probabilities, if a program uses `observe`."""
    T = model or Memo()
    return T.conditioned() if any(program.observes for program in programs) else T


def denote(program: Program, model: Model | None = None) -> Computation:
    """A closed program's denotation, in T⟦A⟧(∅)."""
    program.require_closed()
    T = model_for(model, program)
    m: Computation = arrow(program, T)(T.base.empty, ())
    return m


@dataclass(frozen=True)
class Instance:
    """A program's denotation at one orbit of its context."""

    environment: dict[str, Any]
    computation: Computation


def denote_open(program: Program, model: Model | None = None) -> Iterator[Instance]:
    """The denotation at each orbit of the context. By Yoneda, that is all of it."""
    T = model_for(model, program)
    f = arrow(program, T)
    with deep():
        orbits = list(f.dom.orbits(T.base.empty))
    return (
        Instance(environment(program, values), f(g, values).evaluated()) for g, values in orbits
    )


def is_invariant(program: Program) -> bool:
    """Whether every `mem` is freshness-invariant, so that `Memo` denotes the program."""
    try:
        arrow(program, model_for(None, program))
    except ProgramError as error:
        if error.kind != "not-invariant":
            raise
        return False
    return True
