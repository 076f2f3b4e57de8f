"""A program written against the release keeps working.

interface.json and examples/ are the release's. Its checkpoint is opened in test_checkpoints.py.
"""

import importlib
import json
import runpy
from enum import EnumType
from pathlib import Path
from types import SimpleNamespace

import pytest

HERE = Path(__file__).parent
RELEASE = json.loads((HERE / "interface.json").read_text("utf-8"))
today = SimpleNamespace(**runpy.run_path(str(HERE / "interface.py")))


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
    if place.endswith(".laws"):
        return missing(*({law["name"]: law for law in laws} for laws in (new, old)), place + "*")
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return [m for pair in zip(new, old, strict=True) for m in missing(*pair, place + "[]")]
    return [] if new == old else [f"{place}: {old!r} is now {new!r}"]


@pytest.mark.parametrize("name", RELEASE["exports"])
def test_an_export_is_where_it_was_and_takes_what_it_took(name):
    (package, _, x), old = name.rpartition("."), RELEASE["exports"][name]
    value = getattr(importlib.import_module(old["module"]), x)
    assert value is getattr(importlib.import_module(package), x)
    assert x in importlib.import_module(package).__all__
    new = today.describe(value)
    if not isinstance(value, EnumType):  # An enum's signature is Python's, and varies with it.
        assert accepts(new.get("call"), old.get("call"))
    assert set(new.get("abstract", ())) <= set(old.get("abstract", ()))
    for member, parameters in old.get("members", {}).items():
        assert accepts(new["members"][member], parameters), member


def test_every_flag_is_still_there():
    for command, flags in RELEASE["flags"].items():
        assert set(flags) <= set(today.flags()[command])


@pytest.mark.parametrize("line", RELEASE["outputs"])
def test_a_command_gives_what_it_gave(line):
    assert not missing(today.output(line), RELEASE["outputs"][line])


def test_these_comparisons_can_fail():
    assert accepts("a:1 b:1? c:3?", "a:1 c:3")
    for new in ("", "b:1 c:3?", "a:1 b:1 c:3?", "a:3 c:3?", "a:1 c:3", "a:1"):
        assert not accepts(new, "a:1 c:3?")
    assert not missing({"a": [1], "b": 2}, {"a": [1]})
    assert missing({"a": [1, 2]}, {"a": [1]})
    assert missing({}, {"a": None})
