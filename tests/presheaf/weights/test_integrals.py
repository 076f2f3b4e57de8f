"""Exact integrals of weights."""

import pytest

from cat import IllFormed
from presheaf import unknown
from presheaf.weights.integrals import integrated, renamed


def test_integrals():
    p, q, c = map(unknown, "pqc")
    assert integrated(p**3 * q / (1 + c), "pq") == 1 / (8 + 8 * c)
    assert renamed(p * q * q, {"p": "q", "q": "p"}) == q * p * p
    f, g = unknown("f", p), unknown("g", p)
    assert len({integrated(w, "p") for w in (f, f * f, f * g, f * p, g)}) == 5
    for weight in (1 / (1 + p), unknown("f", p * p), unknown("f", p, q)):
        with pytest.raises(IllFormed, match="integra"):
            integrated(weight, "p")
