"""From two sides that may return functions to pairs of programs that do not.

Extensionality is exact: `fn x. t` equals `fn x. u` if t equals u for every x. It serves for any
two sides that reach their function with no effect. A function that only reads behaves as its
`mem` does, so equality at `fun` is enough. Experiments can only refute.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from more_itertools import ilen

from cat.budget import OutOfWork, working
from lang import syntax as s
from lang.binding import Supply, free_variables, names_in, substitute
from lang.errors import Position, ProgramError
from lang.limits import deep
from lang.program import Program, alike
from lang.theories.enumerator import PREDICATE
from lang.theories.experiments import HOLE, Laboratory, tagging
from lang.theories.variables import Declarations, effects
from lang.types import ATOM, Arrow, Context, Plus, Type, has_arrow, is_ground

WORK = 100_000
"""For making the experiments on one claim. That allows some 2,000 short ones."""
CALLERS_PER_CALL, MORE_LINES = 300, 2
"""With callbacks: the experiments for each call that is allowed; their lines besides the calls."""
MOST_CALLS = 8
"""With callbacks, the most that may be allowed."""
CHOICE = 6
"""Where a size has too many, so many are made for each that can be tried."""
MEMOIZED = Position(0, 0)
"""That of each `mem` which stands for a function. No text has it."""


@dataclass(frozen=True, eq=False)
class Probe:
    """Two programs to compare, whose type has no `->`."""

    left: Program
    right: Program
    experiment: s.Term | None = None
    """If they are experiments on the sides, what the two have in common."""
    size: int = 0

    @property
    def calls(self) -> int:
        terms = self.experiment.subterms() if self.experiment else ()
        return sum(isinstance(t, s.Apply) for t in terms)

    @cached_property
    def texts(self) -> tuple[str, ...]:
        """Both programs, as a user would write them."""
        terms = [self.left.written, self.right.written]
        used = {x for term in terms for x in free_variables(term)}
        used.update(self.left.parameters, self.right.parameters)
        return tuple(self.left.given(term, used) for term in terms)


@dataclass(frozen=True)
class TypedSides:
    """The two sides of a claim, of one type, with what they are given."""

    left: Program
    right: Program
    declarations: Declarations
    calls: int
    position: Position

    def applied(self) -> Probe | None:
        """Both sides at new variables, if that leaves no function and skips no effect."""
        terms, A, context = self._sources, self.left.type, self.left.context
        supply = Supply(self._names)
        while isinstance(A, Arrow) and is_ground(A.left):
            if not all(self._is_pure(term, context) for term in terms):
                return None
            x = supply("x")
            terms, context = [s.Apply(f, s.Var(x)) for f in terms], (*context, (x, A.left))
            A = A.right
        return None if has_arrow(A) else self._paired(terms, context)

    def _is_pure(self, term: s.Term, context: Context) -> bool:
        program = self._typed(s.Sequence(term, s.Unit()), context)
        return not (program.has_tables or any(effects(program.term)))

    def memoized(self) -> Probe | None:
        """Both sides with a `mem` for each function that they return, if all those only read."""
        terms, Γ, supply = [], self.left.context, Supply(self._names)
        for side in (self.left, self.right):
            A = side.type
            with suppress(ProgramError):  # Alone, it may have a `fun` already, or no one type.
                A = self._typed(side.written, Γ).type
            terms.append(_memoizing(s.Ascription(side.written, A), A, supply))
        with suppress(ProgramError):  # A function that can reach a lazy table makes no `fun`.
            probe = self._paired(terms, Γ)
            if not has_arrow(probe.left.type) and all(map(_only_reads, (probe.left, probe.right))):
                return probe
        return None

    def experiments(self, least: int = 0) -> Iterator[tuple[int, s.Term]]:
        """Each with its size, smallest first. With callbacks they never end, so only the first."""
        left, taken = self.left, {*self.left.parameters, *self.right.parameters}
        # A variable makes no fresh node.
        signature = left.signature.without(self.declarations.computations)
        laboratory = Laboratory(signature, left.context, left.type, self.calls, taken)
        is_open = laboratory.is_open
        work, room = (WORK * self.calls // 2, self._room) if is_open else (WORK, WORK)
        if is_open and self.calls > MOST_CALLS:
            raise self._too_many()
        for size in range(least, self.calls + 1 + MORE_LINES * is_open):
            terms: list[s.Term] = []
            with working(max(work, WORK // 10)) as budget, deep(), suppress(OutOfWork):
                terms.extend(islice(laboratory.experiments(size), CHOICE * room))
            if (work := work - budget.spent) < 0 and not is_open:
                raise self._too_many()
            if is_open:
                terms.sort(key=_depth)
            yield from ((size, term) for term in terms[:room])
            if (room := room - len(terms)) <= 0 or work < 0:
                return

    def _too_many(self) -> ProgramError:
        message = (
            f"the experiments of up to {self.calls:,} calls on the type {self.left.type} are "
            "too many, or too long; lower --calls"
        )
        return ProgramError("limit", message, self.position)

    @property
    def _room(self) -> int:
        """It halves with each variable, which multiplies the cases that are run."""
        variables = len(self.left.context) + 2 * len(self.declarations.computations)
        return CALLERS_PER_CALL * max(self.calls, 1) >> min(variables, 4)

    def probe(self, size: int, experiment: s.Term) -> Probe:
        terms = [substitute(experiment, {HOLE.name: side}) for side in self._sources]
        return replace(self._paired(terms, self.left.context), experiment=experiment, size=size)

    def _typed(self, term: s.Term, context: Context) -> Program:
        return Program.of(term, context, signature=self.left.signature)

    def _paired(self, terms: list[s.Term], context: Context) -> Probe:
        left, right = alike(terms, context, signature=self.left.signature)
        return Probe(left, right)

    @property
    def _sources(self) -> list[s.Term]:
        return [s.Ascription(p.written, p.type) for p in (self.left, self.right)]

    @property
    def _names(self) -> set[str]:
        return {*dict(self.left.context)}.union(*map(names_in, self._sources))


def _depth(experiment: s.Term) -> tuple[int, int]:
    """Within a size, the first have most calling lines outside callbacks, and are short."""
    lines, rest = 0, experiment
    while isinstance(rest, s.Let | s.Match | s.MatchSum):
        lines += any(isinstance(t, s.Apply) for t in rest.parts[0].subterms())
        rest = rest.parts[-1]
    return -lines, ilen(experiment.subterms())


def _memoizing(term: s.Term, A: Type, supply: Supply) -> s.Term:
    """The term, with `mem x. f @ x` for each predicate f in its result."""
    if not has_arrow(A) or (isinstance(A, Arrow) and A != PREDICATE):
        return term
    x, y = supply("x"), supply("y")
    if A == PREDICATE:
        return s.Let(y, term, s.TypedMem(x, ATOM, s.Apply(s.Var(y), s.Var(x)), position=MEMOIZED))
    left, right = (_memoizing(s.Var(z), B, supply) for z, B in zip((x, y), A.parts, strict=True))
    if isinstance(A, Plus):
        return tagging(term, (x, y), (left, right))
    return s.Match(x, y, term, s.Pair(left, right))


def _only_reads(side: Program) -> bool:
    """Whether each such `mem` has no effect in its body, where the function is now inlined."""
    mems = (t for t in side.term.subterms() if isinstance(t, s.Mem) and t.position == MEMOIZED)
    return not any(any(effects(mem.body)) for mem in mems)
