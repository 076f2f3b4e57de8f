"""Well-typed terms, in the operations of any signature."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial

from hypothesis import strategies as st

from lang import syntax as s
from lang.signature import PAPER, Arity, Signature, Unrun
from lang.types import (
    ATOM,
    BOOL,
    FUN,
    UNIT,
    Arrow,
    Finite,
    Plus,
    Times,
    Type,
    factors,
    is_ground,
    within,
)

Gamma = Mapping[str, Type]
Form = Callable[[], s.Term]

NAMES = st.sampled_from("abcfgxy")
_NUMBERS = [Fraction(1, 2), Fraction(1, 3), Fraction(3, 4), Fraction(0), Fraction(1)]


def types(signature: Signature = PAPER) -> st.SearchStrategy[Type]:
    """The base types that a closed term can have, and pairs of them."""
    base = st.sampled_from([*_makers(signature)] * 3 + [UNIT])
    return st.one_of(base, base, st.builds(Times, base, base))


def _makers(signature: Signature) -> dict[Type, str | None]:
    """Those but unit, each with the operation, if any, that makes it from earlier ones."""
    found: dict[Type, str | None] = dict.fromkeys([BOOL, *[FUN] * signature.has_mem])
    for name, arity in [*signature.operations.items()] * len(signature.types):
        needs = {B for A in arity.arguments for B in factors(A)} - {UNIT}
        if arity.result in signature.types and needs <= found.keys():
            found.setdefault(arity.result, name)
    return {A: found[A] for A in signature.types if A in found}


@st.composite
def terms(
    draw: st.DrawFn,
    /,
    type_: Type | None = None,
    given: Gamma | None = None,
    *,
    lines: int = 4,
    parameters: tuple[str, ...] = (),
    observe: bool = False,
    signature: Signature = PAPER,
) -> s.Term:
    """A well-typed term with sugar: up to so many `let`s, and a result.

    For another effect, take the `signature` of a program that was parsed for its monad.
    """
    maker = Maker(draw, signature, st.sampled_from([*parameters, *_NUMBERS]), types(signature))
    bound, Γ = maker.lines(given or {}, lines - draw(st.integers(0, lines)), observe)
    return s.after(bound, maker.term(type_ or draw(maker.any_type), Γ, 2, observe))


class Maker:
    """It draws a term by choosing among its forms. One that is listed twice is likelier.

    It keeps to the paper's forms, unless it is given the `ground` types of the whole language.
    Then it makes no `fun`, since a table may be lazy.
    """

    def __init__(
        self,
        draw: st.DrawFn,
        signature: Signature,
        biases: st.SearchStrategy[s.Bias],
        any_type: st.SearchStrategy[Type],
        ground: st.SearchStrategy[Type] | None = None,
    ) -> None:
        self.draw, self.biases, self.any_type = draw, biases, any_type
        self.is_extended, self.has_mem = ground is not None, signature.has_mem
        self.makers = _makers(signature)
        if self.is_extended:
            self.makers = {A: op for A, op in self.makers.items() if A == BOOL or op == "fresh"}
        self.applies = signature.has_functions and {FUN, ATOM} <= self.makers.keys()
        comparable = [B for B in signature.comparable * 2 if B in self.makers][:-1]
        self.compared = st.sampled_from(comparable) if ground is None else ground
        self.operations = {
            name: arity
            for name, arity in signature.operations.items()
            if name != "observe" and self._can_call(arity)
        }

    def _can_call(self, arity: Arity) -> bool:
        parts = {B for A in arity.arguments for B in within(A) if not isinstance(B, Times)}
        others = parts - {*self.makers, UNIT, *arity.variables}
        if not self.is_extended:
            return not (others or arity.is_generic)
        return all(
            not B.table if isinstance(B, Unrun) else isinstance(B, Plus | Finite) for B in others
        )

    def lines(self, Γ: Gamma, count: int, observe: bool = False) -> tuple[list[s.Line], Gamma]:
        bound: list[s.Line] = []
        for _ in range(count):
            x, A = self.draw(NAMES), self.draw(self.any_type)
            bound.append((x, self.term(A, Γ, 2, observe)))
            Γ = {**Γ, x: A}
        return bound, Γ

    def term(self, A: Type, Γ: Gamma, depth: int, observe: bool = False) -> s.Term:
        draw, base = self.draw, st.sampled_from([*self.makers])

        def part(B: Type, **more: Type) -> s.Term:
            return self.term(B, {**Γ, **more}, depth - 1, observe)

        def let() -> s.Term:
            x, B = draw(NAMES), draw(self.any_type)
            return s.Let(x, part(B), part(A, **{x: B}))

        def match() -> s.Term:
            x, y, B, C = draw(NAMES), draw(NAMES), draw(base), draw(base)
            return s.Match(x, y, part(B * C), part(A, **{x: B, y: C}))

        def case() -> s.Term:
            x, y, B, C = draw(NAMES), draw(NAMES), draw(self.any_type), draw(self.compared)
            return s.MatchSum(
                part(B + C), s.Branch(x, part(A, **{x: B})), s.Branch(y, part(A, **{y: C}))
            )

        def equal() -> s.Term:
            B = draw(self.compared)
            return s.Equal(part(B), part(B))

        def apply(f: str, F: Arrow) -> s.Term:
            return s.Apply(s.Var(f), part(F.left))

        def call(name: str, arity: Arity) -> s.Term:
            θs = [
                draw(st.integers(1, 3) if θ in arity.integers else self.biases)
                for θ in arity.parameters
            ]
            if name in ("flip", "fresh") and arity[:3] == PAPER.operations[name][:3]:
                return s.Flip(θs[0]) if θs else s.Fresh()
            values = [part(B.written if isinstance(B, Unrun) else B) for B in arity.arguments]
            last = [s.Var(θ) if isinstance(θ, str) else s.Parameter(θ) for θ in θs]
            return s.Call(name, (*values, *last))

        def built() -> s.Term:
            """By the form that makes values of its type."""
            match A:
                case Times(B, C):
                    return s.Pair(part(B), part(C))
                case Plus():
                    side = draw(st.integers(0, 1))
                    return s.Ascription(s.Call(s.SIDES[side], (part(A.parts[side]),)), A)
                case Finite(count):
                    return s.Ascription(s.Parameter(Fraction(draw(st.integers(0, count - 1)))), A)
                case Arrow(B, C):
                    form = s.TypedMem if is_ground(B) and draw(st.integers(0, 2)) else s.Fn
                    return s.Ascription(form(x := draw(NAMES), B, part(C, **{x: B})), A)
            if A == FUN:
                return s.Mem(x := draw(NAMES), self.term(BOOL, {**Γ, x: ATOM}, depth - 1))
            return s.Unit() if A == UNIT else s.Bool(draw(st.booleans()))

        names = [x for x, B in Γ.items() if B == A]
        forms: list[Form] = [lambda: s.Var(draw(st.sampled_from(names)))] * 3 if names else []
        for name, arity in self.operations.items():
            due = arity.at(*[A if is_ground(A) else BOOL] * len(arity.variables))
            if due.result == A and (depth > 0 or not due.arguments or self.makers.get(A) == name):
                forms += [partial(call, name, due)] * (1 if A in (ATOM, UNIT) else 2)
        if self.is_extended and isinstance(A, Plus | Finite | Arrow):
            forms += [built] * 4
        elif isinstance(A, Times) or A in (BOOL, UNIT) or (A == FUN and self.has_mem):
            forms += [built]
        if depth > 0:
            forms += [let, match, lambda: s.If(part(BOOL), part(A), part(A))]
            forms += [lambda: s.Sequence(part(draw(self.any_type)), part(A))]
        if depth > 0 and self.is_extended:
            calls = [(f, F) for f, F in Γ.items() if isinstance(F, Arrow) and F.right == A]
            forms += [partial(apply, *each) for each in calls] * 8 + [case]
            forms += [lambda: s.If(part(BOOL), part(A), part(A))] * 3
        if depth > 0 and A == BOOL:
            forms += [lambda: s.Apply(part(FUN), part(ATOM))] * 5 * self.applies + [equal, equal]
            forms += [lambda: s.Not(part(BOOL))]
            forms += [lambda: draw(st.sampled_from([s.And, s.Or]))(part(BOOL), part(BOOL))]
            forms += [lambda: s.Observe(part(BOOL))] * 3 * observe
        return draw(st.sampled_from(forms))()
