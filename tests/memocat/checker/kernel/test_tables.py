"""The tables of a monad on sets say what trying every element says."""

from itertools import product
from random import Random

import pytest

from cat import Embedding, Names
from cat.worlds.world import forget
from coend import Powerset
from memocat.checker.kernel import tables
from memocat.checker.kernel.identity import identity
from memocat.checker.kernel.theorem import Kind
from memocat.checker.plan import laws_of
from presheaf import ATOMS, BOOL, UNIT, Constant, Identity, Lists, Pointwise, SetMonad
from presheaf.monads.choices import Unproved
from presheaf.monads.law import Case

LAWS = laws_of(Pointwise(Identity))


class Writer(SetMonad):
    """Over any table of products on 0, 1, …, in which 0 is meant to be the unit."""

    def __init__(self, times):
        self.times = times

    def pure(self, x):
        return 0, x

    def bind(self, m, f):
        b, y = f(m[1])
        return self.times[m[0]][b], y

    def elements(self, values):
        return list(product(range(len(self.times)), values))


def cyclic(n):
    return [[(a + b) % n for b in range(n)] for a in range(n)]


def case(name, types=None):
    law, g = LAWS[name], Names(2 if name == "bind-naturality" else 0)
    path = (Embedding.inclusion(Names(1), g),) * law.arrows
    return Case(law, g, path, types or (ATOMS if path else BOOL,) * law.types)


def holds(rule, M, name, types=None):
    try:
        return bool(rule(Pointwise(M), case(name, types)))
    except Unproved:
        return False


def test_associativity_and_commutativity_on_every_unital_table_of_three():
    verdicts = set()
    for a, b, c, d in product(range(3), repeat=4):
        t = [[0, 1, 2], [1, a, b], [2, c, d]]
        triples = product(range(3), repeat=3)
        associative = all(t[t[x][y]][z] == t[x][t[y][z]] for x, y, z in triples)
        assert holds(tables.table, Writer(t), "associativity") == associative
        assert holds(tables.table, Writer(t), "commutativity") == (b == c)
        verdicts.add((associative, b == c))
    assert len(verdicts) == 4


@pytest.mark.parametrize("seed", range(12))
def test_one_wrong_product_is_found_though_few_arrows_are_tried(seed):
    random, t = (
        Random(seed),
        [[max(a, b) for b in range(6)] for a in range(6)] if seed % 2 else cyclic(6),
    )
    t[random.randrange(1, 6)][random.randrange(1, 6)] = random.randrange(6)
    triples = product(range(6), repeat=3)
    associative = all(t[t[x][y]][z] == t[x][t[y][z]] for x, y, z in triples)
    assert holds(tables.table, Writer(t), "associativity", (BOOL, UNIT, BOOL)) == associative


def test_light_s_test_tries_few_arrows(monkeypatch):
    tried, associate = [], tables._associate
    monkeypatch.setattr(tables, "_associate", lambda *xs: tried.append(xs[-1]) or associate(*xs))
    assert holds(tables.table, Writer(cyclic(6)), "associativity", (BOOL, UNIT, BOOL))
    assert len(tried) <= 8 < 12**2


def test_a_failure_names_the_element_and_the_arrows():
    M = Writer([[abs(a - b) for b in range(3)] for a in range(3)])
    with pytest.raises(tables.NotAssociative) as failure:
        tables.table(Pointwise(M), case("associativity"))
    n, (*_, k), (*_, l) = failure.value.args
    elements = M.elements((False, True))
    m, k, l = elements[n], *([elements[n] for n in f].__getitem__ for f in (k, l))
    assert M.bind(M.bind(m, k), l) != M.bind(m, lambda x: M.bind(k(x), l))


class Biased(Writer):
    """Its bind looks at the values: lawful at its unit, and not natural."""

    def __init__(self, looks):
        super().__init__(cyclic(2))
        self.looks = looks

    def bind(self, m, f):
        (a, x), (b, y) = m, f(m[1])
        return (a ^ b ^ (a and b and self.looks(x, y)), y)


