"""The denotation, as a functor from the category of programs to the Kleisli category of any monad.

>>> from coend import LocalState
>>> from lang import parse
>>> print(denote(parse("let f <- mem x. flip(θ) in f @ fresh()")))
θ |[true]⟩ + (1 - θ) |[false]⟩
>>> print(denote(parse("let a <- new(true) in set(a, not get(a)); a", LocalState())))
1 |[a0; new a0; a0 ↦ false]⟩

A context is the product of its types, and an arrow from Γ to A is a program `given Γ in t`
of type A. Composition is `let`. None stands for the empty context, which has no variable, and
for its identity. Arrows are compared as spelled: the axioms hold up to the
equations that `equivalent` decides.

>>> print(Programs().then(parse("fresh()"), parse("given a: atom in a = a")))
let a <- fresh() in a = a
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from functools import reduce
from typing import cast

from cat.category import Category
from cat.errors import IllFormed
from cat.functor import Functor
from cat.worlds.world import World
from coend.effects.memo import Memo
from lang.binding import Supply, names_in, rename_apart
from lang.denotational.admission import admitted, model_for
from lang.denotational.chains import ChainedInterpretation, rehearsed
from lang.denotational.operations import presheaf_of, signature_of
from lang.errors import ProgramError
from lang.limits import room_for, room_for_values
from lang.program import Program
from lang.signature import PAPER, Signature
from lang.syntax import Let, Match, Var
from lang.types import Type
from presheaf.constructions import UNIT
from presheaf.monads.computation import Computation
from presheaf.monads.monad import Kleisli, Monad
from presheaf.presheaf import Map, Presheaf
from presheaf.weights import Weight
from presheaf.weights.distribution import Dist


class Programs(Category[Type | None, Program | None]):
    def __init__(self, signature: Signature = PAPER) -> None:
        self.signature = signature

    def dom(self, f: Program | None) -> Type | None:
        types = [type_ for _, type_ in reversed(f.context)] if f else []
        return reduce(lambda rest, type_: type_ * rest, types) if types else None

    def cod(self, f: Program | None) -> Type | None:
        return f.type if f else None

    def identity(self, A: Type | None) -> Program | None:
        return Program.of(Var("x"), {"x": A}, signature=self.signature) if A else None

    def then(self, f: Program | None, g: Program | None) -> Program | None:
        if self.cod(f) != self.dom(g):
            raise IllFormed(
                f"a result of type {self.cod(f)} does not fit the context {self.dom(g)}"
            )
        if f is None or g is None:
            return g
        supply = Supply({*names_in(f.term), *names_in(g.term), *dict(f.context), *dict(g.context)})
        *names, last = dict(g.context)
        body = g.term
        for name in reversed(names):
            pair = supply("pair")
            body, last = Match(name, last, Var(pair), body), pair
        term = Let(last, f.term, body)
        # A parameter of one program may be spelled like a variable of the other.
        apart = rename_apart(term, f.parameters + g.parameters)
        signatures = (f.signature, g.signature, self.signature)
        signature = next((each for each in signatures if each is not PAPER), PAPER)
        return Program.of(apart, f.context, signature=signature)


def denotation(model: Monad | None = None) -> Functor[Type | None, Program | None, Presheaf, Map]:
    """⟦-⟧, into the given monad; by default into `Memo`."""
    T = model or Memo()
    kleisli, signature = Kleisli(T), signature_of(T, conditioned=True)
    return Functor(
        Programs(PAPER if model is None else signature),
        kleisli,
        lambda A: _on_objects(A, signature),
        lambda f: arrow(admitted(f, T), T) if f else kleisli.identity(UNIT),
    )


def _on_objects(A: Type | None, signature: Signature) -> Presheaf:
    return UNIT if A is None else presheaf_of(A, signature)


def presheaf_of_context(program: Program) -> Presheaf:
    """⟦Γ⟧."""
    return _on_objects(Programs().dom(program), program.signature)


def arrow(program: Program, T: Monad) -> Map:
    """⟦Γ⟧ → T⟦A⟧, for a program that T has `admitted`."""
    with (room := room_for(program.term)):
        X, component = rehearsed(ChainedInterpretation, T, program)

    def at(g: World, values: Hashable) -> Computation:
        with room:
            m = component(g, environment(program, values))
        return replace(m, run=room(m.run))

    return Map(presheaf_of_context(program), T(X), at)


def environment(program: Program, values: Hashable) -> dict[str, Hashable]:
    """An element of ⟦Γ⟧, which is a nest of pairs, by the names of Γ."""
    γ = {}
    for name, _ in program.context[:-1]:
        γ[name], values = cast(tuple[Hashable, Hashable], values)
    return γ | {name: values for name, _ in program.context[-1:]}


def denote(program: Program, model: Monad | None = None) -> Computation:
    """A closed program's denotation, in T⟦A⟧(∅)."""
    program.require_closed()
    T = model_for(model, program)
    m: Computation = arrow(admitted(program, model), T)(T.base.empty, ())
    return m


@dataclass(frozen=True)
class Instance:
    """A program's denotation at one orbit of its context."""

    environment: dict[str, Hashable]
    computation: Computation


def denote_open(program: Program, model: Monad | None = None) -> Iterator[Instance]:
    """The denotation at each orbit of the context. By Yoneda, that is all of it."""
    T = model_for(model, program)
    f = arrow(admitted(program, model), T)
    with room_for_values():
        orbits = list(f.dom.orbits(T.base.empty))
    return (
        Instance(environment(program, values), f(g, values).evaluated()) for g, values in orbits
    )


def evidence(m: Computation, state: object) -> Weight | None:
    """The mass that `observe` kept, if the outcome is a distribution.

    The result is dropped first, so that a density over its new nodes is integrated out.
    """
    T = m.monad
    kept = T.map(Map(m.type, UNIT, lambda h, x: ()), m)(state) if isinstance(T, Monad) else None
    return kept.mass if isinstance(kept, Dist) else None


def is_invariant(program: Program) -> bool:
    """Whether every `mem` is freshness-invariant, so that `Memo` denotes the program."""
    try:
        admitted(program, Memo())
    except ProgramError as error:
        if error.kind != "not-invariant":
            raise
        return False
    return True
