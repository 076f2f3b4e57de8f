"""What a `Given` gives: generic elements must be as general as they are taken to be."""

from fractions import Fraction
from functools import partial

import pytest

from cat import Bigraph, Embedding, IllFormed, Names, Node
from cat.worlds.opaque import Opaque, is_opaque
from coend import (
    CoendMonad,
    Distribution,
    LocalState,
    Memo,
    Multiset,
    NameGeneration,
    Powerset,
    Store,
)
from presheaf import (
    ATOMS,
    BOOL,
    BOOLEANS,
    FUNCTIONS,
    NATURALS,
    TROPICAL,
    UNIT,
    Dist,
    Lists,
    Mass,
    Pointwise,
    Sum,
    Symbolic,
    UnorderedPairs,
    unknown,
)
from presheaf.monads.choices import FREE, GENERIC, LISTED, NoCase, Unproved
from presheaf.monads.given import Given, every_choice, every_value, fixed
from presheaf.weights import identical, unknowns_in

T, EMPTY = Memo(), Bigraph.of(0, 0)


def values(source, ask, monad=T):
    found = []
    for given in every_choice(partial(Given, monad, source=source)):
        try:
            found.append(ask(given))
        except NoCase:
            found.append(NoCase)
    return found


def test_every_sequence_of_picks_is_made_once():
    def ask(given):
        return (n := given.pick(range(3))), given.pick("ab"[:n]), given.pick("xy")

    assert values(GENERIC, ask) == [
        NoCase,
        *((n, a, x) for n in (1, 2) for a in "ab"[:n] for x in "xy"),
    ]


def test_only_a_named_pick_is_noted():
    given = Given(T)
    given.pick([1]), given.pick([2], "x")
    assert [(note.name(), note.value) for note in given.notes] == [("x", 2)]


def test_no_two_unknowns_are_one():
    given = Given(T)
    weights = [given.parameter(name) for name in ("p", "p", "p", "β1", "w1")]
    weights += [given.bias(), given.bias(), *list(given.mixture("ab").values())[:1]]
    assert len({name for w in weights for name in unknowns_in(w)}) == len(weights)
    assert {name for group in given.simplices for name in group} == {
        name for w in weights for name in unknowns_in(w)
    }


def test_two_computations_never_share_a_name():
    given = Given(T)
    for m in (given.computation(BOOL, EMPTY), given.computation(BOOL, EMPTY)):
        m(given.state(EMPTY))
    assert [note.name() for note in given.notes] == ["m", "m′"]


@pytest.mark.parametrize(
    ("source", "mass", "unknowns", "normalised"),
    [
        (GENERIC, Mass.ONE, 2, True),
        (GENERIC, Mass.AT_MOST_ONE, 3, False),
        (GENERIC, Mass.ANY, 3, False),
        (FREE, Mass.ONE, 3, False),
        (LISTED, Mass.ONE, 2, True),
    ],
)
def test_a_mixture_has_every_option_and_no_needless_constraint(source, mass, unknowns, normalised):
    given = Given(T, (), source)
    d = given.mixture("abca", mass)
    names = {name for w in d.values() for name in unknowns_in(w)}
    assert (list(d), len(names), identical(d.mass, 1)) == (list("abc"), unknowns, normalised)
    assert given.mixing and given.masses == {mass}
    assert given.unbounded == (names if mass is Mass.ANY or source is FREE else set())


def test_a_likelihood_scales_a_free_weight_and_rules_out_an_option():
    d = Given(T, (), FREE).mixture("ab", Mass.ONE, {"a": unknown("μ"), "b": 0}.get)
    assert list(d) == ["a"] and "μ" in unknowns_in(d["a"])


@pytest.mark.parametrize(
    "ask", [lambda u, mass: u.mixture([], mass), lambda u, mass: u.sum(NATURALS, [], mass)]
)
def test_a_sum_of_nothing_exists_only_if_it_may_vanish(ask):
    assert len(ask(Given(T), Mass.ANY)) == 0
    with pytest.raises(NoCase):
        ask(Given(T), Mass.ONE)


def test_a_distribution_needs_an_option_and_a_sum_a_mass_that_it_can_have():
    with pytest.raises(NoCase):
        Given(T).distribution([])
    with pytest.raises(IllFormed):
        Given(T).sum(NATURALS, "a", Mass.DIRAC)


@pytest.mark.parametrize(("name", "is_a_record"), [("", True), ("μ", False)])
def test_a_distribution_with_no_name_is_a_record(name, is_a_record):
    given = Given(T)
    d = given.distribution("ab", name)
    assert given.has_records == is_a_record and (name or "κ") in str(d)


