"""Transformers: their laws, their operations, and that they hide no fault of their parts."""

import copy
import pickle
from operator import add, and_, or_, sub
from pathlib import Path

import pytest

from cat import Inj
from cat.errors import IllFormed, LimitExceeded
from coend import (
    BetaBernoulli,
    CoendMonad,
    Distribution,
    LocalState,
    Memo,
    MemoJoint,
    MemoPushout,
    Powerset,
    RestrictedStore,
    Store,
    conditioned,
)
from lang import denote, parse
from memocat import MONADS, check_laws, load_monad
from memocat.checker.digest import Fingerprint
from memocat.checker.job import TheoryFile
from presheaf import (
    BOOL,
    UNIT,
    Computation,
    ExceptT,
    Identity,
    Lists,
    MonadFault,
    Monoid,
    ReaderT,
    StateT,
    WriterT,
    operation,
)
from presheaf.monads.guard import guarded
from presheaf.monads.operations import operations_of

EXAMPLES = Path(__file__).parents[3] / "docs" / "examples"
SMALL = {"functions": 0, "atoms": 0, "types": "bool"}
REFUTED = {
    ExceptT: ["affineness"],
    WriterT: ["affineness"],
    ReaderT: [],
    StateT: ["commutativity", "affineness"],
}


def unproved(report):
    return [check.name for check in report.laws if not check.proved]


def holds(T, law):
    return check_laws(T, theory=TheoryFile("it", f"law it: {law}"), **SMALL)["it"].verdict


@pytest.mark.parametrize("transformer", REFUTED)
@pytest.mark.parametrize("inner", [Identity, Memo, pytest.param(MemoJoint, marks=pytest.mark.slow)])
def test_laws_and_lift(transformer, inner):
    T, bound = transformer(inner), {"functions": 1, "atoms": 1, "types": "atom"}
    report = check_laws(T, **bound)
    assert report.refuted == unproved(report) == REFUTED[transformer]
    assert check_laws(T.lifting, functions=1, atoms=1).proved


@pytest.mark.parametrize("inner", [MemoJoint, LocalState, Powerset, BetaBernoulli])
def test_a_stack(inner):
    report = check_laws(ReaderT(ExceptT(inner)), functions=1, atoms=0, laws="associativity")
    assert report.proved


@pytest.mark.slow
@pytest.mark.parametrize("name", MONADS)
def test_over_the_gallery(name):
    T = ExceptT(MONADS[name])
    report = check_laws(T, functions=0, atoms=0, laws=["left-unit", "associativity"])
    assert not report.refuted and report.proved == (name != "list")
    assert not check_laws(T.lifting, functions=0, atoms=1).refuted


@pytest.mark.parametrize(
    ("T", "law", "verdict"),
    [
        (StateT(ExceptT(Identity)), "given b: bool in put(b); raise() === raise()", "proved"),
        (ExceptT(StateT(Identity)), "given b: bool in put(b); raise() === raise()", "refuted"),
        (StateT(Memo), "given b: bool in put(b); get() === put(b); b", "proved"),
        (StateT(Memo), "put(flip(θ)); get() === flip(θ)", "refuted"),
        (StateT(Identity, range(3)), "put(get()) === ()", "proved"),
        (StateT(Identity, range(3)), "given s: state in put(s) === ()", "refuted"),
        (ReaderT(Memo), "given m(): unit in let r <- ask() in m(); r === m(); ask()", "proved"),
        (ReaderT(Identity), "ask() === true", "refuted"),
        (ExceptT(Identity, BOOL), "raise(true) === raise(false)", "refuted"),
        (ExceptT(ExceptT(Identity)), "raise() === inner_raise()", "refuted"),
        (ExceptT(Memo), "fresh() = fresh() === false", "proved"),
        (
            WriterT(Identity),
            "given a: bool, b: bool in tell(a); tell(b) === tell(a or b)",
            "proved",
        ),
        (StateT(LocalState), "let a <- new(get()) in inner_get(a) === get()", "proved"),
        (ReaderT(Lists), "given m(): unit in m(); fail() === fail()", "tested"),
    ],
    ids=range(14),
)
def test_equations(T, law, verdict):
    assert holds(T, law) == verdict


