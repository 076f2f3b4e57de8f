"""What `memocat discover` finds, and how it says so."""

import json
import os
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

from cat import MemocatError
from cat.budget import max_states
from coend import Distribution, LocalState, RandomGraph
from memocat import check_laws, discover_laws
from memocat.checker.job import TheoryFile
from memocat.discovery import samples, theory
from presheaf import (
    ATOMS,
    BOOL,
    UNIT,
    ExceptT,
    Identity,
    Monoid,
    ReaderT,
    SetMonad,
    StateT,
    WriterT,
    algebraic,
    operation,
)

DATA = Path(__file__).parents[2] / "data"
ROWS = [json.loads(line) for line in (DATA / "discoveries.jsonl").read_text("utf-8").splitlines()]


def located(monad):
    return str(DATA / monad) if ".py:" in monad else monad


@cache
def found(monad):
    return discover_laws(located(monad))


def texts(discovery):
    return [law.text for law in discovery.laws]


def checked(monad, text):
    return check_laws(monad, theory=TheoryFile("found.mem", text))


@pytest.mark.parametrize(
    "row",
    [
        pytest.param(row, marks=[pytest.mark.slow] * (row["most"] > 12), id=row["name"])
        for row in ROWS
    ],
)
def test_a_theory_is_short_and_true_and_tells_its_rivals_apart(row):
    discovery = found(row["monad"])
    assert 0 < len(discovery.laws) <= row["most"]
    assert (discovery.undecided, discovery.stopped_at) == ((), None)
    report = checked(located(row["monad"]), str(discovery))
    assert [law.name for law in report.laws] == [law.name for law in discovery.laws]
    assert report.proved
    for rival in row["rivals"]:
        assert checked(located(rival), str(discovery)).refuted, rival


def test_local_state_has_the_axioms_of_plotkin_and_power():
    assert texts(found("local-state")) == [
        "given b: bool in new(b); () === ()",
        "given a: atom in get(a); () === ()",
        "given b: bool, c: bool in (new(b), new(c)) === let x <- new(c) in (new(b), x)",
        "given a: atom, v: bool in (new(v), get(a)) === let x <- get(a) in (new(v), x)",
        "given b: bool in let x <- new(b) in (x, get(x)) === (new(b), b)",
        "given a: atom, v: bool, w: bool in let x <- new(v) in set(a, w); x === set(a, w); new(v)",
        "given b: bool, c: bool in let x <- new(b) in set(x, c); x === new(c)",
        "given a: atom, b: atom in (get(a), get(b)) === let x <- get(b) in (get(a), x)",
        "given a: atom in (get(a), get(a)) === let x <- get(a) in (x, x)",
        "given a: atom, b: atom, v: bool where not a = b in "
        "let x <- get(a) in set(b, v); x === set(b, v); get(a)",
        "given a: atom in let x <- get(a) in set(a, x); x === get(a)",
        "given a: atom, v: bool in set(a, v); get(a) === set(a, v); v",
        "given a: atom, b: atom, v: bool, w: bool where not a = b in "
        "set(a, v); set(b, w) === set(b, w); set(a, v)",
        "given a: atom, v: bool, w: bool in set(a, v); set(a, w) === set(a, w)",
    ]


@pytest.mark.slow
def test_local_state_has_no_further_law_of_three_calls():
    larger = discover_laws("local-state", 3)
    assert (texts(larger), larger.stopped_at) == (texts(found("local-state")), None)


class Toggling(SetMonad):
    """A bit. Its elements are lists, which have no hash, and it has an operation called m."""

    def pure(self, x):
        return [(x, False), (x, True)]

    def bind(self, m, f):
        return [f(x)[s] for x, s in m]

    def elements(self, values):
        return [
            [(x, s), (y, t)]
            for x in values
            for y in values
            for s in (False, True)
            for t in (False, True)
        ]

    @operation(BOOL, result=UNIT)
    def b(self, v):
        return [((), v), ((), v)]

    @operation(result=UNIT)
    def m(self):
        return [((), True), ((), False)]


