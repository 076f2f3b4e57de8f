import os
import re
import subprocess
import sys
from contextlib import suppress
from importlib.metadata import version

import pytest
from click.shell_completion import ShellComplete

from memocat import MONADS
from memocat.commands.group import commands

PAIR = "(mem x. flip(1/3), fresh())"
NEGATION = "let f <- mem x. flip(1/2) in\nmem y. not f @ y"


def test_run_and_denote_json(memocat):
    outcomes = [
        {"value": ["f0", "a0"], "edges": [], "probability": "2/3"},
        {"value": ["f0", "a0"], "edges": [["f0", "a0"]], "probability": "1/3"},
    ]
    head = {"file": "a.mem", "type": "fun * atom"}
    assert memocat("run", "--json", "a.mem", a=PAIR).json == [{**head, "outcomes": outcomes}]
    with_biases = [{**o, "biases": {"f0": "1/3"}} for o in reversed(outcomes)]
    assert memocat("denote", "--json", "a.mem").json == [{**head, "outcomes": with_biases}]


def test_an_open_program_has_a_denotation_at_each_orbit(memocat):
    (found,) = memocat(
        "denote", "--json", "a.mem", a="given f: fun, x: atom in f @ x and f @ fresh()"
    ).json
    assert [
        (o["world"]["edges"], [x["probability"] for x in o["outcomes"]]) for o in found["orbits"]
    ] == [
        ([], ["1"]),
        ([["f0", "a0"]], ["1 - λ(f0)", "λ(f0)"]),
    ]


@pytest.mark.parametrize("command", [["run"], ["denote"], ["denote", "--monad", "memo-joint"]])
def test_evidence(memocat, command):
    good = "let b <- flip(1/2) in let _ <- observe (b or flip(1/2)) in b"
    result = memocat(*command, "--json", "a.mem", "b.mem", a=good, b="observe false")
    first, second = result.json
    assert (first["evidence"], [o["probability"] for o in first["outcomes"]]) == (
        "3/4",
        ["1/3", "2/3"],
    )
    assert (second["error"]["kind"], result.code) == ("impossible-evidence", 2)


def test_a_bad_file_does_not_stop_the_rest(memocat, tmp_path):
    (tmp_path / "folder").mkdir()
    files = ["missing.mem", "folder", "binary.mem", "empty.mem", "open.mem", "deep.mem", "-"]
    contents = {
        "binary": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR",
        "empty": "",
        "open": "given x: atom in x",
        "deep": "(" * 999,
    }
    result = memocat("run", "--json", *files, stdin="true", **contents)
    assert [row["file"] for row in result.json] == files
    kinds = [row.get("error", {}).get("kind") for row in result.json]
    assert (kinds, result.code) == (["file", "file", "file", "syntax", "type", "limit", None], 3)


def test_an_error_shows_its_place(memocat):
    result = memocat("run", "a.mem", a="let x <- fresh() in\n\tnot x")
    assert (result.code, result.out) == (2, "")
    assert result.err.splitlines() == [
        "a.mem:2:6: type error: expected bool after 'not', but this has type atom",
        " 2 |  not x",
        "   |      ^",
    ]


CLEAN = "# café\nlet x <- flip(1/3) in\n  not x\n"


