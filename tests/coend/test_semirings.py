"""Formal sums over a semiring: what is proved, what is refuted, and what is left in doubt."""

from fractions import Fraction
from pathlib import Path

import pytest

from cat import IllFormed, Inj, MemocatError, Names
from coend import (
    Choosing,
    Class,
    Failing,
    Memo,
    Multiset,
    NonemptyPowerset,
    Powerset,
    Scoring,
    Tropical,
)
from coend.effects.generation import Generative
from lang import denote, parse
from memocat import check_laws
from memocat.checker.job import TheoryFile
from memocat.monads import load_monad
from memocat.testing import law_tests
from presheaf import BOOL, UNIT, Computation, Mass, equation, operation
from presheaf.monads.guard import MonadFault
from presheaf.weights.semiring import BOOLEANS, NATURALS, TROPICAL, Semiring, further_laws

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples" / "weights.py"
MONADS = ("powerset", "nonempty-powerset", "multiset", "tropical")
SMALL = {"atoms": 1, "types": ["bool"]}


def check(law, monad):
    return check_laws(monad, theory=TheoryFile("laws.mem", f"law it: {law}"), atoms=1)["it"]


def weights(text, T):
    return {c.value: w for c, w in denote(parse(text, T), T).outcome.items()}


@pytest.mark.parametrize(
    ("law", "holds"),
    [
        ("choose(); true === true", "yy-y"),
        ("given m(): bool in m(); () === ()", "-y--"),
        ("given m(): bool in m(); m(); () === m(); ()", "yy--"),
        ("given m(): bool in (if choose() then () else (m(); ())) === ()", "yy-y"),
        ("given m(): atom in (if choose() then m() else m()) === m()", "yy-y"),
        ("given m(): bool in (m(), m()) === let x <- m() in (x, x)", "----"),
        ("given m(): bool, n(): atom in (m(), n()) === let y <- n() in (m(), y)", "yyyy"),
    ],
)
def test_a_law_is_decided_in_the_semiring_itself(law, holds):
    verdicts = [check(law, monad).verdict for monad in MONADS]
    assert verdicts == ["proved" if x == "y" else "refuted" for x in holds]


@pytest.mark.parametrize(
    ("law", "verdict"),
    [
        ("pay(2); pay(3) === pay(5)", "proved"),
        ("pay(0) === ()", "proved"),
        ("pay(1) === ()", "refuted"),
        ("pay(c); pay(d) === pay(d); pay(c)", "proved"),
        ("(if choose() then pay(c) else (pay(c); pay(d))) === pay(c)", "proved"),
        ("(if choose() then pay(c) else pay(1)) === pay(c)", "refuted"),  # Only where c > 1.
        ("given m(): bool in (if m() = m() then () else fail()) === m(); m(); ()", "proved"),
    ],
)
def test_costs(law, verdict):
    assert check(law, "tropical").verdict == verdict


def test_denotations():
    assert weights("choose() and choose()", Multiset()) == {True: 1, False: 2}
    assert weights("if choose() then (pay(2); true) else (pay(7); choose())", Tropical()) == {
        True: 2,
        False: 7,
    }
    assert str(weights("if choose() then pay(c) else (pay(d); pay(2))", Tropical())[()]) == (
        "min(c, d + 2)"
    )
    assert weights("fail()", Powerset()) == {}
    measure = load_monad(f"{EXAMPLES}:Measure")
    assert weights("score(2); score(3); flip(1/4)", measure) == {
        True: Fraction(3, 2),
        False: Fraction(9, 2),
    }


class Saturating(Semiring):
    """Counts that stop at 3. There x³ = x², which no further law tells."""

    zero, one, elements = 0, 1, range(4)

    def add(self, a, b):
        return min(a + b, 3)

    def mul(self, a, b):
        return min(a * b, 3)


def over(S, *mixins, **fields):
    fields = {"base": Inj, "allocates": False, "semiring": S, **fields}
    return type("Mine", (Choosing, *mixins), fields)()


def test_a_finite_semiring_is_exhausted():
    T = over(Saturating())
    cubes = check("given m(): bool in m(); m(); m(); () === m(); m(); ()", T)
    assert cubes.proved
    assert not any("semiring" in text for text in cubes.assumes)
    squares = check("given m(): unit in m(); m() === m(); m(); m(); m()", T)
    assert squares.proved
    assert check("given m(): bool in m() === (if choose() then m() else m())", T).refuted
    assert check_laws(over(Saturating(), mass=Mass.ONE), laws=["affineness"], **SMALL).refuted == []


def test_the_axioms_of_an_infinite_semiring_are_printed():
    T = load_monad(f"{EXAMPLES}:Viterbi")
    for law in (
        "given m(): bool in m(); () === m(); ()",
        "chance(1/2); chance(p) === chance(p); chance(1/2)",
    ):
        found = check(law, T)
        assert found.proved
        assert any(
            "MaxTimes is a commutative semiring in which 1 + a = 1" in s for s in found.assumes
        )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"add": lambda S, a, b: a + b}, "are elements” fails at a = 1, b = 3"),
        ({"mul": lambda S, a, b: a and b}, "“1 · a = a”|“a · b = b · a” fails at a = 1, b = 2"),
        ({"add": lambda S, a, b: abs(a - b)}, r"a \+ \(b \+ c\)” fails at a = 1, b = 1, c = 2"),
        ({"absorptive": True}, r"“1 \+ a = 1” fails at a = 1"),
        ({"elements": None}, "needs `zero`, `one`, and `elements` or else `samples`"),
        ({"elements": None, "samples": (0.5,)}, "not an exact weight"),
    ],
)
def test_what_is_no_semiring_is_refused(change, message):
    with pytest.raises(MonadFault, match=message):
        check_laws(over(type("Broken", (Saturating,), change)()), laws=["left-unit"], **SMALL)


