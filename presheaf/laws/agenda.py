"""A check of many laws, cut into tasks that can run anywhere and in any order."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from more_itertools import unique_everseen

from cat.worlds import Sizes
from presheaf.laws import derived, standard
from presheaf.laws.case import Case
from presheaf.laws.decide.verdict import Finding
from presheaf.laws.guard import adds_only_operations, is_our_function
from presheaf.laws.law import Law, declared, named_apart, operations_of
from presheaf.laws.premises.closure import Closure, types_asked
from presheaf.laws.prover import Goal, Prover
from presheaf.laws.reductions.generators import by_generators
from presheaf.laws.reductions.opaque import opaquely
from presheaf.laws.tasks import Tally, Task
from presheaf.monad import Monad
from presheaf.presheaf import Presheaf

COMPOSITION = "functor-composition"
PREMISE_NODES = 4
"""Premises are checked on worlds of so many nodes at most, if --reduce lets larger ones in."""


def laws_of(T: Monad) -> dict[str, Law]:
    """The standard laws, then those that T's classes declare, then those of its overrides."""
    laws = [*declared([standard]), *declared(reversed(type(T).__mro__)), *declared([derived])]
    return named_apart(law for law in laws if law.applies(T))


def laws_with(T: Monad, theory: Sequence[Law]) -> dict[str, Law]:
    """T's laws and a theory's, named apart."""
    return named_apart([*laws_of(T).values(), *theory])


@dataclass(frozen=True)
class Agenda:
    """What to check. `reduce` allows opaque worlds, and `generators` the other reduction."""

    monad: Monad
    bound: Sizes
    types: tuple[Presheaf, ...]
    laws: tuple[str, ...]
    reduce: bool
    theory: tuple[Law, ...] = ()
    """Laws from outside the monad's code, which `laws` may name too."""
    generators: bool = True

    @property
    def worlds(self) -> int:
        """How many worlds lie within the bound, up to isomorphism."""
        base = self.monad.base
        return sum(base.count(*sizes) for sizes in base.sizes_up_to(*self.bound))

    def law(self, name: str) -> Law:
        return self._laws.get(name) or self._premises[name]

    def tasks(self) -> Iterator[Task]:
        """Law by law, and smallest worlds first, so that the first failure is a smallest."""
        arguments = (
            A for operation in operations_of(self.monad).values() for A in operation.arguments
        )
        for X in (*self.types, *arguments):
            self._prover.examine(X)
        for name in self.laws:
            yield from self._tasks(name)

    def key(self, task: Task) -> str:
        """What a task checks, in words that do not depend on the rest of the plan."""
        types = [repr(self.types[n]) for n in task.types]
        more = filter(None, [self.law(task.law).text, "whole" * task.whole])
        return " ".join([task.law, str(task.sizes), str(task.world), *types, *more])

    def run(self, task: Task) -> Tally:
        goal, prover = self._goal(task), self._prover
        functors = self.types if COMPOSITION in self.laws and not task.whole else ()
        tally = None
        if self.reduce and not (goal.law.everywhere or goal.law.premise):
            tally = opaquely(prover, goal, functors if self.generators else None)
        if tally is None and self.generators and goal.law.arrows:
            tally = by_generators(prover, goal, functors)
        return prover.one_by_one(goal) if tally is None else tally

    def cases(self, task: Task) -> Iterator[Case]:
        return self._prover.cases(self._goal(task))

    def decide(self, case: Case) -> Finding | None:
        return self._prover.decide(case)

    def _tasks(self, name: str) -> Iterator[Task]:
        base, law = self.monad.base, self.law(name)
        for sizes in base.sizes_up_to(*self.bound):
            if sum(sizes) > self._most_nodes(law):
                break
            worlds: Sequence[int | None] = [None] if self.reduce else range(base.count(*sizes))
            for types in product(range(len(self.types)), repeat=law.types):
                yield from (Task(name, sizes, types, world) for world in worlds)

    def _most_nodes(self, law: Law) -> int:
        if law.everywhere:
            return 0
        if not law.premise or law.name in self.laws:
            return sum(self.bound)
        if law.nodes is not None:
            return law.nodes
        if self._prover.trusts(law, self.types):
            return 1
        return PREMISE_NODES if self.reduce else sum(self.bound)

    def _goal(self, task: Task) -> Goal:
        worlds = self.monad.base.of_size(*task.sizes)
        types = tuple(self.types[n] for n in task.types)
        chosen = worlds if task.world is None else [worlds[task.world]]
        return Goal(self.law(task.law), types, chosen)

    @cached_property
    def _laws(self) -> dict[str, Law]:
        return laws_with(self.monad, self.theory)

    @cached_property
    def _premises(self) -> dict[str, Law]:
        own = [law for law in laws_of(self.monad).values() if law.default or law.name in self.laws]
        users = [law for law in own if not is_our_function(law.equations)]
        closure = Closure(self.monad).laws(users, self._types_asked(users))
        return {law.name: law for law in (*closure, *own) if law.premise}

    def _types_asked(self, users: list[Law]) -> list[Presheaf]:
        """Those beyond the plan's at which a user's own list of elements is relied on."""
        T, base = self.monad, self.monad.base
        if adds_only_operations(T):
            return []
        stated = [law for law in self._laws.values() if law.text and law.name in self.laws]
        small = [sizes for sizes in base.sizes_up_to(*self.bound) if sum(sizes) <= 2]
        worlds = [base.of_size(*sizes)[0] for sizes in small]
        asked = (X for law in (*users, *stated) for X in types_asked(T, law, worlds))
        return [X for X in unique_everseen(asked) if X not in self.types]

    @cached_property
    def _prover(self) -> Prover:
        return Prover(self.monad)
