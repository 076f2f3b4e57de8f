from itertools import product

import pytest

from cat import (
    BiGrph,
    BiGrphHom,
    Coslice,
    FiniteCategory,
    FiniteSet,
    FinSet,
    Function,
    Functor,
    IllFormed,
    Inj,
    Names,
    NaturalTransformation,
    Opposite,
    ProductCategory,
    Verdict,
)

ARROW = FiniteCategory({"A": "1A", "B": "1B"}, {"f": ("A", "B")}, {})
Z2 = FiniteCategory.monoid([0, 1], 0, lambda m, n: (m + n) % 2)


def refuted(checks):
    return [check.name for check in checks if check.refuted]


@pytest.mark.parametrize(
    "category",
    [
        ARROW,
        Z2,
        FinSet.up_to(2),
        Inj.up_to(3),
        BiGrph.up_to(2, 1),
        BiGrphHom.on(BiGrph.up_to(1, 2).objects()),
        Opposite(Inj.up_to(2)),
        ProductCategory(ARROW, Inj.up_to(2)),
        Coslice(Inj.up_to(3), Names(1)),
    ],
)
def test_axioms(category):
    assert [check.verdict for check in category.check()] == [Verdict.PROVED] * 3


def test_a_table_that_is_not_associative_is_refuted():
    table = {(m, n): 0 if m == n else m for m, n in product([1, 2], repeat=2)}
    loop = FiniteCategory({"*": 0}, dict.fromkeys([1, 2], ("*", "*")), table)
    assert refuted(loop.check()) == ["associativity"]


def test_a_false_identity_is_refuted():
    assert "identity" in refuted(FiniteCategory.monoid([0, 1], 0, lambda m, n: m * n).check())


def test_a_composite_with_the_wrong_ends_is_refuted():
    arrows = {"f": ("A", "B"), "e": ("B", "B")}
    wrong = FiniteCategory({"A": "1A", "B": "1B"}, arrows, {("f", "e"): "e", ("e", "e"): "e"})
    assert refuted(wrong.check()) == ["composition"]


@pytest.mark.parametrize(
    ("arrows", "table", "message"),
    [
        ({"e": ("A", "A")}, {}, "no entry for 'e', then 'e'"),
        ({"e": ("A", "C")}, {}, "no object"),
        ({"e": ("A", "A")}, {("e", "e"): "x"}, "'x', which is no arrow"),
        ({"f": ("A", "B")}, {("f", "f"): "f"}, "ends do not meet"),
        ({"1A": ("A", "B")}, {}, "other ends"),
    ],
)
def test_bad_tables_are_refused(arrows, table, message):
    with pytest.raises(IllFormed, match=message):
        FiniteCategory({"A": "1A", "B": "1B"}, arrows, table)


def test_an_empty_category_proves_nothing():
    assert not any(FiniteCategory({}, {}, {}).check())


def test_an_infinite_category_asks_for_a_bound():
    with pytest.raises(IllFormed, match="finite part"):
        BiGrph.check()


def action(rule):
    three = FiniteSet(range(3))
    return Functor(Z2, FinSet, lambda _: three, lambda n: Function.of(three, three, rule(n)))


def test_functors():
    assert all(action(lambda n: lambda x: -x % 3 if n else x).check())
    assert all(Coslice(Inj.up_to(2), Names(1)).projection.check())
    assert refuted(action(lambda n: lambda x: (x + n) % 3).check()) == ["composition"]
    assert refuted(action(lambda n: lambda x: 0).check()) == ["identity"]
    assert refuted(Functor(ARROW, ARROW, lambda a: a, lambda f: "1A").check()) == ["ends"]


def test_naturality():
    negate = action(lambda n: lambda x: -x % 3 if n else x)
    three = negate.on_objects("*")

    def endo(rule):
        return NaturalTransformation(negate, negate, lambda _: Function.of(three, three, rule))

    double = endo(lambda x: 2 * x % 3)
    assert double.check().proved
    assert (double >> double).component("*") == FinSet.identity(three)
    assert endo(lambda x: (x + 1) % 3).check().counterexample == 1