def test_the_toolkits_semirings_pass_the_same_checks():
    assert further_laws(TROPICAL) == {"absorptive", "selective"}
    assert further_laws(Saturating()) == frozenset()


@pytest.mark.parametrize(
    ("T", "weight"), [(Multiset(), Fraction(1, 2)), (Tropical(), -1), (Powerset(), 2)]
)
def test_a_weight_must_be_an_element(T, weight):
    with pytest.raises(IllFormed, match="no element of the semiring"):
        T.weigh(Names(0), weight).outcome  # noqa: B018


def unless_empty(S):
    class Negation(Choosing):
        """Code that sees whether a sum is empty. A generic sum never is."""

        base, allocates, semiring = Inj, False, S

        def succeeds(self, m):
            return Computation(
                self, BOOL, m.world, lambda s: self.unit(BOOL, m.world, bool(m(s)))(s)
            )

        @equation("always")
        def always(self, given, g):
            yield "it succeeds", self.succeeds(given.computation(BOOL, g)), self.unit(BOOL, g, True)

        @equation("twice")
        def twice(self, given, g):
            m = given.computation(BOOL, g)
            yield "so does m; m", self.succeeds(self.pair(m, m)), self.succeeds(m)

    return check_laws(Negation(), laws=["always", "twice"], atoms=0)


def test_code_that_reads_a_support_meets_actual_weights():
    sets, bags = unless_empty(BOOLEANS), unless_empty(NATURALS)
    assert sets.refuted == bags.refuted == ["always"]
    assert (sets["twice"].verdict, bags["twice"].verdict) == ("proved", "tested")
    assert any("reads which outcomes" in text for text in bags["twice"].assumes)


@pytest.mark.parametrize(("h", "verdict"), [(bool, "proved"), (lambda n: n % 2 == 1, "refuted")])
def test_a_change_of_scalars_keeps_unknowns_only_if_it_is_a_homomorphism(h, verdict):
    class Forgetting(Powerset):
        @equation("additive")
        def additive(self, given, g):
            a, b = (given.sum(NATURALS, [Class(g, g, True, ())]) for _ in range(2))
            sides = (a + b).along(BOOLEANS, h), a.along(BOOLEANS, h) + b.along(BOOLEANS, h)
            left, right = (Computation(self, BOOL, g, lambda s, y=y: y) for y in sides)
            yield "h(a + b) = h(a) + h(b)", left, right

    assert check_laws(Forgetting(), laws=["additive"], atoms=0)["additive"].verdict == verdict


def test_an_operation_that_leaves_the_nonempty_sets_is_caught():
    with pytest.raises(MonadFault, match="expected weights that sum to 1"):

        class Mine(NonemptyPowerset):
            @operation()
            def stop(self, g):
                return self.computation(UNIT, g, lambda state: {})

        check_laws(Mine(), **SMALL)
    report = check_laws(over(BOOLEANS, Failing, mass=Mass.ONE), laws=["affineness"], **SMALL)
    assert report["affineness"].verdict == "tested"
    assert any("`fail` returns {}" in text for text in report["affineness"].assumes)


def test_an_outcome_that_is_never_offered_is_caught():
    report = check_laws(over(BOOLEANS, Generative), laws=["right-unit"], atoms=1)
    assert report["right-unit"].verdict == "tested"
    assert any("set `allocates`" in text for text in report["right-unit"].assumes)


def test_names_with_costs():
    T = over(TROPICAL, Generative, allocates=True)
    assert check_laws(T, atoms=1).refuted == ["affineness"]
    assert check("fresh(); () === ()", T).proved


@pytest.mark.parametrize("monad", MONADS)
def test_at_a_type_with_symmetries(monad):
    laws = ["bind-naturality", "associativity"]
    assert check_laws(monad, atoms=2, types=["pairs(atom)"], laws=laws).proved


def test_memoization_with_scores():
    T = type("Scored", (Scoring, Memo), {})()
    program = "let f <- mem x. flip(1/2) in let a <- fresh() in if f @ a then score(2) else ()"
    assert weights(program, T) == {(): Fraction(3, 2)}
    with pytest.raises(MemocatError, match="must have mass 1"):
        weights("(mem x. (score(2); true)) @ fresh()", T)


def test_a_divisor_may_be_zero_beyond_one():
    class Odd(type(load_monad(f"{EXAMPLES}:Measure"))):
        @equation("cancels")
        def cancels(self, given, g):
            w = given.mixture([()], Mass.ANY).mass
            yield "(9 - w) / (9 - w) = 1", self.score(g, (9 - w) / (9 - w)), self.score(g, 1)

    assumes = check_laws(Odd(), laws=["cancels"], atoms=0)["cancels"].assumes
    assert any(text.startswith("the divisor 9 - w1") for text in assumes)


test_measures = law_tests(f"{EXAMPLES}:Measure", refuted=["affineness"], atoms=1)
test_viterbi = law_tests(f"{EXAMPLES}:Viterbi", refuted=["affineness"], atoms=1)
