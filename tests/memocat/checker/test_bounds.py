"""How far a verdict reaches: orbits, room to spare, samples beyond the bound, and tables."""

import runpy
from itertools import product
from pathlib import Path
from types import SimpleNamespace

import pytest

from cat.budget import spend, too_many_states
from coend import Distribution, Multiset, NameGeneration
from memocat import check_laws
from memocat.checker import plan
from memocat.checker.job import TheoryFile
from memocat.checker.proving import goals
from presheaf import BOOL, UNIT, SetMonad, equation, operation
from presheaf.monads.law import stating

M = SimpleNamespace(**runpy.run_path(str(Path(__file__).parents[2] / "data/verdict_monads.py")))


def check(law, monad, **options):
    return check_laws(monad, theory=TheoryFile("laws.mem", f"law it: {law}"), **options)["it"]


def test_a_bound_that_is_given_is_kept():
    law = "given a: atom, k(atom): atom in k(k(a)) === k(k(k(k(a))))"
    kept = check(law, "powerset", atoms=2)
    assert (kept.verdict, kept.reach, kept.larger_samples) == ("proved", "up to 2 atoms", 0)
    assert len(check(law, "powerset").counterexample.case.world.nodes) == 3
    assert check_laws(M.Widening, laws=["associativity"], atoms=2).proved
    assert check_laws(M.Widening, laws=["associativity"], types=["bool"]).proved


def failing(when, base=NameGeneration, **fields):
    def law(self, given, place, *types):
        g = getattr(place, "cod", place)
        yield "it holds", self.unit(BOOL, g, not when(place, *types)), self.unit(BOOL, g, True)

    return type("Failing", (base,), {"law_": equation("it", **fields)(law)})


@pytest.mark.parametrize("nodes", [3, 4, 5])
def test_what_fails_on_more_nodes_is_found_and_shrunk(nodes):
    found = check_laws(failing(lambda g: len(g.nodes) >= nodes), laws=["it"])
    assert len(found["it"].counterexample.case.world.nodes) == nodes
    assert "by a sample that no theorem covers" in str(found)


def test_an_embedding_is_shrunk_with_its_world():
    T = failing(lambda e: e.cod.functions > 2 and e.dom.functions < 3, Distribution, arrows=1)
    (e,) = check_laws(T, laws=["it"])["it"].counterexample.case.embeddings
    assert e.cod.sizes == (3, 0)


@pytest.mark.parametrize("values", [3, 4, 5])
def test_what_fails_on_more_values_is_found_and_shrunk(values):
    T = failing(lambda g, X, Y: not g.nodes and len(X.at(g)) == values, types=2)
    case = check_laws(T, laws=["it"])["it"].counterexample.case
    assert list(map(str, case.types)) == [str(values), "bool"]


def test_the_samples_are_the_same_on_every_run_and_are_counted():
    one, other = (check_laws("local-state", laws=["right-unit"]) for _ in range(2))
    assert one == other
    assert f"6 cases; no failure in {one['right-unit'].larger_samples} larger" in str(one)


def test_code_that_raises_beyond_the_bound_is_reported_and_not_blamed():
    found = check_laws(
        failing(lambda g: [False] * 3 and [False, False, False][len(g.nodes)]), laws=["it"]
    )
    assert found.proved and "stopped early" in found["it"].assumes[-1]


DISTINCT = "a: atom, b: atom, c: atom, m(): unit in m(); "


def test_a_proof_says_that_it_had_room_to_spare():
    found = check(f"given {DISTINCT}a = b and b = c === m(); c = b and b = a", "local-state")
    assert found.proved
    assert found.reach == "up to 2 atoms, and at each orbit of its values with a node to spare"


def test_orbits_past_the_budget_are_named_and_sampled(monkeypatch):
    monkeypatch.setattr(goals, "ORBITS_WORK", 7)
    law = f"given {DISTINCT}a = b or b = c or a = c === m(); true"
    bounded = check(law, "names", atoms=1)
    assert bounded.proved and "the orbits of at most" in bounded.reach
    assert check(law, "names").refuted


def test_all_worlds_is_said_only_where_no_naturality_is_assumed():
    assert check("fail(); () === fail()", "list").reach == "at all worlds"
    found = check("fresh(); () === ()", "names")
    assert "at all worlds" not in found.reach and "only if" in found.reach
    assert "that was checked of their operations up to 2 atoms" in found.assumes[-1]


