"""No false verdict: each premise of a proof, broken by an honest mistake."""

import runpy
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations
from pathlib import Path
from types import SimpleNamespace

import pytest

from cat import Bigraph, IllFormed, Inj, Node, amalgams
from coend import (
    Class,
    CoendMonad,
    Distribution,
    Memo,
    MemoJoint,
    NameGeneration,
    NodeGeneration,
    Store,
)
from lang import equivalent, parse
from memocat import check_laws
from memocat.checker.plan import laws_of
from presheaf import (
    ATOMS,
    BOOL,
    FUNCTIONS,
    UNIT,
    Computation,
    Dist,
    Map,
    Monad,
    MonadFault,
    Presheaf,
    equation,
    operation,
    substitute,
    unknown,
)

ROOT = Path(__file__).parents[3]
M = SimpleNamespace(**runpy.run_path(str(ROOT / "tests/data/mistakes.py")))


def check(monad, law, **options):
    return check_laws(monad, laws=[law], **{"functions": 1, "atoms": 1} | options)[law]


def assumes(check, *words):
    return any(all(word in sentence for word in words) for sentence in check.assumes)


def plain(pure, flat, elements, name="Plain", **methods):
    """A monad on sets, on Inj."""
    return type(
        name,
        (M.Pointwise,),
        {
            "pure": lambda self, x: pure(x),
            "flat": lambda self, m, k: flat(m, k),
            "fmap": lambda self, f, m: flat(m, lambda x: pure(f(x))),
            "arbitrary": lambda self, X, g, given: elements(list(X.at(g)), given),
            **methods,
        },
    )


def maybe(**methods):
    def elements(xs, given):
        return given.pick([(), *((x,) for x in xs)])

    return plain(lambda x: (x,), lambda m, k: k(*m) if m else m, elements, **methods)


# The generic element is generic.


class Allocates(NameGeneration):
    allocates = False


class Ticks(Store):
    def state(self, g, given):
        return 0

    def initial(self, g, state):
        return 0

    def records(self, g, h, given):
        return [0, 1]

    def compose(self, g, h, first, second):
        return max(first, second)

    def resume(self, g, h, state, record):
        return max(state, record)


class Flag(CoendMonad):
    base, store = Inj, Ticks()


class Diagonal(CoendMonad):
    class Pairs(Store):
        def records(self, g, h, given):
            return [(β := given.bias(), β)]

        def initial(self, g, state):
            return 0, 0

        def compose(self, g, h, first, second):
            return first[0] + second[0], first[1] + second[1]

    base, store = Inj, Pairs()

    @operation(parameters=["c"])
    def left(self, g, c):
        return self.computation(UNIT, g, lambda state: {(g, (), (c, 0)): 1})


class Quiet(CoendMonad):
    base, store = Inj, M.Lines()

    @equation("say-once")
    def once(self, given, g):
        said = self.computation(UNIT, g, lambda state: {(g, (), ("x",)): 1})
        yield "say x; () = say x", self.bind(said, UNIT, lambda i, x: self.unit(UNIT, g, x)), said


class Needs(CoendMonad):
    base, store = Inj, M.Lines()

    @operation(ATOMS)
    def touch(self, g, a):
        return self.computation(UNIT, g, lambda state: {(g, (), ("touched",)): 1})


class TossesWhenMoved(NodeGeneration):
    """Its outcomes are certain, but for a coin in large worlds."""

    def amalgamate(self, square, state, record):
        each = [one.apex for one in amalgams(square.i, square.j, disjoint=True)]
        each = each if square.j.dom.sizes == (1, 2) else each[:1]
        return Dist((apex, Fraction(1, len(each))) for apex in each)


def short_lists(xs, given):
    return given.pick(M.lists(xs, 2))


Lists = plain(lambda x: (x,), lambda m, k: sum(map(k, m), ()), short_lists)

