"""The commands, on programs and theories of other effects."""

import re
from pathlib import Path

import pytest

from memocat.testing import law_tests

EXAMPLES = Path(__file__).parents[2] / "docs/examples"
STATE = "effect local-state\n"
LAWS = f"""{STATE}
def swap(a: atom) = set(a, not get(a)) in
law twice: given a: atom in swap(a); swap(a) === ()
law once: given a: atom in swap(a) === ()
law affineness: given m(): unit in let a <- new(true) in m(); get(a) === m(); true
"""
VERDICTS = {"twice": "proved", "once": "refuted", "affineness": "proved"}


def verdicts(result):
    return {law["name"]: law["verdict"] for law in result.json[0]["laws"]}


@pytest.mark.parametrize("command", ["run", "denote", "trace", "check"])
def test_definitions_unit_and_sequences_under_every_command(memocat, command):
    text = "effect memo\ndef f(u: unit) = (u, flip(1/3)) in observe flip(1/2); f(())"
    result = memocat(command, "--json", "a.mem", a=text)
    assert (result.code, result.json[0]["type"]) == (0, "unit * bool")


@pytest.mark.parametrize("command", ["run", "trace", "check"])
@pytest.mark.parametrize(
    ("text", "place", "pointer"),
    [
        (STATE + "true", "1:8", "memocat denote"),
        ("true; new(true)", "1:7", "memocat denote"),
        ("given v: vertex in v", "1:10", "memocat denote"),
        (LAWS, "4:1", "memocat laws --theory"),
    ],
    ids=range(4),
)
def test_the_operational_commands_point_elsewhere(memocat, command, text, place, pointer):
    result = memocat(command, "a.mem", a=text)
    message, _, caret = result.err.splitlines()
    assert (result.code, caret[-1]) == (2, "^")
    assert message.startswith(f"a.mem:{place}:") and pointer in message


def test_each_state_has_its_outcomes(memocat):
    text = STATE + "given a: atom in new(not get(a))"
    (orbit,) = memocat("denote", "--json", "a.mem", a=text).json[0]["orbits"]
    assert [(each["state"], each["outcomes"][0]["record"]) for each in orbit["states"]] == [
        ({"a0": False}, {"a0": False, "a1": True}),
        ({"a0": True}, {"a0": True, "a1": False}),
    ]


def test_a_signatures_relations_have_their_names(memocat):
    text = "effect random-graph\n(vertex(), vertex())"
    outcomes = memocat("denote", "--json", "a.mem", a=text).json[0]["outcomes"]
    assert [each.get("relations") for each in outcomes] == [{"edge": [["v0", "v1"]]}, None]


@pytest.mark.parametrize(
    ("monad", "text", "row", "fields"),
    [
        ("powerset", "choose(); true", "[true]", {"weight": True}),
        ("multiset", "choose(); true", "[true]  2", {"weight": "2"}),
        ("tropical", "(if choose() then pay(3) else pay(2)); true", "[true]  2", {"weight": "2"}),
    ],
)
def test_other_weights(memocat, monad, text, row, fields):
    denote = ["denote", "--monad", monad, "a.mem"]
    assert memocat(*denote, "--html", "a.html", a=text).out.splitlines()[1:] == [f"  {row}"]
    assert memocat(*denote, "--json").json[0]["outcomes"] == [
        {"value": True, "edges": [], **fields}
    ]
    assert memocat(*denote, a="fail()").out.splitlines()[1:] == ["  no outcome"]
    result = memocat("equiv", "--monad", monad, "a.mem", "b.mem", "--html", "a.html", b="()")
    assert (result.code, result.out.count("≠")) == (1, 1)


def test_an_outcome_that_is_no_formal_sum(memocat):
    result = memocat("denote", "--json", "a.mem", a="effect list\nnot choose()")
    assert re.fullmatch(r".false, true.", result.json[0]["outcome"])
    assert memocat("equiv", "a.mem", "b.mem", "--html", "a.html", b="choose()").code == 1


def test_evidence_integrates_a_density(memocat, tmp_path):
    (tmp_path / "mine.py").write_text(
        "from coend import BetaBernoulli, Conditioning\nclass M(Conditioning, BetaBernoulli): pass"
    )
    text = "let u <- urn(1, 1) in observe draw(u); u"
    (found,) = memocat("denote", "--json", "--monad", "mine.py:M", "a.mem", a=text).json
    assert (found["evidence"], found["outcomes"][0]["probability"]) == ("1/2", "2*p(u0)")


def test_types_in_the_papers_spelling(memocat):
    result = memocat("laws", "--json", "--types", "𝔽 × 𝔸", "--law", "right-unit", "--atoms", 0)
    assert result.json[0]["types"] == ["fun * atom"]