def test_listed_sums_are_all_that_there_are():
    assert values(LISTED, lambda u: u.mixture("ab", Mass.DIRAC)) == [Dist.dirac(x) for x in "ab"]
    sets = values(LISTED, lambda u: set(u.sum(BOOLEANS, "ab")))
    assert sets == [set(), {"b"}, {"a"}, {"a", "b"}]
    assert values(LISTED, lambda u: set(u.sum(BOOLEANS, "ab", Mass.ONE))) == [NoCase, *sets[1:]]


@pytest.mark.parametrize(
    "ask", [lambda u: u.sum(NATURALS, "a"), lambda u: u.sum(BOOLEANS, [u.bias()])]
)
def test_infinitely_many_sums_cannot_be_listed(ask):
    with pytest.raises(Unproved):
        ask(Given(T, (), LISTED))


def test_in_a_selective_semiring_some_weight_of_a_normalised_sum_is_one():
    def ones(S, mass):
        sums = values(GENERIC, lambda u: u.sum(S, "ab", mass))
        return [[x for x, w in s.formal().items() if w == S.one] for s in sums]

    assert ones(TROPICAL, Mass.ONE) == [["a"], ["b"]]
    assert ones(TROPICAL, Mass.ANY) == ones(NATURALS, Mass.ONE) == [[]]
    for records in (False, True):
        given = Given(T)
        given.sum(TROPICAL, [given.bias() if records else 0], Mass.ONE)
        assert given.bounded == records


def test_a_sample_is_noted():
    assert (given := Given(T)).sample(lambda random: 0) == 0 and given.sampled


def test_a_parameter_over_a_finite_semiring_is_each_element_but_not_in_a_state():
    class Stateful(Powerset):
        def arbitrary_state(self, g, given):
            return given.parameter("s")

        def arbitrary(self, X, g, given):
            return given.parameter("r")

    M = Stateful()
    assert values(GENERIC, lambda u: u.parameter("c"), M) == [False, True]
    assert isinstance(Given(M).state(Names(0)), Symbolic)
    assert isinstance(Given(M).computation(BOOL, Names(0))(()), Symbolic)
    assert isinstance(Given(Multiset()).parameter("c"), Symbolic)


@pytest.mark.parametrize("opaque", [False, True])
def test_cells_and_new_edges_are_listed_or_else_opaque(opaque):
    def made(ask):
        given = Given(T)
        given.opaque = opaque
        return list(ask(given)), given.has_opaque and given.has_records

    cells, noted = made(lambda u: u.cells("ab", 2))
    assert (len(cells), isinstance(cells[0][0], Opaque), noted) == (
        1 if opaque else 4,
        opaque,
        opaque,
    )
    worlds, noted = made(lambda u: u.extensions(Bigraph.of(2, 0), "atom"))
    assert (len(worlds), is_opaque(worlds[0]), noted) == (1 if opaque else 4, opaque, opaque)
    assert made(lambda u: u.cells("ab", 0)) == ([()], False)
    assert made(lambda u: u.extensions(EMPTY, "atom")) == ([Bigraph.of(0, 1)], False)


def test_a_computation_is_a_function_of_the_state():
    M, g = LocalState(), Names(1)
    m, (off, on) = Given(M).computation(UNIT, g), M.states(g)
    assert m(off) == m(off) != m(on)


def test_there_is_one_state_at_each_world():
    given, g = Given(T), Bigraph.of(1, 0)
    assert given.state(g) is given.state(g) is not given.state(Bigraph.of(1, 1))


def test_an_outcome_is_never_shared():
    m = Given(Pointwise(Lists), [1]).computation(BOOL, Names(0))
    m(()).clear()
    assert m(()) == [False]


def test_an_arrow_is_natural_and_free_on_each_orbit():
    M, g, h = NameGeneration(), Names(2), Names(4)
    k, i, swap = Given(M).arrow(ATOMS, ATOMS, g), Embedding.inclusion(g, h), [0, 1, 3, 2]
    σ, (a, b, c, d) = Embedding.onto(h, [h.nodes[n] for n in swap]), h.nodes
    assert M.act(σ, k(i, c))(()) == k(i, d)(()) != k(i, c)(())
    assert M.act(i, k(M.base.identity(g), a))(()) == k(i, a)(()) != k(i, b)(())
    turn = Embedding.onto(g, [b, a])
    assert M.act(turn, k(M.base.identity(g), a))(()) == k(turn, b)(())
    assert k(i, a).world == h


def test_an_arrow_is_moved_along_an_isomorphism_to_another_numbering():
    g, h = Bigraph.of(1, 2, [(0, 0)]), Bigraph.of(1, 2, [(0, 1)])
    (i,) = T.base.hom(g, h)
    assert Given(T).arrow(UNIT, UNIT, g)(i, ()).world == h


