"""Hypothesis strategies for well-typed programs, and for edits that keep their meaning.

They need the `testing` extra. The programs shadow names, alias values and nest `mem`s.

>>> from hypothesis import given
>>> from lang import equivalent
>>> @given(rearranged())
... def test_dataflow(pair):
...     assert equivalent(*pair)
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from hypothesis import strategies as st

from lang import syntax as s
from lang.binding import free_variables, rename_apart
from lang.denotational.denotation import is_invariant
from lang.program import Program
from lang.types import ATOM, BOOL, FUN, Times, Type

__all__ = ["programs", "rearranged", "terms", "types"]

Gamma = Mapping[str, Type]

_NAMES = st.sampled_from("abcfgxy")
_BASE = st.sampled_from([BOOL, ATOM, FUN])
_NUMBERS = [Fraction(1, 2), Fraction(1, 3), Fraction(3, 4), Fraction(0), Fraction(1)]


def types() -> st.SearchStrategy[Type]:
    """Base types, and pairs of them."""
    return st.one_of(_BASE, _BASE, st.builds(Times, _BASE, _BASE))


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
) -> s.Term:
    """A well-typed term with sugar: up to so many `let`s, and a result."""
    biases: st.SearchStrategy[Fraction | str] = st.sampled_from([*parameters, *_NUMBERS])

    def term(A: Type, Γ: Gamma, depth: int, in_mem: bool) -> s.Term:
        def part(B: Type, more: Gamma | None = None) -> s.Term:
            return term(B, {**Γ, **(more or {})}, depth - 1, in_mem)

        def let() -> s.Term:
            x, B = draw(_NAMES), draw(types())
            return s.Let(x, part(B), part(A, {x: B}))

        def match() -> s.Term:
            x, y, B, C = draw(_NAMES), draw(_NAMES), draw(_BASE), draw(_BASE)
            return s.Match(x, y, part(B * C), part(A, {x: B} | {y: C}))

        def mem() -> s.Term:
            x = draw(_NAMES)
            return s.Mem(x, term(BOOL, {**Γ, x: ATOM}, depth - 1, True))

        def variable() -> s.Term:
            return s.Var(draw(st.sampled_from(variables)))

        def equal() -> s.Term:
            B = draw(st.sampled_from([ATOM, ATOM, BOOL]))
            return s.Equal(part(B), part(B))

        variables = [x for x, B in Γ.items() if B == A]
        forms: list[Any] = [variable] * 3 if variables else []
        if isinstance(A, Times):
            forms += [lambda: s.Pair(part(A.left), part(A.right))]
        elif A == BOOL:
            forms += [lambda: s.Flip(draw(biases))] * 2 + [lambda: s.Bool(draw(st.booleans()))]
        else:
            forms += [s.Fresh if A == ATOM else mem]
        if depth > 0:
            forms += [let, match, lambda: s.If(part(BOOL), part(A), part(A))]
        if depth > 0 and A == BOOL:
            forms += [lambda: s.Apply(part(FUN), part(ATOM))] * 5 + [equal, equal]
            forms += [lambda: s.Not(part(BOOL))]
            forms += [lambda: draw(st.sampled_from([s.And, s.Or]))(part(BOOL), part(BOOL))]
            forms += [lambda: s.Observe(part(BOOL))] * (3 if observe and not in_mem else 0)
        result: s.Term = draw(st.sampled_from(forms))()
        return result

    def chain(Γ: Gamma, left: int) -> s.Term:
        if not left:
            return term(type_ or draw(types()), Γ, 2, False)
        x, B = draw(_NAMES), draw(types())
        return s.Let(x, term(B, Γ, 2, False), chain({**Γ, x: B}, left - 1))

    return chain(given or {}, lines - draw(st.integers(0, lines)))


def programs(
    type_: Type | None = None,
    given: Gamma | None = None,
    *,
    invariant: bool = False,
    **options: Any,
) -> st.SearchStrategy[Program]:
    """Programs made of `terms`, with its options; if `invariant`, only those that T denotes."""
    found = terms(type_, given, **options).map(lambda term: Program.of(term, given or {}))
    return found.filter(is_invariant) if invariant else found


@st.composite
def rearranged(
    draw: st.DrawFn, /, given: Gamma | None = None, *, invariant: bool = True, **options: Any
) -> tuple[Program, Program]:
    """A program, and one with its lines reordered and some discarded, as dataflow allows."""
    context = given or {}
    found = terms(None, context, **options)
    term = draw(found.filter(lambda t: not invariant or is_invariant(Program.of(t, context))))
    rest, lines = rename_apart(term, context), list[s.Let]()
    while isinstance(rest, s.Let):
        lines.append(rest)
        rest = rest.body
    while lines:
        needed = {x for line in lines for x in free_variables(line.bound)}
        last = draw(st.sampled_from([line for line in lines if line.name not in needed]))
        lines = [line for line in lines if line is not last]
        observes = any(isinstance(t, s.Observe) for t in last.bound.subterms())
        if observes or last.name in free_variables(rest) or draw(st.booleans()):
            rest = s.Let(last.name, last.bound, rest)
    return Program.of(term, context), Program.of(rest, context)
