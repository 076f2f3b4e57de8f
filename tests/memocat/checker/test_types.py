"""Laws at sums, constants, and types whose elements have symmetries."""

from pathlib import Path

import pytest

from cat import BiGrph, Inj, LimitExceeded, MemocatError, Names
from coend import Distribution, NameGeneration
from memocat import check_laws
from memocat.checker.premises.parts import examine
from presheaf import ATOMS, BOOL, FUNCTIONS, UnorderedPairs, equation

MAYBE = f"{Path(__file__).parents[3]}/docs/examples/maybe.py:Maybe"
MONAD_LAWS = ["bind-naturality", "left-unit", "right-unit", "associativity"]


@pytest.mark.parametrize(
    ("monad", "types"),
    [
        ("memo", "unit,3"),
        ("memo", "atom+fun"),
        ("memo", "atom*bool"),
        ("memo", "pairs(atom)"),
        ("names", "pairs(atom),bool"),
        ("distribution", "atom->bool"),
        (MAYBE, "pairs(atom),atom->bool"),
    ],
)
def test_the_monad_laws_at_more_types(monad, types):
    bound = {"functions": 0, "atoms": 2} if monad == MAYBE else {"functions": 0, "atoms": 1}
    assert check_laws(monad, types=types, laws=MONAD_LAWS, **bound).proved


@pytest.mark.parametrize("X", [UnorderedPairs(ATOMS), UnorderedPairs(FUNCTIONS * BOOL)])
def test_unordered_pairs_are_a_presheaf(X):
    examine(X, BiGrph)
    assert all(X.check(BiGrph.up_to(1, 2)))


def chooses(base):
    """The claim that an arrow from unordered pairs never returns one of the two."""

    def never(self, given, g):
        X, two = UnorderedPairs(ATOMS), Names(2)
        k = given.arrow(X, ATOMS, g)
        m = k(next(Inj.hom(g, two)), frozenset(two.nodes))
        among = self.bind(m, BOOL, lambda i, a: self.unit(BOOL, i.cod, a in i.image))
        yield "k{a, b} ∉ {a, b}", among, self.unit(BOOL, two, False)

    return type(
        "Chooses", (base,), {"base": Inj, "allocates": True, "never": equation("never")(never)}
    )


def test_an_arrow_cannot_break_a_symmetry_but_by_chance():
    assert check_laws(chooses(NameGeneration), laws=["never"], atoms=0).proved
    c = check_laws(chooses(Distribution), laws=["never"], atoms=0)["never"].counterexample
    assert c.left != c.right


def test_a_broken_bind_is_refuted_at_a_type_with_symmetries():
    class Forgets(NameGeneration):
        def unit(self, X, g, x):
            return super().unit(X, g, frozenset([min(x)]) if isinstance(x, frozenset) else x)

    assert check_laws(Forgets, types="pairs(atom)", laws=["right-unit"]).refuted


def test_infinitely_many_orbits_are_refused_plainly():
    with pytest.raises(MemocatError, match=r"\(atom → bool\) has infinitely many orbits"):
        check_laws("names", types="atom->bool")


@pytest.mark.parametrize("text", ["atom+", "pairs(", "set(atom)", "3.5", ""])
def test_a_bad_type_lists_the_forms(text):
    with pytest.raises(MemocatError, match="pairs"):
        check_laws("names", types=[text])


@pytest.mark.parametrize("text", ["99", "(" * 500, "atom*" * 5 + "atom", "16->16", "(4->4)->2"])
def test_a_large_type_is_refused(text):
    with pytest.raises(LimitExceeded):
        check_laws("distribution", types=[text])
