"""Two distributive laws, and two swaps that are none."""

from itertools import product

from more_itertools import powerset
from option import Option

from presheaf import BOOL, DistributiveLaw, Identity, Lists, SetMonad, StateT, operation


class Sets(SetMonad):
    def pure(self, x):
        return frozenset([x])

    def bind(self, m, f):
        return frozenset(y for x in m for y in f(x))

    def elements(self, values):
        return map(frozenset, powerset(values))

    @operation(result=BOOL)
    def choose(self):
        return frozenset([False, True])


def choices(sets):
    """All the ways to take one member of each."""
    return frozenset(product(*sets))


lists_over_sets = DistributiveLaw(Lists, Sets, choices)
SetsOfLists = lists_over_sets.composite


def pass_on(T, m):
    """A failure becomes a computation that returns it."""
    return T.pure(None) if m is None else T.map(Option().pure, m[1])


option_over_state = DistributiveLaw(Option, StateT(Identity), pass_on)

sets_over_sets = DistributiveLaw(Sets, Sets, choices)
lists_over_lists = DistributiveLaw(Lists, Lists, lambda lists: list(product(*lists)))