def test_a_check_that_raised_is_not_said_to_have_failed():
    class Raising(NameGeneration):
        @operation(result=UNIT)
        def op(self, g):
            return self.unit(UNIT, g, [()][len(g.nodes) > 1])

    assert "cannot be checked" in " ".join(check("op() === ()", Raising, atoms=1).assumes)


def test_a_parameter_of_a_semiring_with_no_fractions_is_given_its_elements():
    class Scaling(Multiset):
        @operation(parameters=["c"], result=UNIT)
        def scale(self, g, c):
            return self.weigh(g, c)

    assert check("scale(c); scale(d) === scale(d); scale(c)", Scaling).proved
    assert check("scale(c); scale(c) === scale(c)", Scaling).refuted


def test_elements_are_counted_once():
    assert (
        "36 in T(bool)"
        in check_laws(M.Update, laws=["right-unit"], atoms=2)["right-unit"].assumes[0]
    )


class Rare(SetMonad):
    """A counter modulo 30, with one wrong sum."""

    def pure(self, x):
        return 0, x

    def bind(self, m, f):
        n, y = f(m[1])
        return (m[0] + n + ((m[0], n, m[1], y) == (17, 23, True, False))) % 30, y

    def elements(self, values):
        return list(product(range(30), values))


def test_a_rare_failure_in_a_table_becomes_a_counterexample():
    found = check_laws(Rare, laws=["associativity"], atoms=0)["associativity"].counterexample
    assert found.left != found.right and found.given[0][0] == "m"


def test_a_monad_of_functions_has_all_its_laws_decided():
    report = check_laws(M.Selection)
    assert report.refuted == ["commutativity"]
    assert all(law.proved or law.refuted for law in report.laws)


def test_the_quick_goals_of_every_law_come_first():
    order = []
    check_laws("names", atoms=2, types=["bool"], progress=lambda law, *_: order.append(law))
    assert order.index("affineness") < len(order) - 1 - order[::-1].index("functor-identity")


def spending_after_a_failure(runs, sides, **fields):
    """A false law. Once it has failed in so many runs, the next takes all the work there is.

    It is `long`, so that no sample beyond the bound can make up for a lost counterexample.
    """
    failures = []

    def law(self, given, place, *types):
        spend(plan.WORK + 1 if len(failures) >= runs else 0)
        g = getattr(place, "cod", place)
        left, right = sides(self, given, g)
        failures.extend([g] * (left is not right))
        yield "it holds", left, right

    return type("Spending", (Distribution,), {"law_": stating("it", long=True, **fields)(law)})


def a_coin(T, given, g):
    return T.flip(g, given.parameter("p")), T.unit(BOOL, g, True)


def a_computation(T, given, g):
    return given.computation(BOOL, g), T.unit(BOOL, g, True)


@pytest.mark.parametrize("runs", [1, 2, 3, 4])
@pytest.mark.parametrize("sides", [a_coin, a_computation])
def test_running_out_of_work_loses_no_difference_that_was_seen(sides, runs):
    T = spending_after_a_failure(runs, sides, normalised=True)
    assert check_laws(T, laws=["it"], types=["bool"], reduce=False)["it"].refuted


def test_nor_a_failure_along_a_generator():
    def at_two_atoms(T, given, g):
        true = T.unit(BOOL, g, True)
        return true, T.unit(BOOL, g, False) if g.sizes == (0, 2) else true

    T = spending_after_a_failure(1, at_two_atoms, arrows=1, square=True)
    found = check_laws(T, laws=["functor-composition", "it"], types=["bool"])["it"]
    assert found.refuted and found.counterexample.case.world.sizes == (0, 2)


def test_a_limit_that_is_met_in_shrinking_loses_no_sample():
    def law(self, given, g):
        n = given.pick(range(9)) if len(g.nodes) > 2 else 0
        if n == 0 and len(g.nodes) > 2:
            raise too_many_states()
        yield "it holds", self.unit(BOOL, g, n == 0), self.unit(BOOL, g, True)

    T = type("Wide", (NameGeneration,), {"law_": equation("it")(law)})
    assert check_laws(T, laws=["it"])["it"].refuted
