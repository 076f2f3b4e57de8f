"""A monad's laws as tests in your own pytest suite.

from memocat.testing import law_tests

test_my_effect = law_tests(MyEffect, atoms=2, refuted=["commutativity"])
"""

from collections.abc import Callable, Collection
from typing import Any

import pytest

from memocat.checking.check import check_laws
from memocat.errors import BadChoice
from memocat.monads import load, locate
from presheaf.laws.plan import laws_of
from presheaf.monad import Monad

__all__ = ["law_tests"]


def law_tests(
    monad: str | Monad | type[Monad],
    *,
    refuted: Collection[str] = (),
    tested: Collection[str] = (),
    **options: Any,
) -> Callable[[str], None]:
    """A test for each law. It must be proved, unless it is listed under another verdict.

    The other options are those of `check_laws`.
    """
    known = laws_of(load(locate(monad)))
    expected = dict.fromkeys(
        options.pop("laws", None) or (n for n in known if known[n].default), "proved"
    )
    expected |= dict.fromkeys(tested, "tested") | dict.fromkeys(refuted, "refuted")
    for name in expected:
        if name not in known:
            raise BadChoice.among("law", name, known)

    @pytest.mark.parametrize("law", expected)
    def test_law(law: str) -> None:
        report = check_laws(monad, laws=[law], **options)
        if report[law].verdict != expected[law]:
            pytest.fail(f"expected {law} to be {expected[law]}\n\n{report}", pytrace=False)

    return test_law
