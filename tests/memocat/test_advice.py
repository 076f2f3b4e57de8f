"""A check that looks too long says so early, and names a smaller one."""

import pytest

from memocat import status
from memocat.checker.wording import smaller_check
from presheaf import ATOMS, BOOL


@pytest.mark.parametrize(
    ("sorts", "sizes", "types", "flags"),
    [
        (("fun", "atom"), (2, 3), (BOOL,), ": --functions 2 --atoms 2"),
        (("vertex",), (1,), (BOOL, ATOMS), ": --atoms 0 --types bool"),
        (("user", "group"), (2, 1), (), ": --atoms 1"),
        (("atom",), (0,), (BOOL,), "with --law"),
    ],
)
def test_the_smaller_check(sorts, sizes, types, flags):
    assert smaller_check(sorts, sizes, types).endswith(flags)


@pytest.mark.parametrize(
    ("now", "advanced", "work", "said"),
    [(3, 0, None, 0), (5, 0, None, 1), (5, 5, (1, 2), 0), (5, 5, (1, 100), 1)],
)
def test_advice_comes_once_and_only_for_long_work(now, advanced, work, said, monkeypatch, capsys):
    shown = status.Status()
    shown.advice, shown.work, shown._advanced = lambda: "try less", work, advanced
    monkeypatch.setattr(status.time, "monotonic", lambda: now)
    shown._advise()
    shown._advise()
    assert capsys.readouterr().err == "memocat: try less\n" * said