MONOID = algebraic("m/2", "x/0", "m(m(a, b), c) = m(a, m(b, c))", "m(a, x) = a = m(x, a)")
COUNTING = WriterT(Identity, Monoid(0, lambda m, n: (m + n) % 3, range(3)))


@pytest.mark.parametrize(
    ("monad", "operations", "expected"),
    [
        (
            ExceptT(Identity),
            None,
            [
                "given m(): A, x: A in catch(x, m()) === x",
                "given m(): A in catch(raise(), m()) === m()",
                "given m(): A in catch(m(), raise()) === m()",
                "given m(): A in raise(); m() === raise()",
            ],
        ),
        (
            ExceptT(Identity, ["low", "high"]),
            "raise,handle",
            ["given e: error, k(error): A in handle(raise(e), fn x. k(x)) === k(e)"],
        ),
        ("memo", "flip, mem", ["given a: atom in (mem x. flip(p)) @ a === flip(p)"]),
        ("distribution", None, ["flip(p) === not flip(1 - p)", "flip(0) === false"]),
        ("beta-bernoulli", None, ["draw(urn(1, 1)) === flip(1/2)"]),
        (ReaderT(Identity), None, ["given b: bool in local(b, ask()) === b"]),
        (
            COUNTING,
            ["tell", "listen"],
            ["given x: A in listen(x) === (x, 0)", "tell(1); tell(2) === ()"],
        ),
        (COUNTING, ["censor"], ["given m(): A in censor(fn x. x, m()) === m()"]),
        (Toggling, None, ["given c: bool in b(c); m() === b(not c)", "m(); m() === ()"]),
        (
            MONOID,
            None,
            [
                "given y: A in if m() then x() else y === y",
                "given y: A in if m() then y else x() === y",
            ],
        ),
    ],
)
def test_each_kind_of_effect_has_its_known_laws(monad, operations, expected):
    discovery = discover_laws(monad, operations=operations)
    assert {*expected} <= {*texts(discovery)}
    assert not discovery.undecided
    assert len({law.name for law in discovery.laws}) == len(discovery.laws) <= 12


@pytest.mark.slow
def test_no_special_case_and_no_consequence_is_printed():
    assert texts(discover_laws("distribution", 3)) == [
        "flip(p) === not flip(1 - p)",
        "flip(p); () === ()",
        "flip(0) === false",
        "(flip(p), flip(q)) === let x <- flip(q) in (flip(p), x)",
    ]


def test_the_checker_stops_the_guesses_of_blind_samples(monkeypatch):
    monkeypatch.setattr(samples.Samples, "outcome", lambda *_: 0)
    blind = discover_laws(StateT(Identity), 1)
    assert texts(blind) == ["get(); () === ()"]


class Crowded(Distribution):
    @operation(ATOMS)
    def crowded(self, g, a):
        return self.unit(BOOL, g, sum(g.row(a)) >= 4)


def test_nothing_is_printed_that_follows_only_from_a_guess_refuted_in_a_large_world():
    assert not [
        text for text in texts(discover_laws(Crowded)) if "false" in text and "crowded" in text
    ]


def test_a_law_that_is_only_tested_is_marked():
    lines = str(discover_laws("list", operations=["once"])).splitlines()
    assert "law once-return: given x: A in once(x) === x" in lines
    assert "law once-once: given m(): A in once(once(m())) === once(m())  # only tested" in lines


def test_the_command_prints_a_theory_that_is_accepted_as_it_stands(memocat):
    result = memocat("discover", "--monad", "powerset")
    assert (result.code, result.out) == (0, str(found("powerset")))
    comment = " ".join(line[2:] for line in result.out.splitlines() if line.startswith("# "))
    assert "so there may be others" in comment
    assert "up to 2 calls of fail or choose" in comment
    assert memocat("laws", "--theory", "found.mem", found=result.out).code == 0


def test_json(memocat):
    (data,) = memocat("discover", "--monad", "powerset", "--json", "--jobs", 2).json
    assert data == found("powerset").to_json()
    assert (data["monad"], data["size"], data["operations"]) == ("powerset", 2, ["fail", "choose"])
    assert data["laws"][0]["text"] == "choose() === not choose()"
    assert data["laws"][0]["verdict"] == "proved"