def test_the_log_is_in_order():
    T = load_monad(f"{EXAMPLES}/stacks.py:Logging")
    assert denote(parse("tell(false); tell(true); tell(true)", T), T).outcome == ((), "abb")
    check = check_laws(T, laws="associativity", **SMALL)["associativity"]
    assert check.verdict == "tested" and "joining them gives others" in " ".join(check.assumes)


def test_catch():
    T, g = ExceptT(Identity, BOOL), Inj.empty
    raising = T.bind(T.raise_(g, True), BOOL, lambda i, _: T.unit(BOOL, g, False))
    for m, caught in [(raising, True), (T.unit(BOOL, g, False), False)]:
        assert T.catch(m, lambda i, e: T.unit(BOOL, g, e)).equals(T.unit(BOOL, g, caught))


def test_names_that_are_taken():
    T, g = StateT(StateT(StateT(Identity))), Inj.empty
    operations = operations_of(T)
    assert {name for name in operations if "put" in name} == {
        *("put", "put_1", "put_2", "inner_put", "inner_inner_put")
    }
    assert operations["inner_put"].remark == "the put that lies 2 layers down"
    assert operations["put_1"].remark == "the same as inner_inner_put"
    puts = [T.put(g, True), T.lift(T.inner.put(g, True))]
    puts.append(T.lift(T.inner.lift(T.inner.inner.put(g, True))))
    for name, depth in {"put_1": 1, "put_2": 2, "inner_put": 2, "inner_inner_put": 1}.items():
        assert [getattr(T, name)(g, True).equals(m) for m in puts] == [n == depth for n in range(3)]


def test_a_sample_of_messages_proves_nothing_of_all():
    swaps = Monoid((0, 1, 2), lambda f, g: tuple(g[i] for i in f), [(1, 0, 2), (0, 2, 1)])
    for T in (WriterT(Identity, swaps), ExceptT(WriterT(Identity, swaps))):
        assert holds(T, "given w: message in tell(w); tell(w) === ()") == "tested"


def test_the_booleans_in_any_order_are_bool():
    assert holds(WriterT(Identity, Monoid(True, and_, [False])), "tell(true) === ()") == "proved"
    assert (
        holds(StateT(Identity, [True, False]), "put(true); get() === put(true); true") == "proved"
    )


@pytest.mark.parametrize(
    ("monoid", "refuted"),
    [
        (Monoid(0, lambda a, b: abs(a - b), range(3)), ["associativity", "monoid"]),
        (Monoid(True, or_, [False]), ["left-unit", "right-unit", "monoid"]),
        (Monoid(0, sub, [1]), ["left-unit", "associativity", "monoid"]),
        (Monoid(0, lambda a, b: (a + b) % 3, range(3)), []),
    ],
    ids=range(4),
)
def test_a_monoid_is_not_trusted(monoid, refuted):
    laws = ["left-unit", "right-unit", "associativity", "monoid"]
    report = check_laws(WriterT(Distribution, monoid), laws=laws, **SMALL)
    assert report.refuted == refuted and report.proved == (not refuted)


class Bill(Store):
    """It forgets to list its records."""

    def initial(self, g, state):
        return 0

    def records(self, g, h, given):
        return [0]

    def compose(self, g, h, first, second):
        return first + second


class Paying(CoendMonad):
    base, store = Inj, Bill()

    @operation()
    def pay(self, g):
        return self.computation(UNIT, g, lambda state: {(g, (), 1): 1})


@pytest.mark.parametrize("wrap", [ReaderT, lambda T: ReaderT(ReaderT(T))])
def test_a_missing_record_is_not_hidden(wrap):
    check = check_laws(wrap(Paying), laws="affineness", **SMALL)["affineness"]
    assert check.verdict == "tested" and "extend `Bill.records`" in " ".join(check.assumes)


def test_a_wrong_likelihood_is_not_hidden():
    class Never(RestrictedStore):
        def likelihood(self, g, h, state):
            return int(h == g)

    class Names(CoendMonad):
        base, store = Inj, Never()
        isolated, fresh = (getattr(type(MONADS["names"]), name) for name in ("isolated", "fresh"))

    check = check_laws(ExceptT(ReaderT(Names)), laws="right-unit", atoms=1)["right-unit"]
    assert check.verdict == "tested" and "supported" in " ".join(check.assumes)