MISSED = [
    (M.NamesObserve, "affineness", {}, ["`observe`", "`mass`"]),
    (M.NamesFlip, "copy", {}, ["`flip`", "`mass`"]),
    (M.Log, "commutativity", {}, ["`tell`", "`Lines.records`"]),
    (M.writer(lambda a, b: a + b), "commutativity", {}, ["`bind`", "`Marks.records`"]),
    (Allocates, "right-unit", {}, ["`fresh`", "`allocates`"]),
    (Flag, "right-unit", {}, ["the state 1", "`Ticks.state`"]),
    (Diagonal, "associativity", {}, ["`left`", "`Pairs.records`"]),
    (Quiet, "commutativity", {}, ["say-once", "`Lines.records`"]),
    (Needs, "commutativity", {"atoms": 0, "types": ["bool"]}, ["`touch`"]),
    (
        TossesWhenMoved,
        "functor-identity",
        {"functions": 2, "atoms": 2, "types": ["atom"]},
        ["`act`"],
    ),
    (Lists, "right-unit", {}, ["`bind`", "extend `"]),
]


@pytest.mark.parametrize("reduce", [False, True])
@pytest.mark.parametrize(("monad", "law", "options", "words"), MISSED)
def test_an_element_that_is_never_offered_is_named(monad, law, options, words, reduce):
    found = check(monad, law, reduce=reduce, **options)
    assert found.verdict == "tested"
    assert assumes(found, "not proved", *words)


def test_a_missed_element_spares_the_laws_that_speak_of_no_computation():
    assert check(M.Log, "tell-naturality").proved


def test_a_users_list_is_printed_with_its_size():
    found = check(f"{ROOT}/docs/examples/maybe.py:Maybe", "associativity")
    assert found.proved
    assert assumes(found, "`Maybe.arbitrary`", "3 in T(bool)")


def test_the_report_shows_what_is_assumed():
    report = check_laws(M.Normalising, laws=["pole", "left-unit"], atoms=0)
    within, sentence = report["pole"].assumes
    pole, unit = (law["assumes"] for law in report.to_json()["laws"])
    assert pole == [within, sentence] and sentence not in unit
    assert f"[2] {sentence}" in str(report)
    assert "is not 0" in report.svg()


def test_what_cannot_be_checked_of_t_is_printed_for_t():
    found = check("memo", "associativity")
    for words in ("offers every state", "offers every record", "are linear", "cannot trap"):
        assert assumes(found, words)
    assert not assumes(found, "looks at")


class Says(CoendMonad):
    base, store = Inj, M.Lines()

    def say(self, g):
        return self.computation(UNIT, g, lambda state: {(g, (), ("x",)): 1})

    @equation("central", default=False)
    def central(self, given, g):
        m = given.computation(UNIT, g)
        yield "m commutes with say", self.pair(m, self.say(g)), self.pair(self.say(g), m)


def test_an_optional_law_has_its_premise_checked_too():
    assert assumes(check(Says, "central"), "not proved", "`Lines.records`")


def test_a_default_list_and_an_undeclared_operation_are_printed():
    found = check(Says, "commutativity")
    assert assumes(found, "`Lines.records` offers every record")
    assert assumes(found, "`Says.say`", "@operation")


def costs(record):
    """Cost, with the false claim that running m twice doubles its cost."""

    def sides(T, given, g):
        m = given.computation(UNIT, g)
        doubled = replace(m, run=lambda s: m(s).map(lambda c: replace(c, record=2 * c.record)))
        return T.bind(m, UNIT, lambda i, _: T.act(i, m)), doubled

    class Bill(Store):
        def records(self, g, h, given):
            return [record(given)]

        def initial(self, g, state):
            return 0

        def compose(self, g, h, first, second):
            return first + second

    return with_law(sides, type("Cost", (CoendMonad,), {"base": Inj, "store": Bill()}))


@pytest.mark.parametrize("record", [lambda u: u.bias(), lambda u: u.parameter("c")])
def test_any_unknown_in_a_record_calls_for_several_terms(record):
    assert check(costs(record), "mine", atoms=0).refuted


