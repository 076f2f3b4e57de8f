"""Well-typed terms in the whole language: sums, numerals, arithmetic, functions and handlers."""

from fractions import Fraction
from functools import partial

from hypothesis import strategies as st

from lang import syntax as s
from lang.biases import combined
from lang.signature import PAPER, Signature
from lang.strategies.typed import Gamma, Maker
from lang.types import ATOM, BOOL, UNIT, Arrow, Finite, Plus, Times, Type, is_ground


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
    maker = Maker(draw, signature, biases(parameters), any_type, ground)
    bound, Γ = maker.lines(given or {}, draw(st.integers(min(1, lines), lines)))
    if type_ is None:  # Calls at arguments that may coincide show whether a function remembers.
        uses = [_use(maker, s.Var(x), A, Γ) for x, A in Γ.items() for _ in "12"][-3:]
        term = uses.pop() if uses else s.Unit()
        for use in uses:
            term = s.Pair(use, term)
    else:
        term = maker.term(type_, Γ, 2)
    if observe:
        term = s.Sequence(s.Observe(maker.term(BOOL, Γ, 1)), term)
    return s.after(bound, term)


def _use(maker: Maker, term: s.Term, A: Type, Γ: Gamma) -> s.Term:
    """A term of ground type that takes this one apart, and calls its functions."""
    if is_ground(A) or not A.parts:
        return term
    B, C = A.parts
    if isinstance(A, Arrow):
        return _use(maker, s.Apply(term, maker.term(B, Γ, 1)), C, Γ)
    left, right = _use(maker, s.Var("l"), B, Γ), _use(maker, s.Var("r"), C, Γ)
    if isinstance(A, Times):
        return s.Match("l", "r", term, s.Pair(left, right))
    first, second = s.Call("inl", (left,)), s.Call("inr", (right,))
    return s.MatchSum(term, s.Branch("l", first), s.Branch("r", second))