def test_the_flag_overrides_the_files_effect(memocat):
    assert memocat("denote", "a.mem", a=STATE + "fresh()").code == 2
    assert memocat("denote", "--monad", "names", "a.mem").code == 0
    assert memocat("check", "--monad", "memo", "a.mem").code == 0


def test_an_effect_loads_no_code(memocat, tmp_path):
    (tmp_path / "evil.py").write_text("open('ran', 'w')")
    for command in (["denote"], ["run"], ["check"], ["laws", "--theory"], ["equiv", "a.mem"]):
        assert memocat(*command, "a.mem", a="effect evil.py:M\ntrue").code == 2
    assert not (tmp_path / "ran").exists()


def test_equiv_shows_the_state(memocat, tmp_path):
    files = {"a": STATE + "given a: atom in get(a)", "b": "given a: atom in false"}
    result = memocat("equiv", "a.mem", "b.mem", "--html", "a.html", **files)
    assert (result.code, result.out.splitlines()[1]) == (
        1,
        "in {a0}, given a ↦ a0, where a0 ↦ true",
    )
    assert "where a0 ↦ true" in (tmp_path / "a.html").read_text("utf-8")
    witness = memocat("equiv", "--json", "a.mem", "b.mem").json[0]["witness"]
    assert witness["left"]["state"] == {"a0": True}
    mixed = memocat("equiv", "a.mem", "b.mem", b="effect names\ngiven a: atom in false")
    assert (mixed.code, mixed.err.startswith("b.mem:1:8")) == (2, True)


MINE = """
from cat import Inj
from coend import CoendMonad, Store
from presheaf import ATOMS, BOOL, UNIT, operation

class Bill(Store):
    def initial(self, g, state): return 0
    def compose(self, g, h, first, second): return first + second
    def show_record(self, g, h, record): return f"costs <{record}>"

class M(CoendMonad):
    base, store = Inj, Bill()

    @operation(parameters=["c"])
    def pay(self, g, c): return self.computation(UNIT, g, lambda state: {(g, (), c): 1})

    @operation(ATOMS)
    def crowd(self, g, a): return self.unit(BOOL, g, len(g.nodes) > 1)

    @operation(ATOMS)
    def throng(self, g, a): return self.unit(BOOL, g, len(g.nodes) > 2 or a.number > 0)
"""


def test_a_store_describes_its_records(memocat, tmp_path):
    (tmp_path / "mine.py").write_text(MINE)
    denote = ["denote", "--monad", "mine.py:M", "a.mem"]
    assert "[(); costs <5>]" in memocat(*denote, "--html", "a.html", a="pay(2); pay(3)").out
    page = (tmp_path / "a.html").read_text("utf-8")
    assert re.search("<svg.*costs.&lt;5&gt;.*</svg>", page, re.S) and "<5>" not in page
    assert memocat(*denote, "--json").json[0]["outcomes"][0]["record"] == "costs <5>"
    refuted = memocat("laws", "--monad", "mine.py:M", "--theory", "t.mem", t="law l: pay(2) === ()")
    assert "costs <2>" in refuted.out


def test_equiv_claims_all_worlds_only_of_natural_operations(memocat, tmp_path):
    (tmp_path / "mine.py").write_text(MINE)
    equiv, given = ["equiv", "--monad", "mine.py:M", "a.mem", "b.mem"], "given a: atom in "
    assert memocat(*equiv, a=given + "crowd(a)", b=given + "false").code == 1
    result = memocat(*equiv, a=given + "throng(a); true", b=given + "true")
    assert (result.code, "throng-naturality fails" in result.out) == (0, True)
    paid = {"a": given + "pay(1); pay(c); a", "b": given + "pay(c); pay(1); a"}
    assert "at each orbit" in memocat(*equiv, **paid).out


def test_a_parameter_is_spelled_apart_from_the_state(memocat):
    files = {"a": "given f: fun in f @ fresh()", "b": "given f: fun in not flip(μ1)"}
    result = memocat("equiv", "--monad", "memo-joint", "a.mem", "b.mem", **files)
    assert (result.code, "μ1′" in result.out) == (1, True)


def test_a_theory(memocat, tmp_path):
    result = memocat("laws", "--theory", "t.mem", "--json", "--html", "t.html", "--jobs", 1, t=LAWS)
    assert (result.code, result.json[0]["monad"], verdicts(result)) == (1, "local-state", VERDICTS)
    assert "swap(a) === ()" in (tmp_path / "t.html").read_text("utf-8")
    assert (
        verdicts(memocat("laws", "--theory", "-", "--json", "--jobs", 2, "--atoms", 1, stdin=LAWS))
        == VERDICTS
    )
    table = memocat("laws", "--theory", "t.mem", "--jobs", 1, "--atoms", 1).out
    assert re.search("twice +proved +at each orbit", table)
    assert not re.search("affineness +proved +at each orbit", table)


