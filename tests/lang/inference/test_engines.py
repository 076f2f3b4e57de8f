"""The quick engines against the small-step semantics, their costs in steps, and their limits."""

import json
import os
import runpy
import subprocess
import sys
from fractions import Fraction
from itertools import product
from math import perm
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cat import LimitExceeded
from cat.budget import state_limit
from lang import parse, posterior, run, traces, work
from lang.inference import diagram, elimination, engines
from lang.inference.circuit import FALSE, TRUE, Circuit
from lang.strategies import programs
from presheaf import Dist, max_states, unknown

ROOT = Path(__file__).parents[3]
FAMILIES = runpy.run_path(str(ROOT / "tests/benchmarks/families.py"))
NETWORKS = runpy.run_path(str(ROOT / "tests/benchmarks/networks.py"))
TUNED = [None, "elimination", "merging", "diagram"]
ENGINES = [None, *engines.SEMANTICS]


def chance(program, engine=None):
    return posterior(run(program, engine))[0].map(lambda seen: seen.value).probability(True)


def network(shape, n, seed=0, shuffle=False):
    net = NETWORKS["network"](shape, n, seed)
    return net, parse(NETWORKS["memocat"](net, NETWORKS["shuffled"](net) if shuffle else None))


def steps(program, engine, monkeypatch):
    spent, spend = [], work.Work.spend
    with monkeypatch.context() as patch:
        patch.setattr(work.Work, "spend", lambda self, n=1: (spent.append(n), spend(self, n)))
        run(program, engine)
    return sum(spent)


@st.composite
def tangles(draw):
    """Programs in which most lines matter: every line may read any before it, or observe."""
    names = {"bool": ["true"], "atom": ["a", "b"], "fun": ["f"]}
    lines = ["let a <- fresh() in let b <- fresh() in let f <- mem z. flip(1/3) in"]
    forms = [
        ("bool", "flip(1/4)"),
        ("bool", "flip(p)"),
        ("bool", "if {bool} then flip(2/3) else {bool}"),
        ("bool", "if {bool} then not {bool} else {bool}"),
        ("bool", "{bool} or {fun} @ {atom}"),
        ("bool", "{atom} = {atom}"),
        ("bool", "observe ({bool} or {bool})"),
        ("bool", "observe ({bool} and not {bool} or flip(1/2))"),
        ("bool", "{bool} and observe not ({bool} and {bool})"),
        ("bool", "(if {bool} then (observe {bool}; ()) else ()); {bool}"),
        ("atom", "if {bool} then {atom} else {atom}"),
        ("atom", "if flip(1/2) then {atom} else fresh()"),
        ("fun", "if {bool} then {fun} else mem z. z = {atom} or {fun} @ z"),
    ]

    class Drawn(dict):
        def __missing__(self, type_):
            return draw(st.sampled_from(names[type_][::-1]))

    for n in range(draw(st.integers(3, 7))):
        type_, form = draw(st.sampled_from(forms))
        lines.append(f"let x{n} <- {form.format_map(Drawn())} in")
        names[type_].append(f"x{n}")
    result = draw(st.sampled_from(["{bool}", "({bool}, (), {bool})", "({atom}, {fun}, {atom})"]))
    return parse("\n".join([*lines, result.format_map(Drawn())]))


@given(st.one_of(tangles(), tangles(), programs(lines=5, parameters=("p",), observe=True)))
def test_every_engine_is_the_small_step_semantics(program):
    expected = run(program, "small-step")
    for engine in [*TUNED, "branching", "big-step"]:
        assert run(program, engine) == expected, engine


@given(tangles())
def test_each_order_and_interruption_changes_nothing(program):
    expected = run(program, "small-step")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(engines, "SHORTEST", 1)
        assert run(program, "diagram") == run(program) == expected
        patch.setattr(engines, "causes_first", diagram.latest_first)
        assert run(program, "diagram") == expected
        patch.setattr(elimination, "ROWS_PER_VARIABLE", 0)
        assert run(program, "elimination") == expected
        patch.setattr(elimination, "SPARSE", 2 - state_limit().bit_length())
        assert run(program) == expected


def test_simplifying_a_gate_keeps_its_function():
    circuit = Circuit()
    coins = [circuit.coin(Fraction(1, 2)) for _ in range(3)]
    wires = [FALSE, TRUE, *coins, *(coin ^ 1 for coin in coins)]

    def value(wire, sides):
        if gate := circuit.gates.get(wire >> 1):
            return value(gate[1] if value(gate[0], sides) else gate[2], sides) ^ wire & 1
        return (0, *sides)[wire >> 1] ^ wire & 1

    for (b, then, otherwise), sides in product(product(wires, repeat=3), product((0, 1), repeat=3)):
        expected = value(then if value(b, sides) else otherwise, sides)
        assert value(circuit.ite(b, then, otherwise), sides) == expected