@pytest.mark.parametrize(
    "data",
    [
        *(
            CLEAN.encode(e)
            for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        *(CLEAN.replace("\n", end).encode() for end in ("\r\n", "\r")),
        *(CLEAN.replace(" ", space).encode() for space in ("\t", "\xa0")),
        CLEAN.replace(" ", "\xa0").encode("cp1252"),
        CLEAN.replace("café", "wait… “ok”").encode("cp1252"),
    ],
    ids=range(12),
)
def test_files_as_people_save_them(memocat, data):
    assert memocat("run", "a.mem", a=data) == memocat("run", "a.mem", a=CLEAN)
    assert "true   2/3" in memocat("run", "a.mem", a=data).out


def test_a_code_page_is_not_guessed_outside_comments(memocat):
    assert "not UTF-8" in memocat("run", "a.mem", a="flip(θ)".encode("cp1253")).err


def test_long_answers_print(memocat):
    (found,) = memocat("run", "--json", "a.mem", a="flip(1e-5000)").json
    assert found["outcomes"][1]["probability"] == "1/1" + "0" * 5000


@pytest.mark.parametrize("command", ["run", "denote", "trace", "check"])
@pytest.mark.parametrize("flag", ["--max-states", "--max-bytes"])
def test_a_limit_names_its_flag(memocat, command, flag):
    result = memocat(command, flag, 5, "a.mem", a=f"({', '.join(['flip(1/2)'] * 9)})")
    assert (result.code, flag in result.err) == (3, True)


def test_a_total_table_that_is_too_large_points_to_run(memocat):
    lets = "".join(f"let f{n} <- mem x. flip(1/3) in\n" for n in range(100))
    result = memocat(
        "denote",
        "a.mem",
        a=lets + "let a <- fresh() in " + " or ".join(f"f{n} @ a" for n in range(100)),
    )
    assert (result.code, "memocat run" in result.err) == (3, True)


def test_not_invariant(memocat):
    result = memocat("denote", "--json", "a.mem", a=NEGATION)
    error = result.json[0]["error"]
    assert (result.code, error["kind"], error["line"], error["column"]) == (
        2,
        "not-invariant",
        2,
        1,
    )
    for words in (
        "1 on the row [f @ y = false]",
        "0 on the row [f @ y = true]",
        "memocat run",
        "memo-joint",
    ):
        assert words in error["message"]


def test_check(memocat):
    result = memocat("check", "--json", "a.mem", "b.mem", "c.mem", a=PAIR, b=NEGATION, c="fresh()")
    found = [(row["invariant"], row["sound"], row["agree"]) for row in result.json]
    assert (found, result.code) == (
        [(True, True, True), (False, None, True), (True, True, True)],
        0,
    )
    assert memocat("check", "--json", "--monad", "memo-joint", "b.mem").json[0]["sound"] is True
    printed = memocat(
        "check", "--json", "--as-printed", "a.mem", a="let a <- fresh() in (mem x. x = a) @ a"
    )
    assert (printed.json[0]["sound"], printed.code) == (False, 1)


def test_equiv(memocat):
    context = "given x: atom, y: atom in "
    result = memocat("equiv", "--json", "a.mem", "b.mem", a=context + "x = y", b=context + "false")
    witness = result.json[0]["witness"]
    assert (result.code, result.json[0]["equivalent"], witness["context"]) == (
        1,
        False,
        {"x": "a0", "y": "a0"},
    )
    assert [witness[side]["outcomes"][0]["value"] for side in ("left", "right")] == [True, False]
    assert memocat("equiv", "a.mem", "b.mem", b=context + "y = x").code == 0
    assert memocat("equiv", "a.mem", "b.mem", b="true").err.startswith("b.mem:1:1: type error")
    assert memocat("equiv", "a.mem", "b.mem", a=NEGATION, b="mem x. true").err.startswith(
        "a.mem:2:1: not-invariant"
    )


def test_trace_json(memocat):
    (found,) = memocat("trace", "--json", "a.mem", a="observe (mem x. flip(1/3)) @ fresh()").json
    assert [(b["probability"], b["discarded"]) for b in found["branches"]] == [
        ("1/3", False),
        ("2/3", True),
    ]
    assert found["branches"][0]["steps"][-1]["table"]["entries"] == [["f0", "a0", True]]


def test_laws_json(memocat):
    result = memocat("laws", "--json", "--jobs", 1, "--law", "associativity")
    (report,) = result.json
    assert (result.code, report["bound"], report["worlds"]) == (0, {"functions": 2, "atoms": 2}, 20)
    (law,) = report["laws"]
    assert law.pop("larger_samples") > 0 and len(law.pop("assumes")) == 4
    assert report["laws"] == [
        {
            "name": "associativity",
            "verdict": "proved",
            "cases": 540,
            "samples": 0,
            "all_worlds": False,
            "reach": "up to 2 functions and 2 atoms",
            "counterexample": None,
        }
    ]


def test_a_refuted_law_exits_with_one(memocat):
    result = memocat("laws", "--json", "--monad", "memo-pushout", "--law", "fresh-naturality")
    (e,) = result.json[0]["laws"][0]["counterexample"]["embeddings"]
    assert (result.code, e["from"]["functions"], e["to"]["functions"], e["to"]["atoms"]) == (
        1,
        [],
        ["f0"],
        [],
    )


@pytest.mark.parametrize(
    ("arguments", "choice"),
    [
        (["laws", "--monad", "x"], "memo-pushout"),
        (["laws", "--law", "x"], "associativity"),
        (["laws", "--types", "bool,int"], "bool, atom, fun"),
        (["laws", "--types", ""], "bool, atom, fun"),
        (["laws", "--monad", "names", "--types", "fun"], "bool, atom, or"),
        (["laws", "--functions", "-1"], "0, 1, 2"),
        (["laws", "--jobs", "0"], "1 to"),
        (["laws", "--monad", "missing.py:M"], "No such file"),
        (["check", "--monad", "names", "a.mem"], "memo-joint"),
        (["run", "--semantics", "x", "a.mem"], "big-step"),
    ],
)
def test_a_bad_choice_gets_one_line_with_the_good_ones(memocat, arguments, choice):
    result = memocat(*arguments)
    assert (result.code, result.err.count("\n"), choice in result.err) == (2, 1, True)


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("def f(:", "SyntaxError"),
        ("\nimport nowhere", "mine.py, line 2"),
        ("M = 3", "not a monad"),
        ("from coend import Memo\nclass N(Memo): pass", "choose from N"),
        ("from coend import CoendMonad\nclass M(CoendMonad): pass", "needs a `base`"),
        ("from presheaf import Monad\nclass M(Monad): pass", "abstract"),
        (
            "from cat import *\nfrom coend import CoendMonad\nclass W(Names):\n"
            "    def extensions(self, sort): return 1 // 0\n"
            "class M(CoendMonad): base = Worlds(W(0))",
            "mine.py, line 4",
        ),
        (
            "from cat import *\nfrom coend import CoendMonad\nclass W(Names):\n"
            "    def restrict(self, nodes): return Names(0)\n"
            "class M(CoendMonad): base = Worlds(W(0))",
            "mine.py, line 3",
        ),
    ],
)
def test_a_users_file_that_cannot_be_used(memocat, tmp_path, source, words):
    (tmp_path / "mine.py").write_text(source)
    result = memocat("laws", "--monad", "mine.py:M")
    assert (result.code, result.err.count("\n"), words in result.err) == (2, 1, True), result.err