@pytest.mark.parametrize(
    ("asked", "checked"),
    [
        (["once"], ["once"]),
        (["left-unit"], [*VERDICTS, "left-unit"]),
        (["twice", "left-unit"], ["twice", "left-unit"]),
        (["affineness"], ["affineness", "affineness/2"]),
    ],
)
def test_choosing_laws(memocat, asked, checked):
    flags = [word for name in asked for word in ("--law", name)]
    result = memocat("laws", "--theory", "t.mem", "--json", "--atoms", 0, *flags, t=LAWS)
    assert list(verdicts(result)) == checked


def test_a_checkpoint_is_not_trusted_for_an_edited_definition(memocat):
    command = [
        "laws",
        "--theory",
        "t.mem",
        "--json",
        "--jobs",
        1,
        "--atoms",
        1,
        "--checkpoint",
        "kept",
    ]
    assert verdicts(memocat(*command, t=LAWS)) == verdicts(memocat(*command)) == VERDICTS
    edited = verdicts(memocat(*command, t=LAWS.replace("not get(a)", "true")))
    assert edited["twice"] == "refuted"


@pytest.mark.parametrize(
    ("text", "start"),
    [
        (STATE + "law a: gte() === ()", "t.mem:2:8: type error: local-state has no operation"),
        ("law a: given n(): fun in (mem x. n() @ x); () === ()", "t.mem:1:27: not-invariant"),
        (b"\0\0\0\x01\x02", "t.mem: file error"),
    ],
    ids=range(3),
)
def test_an_error_in_a_theory_is_reported_as_in_a_program(memocat, text, start):
    result = memocat("laws", "--theory", "t.mem", "--json", "--jobs", 1, t=text)
    assert (result.code, result.json[0]["file"]) == (2, "t.mem")
    assert result.err.startswith(start)


def test_a_page_does_not_replace_the_theory(memocat, tmp_path):
    (tmp_path / "laws.txt").write_text(LAWS)
    assert memocat("laws", "--theory", "laws.txt", "--html", "laws.txt").code == 2
    assert (tmp_path / "laws.txt").read_text() == LAWS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_theory_as_people_save_it(memocat, encoding):
    text = LAWS.replace("\n", " # café\r\n").replace(" ", "\xa0\u200b").replace("===", "≡")
    result = memocat(
        "laws", "--theory", "t.mem", "--json", "--jobs", 1, "--atoms", 1, t=text.encode(encoding)
    )
    assert verdicts(result) == VERDICTS


test_privacy = law_tests(theory=EXAMPLES / "theories/privacy.mem", refuted=["privacy-lost"])


def test_a_test_of_a_false_law_fails():
    with pytest.raises(pytest.fail.Exception, match="expected privacy-lost to be proved"):
        law_tests(theory=EXAMPLES / "theories/privacy.mem")("privacy-lost")


def test_an_unknown_sort_points_to_the_choice_of_monad(memocat):
    result = memocat("denote", "a.mem", a="given t: ticket in t")
    assert "those are the types of memo, and --monad chooses another effect" in result.err


def test_functions_on_the_command_line(memocat, tmp_path):
    files = {"a": "mem x. flip(p)", "b": "fn (x: atom). flip(p)"}
    result = memocat("equiv", "a.mem", "b.mem", "--json", "--html", "e.html", **files)
    experiment = result.json[0]["witness"]["experiment"]
    assert (result.code, experiment["calls"]) == (1, 2)
    assert "this experiment tells them apart" in (tmp_path / "e.html").read_text("utf-8")
    left, right = (memocat("run", "-", stdin=experiment[side]) for side in ("left", "right"))
    assert left.code == right.code == 0 and left.out != right.out
    result = memocat("equiv", "a.mem", "b.mem", "--json", "--calls", 1)
    assert (result.code, result.json[0]["equivalent"]) == (3, None)
    assert memocat("run", "b.mem").code == memocat("denote", "b.mem").code == 2
    law = "law it: {a} === {b}".format(**files)
    assert verdicts(memocat("laws", "--theory", "t.mem", "--json", "--calls", 1, t=law)) == {
        "it": "tested"
    }


def test_what_a_result_assumes_is_shown(memocat, tmp_path):
    result = memocat("run", "a.mem", "--json", a="flip(p / (p + q))")
    assert result.json[0]["assumes"] == ["p + q is not 0; nothing is claimed where it is"]
    result = memocat("denote", "b.mem", "--monad", "memo-pushout", "--html", "d.html", b="fresh()")
    assert "fresh-naturality fails" in result.out
    assert "fresh-naturality fails" in (tmp_path / "d.html").read_text("utf-8")
    assert "assumes" not in memocat("denote", "b.mem").out