def test_the_output_is_the_same_on_every_run():
    command = [sys.executable, "-m", "memocat", "discover", "--monad", located(ROWS[0]["monad"])]
    outputs = {
        subprocess.check_output(command, env=os.environ | {"PYTHONHASHSEED": seed}, text=True)
        for seed in "12"
    }
    assert outputs == {str(found(ROWS[0]["monad"]))}


def test_each_law_is_given_as_it_is_found():
    seen = []
    last = discover_laws("names", progress=seen.append)
    assert [len(each.laws) for each in seen] == [0, 1, 2]
    assert seen[-1] == last


def test_only_a_built_in_monad_gets_an_effect_line():
    assert "\neffect local-state\n" in str(discover_laws(LocalState, 1, operations=["get"]))
    assert "\neffect" not in str(discover_laws(RandomGraph(0), 1, operations=["vertex"]))


def test_with_no_law_the_file_is_still_a_theory():
    text = str(discover_laws("multiset", 1, operations=[]))
    assert "No law was found" in text
    assert checked(None, text).proved


def test_a_search_that_runs_out_of_work_ends_with_what_it_has(memocat, monkeypatch):
    monkeypatch.setattr(theory, "WORK", 5 * theory.A_CHECK)
    result = memocat("discover", "--monad", "local-state", "--size", 5)
    assert (result.code, result.out.count("\nlaw ")) == (0, 4)
    assert "reached its limit on work at size 2" in result.out
    assert memocat("laws", "--theory", "found.mem", found=result.out).code == 0


def test_a_guess_past_the_checkers_limits_is_no_law():
    with max_states(1):
        discovery = discover_laws("nonempty-powerset", 1)
    assert "has too many terms" in discovery.undecided[0]
    assert "law choose-symmetry" not in str(discovery)
    assert "# The checker could not decide choose() === not choose() (" in str(discovery)


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (["--size", 6], 3, "the size 6 is out of reach: the limit is 5 calls"),
        (["--size", 0], 2, "--size cannot be 0"),
        (["--jobs", 0], 2, "--jobs cannot be 0"),
        (["--operations", "flip,flop"], 2, "'flop'; choose from fresh, flip, mem"),
        (["--monad", "nonsense"], 2, "unknown monad 'nonsense'"),
    ],
)
def test_bad_choices_are_refused_before_anything_is_printed(arguments, code, words, memocat):
    result = memocat("discover", *arguments)
    assert (result.code, result.out, words in result.err) == (code, "", True)


def test_a_fault_in_the_monad_is_reported_at_its_line():
    with pytest.raises(MemocatError, match=r"TypeError: .*verdict_monads.py, line \d+"):
        discover_laws(located("verdict_monads.py:NoReturn"))


def test_what_a_monad_prints_or_is_called_stays_out_of_the_laws(memocat):
    Path("loud.py").write_text(
        "import coend\n"
        "class M(coend.NameGeneration):\n"
        "    name = 'a\\nlaw x: true === false\\x1b[2J'\n"
        "    def unit(self, X, g, x):\n"
        "        print('law y: true === false')\n"
        "        return super().unit(X, g, x)\n"
    )
    out = memocat("discover", "--monad", "loud.py:M", "--size", 1, "--jobs", 1).out
    assert [line for line in out.splitlines() if line and line[0] != "#"] == [
        "law fresh-discard: fresh(); () === ()"
    ]
    assert "\x1b" not in out


def test_an_error_of_the_caller_is_not_blamed_on_the_monad():
    def leave(found):
        if found.laws:
            sys.exit(141)  # As the command does if its output is closed.

    with pytest.raises(SystemExit):
        discover_laws("names", progress=leave)


def test_a_fault_in_the_states_is_reported_at_its_line():
    class Stateless(LocalState):
        def arbitrary_state(self, g, given):
            return {}[g]

    with pytest.raises(MemocatError, match=r"KeyError: .*test_discover.py, line \d+"):
        discover_laws(Stateless)
