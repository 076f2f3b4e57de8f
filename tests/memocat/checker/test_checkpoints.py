"""A checkpoint gives back the proofs of this very code, and of no other."""

import functools
import importlib
import json
import os
import runpy
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from cat import MemocatError
from coend import Distribution
from memocat import check_laws
from memocat.checker.plan import Plan
from presheaf import BOOL, Presheaf, equation

ROOT = Path(__file__).parents[3]
writer = runpy.run_path(str(ROOT / "tests/data/mistakes.py"))["writer"]
SMALL = {"functions": 1, "atoms": 1}
ASSOCIATIVITY = {"laws": ["associativity"], "atoms": 0, "types": ["bool"]}
CLAIM = """import coend, presheaf
{top}
class M(coend.Distribution):
    @presheaf.equation("claim")
    def claim(self, given, g):
        {inner}
        yield "it is true", *(self.unit(presheaf.BOOL, g, b) for b in (True, bool(VALUE)))
"""


@pytest.fixture
def file(tmp_path):
    return tmp_path / "kept.jsonl"


@pytest.fixture
def ran(monkeypatch):
    """The tasks that are run in this process."""
    tasks, run = [], Plan.run
    monkeypatch.setattr(Plan, "run", lambda plan, task: tasks.append(task) or run(plan, task))
    return tasks


def lawless():
    return writer(lambda a, b: abs(a - b))


def test_two_classes_from_one_factory(file, ran, capsys):
    assert check_laws(writer(max), checkpoint=file, **ASSOCIATIVITY).proved
    first = file.read_bytes()
    assert check_laws(lawless(), checkpoint=file, **ASSOCIATIVITY).refuted
    assert "not trusted" in capsys.readouterr().err
    assert file.read_bytes().startswith(first)
    ran.clear()
    assert check_laws(writer(max), checkpoint=file, **ASSOCIATIVITY).proved
    assert ran == []


def test_a_second_run_is_kept_out(file):
    def intrude(*state):
        with pytest.raises(MemocatError, match="in use by another run"):
            check_laws(lawless(), checkpoint=file, **ASSOCIATIVITY)

    assert check_laws(writer(max), checkpoint=file, progress=intrude, **ASSOCIATIVITY).proved


@pytest.mark.parametrize("remove", [Path.unlink, lambda file: file.write_text("")])
def test_a_file_made_again_during_a_run(remove, file, capsys):
    @functools.cache
    def remake():
        remove(file)
        with suppress(MemocatError):
            check_laws(lawless(), checkpoint=file, laws=["left-unit"], atoms=0, types=["bool"])

    options = ASSOCIATIVITY | {"laws": ["right-unit", "associativity"]}
    check_laws(writer(max), checkpoint=file, progress=lambda *state: remake(), **options)
    assert check_laws(lawless(), checkpoint=file, **ASSOCIATIVITY).refuted
    assert "removed or changed during this run" in capsys.readouterr().err


def test_records_under_another_header_are_not_trusted(file, tmp_path):
    check_laws(writer(max), checkpoint=(other := tmp_path / "other"), **ASSOCIATIVITY)
    check_laws(lawless(), checkpoint=file, **ASSOCIATIVITY)
    header, records = file.read_text().partition("\n")[0], other.read_text().partition("\n")[2]
    file.write_text(f"{header}\n{records}")
    assert check_laws(lawless(), checkpoint=file, **ASSOCIATIVITY).refuted