def test_an_arrow_is_moved_along_a_symmetry_of_the_world():
    M, h = NameGeneration(), Names(2)
    k, i = Given(M).arrow(ATOMS * ATOMS, ATOMS, Names(0)), Embedding.inclusion(Names(0), h)
    (a, b), swap = h.nodes, Embedding.onto(h, h.nodes[::-1])
    assert M.act(swap, k(i, (a, b)))(()) == k(i, (b, a))(()) != k(i, (a, b))(())


def pair_arrow(given):
    h = Names(2) if given.monad.base.empty == Names(0) else Bigraph.of(0, 2)
    k = given.arrow(UnorderedPairs(ATOMS), ATOMS, given.monad.base.empty)
    m = k(Embedding.inclusion(given.monad.base.empty, h), frozenset(h.nodes))
    return m(()), given.monad.act(Embedding.onto(h, h.nodes[::-1]), m)(())


@pytest.mark.parametrize(
    "monad", [Distribution(), NameGeneration(), Multiset(), Powerset()], ids=str
)
def test_an_arrow_is_fixed_by_the_symmetries_of_its_argument(monad):
    m, moved = pair_arrow(Given(monad))
    assert m == moved and "[a0]" in str(m)


def test_where_outcomes_do_not_mix_the_fixed_ones_are_listed():
    found = values(LISTED, pair_arrow, NameGeneration())
    assert [each if each is NoCase else str(each[0]) for each in found] == [
        NoCase,
        NoCase,
        "1 |[a2; new a2]⟩",
    ]


class Moving:
    """Its action along the nth symmetry gives the nth outcome."""

    def __init__(self, *outcomes):
        self.outcomes = outcomes

    def act(self, n, m):
        return lambda state: self.outcomes[n]


def symmetrised(masses, *outcomes):
    m = T.unit(UNIT, EMPTY, ())
    m = type(m)(Moving(*outcomes), UNIT, EMPTY, lambda state: "itself")
    return fixed(m, range(len(outcomes)), masses)(())


def test_each_way_to_fix_an_outcome():
    a, b, half = Dist.dirac("a"), Dist.dirac("b"), Fraction(1, 2)
    assert symmetrised({Mass.ONE}, a) == "itself"
    assert symmetrised({Mass.ONE}, a, b) == Dist({"a": half, "b": half})
    assert symmetrised({Mass.ONE}, 1, 1) == 1
    one, two = Sum(NATURALS, {"a": 1}), Sum(NATURALS, {"b": 1})
    assert symmetrised({Mass.ANY}, one, two) == one + two
    assert symmetrised({Mass.ONE}, one, one) == one
    for masses, *outcomes in [(set(), a, b), (set(), one, two), ({Mass.ONE}, one, two)]:
        with pytest.raises(NoCase):
            symmetrised(masses, *outcomes)
    with pytest.raises(IllFormed, match="cannot list"):
        symmetrised(set(), (unknown("p"),), (unknown("q"),))


class Biased(CoendMonad):
    """Its `arbitrary` pays no heed to `copies`."""

    base, store = T.base, Store()

    def __init__(self, make):
        self.make = make

    def arbitrary(self, X, g, given):
        return self.make(given)


@pytest.mark.parametrize(
    ("make", "copies", "terms", "lacks"),
    [
        (lambda u: u.mixture([u.bias()]), 1, 1, False),
        (lambda u: u.mixture([u.bias()]), 3, 3, False),
        (lambda u: u.mixture([u.bias() for _ in range(u.copies)]), 3, 3, False),
        (lambda u: u.mixture(["a"]), 3, 1, False),
        (lambda u: u.mixture([u.bias()], Mass.DIRAC), 3, 1, False),
        (lambda u: [u.bias()], 3, 1, False),
        (lambda u: [u.mixture([u.bias()])], 3, 1, True),
    ],
)
def test_terms_with_records_are_copied_to_the_degree(make, copies, terms, lacks):
    given = Given(Biased(make))
    given.copies = copies
    outcome = given.computation(UNIT, EMPTY)(())
    assert (len(outcome), given.lacks_copies) == (terms, lacks)
    assert len(given.masses) <= 1 and given._numbers["w"] <= max(terms - 1, 0)


def test_a_record_is_remembered_past_an_outcome_that_has_none():
    given = Given(T)
    for X in (FUNCTIONS, BOOL):
        given.computation(X, EMPTY)(given.state(EMPTY))
    assert given.has_records


def test_listing_skips_the_runs_with_no_case():
    assert every_value(T, lambda u: u.pick(range(u.pick([0, 2])))) == [0, 1]
    assert Given(T).sample(lambda random: Node("atom", random.randrange(1))) == Node("atom", 0)