def test_a_users_model_interprets_programs(memocat, tmp_path):
    flip = "def flip(self, g, p): return super().flip(g, (1 - p) ** 2 / (1 - p))"
    source = f"from coend import Memo\nclass M(Memo):\n    {flip}"
    (tmp_path / "mine.py").write_text(source)
    assert "[true]   2/3" in memocat("denote", "--monad", "mine.py:M", "a.mem", a="flip(1/3)").out
    result = memocat("denote", "--monad", "mine.py:M", "a.mem", a="flip(1)")
    assert (result.code, "mine.py, line 3" in result.err) == (2, True)


@pytest.mark.parametrize(
    ("arguments", "size"),
    [
        (["--functions", 9, "--atoms", 9], "22,301,789,252,077 worlds"),
        (["--atoms", 10**9], "12 nodes"),
        (["--monad", "names", "--atoms", 10], "9,864,101 embeddings"),
        (["--types", "atom*atom*atom*atom*atom"], "4 factors"),
    ],
)
def test_a_bound_out_of_reach(memocat, arguments, size):
    result = memocat("laws", *arguments)
    assert (result.code, size in result.err) == (3, True)


def test_help_lists_every_monad(memocat):
    text = "".join(memocat("laws", "--help").out.split())
    assert all(name in text for name in MONADS)