def test_an_arbitrary_of_ones_own_is_copied_to_the_degree_of_a_law():
    class Register(CoendMonad):
        class Bias(Store):
            def state(self, g, given):
                return given.parameter("s")

            def initial(self, g, state):
                return state

            def resume(self, g, h, state, record):
                return record

        base, store, allocates = Inj, Bias(), False
        theory = """law resample: given m(): unit in
            reset(); m(); let x <- toss() in reset(); m(); let y <- toss() in reset(); (x, y)
        === reset(); m(); let x <- toss() in let y <- toss() in reset(); (x, y)"""

        def arbitrary(self, X, g, given):
            return given.mixture(Class(g, g, x, given.bias()) for x in X.at(g))

        @operation()
        def reset(self, g):
            return self.computation(UNIT, g, lambda s: {(g, (), 0): 1})

        @operation()
        def toss(self, g):
            return self.computation(BOOL, g, lambda s: {(g, True, s): s, (g, False, s): 1 - s})

    assert check(Register, "resample", atoms=0, types=["bool"]).refuted


def test_a_claim_stands_though_a_later_pick_is_empty():
    class Early(Distribution):
        @equation("early")
        def early(self, given, g):
            yield "some node", self.unit(BOOL, g, bool(g.nodes)), self.unit(BOOL, g, True)
            given.pick(g.nodes)

    assert check(Early, "early").refuted


def weighing(records, one, times):
    methods = {
        "records": lambda self, g, h, given: [records(given)],
        "initial": lambda self, g, state: one,
        "compose": lambda self, g, h, a, b: times(a, b),
    }
    return type("Weighs", (CoendMonad,), {"base": Inj, "store": type("S", (Store,), methods)()})


class Vector:
    __slots__ = ("parts",)

    def __init__(self, *parts):
        self.parts = parts

    def __eq__(self, other):
        return self.parts == other.parts

    def __hash__(self):
        return hash(self.parts)


@pytest.mark.parametrize(
    "monad",
    [
        weighing(lambda u: u.bias() ** 2, 1, lambda a, b: a * b),
        weighing(
            lambda u: ((a := u.bias()), 1 - a), (1, 0), lambda a, b: (c := a[0] * b[0], 1 - c)
        ),
        weighing(
            lambda u: Vector(u.bias()), Vector(0), lambda a, b: Vector(a.parts[0] + b.parts[0])
        ),
        plain(
            lambda x: {x: 1},
            lambda m, k: dict(Dist(m).bind(lambda x: Dist(k(x))).items()),
            lambda xs, u: dict(u.mixture(xs).items()),
        ),
    ],
)
def test_unusual_elements_are_recognised_as_offered(monad):
    assert check(monad, "associativity", types=["bool"]).proved


def test_the_elements_are_checked_at_each_type_that_a_law_asks_for():
    def small_sets(xs, given):
        return given.pick(frozenset(part) for n in range(3) for part in combinations(xs, n))

    def union(m, k):
        return frozenset(y for x in m for y in k(x))

    theory = "law any: given m(): bool * bool in m(); m() === m(); m()"
    Small = plain(lambda x: frozenset([x]), union, small_sets, theory=[theory])
    assert check(Small, "right-unit", types=["bool"]).proved
    assert assumes(check(Small, "any", types=["bool"]), "not proved", "T(bool * bool)")


def test_a_state_that_an_operation_reaches_is_checked_at_any_types():
    class Forgetful(CoendMonad):
        class Last(Store):
            def resume(self, g, h, state, record):
                return record

        base, store, allocates = Inj, Last(), False

        @operation()
        def on(self, g):
            return self.computation(UNIT, g, lambda state: {(g, (), True): 1})

    assert assumes(check(Forgetful, "on-naturality", types=["atom"]), "not proved")


def test_looking_a_weight_up_in_a_table_is_printed():
    def sides(T, given, g):
        a = given.parameter("a")
        return T.flip(g, {Fraction(1, 1000): 0}.get(a, a)), T.flip(g, a)

    assert assumes(check(with_law(sides), "mine"), "looks at the value of a weight")
    assert not assumes(check(f"{ROOT}/docs/examples/cost.py:Cost", "spending-adds-up"), "looks")


@pytest.mark.parametrize("question", [len, lambda d: d.probability(Fraction(1, 1000))])
def test_asking_whether_two_records_coincide_is_printed(question):
    def sides(T, given, g):
        half = Fraction(1, 2)
        question(Dist([(given.parameter("a"), half), (Fraction(1, 1000), half)]))
        return (T.unit(BOOL, g, True),) * 2

    assert assumes(check(with_law(sides), "mine"), "looks at which outcomes")


