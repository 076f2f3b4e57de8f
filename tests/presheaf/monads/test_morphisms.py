"""Morphisms of monads: the examples, and one that breaks each law."""

from dataclasses import replace
from pathlib import Path

import pytest

from cat.errors import IllFormed
from coend import Distribution, LocalState, Memo, MemoPushout, Multiset, NameGeneration, Powerset
from memocat import check_laws
from presheaf import BOOLEANS, Dist, Identity, Lists, MonadFault, Morphism, ReaderT, StateT, Sum

EXAMPLES = Path(__file__).parents[3] / "docs" / "examples"
SMALL = {"functions": 0, "atoms": 0, "types": "bool"}


def verdicts(α, **options):
    return [check.verdict for check in check_laws(α, **options).laws]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("reverse", ["proved", "tested", "tested"]),
        ("count", ["proved", "tested", "tested"]),
        ("support", ["proved", "proved", "proved"]),
        ("head", ["proved", "refuted", "tested"]),
        ("lift", ["proved", "proved", "proved"]),
    ],
)
def test_the_examples(name, expected):
    assert verdicts(f"{EXAMPLES}/morphisms.py:{name}", functions=1, atoms=1) == expected


def test_operations_are_compared_only_on_request():
    laws = ["preserves-choose", "preserves-fail"]
    assert verdicts(f"{EXAMPLES}/morphisms.py:reverse", laws=laws) == ["refuted", "proved"]


def test_the_unit_can_fail():
    doubling = Morphism.on_outcomes(Lists, Lists, lambda xs: xs + xs)
    assert check_laws(doubling, laws="preserves-unit", **SMALL).refuted


def test_naturality_can_fail():
    same = Morphism.on_outcomes(Memo, MemoPushout, lambda d: d)
    assert check_laws(same, laws="naturality", functions=1, atoms=1).refuted


def test_each_state_of_the_target_is_tried():
    T = ReaderT(Lists, range(3))

    def component(m):
        return replace(m, monad=T, run=lambda state: [] if state.value == 2 else m(()))

    c = check_laws(Morphism(Lists, T, component), **SMALL)["preserves-unit"].counterexample
    assert c.state.value == 2


def test_each_state_of_the_source_is_free():
    S = StateT(Identity)
    forget = Morphism(S, Identity, lambda m: replace(m, run=lambda state: m((False, ()))[0]))
    assert check_laws(forget, **SMALL).refuted == ["preserves-bind"]


def test_a_component_is_not_taken_to_be_linear():
    def check(**options):
        same = Morphism.on_outcomes(Memo, Memo, lambda d: d, **options)
        return check_laws(same, laws="preserves-bind", functions=0, atoms=0)["preserves-bind"]

    assert check().verdict == "tested"
    declared = check(linear=True)
    assert declared.proved and "`linear=True`" in " ".join(declared.assumes)


def test_a_component_that_reads_the_support():
    def lonely(m):
        return Sum(BOOLEANS, {c: True for c, n in m.items() if n == 1})

    def flattened(d):
        return Dist((c, 1) for c in d)

    assert check_laws(Morphism.on_outcomes(Multiset, Powerset, lonely), **SMALL).refuted
    with pytest.raises(MonadFault, match="weights that sum to 1"):
        check_laws(Morphism.on_outcomes(Distribution, Distribution, flattened), **SMALL)


def test_the_sources_premises_are_checked():
    class Hopeful(Lists):
        of_size = Identity.of_size

        def elements(self, values):
            return [[x] for x in values]

    head = Morphism.on_outcomes(Hopeful, Lists, lambda xs: xs[:1])
    check = check_laws(head, **SMALL)["preserves-bind"]
    assert check.verdict == "tested" and "extend `Hopeful.elements`" in check.assumes[0]


def test_errors():
    with pytest.raises(IllFormed, match="different bases"):
        Morphism(Memo, LocalState, lambda m: m)
    with pytest.raises(IllFormed, match="is a function"):
        Morphism(NameGeneration, LocalState, None)
    with pytest.raises(MonadFault, match="must return a Computation"):
        check_laws(Morphism(Lists, Lists, lambda m: m(())))
