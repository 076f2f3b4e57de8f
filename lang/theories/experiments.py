"""What a caller can see of a result that holds functions.

An experiment takes the result apart and calls its functions: on constants, the context's values,
new nodes and earlier results. It returns all that it saw, so it has a type with no function.

>>> from lang.signature import PAPER
>>> laboratory = Laboratory(PAPER, (), Arrow(ATOM, BOOL))
>>> print(*laboratory.experiments(1))
let f <- □ in let a <- fresh() in let y <- f @ a in y
>>> len([*laboratory.experiments(3)])
5
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from cat.budget import spend
from lang import syntax as s
from lang.signature import PAPER, Signature
from lang.types import (
    ATOM,
    BOOL,
    FUN,
    UNIT,
    Arrow,
    Context,
    Finite,
    Plus,
    Times,
    Type,
    factors,
    is_ground,
    within,
)

HOLE = s.Var("□")
"""Where the program under test stands."""
STEPS_PER_EXPERIMENT = 25


class Bench(NamedTuple):
    """An experiment so far."""

    steps: tuple[Callable[[s.Term], s.Term], ...]
    """Each puts its line before the rest."""
    held: Context
    seen: tuple[s.Term, ...]
    names: frozenset[str]

    def named(self, stem: str) -> tuple[Bench, str]:
        candidates = (f"{stem}_{n}" if n > 1 else stem for n in range(1, len(self.names) + 2))
        name = next(x for x in candidates if x not in self.names)
        return self._replace(names=self.names | {name}), name

    def let(self, stem: str, bound: s.Term, A: Type, *, seen: bool = True) -> tuple[Bench, s.Var]:
        bench, x = self.named(stem)
        bench = bench._replace(
            steps=(*self.steps, lambda rest: s.Let(x, bound, rest)), held=(*self.held, (x, A))
        )
        return bench._seeing(x, A) if seen else bench, s.Var(x)

    def _seeing(self, x: str, A: Type) -> Bench:
        if isinstance(A, Times) and not is_ground(A):
            ((bench, (first, second)),) = self.opened(x, A)
            return bench._seeing(*first)._seeing(*second)
        view = _view(s.Var(x), A, self.named("l")[1], self.named("r")[1])
        return self if view is None else self._replace(seen=(*self.seen, view))

    def opened(self, x: str, A: Type) -> Iterator[tuple[Bench, Context]]:
        """Each way to take a value apart, with the parts. On a sum's other side, the run ends."""
        (bench, y), others = self.named(_stem(A.parts[0])), tuple(v for v in self.held if v[0] != x)
        bench, z = bench.named(_stem(A.parts[1]))
        ways: list[tuple[Callable[[s.Term], s.Term], Context]] = []
        if isinstance(A, Times):
            ways = [(lambda rest: s.Match(y, z, s.Var(x), rest), ((y, A.left), (z, A.right)))]
        elif isinstance(A, Plus):

            def case(left: s.Term, right: s.Term) -> s.Term:
                first, second = s.Tag("inl", (left,)), s.Tag("inr", (right,))
                return s.MatchSum(s.Var(x), s.Branch(y, first), s.Branch(z, second))

            ways.append((lambda rest: case(rest, self.result), ((y, A.left),)))
            ways.append((lambda rest: case(self.result, rest), ((z, A.right),)))
        for step, parts in ways:
            yield bench._replace(steps=(*self.steps, step), held=others + parts), parts

    def reach(
        self, wanted: Callable[[Type], bool], among: Context | None = None
    ) -> Iterator[tuple[Bench, s.Var, Type]]:
        """Each value of a wanted type that is held, or is a part of one."""
        for x, A in self.held if among is None else among:
            if wanted(A):
                yield self, s.Var(x), A
            elif any(map(wanted, _data(A))):
                for bench, parts in self.opened(x, A):
                    yield from bench.reach(wanted, parts)

    @property
    def result(self) -> s.Term:
        return reduce(lambda rest, v: s.Pair(v, rest), reversed(self.seen or (s.Unit(),)))