@pytest.mark.parametrize(
    ("shape", "n"),
    [("sparse", 11), ("deep", 9), ("wide", 10), ("polytree", 11), ("grid", 3), ("noisy", 6)],
)
def test_small_networks_against_their_joint_tables(shape, n):
    net, program = network(shape, n, shuffle=True)
    assert {chance(program, engine) for engine in TUNED} == {NETWORKS["answer"](net)}


@pytest.mark.parametrize("name", ["network-14.mem", "network-120.mem"])
def test_the_two_stored_networks(name):
    program = parse((ROOT / "tests/data" / name).read_text())
    expected = json.loads((ROOT / "tests/data/workload-answers.json").read_text())[name]
    assert {chance(program, engine) for engine in TUNED} == {Fraction(expected)}


@pytest.mark.parametrize(("shape", "n"), [("sparse", 60), ("polytree", 100), ("noisy", 30)])
def test_the_order_of_the_lines_does_not_matter(shape, n):
    assert chance(network(shape, n)[1]) == chance(network(shape, n, shuffle=True)[1])


@pytest.mark.parametrize(
    ("text", "best"),
    [
        (NETWORKS["memocat"](NETWORKS["network"]("grid", 8)), "elimination"),
        (FAMILIES["ring"](14, 12), "merging"),
        (FAMILIES["birthdays"](5, 8), "diagram"),
    ],
    ids=["grid", "ring", "birthdays"],
)
def test_the_default_takes_few_more_steps_than_the_best_engine(text, best, monkeypatch):
    program = parse(text)
    short_round = engines.ALLOWANCES * work.allowance() // engines.GROWTH
    assert steps(program, None, monkeypatch) < steps(program, best, monkeypatch) + short_round


@pytest.mark.parametrize("engine", TUNED)
@pytest.mark.parametrize("family", ["parity", "clusters"])
def test_the_steps_grow_no_faster_than_the_length(family, engine, monkeypatch):
    short, long = (parse(FAMILIES["memocat"](family, n)) for n in (150, 750))
    assert 1 < steps(long, engine, monkeypatch) / steps(short, engine, monkeypatch) < 6.5


def test_an_order_that_is_far_too_wide_is_given_up_unless_the_limit_is_raised():
    clique, alone = [set(range(40))], work.Work()
    with pytest.raises(LimitExceeded, match="100,000 states;"):
        elimination.plan(clique, set(), [*range(40)], alone)
    assert alone.left == alone.capacity
    assert len(elimination.plan(clique, set(range(10)), [*range(10, 40)], work.Work())) == 30
    with max_states(2**40):
        assert len(elimination.plan(clique, set(), [*range(40)], work.Work())) == 40


def test_a_long_blow_up_earns_few_more_steps_than_a_short_one(monkeypatch):
    spent, spend = [], work.Work.spend
    monkeypatch.setattr(work.Work, "spend", lambda self, n=1: (spent.append(n), spend(self, n)))
    with pytest.raises(LimitExceeded):
        run(network("grid", 45)[1])
    assert sum(spent) < 1.5 * engines.ALLOWANCES * work.allowance()


def test_a_plan_that_is_sure_to_end_is_not_refused():
    _, program = network("grid", 8)
    with max_states(1000):
        found = chance(program)
    assert found == chance(program, "merging")


@pytest.fixture
def tried(monkeypatch):
    """The names of the searches that `run` starts, in order."""
    names = []

    def noted(name, search):
        return lambda *arguments: (names.append(name), search(*arguments))[1]

    for name in ("branching", "elimination", "causes_first", "latest_first", "merging"):
        monkeypatch.setattr(engines, name, noted(name, getattr(engines, name)))
    return names


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ((ROOT / "tests/data/network-120.mem").read_text(), "elimination"),
        (FAMILIES["memocat"]("clusters", 300), "elimination"),
        ((ROOT / "tests/data/relational-6.mem").read_text(), "branching"),
        (FAMILIES["birthdays"](6, 8), "elimination causes_first"),
        (FAMILIES["ring"](40), "elimination causes_first latest_first merging"),
    ],
    ids=["network", "chain", "lazy table", "birthdays", "ring"],
)
def test_the_order_is_chosen_from_the_program(text, expected, tried):
    run(parse(text))
    assert tried == expected.split()