@pytest.mark.parametrize("decorator", [equation, operation])
def test_a_decorator_with_no_parentheses_is_refused(decorator):
    with pytest.raises(IllFormed, match="write @"):
        decorator(no_argument)


def test_an_attribute_that_is_only_called_theory_is_left_alone():
    assert check(maybe(theory="that of pointed sets"), "right-unit").proved


def test_a_list_that_raises_is_a_fault_only_where_it_is_needed():
    class Unlisted(Distribution):
        def arbitrary(self, X, g, given):
            return super().arbitrary(X, g, given) if not g.nodes else 1 // 0

        @equation("at-the-start")
        def start(self, given, g):
            if not g.nodes:
                yield "m = m", *(given.computation(BOOL, g),) * 2

    assert check(Unlisted, "flip-naturality").proved
    with pytest.raises(MonadFault, match=r"listing what is arbitrary.*ZeroDivisionError"):
        check(Unlisted, "at-the-start")


def test_slips_in_a_declaration_are_named():
    with pytest.raises(MonadFault, match=r"must be an instance: write Lines\(\)"):
        check(type("Slip", (CoendMonad,), {"base": Inj, "store": M.Lines}), "right-unit")
    with pytest.raises(MonadFault, match="must take self, g, a value of type bool"):
        check(type("Slip", (Distribution,), {"op": operation(BOOL)(no_argument)}), "right-unit")


def no_argument(self, g):
    return self.unit(BOOL, g, True)


no_argument.__name__ = "op"


# No divisor vanishes, and nothing branches.


def with_law(sides, base=M.Normalising, **options):
    def law(self, given, g):
        yield "left = right", *sides(self, given, g)

    return type("Mine", (base,), {"law_": equation("mine", **options)(law)})


def normalised_chance(chance, count):
    def sides(T, given, g):
        cause = T.flip(g, chance(*(given.parameter(f"p{n}") for n in range(count))))
        seen = T.bind(cause, BOOL, lambda i, b: T.observe(i.cod, b))
        return T.normalise(seen), T.unit(BOOL, g, True)

    return with_law(sides)


def test_a_corner_refutes_what_unknowns_cannot_see():
    given = dict(check(M.Normalising, "noisy-or").counterexample.given)
    assert given == {"p": 0, "q": 0, "r": 0}


@pytest.mark.parametrize("name", ["a", "b", "noisy", "zzz"])
def test_a_laws_name_does_not_sway_its_verdict(name):
    def renamed(self, given, g):
        return M.Normalising.noisy_or(self, given, g)

    assert check(type("R", (M.Normalising,), {"m": equation(name)(renamed)}), name).refuted


@pytest.mark.parametrize(
    ("chance", "count"),
    [
        (lambda *ps: sum(ps) / 12, 12),
        (lambda *ps: 1 - sum(ps) / 12, 12),
        (lambda p, q, r, s, t: (p + 1 - q + r + 1 - s + t) / 5, 5),
        (lambda p: (5 * p - 2) ** 2 / 9, 1),
        (lambda p, q: (p - q / 7 - Fraction(1, 5)) ** 2, 2),
    ],
)
def test_a_divisor_is_tried_at_its_zeros(chance, count):
    assert check(normalised_chance(chance, count), "mine").refuted


def test_a_divisor_that_may_vanish_is_printed():
    found = check(M.Normalising, "pole")
    assert assumes(found, "-2 + 5*a is not 0", "a = 2/5")


def test_a_divisor_that_is_plainly_positive_is_not():
    found = check(normalised_chance(lambda p, q: (2 - p + p * q) / 3, 2), "mine")
    assert found.proved
    assert not assumes(found, "divisor")
    assert assumes(found, "`Normalising.normalise`", "corners")


