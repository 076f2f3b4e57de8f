"""From two sides that may return functions to pairs of programs that do not.

Extensionality is exact: `fn x. t` equals `fn x. u` if t equals u for every x. It serves for any
two sides that reach their function with no effect. Other sides are compared by experiments.
"""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain

from cat.budget import OutOfWork, working
from lang import syntax as s
from lang.binding import Supply, free_variables, names_in, substitute
from lang.errors import Position, ProgramError
from lang.program import Program, alike
from lang.theories.experiments import HOLE, Laboratory
from lang.theories.uses import effects
from lang.theories.variables import Declarations, require_first_order
from lang.types import Arrow, Context, has_arrow

CALLS = 3
"""The most calls in an experiment, by default."""
WORK = 100_000
"""For making the experiments on one claim. That allows some 2,000 short ones."""


@dataclass(frozen=True, eq=False)
class Trial:
    left: Program
    right: Program
    experiment: s.Term | None = None
    """If they are experiments on the sides, what the two have in common."""
    calls: int = 0

    @cached_property
    def texts(self) -> tuple[str, ...]:
        """Both programs, as a user would write them."""
        terms = [self.left.written, self.right.written]
        used = {x for term in terms for x in free_variables(term)}
        used.update(self.left.parameters, self.right.parameters)
        return tuple(self.left.given(term, used) for term in terms)


@dataclass(frozen=True)
class Sides:
    """The two sides of a claim, of one type, with what they are given."""

    left: Program
    right: Program
    declarations: Declarations
    calls: int
    position: Position
    _made: dict[int, tuple[Trial, ...]] = field(default_factory=dict, compare=False, repr=False)

    def trials(self, *, extensional: bool = True) -> tuple[Trial, ...]:
        if not has_arrow(self.left.type):
            return (Trial(self.left, self.right),)
        require_first_order(self.left.type, "the result", self.position)
        if extensional and (applied := self._applied()):
            return (applied,)
        self._terms(self.calls)  # All are counted before any is typed.
        return tuple(chain(*map(self.experiments, range(self.calls + 1))))

    def experiments(self, calls: int) -> tuple[Trial, ...]:
        """Those of just so many calls."""
        if calls not in self._made:
            self._made[calls] = tuple(self._trial(term, calls) for term in self._terms(calls))
        return self._made[calls]

    def _trial(self, experiment: s.Term, calls: int) -> Trial:
        terms = [substitute(experiment, {HOLE.name: side}) for side in self._sources]
        left, right = alike(terms, self.left.context, signature=self.left.signature)
        return Trial(left, right, experiment, calls)

    @property
    def _sources(self) -> list[s.Term]:
        return [s.Ascription(p.written, p.type) for p in (self.left, self.right)]

    @property
    def _names(self) -> set[str]:
        return {*dict(self.left.context)}.union(*map(names_in, self._sources))

    def _terms(self, calls: int) -> list[s.Term]:
        """The experiments of so many calls. The shorter ones are made, and counted, on the way."""
        left, taken = self.left, {*self.left.parameters, *self.right.parameters}
        # A variable makes no fresh node.
        signature = left.signature.without(self.declarations.computations)
        try:
            with working(WORK):
                return [*Laboratory(signature, left.context, left.type, taken).experiments(calls)]
        except OutOfWork:
            message = (
                f"the experiments of up to {self.calls:,} calls on the type {left.type} are too "
                "many, or too long; lower --calls"
            )
            raise ProgramError("limit", message, self.position) from None

    def _applied(self) -> Trial | None:
        """Both sides at new variables, if that leaves no function and skips no effect."""
        terms, A, context, supply = (
            self._sources,
            self.left.type,
            self.left.context,
            Supply(self._names),
        )
        while isinstance(A, Arrow) and all(self._is_pure(term, context) for term in terms):
            x = supply("x")
            terms, context = [s.Apply(f, s.Var(x)) for f in terms], (*context, (x, A.left))
            A = A.right
        if has_arrow(A):
            return None
        left, right = alike(terms, context, signature=self.left.signature)
        return Trial(left, right)

    def _is_pure(self, term: s.Term, context: Context) -> bool:
        program = Program.of(s.Sequence(term, s.Unit()), context, signature=self.left.signature)
        return not (program.has_tables or any(effects(program.term)))