def test_a_module_edited_after_its_import(file, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (module := tmp_path / "edited.py").write_text(CLAIM.format(top="VALUE = 1", inner=""))
    edited = importlib.import_module("edited")
    module.write_text(CLAIM.format(top="VALUE = 0", inner=""))
    assert check_laws(edited.M, laws=["claim"], checkpoint=file).proved
    assert check_laws(importlib.reload(edited).M, laws=["claim"], checkpoint=file).refuted
    del sys.modules["edited"]


@pytest.mark.parametrize("place", ["top", "inner"])
@pytest.mark.parametrize("moved", [False, True])
def test_an_edited_sibling_is_what_runs(place, moved, file, tmp_path):
    """The edit keeps the size and the time, which is all that Python's bytecode goes by."""
    for value in (1, 0, 1):
        (folder := tmp_path / str(value * moved)).mkdir(exist_ok=True)
        parts = {"top": "", "inner": "", place: "from beside import VALUE"}
        (folder / "mine.py").write_text(CLAIM.format(**parts))
        (folder / "beside.py").write_text(f"VALUE = {value}")
        os.utime(folder / "beside.py", (0, 0))
        assert check_laws(f"{folder}/mine.py:M", laws=["claim"], checkpoint=file).proved == value


def test_a_monad_that_reads_a_file_is_never_taken_on_trust(file, tmp_path, capsys):
    inner = f"with open({str(tmp_path / 'value')!r}) as stream: VALUE = stream.read()"
    (tmp_path / "reads.py").write_text(CLAIM.format(top="", inner=inner))
    for value in ("yes", ""):
        (tmp_path / "value").write_text(value)
        report = check_laws(f"{tmp_path}/reads.py:M", laws=["claim"], checkpoint=file)
        assert report.proved == bool(value)
        assert "not trusted, nor added to, since M.claim calls open" in capsys.readouterr().err


def test_types_that_print_alike(file, ran):
    def constant(*elements):
        class Set(Presheaf):
            def at(self, g):
                return elements

            def act(self, e, x):
                return x

            def __repr__(self):
                return "Set"

        return Set()

    class Pointed(Distribution):
        @equation("one-element", types=1)
        def one_element(self, given, g, X):
            yield "x = y", *(self.unit(X, g, given.pick(X.at(g))) for _ in "xy")

    options = {"laws": ["one-element"], "checkpoint": file}
    assert check_laws(Pointed, types=[constant(0)], **options).proved
    ran.clear()
    assert check_laws(Pointed, types=[constant(0)], **options).proved
    assert ran == []
    assert check_laws(Pointed, types=[constant(0), constant(0, 1)], **options).refuted


def test_caches_that_a_check_fills_do_not_keep_it_from_resuming(file, ran):
    sizes, truth = {}, functools.cache(lambda n: sizes.setdefault(n, True))

    class Cached(Distribution):
        @equation("claim")
        def claim(self, given, g):
            yield "true", *(self.unit(BOOL, g, b) for b in (True, truth(g.sizes)))

    check_laws(Cached, laws=["claim"], checkpoint=file, **SMALL)
    narrow = set(ran)
    ran.clear()
    assert check_laws(Cached, laws=["claim"], checkpoint=file).proved
    assert narrow
    assert narrow.isdisjoint(ran)


@pytest.mark.parametrize("lost", [0, 1, 20])
@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_released_checkpoint_opens_and_keeps_its_lines(version, lost, file, ran, capsys):
    """Each is from `memocat laws --monad names --atoms 1 --types bool`, in a release."""
    old = (ROOT / f"tests/data/checkpoint-version-{version}.jsonl").read_bytes()
    file.write_bytes(old := old[: len(old) - lost])
    options = {"monad": "names", "atoms": 1, "types": ["bool"]}
    expected, tasks = check_laws(**options), list(ran)
    for redone, said in ((tasks, True), ([], False)):
        ran.clear()
        assert check_laws(checkpoint=file, **options) == expected
        assert (ran, "not trusted" in capsys.readouterr().err) == (redone, said)
        assert file.read_bytes().startswith(old)


@pytest.mark.parametrize("lost", [0, 1, 20])
def test_resuming_redoes_only_a_torn_record(lost, file, ran):
    options = {"laws": ["left-unit", "mem-naturality"], "checkpoint": file, **SMALL}
    expected = check_laws("memo-pushout", **options).to_json()
    whole = file.read_bytes()
    file.write_bytes(whole[: len(whole) - lost])
    ran.clear()
    assert check_laws("memo-pushout", **options).to_json() == expected
    assert file.read_bytes() == whole
    assert len(ran) == min(lost, 1) + 1  # The counterexample is found again, to be shown.


def test_a_kept_failure_does_not_hide_a_smaller_one_that_is_not_kept(file):
    class Crowded(Distribution):
        @equation("claim")
        def claim(self, given, g):
            yield "it is empty", *(self.unit(BOOL, g, b) for b in (True, not g.nodes))

    check_laws(Crowded, laws=["claim"], checkpoint=file, functions=1, atoms=0)
    check_laws(Crowded, laws=["claim"], checkpoint=file, functions=0, atoms=1)
    header, *records = file.read_text().splitlines(keepends=True)
    expected = check_laws(Crowded, laws=["claim"], **SMALL).to_json()
    for record in records:
        file.write_text(header + record)
        assert check_laws(Crowded, laws=["claim"], checkpoint=file, **SMALL).to_json() == expected


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda text: "my notes", "not a memocat checkpoint"),
        (lambda text: text.replace('"version": 4', '"version": 5'), "format version 5"),
        (lambda text: text.replace('"monad": "names"', '"monad": "nodes"'), "the monad nodes"),
        (lambda text: text.replace('"cases": ', '"cases": 7', 1), "damaged at line 2"),
        (lambda text: text.replace('"goal": ', '"goat": ', 1), "damaged at line 2"),
    ],
)
def test_a_foreign_checkpoint_is_refused_and_left_as_it_is(change, words, file):
    check_laws("names", checkpoint=file, **SMALL)
    file.write_text(changed := change(file.read_text()))
    with pytest.raises(MemocatError, match=words):
        check_laws("names", checkpoint=file, **SMALL)
    assert file.read_text() == changed


def test_the_toolkit_itself_edited(file, tmp_path):
    for package in ("cat", "presheaf", "coend", "lang", "memocat"):
        shutil.copytree(ROOT / package, tmp_path / package)
    check = "import memocat; memocat.check_laws('names', laws='left-unit', checkpoint='kept.jsonl')"
    edit = "import coend.monad; open('lang/parser/grammar.lark', 'a').write('// Edited.');"
    said = [
        subprocess.check_output([sys.executable, "-c", s], cwd=tmp_path, stderr=subprocess.STDOUT)
        for s in (check, check, edit + check, check)
    ]
    assert said[:2] == [b"", b""]
    assert b"grammar.lark has changed since it was imported" in said[2]
    assert b"made with other code" in said[3]
    assert sum("format" in json.loads(line) for line in file.read_text().splitlines()) == 2