@pytest.mark.parametrize("name", ["strength", "bind-naturality"])
def test_naturality_needs_the_units_and_pure_arrows_but_not_associativity(name):
    assert holds(tables.table, Writer([[abs(a - b) for b in range(3)] for a in range(3)]), name)
    assert not holds(tables.table, Writer([[0, 0], [1, 1]]), name)
    assert not holds(tables.table, Writer([[0, 1], [0, 1]]), name)
    for looks in (lambda x, y: x, lambda x, y: y):
        assert not holds(tables.table, Biased(looks), name)


def test_the_tables_agree_with_trying_every_element():
    for t in ([[0, 1], [1, 1]], [[0, 1], [0, 0]], [[1, 0], [1, 1]]):
        for name in ("associativity", "commutativity"):
            assert holds(tables.table, Writer(t), name) == holds(identity, Writer(t), name)


def test_the_theorem_says_what_it_assumes():
    theorem = tables.table(Pointwise(Writer(cyclic(2))), case("associativity"))
    assert theorem.hypotheses[:2] == ((Kind.COMPUTATIONS, ()), (Kind.ALIKE, ("Writer",)))
    assert not theorem.vacuous
    assert tables.table(Pointwise(Identity), case("associativity", (BOOL, ATOMS, BOOL))).vacuous
    assert tables.sizes_in(case("bind-naturality")) == {1, 2}


class Mutable(list):
    __hash__ = object.__hash__


class InPlace(Writer):
    """Its bind is right, but it spoils the elements that it was given."""

    def __init__(self, kind):
        super().__init__(cyclic(2))
        self.kind = kind

    def pure(self, x):
        return self.kind([0, x])

    def bind(self, m, f):
        n = f(m[1])
        n[0], m[0] = n[0] ^ m[0], 0
        return n

    def elements(self, values):
        return list(map(self.kind, super().elements(values)))


class Repeating(Writer):
    def elements(self, values):
        return 2 * super().elements(values)


@pytest.mark.parametrize("M", [InPlace(list), Repeating(cyclic(2))], ids=str)
@pytest.mark.parametrize("name", ["associativity", "strength", "commutativity"])
def test_elements_may_be_changed_or_listed_twice(M, name):
    assert holds(tables.table, M, name)


class Overriding(Pointwise):
    def act(self, e, m):
        return super().act(e, m)


@pytest.mark.parametrize(
    ("T", "name", "words"),
    [
        (Powerset(), "associativity", "no monad on sets"),
        (Overriding(Identity), "associativity", "`act` is overridden"),
        (Pointwise(Lists), "associativity", "not all listed"),
        (Pointwise(Identity), "left-unit", "no table"),
        (Pointwise(Writer([[0, 1], [1, 2]])), "associativity", "not closed"),
        (Pointwise(Writer(cyclic(129))), "associativity", "too many"),
        (Pointwise(InPlace(Mutable)), "associativity", "changes its arguments"),
        (Pointwise(InPlace(Mutable)), "commutativity", "changes its arguments|differ"),
    ],
)
def test_where_tables_do_not_apply(T, name, words):
    forget()
    with pytest.raises(Unproved, match=words):
        tables.table(T, case(name))


def test_elements_whose_hashes_or_reprs_mislead_are_told_apart():
    class Cell:
        def __init__(self, *parts):
            self.parts = parts

        def __eq__(self, other):
            return self.parts == other.parts

        def __hash__(self):
            return 0

    class Boxed(Writer):
        def tabulate(self, m, values):
            return Cell(*m)

    three = (Constant((0, 1, 2)), UNIT, BOOL)
    assert holds(tables.table, Boxed(cyclic(2)), "associativity", three)
    assert not holds(tables.table, Boxed([[1, 1], [1, 0]]), "associativity")