@pytest.mark.parametrize(
    "branch",
    [
        lambda d: len(d) == 1 and (False, True, False, True) in d,
        lambda d: all(x[0] and x[2] and not x[3] for x in d),
        lambda d: not any(x[1] or x[3] for x, _ in d.items()),
    ],
)
def test_a_branch_on_a_zero_weight_is_found_with_no_division(branch):
    def sides(T, given, g):
        coins = Dist.independent(Dist.bernoulli(given.parameter(name)) for name in "pqrs")
        return T.unit(BOOL, g, branch(coins)), T.unit(BOOL, g, False)

    assert check(with_law(sides), "mine").refuted


def test_a_branch_whose_error_is_caught_is_found():
    def sides(T, given, g):
        p, q = given.parameter("p"), given.parameter("q")
        try:
            return T.unit(BOOL, g, p == 1 and q == 0), T.unit(BOOL, g, False)
        except TypeError:
            return T.unit(BOOL, g, False), T.unit(BOOL, g, False)

    assert check(with_law(sides), "mine").refuted


def test_a_divisor_behind_a_cache_is_printed_under_each_law(tmp_path):
    (tmp_path / "cached.py").write_text(CACHED, "utf-8")
    report = check_laws(f"{tmp_path}/cached.py:Cached", laws=["one", "two"], atoms=0)
    assert [assumes(law, "-2 + 5*a is not 0") for law in report.laws] == [True, True]


CACHED = """
from functools import cache
from coend import Class, Distribution
from presheaf import equation
share = cache(lambda a: (5 * a - 2) / (5 * a - 2))
def law(self, given, g):
    yield "1 = 1", self.flip(g, share(given.parameter("a"))), self.flip(g, 1)
class Cached(Distribution):
    one, two = equation("one")(lambda *xs: law(*xs)), equation("two")(lambda *xs: law(*xs))
"""


def test_a_divisor_is_doubted_where_records_leave_the_unit_cube():
    class Backwards(M.Velocity):
        @operation(parameters=["v"])
        def back(self, g, v):
            return self.computation(UNIT, g, lambda state: {(g, (), -v): 1})

    assert assumes(check(Backwards, "associativity", atoms=0), "outside [0, 1]")


def test_equal_quotients_are_equal_in_records():
    found = check(M.Velocity, "associativity")
    assert found.proved
    assert not assumes(found, "divisor")
    a, b = unknown("a"), unknown("b")
    assert {(a / (a + b) + b / (a + b), a * a / (a * b))} == {(1, a / b)}


def test_dividing_by_a_certain_mass_stays_exact():
    for d in (Dist.dirac(1), Dist({1: 1}), Dist.independent([])):
        assert [type(w / d.mass) for w in d.values()] == [Fraction]


def test_a_symbolic_counterexample_is_confirmed_at_a_point():
    c = check("memo-pushout", "fresh-naturality").counterexample
    (x,) = [x for x in c.differences if x.world.links()]
    assert substitute(c.right.probability(x), c.point) not in (0, c.right.probability(x))


def test_a_difference_that_no_point_shows_refutes_nothing():
    def sides(T, given, g):
        p = given.parameter("p")
        return T.unit(BOOL, g, isinstance(p, Fraction)), T.unit(BOOL, g, True)

    assert check(with_law(sides), "mine").verdict == "tested"


def test_a_declared_linear_is_tested_and_printed():
    def twice(T, given, g):
        def calls(i, f):
            call = T.map(Map(ATOMS, BOOL, lambda h, a: h.edge(f, a)), T.fresh(i.cod))
            return T.pair(call, call)

        m = given.computation(FUNCTIONS, g)
        once = T.bind(m, BOOL * BOOL, calls)
        first = T.map(Map(BOOL * BOOL, BOOL, lambda h, p: p[0]), once)
        return T.pair(first, first), once

    def same(T, given, g):
        return (given.computation(FUNCTIONS, g),) * 2

    assert check(with_law(twice, Memo, linear=True), "mine", functions=0, atoms=0).refuted
    assert assumes(check(with_law(same, Memo, linear=True), "mine"), "`linear=True`")


# Nothing reads a node's number, or an opaque edge.


@pytest.mark.parametrize("reduce", [None, False, True])
def test_reading_a_number_is_refuted_along_an_isomorphism(reduce):
    c = check(M.Clock, "before-naturality", atoms=2, reduce=reduce).counterexample
    (e,) = c.case.embeddings
    assert e.image == (Node("time", 1), Node("time", 0))


