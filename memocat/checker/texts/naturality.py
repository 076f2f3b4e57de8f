"""Whether a program's operations seem natural. Orbits decide only between natural maps.

>>> from coend import MemoPushout
>>> from lang import parse
>>> Naturality(MemoPushout()).doubt_about(parse("fresh()")).words
'fresh-naturality fails'
"""

from typing import NamedTuple

from cat.errors import MemocatError
from cat.worlds import Sizes
from lang import syntax as s
from lang.program import Program
from memocat.checker.goals import Goal, Part
from memocat.checker.kernel.cases import Universe
from memocat.checker.plan import usual_bound, usual_types
from memocat.checker.proving.goals import Prover
from memocat.checker.wording import nodes_up_to
from presheaf.monads.law import Law
from presheaf.monads.monad import Monad
from presheaf.monads.operations import operations_of

MOST_NODES = 3
"""Of each sort. The operations are checked at the usual bound, or up to this if more is asked."""


class Doubt(NamedTuple):
    words: str
    is_a_fault: bool = True
    """If not, naturality was only not proved."""


class Naturality:
    """The naturality of T's operations along generating embeddings, each checked once."""

    def __init__(self, T: Monad, asked: Sizes | None = None) -> None:
        self.T, self.asked, usual = T, asked, usual_bound(T)
        sizes = zip(usual, asked or usual, strict=True)
        bound = tuple(max(least, min(n, MOST_NODES)) for least, n in sizes)
        self._U = Universe(T, bound, tuple(usual_types(T.base).values()))
        self._prover, self._doubts = Prover(self._U, pasting=True), dict[str, Doubt | None]()
        self.evidence = f"; that was checked of their operations {nodes_up_to(self._U)}"

    def doubt_about(self, *programs: Program) -> Doubt | None:
        """Why some operation that they use may not be natural, if there is a reason."""
        terms = [t for program in programs for t in program.term.subterms()]
        used = {call[0] for call in map(s.as_call, terms) if call}
        used |= {"mem" for t in terms if isinstance(t, s.Mem)}
        operations = (op for name, op in operations_of(self.T).items() if name in used)
        for law in (op.law for op in operations if not op.derived):
            if law.name not in self._doubts:
                self._doubts[law.name] = self._doubt(law)
            if self._doubts[law.name]:
                return self._doubts[law.name]
        return None

    def _doubt(self, law: Law) -> Doubt | None:
        U, unproved = self._U, False
        for sizes in self.T.base.sizes_up_to(*U.bound):
            goal = Goal(law.name, Part.SIZE, (list(U.named_types)[-1],) * law.types, sizes)
            finding = self._prover.run(law, goal).finding
            if isinstance(finding.failure, MemocatError):
                return Doubt(f"{law.name} cannot be checked ({finding.failure})")
            if finding.failure:
                return Doubt(f"{law.name} fails")
            unproved |= not finding.theorem
        return Doubt(f"{law.name} is not proved", is_a_fault=False) if unproved else None


def warnings(program: Program, T: Monad) -> tuple[str, ...]:
    """A denotation drops dead nodes, and is shown at orbits only. Both need naturality."""
    if not (doubt := Naturality(T).doubt_about(program)) or not doubt.is_a_fault:
        return ()
    return (
        f"{doubt.words}, so this denotation may change with a node that is no longer used, "
        "or in a larger world",
    )
