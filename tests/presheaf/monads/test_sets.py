"""Monads on sets, taken pointwise: the examples, and honest mistakes."""

import pickle
from itertools import count, product
from pathlib import Path

import pytest

from cat import BiGrph, Inj, structures
from cat.errors import IllFormed, LimitExceeded
from lang import denote, parse
from memocat import check_laws, load_monad
from memocat.checker.job import TheoryFile
from presheaf import ATOMS, BOOL, UNIT, Lists, MonadFault, Pointwise, SetMonad, equation, operation
from presheaf.monads.sets import listed

EXAMPLES = Path(__file__).parents[3] / "docs" / "examples"
SMALL = {"atoms": 0, "types": "bool"}
Option = type(load_monad(f"{EXAMPLES}/option.py:Option").monad)


@pytest.mark.parametrize("base", [Inj, BiGrph, structures("point", "point < point: irreflexive")])
def test_a_finite_monad_is_proved_on_any_base(base):
    report = check_laws(Pointwise(Option, base), functions=1, atoms=1, types="bool")
    assert [check.name for check in report.laws if not check.proved] == ["affineness"]
    assert "`Option.elements`" in " ".join(report["associativity"].assumes)


def test_the_option_example_can_hold_none():
    assert Option().bind(Option().pure(None), lambda x: Option().pure([x])) == ("some", [None])


def test_the_size_is_reported_and_is_the_size_reached():
    class Truncating(Lists):
        def bind(self, m, f):
            return super().bind(m[:3], f)

    def right_unit(size):
        monad = Truncating()
        monad.size = size
        return check_laws(monad, laws="right-unit", **SMALL)["right-unit"]

    assert right_unit(3).verdict == "tested" and "size at most 3" in " ".join(right_unit(3).assumes)
    assert len(right_unit(4).counterexample.right) == 4


@pytest.mark.parametrize(("total", "verdict"), [(3, "tested"), (4, "refuted")])
def test_the_total_size_is_reached_too(total, verdict):
    monad = type("Short", (Lists,), {"total_size": total})
    check = check_laws(monad, laws="commutativity", **SMALL)["commutativity"]
    assert check.verdict == verdict
    assert check.refuted or "at most 3 in one run" in " ".join(check.assumes)


def test_the_theory_of_choice_over_lists():
    report = check_laws(Lists, theory=EXAMPLES / "theories/nondeterminism.mem", **SMALL)
    assert [check.verdict for check in report.laws] == ["tested"] * 3 + ["refuted"] * 2


@pytest.mark.parametrize(
    "name", ["SetsOfDistributions", "DistributionsOfSets", "NaiveListT", "ZipList"]
)
def test_the_classic_non_monads(name):
    laws = ["left-unit", "right-unit", "associativity"]
    report = check_laws(f"{EXAMPLES}/non_monads.py:{name}", laws=laws, **SMALL)
    assert report.refuted == ["associativity"]
    assert len(report["associativity"].counterexample.given) <= 5


def test_continuations():
    report = check_laws(f"{EXAMPLES}/continuations.py:Continuations", **SMALL)
    assert report.refuted == ["commutativity", "affineness", "quantifiers-commute"]
    assert report["symmetric"].proved
    apart = "`Continuations.tabulate` tells all elements apart"
    assert any(line.startswith(apart) for line in report["symmetric"].assumes)


def test_every_quantifier_over_two_values_has_one_size():
    monad, values = load_monad(f"{EXAMPLES}/continuations.py:Continuations").monad, (False, True)
    tables = [monad.tabulate(m, values) for n in range(3) for m in monad.of_size(values, n)]
    assert len(tables) == len(set(tables)) == 16


class Logged(SetMonad):
    """A writer that counts up to 2, but forgets to list that count."""

    def pure(self, x):
        return x, 0

    def bind(self, m, f):
        y, n = f(m[0])
        return y, min(2, m[1] + n)

    def elements(self, values):
        return [(x, n) for x in values for n in (0, 1)]


def test_nothing_is_proved_from_a_list_that_misses_an_element():
    check = check_laws(Logged, laws="associativity", **SMALL)["associativity"]
    assert check.verdict == "tested" and "extend `Logged.elements`" in " ".join(check.assumes)


def test_nor_from_one_that_misses_what_an_operation_returns():
    class Hopeful(Option):
        def elements(self, values):
            return map(self.pure, values)

        @operation(result=UNIT)
        def fail(self):
            return None

    check = check_laws(Hopeful, laws="affineness", **SMALL)["affineness"]
    assert check.verdict == "tested" and "`fail`" in " ".join(check.assumes)


def test_a_bind_that_changes_its_argument_is_refuted():
    class Reversing(Lists):
        def bind(self, m, f):
            m.reverse()
            return super().bind(m, f)

    assert check_laws(Reversing, laws="right-unit", **SMALL).refuted


class Peeking(Option):
    @operation(ATOMS, result=BOOL)
    def first(self, a):
        return self.pure(a.number == 0)

    @operation(BOOL, result=UNIT)
    def require(self, b):
        return self.pure(()) if b else None


