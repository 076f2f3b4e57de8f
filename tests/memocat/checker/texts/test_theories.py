"""Laws written as programs: their verdicts, and what each verdict claims."""

import json
import re
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cat import Inj
from cat.errors import IllFormed, MemocatError
from coend import CoendMonad, LocalState, Memo
from lang import ATOM, ProgramError, equivalent, parse
from lang.signature import Arity
from lang.strategies import rearranged
from lang.strategies.typed import terms
from memocat import MONADS, check_laws
from memocat.checker.job import TheoryFile
from memocat.checker.texts.laws import theory
from presheaf import ATOMS, BOOL, Computation, Monad, operation

ROOT = Path(__file__).parents[4]
EXAMPLES = ROOT / "docs/examples"
ROWS = [
    json.loads(line)
    for line in (ROOT / "tests/data/theories.jsonl").read_text("utf-8").splitlines()
]
SMALL = {"functions": 1, "atoms": 1}


def report(text, monad=None, **options):
    return check_laws(monad, theory=TheoryFile("laws.mem", text), **options)


def check(law, monad=None, **options):
    return report(f"law it: {law}", monad, **options)["it"]


def everywhere(law, T):
    return theory(f"law it: {law}", T)[0].everywhere


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['monad']}-{row['name']}")
def test_conformance(row):
    verdict = check(row["law"], row["monad"], functions=2, atoms=2).verdict
    assert verdict == ("proved" if row["holds"] else "refuted")


@pytest.mark.parametrize(
    ("name", "monad", "refuted"),
    [
        ("memoization", None, []),
        ("privacy", None, ["privacy-lost"]),
        ("local-state", None, []),
        ("beta-bernoulli", None, []),
        ("random-graph", None, []),
        ("nondeterminism", None, []),
        ("nondeterminism", "multiset", ["idempotent"]),
    ],
)
def test_the_examples(name, monad, refuted):
    found = check_laws(monad, theory=EXAMPLES / f"theories/{name}.mem", functions=1)
    assert found.refuted == refuted
    assert all(law.proved for law in found.laws if law.name not in refuted)


@settings(max_examples=3)
@given(rearranged({"x": ATOM}, lines=1, parameters=("p",)))
def test_a_law_of_values_is_an_equivalence(pair):
    left, right = pair
    assert check(f"given x: atom in {left.term} === {right.term}", **SMALL).proved == equivalent(
        *pair
    )


@pytest.mark.parametrize(
    ("law", "degree"),
    [
        ("given m(): fun, n(): fun in (m(), n()) === (n(), m())", 1),
        ("given m(): fun in if flip(p) then m() else m() === m()", 1),
        ("given m(): fun in m() === m(); m(); m()", 3),
        ("given k(atom): fun in k(fresh()); k(fresh()) === k(fresh())", 2),
        ("given u(atom): bool in mem x. u(x) and u(x) === mem x. u(x)", 1),
        ("given m(): fun in mem x. m() @ fresh() === m()", None),
    ],
)
def test_the_degree_is_read_from_the_text(law, degree):
    assert theory(f"law it: {law}", Memo())[0].degree == degree


TWO = "let f <- m() in let g <- m() in"
ASK = "def ask(f) = f @ fresh() in"


@pytest.mark.parametrize(
    ("law", "verdict"),
    [
        # Each false one holds of every computation with one term of each shape.
        (f"given m(): fun in {TWO} (ask(f), ask(g)) === {TWO} (ask(f), ask(f))", "refuted"),
        (f"given m(): fun in {TWO} (ask(f), ask(g)) === {TWO} (ask(g), ask(f))", "proved"),
        (
            "given k(atom): fun in ask(k(fresh())) and ask(k(fresh())) "
            "=== let f <- k(fresh()) in ask(f) and ask(f)",
            "refuted",
        ),
        (
            f"given m(): fun in {TWO} let h <- m() in (ask(f), ask(g), ask(h)) "
            f"=== {TWO} let h <- m() in (ask(h), ask(f), ask(g))",
            "proved",
        ),
        # A mem runs its body any number of times, so no number of copies is enough.
        ("given m(): fun, a: atom in (mem x. ask(m())) @ a === ask(m())", "tested"),
    ],
)
def test_a_computation_that_runs_again_gets_as_many_copies(law, verdict):
    assert report(f"{ASK} law it: {law}", functions=0, atoms=0)["it"].verdict == verdict


