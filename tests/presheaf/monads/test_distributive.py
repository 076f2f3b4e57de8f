"""Distributive laws: the classic ones pass, and each axiom catches a swap that breaks it."""

import pickle
from itertools import product
from pathlib import Path

import pytest

from cat.errors import IllFormed
from coend import Distribution, Powerset
from lang import denote, parse
from memocat import check_laws, load_monad
from presheaf import DistributiveLaw, Identity, Lists, MonadFault, Pointwise, WriterT, algebraic

EXAMPLES = Path(__file__).parents[3] / "docs" / "examples"
SMALL = {"atoms": 0, "types": "bool"}


def example(name):
    return load_monad(f"{EXAMPLES}/distributive.py:{name}")


Option, Sets = example("Option").monad, example("Sets").monad


def pass_on(T, m):
    return T.pure(None) if m is None else T.map(Option.pure, m[1])


@pytest.mark.parametrize(
    ("T", "verdict"),
    [
        (Option, "proved"),
        (Powerset, "proved"),
        (WriterT(Identity), "proved"),
        (algebraic("f/1", "f(f(x)) = x"), "proved"),
        (Lists, "tested"),
        (Distribution, "tested"),
    ],
    ids=range(6),
)
def test_exceptions_distribute_over_any_monad(T, verdict):
    report = check_laws(DistributiveLaw(Option, T, pass_on), **SMALL)
    assert len(report.laws) == 5 and not report.refuted
    assert report["outer-multiplication"].verdict == verdict


def test_lists_distribute_over_sets():
    law = example("lists_over_sets")
    assert not check_laws(law, **SMALL).refuted
    T = Pointwise(law.composite)
    outcome = denote(parse("choose() and outer_choose()", T), T).outcome
    assert sorted(outcome) == [[False, False], [True, False]]


@pytest.mark.parametrize("name", ["sets_over_sets", "lists_over_lists"])
def test_the_usual_candidates_fail(name):
    report = check_laws(example(name), laws="outer-multiplication", **SMALL)
    assert report.refuted and "no theorem" in str(report)


def test_a_composite_is_a_monad_only_by_a_distributive_law():
    lawful = DistributiveLaw(Option, Option, pass_on).composite
    assert check_laws(lawful, laws=["left-unit", "right-unit", "associativity"], **SMALL).proved
    forgetful = DistributiveLaw(Option, Option, lambda T, m: m and pass_on(T, m)).composite
    assert check_laws(forgetful, laws="right-unit", **SMALL).refuted


@pytest.mark.parametrize(
    ("S", "swap", "law"),
    [
        (Identity, lambda s: frozenset(), "inner-unit"),
        (Lists, lambda ss: frozenset(product(*ss[::-1])), "outer-unit"),
        (Lists, lambda ss: frozenset(product(*ss) if len(ss) < 3 else ()), "inner-multiplication"),
        (Identity, lambda s: s - {True}, "naturality"),
    ],
    ids=range(4),
)
def test_each_law_can_fail(S, swap, law):
    assert check_laws(DistributiveLaw(S, Sets, swap), laws=law, **SMALL).refuted


def test_it_can_be_sent_to_a_worker():
    law = pickle.loads(pickle.dumps(DistributiveLaw(Identity, Lists, list)))
    assert (str(law), law.swap([1, 2])) == ("identity over list", [1, 2])


def test_errors():
    with pytest.raises(IllFormed, match="a swap is a function"):
        DistributiveLaw(Option, Sets, None)
    with pytest.raises(IllFormed, match="cannot be nested"):
        DistributiveLaw(Option, load_monad(f"{EXAMPLES}/continuations.py:Continuations"), pass_on)
    with pytest.raises(MonadFault, match=r"test_distributive.py, line"):
        check_laws(DistributiveLaw(Option, Sets, lambda m: m.x), **SMALL)
