"""A list of elements proves nothing if the code leads out of it, or tells its values apart."""

from itertools import combinations

import pytest

from cat import MemocatError
from memocat import check_laws
from memocat.checker.premises.checks import SAMPLED
from presheaf import UNIT, Body, Constant, SetMonad, TypeVariable, operation

A, THIRTY = TypeVariable("A"), Constant(range(30), "30")
ABSORBS = "given m(): unit in top(); m() === top()"
TWO_AGREE = "let x <- m() in let y <- m() in let z <- m() in x = y or x = z or y = z === m(); true"


class Highest(SetMonad):
    levels = 15

    def pure(self, x):
        return 0, x

    def bind(self, m, f):
        n, y = f(m[1])
        return self.both(m[0], n), y

    def both(self, a, b):
        return max(a, b)

    def elements(self, values):
        return [(n, x) for n in range(self.levels) for x in values]

    @operation(result=UNIT)
    def top(self):
        return self.levels - 1, ()


class OffByOne(Highest):
    levels = 25

    def both(self, a, b):
        return 25 if a == b == 24 else max(a, b)


class Averaging(Highest):
    @operation(Body(A), Body(A), result=A)
    def par(self, m, n):
        return min(15, (m[0] + n[0] + 3) // 2), m[1]


class Telling(Highest):
    levels = 5

    @operation(THIRTY, THIRTY, result=UNIT)
    def tell(self, a, b):
        return 9 * ((a, b) == (29, 17)), ()


class ManyArguments(Highest):
    levels = 2

    @operation(THIRTY, THIRTY, THIRTY, result=UNIT)
    def tell(self, a, b, c):
        return 1, ()


class FewSets(SetMonad):
    def pure(self, x):
        return frozenset([x])

    def bind(self, m, f):
        return frozenset(y for x in m for y in f(x))

    def elements(self, values):
        return [frozenset(c) for n in range(3) for c in combinations(values, n)]


@pytest.fixture
def check(tmp_path):
    def check(monad, law):
        (file := tmp_path / "theory.mem").write_text(f"law it: {law}\n")
        return check_laws(monad, theory=file, jobs=1).laws[0]

    return check


def test_one_product_in_625_that_is_not_listed():
    [law] = check_laws(OffByOne(), laws=["commutativity"], jobs=1).laws
    assert law.verdict == "tested" and "`bind` returns (25, false)" in law.assumes[0]


@pytest.mark.parametrize(("monad", "name"), [(Averaging, "par"), (Telling, "tell")])
def test_an_operation_that_is_not_listed_at_a_few_of_900_arguments(check, monad, name):
    law = check(monad(), ABSORBS)
    assert law.verdict == "tested" and f"`{name}` returns" in law.assumes[0]


def test_a_check_that_is_cut_short_says_so(check):
    class FewArguments(Highest):
        levels = 2

    many, few = check(ManyArguments(), ABSORBS), check(FewArguments(), ABSORBS)
    assert few.proved and SAMPLED not in few.assumes
    assert many.proved and SAMPLED in many.assumes


def test_a_type_that_outgrows_the_list_only_at_two_atoms(check):
    law = check(FewSets(), f"given m(): atom * bool in {TWO_AGREE}")
    assert law.verdict == "tested" and "T(atom * bool)({a0, a1})" in law.assumes[0]


def test_no_orbit_is_claimed_where_the_list_falls_short(check):
    law = check(FewSets(), f"given a: atom, b: atom, c: atom, m(): atom in {TWO_AGREE}")
    assert law.reach == "up to 2 atoms, but not at the larger orbits of its values"


@pytest.mark.parametrize(
    ("is_odd", "law", "atoms"),
    [
        (lambda y: isinstance(y, tuple), "strength", 0),
        (lambda y: not isinstance(y, int), "associativity", 1),
    ],
)
def test_tables_do_not_stand_for_values_that_bind_tells_apart(is_odd, law, atoms):
    class Peeks(Highest):
        levels = 10

        def bind(self, m, f):
            n, y = f(m[1])
            return 0 if (m[0], n) == (7, 3) and is_odd(y) else max(m[0], n), y

    assert check_laws(Peeks(), laws=[law], atoms=atoms, jobs=1).refuted


def test_a_list_that_is_used_up_is_blamed():
    class Once(Highest):
        levels = iter(range(3))

        def elements(self, values):
            return [(n, x) for n in self.levels for x in values]

    with pytest.raises(MemocatError, match=r"`Once\.elements` lists nothing .* an iterator"):
        check_laws(Once(), laws=["right-unit"], jobs=1)
