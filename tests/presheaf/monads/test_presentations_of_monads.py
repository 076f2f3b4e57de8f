"""Whether a theory presents a monad, and what is asked for where it does not."""

from fractions import Fraction

import pytest

from cat import Inj
from cat.errors import IllFormed, LimitExceeded
from coend import Distribution, Multiset, NonemptyPowerset, Powerset
from presheaf import ExceptT, Identity, Lists, MonadFault, StateT, algebraic, check_presentation

g = Inj.empty
ASSOCIATIVE, IDEMPOTENT, COMMUTATIVE = SEMILATTICE = (
    "mul(mul(x, y), z) = mul(x, mul(y, z))",
    "mul(x, x) = x",
    "mul(x, y) = mul(y, x)",
)
UNITAL = "mul(one, x) = x = mul(x, one)"
BIT = [
    "get(off(x), on(x)) = x",
    "off(get(x, y)) = off(x)",
    "on(get(x, y)) = on(y)",
    *(f"{a}({b}(x)) = {b}(x)" for a in ("off", "on") for b in ("off", "on")),
]


def verdicts(checks):
    return [check.verdict for check in checks]


def choice(T, *axioms):
    return check_presentation(algebraic("mul/2", *axioms), T, {"mul": T.choose(g)})


def state(*axioms, size=3):
    T = StateT(Identity)
    operations = {"get": T.get(g), "off": T.put(g, False), "on": T.put(g, True)}
    return check_presentation(algebraic("get/2 off/1 on/1", *axioms), T, operations, size)


def test_semilattices_present_the_nonempty_powerset():
    checks = choice(NonemptyPowerset(), *SEMILATTICE)
    assert checks.proved and checks[1].cases == 1 + 3 + 7
    assert "only sets of up to 3 values were checked" in checks[2].assumes


@pytest.mark.parametrize(
    ("dropped", "asked"),
    [
        (IDEMPOTENT, IDEMPOTENT),
        (COMMUTATIVE, COMMUTATIVE),
        (ASSOCIATIVE, "mul(x, mul(y, x)) = mul(y, x)"),
    ],
)
def test_a_dropped_axiom_is_asked_for(dropped, asked):
    checks = choice(NonemptyPowerset(), *(axiom for axiom in SEMILATTICE if axiom != dropped))
    assert verdicts(checks) == ["proved", "proved", "refuted"]
    assert str(checks[2].counterexample) == asked


def test_one_bit_of_state():
    assert state(*BIT).proved
    assert str(state(*BIT[1:], size=2)[2].counterexample) == "get(x, x) = x"


def test_an_element_that_is_no_term():
    checks = choice(Powerset(), *SEMILATTICE)
    assert verdicts(checks) == ["proved", "refuted", "proved"]
    assert checks[1].counterexample.startswith("{}")


def test_an_equation_that_is_false():
    sound = choice(Multiset(), *SEMILATTICE)[0]
    assert sound.refuted and sound.counterexample.startswith(IDEMPOTENT)


def test_a_constant_has_any_type():
    T = ExceptT(Identity)
    assert check_presentation(algebraic("oops/0"), T, {"oops": T.raise_(g)}).proved


def test_an_infinite_monad_is_only_tested():
    monoids, operations = algebraic("mul/2 one/0", ASSOCIATIVE, UNITAL), {"mul": [0, 1], "one": []}
    checks = check_presentation(monoids, Lists, operations, size=2)
    assert verdicts(checks) == ["proved", "tested", "tested"]
    missing = check_presentation(algebraic("mul/2 one/0", UNITAL), Lists, operations, size=1)[2]
    assert str(missing.counterexample) == "mul(x, mul(x, x)) = mul(mul(x, x), x)"


def test_a_fair_coin_is_not_associative():
    T = Distribution()
    half = T.flip(T.base.empty, Fraction(1, 2))
    assert check_presentation(algebraic("mul/2", ASSOCIATIVE), T, {"mul": half}, size=0)[0].refuted


@pytest.mark.parametrize(
    ("operations", "size", "error", "words"),
    [
        ({}, 2, IllFormed, "one element for each operation: mul"),
        ({"mul": [0, 1]}, -1, IllFormed, "cannot be -1"),
        ({"mul": [0, 1]}, 99, LimitExceeded, "6 values at most"),
        ({"mul": [0, 2]}, 1, MonadFault, "cannot return 2"),
        ({"mul": Powerset().fail(g)}, 1, MonadFault, "a type of 2 values"),
    ],
    ids=range(5),
)
def test_errors(operations, size, error, words):
    with pytest.raises(error, match=words):
        check_presentation(algebraic("mul/2"), Lists, operations, size)
