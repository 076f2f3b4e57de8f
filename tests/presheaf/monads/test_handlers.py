"""Operations that take computations: what they do, their lifts, and their naturality."""

import pytest

from cat import Inj
from cat.errors import IllFormed
from coend import NameGeneration
from memocat import check_laws
from presheaf import (
    ATOMS,
    BOOL,
    UNIT,
    Body,
    ExceptT,
    Identity,
    Lists,
    Pointwise,
    ReaderT,
    StateT,
    TypeVariable,
    WriterT,
    operation,
)
from presheaf.monads.operations import operations_of

A, g = TypeVariable("A"), Inj.empty
TRANSFORMERS = [StateT, ReaderT, WriterT, ExceptT]


def call(T, name, *arguments, at=UNIT):
    return operations_of(T)[name].at(at).call(T, g, *arguments)


def then(T, m, n):
    return T.bind(m, n.type, lambda i, _: n)


@pytest.mark.parametrize(
    ("T", "keeps"), [(StateT(ExceptT(Identity)), False), (ExceptT(StateT(Identity)), True)]
)
def test_catch_rolls_back_only_the_state_above_it(T, keeps):
    skip, put = T.unit(UNIT, g, ()), T.put(g, True)
    caught = call(T, "catch", then(T, put, call(T, "raise")), skip)
    assert (caught.equals(put), caught.equals(skip)) == (keeps, not keeps)
    assert call(T, "catch", put, call(T, "raise")).equals(put)


def test_each_catch_takes_its_own_layers_errors():
    T = ExceptT(ExceptT(Identity))
    skip, outer, inner = T.unit(UNIT, g, ()), call(T, "raise"), call(T, "raise_1")
    for name, caught, passed in [("catch", outer, inner), ("catch_1", inner, outer)]:
        assert call(T, name, caught, skip).equals(skip)
        assert call(T, name, passed, skip).equals(passed)


@pytest.mark.parametrize("transformer", [lambda T: T, StateT, ReaderT, WriterT])
def test_handle_is_given_the_error(transformer):
    T = transformer(ExceptT(Identity, BOOL))
    for error in (False, True):
        m = then(T, call(T, "raise", error), T.unit(BOOL, g, False))
        handled = call(T, "handle", m, lambda i, e: T.unit(BOOL, g, e), at=BOOL)
        assert handled.equals(T.unit(BOOL, g, error))


@pytest.mark.parametrize("transformer", [lambda T: T, StateT, WriterT, ExceptT])
def test_local_reaches_its_body_and_no_further(transformer):
    T = transformer(ReaderT(Identity))
    inside = call(T, "local", True, T.ask(g), at=BOOL)
    assert inside.equals(T.unit(BOOL, g, True))
    assert then(T, inside, T.ask(g)).equals(T.ask(g))


@pytest.mark.parametrize("transformer", [Pointwise, *TRANSFORMERS])
def test_once_keeps_the_first(transformer):
    T = transformer(Lists)
    assert call(T, "once", T.choose(g), at=BOOL).equals(T.unit(BOOL, g, True))
    assert call(T, "once", T.fail(g)).equals(T.fail(g))


@pytest.mark.parametrize("transformer", [StateT, ReaderT, WriterT])
def test_the_lifts_are_natural(transformer):
    T, laws = transformer(ExceptT(NameGeneration, BOOL)), ["catch-naturality", "handle-naturality"]
    assert check_laws(T, laws=laws, atoms=1, types="atom").proved


class Handlers(Lists):
    total_size = 3

    @operation(Body(A), result=A)
    def least(self, m):
        """It orders atoms, which have no order."""
        return sorted(m)[:1]

    @operation(Body(A, of=BOOL), result=A)
    def both(self, k):
        return k(False) + k(True)

    @operation(Body(A), result=BOOL)
    def succeeds(self, m):
        return [bool(m)]

    @operation(result=A)
    def abort(self):
        return []


def test_a_users_handlers_on_sets():
    T = Pointwise(Handlers)
    assert call(T, "both", lambda i, b: T.unit(BOOL, g, not b), at=BOOL).outcome == [True, False]
    assert call(T, "succeeds", T.fail(g)).outcome == [False]
    assert call(T, "abort", at=ATOMS).type == ATOMS
    laws = [f"{name}-naturality" for name in ("least", "both", "succeeds", "abort")]
    assert check_laws(T, laws=laws, atoms=2, types="atom").refuted == ["least-naturality"]


def test_only_what_has_a_usual_lift_is_lifted():
    T = StateT(Handlers)
    assert {"both", "abort"} <= set(operations_of(T)) and "succeeds" not in operations_of(T)
    assert call(T, "abort", at=BOOL).type == BOOL


class Generating(NameGeneration):
    @operation(Body(A), result=A * A)
    def twice(self, g, m):
        return self.pair(m, m)

    @operation(Body(BOOL, of=ATOMS), result=BOOL)
    def at_the_first(self, g, k):
        here = self.base.identity(g)
        return k(here, g.nodes[0]) if g.nodes else self.unit(BOOL, g, False)

    @operation(Body(BOOL, of=ATOMS, arbitrary="constants"), result=BOOL)
    def at_any(self, g, k):
        return self.bind(self.fresh(g), BOOL, k)

    def constants(self, g, given):
        b = given.pick([False, True])
        return lambda i, a: self.unit(BOOL, i.cod, b)


def test_a_users_handlers_on_presheaves():
    laws = ["twice-naturality", "at-the-first-naturality", "at-any-naturality"]
    report = check_laws(Generating, laws=laws, atoms=1, types="atom")
    assert [check.verdict for check in report.laws] == ["proved", "refuted", "proved"]
    T = Generating()
    assert operations_of(T)["twice"].at(ATOMS).call(T, g, T.fresh(g)).type == ATOMS * ATOMS


def test_a_subclass_keeps_its_own_local():
    class Mine(ReaderT):
        def local(self, m):
            return m

    assert list(operations_of(Mine(Identity))) == ["ask"]


@pytest.mark.parametrize(
    ("arguments", "result", "words"),
    [
        ([Body(A)], None, "needs its type"),
        ([], Body(A), "only an argument"),
        ([Body(Body(A))], A, "only an argument"),
        ([Body(bool)], A, "takes types"),
    ],
)
def test_errors(arguments, result, words):
    with pytest.raises(IllFormed, match=words):
        operation(*arguments, result=result)(lambda self, g, m: m)