def test_an_unknown_monad_gets_the_full_list(memocat):
    text = memocat("laws", "--monad", "?").err
    assert all(name in text for name in MONADS)


def test_control_characters_stay_text(memocat):
    result = memocat("run", "a.mem", "\x1b[2J.mem", a="oops # \x1b]0;title\x07 \u202e")
    assert not set(result.err) & set("\x1b\x07\u202e")
    assert r"\x1b]0;title\x07 \u202e" in result.err


def process(*arguments, **options):
    command = [sys.executable, "-m", "memocat", *arguments]
    return subprocess.run(
        command, **{"capture_output": True, "timeout": 120, **options}, check=False
    )


def test_version():
    assert process("--version").stdout.decode().split() == ["memocat", version("memocat")]


def test_a_terminal_that_is_not_utf8():
    result = process(
        "denote",
        "-",
        input="mem x. flip(θ)".encode(),
        env={**os.environ, "PYTHONIOENCODING": "ascii"},
    )
    assert (result.returncode, b"f0 |-> theta" in result.stdout) == (0, True)


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes")
@pytest.mark.parametrize(("options", "code"), [([], 141), (["--html", "a.html"], 0)])
def test_a_closed_pipe_ends_quietly_and_loses_no_page(options, code, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    streams = {"capture_output": False, "stdout": writer, "stderr": subprocess.PIPE}
    result = process("denote", "-", *options, input=b"true", cwd=tmp_path, **streams)
    os.close(writer)
    assert (result.returncode, result.stderr) == (code, b"")
    assert (tmp_path / "a.html").exists() == bool(options)


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("no_color", ["", "1"])
def test_a_terminal_gets_a_progress_bar_and_colour_unless_it_declines(no_color):
    ours, theirs = os.openpty()
    command = [sys.executable, "-m", "memocat", "laws", "--law", "associativity", "--jobs", "1"]
    environment = {**os.environ, "TERM": "xterm", "NO_COLOR": no_color}
    with subprocess.Popen(command, stdout=theirs, stderr=theirs, env=environment):
        os.close(theirs)
        shown = b""
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
    os.close(ours)
    assert b"%" in shown
    assert bool(re.search(rb"\x1b\[(\d+;)*[39]\d(;\d+)*m", shown)) == (not no_color)


def test_a_long_fraction_has_a_decimal_beside_it(memocat):
    text = "observe flip(0.000123457); flip(1e-30)"
    for command in ("run", "denote"):
        false, true, evidence = memocat(command, "a.mem", a=text).out.splitlines()[1:]
        assert true.endswith(f"1/1{'0' * 30}  ≈ 1e-30") and false.endswith("≈ 1.00000")
        assert evidence.endswith("123457/1000000000  ≈ 0.000123457")
        assert "2248" not in memocat(command, "--json", "a.mem").out
    assert "≈" not in memocat("run", "a.mem", a="flip(123/1000)").out


@pytest.mark.parametrize("command", ["run", "denote"])
def test_numerals_are_listed_by_their_size(command, memocat):
    text = "(if flip(1/2) then 10 else if flip(1/2) then 2 else 9 : 11)"
    lines = memocat(command, "a.mem", a=text).out.splitlines()
    assert [line.split()[0].strip("[]") for line in lines[1:]] == ["2", "9", "10"]
    (answer,) = memocat(command, "a.mem", "--json").json
    assert [outcome["value"] for outcome in answer["outcomes"]] == ["2", "9", "10"]


@pytest.mark.parametrize(
    "line",
    [
        *("run", "run a.mem", "denote", "check", "trace", "equiv", "equiv a.mem"),
        *("laws --theory", "laws --checkpoint", "laws --monad", "denote --monad", "laws --html"),
    ],
)
def test_a_shell_is_asked_to_complete_file_names(line):
    completion = ShellComplete(commands, {}, "memocat", "_MEMOCAT_COMPLETE")
    assert [item.type for item in completion.get_completions(line.split(), "a")] == ["file"]
