"""What a caller can see of a result that holds functions.

An experiment takes the result apart and calls its functions: on constants, the context's values,
new nodes, earlier results and callbacks. It returns all that it saw, so its type has no function.

>>> from lang.signature import PAPER
>>> from lang.types import BOOL
>>> laboratory = Laboratory(PAPER, (), Arrow(ATOM, BOOL), calls=3)
>>> print(*laboratory.experiments(1))
let f <- □ in let a <- fresh() in let y <- f @ a in y
>>> len([*laboratory.experiments(3)])
5
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import reduce

from cat.budget import spend
from lang import syntax as s
from lang.binding import Supply, free_variables, names_in
from lang.signature import PAPER, Signature
from lang.theories.enumerator import (
    Enumerator,
    Found,
    Holding,
    Instruction,
    Stock,
    is_function,
    stem,
)
from lang.types import ATOM, UNIT, Arrow, Context, Plus, Type, factors, is_ground, within

HOLE = s.Var("□")
"""Where the program under test stands."""
STEPS_PER_LINE = 10

Seen = tuple[s.Term, ...]


class Laboratory:
    """The experiments on results of one type. They use none of the names that are `taken`.

    They run operations of their own only where the type takes a function.
    """

    def __init__(
        self, signature: Signature, context: Context, A: Type, calls: int, taken: Iterable[str] = ()
    ) -> None:
        own = [name for name in signature.operations if name in signature.declared]
        self.is_open = takes_a_function(A)
        operations = own if self.is_open else []
        self.small = Enumerator(signature, operations, handled=s.Apply, compares=self.is_open)
        self.context, self.type, self.calls = context, A, calls
        self.taken = frozenset([*taken, *dict(context), *signature.constants])
        # A fresh atom has nothing to show, unless a result, a function or an effect bears on it.
        others = [B for _, C in context for B in factors(C) if B != ATOM] + _outputs(A)
        is_plain = signature.operations.keys() <= PAPER.operations.keys()
        self._hides_atoms = is_plain and all(map(self.small.is_finite, others))

    def experiments(self, size: int) -> Iterator[s.Term]:
        """All of just this size."""
        Γ, opens, stock = Holding((), self.taken), [], Stock(self.calls)
        for x, A in self.context:
            if is_ground(A) or self.is_open:
                Γ, opened = Γ.binding(x, A)
                opens.append(opened)
        for last, term in self._after(Instruction(HOLE, self.type), Γ, (), size, stock):
            if not last.only_read:
                yield reduce(lambda rest, opened: opened(rest), opens, term)

    def _after(self, line: Instruction, Γ: Holding, seen: Seen, size: int, stock: Stock) -> Found:
        """A line, whose result is seen, and then the rest."""
        Δ, opened = Γ.binding(y := Γ.named(stem(line.type)), line.type)
        parts = [(y, line.type)] if is_ground(line.type) else Δ.held[len(Γ.held) :]
        views = (_view(s.Var(x), A, Δ.named("l"), Δ.named("r")) for x, A in parts)
        for last, rest in self._rest(Δ, (*seen, *filter(None, views)), size, stock):
            spend(STEPS_PER_LINE)
            yield last, s.Let(y, line.term, opened(rest))

    def _rest(self, Γ: Holding, seen: Seen, size: int, stock: Stock) -> Found:
        result = reduce(lambda rest, v: s.Pair(v, rest), reversed(seen or (s.Unit(),)))
        if not size:
            yield stock, result
            return
        # Constants do all that a variable of a finite type could.
        Γ = reduce(Holding.without, [x for x, A in Γ.held if self.small.is_finite(A)], Γ)
        for n in range(1, size + 1 if self.is_open else 2):
            for later, line in self.small.lines(Γ, n, stock):
                new = later.nodes[len(stock.nodes) :]
                if later.calls == stock.calls and (n == size or new or line.is_idle or line.aborts):
                    continue  # It makes no call, and prepares for none.
                shown = () if self._hides_atoms else tuple(s.Var(a) for a, _, _ in new)
                for last, rest in self._after(line, Γ, seen + shown, size - n, later):
                    yield last, reduce(lambda t, a: s.Let(a[0], a[2], t), reversed(new), rest)
        for x, A in Γ.held:
            if isinstance(A, Plus):
                yield from self._inside(x, A, Γ.without(x), seen, size, stock)

    def _inside(self, x: str, A: Plus, Γ: Holding, seen: Seen, size: int, stock: Stock) -> Found:
        """Going on with one side of a sum. On the other, the run ends."""
        ((_, result),) = self._rest(Γ, seen, 0, stock)
        for side, B in enumerate(A.parts):
            Δ, opened = Γ.binding(y := Γ.named(stem(B)), B)
            for last, rest in () if self.small.is_finite(B) else self._rest(Δ, seen, size, stock):
                if y in free_variables(rest := opened(rest)):
                    ends = (result, rest) if side else (rest, result)
                    yield last, tagging(s.Var(x), (y, y), ends)


def lazily(experiment: s.Term) -> s.Term:
    """The same, but its callbacks hold a lazy table. Any `mem` that they reach is then lazy too."""
    t = Supply(names_in(experiment))("lazy")

    def holding(term: s.Term) -> s.Term:
        if isinstance(term, s.Abstraction):
            return term.rebuilt(term.name, term.type, s.Sequence(s.Var(t), holding(term.body)))
        return term.rebuilt(*(holding(x) if isinstance(x, s.Term) else x for x in term.fields))

    return s.Let(t, s.TypedMem("u", UNIT, s.Unit()), holding(experiment))


def takes_a_function(A: Type) -> bool:
    return any(isinstance(B, Arrow) and not is_ground(B.left) for B in within(A))


def _outputs(A: Type) -> list[Type]:
    """What is left when all pairs and sums are opened, and all functions are called."""
    if isinstance(A, Arrow):
        return _outputs(A.right)
    return [C for B in A.parts for C in _outputs(B)] if A.parts else [A] * is_ground(A)


def tagging(v: s.Term, names: tuple[str, str], ends: tuple[s.Term, s.Term]) -> s.Term:
    """A `match` whose result keeps the side that it took."""
    left, right = (s.Branch(names[n], s.Tag(s.SIDES[n], (ends[n],))) for n in (0, 1))
    return s.MatchSum(v, left, right)


def _view(v: s.Term, A: Type, l: str, r: str) -> s.Term | None:
    """A value without its functions, if anything is left. l and r are new names."""
    if is_ground(A) or is_function(A):
        return v if is_ground(A) else None
    left, right = (_view(s.Var(x), B, l, r) for x, B in zip((l, r), A.parts, strict=True))
    if isinstance(A, Plus):
        return tagging(v, (l, r), (left or s.Unit(), right or s.Unit()))
    both = s.Pair(left, right) if left and right else left or right
    return both and s.Match(l, r, v, both)
