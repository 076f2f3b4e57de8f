"""What "at all worlds" rests on: orbits decide only between natural maps.

>>> from coend import MemoPushout
>>> from lang import parse
>>> print(*Naturality(MemoPushout()).of(parse("fresh()")).assumes)
nothing is claimed for all worlds, as fresh-naturality fails
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from cat.worlds import Sizes
from coend.effects.model import Model
from lang import syntax as s
from lang.program import Program
from presheaf.laws.guard import is_ours
from presheaf.laws.law import Law, called, operations_of
from presheaf.laws.plan import laws_of
from presheaf.laws.prover import Goal, Prover
from presheaf.laws.tasks import Tally, merged
from presheaf.monad import Monad

FEWEST, MOST = 2, 3
"""The nodes of each sort at which a user's monad is checked, whatever bound is asked for."""


class Premise(NamedTuple):
    holds: bool
    assumes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Naturality:
    """The naturality of T's operations, each checked once.

    The toolkit's own monads are checked in full by its tests. Here they only meet the
    smallest worlds, where those that are not natural already fail.
    """

    T: Monad
    asked: Sizes | None = None
    _tallies: dict[Law, Tally] = field(default_factory=dict)

    @property
    def bound(self) -> Sizes:
        sizes = self.asked or (FEWEST,) * len(self.T.base.empty.sorts)
        return tuple(1 if is_ours(self.T) else min(max(n, FEWEST), MOST) for n in sizes)

    def of(self, *programs: Program, also: Iterable[Law] = ()) -> Premise:
        """Of the operations that some programs use. A user's monad must obey `also` too."""
        T, laws, ours = self.T, laws_of(self.T), is_ours(self.T)
        terms = [t for program in programs for t in program.term.subterms()]
        used = {call[0] for call in map(s.as_call, terms) if call}
        names = [op.law.name for name, op in operations_of(T).items() if name in used]
        if isinstance(T, Model) and any(isinstance(t, s.Mem) for t in terms):
            names.append("mem-naturality")
        sizes = " and ".join(map("{} {}".format, self.bound, T.base.empty.sorts))
        assumes = [f"naturality holds beyond {sizes} nodes, up to which it was checked"]
        needed = [laws[n] for name in names for n in called(name, laws)]
        for law in needed if ours else [*needed, *also]:
            if law not in self._tallies:
                self._tallies[law] = self._check(law)
            tally = self._tallies[law]
            if tally.failure is not None or not (ours or (tally.cases and not tally.unproved)):
                verdict = "is not proved" if tally.failure is None else "fails"
                why = f"nothing is claimed for all worlds, as {law.name} {verdict}"
                return Premise(False, (why,))
            assumes += tally.assumes
        return Premise(True, () if ours else merged(assumes))

    def _check(self, law: Law) -> Tally:
        worlds = list(self.T.base.up_to(*self.bound).objects())
        return Prover(self.T).one_by_one(Goal(law, (), worlds))
