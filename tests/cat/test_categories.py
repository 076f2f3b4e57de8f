from itertools import product

import pytest

from cat import (
    BiGrph,
    BiGrphHom,
    Category,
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
    colimit,
    limit,
)
from coend import Profunctor
from presheaf import Constant, Isomorphism, Map, Nodes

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


def sets(n):
    return FiniteSet(range(n))


def on_arrow(f, a=2, b=2, into=FinSet):
    """The diagram A → B, with sets of the given sizes."""
    arrows = {"1A": FinSet.identity(sets(a)), "1B": FinSet.identity(sets(b)), "f": f}
    return Functor(ARROW, into, {"A": sets(a), "B": sets(b)}.get, arrows.get)


SAME, SWAP = FinSet.identity(sets(2)), Function.of(sets(2), sets(2), lambda n: 1 - n)
CYCLE = action(lambda n: lambda x: (x + n) % 3)


class Order(Category):
    """The natural numbers, where (m, n) is an arrow if m ≤ n."""

    def has_object(self, n):
        return n >= 0

    def hom(self, m, n):
        return [(m, n)] * (m <= n)

    def dom(self, f):
        return f[0]

    def cod(self, f):
        return f[1]

    def identity(self, n):
        return n, n

    def then(self, f, g):
        return f[0], g[1]


class Leaking(Nodes):
    def act(self, e, x):
        return "elsewhere"


def test_checks_are_a_tuple_that_is_true_only_if_all_is_proved():
    small, nothing = Inj.up_to(1), Constant(())
    one, two = Constant((0,)), Constant((0, 1))
    failures = [
        CYCLE.check(),
        CYCLE.check()[1:],
        ARROW.check() + CYCLE.check(),
        tuple(ARROW.check()) + CYCLE.check(),
        FiniteCategory({}, {}, {}).check(),
        FiniteCategory.monoid([0, 1], 0, lambda m, n: m * n).check(),
        Leaking("atom").check(small),
        Profunctor(Z2, lambda a, b: range(3), lambda f, g, p: (p + g) % 3).check(),
        Isomorphism(Map(one, two, lambda g, x: x), Map(two, one, lambda g, x: x)).check(small),
        Isomorphism(Map.identity(one), Map.identity(nothing)).check(small),
    ]
    assert [(isinstance(c, tuple), bool(c)) for c in failures] == [(True, False)] * len(failures)
    assert ARROW.check() and on_arrow(SWAP).check()
    assert Map.identity(one).agrees(Map.identity(two), small).refuted


def test_a_category_must_list_its_identities_and_place_its_arrows():
    class Strict(Order):
        def hom(self, m, n):
            return [(m, n)] * (m < n)

    class Misplaced(Order):
        def hom(self, m, n):
            return [(min(m, n), max(m, n))]

    assert Order().on(range(3)).check()
    assert refuted(Strict().on(range(3)).check()) == ["identity"]
    assert refuted(Misplaced().on(range(3)).check()) == ["composition"]


@pytest.mark.parametrize(
    "functor",
    [
        on_arrow(SWAP, into=FinSet.up_to(1)),
        on_arrow(SWAP, into=Opposite(FinSet.up_to(1))),
        on_arrow(None),
        Functor(ARROW, ARROW, lambda a: a, lambda f: "g"),
        Functor(ARROW, FinSet, lambda a: sets(2), {"f": SWAP}.__getitem__),
        Functor(Order().on([0, 1]), Order(), lambda n: 1 - n, lambda f: (1 - f[0], 1 - f[1])),
        Functor(Z2, ProductCategory(Z2, Z2), lambda a: (a, a), lambda n: (n, n, n)),
    ],
)
def test_a_functor_must_land_in_its_target(functor):
    assert refuted(functor.check()) == ["ends"]


def test_a_target_that_cannot_tell_its_arrows_is_said_to_be_assumed():
    class Unlisted(Order):
        hom = Category.hom

    class Unbounded(Order):
        has_object = Category.has_object

    part = Order().on([0, 1])
    assert Functor(part, Unbounded(), int, tuple).check()[0].assumes
    assert Functor(part, Unlisted(), int, tuple).check()[0].assumes
    assert not Functor(part, Order(), int, tuple).check()[0].assumes


@pytest.mark.parametrize("construction", [limit, colimit])
@pytest.mark.parametrize(
    ("diagram", "message"),
    [
        (CYCLE, "breaks 1, then 1"),
        (action(lambda n: lambda x: 0), "0 is not sent to an identity"),
        (on_arrow(Function.of(sets(2), sets(3), lambda n: n + 1)), "'f' is not sent"),
        (on_arrow(SWAP, a=3), "'f' is not sent"),
        (on_arrow(None), "'f' is not sent"),
    ],
)
def test_what_is_no_diagram_has_no_limit_or_colimit(construction, diagram, message):
    with pytest.raises(IllFormed, match=message):
        construction(diagram)


def test_only_what_meets_composes():
    F, G, identity = on_arrow(SAME), on_arrow(SWAP), NaturalTransformation.identity
    under = Coslice(Inj.up_to(2), Names(1))
    i, j = Inj.hom(Names(1), Names(2))
    for compose in (
        lambda: F >> F,
        lambda: identity(F) >> identity(G),
        lambda: under.then(under.identity(i), under.identity(j)),
    ):
        with pytest.raises(IllFormed, match="not compose"):
            compose()
    assert identity(F) >> identity(on_arrow(SAME)) == identity(F)
    assert (Functor.identity(Inj.up_to(2)) >> Functor.inclusion(Inj.up_to(2))).check()
    assert (Functor.identity(Order()) >> Functor.identity(Order())).on_objects(3) == 3


def test_functors_are_equal_if_they_agree():
    F = on_arrow(SWAP)
    assert Functor.identity(ARROW) >> F == F == F >> Functor.identity(FinSet)
    assert len({F, on_arrow(SWAP), on_arrow(SAME)}) == 2
    assert Functor(Inj, Inj, lambda a: a, lambda f: f) != Functor.identity(Inj)


def test_a_transformation_with_ill_typed_components_is_refuted():
    F, wide = on_arrow(SAME), Function.of(sets(2), sets(3), lambda n: n)
    point = FiniteCategory({"A": "1A"}, {}, {})
    here, there = (Functor(point, Order(), lambda a, n=n: n, lambda f, n=n: (n, n)) for n in (0, 1))
    assert NaturalTransformation(here, there, lambda a: (0, 1)).check()
    for α in (
        NaturalTransformation(there, here, lambda a: (1, 0)),
        NaturalTransformation(here, there, lambda a: (0, 0)),
        NaturalTransformation(F, F, lambda a: wide),
        NaturalTransformation(F, F, {"A": SAME}.get),
        NaturalTransformation(F, CYCLE, lambda a: SAME),
    ):
        assert α.check().refuted


@pytest.mark.parametrize("table", [[1, 5], None, {0: 0}, {0: 0, 1: []}, {0: 0, 1: 1, 2: 1}])
def test_a_bad_table_is_no_function(table):
    with pytest.raises(IllFormed):
        Function(sets(2), sets(2), table)
