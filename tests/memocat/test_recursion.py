"""Long programs have room to recurse, in any thread, and a monad's endless recursion has not."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Event

import pytest

from lang import ProgramError, denote, parse
from lang.limits import deep, room_for
from presheaf import ExceptT, Identity, StateT

not_on_3_12 = pytest.mark.skipif(sys.version_info[:2] == (3, 12), reason="its own limit is low")
LONG = "let x <- flip(1/3) in\n" + "let x <- not x in\n" * 3_000 + "x"


def descend(n):
    return n and descend(n - 1)


def test_a_thread_keeps_its_room_when_an_earlier_one_leaves():
    limit, entered, joined, left = sys.getrecursionlimit(), Event(), Event(), Event()

    def first():
        with deep():
            entered.set()
            assert joined.wait(60)
        left.set()

    with ThreadPoolExecutor(1) as pool:
        earlier = pool.submit(first)
        assert entered.wait(60)
        with deep():
            joined.set()
            assert left.wait(60)
            assert descend(5 * limit) == 0
        earlier.result()
    assert sys.getrecursionlimit() == limit


def test_two_long_programs_at_once():
    limit = sys.getrecursionlimit()
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda text: str(parse(text)), [LONG] * 2)
    assert (first, sys.getrecursionlimit()) == (second, limit)


def test_a_monads_room_sets_aside_a_larger_one_until_it_ends():
    with deep():
        with pytest.raises(RecursionError), room_for():
            descend(10_000)
        assert descend(10_000) == 0


def test_a_term_that_outgrows_its_room_is_refused_as_such():
    from lang.binding import _free

    term = parse("true; " * 2_000 + "true").term
    with pytest.raises(ProgramError, match="nested too deeply"), room_for():
        _free(term)


@not_on_3_12
def test_the_deepest_program_has_room_under_transformers():
    T = StateT(ExceptT(Identity))
    nested = parse("let x <- (" * 490 + "get()" + ") in x" * 490, T)
    assert denote(nested).outcomes() == denote(parse("get()", T)).outcomes()


RUNAWAY = """import functools, coend, presheaf
class Again:
    def __call__(self): return self()
def plain(): return plain()
@functools.cache
def cached(): return cached()
def generated(): return list(generated() for _ in [0])
def ordered(x=0): return sorted([x], key=ordered)
def monad(loop, late):
    def run(state): return loop()
    class M(coend.Distribution):
        @presheaf.operation()
        def op(self, g):
            return presheaf.Computation(self, presheaf.BOOL, g, run) if late else run(0)
    return M()
for n, loop in zip((3, 4, 6, 7, 8), (Again(), plain, cached, generated, ordered)):
    globals()[f"Late{n}"], globals()[f"Soon{n}"] = monad(loop, True), monad(loop, False)
"""
DRIVER = """
from click.testing import CliRunner
from memocat.commands.group import commands
lines = ["denote a.mem", "equiv a.mem a.mem", "laws --jobs 1 --theory law.mem"]
cases = [(line, when, n) for line in lines for when in ("Late", "Soon") for n in (3, 4, 6, 7, 8)]
for line, when, n in [*cases, ("denote long.mem", "Late", 3)]:
    result = CliRunner().invoke(commands, [*line.split(), "--monad", f"loop.py:{when}{n}"])
    assert result.exit_code == 2, (line, when, n, result.exception)
    assert "RecursionError" in (said := result.stderr) and f"loop.py, line {n})" in said, said
"""


def test_a_monads_endless_recursion_names_its_line(tmp_path):
    """In a process of its own, since the C stack may overflow."""
    files = {"loop.py": RUNAWAY, "a.mem": "op()", "law.mem": "law same: op() === true"}
    for name, text in (files | {"long.mem": "true; " * 500 + "op()"}).items():
        (tmp_path / name).write_text(text, "utf-8")
    result = subprocess.run([sys.executable, "-c", DRIVER], cwd=tmp_path, capture_output=True)
    assert (result.returncode, result.stderr.decode()) == (0, "")


@not_on_3_12
def test_the_largest_value_fits_on_a_page(memocat):
    result = memocat("denote", "a.mem", "--html", "a.html", a=f"({', '.join(['true'] * 1_000)})")
    assert (result.code, "<svg" in Path("a.html").read_text("utf-8")) == (0, True)
