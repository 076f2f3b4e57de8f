"""From Python 3.14 on, a monad's file may name a type that it imports only for checking."""

import sys

import pytest

from memocat import check_laws, load_monad
from memocat.checker.digest import Fingerprint

SOURCE = """
import dataclasses, functools, typing
import coend, presheaf
if typing.TYPE_CHECKING:
    from cat import World
    from presheaf import Computation
@dataclasses.dataclass(frozen=True)
class Some:
    x: World
@functools.cache
def some(x: World) -> World: return Some(x)
class Option(presheaf.SetMonad):
    def pure(self, x: World) -> World: return some(x)
    def bind(self, m: World, k: World) -> World: return None if m is None else k(m.x)
    def elements(self, values: World) -> list[World]: return [None, *map(Some, values)]
    @presheaf.operation(result=presheaf.BOOL)
    def fail(self) -> World: return None
class Sets(coend.Powerset):
    @presheaf.operation()
    def yes(self, g: World) -> Computation[bool]: return self.unit(presheaf.BOOL, g, True)
"""


@pytest.mark.parametrize("name", ["Option", "Sets"])
def test_it_is_checked_and_has_a_digest(name, tmp_path):
    """An older Python must be asked to leave annotations unevaluated."""
    future = "from __future__ import annotations" * (sys.version_info < (3, 14))
    (file := tmp_path / "lazy.py").write_text(future + SOURCE, "utf-8")
    assert Fingerprint.of(load_monad(f"{file}:{name}")).doubts == ()
    assert check_laws(f"{file}:{name}", atoms=1, types=["bool"], laws=["associativity"]).proved