def test_merging_is_tried_alone_if_the_circuit_is_too_large(tried):
    """Both branches of an `if` are compiled, though no run takes this one."""
    never = "let x <- flip(1/2) in let y <- flip(1/2) in if (x and y) and not (y and x)"
    with max_states(1000):
        assert chance(parse(f"{never} then ({FAMILIES['calls'](30)}) else x")) == Fraction(1, 2)
    assert tried == ["merging"]


@pytest.mark.parametrize("limit", [10**6, 10**20, 10**400])
def test_a_high_limit_does_not_let_a_hopeless_search_run_on(limit, monkeypatch):
    with max_states(limit):
        assert steps(parse(FAMILIES["birthdays"](6, 8)), None, monkeypatch) < 3_000_000


def test_rounds_grow_and_unused_steps_pass_on():
    given = []

    def greedy(budget):
        given.append(budget.left)
        budget.spend(budget.left + 1)

    def hasty(budget):
        given.append(budget.left)
        raise LimitExceeded("too wide")

    with pytest.raises(LimitExceeded, match="100,000 states' worth of work"):
        engines.in_turn([greedy, hasty, greedy, greedy])
    long = engines.ALLOWANCES * work.allowance() // 4
    assert given == [n * k for n in (long // engines.GROWTH, long) for k in (1, 1, 2, 1)]


@pytest.mark.parametrize("engine", [None, "diagram"])
@pytest.mark.parametrize(("n", "days"), [(8, 8), (7, 10)])
def test_birthdays_are_not_refused(n, days, engine):
    program = parse(FAMILIES["birthdays"](n, days))
    assert chance(program, engine) == 1 - Fraction(perm(days, n), days**n)


def test_nor_is_a_long_circuit():
    p = Fraction(1, 3)
    for _ in range(13):
        p = p * p + (1 - p) * (1 - p)
    assert chance(parse(FAMILIES["calls"](13))) == p


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("()", {(): 1}),
        ("(flip(1/3); (), true)", {((), True): 1}),
        ("if flip(p) then ((), ()) else ((), ())", {((), ()): 1}),
        ("match ((), flip(1/2)) as (u, b) in observe b; (b, u)", {(True, ()): Fraction(1, 2)}),
    ],
)
def test_unit(text, expected, engine):
    assert run(parse(text), engine).map(lambda seen: seen.value) == Dist(expected)


@pytest.mark.parametrize("engine", ENGINES)
def test_unit_beside_nodes(engine):
    (seen,) = run(parse("((), mem x. true, (), fresh(), ())"), engine)
    assert str(seen) == "((), (f0, ((), (a0, ())))); f0–a0"


def test_a_trace_with_unit_is_typed():
    program = parse("let u <- () in let v <- (u, flip(1/2)) in v")
    reached = [step.target for trace in traces(program) for step in trace.steps]
    assert {c.judgement()[1] for c in reached} == {program.type}


def test_sixteen_coins():
    outcomes = run(parse(FAMILIES["coins"](16)))
    assert (len(outcomes), max(outcomes.values())) == (2**16, Fraction(2, 3) ** 16)


def test_twelve_parameters():
    none = 1
    for n in range(12):
        none *= 1 - unknown(f"p{n}")
    assert run(parse(FAMILIES["parameters"](12))).mass == 1 - none


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    "text",
    [FAMILIES["memocat"]("cover", 10), FAMILIES["calls"](30), FAMILIES["parameters"](30)],
    ids=["cover", "calls", "parameters"],
)
def test_a_blow_up_is_refused(text, engine):
    with max_states(500), pytest.raises(LimitExceeded, match=r"than 500 states.*--max-states"):
        run(parse(text), engine)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("limit", [10**9, 10**20, 10**400])
def test_any_limit_works(limit, engine):
    with max_states(limit):
        assert chance(parse(FAMILIES["memocat"]("cover", 2)), engine) == Fraction(17, 81)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
@pytest.mark.parametrize(
    ("text", "engine", "kibibytes", "code"),
    [
        (FAMILIES["memocat"]("cover", 6), "diagram", 1_000_000, 0),
        (FAMILIES["coins"](40), "merging", 200_000, 3),
    ],
    ids=["enough", "too little"],
)
def test_little_memory_does_not_abort(text, engine, kibibytes, code):
    command = [sys.executable, "-m", "memocat", "run", "-", "--semantics", engine]
    done = subprocess.run(
        ["sh", "-c", f'ulimit -v {kibibytes}; exec "$@"', "sh", *command, f"--max-states={10**20}"],
        input=text,
        capture_output=True,
        text=True,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
    )
    assert (done.returncode, "out of memory" in done.stderr) == (code, bool(code))
