"""The expected values in tests/data come from a separate implementation."""

import json
from fractions import Fraction
from math import prod
from pathlib import Path

import pytest

from coend import MemoJoint
from lang import ProgramError, check_soundness, denote, equivalent, is_invariant, parse, run
from lang.denotational.soundness import observed
from lang.inference.engines import SEMANTICS
from lang.operational.small_step import is_terminal
from memocat.results import computation_json, outcomes_json


def rows(name):
    lines = (Path(__file__).parents[1] / "data" / name).read_text("utf-8").splitlines()
    return [pytest.param(row, id=row["name"]) for row in map(json.loads, lines)]


def unordered(outcomes):
    return sorted(json.dumps({**o, "edges": sorted(o["edges"])}, sort_keys=True) for o in outcomes)


PROGRAMS, EQUATIONS = rows("programs.jsonl"), rows("equations.jsonl")
MOST_IN_A_QUICK_RUN = 320
"""The characters of a program whose soundness is checked outside the slow sweeps."""
LONGEST = {
    "tiny-probability",
    *(f"random-{n}" for n in (8, 9, 28, 32, 33, 85, 88, 95, 101, 148, 162)),
}


def test_the_data_is_whole():
    assert (len(PROGRAMS), len(EQUATIONS)) == (234, 17)


@pytest.mark.parametrize("row", PROGRAMS)
def test_every_engine(row):
    program = parse(row["program"])
    assert str(program.type) == row["type"]
    for semantics in (None, *SEMANTICS):
        found = outcomes_json(run(program, semantics), False)["outcomes"]
        assert unordered(found) == unordered(row["observed"]), semantics


@pytest.mark.parametrize("row", PROGRAMS)
def test_denotation(row):
    program = parse(row["program"])
    assert is_invariant(program) == row["invariant"]
    if row["invariant"]:
        found = computation_json(denote(program), False)["outcomes"]
        assert unordered(found) == unordered(row["denotation"])
    else:
        with pytest.raises(ProgramError) as refusal:
            denote(program)
        assert refusal.value.kind == "not-invariant"


@pytest.mark.parametrize("row", PROGRAMS)
def test_the_joint_model(row):
    m = denote(parse(row["program"]), MemoJoint())
    assert unordered(outcomes_json(observed(m), False)["outcomes"]) == unordered(row["observed"])
    if row["invariant"]:
        found = computation_json(m, False)["outcomes"]
        assert unordered(found) == unordered(map(with_product_rows, row["denotation"]))


def with_product_rows(outcome):
    biases = {f: Fraction(bias) for f, bias in sorted(outcome["biases"].items())}
    subsets = [[]]
    for f in biases:
        subsets = [true + more for true in subsets for more in ([], [f])]
    chances = [prod(b if f in true else 1 - b for f, b in biases.items()) for true in subsets]
    law = [{"true": t, "probability": str(p)} for t, p in zip(subsets, chances, strict=True) if p]
    return {"rows": law, **{key: outcome[key] for key in ("value", "edges", "probability")}}


def quick_if_short(row):
    """The time of a check of soundness grows fast with the length of its program."""
    is_long = len(row.values[0]["program"]) > MOST_IN_A_QUICK_RUN
    marks = [pytest.mark.longest] if row.id in LONGEST else [pytest.mark.slow] * is_long
    return pytest.param(*row.values, id=row.id, marks=marks)


@pytest.mark.parametrize("row", list(map(quick_if_short, PROGRAMS)))
def test_soundness_at_every_step(row):
    model = None if row["invariant"] else MemoJoint()
    program = parse(row["program"])
    check = check_soundness(program, model)
    assert check.proved != is_terminal(program.term) and not check.refuted, check


@pytest.mark.parametrize("row", EQUATIONS)
@pytest.mark.parametrize("model", [None, MemoJoint()], ids=["memo", "memo-joint"])
def test_equations(row, model):
    assert equivalent(parse(row["left"]), parse(row["right"]), model) == row["equivalent"]
