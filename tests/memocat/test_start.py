"""A small job is mostly start-up, so a command loads only what it uses."""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from cat.watch import is_users

ROOT = Path(__file__).parents[2]
LISTING = """
import atexit, sys
atexit.register(lambda: print(*sys.modules))
from memocat.cli import main
main()
"""
NEVER = {"jinja2", "flint", "multiprocessing", "distributed", "memocat.gallery"}


@pytest.mark.parametrize(
    ("command", "used", "idle"),
    [
        (
            "run tests/data/network-14.mem",
            "lang.inference.elimination",
            {"coend", "symengine"},
        ),
        (
            "laws --jobs 1 --monad docs/examples/cost.py:Cost",
            "memocat.checker.plan",
            {"lark", "lang.syntax", "memocat.checker.digest"},
        ),
    ],
)
def test_a_command_loads_only_what_it_uses(command, used, idle):
    arguments = [sys.executable, "-c", LISTING, *command.split()]
    said = subprocess.run(arguments, capture_output=True, cwd=ROOT, encoding="utf-8")
    loaded = set(said.stdout.splitlines()[-1].split())
    assert used in loaded
    assert not loaded & (NEVER | idle)


def test_the_import_hook_never_asks_sysconfig(monkeypatch):
    """On Python 3.13, asking it during its own import of its data is an error."""
    monkeypatch.delattr(sysconfig, "get_paths")
    assert not is_users(os.path.join(os.path.dirname(os.__file__), "never_asked_before.py"))
