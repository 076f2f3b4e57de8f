"""Faults in a user's folder are named before any work is done."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from cat.packages import PACKAGES
from memocat.checker.plan import Plan

ROOT = Path(__file__).parents[3]


@pytest.mark.parametrize("file", ["lang.py", "cat.py", "presheaf.py", "coend/__init__.py"])
def test_a_file_that_hides_one_of_our_packages(file, tmp_path):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).write_text("print('mine')")
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(ROOT)}, "text": True}
    command, script = (
        subprocess.run([sys.executable, *arguments], capture_output=True, **options)
        for arguments in (["-m", "memocat", "--help"], ["-c", "import memocat"])
    )
    assert (command.returncode, command.stdout, command.stderr.count("\n")) == (2, "", 1)
    assert f"{file.partition('/')[0]} hides memocat's own package" in command.stderr
    assert "ImportError: " + str(tmp_path.resolve()) in script.stderr


@pytest.mark.parametrize(("name", "text"), [("cat", "x = 1"), ("lang", ""), ("cat", None)])
def test_a_distribution_that_overwrites_one_of_our_packages(name, text, tmp_path):
    for package in PACKAGES:
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("*.pyc"))
    if text is None:
        shutil.rmtree(tmp_path / name)
        (tmp_path / name).mkdir()
    else:
        (tmp_path / name / "__init__.py").write_text(text)
    line = [sys.executable, "-S", "-m", "memocat", "--help"]  # -S hides any installed copy.
    env = os.environ | {"PYTHONPATH": sysconfig.get_path("purelib")}
    command = subprocess.run(line, cwd=tmp_path, env=env, capture_output=True, text=True)
    assert (command.returncode, command.stdout, command.stderr.count("\n")) == (2, "", 1)
    assert f"overwritten or removed memocat's package `{name}`" in command.stderr
    assert "a separate environment" in command.stderr


def test_a_sibling_that_one_of_our_packages_hides(memocat):
    Path("lang.py").write_text("WORDS = 1")
    Path("mine.py").write_text("from lang import WORDS")
    result = memocat("laws", "--monad", "mine.py:M")
    assert (result.code, "your lang.py cannot be imported" in result.err) == (2, True)


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")
@pytest.mark.parametrize("target", ["/proc/a.html", os.devnull, "link.html", "a" * 300 + ".html"])
def test_a_page_that_cannot_be_written_is_refused_first(target, memocat, monkeypatch):
    Path("link.html").symlink_to("nowhere/a.html")
    monkeypatch.setattr(Plan, "run", lambda plan, task: pytest.fail("the check began"))
    result = memocat("laws", "--jobs", 1, "--html", target)
    assert (result.code, result.out, "cannot write" in result.err) == (2, "", True)
    assert os.listdir() == ["link.html"]
