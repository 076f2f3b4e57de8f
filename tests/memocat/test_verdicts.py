"""Small inputs on which a verdict is easy to get wrong. The right ones are model-labelled."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests/data"
ROWS = [json.loads(line) for line in (DATA / "verdicts.jsonl").read_text("utf-8").splitlines()]


def results(result):
    """What a command's answer may be called."""
    if result.code == 2:
        return {"error"}
    (answer,) = result.json
    if "laws" in answer:
        return {answer["laws"][0]["verdict"]}
    found = {True: "equivalent", False: "different", None: "undecided"}[answer["equivalent"]]
    return {found, *["assumes"] * ("fails" in " ".join(answer.get("assumes", ())))}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["name"])
def test_each_row(row, memocat):
    monad = ["--json", "--monad", DATA / row["monad"] if ".py" in row["monad"] else row["monad"]]
    monad += row.get("flags", [])
    if "equiv" in row:
        result = memocat("equiv", "a.mem", "b.mem", *monad, a=row["equiv"][0], b=row["equiv"][1])
    elif "law" in row:
        result = memocat("laws", "--jobs", 1, "--law", row["law"], *monad)
    else:
        result = memocat("laws", "--jobs", 1, "--theory", "t.mem", *monad, t=row["theory"])
    assert results(result) & {*row["right"]}, row["why"]
    assert result.code != 2 or "tabulate" in result.err or row["name"] != "itself"


CLASS = """
from fractions import Fraction
from coend.effects.distribution import Distribution
from presheaf import BOOL, Dist, equation

class Mine(Distribution):
    @equation("two-sided")
    def two_sided(self, given, g):
        sides = len(Dist.bernoulli(given.parameter("θ")))
        yield "a coin has two outcomes", self.unit(BOOL, g, sides == 2), self.unit(BOOL, g, True)

    @equation("lookup")
    def lookup(self, given, g):
        a = given.parameter("a")
        yield "no change", self.flip(g, {Fraction(1, 1000): 0}.get(a, a)), self.flip(g, a)
"""
CHECK = """
import json, memocat
report = memocat.check_laws(Mine, functions=1, atoms=1, laws=["two-sided", "lookup", "right-unit"])
print(json.dumps(report.to_json()))
"""


def test_one_class_has_one_verdict_wherever_it_lies(tmp_path):
    for package in ("cat", "presheaf", "coend", "lang", "memocat"):
        shutil.copytree(ROOT / package, tmp_path / package)
    (tmp_path / "mine.py").write_text(CLASS, "utf-8")
    (tmp_path / "coend/effects/mine.py").write_text(CLASS, "utf-8")
    with open(tmp_path / "coend/effects/memo.py", "a", encoding="utf-8") as memo:
        memo.write(CLASS)
    places = [
        *(
            f"from {module} import Mine"
            for module in ("mine", "coend.effects.mine", "coend.effects.memo")
        ),
        CLASS,
        f"exec({CLASS!r})",
        f"exec(compile({CLASS!r}, '<ipython-input-1-0>', 'exec'))",
    ]
    reports = [
        subprocess.check_output([sys.executable, "-c", place + CHECK], cwd=tmp_path)
        for place in places
    ]
    assert len(set(reports)) == 1
    two_sided, lookup, unit = json.loads(reports[0])["laws"]
    assert (two_sided["verdict"], lookup["verdict"], unit["verdict"]) == (
        "refuted",
        "proved",
        "proved",
    )
    assert "`Mine.lookup`, which looks at the value of a weight" in " ".join(lookup["assumes"])


def test_explain_shows_one_case_and_the_rules(memocat):
    options = ["laws", "--law", "associativity", "--functions", 1, "--atoms", 1, "--explain"]
    text = memocat(*options, "--html", "proof.html").out
    board = text.partition("Its left side is")[2].partition("The two sides")[0]
    left, right = (side.split() for side in board.split("and its right side is"))
    assert left == right and "w1*" in board and "m = w1 |" in text
    assert all(f"\n  {rule} " in text for rule in ("identity", "instance", "cover"))
    assert "Why associativity holds" in Path("proof.html").read_text("utf-8")
    assert memocat(*options, "--json").json[0]["proofs"][0]["law"] == "associativity"


def test_explain_shows_the_rules_that_were_used_and_no_proof_that_there_is_not(memocat):
    def text(*options, **files):
        return memocat("laws", "--explain", "--atoms", 2, *options, **files).out

    pasted = text("--monad", "names", "--law", "functor-composition", "--law", "unit-naturality")
    assert "  presentation " in pasted and "  paste " in pasted
    assert "  instance " not in text("--law", "right-unit", "--functions", 1, "--no-reduce")
    assert "  table " in text("--monad", DATA / "verdict_monads.py:Update", "--law", "strength")
    assert "  yoneda " in text("--theory", "t.mem", t="law it: given a: atom in a = a === true")
    assert "Why" not in text("--monad", "memo-pushout", "--law", "fresh-naturality")
    assert text("--monad", "names").count("Why") == 1


SLOW = """
import time
from coend import NameGeneration
from presheaf import equation

class Slow(NameGeneration):
    @equation("slow")
    def slow(self, given, g):
        if len(g.nodes) == 3:
            {last}
        yield from ()
"""
TWO_LAWS = ["laws", "--monad", "slow.py:Slow", "--law", "left-unit", "--law", "slow", "--jobs", "1"]
TWO_LAWS += ["--atoms", "3"]


def test_after_a_limit_the_finished_verdicts_are_printed(memocat):
    last = "raise __import__('cat').LimitExceeded('too much')"
    Path("slow.py").write_text(SLOW.format(last=last), "utf-8")
    result = memocat(*TWO_LAWS)
    assert result.code == 3 and "left-unit  proved" in result.out and "no verdict" in result.out
    result = memocat(*TWO_LAWS, "--json")
    assert not result.out and "left-unit  proved" in result.err


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a terminal")
def test_a_terminal_sees_each_verdict_as_it_comes_and_all_after_ctrl_c(tmp_path):
    (tmp_path / "slow.py").write_text(SLOW.format(last="time.sleep(600)"), "utf-8")
    ours, theirs = os.openpty()
    command, environment = (
        [sys.executable, "-m", "memocat", *TWO_LAWS],
        {**os.environ, "TERM": "xterm"},
    )
    with subprocess.Popen(
        command, stdout=theirs, stderr=theirs, env=environment, cwd=tmp_path
    ) as run:
        os.close(theirs)
        shown, deadline = b"", time.monotonic() + 120
        while b"left-unit: proved" not in shown and time.monotonic() < deadline:
            shown += os.read(ours, 4096)
        run.send_signal(signal.SIGINT)
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
    os.close(ours)
    assert run.returncode == 130
    assert b"left-unit: proved" in shown and b"left-unit  proved" in shown