def test_the_copies_of_an_opaque_shape_have_edges_of_their_own():
    sides = "let a <- m() in let b <- m() in (f @ a, f @ b) === let a <- m() in (f @ a, f @ a)"
    assert check(f"given m(): atom, f: fun in {sides}", atoms=0, reduce=True).refuted


@pytest.mark.parametrize(
    ("law", "verdict"),
    [
        ("u(atom): bool, v(atom): bool in (mem x. u(x) and v(x)) @ a === u(a) and v(a)", "proved"),
        ("u(atom): bool, v(atom): bool in mem x. u(x) or v(x) === mem x. u(x)", "refuted"),
        ("u(atom): bool in mem x. u(x) and u(x) === mem x. u(x)", "refuted"),
        ("u(atom): bool in mem x. u(x) === mem x. u(a)", "refuted"),
        ("u(atom): bool in (mem x. u(x)) @ fresh() === u(fresh())", "proved"),
        ("m(): bool in (mem x. m()) @ a === m()", "proved"),
        ("m(): bool in mem x. m() === let b <- m() in mem x. b", "refuted"),
        ("k(atom, atom): bool in (mem x. k(a, x)) @ a === k(a, a)", "proved"),
        ("k(atom, atom): bool in mem x. k(a, x) === mem x. k(a, fresh())", "refuted"),
        ("k(fun, atom): bool, f: fun in (mem x. k(f, x)) @ a === k(f, a)", "proved"),
    ],
)
def test_variables_inside_a_mem(law, verdict):
    found = check(f"given a: atom, {law}", **SMALL)
    assert found.verdict == verdict
    assert found.refuted or any("bodies that memo can memoize" in words for words in found.assumes)


def test_outside_a_mem_a_variable_may_read_a_fresh_atoms_row():
    sides = "let a <- fresh() in (f @ a, u(a)) === (f @ fresh(), u(fresh()))"
    assert check(f"given u(atom): bool, f: fun in {sides}", **SMALL).refuted
    inside = f"given u(atom): bool, f: fun in (mem x. u(x)); {sides}"
    assert check(inside, **SMALL).proved
    assert check(inside, "memo-joint", **SMALL).refuted


def test_a_body_has_mass_one_though_other_computations_may_observe():
    assert check("given m(): bool in m(); () === ()", "memo-observe", **SMALL).refuted
    assert check("given m(): bool, a: atom in (mem x. m()) @ a === m()", "memo-observe", **SMALL)
    with pytest.raises(ProgramError, match="must be Boolean"):
        check("given m(): atom in mem x. m() = x === mem x. false", "memo-observe")


def test_a_body_that_some_values_make_inadmissible_is_an_error():
    law = "given u(atom): bool, f: fun in (mem x. u(x) and f @ x); () === ()"
    with pytest.raises(MemocatError, match="not freshness-invariant"):
        check(law, **SMALL)


def test_a_variable_sees_the_whole_world_and_only_the_new_nodes_that_it_is_passed():
    state = "local-state"
    assert check(
        "given m(): unit, a: atom in set(a, true); m(); get(a) === set(a, true); m(); true", state
    ).refuted
    assert check("given m(): atom in let a <- new(true) in m() = a === m(); false", state).proved
    assert check(
        "given k(atom): atom in let a <- new(true) in k(a) = a === k(new(true)); false", state
    ).refuted


