import json
from pathlib import Path

import pytest

from cat import presented
from coend import left_kan, right_kan
from presheaf import FinitePresheaf, homs, omega, subobjects

DATA = Path(__file__).parents[2] / "data/presheaves.jsonl"
ROWS = [json.loads(line) for line in DATA.read_text("utf-8").splitlines()]


def read(spec):
    return presented(spec["objects"], spec["generators"], spec["equations"])


def counted(elements):
    """The size as it is reckoned, which must be that of the listing."""
    assert len(set(elements)) == len(elements)
    return len(elements)


def sizes(X):
    return {c: counted(X.at(c)) for c in X.schema.objects()}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["category"]["name"])
def test_row(row):
    C = read(row["category"])
    X = FinitePresheaf(C, **row["X"])
    if "functor" in row:
        F = C.functor(read(row["target"]), **row["functor"])
        found = {"left_kan": sizes(left_kan(F, X)), "right_kan": sizes(right_kan(F, X))}
    else:
        Y = FinitePresheaf(C, **row["Y"])
        found = {
            "arrows": len(list(C.arrows())),
            "omega": sizes(omega(C)),
            "homs": counted(homs(X, Y)),
            "monos": counted(homs(X, Y, monic=True)),
            "subobjects": counted(subobjects(X)),
            "exponential": sizes(Y**X),
        }
    given = ("category", "target", "functor", "X", "Y")
    assert found == {key: value for key, value in row.items() if key not in given}


def test_no_row_is_missing():
    assert len(ROWS) == 46
