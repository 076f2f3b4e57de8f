"""The report is one that a person can read, and hides nothing."""

import re
from pathlib import Path

import pytest

from coend import Distribution
from memocat import check_laws
from memocat.checker import plan
from memocat.checker.job import TheoryFile
from memocat.checker.wording import smaller_check
from memocat.pages.render import laws_page
from presheaf import BOOL, MonadFault, equation

DATA = Path(__file__).parents[1] / "data"
MONTY = """effect distribution
def door() = if flip(1/3) then 0 else if flip(1/2) then 1 else 2 in
law switch: door() != door() === flip(2/3)
law stay: door() = door() === flip(1/2)
"""


def of_a_theory(text, monad=None, **options):
    return check_laws(monad, theory=TheoryFile("t.mem", text), **options)


def test_what_is_trusted_is_said_once_and_rows_cite_only_their_own():
    report = check_laws(functions=1, atoms=1)
    text, rows = str(report), {row.split()[0]: row for row in report.rows()}
    assert text.count("offers every") == text.count("1 function and 1 atom") == 1
    assert "add any that you know of" not in text
    assert "assumes" not in rows["associativity"] and "assumes [1]" in rows["flip-naturality"]
    assert report.footnotes()[0].startswith("[1] θ lies in [0, 1]")
    whole = " ".join(report.to_json()["laws"][6]["assumes"])
    assert "offers every state" in whole and "add any that you know of" in whole


def test_it_is_the_same_for_every_monad_but_for_what_the_monad_adds():
    def foot(monad):
        lines = check_laws(monad, atoms=0, laws=["right-unit"]).foot()
        return [re.sub(r"in `.*|code of .*", "", line) for line in lines]

    assert foot("memo") == foot("powerset") == foot(f"{DATA}/verdict_monads.py:Bit")
    *same, more = foot(f"{DATA}/verdict_monads.py:Selection")
    assert same == foot("memo") and "tabulate` tells all elements apart" in more


def test_the_advice_is_in_the_explanation_and_once_on_the_page():
    report = check_laws(functions=1, atoms=1, laws=["associativity", "left-unit"], explain=True)
    for shown in (str(report), page := laws_page(report)):
        assert shown.count("make sure that neither runs a computation twice") == 1
    refuted = laws_page(check_laws("memo-pushout", laws=["fresh-naturality"], atoms=1))
    assert not re.search(r">(&#34;|\"){2}<|<pre></pre>", page + refuted)
    assert len(check_laws("powerset", atoms=0, explain=True).proofs) == 1


def test_a_divisor_is_listed_only_if_it_can_be_zero():
    def cited(given, bias):
        text = f"law it: {given} flip({bias}) === not flip(1 - {bias})"
        return " ".join(of_a_theory(text, "distribution").cited)

    assert "is not 0" not in cited("", "t / (t + 1)") + cited("given t: positive in", "t / t")
    assert "t is not 0" in cited("", "t / t")


def test_a_law_with_no_node_says_nothing_of_worlds():
    text = str(of_a_theory(MONTY))
    assert "stay is refuted" in text and re.search(r"switch +proved\n", text)
    assert not re.search("world|orbit|case|atom", text)


def test_a_shared_reach_is_said_once_and_a_trivial_one_not_at_all():
    text = str(of_a_theory("law a: fresh(); () === ()  law b: given a: atom in a = a === true"))
    assert text.count("at each orbit of its values") == 1
    text = str(check_laws("local-state", atoms=0))
    assert "at case" not in str(check_laws("local-state", atoms=1, laws=["commutativity"]))
    assert not re.search(r"\b1 case|up to 0", text)


def test_the_advice_can_be_followed(memocat):
    law = "law wide: " + " === ".join(["(" + ", ".join(["flip(1/2)"] * 5) + ")"] * 2)
    options = ["laws", "--jobs", 1, "--monad", "distribution", "--theory", "t.mem", "--max-states"]
    refused = memocat(*options, 20, t=law)
    assert refused.code == 3 and "--max-states" in refused.err
    assert memocat(*options, 40, t=law).code == 0
    assert smaller_check(("fun", "atom"), (0, 2), (BOOL,)).endswith("--functions 0 --atoms 1")
    assert "--atoms" not in smaller_check(("fun", "atom"), (0, 0), (BOOL,))


class Raises(Distribution):
    @equation("raises")
    def raises(self, given, g):
        yield "it raises", self.unit(BOOL, g, 1 / 0), self.unit(BOOL, g, True)


def test_an_error_in_one_law_leaves_the_verdicts_of_the_others():
    with pytest.raises(MonadFault) as raised:
        check_laws(Raises, laws=["raises", "left-unit"], functions=0, atoms=1)
    report = raised.value.finished
    assert report["left-unit"].proved and [name for name, _ in report.errors] == ["raises"]


@pytest.mark.parametrize("as_json", [False, True])
def test_so_does_an_error_in_its_text(as_json, memocat):
    text = "law typo: flp() === true\nlaw good: () === ()\nlaw other: true === ()"
    result = memocat("laws", "--theory", "t.mem", *["--json"] * as_json, t=text)
    assert result.code == 2 and "t.mem:1:11" in result.err and "other: line 3" in result.err
    if as_json:
        (report,) = result.json
        assert [law["verdict"] for law in report["laws"]] == ["proved"]
        assert report["error"]["line"] == 1 and len(report["errors"]) == 2
    else:
        assert re.search("good +proved", result.out) and "typo has no verdict" in result.out


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_default_check_lowers_the_bound_of_a_law_that_takes_too_long(jobs, monkeypatch):
    monkeypatch.setattr(plan, "WORK", 4_000)
    report = check_laws(laws=["associativity", "functor-identity"], jobs=jobs)
    slow, quick = report.laws
    assert slow.proved and slow.reach == "up to 0 functions and 0 atoms" != quick.reach
    assert "would take too long" in slow.assumes[-1] and slow.reach in report.rows()[0]
    assert (
        check_laws(laws=["associativity"], functions=1, atoms=1).laws[0].reach.startswith("up to 1")
    )


def test_and_proves_nothing_if_the_least_bound_does(monkeypatch):
    monkeypatch.setattr(plan, "WORK", 1)
    for report in (check_laws(laws=["associativity"]), of_a_theory(MONTY, laws=["switch"])):
        assert report.laws[0].verdict == "tested" and "too long" in report.laws[0].assumes[0]


def test_it_lowers_the_calls_if_no_case_ends_in_time(monkeypatch):
    monkeypatch.setattr(plan, "WORK", 3_000)
    right = "let y <- u(a) in let g <- mem x. u(x) in fn x. if x = a then y else g @ x"
    (found,) = of_a_theory(f"law it: given u(atom): atom, a: atom in mem x. u(x) === {right}").laws
    assert found.verdict == "tested" and found.cases and "up to 1 call;" in found.assumes[0]