def test_a_law_at_one_world_meets_each_of_its_numberings():
    def sides(T, given, g):
        return T.unit(BOOL, g, g == Bigraph.of(1, 2, [(0, 0)])), T.unit(BOOL, g, False)

    assert check(with_law(sides, Distribution), "mine", atoms=2).refuted


def asks(question):
    def ask(self, g, a):
        return self.unit(BOOL, g, bool(question(g, a)))

    return type("Asks", (Distribution,), {"ask": operation(ATOMS)(ask)})


@pytest.mark.parametrize(
    "monad",
    [
        asks(lambda g, a: g.row(a) in {(True, True), ()} and g.functions),
        asks(lambda g, a: g.functions == 2 and len(set(g.row(a))) == 1),
        asks(lambda g, a: g in {Bigraph.of(2, 2, [(0, 0), (1, 1)])}),
        asks(lambda g, a: Dist.dirac((True, True)).probability(g.row(a))),
        asks(lambda g, a: repr(g.rows) == "((True, True), (False, False))"),
        asks(lambda g, a: sum(edge is True for row in g.rows for edge in row) == 3),
    ],
)
def test_no_way_of_reading_an_edge_yields_a_proof(monad):
    assert check(monad, "ask-naturality", functions=2, atoms=2, reduce=True).refuted


def test_counting_edges_is_refuted_with_the_reduction():
    assert check(M.Tags, "ambiguous-naturality", functions=2, reduce=True).refuted


@pytest.mark.parametrize("reduce", [None, False])
def test_opaque_edges_are_printed_where_they_were_used(reduce):
    found = check(M.Tags, "right-unit", reduce=reduce)
    assert found.proved
    assert assumes(found, "--no-reduce") == (reduce is None)


def test_an_edge_that_is_tested_by_identity_is_tried_at_each_value():
    found = check(asks(lambda g, a: any(edge is True for edge in ())), "ask-naturality")
    assert found.proved
    assert not assumes(found, "--no-reduce")


# Names and overrides.


def test_an_equation_never_replaces_its_namesake():
    report = check_laws(M.Namesake, laws=["associativity"], atoms=0)
    verdicts = [(law.name, law.verdict) for law in report.laws]
    assert verdicts == [("associativity", "refuted"), ("associativity/of_something_else", "proved")]


def test_overriding_a_method_replaces_its_equation():
    def true(self, given, g):
        yield "true = true", self.unit(BOOL, g, True), self.unit(BOOL, g, True)

    for method in (true, equation("noisy-or")(lambda *arguments: true(*arguments))):
        Mended = type("Mended", (M.Normalising,), {"noisy_or": method})
        assert [name for name in laws_of(Mended()) if "noisy" in name] == ["noisy-or"]
        assert check(Mended, "noisy-or").proved


def nothing(self, X, g):
    return Computation(self, X, g, lambda s: ())


OVERRIDES = {
    "join": lambda T, mm: nothing(T, mm.type.results, mm.world),
    "strength": lambda T, X, x, m: nothing(T, X * m.type, m.world),
    "pair": lambda T, m, n: Monad.pair(T, m, m if m.type == n.type else n),
    "chain": lambda T, m, steps: Monad.chain(T, m, steps[:2] if len(steps) == 3 else steps),
}


@pytest.mark.parametrize("name", OVERRIDES)
def test_an_override_is_held_to_its_definition(name):
    law = f"{name}-definition"
    assert law not in laws_of(maybe()())
    assert check(maybe(**{name: OVERRIDES[name]}), law).refuted
    assert check(maybe(**{name: lambda *xs: getattr(Monad, name)(*xs)}), law).proved


def test_a_wrong_map_is_blamed_and_not_the_strength():
    assert check_laws(M.NullMap, atoms=1).refuted == ["affineness", "map-definition"]


class Edges(Presheaf):
    """Unordered pairs of atoms."""

    def at(self, g):
        return list(map(frozenset, combinations(g.nodes, 2)))

    def act(self, e, pair):
        return frozenset(map(e, pair))


