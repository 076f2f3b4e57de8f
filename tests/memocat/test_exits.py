"""The exit codes 0 and 1 are verdicts, so no accident may give one."""

import errno
import os
import re
import subprocess
import sys
from pathlib import Path

import click
import pytest

from cat.packages import PACKAGES
from memocat import terminal
from memocat.checker.workers import local
from memocat.commands import batch as source
from memocat.shadowing import ROOT

LEAVING = """import asyncio, sys, coend, presheaf
class Unprintable(Exception):
    def __str__(self): return 1 / 0
def leave(): {}
class M(coend.Distribution):
    @presheaf.operation()
    def op(self, g): return presheaf.Computation(self, presheaf.BOOL, g, lambda state: leave())
"""


@pytest.fixture(autouse=True)
def as_for_a_user(monkeypatch):
    monkeypatch.delenv("MEMOCAT_TRACEBACK")


def command(*arguments, **options):
    return subprocess.run([sys.executable, "-m", "memocat", *arguments], timeout=120, **options)


@pytest.mark.parametrize(
    "error",
    [NameError("x"), EOFError(), click.Abort(), SystemExit(0), SystemExit(1), GeneratorExit()],
    ids=repr,
)
@pytest.mark.parametrize("line", ["run a.mem", "equiv a.mem a.mem", "laws --theory a.mem"])
def test_an_unexpected_error_exits_with_4(line, error, memocat, monkeypatch):
    from unittest.mock import Mock  # So that no line of this file is on the stack.

    monkeypatch.setattr(source, "read_text", Mock(side_effect=error))
    result = memocat(*line.split(), a="true")
    assert (result.code, result.out, result.err.count("\n")) == (4, "", 1)
    assert "unexpected error: " in result.err
    assert type(error).__name__ in result.err
    monkeypatch.setenv("MEMOCAT_TRACEBACK", "1")
    assert "Traceback" in memocat(*line.split()).err


@pytest.mark.parametrize(
    "how",
    ["sys.exit()", "sys.exit('no')", "raise asyncio.CancelledError", "raise Unprintable"],
)
@pytest.mark.parametrize("line", ["denote a.mem", "laws --jobs 1 --law op-naturality"])
def test_a_monad_that_leaves_is_bad_input(line, how, memocat):
    Path("m.py").write_text(LEAVING.format(how))
    result = memocat(*line.split(), "--monad", "m.py:M", a="op()")
    assert (result.code, "m.py, line" in result.err, result.err.count("\n")) == (2, True, 1)


def test_a_library_that_cannot_be_imported(tmp_path):
    (tmp_path / "click.py").write_text("raise ImportError('broken')")
    result = command("--help", cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode > 1
    assert ("ImportError: broken" in result.stderr, result.stderr.count("\n")) == (True, 1)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize("line", ["--help", "run missing.mem", "run --no-such-flag"])
def test_streams_that_cannot_be_written(line):
    with open("/dev/full", "wb") as full:
        assert command(*line.split(), stdout=full, stderr=full).returncode > 1


@pytest.mark.parametrize(("windows", "ending"), [(True, SystemExit), (False, OSError)])
def test_windows_calls_a_closed_pipe_an_invalid_argument(windows, ending, monkeypatch, tmp_path):
    def write(text):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(terminal, "WINDOWS", windows)
    with open(tmp_path / "pipe", "w") as stream, pytest.raises(ending, match=r"141|PIPE|Invalid"):
        monkeypatch.setattr(stream, "write", write)
        terminal.say("true", stream=stream)


@pytest.mark.parametrize(("windows", "size"), [(True, 61), (False, 128)])
def test_windows_allows_61_workers(windows, size, monkeypatch):
    monkeypatch.setattr(local, "WINDOWS", windows)
    with local.local(128, None) as pool:  # No process starts until there is a task.
        assert pool.size == pool._executor._max_workers == size


@pytest.mark.parametrize("jobs", [1, 2])
def test_running_out_of_memory_is_no_fault_of_a_monad(jobs, memocat):
    Path("m.py").write_text(LEAVING.format("raise MemoryError"))
    result = memocat("laws", "--jobs", jobs, "--law", "op-naturality", "--monad", "m.py:M")
    assert (result.code, result.err) == (3, "memocat: out of memory\n")


def test_no_source_suppresses_every_error():
    files = (file for name in PACKAGES for file in Path(ROOT, name).rglob("*.py"))
    assert [
        f for f in files if re.search(r"suppress\([^)]*Exception\b", f.read_text("utf-8"))
    ] == []