THREE = "a: atom, b: atom, c: atom in a = b or b = c or a = c"


def test_a_context_is_met_in_full_whatever_the_bound():
    assert check(f"given {THREE} === true", "names", atoms=0).refuted
    assert check(f"given m(): unit, {THREE} === m(); true", "names", atoms=2).refuted


def test_a_counterexample_speaks_in_the_laws_names():
    law = (
        "given cell: atom, bit: bool, work(): unit in "
        "set(cell, bit); work(); get(cell) === set(cell, bit); work(); bit"
    )
    found = check(law, "local-state").counterexample
    assert {name.split()[0] for name, _ in found.given} == {"cell", "bit", "work"}
    assert ("world", "{a0}") in found.rows()
    assert found.claim == law.partition(" in ")[2]


@pytest.mark.parametrize("name", ["w1", "β1", "θ", "μ1"])
def test_a_parameter_is_no_unknown_of_the_checkers(name):
    assert check(f"given m(): bool in m() === not flip({name})", functions=0, atoms=0).refuted
    assert check(f"given m(): bool in m() === flip({name})", functions=0, atoms=0).refuted


class Crowded(CoendMonad):
    """`crowd` is false at every orbit of its argument, and true in larger worlds."""

    base = Inj

    @operation(ATOMS)
    def crowd(self, g, a):
        return self.unit(BOOL, g, len(g.nodes) > 1)

    @operation(ATOMS)
    def quiet(self, g, a):
        return self.unit(BOOL, g, False)


def test_all_worlds_is_claimed_only_of_natural_operations():
    assert everywhere("given a: atom in quiet(a) === false", Crowded())
    assert "natural" in " ".join(check("given a: atom in quiet(a) === false", Crowded).assumes)
    assert check("given a: atom in crowd(a) === false", Crowded).refuted
    within = check("given a: atom in crowd(a) === false", Crowded, atoms=1)
    assert within.proved and "crowd-naturality fails" in " ".join(within.assumes)


@pytest.mark.parametrize(
    ("monad", "law"),
    [
        ("memo-pushout", "fresh() = fresh() === false"),
        (f"{EXAMPLES}/random_graph.py:FirstTry", "vertex() = vertex() === false"),
    ],
)
def test_known_unnatural_monads_get_a_bounded_verdict(monad, law):
    found = check(law, monad)
    assert found.proved and found.cases > 1
    assert "nothing is claimed beyond the bound" in " ".join(found.assumes)


class Distances(Monad):
    """A writer whose product, |a − b|, has a unit and is not associative."""

    base = Inj

    def unit(self, X, g, x):
        return Computation(self, X, g, lambda state: (x, 0))

    def bind(self, m, Y, k):
        def run(state):
            x, a = m(state)
            y, b = k(self.base.identity(m.world), x)(state)
            return y, abs(a - b)

        return Computation(self, Y, m.world, run)

    def act(self, e, m):
        return Computation(self, m.type, e.cod, lambda s: (m.type.act(e, m(s)[0]), m(s)[1]))

    def arbitrary(self, X, g, given):
        return given.pick(X.at(g)), given.pick(range(3))

    @operation(BOOL)
    def tell(self, g, far):
        return Computation(self, BOOL, g, lambda state: (far, 1 + far))


@pytest.mark.parametrize(
    "law",
    [
        "(tell(false); tell(false)); tell(true) === tell(false); tell(false); tell(true)",
        "given l(): unit, m(): unit, n(): unit in (l(); m()); n() === l(); m(); n()",
    ],
)
def test_binds_are_nested_as_written(law):
    assert check(law, Distances, atoms=0).refuted


class Toggling(LocalState):
    theory = "law toggle: given a: atom in set(a, not get(a)); set(a, not get(a)) === ()"


class Careless(Toggling):
    theory = """
        law toggle: given a: atom in set(a, not get(a)) === ()
        law left-unit: let x <- true in x === true
    """


