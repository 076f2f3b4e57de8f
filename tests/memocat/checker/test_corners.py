"""Code that sees which outcomes are present meets the corners of a state, weight by weight."""

import pytest

from cat import Bigraph
from coend import Memo, MemoJoint
from memocat.checker.decide import Decide
from memocat.checker.goals import Refuted
from presheaf import BOOL, Computation
from presheaf.monads.law import Case, Law


def never(branch):
    """The false law that a branch on the rows of a fresh atom is never taken."""

    def equations(T, given, g):
        def run(state):
            return T.unit(BOOL, g, branch(set(T.rows(g, state))))(state)

        yield "it is never taken", Computation(T, BOOL, g, run), T.unit(BOOL, g, False)

    return Law("never", equations)


@pytest.mark.parametrize(
    ("T", "rows"),
    [
        (Memo(), {(True, False, False, True)}),
        (Memo(), {(False, True, False, False), (False, True, True, False)}),
        (MemoJoint(), {(True, False), (False, True)}),
        (MemoJoint(), {(True, True), (True, False), (False, False)}),
    ],
)
def test_a_branch_at_a_mixed_corner_of_a_state_is_found(T, rows):
    g = Bigraph.of(len(next(iter(rows))), 0)
    case = Case(never(rows.__eq__), g, (), ())
    with pytest.raises(Refuted) as refuted:
        Decide(T, T)(case)
    assert set(T.rows(g, refuted.value.counterexample.state)) == rows
