"""A monad's laws as tests in your own pytest suite.

from memocat.testing import law_tests

test_my_effect = law_tests(MyEffect, atoms=2, refuted=["commutativity"])
test_its_theory = law_tests(MyEffect, theory="laws.mem")
"""

import os
from collections.abc import Callable, Collection
from typing import Any

import pytest

from memocat.checker.check import check_laws
from memocat.checker.job import Job, TheoryFile
from memocat.monads import locate
from presheaf.monads.pointwise import AnyMonad

__all__ = ["law_tests"]


def law_tests(
    monad: str | AnyMonad | None = None,
    *,
    theory: str | os.PathLike[str] | None = None,
    refuted: Collection[str] = (),
    tested: Collection[str] = (),
    **options: Any,
) -> Callable[[str], None]:
    """A test for each law. It must be proved, unless it is listed under another verdict.

    The other options are those of `check_laws`.
    """
    file = None if theory is None else TheoryFile.read(theory)
    texts = Job(None if monad is None else locate(monad), 0, 0, None, None, None, file).texts()
    texts.require_no_fault()
    asked = options.pop("laws", None) or ()
    expected = dict.fromkeys(texts.chosen([asked] if isinstance(asked, str) else asked), "proved")
    for verdict, names in (("tested", tested), ("refuted", refuted)):
        for name in names:
            meant = texts.meant_by(name)
            # Of some namesakes, the name is the file's, or else the first's.
            expected[next((each for each in meant if each in texts.stated), meant[0])] = verdict

    @pytest.mark.parametrize("law", expected)
    def test_law(law: str) -> None:
        stated = file if law in texts.stated else None
        report = check_laws(monad or texts.monad, laws=[law], theory=stated, **options)
        if report[law].verdict != expected[law]:
            pytest.fail(f"expected {law} to be {expected[law]}\n\n{report}", pytrace=False)

    return test_law
