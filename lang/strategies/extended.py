"""Well-typed terms in the whole language: sums, numerals, arithmetic, functions and handlers."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from hypothesis import strategies as st

from lang import syntax as s
from lang.biases import combined
from lang.signature import PAPER, Arity, Signature, Unrun
from lang.strategies.typed import NAMES, Gamma
from lang.types import ATOM, BOOL, UNIT, Arrow, Finite, Plus, Times, Type, factors, is_ground


def biases(parameters: tuple[str, ...] = ()) -> st.SearchStrategy[s.Bias]:
    """Arithmetic that stays in [0, 1], with no divisor that can be 0."""

    def larger(θs: st.SearchStrategy[s.Bias]) -> st.SearchStrategy[s.Bias]:
        return st.one_of(
            st.builds(partial(combined, "-", 1), θs),
            st.builds(partial(combined, "*"), θs, θs),
            st.builds(lambda θ: combined("/", θ, combined("+", 1, θ)), θs),
        )

    simple: list[s.Bias] = [*parameters, Fraction(1, 2), Fraction(1, 3), Fraction(4, 5)]
    return st.recursive(st.sampled_from(simple), larger, max_leaves=2)


def ground_types(signature: Signature = PAPER) -> st.SearchStrategy[Type]:
    """Those that a closed term can have."""
    atoms = [ATOM] * 3 if signature.operations.get("fresh") == PAPER.operations["fresh"] else []
    base: st.SearchStrategy[Type] = st.sampled_from([BOOL, *atoms, BOOL, UNIT, Finite(3)])
    return st.one_of(base, base, st.builds(Times, base, base), st.builds(Plus, base, base))


@st.composite
def extended_terms(
    draw: st.DrawFn,
    /,
    type_: Type | None = None,
    given: Gamma | None = None,
    *,
    lines: int = 3,
    parameters: tuple[str, ...] = (),
    observe: bool = False,
    signature: Signature = PAPER,
) -> s.Term:
    """Some functions and values, and then a result that uses them: by default, a ground one."""
    ground = ground_types(signature)
    first = st.builds(Arrow, ground, ground)
    functions = st.one_of(
        first, first, st.builds(Arrow, ground, first), st.builds(Arrow, first, ground)
    )
    any_type = st.one_of(
        functions,
        functions,
        ground,
        st.builds(Plus, first, ground),
        st.builds(Times, ground, first),
    )
    maker = _Maker(draw, signature, biases(parameters), ground, any_type)
    Γ, bound = dict(given or {}), list[tuple[str, s.Term]]()
    for _ in range(draw(st.integers(min(1, lines), lines))):
        x, A = draw(NAMES), draw(any_type)
        bound.append((x, maker.term(A, Γ, 2)))
        Γ[x] = A
    if type_ is None:  # Calls at arguments that may coincide show whether a function remembers.
        uses = [maker.use(s.Var(x), A, Γ) for x, A in Γ.items() for _ in "12"][-3:]
        term = uses.pop() if uses else s.Unit()
        for use in uses:
            term = s.Pair(use, term)
    else:
        term = maker.term(type_, Γ, 2)
    if observe:
        term = s.Sequence(s.Observe(maker.term(BOOL, Γ, 1)), term)
    for x, t in reversed(bound):
        term = s.Let(x, t, term)
    return term


class _Maker:
    def __init__(
        self,
        draw: st.DrawFn,
        signature: Signature,
        θs: st.SearchStrategy[s.Bias],
        ground: st.SearchStrategy[Type],
        any_type: st.SearchStrategy[Type],
    ) -> None:
        self.draw, self.θs, self.ground, self.any_type = draw, θs, ground, any_type
        sorts = [ATOM] if signature.operations.get("fresh") == PAPER.operations["fresh"] else []
        self.operations = {
            name: arity
            for name, arity in signature.operations.items()
            if name != "observe"
            and not any(isinstance(A, Unrun) and A.table for A in arity.arguments)
            and all(
                B in (BOOL, UNIT, *sorts, *arity.variables) or isinstance(B, Finite)
                for A in arity.arguments
                for B in factors(A)
            )
        }

    def term(self, A: Type, Γ: Gamma, depth: int) -> s.Term:
        draw = self.draw

        def part(B: Type, **more: Type) -> s.Term:
            return self.term(B, {**Γ, **more}, depth - 1)

        def let() -> s.Term:
            x, B = draw(NAMES), draw(self.any_type)
            return s.Let(x, part(B), part(A, **{x: B}))

        def case() -> s.Term:
            x, y, B, C = draw(NAMES), draw(NAMES), draw(self.any_type), draw(self.ground)
            return s.Case(
                part(B + C), s.Branch(x, part(A, **{x: B})), s.Branch(y, part(A, **{y: C}))
            )

        def equal() -> s.Term:
            B = draw(self.ground)
            return s.Equal(part(B), part(B))

        def apply(f: str, F: Arrow) -> s.Term:
            return s.Apply(s.Var(f), part(F.left))

        forms: list[Callable[[], s.Term]] = [partial(s.Var, x) for x, B in Γ.items() if B == A]
        forms *= 2
        if A != ATOM:
            forms += [partial(self._built, A, part)] * 2
        for name, arity in self.operations.items():
            due = arity.at(*[A if is_ground(A) else BOOL] * len(arity.variables))
            if due.result == A and (depth > 0 or not due.arguments):
                forms += [partial(self._call, name, due, part)] * 2
        if depth > 0:
            calls = [(f, F) for f, F in Γ.items() if isinstance(F, Arrow) and F.right == A]
            forms += [partial(apply, *call) for call in calls] * 4 + [equal] * (A == BOOL)
            forms += [let, case, *[lambda: s.If(part(BOOL), part(A), part(A))] * 2]
        return draw(st.sampled_from(forms))()

    def use(self, term: s.Term, A: Type, Γ: Gamma) -> s.Term:
        """A term of ground type that takes this one apart, and calls its functions."""
        match A:
            case _ if is_ground(A):
                return term
            case Arrow(B, C):
                return self.use(s.Apply(term, self.term(B, Γ, 1)), C, Γ)
            case Times(B, C) | Plus(B, C):
                left, right = self.use(s.Var("l"), B, Γ), self.use(s.Var("r"), C, Γ)
                if isinstance(A, Times):
                    return s.Match("l", "r", term, s.Pair(left, right))
                first, second = s.Call("inl", (left,)), s.Call("inr", (right,))
                return s.Case(term, s.Branch("l", first), s.Branch("r", second))
        return term

    def _built(self, A: Type, part: Callable[..., s.Term]) -> s.Term:
        """By the form that makes values of its type."""
        draw = self.draw
        match A:
            case Times(B, C):
                return s.Pair(part(B), part(C))
            case Plus():
                side = draw(st.integers(0, 1))
                return s.Ascription(s.Call(s.SIDES[side], (part(A.parts[side]),)), A)
            case Finite(count):
                return s.Ascription(s.Parameter(Fraction(draw(st.integers(0, count - 1)))), A)
            case Arrow(B, C):
                x, form = draw(NAMES), s.Table if is_ground(B) and draw(st.integers(0, 2)) else s.Fn
                return s.Ascription(form(x, B, part(C, **{x: B})), A)
        return s.Unit() if A == UNIT else s.Bool(draw(st.booleans()))

    def _call(self, name: str, arity: Arity, part: Callable[..., s.Term]) -> s.Term:
        θs = [
            self.draw(st.integers(1, 3) if θ in arity.integers else self.θs)
            for θ in arity.parameters
        ]
        if name in ("flip", "fresh") and arity[:3] == PAPER.operations[name][:3]:
            return s.Flip(θs[0]) if θs else s.Fresh()
        values = [part(B.written if isinstance(B, Unrun) else B) for B in arity.arguments]
        last = [s.Var(θ) if isinstance(θ, str) else s.Parameter(θ) for θ in θs]
        return s.Call(name, (*values, *last))
