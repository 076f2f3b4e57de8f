"""What a claim means does not depend on a name, nor on where a class lies."""

import pytest

from coend import Distribution, LocalState, Memo
from lang import parse
from lang.denotational.admission import admitted
from lang.denotational.chains import declares_affine
from lang.theories.claims import claim_between
from lang.theories.judgement import Judgement
from memocat import check_laws


def holds(T, text):
    monad = type("Stated", (T,), {"theory": text})
    return check_laws(monad, laws=["it"]).proved


@pytest.mark.parametrize(
    ("text", "true"),
    [
        ("def read(a) = get(a) in law it: given a: atom, get(atom): bool in read(a) === get(a)", 0),
        (
            "def toggle(a) = set(a, not get(a)) in "
            "law it: given a: atom, get(atom): bool in toggle(a); toggle(a) === ()",
            1,
        ),
        (
            "def f() = new(true) in def g() = get(f()) in "
            "law it: given new(): atom in g() === true",
            1,
        ),
        ("def f() = true in def g() = f() in law it: given f(): bool in g() === f()", 0),
    ],
)
def test_a_variable_captures_nothing_in_a_def(text, true):
    assert holds(LocalState, text) == true


def test_a_variable_does_not_capture_an_injection():
    text = "def f() = inl(()) in law it: given inl(unit): unit + unit in f() === inl(())"
    assert not holds(LocalState, text)


def test_only_a_class_that_says_so_is_affine():
    class Silent(Distribution):
        pass

    class Declared(Distribution):
        affine = True

    class Heir(Declared):
        pass

    Silent.__module__ = Distribution.__module__
    patched = Declared()
    patched.flip = lambda g, θ: Declared().flip(g, θ)
    monads = [Silent(), Declared(), Heir(), patched]
    assert [*map(declares_affine, monads)] == [False, True, False, False]
    terms = [str(admitted(parse("flip(p); true", T), T).term) for T in monads]
    assert [term == "return true" for term in terms] == [False, True, False, False]


def test_only_long_programs_rest_on_the_monad_laws():
    def assumes(lines):
        T = Memo()
        claim = claim_between(parse("fresh(); " * lines + "true"), parse("true"), T)
        return " ".join(Judgement(claim).assumes(T))

    assert "monad laws" not in assumes(3)
    assert "monad laws" in assumes(600)
