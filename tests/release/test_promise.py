"""A program written against a release keeps working.

The records and examples/ are the releases'. Their checkpoints are opened in test_checkpoints.py.
"""

import importlib
import runpy
from enum import EnumType
from pathlib import Path
from types import SimpleNamespace

import pytest

from cat.released import FORMER_MODULES

HERE = Path(__file__).parent
today = SimpleNamespace(**runpy.run_path(str(HERE / "interface.py")))
RELEASES = [today.recorded(today.RELEASES[: n + 1]) for n in range(len(today.RELEASES))]
LATEST = RELEASES[-1]


def versions(section, key):
    """What each release that had this entry recorded of it."""
    return [release[section][key] for release in RELEASES if key in release[section]]


def accepts(new, old):
    """Whether each call that fits the old parameters fits the new."""
    if old is None:
        return True
    before, after = ([p.split(":") for p in (text or "").split()] for text in (old, new))
    positional = [p for p in before if p[1][0] in "012"]
    for (name, kind), (now, kind_now) in zip(positional, after, strict=False):
        if kind[0] == "1" and (now, kind_now[0]) != (name, "1"):
            return False
        if kind_now[0] not in "012" or ("?" in kind and "?" not in kind_now):
            return False
    rest = dict(after[len(positional) :])
    keywords = {name: kind for name, kind in before if kind[0] == "3"}
    kept = all(
        name in rest and "?" in rest[name] + "?" * ("?" not in kind)
        for name, kind in keywords.items()
    )
    required = {name for name, kind in rest.items() if kind in "013"}
    return len(after) >= len(positional) and kept and required <= keywords.keys()


def missing(new, old, place=""):
    """Where JSON has lost or changed something. Fields and laws may be added."""
    if isinstance(old, dict) and isinstance(new, dict):
        return [m for key in old for m in missing(new.get(key, "lost"), old[key], f"{place}.{key}")]
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return [m for pair in zip(new, old, strict=True) for m in missing(*pair, place + "[]")]
    return [] if new == old else [f"{place}: {old!r} is now {new!r}"]


@pytest.mark.parametrize("name", LATEST["exports"])
def test_an_export_is_where_it_was_and_takes_what_it_took(name):
    package, _, x = name.rpartition(".")
    assert x in importlib.import_module(package).__all__
    value = getattr(importlib.import_module(package), x)
    new = today.describe(value)
    for old in versions("exports", name):
        for module in (old["module"], old.get("definition", package)):
            assert getattr(importlib.import_module(module), x) is value
        if not isinstance(value, EnumType):  # An enum's signature is Python's, and varies with it.
            assert accepts(new.get("call"), old.get("call"))
        assert set(new.get("abstract", ())) <= set(old.get("abstract", ()))
        for member, parameters in old.get("members", {}).items():
            assert accepts(new["members"][member], parameters), member


@pytest.mark.parametrize("command", LATEST["flags"])
def test_every_flag_is_still_there(command):
    for flags in versions("flags", command):
        assert set(flags) <= set(today.flags()[command])


@pytest.mark.parametrize("line", LATEST["outputs"])
def test_a_command_gives_what_it_gave(line):
    new = today.output(line)
    assert not [lost for old in versions("outputs", line) for lost in missing(new, old)]


def test_a_record_holds_just_what_changed():
    old, new = {"a": {"b": 1, "c": 2}, "d": 3}, {"a": {"b": 1, "c": 4, "e": None}, "d": 3}
    assert today.changes(new, old) == {"a": {"c": 4, "e": None}}
    assert today.changed(old, today.changes(new, old)) == new


def test_a_verdict_is_promised_and_its_assumptions_are_not():
    def report(**law):
        return today.promised({"laws": [{"name": "unit", "verdict": "proved", **law}]})

    old = report(assumes=[], samples=0)
    assert not missing(report(assumes=["more"], samples=9, new=True), old)
    assert missing(report(assumes=[], samples=0, verdict="tested"), old)
    assert missing(report(samples=0), old)


def test_these_comparisons_can_fail():
    assert accepts("a:1 b:1? c:3?", "a:1 c:3")
    for new in ("", "b:1 c:3?", "a:1 b:1 c:3?", "a:3 c:3?", "a:1 c:3", "a:1"):
        assert not accepts(new, "a:1 c:3?")
    assert not missing({"a": [1], "b": 2}, {"a": [1]})
    assert missing({"a": [1, 2]}, {"a": [1]})
    assert missing({}, {"a": None})


def test_importing_a_former_module_replaces_no_function():
    """Python makes each module an attribute of its parent, whatever stood there before."""
    for name in FORMER_MODULES:
        parent, _, last = name.rpartition(".")
        held = importlib.import_module(parent)
        source = Path(held.__file__).read_text("utf-8") if hasattr(held, "__file__") else ""
        assert last not in getattr(held, "__all__", ()) and f"\ndef {last}(" not in source, name
