"""T(X)(g) is listed where it is finite. Elsewhere nothing is claimed of its size."""

import pytest

from cat import IllFormed, Inj, Names
from coend import Distribution, LocalState, Memo, NameGeneration, Powerset
from presheaf import ATOMS, BOOL, UNIT, Pointwise
from presheaf.monads.sets import Lists


@pytest.mark.parametrize(
    ("T", "X", "nodes", "size"),
    [
        (NameGeneration(), UNIT, 0, 1),
        (NameGeneration(), ATOMS, 2, 3),
        (NameGeneration(), ATOMS * ATOMS, 1, 5),
        (LocalState(), BOOL, 1, 4**2),
        (Powerset(), BOOL, 0, 4),
        (Distribution(), UNIT, 0, 1),
        (Memo(), UNIT, 1, 1),
    ],
)
def test_finitely_many_computations(T, X, nodes, size):
    g = T.base.of_size(*[nodes] * len(T.base.empty.sorts))[0]
    elements = list(T(X).at(g))
    assert len(elements) == len(set(elements)) == size
    assert all(T.unit(X, g, x) in elements for x in X.at(g))


@pytest.mark.parametrize("T", [Distribution(), Memo(), Pointwise(Lists)], ids=str)
def test_no_list_is_cut_short(T):
    with pytest.raises(IllFormed, match="not known to be finitely many"):
        T(BOOL).at(T.base.empty)


def test_listed_computations_are_a_presheaf():
    T = NameGeneration()
    assert all(T(ATOMS).check(Inj.up_to(2)))
    assert T.fresh(Names(1)) in T(ATOMS).at(Names(1))