def test_an_unnatural_operation_is_not_hidden():
    assert check_laws(StateT(MemoPushout), laws="fresh-naturality").refuted


def test_the_inner_monads_assumptions_are_printed():
    class Own(Memo):
        def bind(self, m, Y, k):
            return super().bind(m, Y, k)

    check = check_laws(ExceptT(Own), laws="right-unit", functions=0, atoms=0)["right-unit"]
    assert check.proved and any("are linear" in text for text in check.assumes)
    assert "above 0" in StateT(MONADS["memo-joint-positive"]).assumption


def test_the_inner_monad_is_guarded():
    class Sloppy(Distribution):
        @operation()
        def toss(self, g):
            return Computation(self, BOOL, g, lambda state: True)

    with pytest.raises(MonadFault, match=r"ill-formed.*test_transformers.py, line"):
        check_laws(ExceptT(StateT(Sloppy)), laws="toss-naturality", **SMALL)


def test_a_subclass_adds_operations_and_laws():
    class Toggling(StateT):
        theory = "law twice: toggle(); toggle() === ()"

        @operation()
        def toggle(self, g):
            return self.bind(self.get(g), UNIT, lambda i, b: self.put(i.cod, not b))

    assert check_laws(Toggling(Identity), laws=["twice", "toggle-naturality"], **SMALL).proved


def test_a_copy_has_the_same_operations_and_fingerprint():
    T = StateT(WriterT(ExceptT(Lists), Monoid("", add, ["a"])), range(3))
    twin = pickle.loads(pickle.dumps(T))
    assert (str(twin), operations_of(twin)) == (str(T), operations_of(T))
    prints = [Fingerprint.of(each) for each in (T, twin, StateT(T.inner, range(4)))]
    assert prints[0].whole == prints[1].whole != prints[2].whole and not prints[0].doubts


def test_workers_and_checkpoints(tmp_path):
    file, kept = tmp_path / "mine.py", tmp_path / "kept"
    text = "from presheaf import *\nT = WriterT(Identity, Monoid(0, lambda a, b: {}, range(3)))"
    for times, refuted in [("max(a, b)", []), ("max(a, b)", []), ("abs(a - b)", ["associativity"])]:
        file.write_text(text.format(times))
        report = check_laws(f"{file}:T", laws="associativity", jobs=2, checkpoint=kept, **SMALL)
        assert report.refuted == refuted


@pytest.mark.parametrize(
    ("make", "error", "words"),
    [
        (lambda: ExceptT("memo"), IllFormed, "expected a monad"),
        (lambda: StateT(Identity, []), IllFormed, "at least one state"),
        (lambda: StateT(Identity, 3), IllFormed, "finite set"),
        (lambda: StateT(Identity, [[]]), IllFormed, "hashable"),
        (lambda: ReaderT(Identity, range(10**9)), LimitExceeded, "256 environments"),
        (lambda: WriterT(Identity, add), IllFormed, "Monoid"),
        (lambda: StateT(Identity).put(Inj.empty, 7), IllFormed, "7 is not one of"),
    ],
    ids=range(7),
)
def test_errors(make, error, words):
    with pytest.raises(error, match=words):
        make()


def test_no_class_is_made_at_run_time():
    T = StateT(conditioned(Memo()))
    assert (type(T), type(T.inner)) == (type(guarded(T)), type(guarded(T).inner)) == (StateT, Memo)
    assert "observe" in operations_of(T) and "observe" not in operations_of(Memo())


def test_a_copy_runs_its_own_operations():
    T = StateT(Lists)
    for twin in (copy.copy(T), pickle.loads(pickle.dumps(T)), guarded(T)):
        assert twin.choose(Inj.empty).monad is twin.put(Inj.empty, True).monad is twin


def test_an_operation_may_be_called_store():
    class Shop(Lists):
        @operation(result=BOOL)
        def store(self):
            return [True]

    assert holds(T := StateT(Shop), "store() === true") == "proved"
    assert T.store(Inj.empty).equals(T.unit(BOOL, Inj.empty, True))
