"""What a `Given` draws is what the kernel takes it for."""

from fractions import Fraction

from coend import NameGeneration
from presheaf import BOOL, NATURALS, TROPICAL
from presheaf.monads.choices import GENERIC, Reason, Unproved
from presheaf.monads.given import Given, every_value, has_fractions, on_a_grid

N = NameGeneration()
HALF = Fraction(1, 2)


def test_a_reason_is_data_and_any_other_refusal_is_a_misuse():
    assert Unproved(Reason.DIFFER).reason is Reason.DIFFER
    assert Unproved("a premise is missing").reason is Reason.MISUSED


def test_a_weight_of_a_state_is_no_parameter_of_the_law():
    class Weighted(NameGeneration):
        def arbitrary_state(self, g, given):
            return given.parameter("s")

    given = Given(Weighted())
    given.state(N.base.empty)
    assert not given.ranges
    given.parameter("p")
    assert len(given.ranges) == 1


def test_an_exponent_leaves_values_out_and_says_so():
    given = Given(N)
    given.exponent()
    assert given.bounded


def test_at_the_extremes_all_cells_hold_one_value():
    given = Given(N, source=GENERIC._replace(extreme=True))
    assert list(given.cells(BOOL.elements, 2)) == [(False, False), (True, True)]


def test_a_grid_has_each_distribution_on_it():
    def chances(positive):
        def first(given):
            return given.distribution("ab", positive=positive).probability("a")

        return every_value(N, first, on_a_grid((0, HALF, 1)))

    assert chances(positive=False) == [0, HALF, 1] and chances(positive=True) == [HALF]


def test_not_every_infinite_semiring_has_fractions():
    assert has_fractions(TROPICAL) and not has_fractions(NATURALS)
