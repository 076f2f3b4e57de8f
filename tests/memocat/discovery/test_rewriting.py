"""A rewrite that goes too far would hide a true law, so each side condition is tried."""

import pytest

from coend import LocalState
from lang import parse_term
from lang.denotational.operations import signature_of
from memocat.discovery.programs import Vocabulary
from memocat.discovery.search import Search
from presheaf import ExceptT


@pytest.fixture(scope="module")
def rules():
    T = ExceptT(LocalState())
    vocabulary = Vocabulary(signature_of(T), ["new", "get", "set", "raise", "catch"], 2)
    search = Search(T, vocabulary, lambda name, text: True)
    search.run(1)
    search.run(2)
    return search.rules


@pytest.mark.parametrize(
    ("text", "is_apart", "reduces"),
    [
        ("get(a); ()", False, True),
        ("let x <- get(a) in set(b, x)", False, False),  # The result is used later.
        ("let x <- get(a) in set(a, not x)", False, False),
        ("let x <- get(a) in set(a, x)", False, True),
        ("set(a, v); set(b, w); set(a, v)", True, True),
        ("set(a, v); set(b, w); set(a, v)", False, False),  # The cells may be one.
        ("catch(set(a, v); set(a, w); m(), n())", False, True),
        ("catch(m(), raise())", False, True),
        ("catch(m(), n())", False, False),
    ],
)
def test_what_reduces(text, is_apart, reduces, rules):
    assert rules.reduces(rules.normal(parse_term(text)), is_apart) == reduces


def test_a_cell_that_a_call_gave_is_not_known_to_differ(rules):
    def joins(cell):
        sides = (f"{cell}; set(a, v); set(c, w)", f"{cell}; set(c, w); set(a, v)")
        return rules.joins(*(rules.normal(parse_term(side)) for side in sides))

    assert joins("()")
    assert not joins("let c <- m() in ()")
