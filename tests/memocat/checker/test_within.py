"""A check that leaves values out says so, and still exhausts the rest."""

from cat import Inj
from coend import CoendMonad, Store
from memocat import check_laws
from presheaf import Mass

BOUND = "a count is at most 2"


class Counts(Store):
    def records(self, g, h, given):
        given.within(BOUND)
        return range(3)

    def initial(self, g, state):
        return 0

    def compose(self, g, h, first, second):
        return first + second


class Counting(CoendMonad):
    base, store, mass, allocates = Inj, Counts(), Mass.DIRAC, False


def associativity(T):
    return check_laws(T, atoms=0, types=["bool"], laws=["associativity"])["associativity"]


def test_a_bounded_check_is_tested_and_states_its_bound():
    check = associativity(Counting())
    assert (check.verdict, check.samples) == ("tested", 0)
    assert BOUND in check.assumes
    assert not any(text.startswith("not proved") for text in check.assumes)


def test_a_bounded_check_still_refutes():
    class Differences(Counts):
        def compose(self, g, h, first, second):
            return abs(first - second)

    class Broken(Counting):
        store = Differences()

    assert associativity(Broken()).refuted