def test_a_class_carries_laws_and_none_replaces_another():
    found = check_laws(Careless, laws=["toggle", "left-unit"], atoms=1, types="bool")
    assert {law.name: law.verdict for law in found.laws} == {
        "toggle": "proved",
        "toggle/2": "refuted",
        "left-unit": "proved",
        "left-unit/2": "proved",
    }


def test_an_error_in_a_classs_theory_names_the_class():
    with pytest.raises(IllFormed, match=r"Typo.theory, line 1, column 8: .*no operation 'gte'"):
        check_laws(type("Typo", (LocalState,), {"theory": "law a: gte() === ()"}))


@pytest.mark.parametrize(
    ("text", "kind", "position", "words"),
    [
        ("law a: true === ()", "type", (1, 17), "like the left side"),
        ("law a: () === ()\nlaw a: () === ()", "type", (2, 1), "two laws have the name 'a'"),
        ("law a () === ()", "syntax", (1, 5), "law NAME:"),
        ("law a: true = true", "syntax", (1, 19), "expected '<=' or '==='"),
        ("law a: given m(): bool in m === m()", "type", (1, 27), "run it"),
        ("law a: given m(): bool, m: bool in () === ()", "type", (1, 25), "given twice"),
        ("law a: given k(atom): unit in k() === ()", "type", (1, 31), "takes 1 argument"),
        ("law a: given k(urn): unit in () === ()", "syntax", (1, 16), "found 'urn'"),
        ("def f() = m() in law a: given m(): unit in f() === ()", "type", (1, 11), "no operation"),
        ("law a: given f: fun in f === mem x. f @ x", "not-invariant", (1, 30), "row"),
        ("effect nmes\nlaw a: () === ()", "syntax", (1, 8), "choose from"),
        ("effect evil.py:M\nlaw a: () === ()", "syntax", (1, 8), "given with --monad"),
        ("flip(1/2)", "syntax", (1, 1), "holds a program"),
        (f"law a: {'(); ' * 501}() === ()", "limit", (1, 1), "500 steps"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_errors(text, kind, position, words):
    with pytest.raises(ProgramError) as raised:
        report(text)
    assert (raised.value.kind, raised.value.position) == (kind, position)
    assert words in raised.value.message


@pytest.mark.slow
@pytest.mark.parametrize("name", ["memo", "local-state", "names"])
@settings(max_examples=20)
@given(data=st.data())
def test_a_proved_law_holds_of_each_program_put_for_its_variable(name, data):
    T = MONADS[name]
    signature = parse("()", T).signature
    A, B, C = (data.draw(st.sampled_from(signature.types)) for _ in "ABC")
    with_k = replace(signature, operations={"k": Arity((B,), C), **signature.operations})
    first, second = (data.draw(terms(given={"x": A}, lines=0, signature=with_k)) for _ in "12")
    left = f"let p <- ({first}) in let q <- ({second}) in (p, q)"
    right = data.draw(st.sampled_from([f"let q <- ({second}) in (({first}), q)", left]))
    right = data.draw(st.sampled_from([right, f"({first}); {right}"]))
    body = data.draw(terms(C, {"x": A, "y": B}, lines=1, signature=signature))
    try:
        found = check(f"given x: {A}, k({B}): {C} in {left} === {right}", name, **SMALL)
        sides = [re.sub(r"\bk\(", "k(x0, ", side) for side in (left, right)]
        start = f"def k(x: {A}, y: {B}) = {body} in given x0: {A} in "
        programs = [parse(start + f"let x <- x0 in {side}", T) for side in sides]
        same = equivalent(*programs)
    except MemocatError as error:
        assert re.search("invariant|too many|more than", str(error))
        return
    is_narrower = any("stands inside a mem" in words for words in found.assumes)
    assert same or not found.proved or is_narrower
    assert name == "local-state" or not found.refuted