@dataclass(frozen=True)
class Arcs(Presheaf):
    rigid = True

    def at(self, g):
        return (ATOMS * ATOMS).at(g)

    def act(self, e, pair):
        return tuple(map(e, pair))

    def support(self, h, pair):
        return pair

    def orbits(self, g, extend=lambda g, sort: g.extensions(sort)):
        return (ATOMS * ATOMS).orbits(g, extend)


@pytest.mark.parametrize(
    ("cls", "members", "blamed"),
    [
        (Edges, {"rigid": True}, "`rigid`"),
        (Arcs, {"support": lambda self, h, pair: pair[:1]}, "`support`"),
        (Arcs, {"support": lambda self, h, pair: h.nodes}, "`support`"),
        (Arcs, {"support": lambda self, h, pair: sorted(pair)}, "`rigid`"),
        (Arcs, {"orbits": lambda self, g, *_: Arcs().orbits(g)[:-1]}, "`orbits`"),
        (Arcs, {"act": lambda self, e, pair: pair}, "`"),
    ],
)
def test_a_wrong_presheaf_is_blamed_itself(cls, members, blamed):
    X = type("Wrong", (cls,), members)()
    with pytest.raises(MonadFault, match=f"the presheaf Wrong is at fault.*{blamed}"):
        check("names", "associativity", types=[BOOL * X])


def test_a_right_presheaf_passes():
    assert check("names", "right-unit", types=[Arcs()]).proved


def test_outcomes_with_no_equality_refute_nothing():
    Thunks = plain(lambda x: lambda: x, lambda m, k: lambda: k(m())(), lambda xs, u: lambda: xs[0])
    with pytest.raises(MonadFault, match="differs from itself"):
        check(Thunks, "right-unit", types=["bool"])


def test_changing_an_outcome_in_place_does_not_change_both_sides():
    def flat(m, k):
        m[0], m[1] = k(m[0])[0], False
        return m

    Careless = plain(lambda x: [x, False], flat, lambda xs, u: [u.pick(xs), u.pick([False, True])])
    assert check(Careless, "right-unit", types=["bool"]).refuted


# Unknowns, instances and the search.


def test_a_parameter_is_not_taken_for_an_unknown_of_the_state():
    left, right = (parse(f"given f: fun in {t}") for t in ("f @ fresh()", "not flip(μ1)"))
    assert not equivalent(left, right, MemoJoint())


@pytest.mark.parametrize("name", ["w1", "θ"])
def test_a_parameter_is_not_taken_for_an_unknown_of_the_checker(name):
    def sides(T, given, g):
        mine = given.computation(BOOL, g) if name == "w1" else T.flip(g, 1 - given.parameter("θ"))
        return mine, T.flip(g, 1 - unknown(name))

    assert check(with_law(sides, Distribution), "mine").refuted


def test_two_parameters_never_share_an_unknown():
    def sides(T, given, g):
        return given.computation(BOOL, g), T.flip(g, 1 - given.parameter("w1"))

    assert check(with_law(sides, Distribution), "mine").refuted


def test_conditioning_keeps_the_instance():
    assert M.noisy.conditioned().noise == Fraction(1, 10)
    assert not equivalent(parse("let o <- observe true in flip(1)"), parse("true"), M.noisy)


def test_small_choices_come_first_and_the_witness_is_shrunk():
    c = check(M.ListOrError, "associativity", types=["bool"], atoms=0).counterexample
    assert all(isinstance(value, str) or len(value) <= 2 for _, value in c.given)
    c = check(M.ListOfLists, "associativity").counterexample
    assert max(map(len, str(c).split("\n"))) <= 90


def test_plain_values_print_as_on_a_board():
    @dataclass(frozen=True)
    class Just:
        value: object

    def elements(xs, given):
        return given.pick([None, *(Just([x, frozenset({x})]) for x in xs)])

    Boxed = plain(lambda x: Just([x, frozenset({x})]), lambda m, k: None, elements)
    assert "Just([false, {false}])" in str(check(Boxed, "right-unit").counterexample)


def test_a_state_that_is_false_or_zero_is_shown():
    c = check(Flag, "affineness").counterexample
    assert ("state", "0") in c.rows()