class Laboratory:
    """The experiments on results of one type. They use none of the names that are `taken`."""

    def __init__(
        self, signature: Signature, context: Context, A: Type, taken: Iterable[str] = ()
    ) -> None:
        self.signature = signature
        names = frozenset([*taken, *dict(context), *signature.constants])
        held = tuple((x, B) for x, B in context if is_ground(B))
        self._start, _ = Bench((), held, (), names).let(_stem(A), HOLE, A)
        # A fresh atom has nothing to show, unless a result, a function or an effect bears on it.
        given = [B for _, C in context for B in factors(C) if B != ATOM]
        others = given + [B for C in _outputs(A) for B in factors(C)]
        is_plain = signature.operations.keys() <= PAPER.operations.keys()
        self._hides_atoms = is_plain and all(map(self._constants, others))

    def experiments(self, calls: int) -> Iterator[s.Term]:
        """All that make just so many calls."""
        benches = [self._start]
        for _ in range(calls):
            spend(STEPS_PER_EXPERIMENT)
            benches = [longer for bench in benches for longer in self._calling(bench)]
        for bench in benches:
            yield reduce(lambda rest, step: step(rest), reversed(bench.steps), bench.result)

    def _calling(self, earlier: Bench) -> Iterator[Bench]:
        """Each way to make one more call."""
        for bench, f, F in earlier.reach(_is_function):
            A, B = F.parts or (ATOM, BOOL)
            for ready, x in self._arguments(bench, A):
                spend(STEPS_PER_EXPERIMENT + len(ready.steps) ** 2 // 16)
                yield ready.let(_stem(B), s.Apply(f, x), B)[0]

    def _arguments(self, bench: Bench, A: Type) -> Iterator[tuple[Bench, s.Term]]:
        spend(1)
        if isinstance(A, Times):
            for later, x in self._arguments(bench, A.left):
                yield from ((last, s.Pair(x, y)) for last, y in self._arguments(later, A.right))
        elif isinstance(A, Plus):
            for side, B in zip(s.SIDES, A.parts, strict=True):
                yield from ((later, s.Tag(side, (x,))) for later, x in self._arguments(bench, B))
        elif constants := self._constants(A):
            yield from ((bench, constant) for constant in constants)
        else:
            yield from ((later, x) for later, x, _ in bench.reach(lambda B: B == A))
            for later, maker in self._makers(bench, A):
                yield later.let("a", maker, A, seen=not self._hides_atoms)

    def _constants(self, A: Type) -> list[s.Term]:
        if A in (UNIT, BOOL):
            return [s.Unit()] if A == UNIT else [s.Bool(False), s.Bool(True)]
        if isinstance(A, Finite):
            return [s.Parameter(n) for n in range(A.count)]
        spellings = {x: text for text, x in reversed([*self.signature.literals.get(A, {}).items()])}
        return [s.FiniteValue(text) for text in reversed(spellings.values())]

    def _makers(self, bench: Bench, A: Type) -> Iterator[tuple[Bench, s.Term]]:
        """The calls that make a node, of the first operation that needs no node to do so."""
        for name, arity in self.signature.operations.items():
            needs = [B for C in arity.arguments for B in factors(C)]
            if arity.result == A and not arity.is_generic and all(map(self._constants, needs)):
                θs = [
                    s.Parameter(1 if θ in arity.integers else Fraction(1, 2))
                    for θ in arity.parameters
                ]
                for later, xs in self._tuples(bench, arity.arguments):
                    is_fresh = name == "fresh" and not (xs or θs)
                    yield later, s.Fresh() if is_fresh else s.Call(name, (*xs, *θs))
                return

    def _tuples(self, bench: Bench, types: Sequence[Type]) -> Iterator[tuple[Bench, list[s.Term]]]:
        if not types:
            yield bench, []
            return
        for later, xs in self._tuples(bench, types[:-1]):
            yield from ((last, [*xs, x]) for last, x in self._arguments(later, types[-1]))


def takes_a_function(A: Type) -> bool:
    return any(isinstance(B, Arrow) and not is_ground(B.left) for B in within(A))


def _is_function(A: Type) -> bool:
    return isinstance(A, Arrow) or A == FUN


def _stem(A: Type) -> str:
    return "f" if _is_function(A) else "y"


def _data(A: Type) -> list[Type]:
    """What is left when all pairs and sums are opened."""
    return [C for B in A.parts for C in _data(B)] if isinstance(A, Times | Plus) else [A]


def _outputs(A: Type) -> list[Type]:
    """The same, when all functions are called too."""
    results = [B.right if isinstance(B, Arrow) else BOOL for B in _data(A) if _is_function(B)]
    return [B for B in _data(A) if not _is_function(B)] + [C for B in results for C in _outputs(B)]


def _view(v: s.Term, A: Type, l: str, r: str) -> s.Term | None:
    """A value without its functions, if anything is left. l and r are new names."""
    if is_ground(A) or _is_function(A):
        return v if is_ground(A) else None
    left, right = (_view(s.Var(x), B, l, r) for x, B in zip((l, r), A.parts, strict=True))
    if isinstance(A, Plus):
        first, second = s.Tag("inl", (left or s.Unit(),)), s.Tag("inr", (right or s.Unit(),))
        return s.MatchSum(v, s.Branch(l, first), s.Branch(r, second))
    both = s.Pair(left, right) if left and right else left or right
    return both and s.Match(l, r, v, both)
