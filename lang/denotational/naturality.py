"""What "at all worlds" rests on: orbits decide only between natural maps.

>>> from coend import MemoPushout
>>> from lang import parse
>>> print(*Naturality(MemoPushout()).of(parse("fresh()")).assumes)
nothing is claimed for all worlds, since fresh-naturality is refuted
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from cat.verdict import Check
from cat.worlds import Sizes
from coend.effects.model import Model
from lang import syntax as s
from lang.program import Program
from presheaf.laws.guard import is_ours
from presheaf.laws.law import Law, called, operations_of
from presheaf.laws.plan import Plan, laws_of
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
    _checks: dict[str, Check] = field(default_factory=dict)

    @property
    def bound(self) -> Sizes:
        sizes = self.asked or (FEWEST,) * len(self.T.base.empty.sorts)
        return tuple(1 if is_ours(self.T) else min(max(n, FEWEST), MOST) for n in sizes)

    def of(self, *programs: Program, also: Iterable[Law] = ()) -> Premise:
        """Of the operations that some programs use. A user's monad must obey `also` too."""
        T, laws = self.T, laws_of(self.T)
        terms = [t for program in programs for t in program.term.subterms()]
        used = {call[0] for call in map(s.as_call, terms) if call}
        names = [operation.law.name for name, operation in operations_of(T).items() if name in used]
        if isinstance(T, Model) and any(isinstance(t, s.Mem) for t in terms):
            names.append("mem-naturality")
        for name in (each for shared in names for each in called(shared, laws)):
            if name not in self._checks:
                self._checks[name] = self._check(name)
            if self._fails(check := self._checks[name]):
                return _without(check)
        if is_ours(T):
            return Premise(True)
        for law in also:
            if self._fails(check := self._check(law.name, law)):
                return _without(check)
        sizes = " and ".join(map("{} {}".format, self.bound, T.base.empty.sorts))
        return Premise(
            True, (f"{T} is natural beyond {sizes} nodes, up to which that was checked",)
        )

    def _fails(self, check: Check) -> bool:
        return check.refuted or not (check.proved or is_ours(self.T))

    def _check(self, name: str, *theory: Law) -> Check:
        plan = Plan(self.T, self.bound, (), (name,), False, theory)
        tallies = {}
        for task in plan.tasks():
            tallies[task] = plan.run(task)
            if tallies[task].failure is not None:
                break
        return plan.checks(tallies)[0]


def _without(check: Check) -> Premise:
    verdict = "refuted" if check.refuted else "not proved"
    return Premise(False, (f"nothing is claimed for all worlds, since {check.name} is {verdict}",))