def test_operations_are_checked_and_called():
    assert check_laws(Peeking, laws=["first-naturality", "require-naturality"]).refuted == [
        "first-naturality"
    ]
    T = Pointwise(Peeking)
    runs = [denote(parse(f"require({b}); true", T), T).outcome for b in ("true", "false")]
    assert runs == [("some", True), None]


def test_it_can_be_sent_to_a_worker():
    T = pickle.loads(pickle.dumps(Pointwise(Lists)))
    assert (str(T), T.choose(Inj.empty).outcome) == ("list", [True, False])


def _named(name, method, decorator):
    method.__name__ = name
    return {name: decorator(method)}


@pytest.mark.parametrize(
    ("members", "error", "words"),
    [
        ({"elements": SetMonad.elements}, IllFormed, "needs one of"),
        ({"size": -1}, IllFormed, "`size` of Mine cannot be -1"),
        ({"elements": lambda self, values: count()}, LimitExceeded, "too many"),
        ({"bind": lambda self, m, f: m.x}, MonadFault, r"AttributeError.*test_sets.py, line"),
        (_named("op", lambda self: None, operation()), IllFormed, "needs its type"),
        (
            _named("op", lambda self: ("some", 7), operation(result=BOOL)),
            MonadFault,
            "7, which is no value",
        ),
        (_named("eq", lambda self: (), equation("eq")), IllFormed, "as `theory` text"),
    ],
    ids=range(7),
)
def test_errors(members, error, words):
    with pytest.raises(error, match=words):
        check_laws(type("Mine", (Option,), members), **SMALL)


def verdict(T, law):
    return check_laws(T, theory=TheoryFile("it", f"law it: {law}"), **SMALL)["it"].verdict


FOUR = "choose(); choose(); () === (choose(), choose()); ()"


def test_a_bind_may_extend_what_it_is_given():
    class Appending(Lists):
        def bind(self, m, f):
            out = f(m[0]) if m else []
            for x in m[1:]:
                out += f(x)
            return out

    assert verdict(Appending, FOUR) == "proved"
    assert verdict(Appending, "choose(); () === choose(); choose(); ()") == "refuted"


@pytest.mark.parametrize("hashable", [False, True])
def test_or_the_inside_of_an_object(hashable):
    class Box:
        def __init__(self, items):
            self.items = list(items)

        def __eq__(self, other):
            return self.items == other.items

        __hash__ = (lambda self: hash(tuple(self.items))) if hashable else None

    class Boxes(SetMonad):
        def pure(self, x):
            return Box([x])

        def bind(self, m, f):
            first, *others = [*map(f, m.items), Box([])]
            for other in others:
                first.items += other.items
            return first

        def of_size(self, values, n):
            return map(Box, product(values, repeat=n))

        @operation(result=BOOL)
        def choose(self):
            return Box([True, False])

    if hashable:
        with pytest.raises(MonadFault, match="changes an element in place"):
            verdict(Boxes, FOUR)
    else:
        assert verdict(Boxes, FOUR) == "proved"


class Asking(SetMonad):
    def pure(self, x):
        return lambda r: x

    def bind(self, m, f):
        return lambda r: f(m(r))(r)

    def elements(self, values):
        return [table.__getitem__ for table in product(values, repeat=2)]

    @operation(result=BOOL)
    def ask(self):
        return bool


class Suspending(Option):
    """Only some of its elements hold a function."""

    def bind(self, m, f):
        return ("later", lambda: None) if m is None else f(m[1])


@pytest.mark.parametrize("monad", [Asking, Suspending])
@pytest.mark.parametrize("law", ["true === true", "true === not not true"])
def test_elements_with_no_equality_need_a_table(monad, law):
    with pytest.raises(MonadFault, match="`tabulate"):
        verdict(monad, law)


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("map", lambda self, f, m: [f(x) for x in m], lambda self, f, m: [f(x) for x in m[::-1]]),
        ("map", lambda self, m, f: [f(x) for x in m], lambda self, m, f: [f(x) for x in m[:1]]),
        ("join", lambda self, mm: [x for m in mm for x in m], lambda self, mm: [*mm, []][0]),
        (
            "pair",
            lambda self, m, n: list(product(m, n)),
            lambda self, m, n: list(zip(m, n, strict=False)),
        ),
        ("strength", lambda self, x, m: [(x, y) for y in m], lambda self, x, m: []),
    ],
    ids=range(5),
)
def test_what_bind_defines_is_checked_against_it(name, right, wrong):
    for method, refuted in [(right, False), (wrong, True)]:
        monad = type("Mine", (Lists,), {name: method, "total_size": 3})
        assert bool(check_laws(monad, laws=f"{name}-definition", **SMALL).refuted) == refuted


def test_a_helper_that_only_shares_a_name_is_left_alone():
    monad = type("Mine", (Option,), {"join": lambda self, a, b: a or b})
    assert "join-definition" not in [check.name for check in check_laws(monad, **SMALL).laws]


def test_no_carrier_is_asked_for_once_a_smaller_one_is_too_large():
    class Eager(Option):
        def elements(self, values):
            assert len(values) <= 3
            return list(range(20 ** len(values)))

    with pytest.raises(LimitExceeded, match="on 3 values"):
        listed(Eager(), range(5), None)
